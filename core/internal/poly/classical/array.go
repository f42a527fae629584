package classical

// This file sums products whose keys are dense in arrays.

import (
	"unsafe"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/words"
	"lacunary/core/internal/poly/sparse"
)

// denseKeys is how many keys a window may span for each of its products, to be summed in an array
// of words. Measured with BenchmarkMultiply in package arith.
var denseKeys = 3.0

// isDense reports whether so many keys are few enough for so many products, to be summed in an array.
func (p *Product) isDense(keys, products float64) bool {
	return !isLong(p.a.Limbs, p.b.Limbs) && keys*float64(p.limbs) <= denseKeys*products*float64(p.a.Limbs*p.b.Limbs)
}

// top returns the largest key that is still to come, for keys of one word.
func (w *worker) top() (key uint64, more bool) {
	for i, j := range w.cursors {
		if j < len(w.b.Keys) {
			key = max(key, w.a.Keys[i]+w.b.Keys[j])
			more = true
		}
		if j == 0 {
			break // the later rows begin lower
		}
	}
	return key, more
}

// least returns the lowest key of the window with the given floor, for keys of one word.
func (w *worker) least(floor []uint64) uint64 {
	if floor != nil {
		return floor[0]
	}
	return w.a.Keys[len(w.a.Keys)-1] + w.b.Keys[len(w.b.Keys)-1]
}

// partEnd returns the lowest key of the first part, if those from top down to least are cut into equal
// parts of at most so many.
func partEnd(top, least, most uint64) uint64 { return top - (top-least)/((top-least)/most+1) }

// dense is window by arrays that fit the cache. It does nothing and returns false unless the keys
// are dense.
func (w *worker) dense(out *sparse.Terms, floor []uint64) bool {
	least := w.least(floor)
	top, more := w.top()
	if more && top > least && !w.isDense(float64(top-least), w.share*w.products()) {
		return false
	}
	// Each array takes a pass over the rows, so it is several times as long as they are many.
	size := uint64(max(arrayWindows*windowWords, 8*len(w.cursors))/w.limbs + 1)
	for more && top >= least {
		end := partEnd(top, least, size)
		w.appendArray(out, w.sumInArray(top, end), end)
		if end == least {
			break
		}
		top, more = w.top()
	}
	return true
}

// sumInArray returns the sums of the next products, whose keys are from top down to least. The slot of a
// key is its distance from least.
func (w *worker) sumInArray(top, least uint64) []uint64 {
	if w.quads != nil {
		return w.sumQuads(top, least)
	}
	w.sums = resized(w.env, w.sums[:0], (int(top-least)+1)*w.limbs)
	if !w.wordCoefficients() || w.limbs > 2 {
		w.runs([]uint64{least}, func(i, lo, hi int) {
			slots, base := w.slots[:hi-lo], w.a.Keys[i]-least
			for j, key := range w.b.Keys[lo:hi] {
				slots[j] = int32(base + key)
			}
			w.add(w.sums, slots, i, lo)
		})
		return w.sums
	}
	for i, lo := range w.cursors {
		n := addDense(w.sums, w.limbs, w.a.Keys[i]-least, w.b.Keys[lo:], w.a.Coeffs[i], w.b.Coeffs[lo:])
		if lo+n == 0 {
			break // nor have the later rows begun
		}
		w.cursors[i] += n
		w.calculator.count(n + 1)
	}
	return w.sums
}

// appendArray appends the sums of an array that are not zero. They go through a buffer, since their
// number is not known beforehand.
func (w *worker) appendArray(out *sparse.Terms, sums []uint64, least uint64) {
	limbs := w.limbs
	w.buffer = resized(w.env, w.buffer, runLength*(1+limbs))
	keys, coeffs := w.buffer[:runLength], w.buffer[runLength:]
	for hi := len(sums) / limbs; hi > 0; hi -= runLength {
		lo := max(0, hi-runLength)
		var n int
		switch part := sums[lo*limbs : hi*limbs]; limbs {
		case 1:
			n = collectWords(keys, coeffs, part, least+uint64(lo))
		case 2:
			n = collectPairs(keys, coeffs, part, least+uint64(lo))
		default:
			n = collectAny(keys, coeffs, part, least+uint64(lo), limbs)
		}
		out.Grow(w.env, n)
		out.Keys = append(out.Keys, keys[:n]...)
		out.Coeffs = append(out.Coeffs, coeffs[:n*limbs]...)
	}
}

// collectAny writes the terms of an array, the highest first, and returns their number. There is room for
// a term in every slot.
func collectAny(keys, coeffs, sums []uint64, least uint64, limbs int) (n int) {
	for k := len(sums)/limbs - 1; k >= 0; k-- {
		if sum := sums[k*limbs:][:limbs]; !bigint.IsZero(sum) {
			keys[n] = least + uint64(k)
			copy(coeffs[n*limbs:], sum)
			n++
		}
	}
	return n
}

// collectWords is collectAny for one limb. It passes over stretches of zeros, but does not branch on a
// single sum, since no predictor could tell: each is written, and stays if it counts.
func collectWords(keys, coeffs, sums []uint64, least uint64) (n int) {
	k := len(sums)
	if whole := k &^ (collectedWords - 1); whole > 0 && words.HasVectors() {
		_, _ = keys[whole-1], coeffs[whole-1]
		n = collectAVX2(&keys[0], &coeffs[0], &sums[k-whole], whole, least+uint64(k-1))
		k -= whole
	}
	for k > 0 {
		lo := max(0, k-8)
		if s := sums[lo:k]; len(s) == 8 && s[0]|s[1]|s[2]|s[3]|s[4]|s[5]|s[6]|s[7] == 0 {
			k = lo
			continue
		}
		for ; k > lo; k-- {
			sum := sums[k-1]
			keys[n], coeffs[n] = least+uint64(k-1), sum
			n += oneIfNonzero(sum)
		}
	}
	return n
}

// collectPairs is collectWords for two limbs.
func collectPairs(keys, coeffs, sums []uint64, least uint64) (n int) {
	for k := len(sums)/2 - 1; k >= 0; k-- {
		hi, lo := sums[2*k+1], sums[2*k]
		keys[n], coeffs[2*n+1], coeffs[2*n] = least+uint64(k), hi, lo
		n += oneIfNonzero(hi | lo)
	}
	return n
}

func oneIfNonzero(x uint64) int { return int((x | -x) >> 63) }

// addDense is addWords for the slots base + keys[j], and sums of one or two limbs. It stops at the first key
// below the array, whose slot has wrapped around to beyond it, and returns how many came before.
//
//go:noinline
func addDense(sums []uint64, limbs int, base uint64, keys []uint64, a uint64, b []uint64) int {
	b = b[:len(keys)]
	if limbs == 1 {
		for j, key := range keys {
			slot := base + key
			if slot >= uint64(len(sums)) {
				return j
			}
			sums[slot] += a * b[j]
		}
		return len(keys)
	}
	pairs := unsafe.Slice((*[2]uint64)(unsafe.Pointer(&sums[0])), len(sums)/2)
	for j, key := range keys {
		slot := base + key
		if slot >= uint64(len(pairs)) {
			return j
		}
		hi, lo := times(a, b[j])
		addTwo(&pairs[slot], hi, lo)
	}
	return len(keys)
}
