package dense

import (
	"math/rand/v2"
	"slices"

	"lacunary/core/internal/num/field"
	"lacunary/core/internal/num/ntt"
	"lacunary/core/internal/num/ring"
	"lacunary/core/internal/run/scratch"
)

// Root finding by the tangent Graeffe method of Grenet, van der Hoeven and Lecerf.
//
// Let q − 1 = s·N with N a power of two. Graeffe's step squares a polynomial's roots, so log N steps
// move every root ρ to β = ρ^N, in the small group of order s, where we try every element. The steps
// are applied to P(x + ε) = P + εP′ with ε² = 0. If that gives A + NεB and β is a simple root of A,
// then ρ = β·A′(β)/B(β). A random shift of the variable makes most roots simple; the others are
// found by dividing and starting again.

// groupRatio is the least size of the small group over the degree. A share of e^(−1/groupRatio) of
// the roots is found in one pass. Measured with BenchmarkRoots, and then frozen: it decides what Roots
// draws from its generator, and so the order of probes in an interpolation.
var groupRatio = 4

const (
	// leastGroup is the least size of the small group, whatever the degree. It is frozen too.
	leastGroup = 64
	// keptNodes is how many nodes of all RootTrees may keep their leaves. Those take 180 bytes a node, and
	// up to keptBytes if they are padded. No caller counts them, so they get only keptShare of the free memory.
	keptNodes, keptBytes, keptShare = 150_000, 400, 0.125
	// maxEmptyPasses is how many passes may find nothing before Roots concludes that there is nothing.
	maxEmptyPasses = 6
)

// Roots returns the distinct nonzero ρ modulo q with denominator = ∏(1 − ρz), or false if there are
// none such (or, very rarely, if it is unlucky). The constant term must be 1. The time grows with
// the odd part of q − 1.
func Roots(r *ring.Ring, random *rand.Rand, denominator ring.Vec) (roots []uint64, ok bool) {
	roots, _, ok = findRoots(r.WithDigits(1), random, denominator, false)
	return roots, ok
}

// RootTree is Roots with their tree modulo q, most of which root finding builds anyway. It is
// meant for one Solve, and is one of so many trees that wait for theirs at the same time.
func RootTree(r *ring.Ring, random *rand.Rand, denominator ring.Vec, trees int) (tree *Tree, ok bool) {
	r = r.WithDigits(1)
	allNodes := float64(trees) * float64(denominator.Len())
	keepLeaves := allNodes <= min(keptNodes, keptShare*r.Env.Room()/keptBytes)
	roots, prefix, ok := findRoots(r, random, denominator, keepLeaves)
	if !ok {
		return nil, false
	}
	return extendTree(r, ring.Words(roots), prefix, keepLeaves), true
}

// findRoots is Roots, and also returns the tree of the first of them, or nil.
func findRoots(r *ring.Ring, random *rand.Rand, denominator ring.Vec, keepLeaves bool) (roots []uint64, prefix *Tree, ok bool) {
	degree := denominator.Len() - 1
	if uint64(degree) >= r.Field.Q || denominator.Digit(0)[degree] == 0 {
		return nil, nil, false
	}
	roots = make([]uint64, 0, degree)
	for emptyPasses := 0; degree > 1; {
		found := simpleRoots(r, random, denominator)
		if len(found) == 0 {
			emptyPasses++
			if emptyPasses == maxEmptyPasses {
				return nil, nil, false
			}
			continue
		}
		roots = append(roots, found...)
		degree -= len(found)
		if degree == 0 {
			break
		}
		tree := extendTree(r, ring.Words(found), nil, keepLeaves && prefix == nil)
		denominator = Quotient(r, denominator, tree.Denominator(), degree+1)
		if prefix == nil {
			prefix = tree
		}
	}
	if degree == 1 {
		roots = append(roots, r.Field.Neg(denominator.Digit(0)[1]))
	}
	return roots, prefix, true
}

// simpleRoots is one pass: it returns the roots whose shifted powers coincide with no other's.
func simpleRoots(r *ring.Ring, random *rand.Rand, denominator ring.Vec) (roots []uint64) {
	f := r.Field
	order := f.Q - 1 // s
	steps := 0       // log N
	for order%2 == 0 && order/2 >= uint64(max(leastGroup, groupRatio*denominator.Len())) {
		order /= 2
		steps++
	}
	shift := random.Uint64N(f.Q)
	a := taylorShift(r, denominator, shift)
	b := r.NewVec(a.Len()) // the derivative
	b.Set(timesIndex(r, a, 0, 1).Slice(1, a.Len()))
	graeffe(r, a, b, steps)

	numerators, divisors := scratch.Get(a.Len())[:0], scratch.Get(a.Len())[:0]
	defer scratch.Put(numerators, divisors)
	polys := [][]uint64{a.Digit(0), timesIndex(r, a, 0, 1).Digit(0), b.Digit(0)} // A, x·A′ and B
	Sweep(r, polys, f.RandomRoot(random, order), int(order), func(_ int, values [][]uint64) {
		for k, value := range values[0] {
			isSimpleRoot := value == 0 && values[1][k] != 0
			if isSimpleRoot {
				numerators = append(numerators, values[1][k])
				divisors = append(divisors, values[2][k])
			}
		}
	})
	roots = make([]uint64, len(divisors))
	f.InvVec(roots, divisors)
	f.MulVec(roots, roots, numerators)
	f.ShiftVec(roots, roots, shift)
	return roots
}

