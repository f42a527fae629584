package expand

// This file adds short summands over one denominator all at once, by listing their terms. That serves
// polynomials over the rationals, negative powers of variables, and long sums with few denominators.

import (
	"math/bits"
	"slices"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run/price"
)

// Up to mostGathered summands are taken at once. Every term is multiplied by most of the least common
// multiple of their integer denominators, so longer lists are better halved. Tests change it.
var mostGathered = 256

// A short summand has a bottom of one limb, and a top of at most shortTopLimbs.
const shortTopLimbs = 64

// A shortSummand has, beside its poles and powers of variables, one polynomial or else nil.
type shortSummand struct {
	factored
	poly *sparse.Poly
}

// asShort reports whether a value has the given poles, beside any variables, and at most one short factor more.
func asShort(x factored, poles []factorPower) (summand shortSummand, ok bool) {
	summand.factored = x
	for _, p := range x.powers {
		switch {
		case p.variable != noVariable:
		case len(poles) > 0 && p == poles[0]:
			poles = poles[1:]
		case p.exponent == 1 && summand.poly == nil && p.poly.Bytes() <= sharedFactorBytes && p.poly.Layout.MaxWidth() <= factoredExponentBits:
			summand.poly = p.poly
		default:
			return summand, false
		}
	}
	return summand, len(poles) == 0 && len(x.bottom.Limbs()) == 1 && len(x.top.Limbs()) <= shortTopLimbs
}

// gathered returns the sum of some values that are not zero, if all are short and have the same poles.
func (c *canceller) gathered(values []rankedSummand) (sum factored, done bool) {
	isOther := func(p factorPower) bool { return p.exponent > 0 || p.variable != noVariable }
	poles := slices.DeleteFunc(slices.Clone(values[0].powers), isOther)
	var summands []shortSummand
	for _, x := range values {
		summand, ok := asShort(x.factored, poles)
		if !ok {
			return factored{}, false
		}
		summands = append(summands, summand)
	}
	// The common part has the poles, the least common bottom, and the highest pole of each variable.
	bottom, lowest := integerOne, make([]int64, c.formula.Variables)
	for _, x := range summands {
		if _, lacking := lowestIntegers(bottom, x.bottom); lacking.BitLen() > 1 {
			bottom = new(bigint.Int).Mul(bottom, lacking)
		}
		for _, p := range x.powers {
			if p.variable != noVariable {
				lowest[p.variable] = min(lowest[p.variable], p.exponent)
			}
		}
	}
	layout, limbs, count := sizesOfTerms(summands, bottom, lowest)
	words := float64(count) * float64(layout.Words()+limbs)
	if 8*words > keptShare*c.env.Room() {
		return factored{}, false
	}
	numerator := c.paid(func(a arithmetic) *sparse.Poly {
		a.pay(price.FormulaOperation*float64(len(summands)) + price.FormulaWord*words)
		terms := sparse.NewTerms(c.env, layout, limbs, count)
		c.listTerms(terms, summands, bottom, lowest)
		return sparse.New(c.env, terms)
	})
	for v, exponent := range lowest {
		if exponent < 0 {
			poles = append(poles, factorPower{c.variables[v], exponent})
		}
	}
	common := factored{integerOne, bottom, collected(poles)}
	return c.withoutCommonPoles(c.product(c.factoredOf(numerator), common), common, nil), true
}

// sizesOfTerms returns what holds the terms of some summands over a bottom and the lowest powers of the variables.
func sizesOfTerms(summands []shortSummand, bottom *bigint.Int, lowest []int64) (layout sparse.Layout, limbs, count int) {
	highest, degrees := make([]int64, len(lowest)), make([]int64, len(lowest)) // of the monomials, and of the polynomials
	height := 0
	for _, x := range summands {
		for _, p := range x.powers {
			if p.variable != noVariable {
				highest[p.variable] = max(highest[p.variable], p.exponent)
			}
		}
		if x.poly == nil {
			height = max(height, x.top.BitLen())
			count++
			continue
		}
		height = max(height, x.top.BitLen()+x.poly.HeightBits)
		count += x.poly.Len()
		for _, v := range x.poly.Layout.Occurring() {
			degrees[v] = max(degrees[v], int64(x.poly.Layout.Word(x.poly.Envelope, v)))
		}
	}
	widths := make([]int, len(lowest))
	for v := range widths {
		widths[v] = bits.Len64(uint64(highest[v] + degrees[v] - lowest[v]))
	}
	return sparse.NewLayout(widths), bigint.SignedLimbs(height + bottom.BitLen()), count
}

// listTerms fills a list that has those sizes.
func (c *canceller) listTerms(terms *sparse.Terms, summands []shortSummand, bottom *bigint.Int, lowest []int64) {
	layout := terms.Layout
	base, shift, power := make([]uint64, layout.Words()), make([]uint64, layout.Words()), make([]uint64, layout.Words())
	for v, exponent := range lowest {
		if exponent < 0 {
			sparse.Deposit(base, layout.Offset(v), uint64(-exponent))
		}
	}
	var lacking, scale, own, coeff bigint.Int
	next := 0
	for _, x := range summands {
		c.env.Check()
		copy(shift, base)
		for _, p := range x.powers {
			if p.variable == noVariable {
				continue
			}
			clear(power)
			sparse.Deposit(power, layout.Offset(p.variable), uint64(max(p.exponent, -p.exponent)))
			if p.exponent > 0 {
				sparse.AddKeys(shift, shift, power)
			} else {
				sparse.SubKeys(shift, shift, power)
			}
		}
		scale.Mul(x.top, lacking.Quo(bottom, x.bottom))
		if x.poly == nil {
			copy(terms.Key(next), shift)
			scale.FillSigned(terms.Coeff(next))
			next++
			continue
		}
		keys := layout.Convert(c.env, x.poly.Keys, x.poly.Layout)
		for i := range x.poly.Len() {
			sparse.AddKeys(terms.Key(next), shift, keys[i*layout.Words():][:layout.Words()])
			coeff.Mul(&scale, own.SetSigned(x.poly.Coeff(i))).FillSigned(terms.Coeff(next))
			next++
		}
	}
}
