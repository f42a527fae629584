package expand

// This file chooses how to take a determinant, from the zeros and the degrees of its entries.
//
// The determinant is the product of those of its blocks. A block that is a narrow band is expanded by
// minors (band.go). One that is linear in at most one variable is taken at once, by
// package pencil. Any other is an elimination for the race, which passes the zeros by if there are many.

import (
	"slices"

	"lacunary/core/internal/formula/pattern"
	"lacunary/core/internal/formula/pencil"
	"lacunary/core/internal/formula/program"
	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/price"
)

// The crossovers, which BenchmarkSparseDeterminants measures.
var (
	// Up to smallOrder, no structure saves more than it takes to plan.
	smallOrder = 5
	// A band is narrow if a row takes at most mostBandMoves products, and bandShare times the order. For a
	// pencil the share is less by linearGain, and for integers by integerGain.
	mostBandMoves, bandShare = 64.0, 0.25
	linearGain, integerGain  = 2.5, 12.0
	// A product at a point of a recovery takes pointsLoss times as long as one of a pencil.
	pointsLoss = 3.0
	// An elimination is sparse if it takes at most this share of the n³/3 updates of a dense one.
	sparseShare = 0.15
	// A pencil's entries have at most so many limbs for each row. Beyond that, reducing them modulo
	// all primes costs more than the eliminations.
	pencilLimbs = 4
)

// Determinant returns that of a matrix of polynomials in so many variables.
func Determinant(env *run.Env, m Matrix[*sparse.Poly], variables int) *sparse.Poly {
	if m.order() == 0 {
		return sparse.Constant(variables, bigint.NewInt(1))
	}
	d := &determinant{env: env, Program: program.New(env, variables)}
	value := d.ofBlocks(m)
	n := float64(m.order())
	check := price.RecoveryProduct*n*n*n/3 + price.FormulaCheckEntry*n*n
	if env.Certify || run.CheckAll || check <= checkShare*d.pencilWork {
		spotDeterminant(env, withZeros(env, m, variables), value)
	}
	return value
}

// A determinant is the program that is being built for one.
type determinant struct {
	*program.Program
	env        *run.Env
	pencilWork float64 // in nanoseconds
}

func (d *determinant) ofBlocks(m polyMatrix) *sparse.Poly {
	blocks, negative := m.places.Blocks(d.env)
	if blocks == nil {
		return sparse.Zero(d.Variables)
	}
	// A small block that is singular saves the large ones.
	slices.SortStableFunc(blocks, func(a, b pattern.Block) int { return len(a.Rows) - len(b.Rows) })
	factors := make([]int32, len(blocks))
	for k, block := range blocks {
		factors[k] = d.block(m.submatrix(block))
		if node := d.Nodes[factors[k]]; node.IsLeaf() && isZero(d.Leaf(node)) {
			return sparse.Zero(d.Variables)
		}
	}
	root := d.product(factors)
	if negative {
		root = d.Step(program.Negate, root, 0)
	}
	return Run(d.env, d.Formula(root))
}

// product multiplies halves, so that the factors of each step are alike in size.
func (d *determinant) product(factors []int32) int32 {
	if len(factors) == 1 {
		return factors[0]
	}
	half := len(factors) / 2
	return d.Step(program.Multiply, d.product(factors[:half]), d.product(factors[half:]))
}

// block appends the determinant of a block. A method other than the default gets an elimination, which
// it then takes its own way.
func (d *determinant) block(m polyMatrix) int32 {
	if m.order() == 1 {
		return d.Poly(m.at(0, 0))
	}
	if m.order() <= smallOrder || d.env.Method != run.Auto {
		return d.Elimination(program.Determinant, entryNodes(d.env, d.Program, withZeros(d.env, m, d.Variables))...)
	}
	n, places := float64(m.order()), m.places
	layout, limbs := sizesOf(d.env, m)
	isPencil := pencil.Holds(layout) && limbs <= pencilLimbs*m.order()
	share := bandShare
	if isPencil && layout.Bits() == 0 {
		share /= integerGain
	} else if isPencil {
		share /= linearGain
	}
	if expansion := places.Expansion(d.env, int(n*min(mostBandMoves, share*n))); expansion != nil {
		return d.band(m, layout, expansion)
	}
	elimination := places.Elimination(d.env, sparseShare*n*n*n/3)
	if isPencil && !d.pointsBeatPencil(layout, elimination) {
		return d.Poly(d.pencil(m, layout, elimination))
	}
	rows := withZeros(d.env, m, d.Variables)
	nodes := entryNodes(d.env, d.Program, rows)
	if elimination != nil && layout.MaxWidth() <= probeDegreeBits && hasPivots(d.env, rows, elimination) {
		return d.SparseDeterminant(nodes, elimination)
	}
	return d.Elimination(program.Determinant, nodes...)
}

// pointsBeatPencil reports whether sparse eliminations at about n points cost less than the n³
// products of a pencil. They give no proof.
func (d *determinant) pointsBeatPencil(layout sparse.Layout, e *pattern.Elimination) bool {
	if e == nil || layout.Bits() == 0 || d.env.Certify {
		return false
	}
	n := float64(len(e.Pivots))
	return pointsLoss*pointsPerTerm*slopeFactor*program.SparseProducts(e) < n*n
}

// pencil returns the determinant of a block whose entries fit the layout. The elimination may be nil.
func (d *determinant) pencil(m polyMatrix, layout sparse.Layout, e *pattern.Elimination) *sparse.Poly {
	if e != nil {
		order := slices.Clone(e.Pivots)
		slices.Reverse(order) // the pencil takes the last pivot first
		m = m.submatrix(pattern.Block{Rows: order, Columns: order})
	}
	rows := withZeros(d.env, m, d.Variables)
	p := pencil.New(d.env, rows, layout)
	if e == nil && layout.Bits() > 0 {
		d.pencilWork += price.RecoveryProduct * p.Products()
	}
	if d.env.Certify {
		return p.Determinant(nil)
	}
	return p.Determinant(func(value *sparse.Poly) bool {
		whole := program.New(d.env, d.Variables)
		f := whole.Formula(whole.Elimination(program.Determinant, entryNodes(d.env, whole, rows)...))
		return hasValue(d.env, f.Compile(), f.Bounds(), value)
	})
}
