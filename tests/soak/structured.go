package main

import (
	"math/big"
	"slices"

	"lacunary/core"
)

// blockDeterminant shuffles a block triangular matrix. Each block is a product L·U of triangular
// matrices whose entries lie in a band, or are scattered, or fill them. L has integers, and 1 on its
// diagonal, so the determinant is the product of the diagonals of all U.
func (c *trial) blockDeterminant() {
	c.withoutPaper()
	if c.options.Method == core.Auto && c.oneIn(6) {
		c.longBand()
		return
	}
	c.variables(c.random.IntN(3))
	n := len(c.names)
	order := c.logUniform(6, []int{70, 30, 9}[n])
	if c.options.Method != core.Auto {
		order = min(order, 16)
	}
	leaf := c.family(size{2, 1, pick(c.random, 2, 30, 70)})
	rows, want := make([][]model, order), constant(n, one())
	for i := range rows {
		rows[i] = make([]model, order)
	}
	for first, end := 0, 0; first < order; first = end {
		end = min(order, first+1+c.random.IntN(2*order))
		width, rarity := pick(c.random, 1, 2, order), pick(c.random, 1, 1, order/2)
		occurs := func(i, j int) bool { return max(i-j, j-i) <= width && c.oneIn(rarity) }
		for i := end - 1; i >= first; i-- {
			for len(rows[i][i]) == 0 && !c.oneIn(8*order) {
				rows[i][i] = leaf()
			}
			want = want.times(rows[i][i])
			for j := i + 1; j < order; j++ {
				if occurs(i, j) {
					rows[i][j] = leaf()
				}
			}
			for k := i + 1; k < end; k++ {
				if occurs(k, i) {
					factor := c.signed(2)
					for j := i; j < order; j++ {
						rows[k][j] = sum(rows[k][j], rows[i][j].scaled(factor))
					}
				}
			}
		}
	}
	for range pick(c.random, 0, order, order+1) {
		pair := c.random.Perm(order)
		rows[pair[0]], rows[pair[1]] = rows[pair[1]], rows[pair[0]]
		want = want.negated()
		if c.oneIn(2) {
			for _, row := range rows {
				row[pair[2]], row[pair[3]] = row[pair[3]], row[pair[2]]
			}
			want = want.negated()
		}
	}
	c.expect(want, must(core.Determinant(ctx, c.loadMatrix(rows), c.names, c.options)))
}

// longBand holds a shuffled tridiagonal matrix in one variable against the recurrence of its minors.
func (c *trial) longBand() {
	c.variables(1)
	order, x := 100+c.random.IntN(60), monomial(1, 0, one())
	place, zero := c.random.Perm(order), c.load(nil)
	rows := make([][]*core.Poly, order)
	for i := range rows {
		rows[i] = slices.Repeat([]*core.Poly{zero}, order)
	}
	var before model
	want := constant(1, one())
	for i := range order {
		diagonal := sum(x.scaled(c.signed(2)), constant(1, c.signed(4)))
		above, below := constant(1, c.positive(4)), constant(1, c.positive(4)).negated()
		rows[place[i]][place[i]] = c.load(diagonal)
		if i > 0 {
			rows[place[i-1]][place[i]], rows[place[i]][place[i-1]] = c.load(above), c.load(below)
		}
		before, want = want, sum(want.times(diagonal), before.times(above.times(below)).negated())
	}
	c.expect(want, must(core.Determinant(ctx, rows, c.names, c.options)))
}

func (c *trial) loadMatrix(rows [][]model) [][]*core.Poly {
	polys := make([][]*core.Poly, len(rows))
	for i, row := range rows {
		for _, entry := range row {
			polys[i] = append(polys[i], c.load(entry))
		}
	}
	return polys
}

// substitution puts polynomials, monomials, integers and variables into a polynomial, as one instruction.
func (c *trial) substitution() {
	c.withoutPaper()
	c.variables(1 + c.random.IntN(3))
	n, leaf := len(c.names), c.family(size{2, 70, 70})
	f := c.poly(size{12, 2, 130})
	program := &core.Program{Variables: c.names, Polys: []*core.Poly{c.load(f)}}
	values := make([]model, n)
	for v := range values {
		values[v] = pick(c.random, leaf(), leaf(), constant(n, c.signed(2)), monomial(n, c.random.IntN(n), big.NewInt(1)).scaled(c.signed(1)))
		program.Polys = append(program.Polys, c.loadAnyhow(values[v]))
		program.Instructions = append(program.Instructions, core.Instruction{Op: core.OpPoly, A: uint32(1 + v)})
	}
	program.Instructions = append(program.Instructions, core.Instruction{Op: core.OpSubstitute})
	var want model
	for _, t := range f {
		product := constant(n, t.coeff)
		for v, e := range t.exponents {
			product = product.times(values[v].power(n, int(e.Int64())))
		}
		want = sum(want, product)
	}
	c.expect(want, must(core.Expand(ctx, program, c.options)))
}
