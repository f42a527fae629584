package expand

// This file holds rational functions as products of powers of polynomials. Products, quotients and
// powers then cost nothing, and a common denominator is read off the exponents.

import (
	"cmp"
	"slices"

	"lacunary/core/internal/formula/program"
	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/poly/sparse"
)

// A factor is a polynomial that is not constant, has the content 1 and a positive leading coefficient.
// It need not be irreducible, but no variable divides it unless it is a power of that variable.
type factor struct {
	poly     *sparse.Poly
	number   int  // in the order of creation
	linear   bool // of total degree 1, and so irreducible
	variable int  // that the factor is, or noVariable
	// parts is not nil once the factor is known to be their product.
	parts []factorPower

	essential    int           // see essentialVariable
	restrictions []restriction // those that were needed so far

	isPole  bool          // whether it is in the denominator of a summand
	product *knownProduct // the last one that begins with this factor, or nil
}

// A factorPower has an exponent that is not 0, and has at most factoredExponentBits.
type factorPower struct {
	*factor
	exponent int64
}

const (
	// factoredExponentBits keeps the products of two exponents within a word. A higher power becomes a
	// factor of its own.
	factoredExponentBits = 30
	mostFactoredExponent = 1<<factoredExponentBits - 1
	// powerBytes is the memory of a factorPower.
	powerBytes = 16
	// Equal factors of up to sharedFactorBytes are one object. A longer one is nearly always a sum's
	// numerator, which occurs once and should not be kept.
	sharedFactorBytes = 1 << 10
)

// A factored value is top/bottom times its powers, which are of distinct factors in the order of their
// numbers. The two integers are coprime, and bottom is positive. Zero has no powers. It is immutable.
type factored struct {
	top, bottom *bigint.Int
	powers      []factorPower
}

var integerOne = bigint.NewInt(1)

var zeroValue = factored{new(bigint.Int), integerOne, nil}

func (x factored) isZero() bool { return x.top.Sign() == 0 }

func (x factored) negated() factored {
	return factored{new(bigint.Int).Neg(x.top), x.bottom, x.powers}
}

// inverse is for a value that is not zero.
func (x factored) inverse() factored {
	inverse := factored{x.bottom, new(bigint.Int).Abs(x.top), scaled(x.powers, -1)}
	if x.top.Sign() < 0 {
		return inverse.negated()
	}
	return inverse
}

func (x factored) bytes() float64 {
	bytes := float64(x.top.BitLen()+x.bottom.BitLen()) / 8
	for _, p := range x.powers {
		bytes += powerBytes
		if p.poly.Bytes() > sharedFactorBytes {
			bytes += p.poly.Bytes()
		}
	}
	return bytes
}

func scaled(powers []factorPower, n int64) []factorPower {
	powers = slices.Clone(powers)
	for k := range powers {
		powers[k].exponent *= n
	}
	return powers
}

// collected sorts powers in place, and adds the exponents of equal factors.
func collected(powers []factorPower) []factorPower {
	slices.SortFunc(powers, func(p, q factorPower) int { return cmp.Compare(p.number, q.number) })
	distinct := powers[:0]
	for _, p := range powers {
		if last := len(distinct) - 1; last >= 0 && distinct[last].factor == p.factor {
			distinct[last].exponent += p.exponent
		} else {
			distinct = append(distinct, p)
		}
	}
	return slices.DeleteFunc(distinct, func(p factorPower) bool { return p.exponent == 0 })
}

// placeOf finds a factor among powers that are in the order of their numbers.
func placeOf(f *factor, powers []factorPower) (k int, found bool) {
	return slices.BinarySearchFunc(powers, f.number, func(p factorPower, number int) int { return p.number - number })
}

// lowestIntegers divides two integers, of which the second is not zero, by their gcd.
func lowestIntegers(a, b *bigint.Int) (*bigint.Int, *bigint.Int) {
	if b.BitLen() == 1 {
		return a, b
	}
	common := bigint.GCD(new(bigint.Int).Abs(a), b)
	return new(bigint.Int).Quo(a, common), new(bigint.Int).Quo(b, common)
}

// factorOf returns the factor for a polynomial that can be one.
func (c *canceller) factorOf(f *sparse.Poly) *factor {
	isShared := f.Bytes() <= sharedFactorBytes
	var hash uint64
	if isShared {
		hash = f.Hash(c.env, func(v int) uint64 { return uint64(v) })
		if known := c.shared[hash]; known != nil && known.poly.Equal(f) {
			return known
		}
	}
	c.factors++
	made := &factor{poly: f, number: c.factors, variable: noVariable, essential: unknownVariable}
	made.linear = f.Layout.MaxWidth() == 1 && f.TotalDegree(c.env).BitLen() == 1
	if isShared {
		c.memory.resize(bytesOf(f) + stepBytes)
		c.shared[hash] = made
	}
	return made
}

