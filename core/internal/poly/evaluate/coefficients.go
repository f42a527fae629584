package evaluate

// This file reduces a block of coefficients modulo word primes. Short ones go across the vector kernels.
// Long ones are read one by one, since a pass across them would miss the cache at each.

import (
	"math/bits"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/crt"
	"lacunary/core/internal/num/field"
)

const (
	// leastLongLimbs is the length from which coefficients are read one by one. Measured with
	// BenchmarkDivide in package arith.
	leastLongLimbs = 96
	// pieceLimbs is the most limbs that are summed before a reduction.
	pieceLimbs = 256
)

// coefficients are those of a block of terms.
type coefficients struct {
	planes crt.Planes
	long   []uint64 // in place of the planes
	limbs  int
}

// load takes integers in [−2^height, 2^height), in two's complement of so many limbs each. It may keep them.
func (c *coefficients) load(integers []uint64, limbs, height int) {
	c.long, c.limbs = nil, limbs
	if limbs >= leastLongLimbs {
		c.long = integers
	} else {
		c.planes.LoadSigned(integers, limbs, height)
	}
}

// reduce sets dst to their residues.
func (c *coefficients) reduce(dst []uint64, f *field.Field) {
	if c.long == nil {
		c.planes.Reduce(dst, f)
		return
	}
	// A sum of so many limbs times residues is below 2^128.
	size := min(c.limbs, pieceLimbs, 1<<min(bits.LeadingZeros64(f.Q), 30))
	weights := make([]uint64, size)
	f.Powers(weights, 1, f.Radix())
	piece, whole := f.Pow(f.Radix(), uint64(size)), f.Pow(f.Radix(), uint64(c.limbs))
	for i := range len(c.long) / c.limbs {
		x := c.long[i*c.limbs:][:c.limbs]
		residue, place := uint64(0), uint64(1)
		for at := 0; at < len(x); at += size {
			hi, lo := weigh(x[at:min(len(x), at+size)], weights)
			residue = f.Add(residue, f.Mul(place, f.ReduceLimbs([]uint64{lo, hi})))
			place = f.Mul(place, piece)
		}
		if bigint.Negative(x) {
			residue = f.Sub(residue, whole)
		}
		dst[i] = residue
	}
}

// weigh returns the two limbs of Σ x[i]·weights[i].
//
//go:noinline
func weigh(x, weights []uint64) (hi, lo uint64) {
	add := func(a, b uint64) {
		h, l := bits.Mul64(a, b)
		l, carry := bits.Add64(lo, l, 0)
		hi, _ = bits.Add64(hi, h, carry)
		lo = l
	}
	weights = weights[:len(x)]
	i := 0
	for ; i < len(x)-3; i += 4 {
		add(x[i], weights[i])
		add(x[i+1], weights[i+1])
		add(x[i+2], weights[i+2])
		add(x[i+3], weights[i+3])
	}
	for ; i < len(x); i++ {
		add(x[i], weights[i])
	}
	return hi, lo
}
