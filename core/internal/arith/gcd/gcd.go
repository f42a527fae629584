// Package gcd finds greatest common divisors of sparse polynomials over the integers.
//
// Put x_v·z^(w_v) for each variable x_v, with small integer weights w. A polynomial becomes one in z,
// whose coefficients are its slices. The weights are chosen so that the top slice of one operand is a
// single term. Then so is that of every factor, and the monic gcd in z at any point x is the value of
// the true gcd over that term: images need no further scaling, and there is no content in z to recurse
// on. This is the method of van der Hoeven and Lecerf (On sparse interpolation of rational functions
// and gcds, 2021), with images modulo x^p − 1 in place of geometric progressions.
//
//	gcd.go       the entry; contents and trivial pairs
//	direct.go    a short operand that divides the other, or is irreducible
//	exponents.go common strides, and degrees beyond the limit
//	heuristic.go short operands in one variable, through one gcd of integers
//	grading.go   the choice of the weights
//	solver.go    images until the gcd or a cofactor is known
//	image.go     the primes and points of an image
//	table.go     slices modulo x^p − 1, and their values at p points
//	lanes.go     Euclid's algorithm at many points side by side
//	points.go    the half-gcd at one point after another
//	peel.go      from images to terms
//	prove.go     from a candidate to a proved answer
package gcd

import (
	"slices"

	"lacunary/core/internal/arith"
	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/price"
)

// Cofactors returns the greatest common divisor h of f and g, with a positive leading coefficient, and
// f/h and g/h. If both are zero, so are all three.
func Cofactors(env *run.Env, f, g *sparse.Poly) (h, fCofactor, gCofactor *sparse.Poly) {
	r := begin(env, f, g)
	env.CheckTerms(max(r.gcd.Len(), r.cofactors[0].Len(), r.cofactors[1].Len()))
	return r.gcd, r.cofactors[0], r.cofactors[1]
}

// GCD is Cofactors for the divisor alone. It computes the cofactors too, since they are its proof.
func GCD(env *run.Env, f, g *sparse.Poly) *sparse.Poly {
	h := begin(env, f, g).gcd
	env.CheckTerms(h.Len())
	return h
}

// LCM returns the least common multiple of f and g, with a positive leading coefficient, or zero.
func LCM(env *run.Env, f, g *sparse.Poly) *sparse.Poly {
	r := begin(env, f, g)
	whole, cofactor := f, r.cofactors[1]
	if g.Len()*r.cofactors[0].Len() < whole.Len()*cofactor.Len() {
		whole, cofactor = g, r.cofactors[0]
	}
	return arith.Multiply(env, whole, withSign(env, cofactor, isNegative(whole)))
}

// begin is cofactors for a caller outside the package, whose limit on terms is for the answer alone.
func begin(env *run.Env, f, g *sparse.Poly) result {
	env.Foresee(1e-9 * (price.GCDSetUp + price.GCDTerm*float64(f.Len()+g.Len())))
	return cofactors(env.Intermediate(), f, g)
}

// A result is a gcd, and the quotients of the two operands by it.
type result struct {
	gcd       *sparse.Poly
	cofactors [2]*sparse.Poly
}

func (r result) swapped() result {
	return result{r.gcd, [2]*sparse.Poly{r.cofactors[1], r.cofactors[0]}}
}

// coprime returns the result for operands that have no common factor.
func coprime(f, g *sparse.Poly) result { return result{unit(f, false), [2]*sparse.Poly{f, g}} }

