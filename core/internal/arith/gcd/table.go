package gcd

import (
	"sync"

	"lacunary/core/internal/num/crt"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/poly/evaluate"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/scratch"
)

// A table holds a polynomial in z modulo a prime, with a row of p cells for each slice. The cells are
// the bins of the slice modulo x^p − 1, or else its values at p points.
//
// A bin holds the value Σ c·α^e of its terms, and the slope Σ E·c·α^e, where E is the key of e. Values
// and slopes multiply as the dual numbers value + ε·slope do, with ε² = 0.
type table struct {
	rows, period   int
	values, slopes []uint64 // slopes may be nil
}

// newTable returns a table with any contents, in borrowed memory.
func newTable(rows, period int, withSlopes bool) table {
	t := table{rows: rows, period: period, values: scratch.Get(rows * period)}
	if withSlopes {
		t.slopes = scratch.Get(rows * period)
	}
	return t
}

func (t table) free() { scratch.Put(t.values, t.slopes) }

// parts returns the values, and the slopes if there are any.
func (t table) parts() [][]uint64 {
	if t.slopes == nil {
		return [][]uint64{t.values}
	}
	return [][]uint64{t.values, t.slopes}
}

// parallelCells is the number of terms or cells that is worth another thread.
const parallelCells = 1 << 12

// folded returns the table of some terms, whose cells are given. Many terms are shared among threads.
func (c *channel) folded(terms *sparse.Terms, cells []int32, rows int) table {
	n := terms.Len()
	shares := make([]table, max(1, min(c.Env.Threads, n/max(2*rows*c.period, parallelCells))))
	c.Env.Parallel(len(shares), func(i int) {
		shares[i] = newTable(rows, c.period, c.keyed)
		clear(shares[i].values)
		clear(shares[i].slopes)
		lo, hi := n*i/len(shares), n*(i+1)/len(shares)
		c.add(shares[i], terms.Slice(lo, hi), cells[lo:hi], false)
	})
	sum := shares[0]
	for _, share := range shares[1:] {
		c.Field.AddVec(sum.values, sum.values, share.values)
		c.Field.AddVec(sum.slopes, sum.slopes, share.slopes)
		share.free()
	}
	return sum
}

// A block is the room for the terms that go through the vector kernels at once.
type block struct {
	planes         crt.Planes
	values, slopes [evaluate.MonomialBlock]uint64
}

var blocks = sync.Pool{New: func() any { return new(block) }}

func (b *block) free() {
	b.planes.Load(nil, 1, false) // lets go of the terms
	blocks.Put(b)
}

// add adds terms to their bins, or subtracts them.
func (c *channel) add(t table, terms *sparse.Terms, cells []int32, subtract bool) {
	b := blocks.Get().(*block)
	defer b.free()
	f, words := c.Field, terms.Layout.Words()
	for lo := 0; lo < len(cells); lo += evaluate.MonomialBlock {
		c.Env.Check()
		hi := min(len(cells), lo+evaluate.MonomialBlock)
		keys, values, slopes := terms.Keys[lo*words:hi*words], b.values[:hi-lo], b.slopes[:hi-lo]
		b.planes.Load(terms.Coeffs[lo*terms.Limbs:hi*terms.Limbs], terms.Limbs, true)
		b.planes.Reduce(values, f)
		c.monomials.Scale(values, keys)
		if subtract {
			f.ScaleVec(values, values, f.Factor(f.Q-1))
		}
		field.ScatterAdd(t.values, cells[lo:hi], values, f.Q)
		if t.slopes != nil {
			b.planes.Load(keys, words, false)
			b.planes.Reduce(slopes, f)
			f.MulVec(slopes, slopes, values)
			field.ScatterAdd(t.slopes, cells[lo:hi], slopes, f.Q)
		}
	}
}

func isPowerOfTwo(n int) bool { return n&(n-1) == 0 }

// eachRow applies one direction of a transform to all rows.
func (t table) eachRow(env *run.Env, apply func(row []uint64)) {
	if t.period == 1 {
		return
	}
	parts := t.parts()
	env.Blocks(t.rows, 1+parallelCells/t.period, func(lo, hi int) {
		for _, part := range parts {
			for i := lo; i < hi; i++ {
				apply(part[i*t.period:][:t.period])
			}
		}
	})
}
