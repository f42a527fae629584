package cyclic

// A fold evaluates terms as package evaluate does, and stays apart from it. One pass over the keys gives
// the bins, the values and the slopes, and the answer's check shares only package num with it.

import (
	"slices"
	"sync"

	"lacunary/core/internal/num/crt"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/num/ring"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/scratch"
)

const (
	// blockTerms is how many terms go through the vector kernels at once, within the first-level cache.
	blockTerms = 512
	// A block of long terms has about blockWords words, in a multiple of leastBlockTerms terms.
	blockWords, leastBlockTerms = 1 << 13, 16
	// parallelTerms is the number of terms or bins that is worth another thread.
	parallelTerms = 1 << 12
	// groupChannels is how many channels share a pass over the terms.
	groupChannels = 16
)

// blockSize returns how many terms of so many words make a block.
func blockSize(words int) int {
	return min(blockTerms, (blockWords/leastBlockTerms/words+1)*leastBlockTerms)
}

// An operand is a list of terms whose coefficients lie in [−2^height, 2^height).
type operand struct {
	*sparse.Terms
	height int
}

// newOperand returns f in a layout that holds it.
func newOperand(env *run.Env, f *sparse.Poly, layout sparse.Layout) operand {
	return operand{f.Repack(env, layout), f.HeightBits}
}

func (t operand) slice(lo, hi int) operand { return operand{t.Slice(lo, hi), t.height} }

// A block holds some terms in the form that the vector kernels take, and room for their residues.
type block struct {
	keys, coeffs               crt.Planes
	bins, values, slopes, room [blockTerms]uint64
}

var blocks = sync.Pool{New: func() any { return new(block) }}

func (b *block) free() {
	b.keys.Load(nil, 1, false) // lets go of the terms
	blocks.Put(b)
}

// A fold is the bins of one channel of an image. Its slopes may be nil.
type fold struct{ values, slopes []uint64 }

func (x fold) free() { scratch.Put(x.values, x.slopes) }

// A pass adds terms to some folds, or subtracts them. It finds the residues of a term once for each
// channel, and its bin once for each image.
type pass struct {
	channels  []*channel
	images    []*image
	folds     [][]fold // by channel, then by image
	subtracts bool     // if so, an image's first channel wakes the bins
}

func (p *pass) run(env *run.Env, terms operand) {
	b := blocks.Get().(*block)
	defer b.free()
	words := terms.Layout.Words()
	size := blockSize(words + terms.Limbs)
	bins := scratch.Get(len(p.images) * size)
	defer scratch.Put(bins)
	for lo, count := 0, terms.Len(); lo < count; lo += size {
		if lo%(16*size) == 0 || size < blockTerms {
			env.Check()
		}
		hi := min(count, lo+size)
		b.keys.LoadUnsigned(terms.Keys[lo*words:hi*words], words, terms.Layout.Bits())
		b.coeffs.LoadSigned(terms.Coeffs[lo*terms.Limbs:hi*terms.Limbs], terms.Limbs, terms.height)
		n := hi - lo
		for i, im := range p.images {
			im.bins(bins[i*n:][:n], &b.keys)
		}
		for c := range p.channels {
			p.addBlock(c, b, bins, n)
		}
	}
}

// addBlock takes a block of n terms through one channel. It has their n bins for each image.
func (p *pass) addBlock(c int, b *block, bins []uint64, n int) {
	ch, sign := p.channels[c], uint64(1)
	f := ch.Field
	if p.subtracts {
		sign = f.Q - 1
	}
	values, slopes := b.values[:n], b.slopes[:0]
	b.coeffs.ReduceScaled(values, f, sign)
	ch.addScale(values, b)
	for i, x := range p.folds[c] {
		own := bins[i*n:][:n]
		if p.subtracts && ch == p.images[i].channels[0] {
			p.images[i].touch(own)
		}
		field.ScatterAdd(x.values, own, values, f.Q)
		if x.slopes == nil {
			continue
		}
		if len(slopes) == 0 {
			slopes = slopes[:n]
			f.MulVec(slopes, values, b.keys.Residues(slopes, f))
		}
		field.ScatterAdd(x.slopes, own, slopes, f.Q)
	}
}

// touch wakes the bins that are asleep.
func (im *image) touch(bins []uint64) {
	if im.awake == nil {
		return // wake is yet to come
	}
	n, list, states := len(im.awake), im.awake[:cap(im.awake)], im.states
	for _, bin := range bins {
		state := states[bin]
		states[bin] = max(state, awake)
		list[n] = uint32(bin)
		n += int(1 >> state) // keeps it if it was asleep, without a branch
	}
	im.awake = list[:n]
}

// ownFolds returns the image's bins in some channels.
func (im *image) ownFolds(channels []int) []fold {
	folds := make([]fold, len(channels))
	for k, c := range channels {
		folds[k] = fold{im.values[c], im.slopes[c]}
	}
	return folds
}

// borrowFolds returns room for more of the same.
func (im *image) borrowFolds(channels []int) []fold {
	folds := make([]fold, len(channels))
	for k, c := range channels {
		folds[k].values = scratch.Get(im.length)
		if c < im.keyed {
			folds[k].slopes = scratch.Get(im.length)
		}
	}
	return folds
}

// foldInto sets the folds to the image of terms in some channels, on one thread.
func (im *image) foldInto(folds []fold, terms operand, channels []int) {
	p := pass{images: []*image{im}}
	for k, c := range channels {
		clear(folds[k].values)
		clear(folds[k].slopes)
		p.channels = append(p.channels, im.channels[c])
		p.folds = append(p.folds, folds[k:k+1])
	}
	p.run(p.channels[0].Env, terms)
}

