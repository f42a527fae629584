package expand

// This file holds matrices as lists of their nonzero entries, so that only a block that is taken as dense
// costs the square of its order.

import (
	"cmp"
	"slices"

	"lacunary/core/internal/formula/pattern"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
)

// A Matrix is square. Its entry in row i and column places[i][k] is Values[which[i][k]], and is not zero.
// All others are zero. The columns of a row ascend.
type Matrix[T any] struct {
	Values []T
	places pattern.Pattern
	which  [][]int32
}

// The memory of a nonzero entry, with that of the search for blocks, and of a distinct one.
const entryBytes, valueBytes = 24, 64

// MatrixOf lists the entries of a square matrix. Its values are the distinct ones in the order in which
// they come, zeros included.
func MatrixOf[T comparable](env *run.Env, rows [][]T, isZero func(T) bool) Matrix[T] {
	m := Matrix[T]{places: make(pattern.Pattern, len(rows)), which: make([][]int32, len(rows))}
	const zero = -1
	numbers := map[T]int32{}
	entries := 0
	for i, row := range rows {
		env.Check()
		env.Need(entryBytes*float64(entries+len(row))+valueBytes*float64(len(m.Values)), "the matrix")
		var number int32
		for j, entry := range row {
			if j == 0 || entry != row[j-1] { // a run of zeros takes one look-up
				var known bool
				number, known = numbers[entry]
				if !known {
					number = int32(len(m.Values))
					if isZero(entry) {
						number = zero
					}
					numbers[entry] = number
					m.Values = append(m.Values, entry)
				}
			}
			if number != zero {
				m.places[i] = append(m.places[i], int32(j))
				m.which[i] = append(m.which[i], number)
			}
		}
		entries += len(m.places[i])
	}
	return m
}

// WithValues returns the matrix that has other values in the places of m's own.
func WithValues[T, U any](m Matrix[T], values []U) Matrix[U] {
	return Matrix[U]{values, m.places, m.which}
}

func (m Matrix[T]) order() int { return len(m.places) }

// at returns an entry that is not zero.
func (m Matrix[T]) at(i, j int32) T {
	k, _ := slices.BinarySearch(m.places[i], j)
	return m.Values[m.which[i][k]]
}

func (m Matrix[T]) transposed() Matrix[T] {
	t := Matrix[T]{m.Values, make(pattern.Pattern, m.order()), make([][]int32, m.order())}
	for i, row := range m.places {
		for k, j := range row {
			t.places[j] = append(t.places[j], int32(i))
			t.which[j] = append(t.which[j], m.which[i][k])
		}
	}
	return t
}

// submatrix returns a block, in a time that follows the entries of its rows.
func (m Matrix[T]) submatrix(block pattern.Block) Matrix[T] {
	columnOf := make(map[int32]int32, len(block.Columns))
	for l, j := range block.Columns {
		columnOf[j] = int32(l)
	}
	type entry struct{ column, which int32 }
	var entries []entry
	part := Matrix[T]{m.Values, make(pattern.Pattern, len(block.Rows)), make([][]int32, len(block.Rows))}
	for r, i := range block.Rows {
		entries = entries[:0]
		for k, j := range m.places[i] {
			if column, isInside := columnOf[j]; isInside {
				entries = append(entries, entry{column, m.which[i][k]})
			}
		}
		slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(a.column, b.column) })
		part.places[r], part.which[r] = make([]int32, len(entries)), make([]int32, len(entries))
		for k, e := range entries {
			part.places[r][k], part.which[r][k] = e.column, e.which
		}
	}
	return part
}

// A polyMatrix has polynomials in the same variables.
type polyMatrix = Matrix[*sparse.Poly]

// A matrix is dense and square, and is not empty.
type matrix [][]*sparse.Poly

// withZeros returns all entries of a matrix in so many variables.
func withZeros(env *run.Env, m polyMatrix, variables int) matrix {
	env.Need(64*float64(m.order())*float64(m.order()), "the matrix")
	zeros := slices.Repeat([]*sparse.Poly{sparse.Zero(variables)}, m.order())
	rows := make(matrix, m.order())
	for i, places := range m.places {
		env.Check()
		rows[i] = slices.Clone(zeros)
		for k, j := range places {
			rows[i][j] = m.Values[m.which[i][k]]
		}
	}
	return rows
}

// sizesOf returns a layout and a number of limbs that hold all entries of a block.
func sizesOf(env *run.Env, m polyMatrix) (layout sparse.Layout, limbs int) {
	layout = m.at(0, 0).Layout
	for _, row := range m.which {
		env.Check()
		for _, k := range row {
			entry := m.Values[k]
			limbs = max(limbs, entry.Limbs)
			if !isConstant(entry) {
				layout = layout.Union(entry.Layout)
			}
		}
	}
	return layout, limbs
}
