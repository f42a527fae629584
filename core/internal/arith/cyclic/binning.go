package cyclic

// This file says which bin a term falls in. Any additive map from exponents to Z/n will do, since an
// image is then a ring homomorphism onto the polynomials modulo x^n − 1. There are three kinds:
//
//   - The key modulo a prime n. It serves all exponents, but its transforms are two to four times longer.
//   - Σ w_v·e_v modulo a power of two, for random weights. It needs several variables, or all such images
//     would put the same terms together, and exponents below n, since it sees no higher bits.
//   - The same with the places of a mixed radix for weights, if n exceeds the monomials within the
//     degrees. Then a bin has one term, and its number tells the key.

import (
	"math/bits"
	"slices"

	"lacunary/core/internal/num/crt"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/num/ntt"
	"lacunary/core/internal/num/prime"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
)

const (
	minLength = 61
	maxLength = 1 << 30
	// denseSpan is how many times longer than wanted an image may be, if it then holds all keys.
	denseSpan = 4
	// maxWeightedWords is the length of keys up to which the tables of weights stay small.
	maxWeightedWords = 8
	// maxWindow keeps the tables for a key of one word within the first-level cache.
	maxWindow = 12
)

// A binning maps keys to bins.
type binning struct {
	length int
	period *field.Field // Z/n for a prime length, and otherwise nil
	// windows hold what the bits of a key add to its bin, if there is no period. Their number is even.
	windows []window
	// radices, if not nil, are those of the digits of a bin's number, which are the exponents.
	radices []uint32
}

// A window is some adjacent bits of a chunk of the keys. Its table's length is a power of two.
type window struct {
	chunk, shift int
	table        []uint32
}

// newBinning draws the binning of an image with about so many bins or more.
func (d *decoder) newBinning(wanted float64) *binning {
	if wanted > maxLength {
		run.Fail(run.ErrLimit, "the answer has more than %d terms, which is the limit of the cyclic method", maxLength)
	}
	length := d.source.length(max(minLength, int(wanted)))
	dense := min(max(denseSpan*wanted, float64(length)), maxLength)
	if d.longest != nil && d.layout.Words() <= maxWeightedWords {
		if d.monomials <= dense {
			return d.mixedRadix()
		}
		if b := d.randomWeights(length); b != nil {
			return b
		}
	}
	if span := d.span(); span <= dense {
		return modulo(prime.Next(max(minLength, uint64(span)+1)))
	}
	return d.bestSpread(length, func() *binning { return modulo(d.freshPrime(uint64(length))) })
}

func modulo(p uint64) *binning { return &binning{length: int(p), period: field.New(p)} }

// transformSize returns the length of an image's transforms, which are padded for a prime length.
func (b *binning) transformSize() int {
	if b.period == nil {
		return b.length
	}
	return ntt.Size(2 * b.length)
}

// freshPrime draws a prime a little below hi. The lengths of the images at hand are of no more use.
func (d *decoder) freshPrime(hi uint64) uint64 {
	const leastRange = 100 // which has enough primes to choose from
	for lo := hi - max(hi/16, min(leastRange, hi/4)); ; lo -= lo / 16 {
		p := prime.Random(d.env.Rand(), lo, hi+1, 2)
		if p != 0 && !slices.ContainsFunc(d.images, func(im *image) bool { return im.length == int(p) }) {
			return p
		}
		if lo < hi/2 {
			lo, hi = 2*hi, 2*hi
		}
	}
}

// mixedRadix returns the binning that numbers the monomials within the degrees.
func (d *decoder) mixedRadix() *binning {
	n := d.layout.Variables()
	weights, radices := make([]uint32, n), make([]uint32, n)
	place := uint32(1)
	for v := n - 1; v >= 0; v-- {
		weights[v] = place
		radices[v] = uint32(d.layout.Exponent(d.bound.Envelope, v).Uint64()) + 1
		place *= radices[v]
	}
	b := weighted(d.layout, weights, ntt.Size(max(minLength, int(place))))
	b.radices = radices
	return b
}

