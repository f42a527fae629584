package decode

// This file finds a recurrence of unknown order, with early termination. How many values it wants at
// each step is part of the order of probes.

import (
	"math"

	"lacunary/core/internal/num/dense"
	"lacunary/core/internal/run"
)

const (
	// confirmations is how many values must follow a recurrence beyond those that determine it.
	confirmations = 2
	// Batches are multiples of batchUnit, which keeps 2, 4 or 8 workers equally busy. The first has
	// that size, and later ones at least leastBatch.
	batchUnit, leastBatch = 8, 16
	// A batch is the values so far over batchShare, which bounds the probes wasted at the end.
	batchShare = 16
	// costlyDigits is the K from which every probe counts, and the first ones go in pairs.
	costlyDigits = 64
	// leastLength is the number of values that confirm a recurrence of order 1.
	leastLength = 2 + confirmations
	// unlimited is more terms than any polynomial has.
	unlimited = math.MaxInt32
)

// nextLength returns how many values to have after the next batch, modulo q^digits.
func nextLength(length, digits int) int {
	switch {
	case digits >= costlyDigits && length < 2*leastBatch:
		return max(leastLength, length+2)
	case length < batchUnit:
		return batchUnit
	default:
		return length + max(leastBatch, length/batchShare/batchUnit*batchUnit)
	}
}

// A recurrence is Berlekamp–Massey on a series of residues modulo q that comes from a sequence.
type recurrence struct {
	*dense.Recurrence
	round *Round
	known int // the number of terms that were subtracted from the sequence
	// omitted is the number of the sequence's nodes that were filtered out of the series.
	omitted     int
	firstLength int
	// series returns the residues from lo up to hi.
	series func(lo, hi int) []uint64
}

// newRecurrence returns the recurrence of a sequence's values modulo q.
func newRecurrence(round *Round, s *sequence) *recurrence {
	r := &recurrence{
		Recurrence:  dense.NewRecurrence(round.Ring),
		round:       round,
		known:       s.known.Len(),
		firstLength: nextLength(0, round.K),
		series:      func(lo, hi int) []uint64 { return s.values.Digit(0)[lo:hi] },
	}
	if r.known > 0 {
		r.firstLength = confirmations // there may be nothing left
	}
	return r
}

func (r *recurrence) confirmed() bool { return r.Len() >= 2*r.Order()+confirmations }

// mostOrder returns the largest order that the caller's bound allows. A known term may be false, and
// then leaves a node of its own.
func (r *recurrence) mostOrder() int {
	if r.round.Terms == nil {
		return unlimited - r.omitted
	}
	return min(*r.round.Terms, unlimited) + r.known - r.omitted
}

// follow reads the series, of which so many residues are available, until the recurrence is confirmed
// or has read limit of them. It returns how many it wants to get there, or 0 once it is there.
func (r *recurrence) follow(available, limit int) (wanted int, err error) {
	limit = min(limit, 2*r.mostOrder()+confirmations)
	for !r.confirmed() && r.Len() < limit {
		length := r.firstLength
		if r.Len() > 0 {
			length = nextLength(r.Len(), r.round.K)
		}
		length = min(length, limit)
		if length > available {
			return length, nil
		}
		r.Extend(r.series(r.Len(), length))
		if r.round.Terms != nil && r.Order() > r.mostOrder() {
			return 0, run.Errorf(run.ErrBounds, "the polynomial has more than %d terms, which is the bound", *r.round.Terms)
		}
		r.round.Env.CheckTerms(r.omitted + r.Order() - r.known)
	}
	return 0, nil
}

// nodeLogs returns the logarithms of the nodes, which are the recurrence's roots.
func (r *recurrence) nodeLogs() ([]uint64, error) {
	r.report()
	roots, ok := dense.Roots(r.round.Ring, r.round.Random, r.Denominator())
	if !ok {
		return nil, ErrUnlucky
	}
	return r.round.Logarithms(roots), nil
}

// support returns the nodes modulo q.
func (r *recurrence) support() (*support, error) {
	r.report()
	tree, ok := dense.RootTree(r.round.Ring, r.round.Random, r.Denominator(), r.round.Outputs)
	if !ok {
		return nil, ErrUnlucky
	}
	return &support{logs: r.round.Logarithms(tree.Nodes().Digit(0)), nodes: tree.Nodes(), tree: tree}, nil
}

func (r *recurrence) report() {
	r.round.Env.Report(run.Decoding, int64(r.known), int64(r.known+r.Order()))
}