// cofactors takes the greatest term out of each operand. The gcd is that of the terms times that of the rests.
func cofactors(env *run.Env, f, g *sparse.Poly) result {
	switch {
	case f.Len() == 0 && g.Len() == 0:
		return result{f, [2]*sparse.Poly{f, g}}
	case g.Len() == 0:
		return result{withSign(env, f, false), [2]*sparse.Poly{unit(f, isNegative(f)), g}}
	case f.Len() == 0:
		return cofactors(env, g, f).swapped()
	}
	fTerm, gTerm := commonTerm(env, &f.Terms), commonTerm(env, &g.Terms)
	r := ofPrimitives(env, over(env, f, fTerm), over(env, g, gTerm))
	if fTerm == nil && gTerm == nil {
		return r
	}
	var both *sparse.Poly
	if fTerm != nil && gTerm != nil {
		both = commonTerm(env, sparse.Join(env, &fTerm.Terms, &gTerm.Terms))
	}
	return result{times(env, r.gcd, both), [2]*sparse.Poly{
		times(env, r.cofactors[0], over(env, fTerm, both)),
		times(env, r.cofactors[1], over(env, gTerm, both)),
	}}
}

// ofPrimitives is cofactors for nonzero operands that no integer and no variable divides.
func ofPrimitives(env *run.Env, f, g *sparse.Poly) result {
	if !shareVariable(f, g) {
		return coprime(f, g)
	}
	if f.Len() == g.Len() && slices.Equal(f.Keys, g.Keys) {
		if h := withSign(env, f, false); h.Equal(withSign(env, g, false)) {
			return result{h, [2]*sparse.Poly{unit(f, isNegative(f)), unit(g, isNegative(g))}}
		}
	}
	if strides := commonStrides(env, f, g); strides != nil {
		return ofDeflated(env, f, g, strides)
	}
	if r, ok := byTrialDivision(env, f, g); ok {
		return r
	}
	if r, ok := byTrialDivision(env, g, f); ok {
		return r.swapped()
	}
	if r, ok := byIntegers(env, f, g); ok {
		return r
	}
	w, ok := findGrading(env, f, g)
	switch {
	case !ok:
		return beyondDegreeLimit(env, f, g)
	case w.ofSecond:
		return newSolver(env, g, f, w).run().swapped()
	}
	return newSolver(env, f, g, w).run()
}

func shareVariable(f, g *sparse.Poly) bool {
	for v := range f.Layout.Variables() {
		if f.Layout.Width(v) > 0 && g.Layout.Width(v) > 0 {
			return true
		}
	}
	return false
}

// commonTerm returns the greatest term that divides all those of a nonzero f, or nil if that is 1.
func commonTerm(env *run.Env, f *sparse.Terms) *sparse.Poly {
	content, key := f.Content(env), f.LowDegrees(env)
	if content.BitLen() == 1 && bigint.BitLen(key) == 0 {
		return nil
	}
	term := sparse.NewTerms(env, f.Layout, bigint.SignedLimbs(content.BitLen()), 1)
	copy(term.Keys, key)
	content.FillSigned(term.Coeffs)
	return sparse.SortedWithin(env, term, key)
}

// times and over multiply and divide by a term, where nil is 1.
func times(env *run.Env, f, term *sparse.Poly) *sparse.Poly {
	if term == nil {
		return f
	}
	return arith.Multiply(env, f, term)
}

func over(env *run.Env, f, term *sparse.Poly) *sparse.Poly {
	if term == nil {
		return f
	}
	return arith.Divide(env, f, term)
}

// primitive returns a nonzero f without its common term, and with a positive leading coefficient.
func primitive(env *run.Env, f *sparse.Poly) *sparse.Poly {
	return withSign(env, over(env, f, commonTerm(env, &f.Terms)), false)
}

// isNegative reports whether the leading coefficient is.
func isNegative(f *sparse.Poly) bool { return f.Len() > 0 && bigint.Negative(f.Coeff(0)) }

// withSign returns f or −f, whichever has a leading coefficient of the given sign.
func withSign(env *run.Env, f *sparse.Poly, negative bool) *sparse.Poly {
	if isNegative(f) == negative {
		return f
	}
	return arith.Negate(env, f)
}

// unit returns 1 or −1 in the variables of f.
func unit(f *sparse.Poly, negative bool) *sparse.Poly {
	if negative {
		return sparse.Constant(f.Layout.Variables(), bigint.NewInt(-1))
	}
	return sparse.Constant(f.Layout.Variables(), bigint.NewInt(1))
}
