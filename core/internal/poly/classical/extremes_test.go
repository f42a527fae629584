package classical

import (
	"errors"
	"flag"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/testutil/testfield"
	"lacunary/core/internal/testutil/testpoly"
	"lacunary/core/internal/testutil/testrun"
)

var extremeTrials = flag.Int("extremes", 200, "the trials of TestExtremes for each set of kernels")

func choose[T any](random *rand.Rand, values ...T) T { return values[random.IntN(len(values))] }

func powerOfTwo(bits int) *big.Int { return new(big.Int).Lsh(big.NewInt(1), uint(bits)) }

// extremeCoefficients returns a source of coefficients at or beside one power of two. They are all equal, so
// that sums are full, or differ in their signs alone, so that sums cancel, or differ in everything.
func extremeCoefficients(random *rand.Rand) func() *big.Int {
	bits := choose(random, 1, 1, 1, 24, 26, 28, 30, 31, 31, 32, 49, 50, 62, 63, 63, 64, 127, 128, 191, 192, 319, 320, 1279, 2560)
	draw := func() *big.Int {
		c := powerOfTwo(bits)
		c.Add(c, big.NewInt(choose[int64](random, -1, -1, 0, 1)))
		return c.Mul(c, big.NewInt(choose[int64](random, -1, 1)))
	}
	c := draw()
	return choose(random,
		func() *big.Int { return c },
		func() *big.Int { return new(big.Int).Mul(c, big.NewInt(choose[int64](random, -1, 1))) },
		func() *big.Int { return choose(random, draw(), draw(), big.NewInt(1), big.NewInt(-2)) })
}

// inClusters returns a polynomial whose terms come in runs in the last variable. Its exponents of the first
// begin at from, and some clusters lie so far above the others.
func inClusters(random *rand.Rand, variables int, from, far uint64) *testpoly.Poly {
	f, coefficient := testpoly.New(variables), extremeCoefficients(random)
	terms := choose(random, 2, 3, 4, 5, 12, 13, 15, 16, 17, 23, 24, 25, 40, 65)
	gap := choose[uint64](random, 1, 2, 5, 64, 700)
	taken := map[[3]uint64]bool{}
	for f.Len() < terms {
		at := [3]uint64{from + far*random.Uint64N(2) + random.Uint64N(3), random.Uint64N(3), random.Uint64N(3)}
		clear(at[variables:])
		for end := min(terms, f.Len()+choose(random, 3, 9, terms)); f.Len() < end; {
			if !taken[at] {
				taken[at] = true
				exponents := make([]*big.Int, variables)
				for v := range exponents {
					exponents[v] = new(big.Int).SetUint64(at[v])
				}
				f.Add(coefficient(), exponents...)
			}
			at[variables-1] += choose(random, 1, 1, 1+random.Uint64N(gap))
		}
	}
	return f
}

// checkNearMultiple fails unless g is found not to divide a product that has one term changed or removed.
func checkNearMultiple(t *testing.T, random *rand.Rand, env *run.Env, product, g *testpoly.Poly) {
	t.Helper()
	terms := product.Terms()
	term := choose(random, terms[0], terms[len(terms)-1], choose(random, terms...))
	change := choose(random, big.NewInt(1), powerOfTwo(64), powerOfTwo(128), new(big.Int).Neg(term.Coeff))
	near := product.Plus(testpoly.New(len(term.Exponents)).Add(change, term.Exponents...)).Sparse(env)
	var done bool
	err := run.Catch(func() { _, done = Divide(env, near, g.Sparse(env), 1e4) })
	if done || err != nil && !errors.Is(err, run.ErrNotDivisible) {
		t.Fatalf("%v, changed by %v at %v, over %v: %v", product, change, term.Exponents, g, err)
	}
}

// Coefficients lie at the ends of words, and keys at the ends of a word, in clusters that give the windows of
// one product different methods.
func TestExtremes(t *testing.T) {
	testfield.EachKernel(t, func(t *testing.T) {
		random := testrun.Rand(t)
		for trial := range *extremeTrials {
			t.Run("", func(t *testing.T) {
				if trial%4 > 0 {
					shuffleCrossovers(t, random)
				}
				err := testrun.Try(random, run.Options{Threads: 1 + random.IntN(2)}, func(env *run.Env) { checkExtremes(t, random, env) })
				if err != nil {
					t.Fatal(err)
				}
			})
		}
	})
}

func checkExtremes(t *testing.T, random *rand.Rand, env *run.Env) {
	variables, room := choose(random, 1, 1, 2, 3), env.Room()
	from, far := uint64(0), choose[uint64](random, 0, 0, 0, 300, 1<<14, 1<<40)
	if variables == 1 && random.IntN(3) == 0 {
		from, far = choose[uint64](random, 1<<62-1<<6, 1<<62-1<<16, 1<<63-1<<6, 1<<63-1<<16), choose[uint64](random, 0, 300)
	} else if variables == 1 && random.IntN(6) == 0 {
		far = choose[uint64](random, 1<<62-1<<16, 1<<63-1<<16)
	}
	f, g := inClusters(random, variables, from, far), inClusters(random, variables, from, far)
	product, a, b := f.Times(g), f.Sparse(env), g.Sparse(env)
	c := Multiply(env, a, b)
	if !product.Is(env, c) {
		t.Fatalf("%v times %v is wrong", f, g)
	}
	if p := NewProduct(env, a, b); p.packedBytes() < 1e5 {
		if !p.Packed().Equal(c) || !NewProduct(env, a, b).Transformed().Equal(c) {
			t.Fatalf("%v times %v is wrong when packed or transformed", f, g)
		}
	}
	if q, done := Divide(env, c, b, math.Inf(1)); !done || !q.Equal(a) {
		t.Fatalf("%v over %v is wrong", product, g)
	}
	if q := NewDivision(env, c, b).Short().Run(math.Inf(1)); q == nil || !q.Equal(a) {
		t.Fatalf("%v over %v is wrong from its head", product, g)
	}
	var q *sparse.Poly
	for d := NewDivision(env, c, a); q == nil; {
		q = d.Run(float64(random.IntN(50)))
	}
	if !q.Equal(b) || !f.Is(env, a) || !g.Is(env, b) {
		t.Fatalf("%v over %v is wrong in slices, or an operand has changed", product, f)
	}
	checkNearMultiple(t, random, env, product, g)
	if env.Room() != room {
		t.Fatalf("%g bytes stay reserved after %v and %v", room-env.Room(), f, g)
	}
}
