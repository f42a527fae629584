package partial

// This file takes the root from its residues to the integers, and checks it.

import (
	"math/bits"
	"math/rand/v2"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/num/prime"
	"lacunary/core/internal/poly/evaluate"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/scratch"
)

// A block has the coefficients of so many degrees in both parts, which all take the same primes.
const blockDegrees = 192

// lifted returns the parts of the root, from its coefficients modulo each prime.
func (s *Sum) lifted(fields []*field.Field, residues [][]uint64) (num, den *sparse.Poly) {
	lengths := [2]int{s.root.numLength, s.root.denLength}
	widths := make([]int, s.layout.Variables())
	widths[s.layout.Occurring()[0]] = bits.Len(uint(max(lengths[0], lengths[1])))
	var parts [2]*sparse.Terms
	for k, length := range lengths {
		parts[k] = sparse.NewTerms(s.env, sparse.NewLayout(widths), bigint.SignedLimbs(s.rootBits()), length)
	}
	s.env.Blocks(max(lengths[0], lengths[1]), blockDegrees, func(lo, hi int) {
		size := s.blockBits(lo)
		primes := fields[:primesFor(size)]
		// The block's integers are those of the numerator, and then those of the denominator.
		var starts, counts [2]int
		for k, length := range lengths {
			starts[k] = k*lengths[0] + min(lo, length)
			counts[k] = max(0, min(hi, length)-lo)
		}
		limbs := bigint.SignedLimbs(size)
		integers := integersOf(s.env, primes, counts[0]+counts[1], limbs, func(j int, plane []uint64) {
			copy(plane[:counts[0]], residues[j][starts[0]:])
			copy(plane[counts[0]:], residues[j][starts[1]:])
		})
		for k, part := range parts {
			for i := range counts[k] {
				at := part.Len() - 1 - (lo + i)
				part.Keys[at] = uint64(lo + i)
				bigint.Extend(part.Coeff(at), integers[(k*counts[0]+i)*limbs:][:limbs])
			}
		}
		scratch.Put(integers)
	})
	return sparse.New(s.env, parts[0]), sparse.New(s.env, parts[1])
}

// check fails with ErrInternal unless the sum has these parts at a random point modulo a random prime.
// That guards against faults of the code. It leaves the computation's generator alone.
func (s *Sum) check(num, den *sparse.Poly) {
	random := rand.New(rand.NewPCG(s.env.Tally.Seed, uint64(den.Len())))
	f := field.NewExtension(random, prime.Uniform(random, field.VectorBits), 1)
	point := []evaluate.WordPoint{evaluate.RandomWordPoint(random, f, s.layout.Variables())}
	at := func(g *sparse.Poly) uint64 { return evaluate.AtWordPoints(s.env, g, point)[0][0] }
	top, bottom := uint64(0), uint64(1)
	for _, x := range s.fractions {
		divisor := at(x.Den)
		top = f.Add(f.Mul(top, divisor), f.Mul(bottom, at(x.Num)))
		bottom = f.Mul(bottom, divisor)
	}
	if top != at(num) || bottom != at(den) {
		run.Fail(run.ErrInternal, "internal error in lacunary: a sum of fractions failed its check, and is withheld; please report it")
	}
}
