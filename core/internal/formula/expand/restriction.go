package expand

// This file proves that factors are coprime, and finds which may divide others, in words alone.
//
// The restriction of f to the variable v is f(a_1, …, z·a_v, …, a_n) modulo a prime, for a random point a.
// Suppose that it keeps the degree of f in v. Then so does that of every divisor of f. Hence a common
// divisor of f and g that has the variable v shows as a common divisor of their restrictions to v.
// An unlucky point or prime only ever costs time: a gcd or a division then finds nothing.

import (
	"math/rand/v2"
	"slices"

	"lacunary/core/internal/num/crt"
	"lacunary/core/internal/num/dense"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/num/ring"
	"lacunary/core/internal/num/univariate"
	"lacunary/core/internal/poly/evaluate"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
)

// restrictionPrime is the largest that the vector kernels take. Tests make it small, so that bad luck is common.
var restrictionPrime uint64 = 1<<field.VectorBits - 27

// From longDegree on, in both operands, products, quotients and gcds take transforms. Term by term they are
// quadratic, and a restriction may have millions of coefficients. Tests change it.
var longDegree = 1024

const (
	// A restriction has at most the degree sparseDegree, or else degreePerTerm times the factor's terms.
	sparseDegree, degreePerTerm = 1 << 14, 4
	// Up to shortDegree, plain loops beat the vector kernels' set-up.
	shortDegree = 16
	// A long polynomial is folded in blocks of foldLanes coefficients, if it has leastFolded.
	foldLanes, leastFolded = 32, 8 * foldLanes
	// transformBytes is about the memory of a half-gcd for each degree: eight spectra modulo three primes.
	transformBytes = 512
)

// noVariable stands for a variable that does not exist, and unknownVariable for one not yet looked for.
const noVariable, unknownVariable = -1, -2

// A restriction is monic, and has the factor's degree in its variable. Otherwise its poly is nil.
type restriction struct {
	variable int
	poly     univariate.Poly
}

// A restrictor has the prime and the point.
type restrictor struct {
	*field.Field
	env    *run.Env
	point  []uint64
	planes crt.Planes
	room   []uint64   // for Euclid's algorithm
	lazy   *ring.Ring // nil until an operand is long
	// sparseBytes is the memory of the restrictions that are kept with sparse factors.
	sparseBytes float64

	// A numerator is restricted to one variable after another, so the values of its terms are kept.
	evaluated *sparse.Poly
	values    []uint64
}

// newRestrictor leaves the computation's generator alone, as newSpot does.
func newRestrictor(env *run.Env, variables int) *restrictor {
	r := &restrictor{Field: field.New(restrictionPrime), env: env}
	random := rand.New(rand.NewPCG(env.Tally.Seed, 0))
	for range variables {
		r.point = append(r.point, r.RandomUnit(random))
	}
	return r
}

func (r *restrictor) ring() *ring.Ring {
	if r.lazy == nil {
		r.lazy = ring.New(r.env, r.Field, 1)
	}
	return r.lazy
}

// hasRoomFor reports whether the transforms for a restriction of some degree, if it takes any, fit in memory.
func (r *restrictor) hasRoomFor(degree int) bool {
	return degree < longDegree || transformBytes*float64(degree) <= r.env.Room()
}

func (r *restrictor) times(a, b univariate.Poly) univariate.Poly {
	if len(a) < len(b) {
		a, b = b, a
	}
	if b.Degree() < longDegree {
		return univariate.Mul(r.Field, a, b)
	}
	return dense.Times(r.ring(), a, b)
}

// divide is for a monic b.
func (r *restrictor) divide(a, b univariate.Poly) (quotient, remainder univariate.Poly) {
	if min(b.Degree(), a.Degree()-b.Degree()) < longDegree {
		return univariate.Divide(r.Field, a, b)
	}
	return dense.QuoRem(r.ring(), a, b)
}

// restricted returns the restriction of a factor to a variable that it has, or nil if there is none.
func (r *restrictor) restricted(f *factor, v int) univariate.Poly {
	for _, known := range f.restrictions {
		if known.variable == v {
			return known.poly
		}
	}
	poly := r.restrict(f.poly, v)
	if len(poly) > degreePerTerm*max(shortDegree, f.poly.Len()) { // it is far longer than the factor
		if r.sparseBytes > keptShare*r.env.Room() {
			return poly
		}
		r.sparseBytes += 8 * float64(len(poly))
	}
	f.restrictions = append(f.restrictions, restriction{v, poly})
	return poly
}

