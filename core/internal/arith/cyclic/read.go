package cyclic

import (
	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run/scratch"
)

// singles looks at the bins that are awake, and returns the terms that they hold alone.
func (d *decoder) singles(im *image) []*sparse.Terms {
	bins := im.awake
	share := max(blockTerms, parallelTerms/max(len(im.channels), d.layout.Words()))
	readers := make([]reader, (len(bins)+share-1)/share)
	d.env.Blocks(len(bins), share, func(lo, hi int) {
		r := reader{decoder: d, image: im, block: blocks.Get().(*block)}
		defer r.block.free()
		r.terms = &sparse.Terms{Layout: d.layout, Limbs: bigint.SignedLimbs(int(im.height))}
		r.terms.Keys = scratch.Get((hi - lo) * d.layout.Words())[:0]
		r.terms.Coeffs = scratch.Get((hi - lo) * r.terms.Limbs)[:0]
		for at := lo; at < hi; at += blockTerms {
			r.read(bins[at:min(hi, at+blockTerms)])
		}
		readers[lo/share] = r
	})
	lists := make([]*sparse.Terms, len(readers))
	for i, r := range readers {
		lists[i] = r.terms
		im.looked += r.looked
		im.oversize += r.oversize
	}
	im.awake = bins[:0]
	return lists
}

// A reader collects the single terms of some bins.
type reader struct {
	*decoder
	image            *image
	block            *block
	terms            *sparse.Terms
	looked, oversize int
}

// read takes up to blockTerms bins.
func (r *reader) read(woken []uint32) {
	im, bins, n := r.image, r.block.bins[:], 0
	// The loads have a loop of their own, where their misses of the cache overlap.
	unions := r.block.room[:len(woken)]
	clear(unions)
	for _, values := range im.values {
		for i, bin := range woken {
			unions[i] |= values[bin]
		}
	}
	for i, bin := range woken {
		im.states[bin] = asleep
		bins[n] = uint64(bin)
		n += nonzero(unions[i])
	}
	r.looked += n
	if n == 0 {
		return
	}
	from := len(r.terms.Keys)
	bins = r.readKeys(bins[:n])
	if len(bins) > 0 {
		r.readCoeffs(bins, from)
	}
}

// readKeys appends the keys that the bins show, and returns those bins.
func (r *reader) readKeys(bins []uint64) []uint64 {
	im, words := r.image, r.layout.Words()
	from := len(r.terms.Keys)
	keys := r.terms.Keys[from : from+len(bins)*words]
	var fits [blockTerms]bool
	switch {
	case im.radices != nil:
		for i, bin := range bins {
			fits[i] = im.number(keys[i*words:][:words], r.layout, uint32(bin))
		}
	case im.looksUp:
		bins = r.lookUp(keys, fits[:], bins)
		r.checkKeys(keys[:len(bins)*words], fits[:], bins)
	default:
		bins = r.readSlopes(keys, fits[:], bins)
		r.checkKeys(keys[:len(bins)*words], fits[:], bins)
	}
	kept := 0
	for i, bin := range bins {
		if !fits[i] {
			continue
		}
		if kept < i {
			copy(keys[kept*words:][:words], keys[i*words:])
		}
		bins[kept] = bin
		kept++
	}
	r.terms.Keys = r.terms.Keys[:from+kept*words]
	return bins[:kept]
}

// ratios sets dst to slope over value, for some bins of a channel.
func (r *reader) ratios(dst []uint64, c int, bins []uint64) {
	im, n := r.image, len(bins)
	f, values, inverses := im.channels[c].Field, r.block.values[:n], r.block.slopes[:n]
	field.Gather(values, im.values[c], bins)
	field.Gather(dst, im.slopes[c], bins)
	f.InvVec(inverses, values)
	f.MulVec(dst, dst, inverses)
}

// lookUp returns the bins for whose slope over value the index has a key. It sets keys to those, and
// fits for each.
func (r *reader) lookUp(keys []uint64, fits []bool, bins []uint64) []uint64 {
	residues := r.block.room[:len(bins)]
	r.ratios(residues, 0, bins)
	bins = r.image.index.find(keys, bins, residues)
	for i := range bins {
		fits[i] = true
	}
	return bins
}

// readSlopes returns the bins in which slope over value is small enough for a key. It sets keys to these
// ratios, and says in fits which have room there.
func (r *reader) readSlopes(keys []uint64, fits []bool, bins []uint64) []uint64 {
	im, n := r.image, len(bins)
	planes, buffer := im.keys.Borrow(n)
	defer scratch.Put(buffer)
	if im.period != nil {
		copy(planes[0], bins)
	}
	for c, plane := range planes[len(planes)-im.keyed:] {
		r.ratios(plane, c, bins)
	}
	im.keys.Digits(planes)

	small, kept := r.block.room[:n], 0 // the places in the block whose top digit is small
	for i, digit := range planes[len(planes)-1] {
		small[kept] = uint64(i)
		kept += int((digit - im.topDigit - 1) >> 63)
	}
	small = small[:kept]
	field.Gather(bins, bins, small)
	for _, plane := range planes {
		field.Gather(plane, plane, small)
	}
	im.keys.Integers(keys, r.layout.Words(), fits[:kept], planes)
	return bins[:kept]
}

// checkKeys clears fits for the keys that are beyond the degrees, or belong in another bin.
func (r *reader) checkKeys(keys []uint64, fits []bool, bins []uint64) {
	words := r.layout.Words()
	for i := range bins {
		key := keys[i*words:][:words]
		if !fits[i] || !r.bound.Holds(key) {
			fits[i] = false
			clear(key) // what follows takes keys of the layout alone
		}
	}
	if len(bins) == 0 || r.image.period != nil && !r.image.looksUp {
		return // any bin is one of its key's residues
	}
	homes := r.block.room[:len(bins)]
	r.block.keys.LoadUnsigned(keys, words, r.layout.Bits())
	r.image.bins(homes, &r.block.keys)
	for i, bin := range bins {
		fits[i] = fits[i] && homes[i] == bin
	}
}

// readCoeffs appends the coefficients for the keys from the given limb on, and drops the keys whose
// coefficient is too large.
func (r *reader) readCoeffs(bins []uint64, from int) {
	im, n, t, words := r.image, len(bins), r.terms, r.layout.Words()
	planes, buffer := im.coeffs.Borrow(n)
	defer scratch.Put(buffer)
	r.block.keys.LoadUnsigned(t.Keys[from:], words, r.layout.Bits())
	for c, plane := range planes {
		field.Gather(plane, im.values[c], bins)
		im.channels[c].removeScale(plane, r.block)
	}
	var fits [blockTerms]bool
	kept := t.Len()
	first := kept
	t.Coeffs = t.Coeffs[:(first+n)*t.Limbs]
	im.coeffs.Signed(t.Coeffs[first*t.Limbs:], fits[:n], planes, int(im.height))
	for i, bin := range bins {
		if !fits[i] {
			r.oversize++
			continue
		}
		im.states[bin] = spent
		if kept < first+i {
			copy(t.Key(kept), t.Key(first+i))
			copy(t.Coeff(kept), t.Coeff(first+i))
		}
		kept++
	}
	t.Keys, t.Coeffs = t.Keys[:kept*words], t.Coeffs[:kept*t.Limbs]
}