// foldShared is foldInto on all threads. They share the terms if those are many, and else the channels.
func (im *image) foldShared(folds []fold, terms operand, channels []int) {
	env, n := im.channels[0].Env, terms.Len()
	parts := make([][]fold, max(1, min(env.Threads, n/max(4*im.length, parallelTerms))))
	if len(parts) == 1 {
		share := len(channels)
		if n*len(channels) >= 4*parallelTerms {
			share = (share + env.Threads - 1) / env.Threads
		}
		env.Blocks(len(channels), share, func(lo, hi int) { im.foldInto(folds[lo:hi], terms, channels[lo:hi]) })
		return
	}
	parts[0] = folds
	env.Parallel(len(parts), func(i int) {
		if i > 0 {
			parts[i] = im.borrowFolds(channels)
		}
		im.foldInto(parts[i], terms.slice(n*i/len(parts), n*(i+1)/len(parts)), channels)
	})
	env.Parallel(len(channels), func(k int) {
		f, sum := im.channels[channels[k]].Field, folds[k]
		for _, part := range parts[1:] {
			f.AddVec(sum.values, sum.values, part[k].values)
			f.AddVec(sum.slopes, sum.slopes, part[k].slopes)
			part[k].free()
		}
	})
}

// combineFolds fills some channels of an image. It folds f into them and g beside them, and calls combine
// on each channel with the fold of g. That is the channel's own if the operands are the same.
func (im *image) combineFolds(f, g operand, channels []int, combine func(c int, ofG fold)) {
	env, operands := im.channels[0].Env, []operand{f, g}
	if f.Terms == g.Terms {
		operands = operands[:1]
	}
	inGroups := func(channels []int) {
		primes := make([]*field.Field, len(channels))
		for k, c := range channels {
			primes[k] = im.channels[c].Field
		}
		descend(env, primes, 0, len(channels), operands, func(lo, hi int, operands []operand) {
			im.combineGroups(operands[0], operands[len(operands)-1], channels[lo:hi], combine)
		})
	}
	// The plain channels come last.
	scaled := len(channels)
	for scaled > 0 && im.channels[channels[scaled-1]].isPlain() {
		scaled--
	}
	if scaled > 0 {
		inGroups(channels[:scaled])
	}
	if scaled < len(channels) {
		for i, t := range operands {
			operands[i] = im.collected(env, t)
		}
		inGroups(channels[scaled:])
	}
}

// combineGroups is combineFolds with the operands as they are. A group of channels shares a pass.
func (im *image) combineGroups(f, g operand, channels []int, combine func(c int, ofG fold)) {
	env, large := im.channels[0].Env, im.isLarge(f, g)
	count := (len(channels) + groupChannels - 1) / groupChannels
	groups := slices.Collect(slices.Chunk(channels, (len(channels)+count-1)/count))
	env.Each(large, len(groups), func(i int) {
		group := groups[i]
		ofF := im.ownFolds(group)
		ofG, operands := ofF, 1
		if g.Terms != f.Terms {
			ofG, operands = im.borrowFolds(group), 2
		}
		env.Each(large, operands, func(k int) {
			if k == 0 {
				im.foldShared(ofF, f, group)
			} else {
				im.foldShared(ofG, g, group)
			}
		})
		env.Each(large, len(group), func(k int) {
			combine(group[k], ofG[k])
			if operands == 2 {
				ofG[k].free()
			}
		})
	})
}

// isLarge reports whether an image of two operands is worth more than one thread.
func (im *image) isLarge(f, g operand) bool {
	return (im.length+(f.Len()+g.Len())/termsPerBin)*len(im.channels) >= parallelTerms/2
}

// subtract takes terms out of images.
func (d *decoder) subtract(terms operand, images ...*image) {
	if terms.Len() == 0 {
		return
	}
	folds := 0
	for _, im := range images {
		folds += len(im.channels)
	}
	threads := 1
	if terms.Len()*folds >= parallelTerms {
		threads = d.env.Threads
	}
	runs := alikeImages(images, threads)
	d.env.Each(threads > 1, len(runs), func(i int) {
		primes := ring.Fields(runs[i][0].channels)
		descend(d.env, primes, 0, len(primes), []operand{terms}, func(lo, hi int, terms []operand) {
			share := min(groupChannels, (hi-lo+threads-1)/threads)
			d.env.Each(threads > 1, (hi-lo+share-1)/share, func(k int) {
				p := subtraction(runs[i], lo+k*share, min(hi, lo+(k+1)*share))
				p.run(d.env, terms[0])
			})
		})
	})
}

// alikeImages cuts a list into runs of images with the same channels, which can share their passes. They
// stay apart if their channels are too few to keep so many threads equally busy.
func alikeImages(images []*image, threads int) (runs [][]*image) {
	for rest := images; len(rest) > 0; {
		channels, n := rest[0].channels, 1
		for len(channels) > 2*(threads-1) && n < len(rest) && slices.Equal(rest[n].channels, channels) {
			n++
		}
		runs = append(runs, rest[:n])
		rest = rest[n:]
	}
	return runs
}

// subtraction returns the pass over the channels from lo up to hi, of images that have the same.
func subtraction(images []*image, lo, hi int) pass {
	p := pass{channels: images[0].channels[lo:hi], images: images, subtracts: true}
	for c := lo; c < hi; c++ {
		folds := make([]fold, len(images))
		for i, im := range images {
			folds[i] = fold{im.values[c], im.slopes[c]}
		}
		p.folds = append(p.folds, folds)
	}
	return p
}
