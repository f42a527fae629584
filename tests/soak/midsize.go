package main

// This file has the cases whose operands have up to thousands of terms.

import (
	"math"
	"math/big"
	"slices"

	"lacunary/core"
)

// midsize begins a case that takes so many times the cost of the product of its two operands. They
// have the weight 1.
func (c *trial) midsize(effort float64) (l *loom, e *embedding, f, g grid) {
	if c.options.Method == core.Paper { // it has no product of its own, and see paperDivision
		c.options.Method = pick(c.random, core.Auto, core.Heap)
	}
	l = c.newLoom()
	f, g = l.affordablePair(effort)
	return l, l.embedding(), f, g
}

// division is midsize for a divisor and a quotient.
func (c *trial) division() (l *loom, e *embedding, g, h grid) {
	if c.options.Method == core.Paper && c.oneIn(16) {
		return c.paperDivision()
	}
	if c.options.Method == core.Auto && c.oneIn(16) {
		return c.tallDivision()
	}
	if c.options.Method == core.Cyclic && c.oneIn(32) {
		return c.tallSparseDivision()
	}
	return c.midsize(1)
}

// tallSparseDivision has coefficients whose images take their primes down a tree.
func (c *trial) tallSparseDivision() (l *loom, e *embedding, g, h grid) {
	bits := c.logUniform(7000, 20000)
	l = &loom{c, 1 + c.random.IntN(2), func() *big.Int { return c.signed(bits) }}
	return l, l.plainEmbedding(), l.operand(c.logUniform(2, 20)), l.scatter(c.logUniform(2, 40), 1e-3)
}

// tallDivision has dense operands whose coefficients are long enough to be divided as packed integers.
func (c *trial) tallDivision() (l *loom, e *embedding, g, h grid) {
	const terms, density = 200, 0.9
	bits := c.logUniform(5000, 9000)
	l = &loom{c, 1 + c.random.IntN(2), func() *big.Int { return c.signed(bits) }}
	return l, l.plainEmbedding(), l.scatter(terms, density), l.scatter(terms, density)
}

// paperDivision keeps the quotient short, since the paper's method takes milliseconds for each term.
func (c *trial) paperDivision() (l *loom, e *embedding, g, h grid) {
	l = &loom{c, 1, func() *big.Int { return c.signed(2) }}
	return l, l.plainEmbedding(), l.operand(c.logUniform(leastMidTerms, mostMidTerms)), l.scatter(c.logUniform(2, 6), 0.1)
}

func (c *trial) midProduct() {
	_, e, f, g := c.midsize(1)
	a, b := e.load(f, 1), e.load(g, 1)
	if cost(f, f) <= max(usualCost, cost(f, g)) && c.oneIn(6) {
		g, b = f, a
	}
	want := f.times(g)
	product, answered := c.withTermLimit(len(want), productShortfalls, func() (*core.Poly, error) { return core.Multiply(ctx, a, b, c.options) })
	if answered {
		e.expect(want, 2, product)
		c.countCandidates("products")
	}
	e.expect(f, 1, a)
	e.expect(g, 1, b)
}

func (c *trial) midPower() {
	l, e, f, _ := c.midsize(1)
	for cost(f, f) > usualCost && len(f) > 2 {
		f = f[len(f)/3:]
	}
	f = pick(c.random, f, l.scatter(l.logUniform(2, 12), 0.5))
	want, n := f.times(f), 2
	for most := l.logUniform(2, 40); n < most && cost(want, f) < usualCost/4 && l.hasRoom(want, f); n++ {
		want = want.times(f)
	}
	e.expect(want, n, must(core.Power(ctx, e.load(f, 1), big.NewInt(int64(n)), c.options)))
}

// hasRoom reports whether fg has a radix.
func (l *loom) hasRoom(f, g grid) bool {
	r := productRadix(f, g)
	return max(r[0], r[1], r[2]) <= 16*l.side()
}

func (c *trial) midQuotient() {
	_, e, g, h := c.division()
	f := g.times(h)
	a, b := e.load(f, 2), e.load(g, 1)
	quotient, answered := c.withTermLimit(len(h), quotientShortfalls, func() (*core.Poly, error) { return core.Divide(ctx, a, b, c.options) })
	if answered {
		e.expect(h, 1, quotient)
		c.countCandidates("quotients")
	}
	e.expect(g, 1, b)
	if c.oneIn(4) {
		e.expect(f, 2, a)
	}
}

