package field

// This file combines vectors in the working form of a transform, for methods that go over the same words
// many times. Enter takes residues there, and Leave brings them back.

import "math"

// CombinedWords divides the lengths that Combine takes.
const CombinedWords = 8

// A WorkingFactor is a multiplier for Combine.
type WorkingFactor Factor

// WorkingFactor prepares the residue w as a multiplier.
func (f *Field) WorkingFactor(w uint64) WorkingFactor {
	if f.kernels.doubles == nil {
		return WorkingFactor(f.Factor(w))
	}
	centred := f.centred(w)
	return WorkingFactor{math.Float64bits(centred), math.Float64bits(centred / f.float)}
}

// centred returns the integer nearest zero that has the residue w.
func (f *Field) centred(w uint64) float64 {
	if w > f.Q/2 {
		w -= f.Q
	}
	return float64(int64(w))
}

// Residue returns the residue of one word that Combine takes or gives.
func (f *Field) Residue(word uint64) uint64 {
	if f.kernels.doubles == nil {
		return word
	}
	return reduceTwice(uint64(int64(math.Float64frombits(word)))+2*f.Q, f.Q)
}

// Combine is ScalePairVec in the working form. Its operands are entered residues, or its own results.
func (f *Field) Combine(dst, a []uint64, s WorkingFactor, b []uint64, t WorkingFactor) {
	d, n := f.kernels.doubles, len(dst)
	switch {
	case n%CombinedWords != 0:
		panic("field: a part of a vector")
	case d == nil:
		f.ScalePairVec(dst, a, Factor(s), b, Factor(t))
	case n > 0:
		d.combine(&f.Q, &dst[0], &a[:n][0], &b[:n][0], n, s.W, s.Quotient, t.W, t.Quotient)
	}
}
