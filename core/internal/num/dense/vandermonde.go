package dense

import (
	"lacunary/core/internal/num/ntt"
	"lacunary/core/internal/num/ring"
)

// Transposed Vandermonde systems: between weights c_i and the values a_j = Σ c_i·ρ_i^j.
//
// The values are the series of Σ c_i/(1 − ρ_i z), so evaluating is adding fractions up a tree.
// Solving goes down the same tree. Multiplying the series by the denominator of one subtree kills
// that subtree's nodes, and leaves a sequence of the other's, with each weight scaled by a unit that
// depends on the nodes alone. The last values of the product are all that the subtree needs. Doing
// the same to the power sums, whose weights are all 1, gives the units to divide by.

// leafWords is the number of digits in a subtree whose levels are each done at once, in cache.
// Measured with BenchmarkSolve.
var leafWords = 1 << 11

// leastLeaf is the number of nodes that make a leaf even if they have many digits.
const leastLeaf = 128

// A Tree is the product tree of some nodes ρ.
type Tree struct {
	ring        *ring.Ring
	nodes       ring.Vec
	denominator ring.Vec
	children    []*Tree // none or two
	leaf        *leaf   // nil unless it is kept for one Solve
}

// NewTree returns the tree of the nodes, which it keeps.
func NewTree(r *ring.Ring, nodes ring.Vec) *Tree { return extendTree(r, nodes, nil, false) }

// extendTree is NewTree that shares whole subtrees with prefix, which is the tree of the first nodes, or nil.
// If it keeps its leaves, the tree serves one thread.
func extendTree(r *ring.Ring, nodes ring.Vec, prefix *Tree, keepLeaves bool) *Tree {
	n := nodes.Len()
	if prefix != nil && prefix.nodes.Len() == n {
		return prefix
	}
	t := &Tree{ring: r, nodes: nodes}
	if n <= max(leastLeaf, leafWords/ntt.Size(r.K)) {
		leaf := newLeaf(r, nodes)
		t.denominator = r.Clone(leaf.denominator.Slice(0, n+1))
		if keepLeaves {
			t.leaf = leaf
		} else {
			leaf.free()
		}
		return t
	}
	t.children = make([]*Tree, 2)
	var prefixes [2]*Tree
	if prefix != nil && prefix.nodes.Len() <= ntt.Size(n)/2 {
		prefixes[0] = prefix
	} else if prefix != nil {
		copy(prefixes[:], prefix.children) // which are cut at the same place
	}
	t.eachChild(func(i, lo, hi int) { t.children[i] = extendTree(r, nodes.Slice(lo, hi), prefixes[i], keepLeaves) })
	t.denominator = r.NewVec(n + 1)
	s := t.childSpectra()
	s[0].Mul(s[0], s[1])
	unwrap(r, t.denominator, s[0], ntt.Size(n), r.Ones(1))
	s[1].Free()
	return t
}

// unwrap sets dst to a product of polynomials with constant term 1, whose top coefficient may have
// wrapped around to add to it. There is one polynomial for each of the ones.
func unwrap(r *ring.Ring, dst ring.Vec, product ring.Spectrum, size int, ones ring.Vec) {
	product.Inverse(head(dst, size), 0)
	if dst.Len() > size {
		r.Sub(dst.Slice(size, dst.Len()), dst, ones)
		head(dst, ones.Len()).Set(ones)
	}
}

// eachChild calls f on the two ranges of nodes. The first has a power of two.
func (t *Tree) eachChild(f func(i, lo, hi int)) {
	cuts := [3]int{0, ntt.Size(t.nodes.Len()) / 2, t.nodes.Len()}
	t.ring.Env.Parallel(2, func(i int) { f(i, cuts[i], cuts[i+1]) })
}

func (t *Tree) childSpectra() []ring.Spectrum {
	return forward(t.ring, ntt.Size(t.nodes.Len()), t.children[0].denominator, t.children[1].denominator)
}

// Nodes returns the nodes, which the caller must not change.
func (t *Tree) Nodes() ring.Vec { return t.nodes }

// Denominator returns ∏(1 − ρz), which the caller must not change.
func (t *Tree) Denominator() ring.Vec { return t.denominator }

// Numerator returns N with N/Denominator = Σ c_i/(1 − ρ_i z).
func (t *Tree) Numerator(weights ring.Vec) ring.Vec {
	r, n := t.ring, t.nodes.Len()
	if t.children == nil {
		leaf := newLeaf(r, t.nodes)
		defer leaf.free()
		return leaf.numerator(weights).Slice(0, n)
	}
	var parts [2]ring.Vec
	t.eachChild(func(i, lo, hi int) { parts[i] = t.children[i].Numerator(weights.Slice(lo, hi)) })
	above, below := forward(r, ntt.Size(n), parts[:]...), t.childSpectra()
	numerator := r.NewVec(n)
	ring.ProductPair(above[0], below[1], above[1], below[0]).Inverse(numerator, 0)
	free(above)
	free(below)
	return numerator
}

// Evaluate returns Σ c_i·ρ_i^j for j < count.
func (t *Tree) Evaluate(weights ring.Vec, count int) ring.Vec {
	return Quotient(t.ring, t.Numerator(weights), t.denominator, count)
}

// Solve returns the weights of each sequence, from as many of its first values as there are nodes.
// The nodes must be nonzero and distinct modulo q.
func (t *Tree) Solve(sequences ...ring.Vec) []ring.Vec {
	r, n := t.ring, t.nodes.Len()
	var scaled []ring.Vec
	for _, sequence := range sequences {
		scaled = append(scaled, r.Clone(sequence.Slice(0, n)))
	}
	if n == 0 {
		return scaled
	}
	powerSums := Quotient(r, timesIndex(r, t.denominator, n, -1), t.denominator, n)
	t.descend(append(scaled, powerSums))
	inverses := r.Borrow(n)
	r.Inv(inverses, powerSums)
	for _, weights := range scaled {
		r.Mul(weights, weights, inverses)
	}
	inverses.Free()
	return scaled
}

// descend replaces each sequence by its scaled weights.
func (t *Tree) descend(sequences []ring.Vec) {
	r, n := t.ring, t.nodes.Len()
	if t.children == nil {
		leaf := t.leaf
		t.leaf = nil
		if leaf == nil {
			leaf = newLeaf(r, t.nodes)
		}
		for _, sequence := range sequences {
			leaf.descend(sequence)
		}
		leaf.free()
		return
	}
	filters := t.childSpectra()
	for _, sequence := range sequences {
		s := r.Forward(sequence, ntt.Size(n), 1)
		t.eachChild(func(i, lo, hi int) { ring.Product(s, filters[1-i]).Inverse(sequence.Slice(lo, hi), n-(hi-lo)) })
		s.Free()
	}
	free(filters)
	t.eachChild(func(i, lo, hi int) {
		parts := make([]ring.Vec, len(sequences))
		for j, sequence := range sequences {
			parts[j] = sequence.Slice(lo, hi)
		}
		t.children[i].descend(parts)
	})
}
