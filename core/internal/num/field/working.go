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

// Combine sets dst to the sum of three multiples, of a, b and c, in the working form. The operands are
// entered residues, or its own results. dst may be a or b. It may overlap c only if that one's factor is zero.
func (f *Field) Combine(dst, a, b, c []uint64, factors *[3]WorkingFactor) {
	d, n := f.kernels.doubles, len(dst)
	switch {
	case n%CombinedWords != 0:
		panic("field: a part of a vector")
	case d == nil:
		f.ScalePairVec(dst, a, Factor(factors[0]), b, Factor(factors[1]))
		if factors[2].W != 0 {
			f.ScaleAddVec(dst, c, Factor(factors[2]), dst)
		}
	case n > 0:
		d.combine(&f.Q, &dst[0], &a[:n][0], &b[:n][0], &c[:n][0], &factors[0].W, n)
	}
}
