// Package decode turns the values of one polynomial along a geometric progression into its terms,
// by the method of Prony, and of Ben-Or and Tiwari: Berlekamp–Massey and root finding give the nodes,
// and a transposed Vandermonde system gives the weights.
//
// A decoder never sees the box, and chooses no prime and no point. It says how many values it wants,
// and takes what the planner brings. So any number of decoders can share their probes.
//
//	TotalDegree   finds the largest total degree
//	Lifted        finds terms modulo q^K, from one progression
//	Modular       finds terms modulo q, from one progression for each word of their exponents
//	Coefficients  finds the coefficients modulo q of given monomials
package decode

import (
	"errors"
	"math/rand/v2"

	"lacunary/core/internal/interp/geometric"
	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/poly/sparse"
)

// A Decoder reads one output along one progression.
type Decoder interface {
	// Advance decodes as far as the values allow. It returns how many it wants to have in all, which
	// is more than it has, or 0 once it is finished.
	//
	// An error means that the values contradict the round, for which the box may be to blame. It is
	// ErrUnlucky, ErrMispredicted, or of the kind run.ErrBounds.
	Advance() (wanted int, err error)
	// Take appends the values at the next points, equally many for each subsequence. Each has the
	// limbs of the modulus, and need not be reduced. They may be more than were wanted.
	Take(values []uint64)
}

var (
	// ErrUnlucky means that the values give no distinct nodes. Another progression may do better.
	ErrUnlucky = errors.New("the recurrence has no distinct roots")
	// ErrMispredicted means that none of the round's predictions holds. The decoder can go on without.
	ErrMispredicted = errors.New("a term is outside the predicted supports")
)

// A Round is what the decoders of all outputs share.
type Round struct {
	*geometric.Progression
	// Outputs is the number of decoders, which hold their memory at the same time.
	Outputs int
	// Terms is the caller's bound on the terms of an output, or nil.
	Terms *int
	// Predictions are tried in turn, and so should grow. The progression then has no shift.
	Predictions []*Prediction
	// Random serves root finding, whose result does not depend on it.
	Random *rand.Rand
}

// A Result is what a round has found of an output minus its known terms.
type Result struct {
	Terms *sparse.Terms
	// Missed counts the nodes that gave no term: several terms shared them, or a term was larger than
	// the round allowed.
	Missed int
}

// filter moves the terms that keep accepts, and whose coefficients are not zero, to the front. It
// returns those, and the number that keep refused.
func filter(terms *sparse.Terms, keep func(i int) bool) (kept *sparse.Terms, refused int) {
	n := 0
	for i := range terms.Len() {
		if !keep(i) {
			refused++
		} else if bigint.BitLen(terms.Coeff(i)) > 0 {
			if n < i {
				copy(terms.Key(n), terms.Key(i))
				copy(terms.Coeff(n), terms.Coeff(i))
			}
			n++
		}
	}
	return terms.Slice(0, n), refused
}
