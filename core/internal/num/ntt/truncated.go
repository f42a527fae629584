package ntt

import "lacunary/core/internal/num/field"

// A Truncated transform takes a polynomial to its values in the blocks of a product, as Multiply does, for
// callers that keep those and use them many times.
type Truncated struct {
	*Transformer
	parts []block
}

// TruncatedSize returns the number of values that determine n coefficients.
func TruncatedSize(n int) int { return min(Size(n), ProductSize(n)) }

// Truncate returns the transform with so many values, which are a TruncatedSize.
func (t *Transformer) Truncate(size int) Truncated { return Truncated{t, t.blocks(size)} }

// Values sets dst to the values of a polynomial with residues for coefficients. It has no more of those, and
// they do not overlap dst.
func (t Truncated) Values(dst, a []uint64) {
	if len(t.parts) == 1 {
		t.Forward(dst, a, 1)
		return
	}
	for _, m := range t.parts {
		x := dst[m.offset:][:m.size]
		remainder := x[:copy(x, a)]
		t.fold(remainder, a, m.size, m, m.constant)
		t.ForwardBlock(x, remainder, m.number())
	}
}

// Coefficients undoes Values in place.
func (t Truncated) Coefficients(a []uint64) {
	if len(t.parts) == 1 {
		t.Inverse(a, 1)
		return
	}
	table := t.twiddles(len(a))[field.Inverse]
	for _, m := range t.parts {
		x := a[m.offset:][:m.size]
		t.block(table, x, m.number(), 1)
		t.Leave(x, x, t.reciprocal(m.size))
	}
	t.join(a, t.parts)
}
