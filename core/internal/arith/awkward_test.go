package arith

// Random operands seldom meet the edges of a method. These are built to, and each way is forced on them.

import (
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"lacunary/core/internal/arith/adic"
	"lacunary/core/internal/arith/simplex"
	"lacunary/core/internal/check/verify"
	"lacunary/core/internal/num/ntt"
	"lacunary/core/internal/run"
	"lacunary/core/internal/testutil/testfield"
	"lacunary/core/internal/testutil/testpoly"
	"lacunary/core/internal/testutil/testrun"
)

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// awkwardSupport returns the monomials within a total degree or of that degree, in some of the variables. It
// may lack some of them, and have one more.
func awkwardSupport(random *rand.Rand, variables int, homogeneous bool) (support [][]int64) {
	degree := 1 + random.Int64N([]int64{40, 12, 6, 4, 3}[variables-1])
	absent, kept := random.IntN(3*variables), pick(random, 1, 1, 0.5)
	var fill func(exponents []int64, left int64)
	fill = func(exponents []int64, left int64) {
		switch len(exponents) {
		case variables:
			if (left == 0 || !homogeneous) && random.Float64() < kept {
				support = append(support, exponents)
			}
		case absent:
			fill(append(slices.Clip(exponents), 0), left)
		default:
			for e := range left + 1 {
				fill(append(slices.Clip(exponents), e), left-e)
			}
		}
	}
	fill(nil, degree)
	for len(support) < 2 || random.IntN(5) == 0 {
		stray := make([]int64, variables)
		stray[random.IntN(variables)] = pick(random, 0, degree-1, degree+1, 2*degree)
		support = append(support, stray)
	}
	return support
}

// awkwardCoefficients returns a source of them. Their lengths lie around the ends of limbs and of products of
// primes, and around the crossovers to plain channels and to trees.
func awkwardCoefficients(env *run.Env) func() *big.Int {
	random := env.Rand()
	bits := pick(random, 1, 20, 45, 63, 70, 127, 148, 700, 1560, 3200, 8000) + random.IntN(6)
	extreme := new(big.Int).Sub(twoTo(uint(bits)), big.NewInt(1))
	multiple := big.NewInt(1)
	for _, prime := range ntt.Fixed(env, 1+random.IntN(3)) {
		multiple.Mul(multiple, new(big.Int).SetUint64(prime.Q))
	}
	signed := func(c *big.Int) *big.Int { return new(big.Int).Mul(c, big.NewInt(pick[int64](random, -1, 1))) }
	return pick(random,
		func() *big.Int { return extreme },
		func() *big.Int { return new(big.Int).Neg(extreme) },
		func() *big.Int { return new(big.Int).Neg(twoTo(uint(bits))) },
		func() *big.Int { return signed(extreme) },
		func() *big.Int { return signed(pick(random, multiple, multiple, big.NewInt(1))) },
		func() *big.Int { return signed(pick(random, extreme, big.NewInt(1), big.NewInt(2))) },
		func() *big.Int { return signed(testpoly.Natural(random, bits)) },
	)
}

// awkwardPair returns two polynomials of two terms or more. Their exponents may have strides, and a common part.
func awkwardPair(env *run.Env) (a, b *testpoly.Poly) {
	random := env.Rand()
	variables, homogeneous := 1+random.IntN(5), random.IntN(3) == 0
	strides := slices.Repeat([]*big.Int{big.NewInt(1)}, variables)
	if random.IntN(2) == 0 {
		for v := range strides {
			strides[v] = pick(random, big.NewInt(1), big.NewInt(2), twoTo(32), twoTo(64), twoTo(200), new(big.Int).MulRange(1, 100))
		}
	}
	build := func(support [][]int64, coefficient func(exponents []int64) *big.Int) *testpoly.Poly {
		f, shift, shifted := testpoly.New(variables), pick[int64](random, 0, 0, 1, 7), random.IntN(variables)
		for _, small := range support {
			exponents := make([]*big.Int, variables)
			for v, e := range small {
				exponents[v] = new(big.Int).Mul(strides[v], big.NewInt(e))
			}
			exponents[shifted].Add(exponents[shifted], big.NewInt(shift))
			f.Add(coefficient(small), exponents...)
		}
		return f
	}
	support, ofA, ofB := awkwardSupport(random, variables, homogeneous), awkwardCoefficients(env), awkwardCoefficients(env)
	a = build(support, func([]int64) *big.Int { return ofA() })
	switch random.IntN(6) {
	case 0:
		b = a
	case 1: // with equal coefficients, half of the product cancels
		b = build(support, func(exponents []int64) *big.Int { return new(big.Int).Mul(ofA(), big.NewInt(1-exponents[0]%2*2)) })
	case 2: // and here all but its rim
		step := make([]int64, variables)
		step[random.IntN(variables)] = 1
		b = build([][]int64{make([]int64, variables), step}, func(exponents []int64) *big.Int { return big.NewInt(1 - 2*slices.Max(exponents)) })
	default:
		b = build(awkwardSupport(random, variables, homogeneous), func([]int64) *big.Int { return ofB() })
	}
	if a.Len() < 2 || b.Len() < 2 {
		return awkwardPair(env)
	}
	return a, b
}