// randomWeights returns a binning of a length that is a power of two, or nil if none is likely to serve.
func (d *decoder) randomWeights(length int) *binning {
	var variables []int // of the polynomial that is sought
	widest := 0
	for v := range d.layout.Variables() {
		if width := d.layout.BitLen(d.bound.Envelope, v); width > 0 {
			variables = append(variables, v)
			widest = max(widest, width)
		}
	}
	if d.shortcutsFailed || len(variables) < 2 || widest >= bits.Len(uint(length)) {
		return nil
	}
	weights := make([]uint32, d.layout.Variables())
	sample := sampleKeys(d.env, d.longest, paritySample)
	return d.bestSpread(length, func() *binning {
		for v := range weights {
			weights[v] = d.env.Rand().Uint32()
		}
		// Scaling all weights by a unit only renumbers the bins. This scale keeps neighbours together.
		weights[variables[len(variables)-1]] = 1
		if b := weighted(d.layout, weights, length); b.fillsBothParities(sample) {
			return b
		}
		return nil
	})
}

// weighted returns the binning Σ weights[v]·e_v modulo a power of two.
func weighted(layout sparse.Layout, weights []uint32, length int) *binning {
	ofBits := make([]uint32, layout.Bits())
	for v, weight := range weights {
		for j := range layout.Width(v) {
			ofBits[layout.Offset(v)+j] = weight << j & uint32(length-1)
		}
	}
	b := &binning{length: length}
	widest := min(maxWindow, bits.Len(uint(length))) // a longer table would not pay for itself
	for chunk := 0; chunk*crt.ChunkBits < len(ofBits); chunk++ {
		some := ofBits[chunk*crt.ChunkBits : min(len(ofBits), (chunk+1)*crt.ChunkBits)]
		pairs := (len(some) + 2*widest - 1) / (2 * widest)
		width := (len(some) + 2*pairs - 1) / (2 * pairs)
		for k := range 2 * pairs {
			lo, hi := min(len(some), k*width), min(len(some), (k+1)*width)
			b.windows = append(b.windows, window{chunk, lo, subsetSums(some[lo:hi])})
		}
	}
	return b
}

// subsetSums returns, for each index, the sum of the weights that its bits select.
func subsetSums(weights []uint32) []uint32 {
	sums := make([]uint32, 1<<len(weights))
	for j, weight := range weights {
		upper := sums[1<<j : 2<<j]
		for i, sum := range sums[:len(upper)] {
			upper[i] = sum + weight
		}
	}
	return sums
}

// bins sets dst to the bins of the keys.
func (b *binning) bins(dst []uint64, keys *crt.Planes) {
	if b.period != nil {
		keys.Reduce(dst, b.period)
		return
	}
	clear(dst)
	for k := 0; k < len(b.windows); k += 2 {
		low, high := &b.windows[k], &b.windows[k+1]
		addWindows(dst, keys.Plane(low.chunk), low, high, uint32(b.length-1))
	}
}

// binsOf returns the bin of each term.
func (b *binning) binsOf(env *run.Env, t *sparse.Terms) []uint64 {
	env.Need(8*float64(t.Len()), "the keys of the answer")
	bins, words := make([]uint64, t.Len()), t.Layout.Words()
	size := blockSize(words)
	env.Blocks(t.Len(), parallelTerms/blockTerms*size, func(from, to int) {
		room := blocks.Get().(*block)
		defer room.free()
		for lo := from; lo < to; lo += size {
			hi := min(to, lo+size)
			room.keys.LoadUnsigned(t.Keys[lo*words:hi*words], words, t.Layout.Bits())
			b.bins(bins[lo:hi], &room.keys)
		}
	})
	return bins
}

// addWindows stays out of line, where its loop keeps all variables in registers.
//
//go:noinline
func addWindows(bins, chunks []uint64, low, high *window, mask uint32) {
	a, b := low.table, high.table
	if len(a) == 0 || len(b) == 0 {
		return // which lets the compiler drop the loop's bounds checks
	}
	first, second := low.shift&63, high.shift&63
	for i, x := range chunks[:len(bins)] {
		sum := uint32(bins[i]) + a[int(x>>first)&(len(a)-1)] + b[int(x>>second)&(len(b)-1)]
		bins[i] = uint64(sum & mask)
	}
}

// number sets key to the one whose exponents are the digits of a bin, and reports whether there is one.
func (b *binning) number(key []uint64, layout sparse.Layout, bin uint32) bool {
	clear(key)
	for v := len(b.radices) - 1; v >= 0; v-- {
		sparse.Deposit(key, layout.Offset(v), uint64(bin%b.radices[v]))
		bin /= b.radices[v]
	}
	return bin == 0
}
