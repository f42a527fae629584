// Package univariate is schoolbook arithmetic on polynomials modulo a word prime, with rational
// interpolation and small factors. It serves the restrictions of a function to a line, which are short
// and many.
//
// Sums and products are those of package dense. Divide and GCD are twins of its QuoRem and GCD, which need
// a ring with tables for transforms, and invert a power series for each quotient: more than all the work here.
package univariate

import (
	"slices"

	"lacunary/core/internal/num/dense"
	"lacunary/core/internal/num/field"
)

// A Poly lists its coefficients from the constant term up. The last is not zero, so zero is empty.
type Poly []uint64

// Degree returns the degree, which is taken as 0 for zero.
func (a Poly) Degree() int { return max(len(a)-1, 0) }

// Terms returns the number of nonzero coefficients.
func (a Poly) Terms() (terms int) {
	for _, c := range a {
		if c != 0 {
			terms++
		}
	}
	return terms
}

// Span returns the degree minus the lowest exponent.
func (a Poly) Span() int {
	return a.Degree() - max(0, slices.IndexFunc(a, func(c uint64) bool { return c != 0 }))
}

// lanes is the number of coefficients of a long polynomial that At works on at once.
const lanes = 64

// At returns a(x).
func (a Poly) At(f *field.Field, x uint64) (value uint64) {
	if len(a) > 4*lanes {
		// Horner's rule in x^lanes, on vectors, leaves a short polynomial with the same value.
		whole := len(a) / lanes * lanes
		short, leap := make(Poly, lanes), f.Factor(f.Pow(x, lanes))
		copy(short, a[whole:])
		for at := whole - lanes; at >= 0; at -= lanes {
			f.ScaleAddVec(short, short, leap, a[at:])
		}
		a = short
	}
	for _, c := range slices.Backward(a) {
		value = f.Add(f.Mul(value, x), c)
	}
	return value
}

// AtEach returns the values at some points.
func (a Poly) AtEach(f *field.Field, points []uint64) []uint64 {
	values := make([]uint64, len(points))
	for _, c := range slices.Backward(a) {
		f.MulVec(values, values, points)
		f.ShiftVec(values, values, c)
	}
	return values
}

// Mul returns ab.
func Mul(f *field.Field, a, b Poly) Poly {
	if len(a) > len(b) {
		a, b = b, a
	}
	if len(a) == 0 {
		return nil
	}
	product := make(Poly, len(a)+len(b)-1)
	dense.AddProduct(f, product, a, b, 0)
	return product
}

// Monic returns a nonzero polynomial over its leading coefficient.
func Monic(f *field.Field, a Poly) Poly { return dense.Plus(f, nil, f.Inv(a[len(a)-1]), a) }

// Divide returns the quotient and the remainder of a by a monic b.
func Divide(f *field.Field, a, b Poly) (quotient, remainder Poly) {
	n := b.Degree()
	if len(a) <= n {
		return nil, a
	}
	// Each coefficient of the quotient stays in the place of the one that it cancels.
	work := slices.Clone(a)
	if n == 1 { // Horner's rule, since vectors of one element would cost more than their product
		constant := f.Factor(b[0])
		for i := len(a) - 1; i >= 1; i-- {
			work[i-1] = f.Sub(work[i-1], f.Times(work[i], constant))
		}
		return work[1:], dense.Trimmed(work[:1:1])
	}
	for i := len(a) - 1; i >= n; i-- {
		f.ScaleAddVec(work[i-n:i], b, f.Factor(f.Neg(work[i])), work[i-n:])
	}
	return work[n:], dense.Trimmed(work[:n:n])
}

// Mod returns the remainder of a by a monic b.
func Mod(f *field.Field, a, b Poly) Poly {
	_, remainder := Divide(f, a, b)
	return remainder
}

// GCD returns the monic greatest common divisor of a monic a and any b.
func GCD(f *field.Field, a, b Poly) Poly {
	for len(b) > 0 {
		b = Monic(f, b)
		a, b = b, Mod(f, a, b)
	}
	return a
}
