package main

// This file has the products and quotients whose way depends on a narrow range of the coefficients' length.

import (
	"math/big"

	"lacunary/core"
)

// ofLength returns a source of coefficients with so many bits, which may all be the largest.
func (c *trial) ofLength(bits int) func() *big.Int {
	extreme := new(big.Int).Sub(new(big.Int).Lsh(one(), uint(bits)), one())
	random := func() *big.Int { return c.signed(bits) }
	return pick(c.random, random, random, func() *big.Int { return extreme })
}

// longCoefficients multiplies and divides few sparse terms, whose coefficients are transformed one by one.
func (c *trial) longCoefficients() {
	const effort = 2e6 // the products of terms times the bits of a coefficient
	c.options.Method = pick(c.random, core.Auto, core.Heap)
	bits := c.logUniform(4000, 60000)
	l := &loom{c, 1 + c.random.IntN(2), c.ofLength(bits)}
	terms, share := c.logUniform(8, 20), pick(c.random, 0.3, 1e-3)
	f, g := l.scatter(terms, share), l.scatter(max(4, effort/bits/terms), share)
	c.bothWays(l, f, pick(c.random, g, g, l.mirrored(f)))
}

// denseWords multiplies and divides dense operands whose sums end near the end of a prime or a limb.
func (c *trial) denseWords() {
	c.options.Method = core.Auto
	l := &loom{c, 1, c.ofLength(pick(c.random, 18, 22, 25, 44, 55, 58) + c.random.IntN(5))}
	operand := func() grid { return l.scatter(c.logUniform(200, 400), pick(c.random, 1, 0.7)) }
	c.bothWays(l, operand(), operand())
}

// bothWays checks the product of two polynomials, and its quotient by one of them.
func (c *trial) bothWays(l *loom, f, g grid) {
	e := l.plainEmbedding()
	a, b := e.load(f, 1), e.load(g, 1)
	product := must(core.Multiply(ctx, a, b, c.options))
	e.expect(f.times(g), 2, product)
	e.expect(f, 1, must(core.Divide(ctx, product, b, c.options)))
}
