package expand

// This file turns the expansion of a narrow band into steps of a program.
//
// The moves of a row are a small matrix from the states before it to those after it, and the determinant
// is the product of these matrices. The first has one row and the last one column. So a product from either
// end is a vector, and takes one step for each move.

import (
	"slices"

	"lacunary/core/internal/formula/pattern"
	"lacunary/core/internal/formula/program"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
)

// The crossovers, which BenchmarkLargeMatrices in package core measures. Tests change them.
var (
	// A band in one variable has dense minors if the exponents of its entries have at most so many bits.
	denseBandBits = 3
	// A product tree is faster for those from the order treeOrder on, with up to treeStates for each row.
	treeOrder, treeStates = 128, 3
)

// band appends an expansion by minors. Dense minors are no longer than the determinant can be, so they are
// multiplied out at once, without the race.
func (d *determinant) band(m polyMatrix, layout sparse.Layout, e *pattern.Expansion) int32 {
	if layout.Bits() == layout.MaxWidth() && layout.Bits() <= denseBandBits {
		isTree := layout.Bits() > 0 && m.order() >= treeOrder && e.States <= treeStates*m.order()
		p := program.New(d.env, d.Variables)
		minors := newMultiplier(d.env.Intermediate(), p.Formula(expansionNode(p, m, e, isTree)), unlimited)
		defer minors.free()
		var value *sparse.Poly
		multiplyOut := func() {
			if minors.advance() {
				value = minors.polynomial(minors.env)
			}
		}
		if succeeds(multiplyOut, run.ErrLimit) && value != nil {
			return d.Poly(value)
		}
	}
	return expansionNode(d.Program, m, e, false)
}

// A passage is the sum over all ways from one state to another.
type passage struct {
	from, to int
	node     int32
}

// expansionNode appends the product of the matrices of all rows, as a tree or else from both ends to the
// middle. That takes as many steps as from one end, and all but the last are on minors of half the order.
func expansionNode(p *program.Program, m polyMatrix, e *pattern.Expansion, isTree bool) int32 {
	var rows [][]pattern.Move
	for start, k := 0, 1; k <= len(e.Moves); k++ {
		if k == len(e.Moves) || e.Moves[k].Row != e.Moves[start].Row {
			rows = append(rows, e.Moves[start:k])
			start = k
		}
	}
	var through func(lo, hi int) []passage
	through = func(lo, hi int) []passage {
		var cut int
		switch {
		case hi-lo == 1:
			return passagesOf(p, m, rows[lo])
		case isTree || hi-lo == len(rows):
			cut = (lo + hi) / 2
		case lo == 0:
			cut = hi - 1
		default:
			cut = lo + 1
		}
		return passagesThrough(p, through(lo, cut), through(cut, hi))
	}
	return through(0, len(rows))[0].node
}

func passagesOf(p *program.Program, m polyMatrix, moves []pattern.Move) (passages []passage) {
	for _, move := range moves {
		node := p.Poly(m.at(move.Row, move.Column))
		if move.Negative {
			node = p.Step(program.Negate, node, 0)
		}
		passages = append(passages, passage{move.From, move.To, node})
	}
	return passages
}

// passagesThrough multiplies two matrices.
func passagesThrough(p *program.Program, first, second []passage) (passages []passage) {
	for _, a := range first {
		for _, b := range second {
			if a.to != b.from {
				continue
			}
			product := p.Step(program.Multiply, a.node, b.node)
			k := slices.IndexFunc(passages, func(c passage) bool { return c.from == a.from && c.to == b.to })
			if k < 0 {
				passages = append(passages, passage{a.from, b.to, product})
			} else {
				passages[k].node = p.Step(program.Add, passages[k].node, product)
			}
		}
	}
	return passages
}
