package simplex

// This file describes the sets of monomials, and lists their lines.

import (
	"slices"

	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
)

// An axis is a variable, with its field in a key of one word.
type axis struct {
	offset int
	mask   uint64
}

func (a axis) exponent(key uint64) int { return int(key >> (a.offset & 63) & a.mask) }

// axesOf returns some variables of a layout.
func axesOf(layout sparse.Layout, variables []int) []axis {
	axes := make([]axis, len(variables))
	for i, v := range variables {
		axes[i] = axis{layout.Offset(v), 1<<layout.Width(v) - 1}
	}
	return axes
}

// totalDegrees returns the least and the greatest sum of a key's exponents.
func totalDegrees(keys []uint64, axes []axis) (least, greatest int) {
	least = maxDegree * len(axes)
	for _, key := range keys {
		sum := 0
		for _, a := range axes {
			sum += a.exponent(key)
		}
		least, greatest = min(least, sum), max(greatest, sum)
	}
	return least, greatest
}

// A shape is the monomials within a degree on each axis, and within a total degree.
type shape struct {
	degrees []int
	total   int
}

func (s shape) equal(other shape) bool {
	return s.total == other.total && slices.Equal(s.degrees, other.degrees)
}

// times returns the shape that holds the products of the monomials of two.
func (s shape) times(other shape) shape {
	product := shape{slices.Clone(s.degrees), s.total + other.total}
	for i, degree := range other.degrees {
		product.degrees[i] += degree
	}
	return product
}

// A census counts the monomials of a shape, and the pairs of them that lie on one line.
type census struct{ monomials, pairs float64 }

func (s shape) census() (c census) {
	// The counts by total degree are the coefficients of ∏ (1 − x^(d+1))/(1 − x), over the degrees d.
	counts := make([]float64, s.total+1)
	counts[0] = 1
	for _, degree := range s.degrees {
		for k := s.total; k > degree; k-- {
			counts[k] -= counts[k-degree-1]
		}
		for k := range s.total {
			counts[k+1] += counts[k]
		}
	}
	for k, count := range counts {
		c.monomials += count
		c.pairs += count * float64(k) // an exponent e has e monomials below it on its line
	}
	return c
}

// A grid lists the monomials of a shape, its cells, by descending keys.
type grid struct {
	keys   []uint64
	totals []uint16 // the total degree of each
	lines  []lines  // along each axis
}

// lines holds the cells that differ only on one axis. Entry [k][i] is the cell with the exponent k on line i.
// The lines come by descending lengths, so no row is longer than the one before.
type lines [][]int32

// gridBytes is the memory of a grid for each cell, and lineBytes for each cell and axis.
const gridBytes, lineBytes = 10, 4

func newGrid(env *run.Env, s shape, axes []axis) *grid {
	cells := int(s.census().monomials)
	g := &grid{keys: make([]uint64, 0, cells), totals: make([]uint16, 0, cells), lines: make([]lines, len(axes))}
	g.list(s, axes, 0, 0, 0)
	env.Each(cells >= parallelCells, len(axes), func(i int) {
		env.Check()
		g.lines[i] = g.along(axes[i], min(s.degrees[i], s.total), s.total)
	})
	return g
}

// list appends the cells whose exponents before axis i are those of a key, and have the given sum.
func (g *grid) list(s shape, axes []axis, i int, key uint64, sum int) {
	offset, highest := axes[i].offset&63, min(s.degrees[i], s.total-sum)
	if i < len(axes)-1 && sum < s.total {
		for e := highest; e >= 0; e-- {
			g.list(s, axes, i+1, key|uint64(e)<<offset, sum+e)
		}
		return
	}
	keys, totals := g.keys, g.totals
	for e := highest; e >= 0; e-- {
		keys = append(keys, key|uint64(e)<<offset)
		totals = append(totals, uint16(sum+e))
	}
	g.keys, g.totals = keys, totals
}

// along returns the lines of an axis. The length of a line follows from the total degree on the other axes.
// So a stable sort of the cells, by their exponent and then their total degree, has them in the same order
// in each row.
func (g *grid) along(a axis, degree, total int) lines {
	stride, totals := total+1, g.totals[:len(g.keys)]
	places := make([]int32, (degree+1)*stride)
	for cell, key := range g.keys {
		places[a.exponent(key)*stride+int(totals[cell])]++
	}
	cells, rows := make([]int32, len(g.keys)), make(lines, degree+1)
	var end int32
	for k := range rows {
		start := end
		for i := k * stride; i < (k+1)*stride; i++ {
			count := places[i]
			places[i] = end
			end += count
		}
		rows[k] = cells[start:end]
	}
	for cell, key := range g.keys {
		place := &places[a.exponent(key)*stride+int(totals[cell])]
		cells[*place] = int32(cell)
		*place++
	}
	return rows
}

// cellsOf returns those of some descending keys of the grid, once a mask has cleared any other variable.
func (g *grid) cellsOf(keys []uint64, mask uint64) []int32 {
	cells, all, cell := make([]int32, len(keys)), g.keys, 0
	for i, key := range keys {
		for all[cell] != key&mask {
			cell++
		}
		cells[i] = int32(cell)
	}
	return cells
}
