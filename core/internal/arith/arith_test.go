package arith

import (
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/testutil/testfield"
	"lacunary/core/internal/testutil/testpoly"
	"lacunary/core/internal/testutil/testrun"
)

var methodNames = map[run.Method]string{run.Auto: "auto", run.Paper: "paper", run.Heap: "heap", run.Cyclic: "cyclic"}

// eachMethod runs a test with every method.
func eachMethod(t *testing.T, test func(t *testing.T, random *rand.Rand, options run.Options)) {
	for method, name := range methodNames {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, testrun.Rand(t), run.Options{Method: method})
		})
	}
}

func twoTo(n uint) *big.Int { return new(big.Int).Lsh(big.NewInt(1), n) }

// binomial returns x^e − 1.
func binomial(e *big.Int) *testpoly.Poly {
	return testpoly.New(1).Add(big.NewInt(1), e).AddSmall(-1, 0)
}

// dense returns the polynomial with the given coefficients, from the constant on.
func dense(coeffs ...int64) *testpoly.Poly {
	f := testpoly.New(1)
	for e, c := range coeffs {
		f.AddSmall(c, int64(e))
	}
	return f
}

func ones(n int64) *testpoly.Poly {
	f := testpoly.New(1)
	for e := range n {
		f.AddSmall(1, e)
	}
	return f
}

func divide(random *rand.Rand, options run.Options, f, g, want *testpoly.Poly) error {
	var a, b *sparse.Poly
	if err := testrun.Try(random, run.Options{}, func(env *run.Env) { a, b = f.Sparse(env), g.Sparse(env) }); err != nil {
		panic(err) // returned, it could pass for the refusal that a test expects
	}
	return testrun.Try(random, options, func(env *run.Env) {
		if q := Divide(env, a, b); want == nil || !want.Is(env, q) {
			run.Abort(fmt.Errorf("the wrong quotient %v", testpoly.Of(&q.Terms)))
		}
	})
}

func TestAgainstSchoolbook(t *testing.T) {
	eachMethod(t, func(t *testing.T, random *rand.Rand, options run.Options) {
		trials, terms := 40, 50
		if options.Method == run.Paper {
			trials, terms = 12, 4
		}
		for range trials {
			shape, other := testpoly.RandomShape(random, terms), testpoly.RandomShape(random, terms)
			if options.Method == run.Paper {
				shape.Variables, shape.ExponentBits, other.ExponentBits = 1+random.IntN(2), 12, 8
			}
			other.Variables, options.Certify, options.Threads = shape.Variables, random.IntN(3) == 0, 1+random.IntN(2)
			f, g := testpoly.Random(random, shape), testpoly.Random(random, other)
			product := f.Times(g)
			if err := testrun.Try(random, options, func(env *run.Env) {
				if !product.Is(env, Multiply(env, f.Sparse(env), g.Sparse(env))) {
					t.Errorf("%v times %v is wrong", f, g)
				}
			}); err != nil {
				t.Errorf("%v times %v: %v", f, g, err)
			}
			if err := divide(random, options, product, g, f); err != nil {
				t.Errorf("%v over %v: %v", product, g, err)
			}
			product.Add(big.NewInt(1), product.Terms()[product.Len()/2].Exponents...)
			if g.Len() > 1 {
				if err := divide(random, options, product, g, nil); !errors.Is(err, run.ErrNotDivisible) {
					t.Errorf("%v over %v: %v", product, g, err)
				}
			}
		}
	})
}

// onesPower returns (1 + x + … + x^(n−1))^k. Each product with that sum is a running sum.
func onesPower(n, k int) *testpoly.Poly {
	coeffs := []*big.Int{big.NewInt(1)}
	for range k {
		sums, sum := make([]*big.Int, len(coeffs)+n-1), new(big.Int)
		for e := range sums {
			if e < len(coeffs) {
				sum.Add(sum, coeffs[e])
			}
			if e >= n {
				sum.Sub(sum, coeffs[e-n])
			}
			sums[e] = new(big.Int).Set(sum)
		}
		coeffs = sums
	}
	f := testpoly.New(1)
	for e, c := range coeffs {
		f.Add(c, big.NewInt(int64(e)))
	}
	return f
}

func TestHardQuotients(t *testing.T) {
	eachMethod(t, func(t *testing.T, random *rand.Rand, options run.Options) {
		h := testpoly.Random(random, testpoly.Shape{Variables: 1, Terms: 8, ExponentBits: 40, CoeffBits: 70})
		content := testpoly.New(1).Add(new(big.Int).MulRange(1, 200), new(big.Int))
		long, tall := int64(100000), int64(1000)
		power := onesPower(int(tall), 12)
		for name, c := range map[string][3]*testpoly.Poly{
			"x - 1":         {nil, dense(-1, 1), h},
			"cyclotomic":    {nil, binomial(big.NewInt(720720)).Times(dense(1, 1, 1)), h},
			"constant":      {nil, dense(-7), h},
			"monomial":      {nil, testpoly.New(1).Add(twoTo(64), twoTo(64)), h},
			"content":       {nil, dense(3, 0, 5).Times(content), h},
			"zero":          {nil, h, dense()},
			"itself":        {nil, h, dense(1)},
			"long quotient": {binomial(big.NewInt(long)), dense(-1, 1), ones(long)},
			"tall quotient": {binomial(big.NewInt(tall)).Power(12), dense(-1, 1).Power(12), power},
		} {
			if c[0] == nil {
				c[0] = c[1].Times(c[2])
			}
			options.Certify = random.IntN(2) == 0
			if err := divide(random, options, c[0], c[1], c[2]); err != nil {
				t.Errorf("%s: %v", name, err)
			}
		}
	})
}

