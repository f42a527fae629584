package field

// This file takes the values of polynomials at 2n roots of unity to those of their Graeffe transforms at
// the n squares. n is the length of the result, which overlaps nothing, and a multiple of LeastBlock/2.
// The values are in the order of Levels, for a width of 1 and a length of at least LeastBlock.
//
// That order has a vector of values at roots w, in the order of the table, and then one at the roots −w.
// The square of root 2i is root i, and that of root 2i + 1 is its negative.

// GraeffeVec sets dst to the values of a(x)·a(−x).
func (f *Field) GraeffeVec(dst, a []uint64) { f.graeffe(f.kernels.graeffe, dst, a, a, false) }

// TangentVec sets dst to the values of a(x)·b(−x) + a(−x)·b(x).
func (f *Field) TangentVec(dst, a, b []uint64) { f.graeffe(f.kernels.tangent, dst, a, b, true) }

func (f *Field) graeffe(kernel graeffeKernel, dst, a, b []uint64, isTangent bool) {
	n := len(dst)
	if n%(LeastBlock/2) != 0 {
		panic("field: a part of a vector")
	}
	a, b = a[:2*n], b[:2*n]
	if kernel == nil {
		graeffeLoop(dst, a, b, isTangent, f.barrett(), 1)
	} else if n > 0 {
		kernel(&f.Q, &dst[0], &a[0], &b[0], n)
	}
}

// graeffeLoop is the portable twin of the kernels for vectors of so many lanes, a power of two.
func graeffeLoop(dst, a, b []uint64, isTangent bool, m barrett, lanes int) {
	place := func(root int) int { return root + root&-lanes } // of the value at that root
	for i := range dst {
		plus, minus := place(i), place(i)+lanes
		value := m.lazyMul(a[plus], b[minus])
		if isTangent {
			value += m.lazyMul(a[minus], b[plus])
		}
		dst[place(i>>1)+i&1*lanes] = reduceTwice(value, m.q)
	}
}
