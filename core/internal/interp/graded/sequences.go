package graded

// This file works on sums of geometric sequences. Long ones go to package dense. Short ones, of which
// there may be a million, take the quadratic methods here, which need no set-up.

import (
	"math/rand/v2"
	"slices"

	"lacunary/core/internal/num/dense"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/num/ring"
	"lacunary/core/internal/num/univariate"
)

// The numbers of nodes, or of values for a recurrence, up to which the quadratic methods are used.
// The results do not depend on them.
const shortSolve, shortSum, shortRecurrence, shortRoots = 40, 128, 48, 32

// A sum gives the values Σ weight·node^j, for j that never go back.
type sum struct {
	nodes, weights []uint64
	next           int // the weights are those of this j
	long           *series
}

// A series is a long sum as a fraction, and its expansion so far.
type series struct {
	numerator, denominator ring.Vec
	values                 []uint64
}

// newSum returns the sum with the given nodes and weights, which it keeps. Their tree may be nil.
func newSum(r *ring.Ring, nodes, weights []uint64, tree *dense.Tree) sum {
	if len(nodes) <= shortSum {
		return sum{nodes: nodes, weights: weights}
	}
	if tree == nil {
		tree = dense.NewTree(r, ring.Words(nodes))
	}
	return sum{long: &series{numerator: tree.Numerator(ring.Words(weights)), denominator: tree.Denominator()}}
}

// addTo adds the values from j = first on.
func (s *sum) addTo(r *ring.Ring, values []uint64, first int) {
	f := r.Field
	if s.long != nil {
		if end := first + len(values); end > len(s.long.values) {
			// Doubling keeps the total time soft-linear.
			s.long.values = dense.Quotient(r, s.long.numerator, s.long.denominator, 2*end).Digit(0)
		}
		f.AddVec(values, values, s.long.values[first:])
		return
	}
	for ; s.next < first+len(values); s.next++ {
		if s.next >= first {
			total := values[s.next-first]
			for _, weight := range s.weights {
				total = f.Add(total, weight)
			}
			values[s.next-first] = total
		}
		f.MulVec(s.weights, s.weights, s.nodes)
	}
}

// A vandermonde is the transposed Vandermonde matrix of distinct nodes.
type vandermonde struct {
	nodes       []uint64
	denominator []uint64    // ∏(1 − node·z)
	tree        *dense.Tree // or nil, for few nodes
}

func newVandermonde(r *ring.Ring, nodes []uint64) vandermonde {
	if len(nodes) > shortSolve {
		tree := dense.NewTree(r, ring.Words(nodes))
		return vandermonde{nodes, tree.Denominator().Digit(0), tree}
	}
	denominator := make([]uint64, len(nodes)+1)
	denominator[0] = 1
	for i, node := range nodes {
		for k := i + 1; k > 0; k-- {
			denominator[k] = r.Field.Sub(denominator[k], r.Field.Mul(node, denominator[k-1]))
		}
	}
	return vandermonde{nodes: nodes, denominator: denominator}
}

// solve returns the weights of a sequence, from one value for each node.
func (m vandermonde) solve(r *ring.Ring, values []uint64) []uint64 {
	f, n := r.Field, len(m.nodes)
	if m.tree != nil {
		return m.tree.Solve(ring.Words(values))[0].Digit(0)
	}
	if n == 1 {
		return []uint64{values[0]}
	}
	// Row i of the inverse is P/(z − node i) over its value at that node, where P has all nodes as roots.
	room := make([]uint64, 3*n)
	weights, quotients, scales := room[:n:n], room[n:2*n], room[2*n:]
	for k := range n {
		f.MulVec(quotients, quotients, m.nodes)
		f.ShiftVec(quotients, quotients, m.denominator[k])
		f.ScaleAddVec(weights, quotients, f.Factor(values[n-1-k]), weights)
		f.MulAddVec(scales, scales, m.nodes, quotients)
	}
	f.InvVec(quotients, scales)
	f.MulVec(weights, weights, quotients)
	return weights
}

