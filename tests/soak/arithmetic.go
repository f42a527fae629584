package main

import (
	"math/big"

	"lacunary/core"
)

// operandSize returns the size of a factor: mostly small, and now and then long or tall. The paper's
// division takes transforms that are far longer than its answer, and gets the smallest.
func (c *trial) operandSize(divides bool) size {
	switch {
	case divides && c.options.Method == core.Paper:
		return size{5, 300 / (1 + len(c.names)*len(c.names)), 130}
	case c.oneIn(25) && len(c.names) <= 5:
		return size{200, 70, 70}
	case c.oneIn(8):
		return size{6, 1500 / (1 + len(c.names)), 3000}
	}
	return size{30, 600 / (1 + len(c.names)), 250}
}

func (c *trial) sums() {
	f, g := c.factors(c.operandSize(false))
	a, b := c.load(f), c.loadAnyhow(g)
	total := must(core.Add(ctx, a, b, c.options))
	c.expect(sum(f, g), total)
	c.expect(sum(f, g.negated()), must(core.Subtract(ctx, a, b, c.options)))
	c.expect(f.negated(), must(core.Negate(ctx, a, c.options)))
	again := must(core.Subtract(ctx, total, a, c.options))
	require(must(core.Equal(ctx, again, b, c.options)) && !must(core.Equal(ctx, total, a, c.options)), "a wrong comparison")
	require(must(again.Hash(ctx, c.options)) == must(b.Hash(ctx, c.options)), "equal polynomials have different hashes")
}

func (c *trial) evaluation() {
	most, modulus := size{40, 300, 300}, c.positive(c.width(600))
	if c.oneIn(2) {
		most.exponentBits, modulus = 7, nil
	}
	f, point := c.poly(most), zeros(len(c.names))
	for v := range point {
		point[v] = pick(c.random, new(big.Int), c.signed(1), c.signed(c.width(70)), c.signed(c.width(70)))
	}
	a, want, degree := c.load(f), f.at(point, modulus), big.NewInt(-1)
	if modulus != nil {
		want.Mod(want, modulus)
	}
	require(must(a.Evaluate(ctx, point, modulus, c.options)).Cmp(want) == 0, "a wrong value")
	for _, t := range f {
		require(must(a.Coefficient(t.exponents)).Cmp(t.coeff) == 0, "a wrong coefficient")
		total := new(big.Int)
		for _, e := range t.exponents {
			total.Add(total, e)
		}
		if total.Cmp(degree) > 0 {
			degree = total
		}
	}
	require(must(a.TotalDegree(ctx, c.options)).Cmp(degree) == 0, "a wrong total degree")
}

func (c *trial) product() {
	if c.oneIn(16) {
		pick(c.random, c.longCoefficients, c.denseWords)()
		return
	}
	f, g := c.factors(c.operandSize(false))
	if c.oneIn(50) {
		f, g = pick(c.random, nil, f), pick(c.random, nil, g)
	}
	want, a, b := f.times(g), c.load(f), c.loadAnyhow(g)
	if c.oneIn(8) {
		want, b = f.times(f), a
	}
	product, answered := c.withTermLimit(len(want), productShortfalls, func() (*core.Poly, error) { return core.Multiply(ctx, a, b, c.options) })
	if answered {
		c.expect(want, product)
		c.countCandidates("products")
	}
	c.expect(f, a)
}

// Before a division is refused, the library searches for a remainder, which takes the time of dozens of
// other cases. So that refusal is asked for more rarely.
const productShortfalls, quotientShortfalls = 10, 100

// withTermLimit makes a call whose answer has so many terms, now and then with max_terms just enough.
// Once in so many calls that is one short, and it requires a refusal.
func (c *trial) withTermLimit(terms, shortfalls int, call func() (*core.Poly, error)) (f *core.Poly, answered bool) {
	if c.oneIn(shortfalls) {
		c.options.MaxTerms = max(0, terms-1)
	} else if c.oneIn(10) {
		c.options.MaxTerms = terms
	}
	f, err := call()
	if c.options.MaxTerms == 0 || c.options.MaxTerms == terms {
		return must(f, err), true
	}
	refused(core.ErrLimit, f, err)
	return nil, false
}

func (c *trial) power() {
	f := c.poly(size{5, 130, 70})
	n := c.logUniform(1, 1+[]int{3, 40, 40, 40, 7, 5}[len(f)]) - 1
	c.expect(f.power(len(c.names), n), must(core.Power(ctx, c.load(f), big.NewInt(int64(n)), c.options)))
}

func (c *trial) quotient() {
	h, g := c.factors(c.operandSize(true))
	if c.oneIn(50) {
		h = nil
	}
	a, b := c.load(g.times(h)), c.loadAnyhow(g)
	quotient, answered := c.withTermLimit(len(h), quotientShortfalls, func() (*core.Poly, error) { return core.Divide(ctx, a, b, c.options) })
	if answered {
		c.expect(h, quotient)
		c.countCandidates("quotients")
	}
}

// nearby returns a single term at the place of one of f, or next to one.
func (c *trial) nearby(f model) model {
	t := model{{c.signed(pick(c.random, 1, 64)), pick(c.random, f...).exponents}}
	if n := len(c.names); n > 0 && c.oneIn(2) {
		return t.times(monomial(n, c.random.IntN(n), big.NewInt(1)))
	}
	return t
}

func (c *trial) remainder() {
	h, g := c.factors(c.operandSize(true))
	f, kind := g.times(h), core.ErrNotDivisible
	switch {
	case c.oneIn(50):
		g, kind = nil, core.ErrZeroDivision
	case len(g) > 1 && !c.oneIn(4): // a single term is no multiple of several
		f = sum(f, c.nearby(f))
	default: // only the rationals have a quotient
		factor := new(big.Int).Add(c.positive(c.width(130)), big.NewInt(1))
		odd := model{{big.NewInt(1), c.nearby(h)[0].exponents}}
		f, g = g.times(sum(h.scaled(factor), odd)), g.scaled(factor)
	}
	q, err := core.Divide(ctx, c.load(f), c.loadAnyhow(g), c.options)
	refused(kind, q, err)
}

func (c *trial) verification() {
	var period *big.Int
	if c.oneIn(2) {
		c.variables(1)
		period = c.positive(c.width(300))
	}
	g, h := c.factors(c.operandSize(false))
	f, holds := g.times(h), c.oneIn(2)
	if !holds {
		// The difference may vanish modulo many small primes, and at many roots of unity.
		difference, n := c.nearby(f).scaled(c.smooth(c.width(1000))), len(c.names)
		if n > 0 && period == nil && c.oneIn(2) {
			difference = sum(difference.times(monomial(n, 0, c.smooth(c.width(250)))), difference.negated())
		}
		f = sum(f, difference)
	}
	if period == nil {
		require(must(core.VerifyProduct(ctx, c.load(f), c.loadAnyhow(g), c.loadAnyhow(h), c.options)) == holds, "the verdict should be %t", holds)
		return
	}
	f = pick(c.random, f, f.wrapped(period))
	require(must(core.VerifyCyclicProduct(ctx, c.load(f), c.load(g), c.load(h), period, c.options)) == holds, "the cyclic verdict should be %t", holds)
}
