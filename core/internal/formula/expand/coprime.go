package expand

// This file finds what factors have in common, and splits them. Restrictions (restriction.go) spare
// nearly every gcd that would give 1. Nothing but time rests on that: the answer's own gcd is taken in the end.

import (
	"slices"

	"lacunary/core/internal/arith/gcd"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
)

// split looks for a common factor of two distinct factors without parts. If it finds one, at least one
// of them gets parts.
func (c *canceller) split(f, g *factor) (found bool) {
	if f.linear && g.linear && !f.poly.Equal(g.poly) || c.restrictor().provesCoprime(f, g) {
		return false
	}
	// Powers of one variable would be split one step of a subtractive Euclid at a time.
	if f.poly.Len() == 1 && g.poly.Len() == 1 {
		return false
	}
	if c.splitOff(f, g) || c.splitOff(g, f) {
		return true
	}
	var common, fRest, gRest *sparse.Poly
	if !succeeds(func() { common, fRest, gRest = gcd.Cofactors(c.env, f.poly, g.poly) }, run.ErrLimit) || isConstant(common) {
		return false
	}
	var shared *factor
	switch {
	case isConstant(fRest):
		shared = f
	case isConstant(gRest):
		shared = g
	default:
		shared = c.factorOf(common)
	}
	if f != shared {
		c.setParts(f, factorPower{shared, 1}, fRest)
	}
	if g != shared {
		c.setParts(g, factorPower{shared, 1}, gRest)
	}
	return true
}

// splitOff divides f by the highest power of g that goes, and reports whether there is one.
func (c *canceller) splitOff(f, g *factor) (found bool) {
	power := factorPower{g, c.restrictor().likelyMultiplicity(f, g, mostFactoredExponent)}
	if power.exponent == 0 {
		return false
	}
	rest, divides := c.exactQuotient(f.poly, []factorPower{power})
	if divides {
		c.setParts(f, power, rest)
	}
	return divides
}

// exactQuotient divides f by some powers with positive exponents, if there are any and they divide it.
func (c *canceller) exactQuotient(f *sparse.Poly, powers []factorPower) (quotient *sparse.Poly, divides bool) {
	divide := func() { quotient = c.div(f, c.expanded(integerOne, powers)) }
	divides = len(powers) > 0 && succeeds(divide, run.ErrNotDivisible, run.ErrLimit)
	return quotient, divides
}

// setParts notes that a factor is a power times a rest.
func (c *canceller) setParts(whole *factor, power factorPower, rest *sparse.Poly) {
	whole.parts = []factorPower{power}
	if !isConstant(rest) {
		whole.parts = append(whole.parts, factorPower{c.factorOf(rest), 1})
	}
}

// refine splits factors until their parts are coprime: they are then a coprime basis.
func (c *canceller) refine(factors []*factor) {
	var linear, others []*factor // the basis so far
	isInBasis := map[*factor]bool{}
	all := &crowd{products: map[int]*crowdProduct{}} // that have been in it
	pending := slices.Clone(factors)
	// meets splits f by a member of one list. It tries the newest first, since neighbours in a sum are
	// the likeliest to share a pole.
	meets := func(f *factor, members *[]*factor) bool {
		for k, g := range slices.Backward(*members) {
			if !c.split(f, g) {
				continue
			}
			pending = append(pending, f)
			if g.parts != nil {
				pending = append(pending, g)
				*members = slices.Delete(*members, k, k+1)
			}
			return true
		}
		return false
	}
	for len(pending) > 0 {
		c.env.Check()
		f := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		for _, part := range f.parts {
			pending = append(pending, part.factor)
		}
		if f.parts != nil || isInBasis[f] {
			continue
		}
		switch {
		case f.linear && meets(f, &others):
			continue
		case f.linear:
			linear = append(linear, f)
		case !c.restrictor().provesCoprimeToAll(f, all) && (meets(f, &linear) || meets(f, &others)):
			continue
		default:
			others = append(others, f)
		}
		isInBasis[f] = true
		all.members = append(all.members, f)
	}
}

// reduced cancels what the factors of a numerator have in common with those of the denominator.
func (c *canceller) reduced(x factored) factored {
	for again := true; again; {
		x.powers = c.normal(slices.Clone(x.powers))
		again = c.splitAcross(x.powers)
	}
	return x
}

// splitAcross splits factors above the line by those below it, and reports whether it split any.
func (c *canceller) splitAcross(powers []factorPower) (found bool) {
	for _, above := range powers {
		if above.exponent < 0 {
			continue
		}
		c.env.Check()
		for _, below := range powers {
			if below.exponent < 0 && below.parts == nil && c.split(above.factor, below.factor) {
				found = true
				break
			}
		}
	}
	return found
}
