package gcd

import (
	"math"
	"math/bits"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
)

// The heuristic gcd of Char, Geddes and Gonnet (1989), for one variable.
//
// Take the gcd of the integers f(ξ) and g(ξ), and read it as a polynomial in ξ with digits of at most
// ξ/2. Suppose that its primitive part h divides f and g, so that their gcd is h·k. Then k(ξ) divides
// the content of those digits. But the roots of k are below 1 + H for either height H, so with
// ξ ≥ 2H + 2 a k of positive degree has |k(ξ)| > ξ/2. Hence h is the gcd.

// heuristicLimbs is the length of f(ξ) and g(ξ) up to which their gcd is faster than images. Measured
// with BenchmarkShapes. Tests change it.
var heuristicLimbs = 400

// Below a degree of heuristicLimbs/lowDegreeShare it is faster at any height, since images are
// quadratic in that.
const lowDegreeShare = 16

// gcdWords is the memory of a gcd of integers, in units of their length.
const gcdWords = 16

// spareDigitBits leave room for a small common factor of the cofactors' values.
const spareDigitBits = 8

// byIntegers is ofPrimitives for short operands in one variable. It may give up.
func byIntegers(env *run.Env, f, g *sparse.Poly) (r result, ok bool) {
	layout := f.Layout.Union(g.Layout)
	if layout.Bits() != layout.MaxWidth() || layout.Bits() > bits.Len(uint(heuristicLimbs)) {
		return result{}, false
	}
	// A digit is whole limbs, which hold the coefficients of both operands.
	limbs := bigint.SignedLimbs(max(f.HeightBits, g.HeightBits) + spareDigitBits)
	digits := int(max(f.Keys[0], g.Keys[0]) + 1)
	if digits*min(limbs, lowDegreeShare) > heuristicLimbs {
		return result{}, false
	}
	env.Need(8*gcdWords*float64(digits)*float64(limbs), "a gcd of integers")
	value := bigint.GCD(atPower(f, limbs), atPower(g, limbs))
	h := primitive(env, fromDigits(env, value, layout, limbs))
	return dividing(env, h, f, g)
}

// atPower returns f(ξ), for ξ = 2^(64·limbs).
func atPower(f *sparse.Poly, limbs int) *bigint.Int {
	value := make([]uint64, int(f.Keys[0]+1)*limbs)
	borrow, i := false, f.Len()-1
	for e := range int(f.Keys[0]) + 1 {
		digit := value[e*limbs:][:limbs]
		if f.Keys[i] == uint64(e) {
			bigint.Extend(digit, f.Coeff(i))
			i--
		}
		if borrow {
			bigint.AddSigned(digit, minusOne)
		}
		borrow = bigint.Negative(digit)
	}
	return new(bigint.Int).SetSigned(value)
}

var plusOne, minusOne = []uint64{1}, []uint64{math.MaxUint64}

// fromDigits undoes atPower, for a positive value that divides one of a polynomial in the layout.
func fromDigits(env *run.Env, value *bigint.Int, layout sparse.Layout, limbs int) *sparse.Poly {
	n := (value.BitLen()+1)/(64*limbs) + 1 // a carry must not reach the sign of the top digit
	terms := sparse.NewTerms(env, layout, limbs, n)
	digits := make([]uint64, n*limbs)
	value.FillLimbs(digits)
	for e := range n {
		digit, above := digits[e*limbs:][:limbs], digits[(e+1)*limbs:]
		if bigint.Negative(digit) {
			bigint.AddSigned(above, plusOne)
		}
		terms.Keys[n-1-e] = uint64(e)
		copy(terms.Coeff(n-1-e), digit)
	}
	return sparse.New(env, terms)
}