// residuals returns what the values leave under the nodes' recurrence: a sequence of just the other nodes.
func (m vandermonde) residuals(r *ring.Ring, values []uint64) []uint64 {
	return dense.Mul(r, ring.Words(m.denominator), ring.Words(values), len(m.nodes), len(values)).Digit(0)
}

// A recurrence is the shortest one of a sequence that grows.
type recurrence struct {
	long *dense.Recurrence
}

// follow returns the order of the recurrence of the values, of which it may have seen the first. If that
// is confirmed by one more value than determine it, it also returns a multiple of ∏(1 − node·z).
func (c *recurrence) follow(r *ring.Ring, values []uint64) (order int, denominator []uint64) {
	if len(values) <= shortRecurrence {
		return berlekampMassey(r.Field, values)
	}
	if c.long == nil {
		c.long = dense.NewRecurrence(r)
	}
	c.long.Extend(values[c.long.Len():])
	if len(values) <= 2*c.long.Order() {
		return c.long.Order(), nil
	}
	return c.long.Order(), c.long.Denominator().Digit(0)
}

// berlekampMassey is follow for at most shortRecurrence values, without divisions. It is a twin of
// dense.Recurrence, which would spend longer on the transforms that carry it from one batch to the next.
func berlekampMassey(f *field.Field, values []uint64) (order int, denominator []uint64) {
	var current, before, saved [shortRecurrence + 1]uint64
	current[0], before[0] = 1, 1
	lastDiscrepancy, shift := uint64(1), 1
	for n := range values {
		discrepancy := uint64(0)
		for i, c := range current[:order+1] {
			discrepancy = f.Add(discrepancy, f.Mul(c, values[n-i]))
		}
		if discrepancy == 0 {
			shift++
			continue
		}
		nextOrder := max(order, n+1-order)
		copy(saved[:nextOrder+1], current[:])
		for i := range nextOrder + 1 {
			current[i] = f.Mul(current[i], lastDiscrepancy)
			if i >= shift {
				current[i] = f.Sub(current[i], f.Mul(discrepancy, before[i-shift]))
			}
		}
		shift++
		if nextOrder > order {
			copy(before[:nextOrder+1], saved[:])
			order = nextOrder
			lastDiscrepancy = discrepancy
			shift = 1
		}
	}
	if len(values) <= 2*order {
		return order, nil
	}
	return order, slices.Clone(current[:order+1])
}

// roots returns the nodes of a recurrence, or false if they are not distinct units.
func (fr *Frame) roots(denominator []uint64) (nodes []uint64, ok bool) {
	f, order := fr.Field, len(denominator)-1
	if order > 1 && order <= shortRoots && fr.listedNodes != nil {
		slices.Reverse(denominator)
		for i, value := range univariate.Poly(denominator).AtEach(f, fr.listedNodes) {
			if value == 0 {
				nodes = append(nodes, fr.listedNodes[i])
			}
		}
		return nodes, len(nodes) == order
	}
	if order == 0 {
		return nil, true
	}
	f.ScaleVec(denominator, denominator, f.Factor(f.Inv(denominator[0])))
	// The roots do not depend on the generator, and sorting takes away its effect on their order.
	nodes, ok = dense.Roots(fr.Ring, rand.New(rand.NewPCG(denominator[1], 0)), ring.Words(denominator))
	slices.Sort(nodes)
	return nodes, ok
}

// distinct reports whether no node repeats.
func distinct(nodes []uint64) bool {
	return len(nodes) < 2 || len(slices.Compact(slices.Sorted(slices.Values(nodes)))) == len(nodes)
}

// sumOfValues is newSum for a sum whose first values are known too, one for each node.
func sumOfValues(r *ring.Ring, m vandermonde, weights, values []uint64) sum {
	n := len(m.nodes)
	if n <= shortSum {
		return sum{nodes: m.nodes, weights: weights}
	}
	denominator := ring.Words(m.denominator)
	return sum{long: &series{numerator: dense.Mul(r, denominator, ring.Words(values), 0, n), denominator: denominator}}
}