// restrictedDegree returns the degree of f in v, or 0 if that is too high for a restriction.
func restrictedDegree(f *sparse.Poly, v int) int {
	if f.Layout.Width(v) > factoredExponentBits {
		return 0
	}
	degree := int(f.Layout.Word(f.Envelope, v))
	if degree > max(sparseDegree, degreePerTerm*f.Len()) {
		return 0
	}
	return degree
}

func (r *restrictor) restrict(f *sparse.Poly, v int) univariate.Poly {
	degree := restrictedDegree(f, v)
	if degree == 0 || !r.hasRoomFor(degree) {
		return nil
	}
	r.env.Need(8*float64(degree)+2*f.Bytes(), "a factor's values")
	poly := make(univariate.Poly, degree+1)
	words, offset, width := f.Layout.Words(), f.Layout.Offset(v), f.Layout.Width(v)
	for i, value := range r.termValues(f) {
		e := sparse.Extract(f.Keys[i*words:], offset, width)
		poly[e] = r.Add(poly[e], value)
	}
	if poly[degree] == 0 {
		return nil
	}
	r.ScaleVec(poly, poly, r.Factor(r.Inv(poly[degree])))
	return poly
}

// termValues returns the value of each term at the point. They last until the next call.
func (r *restrictor) termValues(f *sparse.Poly) []uint64 {
	if r.evaluated == f {
		return r.values
	}
	r.evaluated = nil
	r.values = slices.Grow(r.values[:0], f.Len())[:f.Len()]
	monomials := evaluate.NewMonomials(r.env, r.Field, f.Layout, r.point, f.Len())
	for lo := 0; lo < f.Len(); lo += evaluate.MonomialBlock {
		r.env.Check()
		hi := min(f.Len(), lo+evaluate.MonomialBlock)
		block := f.Slice(lo, hi)
		r.planes.LoadSigned(block.Coeffs, f.Limbs, f.HeightBits)
		r.planes.Reduce(r.values[lo:hi], r.Field)
		monomials.Scale(r.values[lo:hi], block.Keys)
	}
	r.evaluated = f
	return r.values
}

// essentialVariable returns a variable that every divisor of a factor has, but ±1, or else noVariable.
//
// A divisor without v divides the coefficient of each power of v. If one of those is a single term, the
// divisor is a term too, and no term divides a factor in which another variable occurs.
func (f *factor) essentialVariable() int {
	if f.essential != unknownVariable {
		return f.essential
	}
	f.essential = noVariable
	least := 0 // the degree in that variable
	for _, v := range f.poly.Layout.Occurring() {
		degree := restrictedDegree(f.poly, v)
		if degree == 0 || f.essential != noVariable && degree >= least {
			continue
		}
		terms := make([]int32, degree+1)
		for i := range f.poly.Len() {
			terms[f.poly.Layout.Word(f.poly.Key(i), v)]++
		}
		if slices.Contains(terms, 1) {
			f.essential = v
			least = degree
		}
	}
	return f.essential
}

// provesCoprime reports whether the restrictions of two factors show that they have no common divisor.
func (r *restrictor) provesCoprime(f, g *factor) bool {
	if f.poly.Len() > g.poly.Len() {
		f, g = g, f
	}
	if f.poly.Len() == 1 && g.poly.Len() > 1 {
		return true // no variable divides g
	}
	if v := f.essentialVariable(); v != noVariable {
		return r.areCoprimeIn(f, g, v)
	}
	return !slices.ContainsFunc(f.poly.Layout.Occurring(), func(v int) bool { return !r.areCoprimeIn(f, g, v) })
}

// areCoprimeIn reports whether restrictions show that no common divisor has a given variable of f.
func (r *restrictor) areCoprimeIn(f, g *factor, v int) bool {
	if g.poly.Layout.Width(v) == 0 {
		return true
	}
	return r.areCoprime(r.restricted(f, v), r.restricted(g, v))
}

// areCoprime is for monic polynomials, and is false if one is missing.
func (r *restrictor) areCoprime(a, b univariate.Poly) bool {
	if len(a) < len(b) {
		a, b = b, a
	}
	switch {
	case len(b) == 0:
		return false
	case b.Degree() == 0:
		return true
	case b.Degree() == 1:
		return a.At(r.Field, r.Neg(b[0])) != 0
	case b.Degree() <= shortDegree:
		return r.areShortAndCoprime(r.folded(a, b), b)
	case b.Degree() >= longDegree:
		return len(dense.GCD(r.ring(), a, b)) == 1
	}
	for len(b) > 1 {
		r.env.Check()
		b = univariate.Monic(r.Field, b)
		a, b = b, univariate.Mod(r.Field, a, b)
	}
	return len(b) == 1
}

