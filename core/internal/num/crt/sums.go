package crt

import (
	"math/bits"

	"lacunary/core/internal/num/field"
)

const (
	// sumLanes is how many integers the vector kernels weigh at once.
	sumLanes = 16
	// leastDotted is the number of weights from which an integer that they leave is best summed unreduced.
	leastDotted = 6
)

// weighedSums is ScaleSumVec, and is as fast on a few long integers as on many.
func weighedSums(f *field.Field, dst []uint64, start uint64, a []uint64, stride int, weights []uint64) {
	whole := len(dst) &^ (sumLanes - 1)
	if len(weights) < leastDotted {
		whole = len(dst)
	} else if field.Selected() == "portable" {
		whole = 0
	}
	f.ScaleSumVec(dst[:whole], start, a, stride, weights)
	for i := whole; i < len(dst); i++ {
		var sum [3]uint64
		sum[0], sum[1], sum[2] = dot(weights, a[i:], stride)
		dst[i] = f.Add(start, f.ReduceLimbs(sum[:]))
	}
}

// dot returns the limbs of Σ x[k]·y[k·stride]. It stays out of line, where its loop keeps all in registers.
// Package evaluate has a twin, for checks.
//
//go:noinline
func dot(x, y []uint64, stride int) (s0, s1, s2 uint64) {
	for k, weight := range x {
		hi, lo := bits.Mul64(weight, y[k*stride])
		var carry uint64
		s0, carry = bits.Add64(s0, lo, 0)
		s1, carry = bits.Add64(s1, hi, carry)
		s2, _ = bits.Add64(s2, 0, carry)
	}
	return s0, s1, s2
}
