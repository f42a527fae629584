package simplex

// This file changes the basis of a polynomial modulo a prime, along the lines of a grid.

import (
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/scratch"
)

const (
	// A batch of lines has about batchWords cells, so that two copies stay in the first-level cache.
	batchWords = 1 << 10
	// Its lines are a multiple of batchLanes, which is what the kernels take at once.
	batchLanes = 16
	// taskCells is about how many cells a thread takes at once.
	taskCells = 1 << 13
	// parallelCells is the size of a grid that is worth more than one thread.
	parallelCells = 1 << 12
)

// A batch is some lines, side by side: row k has their entries with the exponent k. Those that a short line
// lacks are zero at first.
type batch struct {
	cells lines
	width int         // of a row
	words [2][]uint64 // the rows, and room for as many
}

func (b *batch) row(side, k int) []uint64 { return b.words[side][k*b.width:][:b.width] }

// A step changes the basis on the lines of a batch, and stores the result in the table that it came from.
// No step changes row 0.
type step func(b *batch, table []uint64)

// apply takes a table, which has a residue for each cell, through a step along each axis.
func (g *grid) apply(env *run.Env, table []uint64, s step) {
	for _, l := range g.lines {
		if len(l) < 2 {
			continue
		}
		// Lines of a single cell come last, and are left out.
		count := len(l[1])
		share := (taskCells*count/len(table)/batchLanes + 1) * batchLanes
		env.Each(len(table) >= 2*taskCells, (count+share-1)/share, func(i int) {
			env.Check()
			l.apply(table, i*share, min(count, (i+1)*share), s)
		})
	}
}

// apply takes the lines from lo up to end through a step.
func (l lines) apply(table []uint64, lo, end int, s step) {
	size := batchWords + batchLanes*len(l)
	b := batch{cells: make(lines, 0, len(l)), words: [2][]uint64{scratch.Get(size), scratch.Get(size)}}
	defer scratch.Put(b.words[:]...)
	for length := len(l); lo < end; lo += b.width {
		for len(l[length-1]) <= lo {
			length--
		}
		b.width = (min(batchWords/length, end-lo-1)/batchLanes + 1) * batchLanes
		b.cells = b.cells[:0]
		for k, row := range l[:length] {
			cells := row[lo:min(len(row), end, lo+b.width)]
			b.cells = append(b.cells, cells)
			field.Gather(b.row(0, k), table, cells)
			clear(b.row(0, k)[len(cells):])
		}
		s(&b, table)
	}
}

// neighbours returns the step that combines each entry with the one below it, again and again. With sums,
// that takes the coefficients of the binomials C(x, k) to the values at x = 0, 1, 2, …. Differences undo it.
func neighbours(combine func(dst, a, b []uint64)) step {
	return func(b *batch, table []uint64) {
		end := len(b.cells) * b.width
		for k := 1; k < len(b.cells); k++ {
			before, after := b.words[(k-1)%2], b.words[k%2]
			combine(after[k*b.width:end], before[k*b.width:], before[(k-1)*b.width:])
			field.Scatter(table, b.cells[k], b.row(k%2, k))
		}
	}
}

// triangular returns the step for an upper triangular matrix with n columns, whose row 0 is that of the identity.
func triangular(f *field.Field, matrix []uint64, n int) step {
	return func(b *batch, table []uint64) {
		for k := 1; k < len(b.cells); k++ {
			row := b.row(0, k)
			f.ScaleSumVec(row, 0, b.words[0][k*b.width:], b.width, matrix[k*n:][k:len(b.cells)])
			field.Scatter(table, b.cells[k], row)
		}
	}
}

// toBinomials returns the step from powers to binomials, up to a degree. Column j of its matrix is x^j, and
// x·C(x, k) = k·C(x, k) + (k + 1)·C(x, k + 1) gives the next.
func toBinomials(f *field.Field, degree int) step {
	n := degree + 1
	matrix := make([]uint64, n*n)
	matrix[0] = 1
	for k := 1; k < n; k++ {
		for j := k; j < n; j++ {
			matrix[k*n+j] = f.Mul(uint64(k), f.Add(matrix[k*n+j-1], matrix[(k-1)*n+j-1]))
		}
	}
	return triangular(f, matrix, n)
}

// toPowers undoes toBinomials. Column j of its matrix is C(x, j) = C(x, j − 1)·(x − j + 1)/j.
func toPowers(f *field.Field, degree int) step {
	n := degree + 1
	matrix, numbers, reciprocals := make([]uint64, n*n), make([]uint64, degree), make([]uint64, degree)
	for i := range numbers {
		numbers[i] = uint64(i + 1)
	}
	f.InvVec(reciprocals, numbers)
	matrix[0] = 1
	for j := 1; j < n; j++ {
		for k := 1; k <= j; k++ {
			shifted := f.Sub(matrix[(k-1)*n+j-1], f.Mul(uint64(j-1), matrix[k*n+j-1]))
			matrix[k*n+j] = f.Mul(shifted, reciprocals[j-1])
		}
	}
	return triangular(f, matrix, n)
}