// folded returns a short polynomial that is congruent to a modulo a short monic b. With the blocks a_k,
// that is Σ a_k·(z^(k·foldLanes) mod b), which takes vectors where a division would take one word at a time.
func (r *restrictor) folded(a, b univariate.Poly) univariate.Poly {
	if len(a) < leastFolded {
		return a
	}
	n, blocks := b.Degree(), len(a)/foldLanes
	leap := make(univariate.Poly, foldLanes+1)
	leap[foldLanes] = 1
	r.reduce(leap, b)
	weights := make([]uint64, n*blocks) // coefficient i of power k is at i·blocks + k
	power, next := make(univariate.Poly, 2*n), make(univariate.Poly, 2*n)
	power[0] = 1
	for k := range blocks {
		clear(next)
		for i, c := range power[:n] {
			weights[i*blocks+k] = c
			for j, d := range leap[:n] {
				next[i+j] = r.Add(next[i+j], r.Mul(c, d))
			}
		}
		r.reduce(next[:2*n-1], b)
		power, next = next, power
	}
	short, part := make(univariate.Poly, foldLanes+n), make([]uint64, foldLanes)
	copy(short, univariate.Mul(r.Field, power[:n], a[blocks*foldLanes:]))
	for i := range n {
		r.ScaleSumVec(part, 0, a, foldLanes, weights[i*blocks:][:blocks])
		r.AddVec(short[i:][:foldLanes], short[i:], part)
	}
	return short
}

// reduce leaves in the low coefficients of a its remainder by b, times a power of b's leading coefficient.
func (r *restrictor) reduce(a, b univariate.Poly) {
	n := b.Degree()
	for top := len(a) - 1; top >= n; top-- {
		if b[n] != 1 {
			for i := range top {
				a[i] = r.Mul(a[i], b[n])
			}
		}
		for i, c := range b[:n] {
			a[top-n+i] = r.Sub(a[top-n+i], r.Mul(c, a[top]))
		}
	}
}

// areShortAndCoprime is Euclid's algorithm for a b that is no longer than a. It is the twin of univariate.GCD that neither
// inverts nor allocates, since it runs for each pair of denominators.
func (r *restrictor) areShortAndCoprime(a, b univariate.Poly) bool {
	r.room = append(append(r.room[:0], a...), b...)
	a, b = r.room[:len(a)], r.room[len(a):]
	for len(b) > 1 {
		r.reduce(a, b)
		a, b = b, dense.Trimmed(a[:b.Degree()])
	}
	return len(b) == 1
}

// A crowd is a growing list of factors, against all of which another can be tried at once.
type crowd struct {
	members  []*factor
	products map[int]*crowdProduct // by variable
}

// A crowdProduct is that of the restrictions of the first so many members. It is nil if one has none.
type crowdProduct struct {
	poly    univariate.Poly
	members int
}

// leastCrowd is the number of members from which a product beats trying each.
const leastCrowd = 32

// provesCoprimeToAll is provesCoprime for each member of a crowd. It does not try a small one.
func (r *restrictor) provesCoprimeToAll(f *factor, all *crowd) bool {
	if len(all.members) < leastCrowd || f.essentialVariable() == noVariable {
		return false
	}
	v := f.essentialVariable()
	if all.products[v] == nil {
		all.products[v] = &crowdProduct{poly: univariate.Poly{1}}
	}
	product := all.products[v]
	for _, g := range all.members[product.members:] {
		r.env.Check()
		if g.poly.Layout.Width(v) == 0 {
			continue
		}
		if restrictedDegree(g.poly, v) > degreePerTerm*max(shortDegree, g.poly.Len()) {
			product.poly = nil // pairs of sparse factors are cheap, and their product is not
		}
		if !r.hasRoomFor(product.poly.Degree()) {
			product.poly = nil
		}
		product.poly = r.times(product.poly, r.restricted(g, v))
	}
	product.members = len(all.members)
	return r.areCoprime(product.poly, r.restricted(f, v))
}

// likelyMultiplicity returns how often g seems to divide f, but no more than a bound. Where the restrictions
// do not tell, it is 0.
func (r *restrictor) likelyMultiplicity(f, g *factor, most int64) (count int64) {
	v := g.essentialVariable()
	if v == noVariable {
		v = g.poly.Layout.Occurring()[0]
	}
	if f.poly.Layout.Width(v) == 0 || r.restricted(g, v) == nil {
		return 0
	}
	rest, divisor := r.restricted(f, v), r.restricted(g, v)
	if divisor.Degree() <= shortDegree && r.areCoprime(rest, divisor) { // which is likely, and sooner known
		return 0
	}
	for ; count < most && rest != nil; count++ {
		r.env.Check()
		quotient, remainder := r.divide(rest, divisor)
		if len(remainder) > 0 {
			break
		}
		rest = quotient
	}
	return count
}