func TestNoQuotient(t *testing.T) {
	eachMethod(t, func(t *testing.T, random *rand.Rand, options run.Options) {
		shape := testpoly.Shape{Variables: 1, Terms: 30, ExponentBits: 250, CoeffBits: 20}
		g, h := testpoly.Random(random, shape).AddSmall(1, 0), testpoly.Random(random, shape)
		monic := g.Plus(binomial(twoTo(251)))
		for name, c := range map[string][2]*testpoly.Poly{
			"off by a term":       {g.Times(h).Add(big.NewInt(1), twoTo(249)), g},
			"a monic divisor":     {monic.Times(h).Add(big.NewInt(1), twoTo(251)), monic},
			"only over Q":         {g.Times(h.Times(dense(3)).AddSmall(1, 5)), g.Times(dense(3))},
			"a constant":          {dense(2, 3, 4), dense(2)},
			"a monomial":          {dense(0, 1, 1, 1), dense(0, 0, 1)},
			"a higher degree":     {dense(1, 1), dense(1, 1, 1)},
			"no end":              {binomial(twoTo(250)).AddSmall(1, 77), dense(-1, 1)},
			"growing":             {binomial(twoTo(250)).AddSmall(-1, 0), dense(-2, 1)},
			"no end, by a square": {binomial(twoTo(100)).Times(dense(1, 1)), dense(1, -2, 1)},
		} {
			for _, options.MaxTerms = range []int{0, 100} {
				if err := divide(random, options, c[0], c[1], nil); !errors.Is(err, run.ErrNotDivisible) {
					t.Errorf("%s, max_terms %d: %v", name, options.MaxTerms, err)
				}
			}
		}
		for _, f := range []*testpoly.Poly{g, dense()} {
			if err := divide(random, options, f, dense(), nil); !errors.Is(err, run.ErrZeroDivision) {
				t.Errorf("%v over zero: %v", f, err)
			}
		}
	})
}

func TestLimits(t *testing.T) {
	eachMethod(t, func(t *testing.T, random *rand.Rand, options run.Options) {
		refused := func(name, option string, err error) {
			t.Helper()
			if !errors.Is(err, run.ErrLimit) || !strings.Contains(err.Error(), option) {
				t.Errorf("%s, limited by %s: %v", name, option, err)
			}
		}
		few, small := options, options
		few.MaxTerms, small.MaxMemory = 100, 4<<20
		shape := testpoly.Shape{Variables: 1, Terms: 3000, ExponentBits: 60, CoeffBits: 20}
		wide := testpoly.Random(random, shape)
		for option, limited := range map[string]run.Options{"max_terms": few, "max_memory": small} {
			refused("an endless quotient", "max_", divide(random, limited, binomial(twoTo(100)), dense(-1, 1), nil))
			refused("a product", option, testrun.Try(random, limited, func(env *run.Env) {
				Multiply(env, wide.Sparse(env), wide.Plus(ones(500)).Sparse(env))
			}))
			refused("a power", option, testrun.Try(random, limited, func(env *run.Env) {
				Power(env, dense(1, 1, 1).Sparse(env), bigint.NewInt(1e6))
			}))
		}
		refused("a quotient", "max_terms", divide(random, few, binomial(big.NewInt(101)), dense(-1, 1), nil))
		refused("a power of a constant", "max_memory", testrun.Try(random, options, func(env *run.Env) {
			Power(env, dense(2).Sparse(env), bigint.Of(twoTo(2000)))
		}))
		// These have 4·10^10 terms or more, and would run for minutes before they met the limit.
		simplex := testpoly.New(4).AddSmall(1, 0, 0, 0, 0).AddSmall(1, 1, 0, 0, 0).AddSmall(1, 0, 1, 0, 0).AddSmall(1, 0, 0, 1, 0)
		for _, f := range []*testpoly.Poly{simplex.Plus(testpoly.New(4).AddSmall(-1, 0, 0, 0, 1)), simplex.AddSmall(1, 0, 0, 0, 1).Power(2)} {
			refused("a power in four variables", "max_terms", testrun.Try(random, options, func(env *run.Env) {
				Power(env, f.Sparse(env), bigint.NewInt(1000))
			}))
		}
		// The limit is on the answer, and not on the operands or the proof.
		few.Certify = true
		if err := divide(random, few, ones(100).Times(dense(1, 2, 3)), dense(1, 2, 3), ones(100)); err != nil {
			t.Errorf("a quotient of max_terms terms: %v", err)
		}
	})
}