// someTerm returns a term of f, which is often one of the first or the last.
func (l *loom) someTerm(f grid) cell {
	near := l.logUniform(1, len(f)) - 1
	return f[pick(l.random, near, len(f)-1-near, l.random.IntN(len(f)))]
}

// blemish returns a single term to add to f = gh. It removes a term, changes one, stands next to one,
// or stands where products may have cancelled.
func (l *loom) blemish(f, g, h grid) grid {
	t := l.someTerm(f)
	switch l.random.IntN(5) {
	case 0:
		return grid{{t.place, new(big.Int).Neg(t.coeff)}}
	case 1:
		return grid{{t.place, l.smooth(l.width(200))}}
	case 2:
		return grid{{l.direction(2).plus(t.place), l.coeff()}}
	}
	return grid{{l.someTerm(g).plus(l.someTerm(h).place), pick(l.random, l.coeff(), l.signed(1))}}
}

// midRemainder divides a near miss. A single term is no multiple of several.
func (c *trial) midRemainder() {
	l, e, g, h := c.division()
	f, weight := g.times(h), 2
	switch c.random.IntN(8) {
	case 0: // only the rationals have a quotient
		factor := new(big.Int).Add(c.positive(c.width(130)), one())
		f, g = g.times(h.scaled(factor).plus(grid{{l.someTerm(h).place, one()}})), g.scaled(factor)
	case 1: // the remainder shares a factor with the divisor, and so its zeros at roots of unity
		common := grid{{l.direction(60), one()}, {coeff: l.signed(1)}}
		f, g = f.plus(l.blemish(f, g, h)).times(common), g.times(common)
	case 2: // the last term of the quotient would have a negative exponent
		g, weight = g.times(grid{{place{h[len(h)-1].place[0] + 1}, one()}}), 1
	default:
		f = f.plus(l.blemish(f, g, h))
	}
	q, err := core.Divide(ctx, e.load(f, weight), e.load(g, 1), c.options)
	refused(core.ErrNotDivisible, q, err)
}

func (c *trial) midVerification() {
	l, e, g, h := c.midsize(1)
	f, holds := g.times(h), c.oneIn(2)
	if !holds {
		// Half of the differences vanish where all variables are 1.
		difference := l.blemish(f, g, h)
		if c.oneIn(2) {
			difference = difference.times(grid{{l.direction(60), one()}, {coeff: small(-1)}})
		}
		f = f.plus(difference)
	}
	verdict := must(core.VerifyProduct(ctx, e.load(f, 2), e.load(g, 1), e.load(h, 1), c.options))
	require(verdict == holds, "the verdict should be %t", holds)
}

// midFormula expands formulas whose steps are far longer than their values.
func (c *trial) midFormula() {
	effort := 3.0
	if c.options.Method == core.Cyclic { // each term of the value takes a pass over the operands
		effort = 30
	}
	l, e, f, g := c.midsize(effort)
	few := l.scatter(l.logUniform(1, 8), 0.1)
	program := &core.Program{Variables: c.names}
	emit := func(op core.Op, a, b int) int {
		program.Instructions = append(program.Instructions, core.Instruction{Op: op, A: uint32(a), B: uint32(b)})
		return len(program.Instructions) - 1
	}
	leaf := func(f grid, weight int) int {
		program.Polys = append(program.Polys, e.load(f, weight))
		return emit(core.OpPoly, len(program.Polys)-1, 0)
	}
	a, b, near := leaf(f, 1), leaf(g, 1), leaf(f.plus(few), 1)
	difference := emit(core.OpSubtract, emit(core.OpMultiply, near, b), emit(core.OpMultiply, b, a))
	switch c.random.IntN(4) {
	case 0:
		e.expect(few.times(g), 2, must(core.Expand(ctx, program, c.options)))
	case 1:
		emit(core.OpDivide, difference, b)
		e.expect(few, 1, must(core.Expand(ctx, program, c.options)))
	case 2:
		emit(core.OpDivide, emit(core.OpAdd, difference, leaf(l.blemish(g, few, g), 2)), b)
		q, err := core.Expand(ctx, program, c.options)
		refused(core.ErrNotDivisible, q, err)
	default:
		rows := [][]*core.Poly{{program.Polys[2], program.Polys[1]}, {program.Polys[0], program.Polys[1]}}
		e.expect(few.times(g), 2, must(core.Determinant(ctx, rows, c.names, c.options)))
	}
}

