package univariate

import (
	"slices"

	"lacunary/core/internal/num/dense"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/run"
)

// A Fraction is Num/Den, up to a common constant.
type Fraction struct{ Num, Den Poly }

// Degree returns the sum of both degrees. One more value than that determines the fraction.
func (a Fraction) Degree() int { return a.Num.Degree() + a.Den.Degree() }

// A Fit is Cauchy interpolation with unknown degrees. The zero value has no points.
//
// Invariant: vanishing is the product of z − place over the places so far, and interpolant/scale has
// the given values there. interpolant has one coefficient for each place.
type Fit struct {
	vanishing, interpolant []uint64
	scale                  uint64
}

// Add takes the value at a place. It ignores a place that it has had.
func (t *Fit) Add(f *field.Field, place, value uint64) {
	const usualPoints = 8
	if t.vanishing == nil {
		t.vanishing = append(make([]uint64, 0, usualPoints+1), 1)
		t.interpolant = make([]uint64, 0, usualPoints)
		t.scale = 1
	}
	product := Poly(t.vanishing).At(f, place)
	if product == 0 {
		return
	}
	lack := f.Sub(f.Mul(t.scale, value), Poly(t.interpolant).At(f, place))
	t.interpolant = append(t.interpolant, 0)
	f.ScalePairVec(t.interpolant, t.interpolant, f.Factor(product), t.vanishing, f.Factor(lack))
	t.scale = f.Mul(t.scale, product)

	t.vanishing = append(t.vanishing, 0)
	below, factor := uint64(0), f.Factor(place)
	for i, c := range t.vanishing {
		t.vanishing[i] = f.Sub(below, f.Times(c, factor))
		below = c
	}
}

// Fraction returns a fraction with Num = value·Den at all places, of which so many are to spare. Every
// such fraction is a row of Euclid's algorithm on the two polynomials, whatever its two degrees.
//
// If Den vanishes at a place, the value there is an exception, and Num and Den share that root.
func (t *Fit) Fraction(env *run.Env, f *field.Field, spare int) (fit Fraction, ok bool) {
	const pollSteps = 256
	places := len(t.interpolant)
	room := make([]uint64, 4*(places+1))
	part := func(i int, a []uint64) Poly { return dense.Trimmed(append(room[i*(places+1):][:0:places+1], a...)) }
	previous := Fraction{part(0, t.vanishing), part(1, nil)}
	row := Fraction{part(2, t.interpolant), part(3, []uint64{t.scale})}
	for step := 1; row.Degree()+1+spare > places; step++ {
		if len(row.Num) == 0 {
			return Fraction{}, false
		}
		if step%pollSteps == 0 {
			env.Check()
		}
		for len(previous.Num) >= len(row.Num) {
			shift := len(previous.Num) - len(row.Num)
			keep := f.Factor(row.Num[len(row.Num)-1])
			take := f.Factor(f.Neg(previous.Num[len(previous.Num)-1]))
			previous.Num = combine(f, previous.Num, keep, row.Num, take, shift)
			previous.Den = combine(f, previous.Den, keep, row.Den, take, shift)
		}
		previous, row = row, previous
	}
	return Fraction{slices.Clone(row.Num), slices.Clone(row.Den)}, true
}

// combine returns s·a + t·z^shift·b in the memory of a, which is zero beyond its length.
func combine(f *field.Field, a Poly, s field.Factor, b Poly, t field.Factor, shift int) Poly {
	end := shift + len(b)
	a = a[:max(len(a), end)]
	f.ScaleVec(a[:shift], a, s)
	f.ScalePairVec(a[shift:end], a[shift:], s, b, t)
	f.ScaleVec(a[end:], a[end:], s)
	return dense.Trimmed(a)
}

// Polynomial returns the one of the least degree that has all the values.
func (t *Fit) Polynomial(f *field.Field) Poly {
	return dense.Plus(f, nil, f.Inv(t.scale), t.interpolant)
}
