package dense

import (
	"slices"

	"lacunary/core/internal/num/ring"
)

// A Fourier takes polynomials modulo x^n − 1 and q to their values at the n-th roots of unity, and back.
// It is safe for concurrent use.
type Fourier struct {
	ring      *ring.Ring
	bluestein *Bluestein // nil if n is a power of two
}

// NewFourier returns the transform for an n that divides q − 1. If n is a power of two it ignores the root,
// and the order of the values is unspecified. Otherwise they are at the powers of the root, which has order n.
func NewFourier(r *ring.Ring, root uint64, n int) Fourier {
	if n&(n-1) == 0 {
		return Fourier{ring: r}
	}
	return Fourier{r, NewBluestein(r, root, n, n)}
}

// Free takes back the tables. It is optional.
func (t Fourier) Free() {
	if t.bluestein != nil {
		t.bluestein.Free()
	}
}

// Evaluate replaces n coefficients by the values.
func (t Fourier) Evaluate(a []uint64) {
	if t.bluestein == nil {
		t.ring.Transformer().Forward(a, a, 1)
		return
	}
	t.bluestein.Evaluate(a, a, 1)
}

// Interpolate undoes Evaluate.
func (t Fourier) Interpolate(values []uint64) {
	if t.bluestein == nil {
		t.ring.Transformer().Inverse(values, 1)
		return
	}
	// Evaluating once more gives n times the coefficients, at the negatives of their degrees.
	f := t.ring.Field
	t.bluestein.Evaluate(values, values, 1)
	slices.Reverse(values[1:])
	f.ScaleVec(values, values, f.Factor(f.Inv(uint64(len(values)))))
}
