package main

// This file holds the cases whose answers are rational functions. Their models are fractions in which
// nothing is ever cancelled.

import (
	"errors"
	"fmt"
	"math/big"

	"lacunary/core"
)

// A ratio is a formula as text, and as a fraction whose denominator is not zero.
type ratio struct {
	text     string
	num, den model
}

func (a ratio) plus(b ratio) ratio {
	return ratio{a.text + " + " + b.text, sum(a.num.times(b.den), b.num.times(a.den)), a.den.times(b.den)}
}

func (a ratio) minus(b ratio) ratio {
	difference := a.plus(ratio{"", b.num.negated(), b.den})
	difference.text = a.text + " - (" + b.text + ")"
	return difference
}

func (a ratio) times(b ratio) ratio {
	return ratio{"(" + a.text + ")*(" + b.text + ")", a.num.times(b.num), a.den.times(b.den)}
}

func (a ratio) over(b ratio) ratio {
	return ratio{"(" + a.text + ")/(" + b.text + ")", a.num.times(b.den), a.den.times(b.num)}
}

func (a ratio) length() int { return len(a.num) + len(a.den) }

func (c *trial) ratioOf(f model) ratio {
	return ratio{"(" + f.text(c.names) + ")", f, constant(len(c.names), big.NewInt(1))}
}

// factorPool returns a source of polynomials other than zero, which are products of a few factors. So
// they have much in common, whether they are written out or not.
func (c *trial) factorPool(withoutFirst bool) func() ratio {
	leaf := c.family(size{3, 2, pick(c.random, 2, 70)})
	pool := []ratio{c.ratioOf(constant(len(c.names), c.positive(4)))}
	for len(pool) < 4 {
		var f model
		for _, t := range leaf() {
			if withoutFirst {
				t.exponents = append(zeros(1), t.exponents[1:]...)
			}
			f = sum(f, model{t})
		}
		if len(f) > 0 {
			pool = append(pool, c.ratioOf(f))
		}
	}
	return func() ratio {
		f := pick(c.random, pool...)
		if c.oneIn(2) {
			f = f.times(pick(c.random, pool...))
		}
		if c.oneIn(2) {
			return c.ratioOf(f.num)
		}
		return f
	}
}

func (c *trial) readRational(text string) (*core.RationalFunction, error) {
	return core.ReadRational(ctx, []byte(text), &core.Syntax{Variables: c.names}, c.options)
}

// expectRatio requires that r has the value of a model, and is in lowest terms.
func (c *trial) expectRatio(want ratio, r *core.RationalFunction) {
	num, den := c.modelOf(r.Numerator()), c.modelOf(r.Denominator())
	require(len(den) > 0 && den[0].coeff.Sign() > 0, "the denominator of %.100v does not lead with a positive term", r)
	require(len(sum(num.times(want.den), den.times(want.num).negated())) == 0, "%.100v is wrong for %.300s", r, want.text)
	common := must(core.GCD(ctx, r.Numerator(), r.Denominator(), nil))
	require(common.String() == "1", "the parts of %.100v have the common factor %.100v", r, common)
}

// cancel takes a random formula to lowest terms, and now and then a long sum.
func (c *trial) cancel() {
	const mostProducts = 3000
	c.withoutPaper()
	if c.oneIn(12) {
		c.partialFractions()
		return
	}
	c.variables(min(3, len(c.names)))
	factor := c.factorPool(false)
	steps := []ratio{factor().over(factor()), factor().over(factor()), factor()}
	for range 1 + c.random.IntN(12) {
		a, b := steps[len(steps)-1], pick(c.random, steps...)
		if c.oneIn(2) {
			b = factor().over(factor())
		}
		switch kind := c.random.IntN(9); {
		case a.length()*b.length() > mostProducts || len(a.text)+len(b.text) > 20000:
		case kind == 0:
			steps = append(steps, a.times(b))
		case kind == 1 && len(b.num) == 0:
			_, err := c.readRational(a.over(b).text)
			require(errors.Is(err, core.ErrZeroDivision), "a division by zero gives %v", err)
		case kind == 1:
			steps = append(steps, a.over(b))
		case kind == 2 && len(a.num) > 0 && a.length()*a.length() <= mostProducts:
			steps = append(steps, ratio{fmt.Sprintf("(%s)^(-2)", a.text), a.den.times(a.den), a.num.times(a.num)})
		case kind == 3:
			steps = append(steps, ratio{b.text + " + " + a.text + " - (" + b.text + ")", a.num, a.den})
		case kind <= 5:
			steps = append(steps, a.minus(b))
		default:
			steps = append(steps, a.plus(b))
		}
	}
	last := steps[len(steps)-1]
	c.expectRatio(last, must(c.readRational(last.text)))
}

// rationalDeterminant clears each row of the model by the product of its denominators.
func (c *trial) rationalDeterminant() {
	c.withoutPaper()
	c.variables(min(2, len(c.names)))
	factor, order, n := c.factorPool(false), c.random.IntN(4), len(c.names)
	want := c.ratioOf(constant(n, big.NewInt(1)))
	cleared, entries := make([][]model, order), make([][]*core.RationalFunction, order)
	for i := range order {
		before := constant(n, big.NewInt(1)) // the product of the row's earlier denominators
		for range order {
			entry := pick(c.random, factor().over(factor()), factor(), c.ratioOf(nil), factor().over(factor()))
			for j := range cleared[i] {
				cleared[i][j] = cleared[i][j].times(entry.den)
			}
			cleared[i] = append(cleared[i], entry.num.times(before))
			before = before.times(entry.den)
			entries[i] = append(entries[i], must(core.NewRationalFunction(ctx, c.loadAnyhow(entry.num), c.load(entry.den), nil)))
		}
		want.den = want.den.times(before)
	}
	want.num = determinant(n, cleared)
	c.expectRatio(want, must(core.RationalDeterminant(ctx, entries, c.names, c.options)))
}

// rationalResultant divides Sylvester's determinant by the denominator of each row.
func (c *trial) rationalResultant() {
	c.withoutPaper()
	c.variables(min(2, len(c.names)))
	c.variables(1 + len(c.names))
	factor, n := c.factorPool(true), len(c.names)
	leaf := func() model { return factor().num }
	f, ofF := c.univariate(leaf, c.random.IntN(3))
	g, ofG := c.univariate(leaf, c.random.IntN(3))
	a, b := leaf(), leaf()
	want := ratio{"a resultant", determinant(n, sylvester(ofF, ofG)), a.power(n, len(ofG)-1).times(b.power(n, len(ofF)-1))}
	quotient := func(num, den model) *core.RationalFunction {
		return must(core.NewRationalFunction(ctx, c.load(num), c.load(den), nil))
	}
	c.expectRatio(want, must(core.RationalResultant(ctx, quotient(f, a), quotient(g, b), c.names[0], c.options)))
}
