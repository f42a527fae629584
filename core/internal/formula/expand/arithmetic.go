package expand

// This file is polynomial arithmetic within a budget.
//
// Its estimates come from the operands' sizes alone. Package arith has closer ones, but takes them from
// a survey of the product, which would cost more than most steps of a formula do.

import (
	"math"

	"lacunary/core/internal/arith"
	"lacunary/core/internal/arith/cyclic"
	"lacunary/core/internal/formula/program"
	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/price"
)

// An arithmetic pays for each operation before it does it. Any of them may abort with an overBudget.
type arithmetic struct {
	env    *run.Env
	budget *budget
}

func (a arithmetic) pay(nanoseconds float64) {
	a.env.Check()
	a.budget.require(nanoseconds)
	a.budget.spent += nanoseconds
}

func words(f *sparse.Poly) float64 { return f.Bytes() / 8 }

func isZero(f *sparse.Poly) bool { return f.Len() == 0 }

func isConstant(f *sparse.Poly) bool { return f.Layout.Bits() == 0 }

// constant returns c in the variables of another polynomial.
func constant(like *sparse.Poly, c int64) *sparse.Poly {
	return sparse.Constant(like.Layout.Variables(), bigint.NewInt(c))
}

func (a arithmetic) neg(f *sparse.Poly) *sparse.Poly {
	a.pay(price.FormulaOperation + words(f))
	return sparse.Neg(a.env, f)
}

func (a arithmetic) add(f, g *sparse.Poly) *sparse.Poly {
	if !isZero(f) && !isZero(g) {
		a.pay(price.FormulaOperation + price.FormulaWord*(words(f)+words(g)))
	}
	return sparse.Add(a.env, f, g)
}

func (a arithmetic) sub(f, g *sparse.Poly) *sparse.Poly {
	if isZero(g) {
		return f
	}
	return a.add(f, a.neg(g))
}

func (a arithmetic) mul(f, g *sparse.Poly) *sparse.Poly {
	switch {
	case isZero(f) || g.IsOne():
		return f
	case isZero(g) || f.IsOne():
		return g
	}
	paid := termByTermPrice(f, g)
	if paid <= price.LeastImages {
		a.pay(paid)
		return arith.Multiply(a.env, f, g)
	}
	byImages := func(terms float64) float64 { return 1e9 * cyclic.MultiplySeconds(f, g, terms) }
	paid = min(paid, byImages(min(float64(f.Len())*float64(g.Len()), monomials(f, 1, g))))
	a.pay(paid)
	product := arith.Multiply(a.env, f, g)
	a.budget.overpaid += max(0, paid-byImages(float64(product.Len())))
	return product
}

// div is for quotients that are no longer than about f.
func (a arithmetic) div(f, g *sparse.Poly) *sparse.Poly {
	if isZero(f) || g.IsOne() {
		return f
	}
	paid := quotientPrice(f, g, f)
	a.pay(paid)
	quotient := arith.Divide(a.env, f, g)
	a.budget.overpaid += max(0, paid-quotientPrice(f, g, quotient))
	return quotient
}

// quotientPrice is that of f/g, if the quotient is like h.
func quotientPrice(f, g, h *sparse.Poly) float64 {
	nanoseconds := 2 * termByTermPrice(h, g)
	if nanoseconds > price.LeastImages {
		nanoseconds = min(nanoseconds, 1e9*cyclic.DivideSeconds(f, g, float64(h.Len())))
	}
	return nanoseconds
}

func (a arithmetic) power(f *sparse.Poly, n *bigint.Int) *sparse.Poly {
	if n.BitLen() == 1 || f.IsOne() {
		return f
	}
	a.pay(a.powerPrice(f, n.Float64()))
	return arith.Power(a.env, f, n)
}

func (a arithmetic) smallPower(f *sparse.Poly, n int) *sparse.Poly {
	return a.power(f, bigint.NewInt(int64(n)))
}

// termByTermPrice is that of all the products of a term of f and one of g.
func termByTermPrice(f, g *sparse.Poly) float64 {
	keyWords := float64(max(f.Layout.Words(), g.Layout.Words()))
	each := price.Locate*keyWords + price.CoefficientProduct(f.Limbs, g.Limbs, f.Limbs+g.Limbs)
	return price.FormulaOperation + float64(f.Len())*float64(g.Len())*each
}

// monomials bounds the terms of f^k·g by its degrees. g may be nil.
func monomials(f *sparse.Poly, k float64, g *sparse.Poly) float64 {
	degreeOf := func(f *sparse.Poly, v int) float64 {
		return f.Layout.Exponent(f.Envelope, v).Float64()
	}
	count := 1.0
	for v := range f.Layout.Variables() {
		degree := 0.0
		if f.Layout.Width(v) > 0 {
			degree = k * degreeOf(f, v)
		}
		if g != nil && g.Layout.Width(v) > 0 {
			degree += degreeOf(g, v)
		}
		count *= degree + 1
	}
	return count
}

// A term of f^k takes work for each term of f. Beyond powerTerms terms, squares and images keep that
// from growing.
const powerTerms = 30

// powerPrice is that of f^k.
func (a arithmetic) powerPrice(f *sparse.Poly, k float64) float64 {
	terms := float64(f.Len())
	isSignedMonomial := terms == 1 && f.HeightBits == 1
	if terms == 0 || k == 0 || isSignedMonomial {
		return price.FormulaOperation
	}
	leastBytes := k * k / 64 // about those of (x + 1)^k
	if terms == 1 {
		leastBytes = k * float64(f.HeightBits-1) / 8
	}
	if leastBytes > 8*float64(a.env.MaxMemory) {
		return 0 // arith refuses it at once, and the sooner that is known the better
	}
	limbs := 1 + k*(float64(f.HeightBits-1)+math.Log2(terms))/64
	if terms == 1 {
		return price.FormulaOperation + price.IntegerProduct(limbs, limbs)
	}
	length := min(program.Monomials(k, terms-1), monomials(f, k, nil))
	powerWords := length * (limbs + float64(f.Layout.Words()))
	return price.FormulaOperation*math.Log2(k+1) + price.FormulaPowerWord*powerWords*min(terms, powerTerms)
}
