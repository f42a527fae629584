package classical

// This file sums products whose keys are too sparse for an array of sums, but not for one of bits.
//
// A first pass over the products marks their keys. The number of marks before a key's is then the place of
// its term in the answer, where a second pass adds the products. Nothing is hashed or sorted, and no
// branch depends on whether a key is new.

import (
	"math/bits"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/words"
	"lacunary/core/internal/poly/sparse"
)

// The crossovers were measured with BenchmarkMultiply in package arith. Tests change them.
var (
	// rankedKeys is how many keys a window may span for each of its products, to be summed by ranks.
	rankedKeys = 400.0
	// bitmapKeys is the length of a bitmap, which fits the second-level cache.
	bitmapKeys = 1 << 20
)

// A cell of a bitmap stands for 64 keys. Bit 0 of the first cell is the highest key.
type cell struct {
	marks  uint64
	before int // the marks in the cells before
}

// A stretch is the products of a row, in the columns from lo up to hi.
type stretch struct{ row, lo, hi int32 }

// isRanked reports whether so many keys are few enough for so many products, to be marked in a bitmap.
func (p *Product) isRanked(keys, products float64) bool {
	return !p.merges() && keys <= rankedKeys*products
}

// ranked is window by bitmaps. It does nothing and returns false if the keys are too sparse.
func (w *worker) ranked(out *sparse.Terms, floor []uint64) bool {
	least := w.least(floor)
	top, more := w.top()
	if more && top > least && !w.isRanked(float64(top-least), w.share*w.products()) {
		return false
	}
	// Each bitmap takes a pass over the rows, so it has several cells for each. With a key for each byte of the
	// free memory, it takes under half of that.
	longest := uint64(max(bitmapKeys, 4*64*len(w.cursors)))
	longest = min(longest, uint64(max(64, w.env.Room())))
	for more && top >= least {
		end := partEnd(top, least, longest)
		w.mark(top, end)
		w.sumByRank(out, top)
		if end == least {
			break
		}
		top, more = w.top()
	}
	return true
}

// mark sets the bitmap to the keys of the next products, which are from top down to least, and lists those
// products.
func (w *worker) mark(top, least uint64) {
	w.bitmap = resized(w.env, w.bitmap[:0], int((top-least)/64)+1)
	w.stretches = resized(w.env, w.stretches, len(w.cursors))[:0]
	keys := w.b.Keys
	for i, lo := range w.cursors {
		base := top - w.a.Keys[i]
		if lo < len(keys) && base-keys[lo] <= top-least {
			n := markRow(w.bitmap, top-least, base, keys[lo:])
			w.stretches = append(w.stretches, stretch{int32(i), int32(lo), int32(lo + n)})
			w.cursors[i] += n
			w.calculator.count(n)
		} else if lo == 0 {
			return // nor have the later rows begun
		}
	}
}

// markRow sets the bits base − keys[j] up to the last one, and returns how many those are.
//
//go:noinline
func markRow(bitmap []cell, last, base uint64, keys []uint64) int {
	for j, key := range keys {
		bit := base - key
		if bit > last {
			return j
		}
		bitmap[bit/64].marks |= 1 << (bit % 64)
	}
	return len(keys)
}

// countMarks sets the counts of a bitmap, and returns the total.
//
//go:noinline
func countMarks(bitmap []cell) (total int) {
	for i := range bitmap {
		bitmap[i].before = total
		total += bits.OnesCount64(bitmap[i].marks)
	}
	return total
}

// sumByRank appends the terms of the products that were marked from the key top down.
func (w *worker) sumByRank(out *sparse.Terms, top uint64) {
	first, count := out.Len(), countMarks(w.bitmap)
	out.Extend(w.env, count)
	keys, sums := out.Keys[first:], out.Coeffs[first*w.limbs:]
	if w.dot != nil {
		w.chains.reset()
		w.setSlots(count)
	} else {
		clear(sums)
	}
	fused := w.wordCoefficients() && w.limbs <= 2 && words.HasVectors()
	for _, s := range w.stretches {
		if fused {
			n := int(s.hi - s.lo)
			addRankedAMD64(&keys[0], &sums[0], w.limbs, &w.bitmap[0], top, w.a.Keys[s.row], &w.b.Keys[s.lo], w.a.Coeffs[s.row], &w.b.Coeffs[s.lo], n)
			w.calculator.count(n)
			continue
		}
		for lo := int(s.lo); lo < int(s.hi); lo += runLength {
			slots := w.slots[:min(int(s.hi)-lo, runLength)]
			rankRow(slots, keys, w.bitmap, top, w.a.Keys[s.row], w.b.Keys[lo:])
			w.add(sums, slots, int(s.row), lo)
			w.calculator.count(len(slots))
		}
	}
	if w.dot != nil {
		w.sumChains(out)
	} else {
		dropZeros(out, first)
	}
}

// rankRow sets slots[j] to the rank of the key a + b[j], and puts that key in its place.
//
//go:noinline
func rankRow(slots []int32, keys []uint64, bitmap []cell, top, a uint64, b []uint64) {
	for j, key := range b[:len(slots)] {
		key += a
		bit := top - key
		c := &bitmap[bit/64]
		rank := c.before + bits.OnesCount64(c.marks<<(^bit%64)) - 1 // the marks up to its own
		keys[rank] = key
		slots[j] = int32(rank)
	}
}

// dropZeros removes the terms that have cancelled, from the given one on. Their keys are words.
func dropZeros(t *sparse.Terms, first int) {
	terms, limbs := len(t.Keys), t.Limbs
	for first < terms && t.Coeffs[first*limbs] != 0 {
		first++
	}
	kept := first
	for i := first; i < terms; i++ {
		if coeff := t.Coeff(i); !bigint.IsZero(coeff) {
			t.Keys[kept] = t.Keys[i]
			bigint.Extend(t.Coeff(kept), coeff)
			kept++
		}
	}
	t.Truncate(kept)
}