// factoredOf takes the content and the powers of variables out of a polynomial.
func (c *canceller) factoredOf(f *sparse.Poly) factored {
	if isZero(f) {
		return zeroValue
	}
	x := factored{f.Content(c.env), integerOne, nil}
	if bigint.Negative(f.Coeff(0)) {
		x = x.negated()
	}
	if isConstant(f) {
		return x
	}
	low := f.LowDegrees(c.env)
	x.powers = c.powersOfMonomial(f.Layout, low)
	if f.Len() == 1 {
		return x
	}
	if x.top.Cmp(integerOne) != 0 || !bigint.IsZero(low) {
		f = c.div(f, c.term(x.top, f.Layout, low))
	}
	x.powers = collected(append(x.powers, factorPower{c.factorOf(f), 1}))
	return x
}

// factoredLeaf is factoredOf for a leaf. Most are single terms, which need not become polynomials first.
func (c *canceller) factoredLeaf(node program.Node) factored {
	coeff, factors, isTerm := c.formula.SingleTerm(node)
	var powers []factorPower
	for _, f := range factors {
		exponent, isSmall := f.Exponent.Small()
		isTerm = isTerm && isSmall && exponent <= mostFactoredExponent
		powers = append(powers, factorPower{c.variable(int(f.Variable)), exponent})
	}
	if !isTerm || coeff.Sign() == 0 {
		return c.factoredOf(c.formula.Leaf(node))
	}
	return factored{coeff, integerOne, collected(powers)}
}

// term returns a coefficient times the monomial of a key.
func (c *canceller) term(coeff *bigint.Int, layout sparse.Layout, key []uint64) *sparse.Poly {
	t := sparse.NewTerms(c.env, layout, bigint.SignedLimbs(coeff.BitLen()), 1)
	copy(t.Keys, key)
	coeff.FillSigned(t.Coeffs)
	return sparse.Sorted(c.env, t)
}

// powerOfVariable returns one as a factor of its own.
func (c *canceller) powerOfVariable(v int, exponent *bigint.Int) *factor {
	widths := make([]int, c.formula.Variables)
	widths[v] = exponent.BitLen()
	return c.factorOf(c.term(integerOne, sparse.NewLayout(widths), exponent.Limbs()))
}

func (c *canceller) variable(v int) *factor {
	if c.variables[v] == nil {
		c.variables[v] = c.powerOfVariable(v, integerOne)
		c.variables[v].variable = v
	}
	return c.variables[v]
}

// powersOfMonomial returns the factors of a key.
func (c *canceller) powersOfMonomial(layout sparse.Layout, key []uint64) (powers []factorPower) {
	for _, v := range layout.Occurring() {
		switch bits := layout.BitLen(key, v); {
		case bits > factoredExponentBits:
			powers = append(powers, factorPower{c.powerOfVariable(v, layout.Exponent(key, v)), 1})
		case bits > 0:
			powers = append(powers, factorPower{c.variable(v), layout.Exponent(key, v).Int64()})
		}
	}
	return collected(powers)
}

// product multiplies one or more values.
func (c *canceller) product(values ...factored) factored {
	if len(values) == 1 {
		return values[0]
	}
	half := len(values) / 2
	x, y := c.product(values[:half]...), c.product(values[half:]...)
	if x.isZero() {
		return x
	} else if y.isZero() {
		return y
	}
	c.env.Check()
	c.env.Need(4*(x.bytes()+y.bytes()), "a fraction")
	xTop, yBottom := lowestIntegers(x.top, y.bottom)
	yTop, xBottom := lowestIntegers(y.top, x.bottom)
	top, bottom := new(bigint.Int).Mul(xTop, yTop), new(bigint.Int).Mul(xBottom, yBottom)
	return factored{top, bottom, c.normal(slices.Concat(x.powers, y.powers))}
}

// raised returns x^n for n ≥ 0.
func (c *canceller) raised(x factored, n *bigint.Int) factored {
	if n.Sign() == 0 {
		return factored{integerOne, integerOne, nil}
	}
	var powers []factorPower
	for _, p := range x.powers {
		powers = append(powers, c.powerOf(p.factor, new(bigint.Int).Mul(n, bigint.NewInt(p.exponent))))
	}
	return factored{bigint.Power(c.env, x.top, n), bigint.Power(c.env, x.bottom, n), c.normal(powers)}
}

// powerOf returns f^n for an n that is not 0.
func (c *canceller) powerOf(f *factor, n *bigint.Int) factorPower {
	if n.BitLen() <= factoredExponentBits {
		return factorPower{f, n.Int64()}
	}
	return factorPower{c.factorOf(c.power(f.poly, new(bigint.Int).Abs(n))), int64(n.Sign())}
}

// normal makes the powers of a value from any list. Factors that were split give way to their parts.
func (c *canceller) normal(powers []factorPower) []factorPower {
	isStale := func(p factorPower) bool {
		return p.parts != nil || max(p.exponent, -p.exponent)>>factoredExponentBits != 0
	}
	powers = collected(powers)
	for slices.ContainsFunc(powers, isStale) {
		var fresh []factorPower
		for _, p := range powers {
			parts := p.parts
			if parts == nil {
				parts = []factorPower{{p.factor, 1}}
			}
			for _, part := range parts {
				fresh = append(fresh, c.powerOf(part.factor, bigint.NewInt(p.exponent*part.exponent)))
			}
		}
		powers = collected(fresh)
	}
	return powers
}
