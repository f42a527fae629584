package main

// This file holds long sums of partial fractions in one variable. Their models would be too slow, so they
// are compared at a random point modulo a prime.

import (
	"fmt"
	"math/big"
	"strings"

	"lacunary/core"
)

func (c *trial) partialFractions() {
	c.variables(1)
	if c.options.Method == core.Cyclic { // which would spend seconds on reconstruction first
		c.options.Method = core.Auto
	}
	modulus := new(big.Int).Sub(new(big.Int).Lsh(big.NewInt(1), 127), big.NewInt(1))
	point := []*big.Int{new(big.Int).SetUint64(c.random.Uint64() | 1<<63)}
	degree := pick(c.random, 1, 1, 2, 3)
	spread := pick(c.random, 300, 1<<20, 1<<40)
	pole := func() model {
		f := monomial(1, 0, big.NewInt(int64(degree))).scaled(big.NewInt(pick[int64](c.random, 1, 1, -1, 3)))
		return sum(f, constant(1, big.NewInt(int64(c.random.IntN(2*spread)-spread))))
	}
	scale := func() *big.Int { return big.NewInt(1) }
	if c.oneIn(3) {
		scale = func() *big.Int { return c.positive(5) }
	}
	everywhere := pick(c.random, constant(1, big.NewInt(1)), pole())

	var summands []string
	want := new(big.Int)
	add := func(top, bottom model) {
		summands = append(summands, fmt.Sprintf("(%s)/((%s)*(%s))", top.text(c.names), bottom.text(c.names), everywhere.text(c.names)))
		inverse := new(big.Int).ModInverse(bottom.times(everywhere).at(point, modulus), modulus)
		want.Add(want, inverse.Mul(inverse, top.at(point, modulus)))
	}
	for range 64 + c.random.IntN(600/degree) {
		top, bottom := constant(1, c.signed(20)), pole().scaled(scale())
		add(top, bottom)
		switch c.random.IntN(20) {
		case 0:
			add(top.negated(), bottom)
		case 1:
			add(pole(), bottom.times(bottom))
		}
	}
	r := must(c.readRational(strings.Join(summands, " + ")))
	num, den := c.modelOf(r.Numerator()), c.modelOf(r.Denominator())
	want.Mul(want, den.at(point, modulus)).Sub(want, num.at(point, modulus))
	require(den[0].coeff.Sign() > 0 && want.Mod(want, modulus).Sign() == 0, "a sum of %d fractions is wrong", len(summands))
	common := must(core.GCD(ctx, r.Numerator(), r.Denominator(), nil))
	require(common.String() == "1", "a sum of %d fractions has the common factor %.100v", len(summands), common)
}
