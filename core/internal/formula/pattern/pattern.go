// Package pattern works on the places of a square matrix's nonzero entries. It splits a determinant
// into blocks, and plans how to take each with little work. It never sees an entry's value.
package pattern

import (
	"slices"
)

// A Pattern lists, for each row, the columns of its nonzero entries.
type Pattern [][]int32

// none is a row or a column that is not assigned.
const none = -1

// Entries counts the nonzero entries.
func (p Pattern) Entries() (count int) {
	for _, row := range p {
		count += len(row)
	}
	return count
}

// transpose lists the rows of each column.
func (p Pattern) transpose() Pattern {
	columns := make(Pattern, len(p))
	for i, row := range p {
		for _, j := range row {
			columns[j] = append(columns[j], int32(i))
		}
	}
	return columns
}

// IsOdd reports whether a permutation of 0, …, n − 1 is odd. A cycle of length k is k − 1 exchanges.
func IsOdd(permutation []int32) bool {
	seen, exchanges := make([]bool, len(permutation)), 0
	for first := range permutation {
		if seen[first] {
			continue
		}
		for i := permutation[first]; int(i) != first; i = permutation[i] {
			seen[i] = true
			exchanges++
		}
	}
	return exchanges%2 == 1
}

func unassigned(n int) []int32 { return slices.Repeat([]int32{none}, n) }