// taylorShift returns P(x + τ), where P is the reversal of the given polynomial. The coefficient of
// x^k is Σ i!·p_i · τ^(i−k)/(i − k)! over k!, a convolution.
func taylorShift(r *ring.Ring, reversed ring.Vec, tau uint64) ring.Vec {
	f, n := r.Field, reversed.Len()
	factorials, inverses, powers := scratch.Get(n), scratch.Get(n), scratch.Get(n)
	defer scratch.Put(factorials, inverses, powers)
	factorials[0] = 1
	for i := 1; i < n; i++ {
		factorials[i] = f.Mul(factorials[i-1], uint64(i))
	}
	f.InvVec(inverses, factorials)
	f.Powers(powers, 1, tau)
	f.MulVec(powers, powers, inverses)
	slices.Reverse(factorials)
	f.MulVec(factorials, factorials, reversed.Digit(0))
	shifted := Mul(r, ring.Words(factorials), ring.Words(powers), 0, n)
	shifted.Reverse()
	f.MulVec(shifted.Digit(0), shifted.Digit(0), inverses)
	return shifted
}

// graeffe squares the roots of a + εb so many times, in place, and halves b each time. a is monic, and
// b has a lower degree.
func graeffe(r *ring.Ring, a, b ring.Vec, steps int) {
	size := ntt.Size(a.Len() - 1)
	if steps > 0 && size >= field.LeastBlock && r.IsNative(2*size) {
		graeffeOnValues(r, a.Digit(0), b.Digit(0), steps, size)
	} else {
		graeffeOnCoefficients(r, a, b, steps)
	}
}

// graeffeOnValues is graeffe for a degree of at most size. A step gives a(x²) = a(x)·a(−x), so the values
// at 2·size roots of unity give the new ones at half of them. Those give the coefficients, and
// these the other values: four transforms of that size in all.
func graeffeOnValues(r *ring.Ring, a, b []uint64, steps, size int) {
	t, f := r.Transformer(), r.Field
	polys := [2][]uint64{a[:min(len(a), size)], b[:min(len(b), size)]}
	// A top coefficient 1 at x^size adds 1 to the remainder modulo x^size − 1, and takes 1 from that modulo x^size + 1.
	tops := [2]uint64{uint64(len(a) - len(polys[0])), 0}
	// upperValues sets the values at the roots of x^size + 1, from the remainder modulo x^size − 1.
	upperValues := func(i int, values, remainder []uint64) {
		remainder[0] = f.Sub(remainder[0], 2*tops[i])
		t.ForwardBlock(values[size:], remainder, 1)
	}
	var values, next [2][]uint64
	each(r, size, 2, func(i int) {
		values[i], next[i] = scratch.Get(2*size), scratch.Get(2*size)
		polys[i][0] = f.Add(polys[i][0], tops[i])
		t.Forward(values[i][:size], polys[i], 1)
		upperValues(i, values[i], polys[i])
	})
	for step := 1; step <= steps; step++ {
		r.Env.Check()
		// Two threads meet once a step, and only the values of a pass between them.
		each(r, size, 2, func(i int) {
			lower, upper := next[i][:size], next[i][size:]
			if i == 0 {
				f.GraeffeVec(lower, values[0])
			} else {
				f.TangentVec(lower, values[0], values[1])
			}
			if step == steps {
				t.InverseTo(polys[i], lower, 0, 1)
				return
			}
			copy(upper, lower)
			t.Inverse(upper, 1)
			upperValues(i, next[i], upper)
		})
		values, next = next, values
	}
	a[0] = f.Sub(a[0], tops[0])
	f.ScaleVec(b, b, f.Factor(f.Pow(f.Inv(2), uint64(steps))))
	scratch.Put(values[0], values[1], next[0], next[1])
}

// graeffeOnCoefficients is graeffe for any q. With a = E(x²) + x·O(x²), a step gives a = E² − x·O², and b
// likewise by the product rule.
func graeffeOnCoefficients(r *ring.Ring, a, b ring.Vec, steps int) {
	n, size := a.Len(), ntt.Size(a.Len())
	aEven, aOdd := r.NewVec((n+1)/2), r.NewVec(n/2)
	bEven, bOdd := r.NewVec((n+1)/2), r.NewVec(n/2)
	moved := r.NewVec(n/2 + 1) // −x·O
	results := [2]ring.Vec{a, b}
	for range steps {
		r.Env.Check()
		a.Split(aEven, aOdd)
		b.Split(bEven, bOdd)
		r.Neg(moved.Slice(1, n/2+1), aOdd)
		spectra := forward(r, size, aEven, aOdd, bEven, bOdd, moved)
		evenFactor, oddFactor := spectra[0], spectra[4]
		each(r, size, 2, func(i int) {
			even, odd := spectra[2*i], spectra[2*i+1]
			ring.ProductPair(evenFactor, even, oddFactor, odd).Inverse(results[i], 0)
		})
		free(spectra)
	}
}