// midInterpolation recovers a power of a few terms, which has thousands and is cheap to evaluate.
// Its rounds are not counted: a guess at the height of so many uneven terms is short now and then.
func (c *trial) midInterpolation() {
	c.options.Method, c.options.Certify = core.Auto, false
	l := &loom{c, 2 + c.random.IntN(2), func() *big.Int { return c.signed(2) }}
	f, e := l.scatter(3+c.random.IntN(3), 0.05), l.plainEmbedding()
	want, n := f, 1
	for terms := c.logUniform(leastMidTerms, mostMidTerms/2); len(want) < terms && n < 40; n++ {
		want = want.times(f)
	}
	var base model
	for _, t := range f {
		exponents := zeros(l.axes)
		for v := range exponents {
			exponents[v] = small(int64(t.place[v]))
		}
		base = append(base, term{t.coeff, exponents})
	}
	box := func(point []*big.Int, m *big.Int) (*big.Int, error) {
		return new(big.Int).Exp(base.at(point, m), small(int64(n)), m), nil
	}
	problem := &core.Problem{Variables: c.names, PrimeBits: pick(c.random, 0, 0, 31, 50, 63), Concurrent: c.oneIn(2)}
	e.expect(want, n, must(core.Interpolate(ctx, box, problem, c.options)))
}

// midDenseProduct multiplies operands that fill much of their cubes, with coefficients of one length
// each. Those go through transforms, whole or in pieces.
func (c *trial) midDenseProduct() {
	const effort = 3e6 // the products of terms times the bits of a coefficient
	c.options.Method = core.Auto
	l, longest := &loom{trial: c, axes: pick(c.random, 1, 1, 2, 3)}, c.logUniform(20, 6000)
	operand := func() grid {
		bits := pick(c.random, longest, longest, c.width(longest))
		extreme := new(big.Int).Sub(new(big.Int).Lsh(one(), uint(bits)), one())
		l.coeff = pick(c.random, func() *big.Int { return c.signed(bits) }, func() *big.Int { return extreme })
		most := int(math.Sqrt(effort / float64(longest)))
		return l.scatter(c.logUniform(most, 3*most), pick(c.random, 1, 1, 0.5))
	}
	f := operand()
	g := pick(c.random, operand(), operand(), f, l.mirrored(f))
	e := l.embedding()
	e.expect(f.times(g), 2, must(core.Multiply(ctx, e.load(f, 1), e.load(g, 1), c.options)))
}

// midSimplexProduct multiplies operands that fill much of a total degree, or are homogeneous. Those go through
// values on a simplex. With long strides their images look up the keys.
func (c *trial) midSimplexProduct() {
	c.options.Method = pick(c.random, core.Auto, core.Auto, core.Cyclic)
	l := &loom{c, 3, c.palette()}
	isForm := c.oneIn(4)
	operand := func() grid {
		if isForm {
			return form(l.logUniform(12, 30), l.coeff)
		}
		gap := l.logUniform(2, 1000)
		return slices.DeleteFunc(l.simplex(l.logUniform(150, 500)), func(cell) bool { return l.oneIn(gap) })
	}
	f, e := operand(), l.embedding()
	a := e.load(f, 1)
	g, b := f, a
	if !c.oneIn(4) {
		g = pick(c.random, operand(), operand(), l.mirrored(f))
		b = e.load(g, 1)
	}
	e.expect(f.times(g), 2, must(core.Multiply(ctx, a, b, c.options)))
}

// midTallProduct multiplies sparse operands with many collisions and long coefficients. Those go through
// their support, and images over the integers.
func (c *trial) midTallProduct() {
	c.options.Method = core.Auto
	bits := c.logUniform(600, 1200)
	x := c.positive(bits)
	l := &loom{c, 2, pick(c.random, func() *big.Int { return c.signed(bits) }, func() *big.Int { return x })}
	f := l.simplex(l.logUniform(350, 500))
	g := pick(c.random, l.mirrored(f), l.simplex(l.logUniform(350, 500)))
	e := l.plainEmbedding()
	e.strides = []*big.Int{c.positive(c.logUniform(8, 100)), c.positive(c.logUniform(8, 100))}
	e.expect(f.times(g), 2, must(core.Multiply(ctx, e.load(f, 1), e.load(g, 1), c.options)))
}

// form returns all terms of one total degree on three axes.
func form(degree int, coeff func() *big.Int) (f grid) {
	for i := degree; i >= 0; i-- {
		for j := degree - i; j >= 0; j-- {
			f = append(f, cell{place{i, j, degree - i - j}, coeff()})
		}
	}
	return f
}
