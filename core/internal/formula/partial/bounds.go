package partial

// This file bounds the coefficients of the sum, degree by degree.
//
// Let |f| be f with the absolute values of its coefficients. Then |fg| ≤ |f|·|g|, and the coefficient of
// x^j is at most |f|(r)/r^j for any r > 0. In a product of many factors the coefficients grow steadily from
// one end to the other, so the best r for each degree saves two thirds of the conversion.

import (
	"math"
	"math/bits"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
)

// A bound says that the coefficient of x^j in either part is below 2^(bits − j·slope) in absolute value.
type bound struct{ slope, bits int }

// slopeSteps is about the number of slopes between one and its double.
const slopeSteps = 6

// boundsOf returns some for a sum of fractions of the given height. The first has the slope 0.
func boundsOf(env *run.Env, fractions []Fraction, height int) []bound {
	bounds := []bound{{slope: 0}}
	for slope := 1; slope <= height; slope += 1 + slope/slopeSteps {
		bounds = append(bounds, bound{slope: slope}, bound{slope: -slope})
	}
	// The numerator is Σ Num_i·∏ Den_k, over k ≠ i. The denominator counts as one more such term.
	largestRatio := make([]int, len(bounds))
	for _, x := range fractions {
		env.Check()
		numBits, denBits := coefficientBits(x.Num), coefficientBits(x.Den)
		for k, b := range bounds {
			den := valueBits(x.Den, denBits, b.slope)
			bounds[k].bits += den
			largestRatio[k] = max(largestRatio[k], valueBits(x.Num, numBits, b.slope)-den)
		}
	}
	for k := range bounds {
		bounds[k].bits += largestRatio[k] + bits.Len(uint(len(fractions)))
	}
	return bounds
}

func coefficientBits(f *sparse.Poly) []int {
	lengths := make([]int, f.Len())
	var coeff bigint.Int
	for i := range lengths {
		lengths[i] = coeff.SetSigned(f.Coeff(i)).BitLen()
	}
	return lengths
}

// valueBits returns an integer above the logarithm of |f|(2^slope), given the lengths of the coefficients.
func valueBits(f *sparse.Poly, lengths []int, slope int) int {
	largest := math.MinInt
	for i, degree := range f.Keys {
		largest = max(largest, lengths[i]+slope*int(degree))
	}
	return largest + bits.Len(uint(f.Len()-1))
}

// blockBits bounds the length of the coefficients of a block, from the given degree on. It is not negative.
func (s *Sum) blockBits(lo int) int {
	least := math.MaxInt
	for _, b := range s.bounds {
		least = min(least, b.bits-min(lo*b.slope, (lo+blockDegrees-1)*b.slope))
	}
	return max(0, least)
}
