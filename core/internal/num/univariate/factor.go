package univariate

import (
	"math/bits"

	"lacunary/core/internal/num/dense"
	"lacunary/core/internal/num/field"
)

// SmallFactors returns the distinct irreducible factors of a monic polynomial that have the given
// degree. It must have none of a lower degree that divides the given one, or those come too. The method
// is that of Cantor and Zassenhaus, with the shifts 0, 1, 2, … for random ones.
func SmallFactors(f *field.Field, a Poly, degree int) []Poly {
	if a.Degree() < degree {
		return nil
	}
	x := Poly{0, 1}
	power := x
	for range degree {
		power = powMod(f, power, f.Q, a)
	}
	return split(f, GCD(f, a, dense.Plus(f, power, f.Neg(1), x)), degree, 0)
}

// split factors a product of distinct irreducible polynomials of at most a degree d. Modulo each one
// of that degree, (x + shift)^((q^d − 1)/2) is 1 for about half of all shifts.
func split(f *field.Field, a Poly, degree int, shift uint64) []Poly {
	const maxShifts = 64 // only factors of a lower even share of d are never told apart
	if a.Degree() == 0 || shift == maxShifts {
		return nil
	}
	if a.Degree() <= degree {
		return []Poly{a}
	}
	conjugate := powMod(f, Poly{shift, 1}, f.Q/2, a)
	sign := conjugate
	for range degree - 1 {
		conjugate = powMod(f, conjugate, f.Q, a)
		sign = Mod(f, Mul(f, sign, conjugate), a)
	}
	some := GCD(f, a, dense.Plus(f, sign, f.Neg(1), Poly{1}))
	others, _ := Divide(f, a, some)
	return append(split(f, some, degree, shift+1), split(f, others, degree, shift+1)...)
}

// powMod returns a^e modulo a monic m.
func powMod(f *field.Field, a Poly, e uint64, m Poly) Poly {
	power := Poly{1}
	for bit := bits.Len64(e) - 1; bit >= 0; bit-- {
		power = Mul(f, power, power)
		if e>>bit&1 == 1 {
			power = Mul(f, Mod(f, power, m), a)
		}
		power = Mod(f, power, m)
	}
	return power
}
