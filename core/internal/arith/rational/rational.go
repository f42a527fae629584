// Package rational is arithmetic on quotients of integer polynomials, in lowest terms.
//
// Sums and products follow Henrici (1956): since the operands are in lowest terms, only gcds of their
// parts are needed, and none of the far longer numerator and denominator of the result.
package rational

import (
	"lacunary/core/internal/arith"
	"lacunary/core/internal/arith/gcd"
	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
)

// A Fraction is Num/Den, in the same variables.
//
// Invariant: the two have no common factor but ±1, and Den has a positive leading coefficient. So zero
// is 0/1, and equal fractions have equal parts.
type Fraction struct{ Num, Den *sparse.Poly }

// Of returns a polynomial as a fraction.
func Of(f *sparse.Poly) Fraction {
	return Fraction{f, sparse.Constant(f.Layout.Variables(), bigint.NewInt(1))}
}

// New returns num/den, or fails with ErrZeroDivision.
func New(env *run.Env, num, den *sparse.Poly) Fraction {
	return Divide(env, Of(num), Of(den))
}

// IsPolynomial reports whether the denominator is 1.
func (a Fraction) IsPolynomial() bool { return a.Den.IsOne() }

// limited holds both parts of an answer to max_terms.
func limited(env *run.Env, a Fraction) Fraction {
	env.CheckTerms(max(a.Num.Len(), a.Den.Len()))
	return a
}

// Negate returns −a.
func Negate(env *run.Env, a Fraction) Fraction {
	return limited(env, Fraction{arith.Negate(env, a.Num), a.Den})
}

// Add returns a + b.
//
// With the denominators g·u and g·v for coprime u and v, the sum is (a.Num·v + b.Num·u)/(g·u·v). Its
// numerator is coprime to u and to v, so only a factor of g can cancel.
func Add(env *run.Env, a, b Fraction) Fraction {
	inner := env.Intermediate()
	g, u, v := gcd.Cofactors(inner, a.Den, b.Den)
	sum := arith.Add(inner, times(inner, a.Num, v), times(inner, b.Num, u))
	if sum.Len() == 0 {
		return Of(sum)
	}
	cancelled, num, rest := gcd.Cofactors(inner, sum, g)
	if cancelled.IsOne() {
		return limited(env, Fraction{num, times(inner, a.Den, v)})
	}
	return limited(env, Fraction{num, times(inner, times(inner, rest, u), v)})
}

// Subtract returns a − b.
func Subtract(env *run.Env, a, b Fraction) Fraction {
	return Add(env, a, Negate(env.Intermediate(), b))
}

// Multiply returns ab. Each numerator can cancel only against the other denominator.
func Multiply(env *run.Env, a, b Fraction) Fraction {
	inner := env.Intermediate()
	_, aNum, bDen := gcd.Cofactors(inner, a.Num, b.Den)
	_, bNum, aDen := gcd.Cofactors(inner, b.Num, a.Den)
	return limited(env, Fraction{times(env, aNum, bNum), times(env, aDen, bDen)})
}

// Divide returns a/b, or fails with ErrZeroDivision.
func Divide(env *run.Env, a, b Fraction) Fraction { return Multiply(env, a, inverse(env, b)) }

func inverse(env *run.Env, a Fraction) Fraction {
	if a.Num.Len() == 0 {
		run.Fail(run.ErrZeroDivision, "the divisor is zero")
	}
	if bigint.Negative(a.Num.Coeff(0)) {
		return Fraction{arith.Negate(env, a.Den), arith.Negate(env, a.Num)}
	}
	return Fraction{a.Den, a.Num}
}

// Power returns a^n for any integer n, where 0^0 is 1. Powers of coprime parts are coprime.
func Power(env *run.Env, a Fraction, n *bigint.Int) Fraction {
	if n.Sign() < 0 {
		a, n = inverse(env, a), new(bigint.Int).Neg(n)
	}
	return Fraction{arith.Power(env, a.Num, n), arith.Power(env, a.Den, n)}
}

// times is a product that spares a pass where a factor is 1, as most cofactors are.
func times(env *run.Env, f, g *sparse.Poly) *sparse.Poly {
	if f.IsOne() {
		return g
	} else if g.IsOne() {
		return f
	}
	return arith.Multiply(env, f, g)
}