func TestPower(t *testing.T) {
	eachMethod(t, func(t *testing.T, random *rand.Rand, options run.Options) {
		err := testrun.Try(random, options, func(env *run.Env) {
			for trial := range 60 {
				shape, n := testpoly.RandomShape(random, 4), random.IntN(10)
				if shape.Terms <= 2 {
					n = random.IntN(70)
				}
				f := testpoly.Random(random, shape)
				if trial < 2 {
					f, n = dense(), trial
				}
				if !f.Power(n).Is(env, Power(env, f.Sparse(env), bigint.NewInt(int64(n)))) {
					t.Errorf("%v to the power %d is wrong", f, n)
				}
			}
			for range 3 { // high powers of few terms, some of whose products cancel
				shape := testpoly.Shape{Variables: 1 + random.IntN(2), Terms: 4, CoeffBits: []int{1, 2, 70}[random.IntN(3)]}
				shape.ExponentBits = 5 - 2*shape.Variables
				f := testpoly.Random(random, shape)
				if n := recurrenceExponent*f.Len() + random.IntN(2); !f.Power(n).Is(env, Power(env, f.Sparse(env), bigint.NewInt(int64(n)))) {
					t.Errorf("%v to the power %d is wrong", f, n)
				}
			}
			if f := dense(-1, 2, 2); !f.Power(41).Is(env, Power(env, f.Sparse(env), bigint.NewInt(41))) {
				t.Errorf("%v to the power 41 is wrong", f)
			}
			n := new(big.Int).Add(twoTo(200), big.NewInt(1))
			if !testpoly.New(1).Add(big.NewInt(-1), n).Is(env, Power(env, dense(0, -1).Sparse(env), bigint.Of(n))) {
				t.Error("a huge power of -x is wrong")
			}
		})
		if err != nil {
			t.Error(err)
		}
	})
}

func TestProgressCancels(t *testing.T) {
	random, stop := testrun.Rand(t), errors.New("stop")
	shape := testpoly.Shape{Variables: 1, Terms: 20000, ExponentBits: 16, CoeffBits: 20}
	f, g := testpoly.Random(random, shape), ones(30000)
	for threads := 1; threads <= 2; threads++ {
		options := run.Options{Method: run.Heap, Threads: threads, Progress: func(p run.Progress) error {
			if p.Stage != run.Decoding || p.Done <= 0 {
				t.Errorf("the report %+v", p)
			}
			return stop
		}}
		if err := testrun.Try(random, options, func(env *run.Env) { Multiply(env, f.Sparse(env), g.Sparse(env)) }); !errors.Is(err, stop) {
			t.Errorf("a product: %v", err)
		}
		if err := divide(random, options, binomial(big.NewInt(1e7)), dense(-1, 1), nil); !errors.Is(err, stop) {
			t.Errorf("a quotient: %v", err)
		}
	}
}

// eachChoice calls check with the powers f and g of 1 + x + y + z + t, on each set of kernels. Crossovers move
// with their speed, so the powers must be far from those. In fewer variables a simplex fills so much of its box
// that one dense product is as fast.
func eachChoice(t *testing.T, f, g int64, check func(t *testing.T, env *run.Env, f, g *sparse.Poly)) {
	sum := testpoly.New(4).Power(0).AddSmall(1, 1, 0, 0, 0).AddSmall(1, 0, 1, 0, 0).AddSmall(1, 0, 0, 1, 0).AddSmall(1, 0, 0, 0, 1)
	testfield.EachKernel(t, func(t *testing.T) {
		err := testrun.Try(testrun.Rand(t), run.Options{}, func(env *run.Env) {
			check(t, env, Power(env, sum.Sparse(env), bigint.NewInt(f)), Power(env, sum.Sparse(env), bigint.NewInt(g)))
		})
		if err != nil {
			t.Error(err)
		}
	})
}

func TestChoiceForAProduct(t *testing.T) {
	for powers, want := range map[[2]int64]way{{2, 2}: termByTerm, {20, 1}: termByTerm, {1, 20}: termByTerm, {20, 20}: onSimplex} {
		eachChoice(t, powers[0], powers[1], func(t *testing.T, env *run.Env, f, g *sparse.Poly) {
			if got := planProduct(env, f, g).way; got != want {
				t.Errorf("the powers %v take way %d, and not %d", powers, got, want)
			}
		})
	}
}

// Images count as rounds, so those show which way a division took.
func TestChoiceForAQuotient(t *testing.T) {
	for powers, images := range map[[2]int64]bool{{2, 2}: false, {20, 1}: false, {1, 20}: false, {26, 26}: true} {
		eachChoice(t, powers[0], powers[1], func(t *testing.T, env *run.Env, f, g *sparse.Poly) {
			product := Multiply(env, f, g)
			env.Tally.Rounds = 0
			if !Divide(env, product, g).Equal(f) {
				t.Errorf("the powers %v give a wrong quotient", powers)
			}
			if (env.Tally.Rounds > 0) != images {
				t.Errorf("the powers %v take %d rounds", powers, env.Tally.Rounds)
			}
		})
	}
}
