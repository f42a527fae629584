package field

// This file moves residues between a block of terms and the cells of a table.

// An Index numbers the cells of a table.
type Index interface{ int32 | uint64 }

// Gather sets dst[i] = table[cells[i]] for each of the cells. It stays out of line, as the others here
// do, where its loop keeps all variables in registers.
//
//go:noinline
func Gather[I Index](dst, table []uint64, cells []I) {
	dst = dst[:len(cells)]
	for i, cell := range cells {
		dst[i] = table[cell]
	}
}

// Scatter undoes Gather.
//
//go:noinline
func Scatter[I Index](table []uint64, cells []I, src []uint64) {
	for i, x := range src[:len(cells)] {
		table[cells[i]] = x
	}
}

// ScatterAdd adds residues[i] to table[cells[i]] modulo q, for each of the cells. They may repeat.
//
//go:noinline
func ScatterAdd[I Index](table []uint64, cells []I, residues []uint64, q uint64) {
	for i, x := range residues[:len(cells)] {
		sum := &table[cells[i]]
		x += *sum
		*sum = min(x, x-q)
	}
}