// eachAwkwardPair runs a test on so many pairs, under options that it draws.
func eachAwkwardPair(t *testing.T, count int, test func(env *run.Env, a, b *testpoly.Poly)) {
	random := testrun.Rand(t)
	for range count {
		options := run.Options{Threads: 1 + random.IntN(2), Certify: random.IntN(4) == 0}
		err := testrun.Try(random, options, func(env *run.Env) {
			room := env.Room()
			a, b := awkwardPair(env)
			test(env, a, b)
			if env.Room() != room {
				t.Errorf("%v bytes stay reserved for %v and %v", room-env.Room(), a, b)
			}
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}

func TestEachWayToAnAwkwardProduct(t *testing.T) {
	testfield.EachKernel(t, func(t *testing.T) {
		eachAwkwardPair(t, 40, func(env *run.Env, a, b *testpoly.Poly) {
			want, f := a.Times(b), a.Sparse(env)
			g := f
			if b != a {
				g = b.Sparse(env)
			}
			for _, way := range []way{onSimplex, onSupport, images} {
				const mostSeconds = 0.05
				p := planProduct(env, f, g)
				p.way, p.simplex = way, simplex.NewProduct(env, f, g, mostSeconds)
				p.seconds = math.SmallestNonzeroFloat64 // which rules out a fallback
				if way == onSimplex && p.simplex == nil {
					continue
				}
				if !want.Is(env, p.multiply()) {
					t.Errorf("%v times %v is wrong in way %d", a, b, way)
				}
			}
		})
	})
}

// nearMiss returns f with one term more or less, or with a coefficient that is off by a unit.
func nearMiss(random *rand.Rand, f *testpoly.Poly) *testpoly.Poly {
	terms := f.Terms()
	term := terms[pick(random, 0, len(terms)-1, random.IntN(len(terms)), random.IntN(len(terms)))]
	exponents := slices.Clone(term.Exponents)
	change := pick(random, big.NewInt(1), big.NewInt(-1), new(big.Int).Neg(term.Coeff))
	if random.IntN(4) == 0 {
		v := random.IntN(f.Variables)
		exponents[v] = new(big.Int).Add(exponents[v], big.NewInt(1))
	}
	return f.Plus(testpoly.New(f.Variables).Add(change, exponents...))
}

func TestEachWayToAnAwkwardQuotient(t *testing.T) {
	testfield.EachKernel(t, func(t *testing.T) {
		eachAwkwardPair(t, 25, func(env *run.Env, a, b *testpoly.Poly) {
			product := a.Times(b)
			f, g, missed := product.Sparse(env), b.Sparse(env), nearMiss(env.Rand(), product).Sparse(env)
			if verify.Product(env, missed, g, a.Sparse(env)) {
				t.Errorf("a near miss of %v times %v is accepted", a, b)
			}
			for _, method := range []run.Method{run.Auto, run.Cyclic} {
				env := env.With(func(o *run.Options) { o.Method = method })
				if !a.Is(env, Divide(env, f, g)) {
					t.Errorf("%v over %v is wrong by %s", product, b, methodNames[method])
				}
				// No multiple of g is a single term.
				if err := run.Catch(func() { Divide(env, missed, g) }); !errors.Is(err, run.ErrNotDivisible) {
					t.Errorf("a near miss of %v over %v by %s: %v", product, b, methodNames[method], err)
				}
			}
			const mostSeconds = 0.05
			if adic.Seconds(env, f, g) < mostSeconds {
				if q := adic.Divide(env, f, g); q != nil && !a.Is(env, q) {
					t.Errorf("%v over %v is wrong in packed integers", product, b)
				}
			}
		})
	})
}
