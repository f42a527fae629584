package program

// This file finds the nodes that a text has spelled out more than once, as a sum of fractions does with
// the factors of its denominators.

import "slices"

// sharedNodeBytes is about the memory of a node in the maps of Shared.
const sharedNodeBytes = 64

// Shared returns the formula in which equal nodes without a division are one. Those with a division stay
// apart, so that sums of fractions stay chains. Nodes keep their numbers, and errors their places. The
// formula holds no elimination and no substitution.
func (f *Formula) Shared() *Formula {
	f.env.Need(sharedNodeBytes*float64(len(f.Uses)), "the formula")
	p := *f.Program // which must not grow into the memory of the original
	p.Nodes = slices.Clone(f.Nodes[:f.Root+1])
	p.terms, p.factors = slices.Clip(p.terms), slices.Clip(p.factors)
	p.exponents, p.limbs, p.given = slices.Clip(p.exponents), slices.Clip(p.limbs), slices.Clip(p.given)
	p.lastFactor = nil

	type operation struct {
		op Op
		a  int32
		b  Int // the second operand, or the exponent
	}
	first := make([]int32, f.Root+1) // for each step, the first that is equal to it
	operations, sums := map[operation]int32{}, map[uint64]int32{}
	for _, i := range f.Steps {
		p.poll(i)
		node := &p.Nodes[i]
		first[i] = i
		switch node.Op {
		case Given:
			continue
		case Sum:
			hash := p.hashOfSum(*node)
			if known, found := sums[hash]; found && p.areEqualSums(p.Nodes[known], *node) {
				first[i] = known
			} else {
				sums[hash] = i
			}
			continue
		}
		node.A = first[node.A]
		key := operation{op: node.Op, a: node.A}
		if node.Op == Power {
			key.b = p.exponents[node.B]
		} else if node.Op != Negate {
			node.B = first[node.B]
			key.b = Small(int64(node.B))
		}
		if f.Fractional[i] {
			continue
		}
		if known, found := operations[key]; found {
			first[i] = known
		} else {
			operations[key] = i
		}
	}
	return p.Formula(first[f.Root])
}

// hashOfSum depends on the order of the terms. Long integers count by their places, and so all differ.
func (p *Program) hashOfSum(node Node) (hash uint64) {
	const odd = 0x9e3779b97f4a7c15
	mix := func(word uint64) { hash = (hash ^ hash>>32 ^ word) * odd }
	for t := node.A; t < node.B; t++ {
		mix(uint64(p.terms[t].coeff))
		for _, f := range p.factorsOf(t) {
			mix(uint64(f.Exponent)<<32 ^ uint64(f.Variable))
		}
	}
	return hash
}

func (p *Program) areEqualSums(a, b Node) bool {
	if a.B-a.A != b.B-b.A {
		return false
	}
	for k := range a.B - a.A {
		if p.terms[a.A+k].coeff != p.terms[b.A+k].coeff || !slices.Equal(p.factorsOf(a.A+k), p.factorsOf(b.A+k)) {
			return false
		}
	}
	return true
}
