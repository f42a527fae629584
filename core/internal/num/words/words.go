// Package words has the passes over arrays of plain words that stand between a product and its result. The
// compiler makes no vector loops, and these would otherwise take a fifth of a dense product.
//
// Each hands whole vectors to assembly in AVX2, unless the kernels are the portable ones, and does the rest.
package words

import "lacunary/core/internal/num/field"

// lanes is how many words the kernels take at once.
const lanes = 4

// HasVectors reports whether assembly in AVX2 may run. Every set of kernels but the portable one needs it.
func HasVectors() bool { return field.Selected() != "portable" }

// whole returns the part of a length that a kernel takes.
func whole(n int) int {
	if n < lanes || !HasVectors() {
		return 0
	}
	return n &^ (lanes - 1)
}

func magnitude(x uint64) uint64 { return uint64(max(int64(x), -int64(x))) }

// OrMagnitudes returns the bitwise or of the absolute values of signed words.
func OrMagnitudes(x []uint64) (all uint64) {
	n := whole(len(x))
	if n > 0 {
		all = orMagnitudesAVX2(&x[0], n)
	}
	for _, word := range x[n:] {
		all |= magnitude(word)
	}
	return all
}

// HasZero reports whether any word is 0.
func HasZero(x []uint64) bool {
	n := whole(len(x))
	for _, word := range x[n:] {
		if word == 0 {
			return true
		}
	}
	return n > 0 && hasZeroAVX2(&x[0], n)
}

// Descend sets dst[i] = top − i.
func Descend(dst []uint64, top uint64) {
	n := whole(len(dst))
	if n > 0 {
		descendAVX2(&dst[0], n, top)
	}
	for i := n; i < len(dst); i++ {
		dst[i] = top - uint64(i)
	}
}

// Centre replaces residues modulo q < 2^63 by the signed words that are nearest zero.
func Centre(x []uint64, q uint64) {
	n := whole(len(x))
	if n > 0 {
		centreAVX2(&x[0], n, q)
	}
	for i := n; i < len(x); i++ {
		x[i] -= q & uint64(int64(q/2-x[i])>>63)
	}
}

// ScaleAdd sets dst = sa + b modulo 2^64.
func ScaleAdd(dst, a []uint64, s uint64, b []uint64) {
	a, b = a[:len(dst)], b[:len(dst)]
	n := whole(len(dst))
	if n > 0 {
		scaleAddAVX2(&dst[0], &a[0], s, &b[0], n)
	}
	for i := n; i < len(dst); i++ {
		dst[i] = s*a[i] + b[i]
	}
}
