package classical

import (
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"lacunary/core/internal/num/dot"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/testutil/testpoly"
	"lacunary/core/internal/testutil/testrun"
)

// shuffleCrossovers gives the crossovers random values for the rest of a test, so that small operands
// take every path.
func shuffleCrossovers(t *testing.T, random *rand.Rand) {
	set(t, random, &mergedWordRows, 0, maxMergedRows)
	set(t, random, &mergedRows, 0, maxMergedRows)
	set(t, random, &windowWords, 8, 200)
	set(t, random, &rowProducts, 1, 2)
	set(t, random, &taskNanoseconds, 100, 3000)
	set(t, random, &denseKeys, 0, 100)
	set(t, random, &rankedKeys, 0, 3, 1e4)
	set(t, random, &bitmapKeys, 1, 5000)
	set(t, random, &leastQuadRows, 0, 0, 1000)
	set(t, random, &leastQuadTerms, 0, 1.5)
	set(t, random, &indexSteps, -1, 1000)
	set(t, random, &staleStrays, 0, 3)
	set(t, random, &mergedDivisor, 0, 0, maxMergedRows)
	set(t, random, &mergedDividend, 0, 0, 256)
	set(t, random, &rowBlocks, 1, 4, 1000)
	set(t, random, &leastRowBlocks, 0, 0, 3)
	set(t, random, &leastBlockNanoseconds, 1, 50, 500)
	set(t, random, &sharedNanoseconds, 0, 1e9)
	set(t, random, &shareNanoseconds, 1, 1e4)
	set(t, random, &dot.TransformGain, 1e-9, 1e9)
	set(t, random, &pieceLimbs, 30, 1000)
}

func set[T any](t *testing.T, random *rand.Rand, crossover *T, values ...T) {
	old := *crossover
	t.Cleanup(func() { *crossover = old })
	*crossover = values[random.IntN(len(values))]
}

// operands returns two nonzero polynomials. Some pairs are u + v and u − v, whose product cancels.
func operands(random *rand.Rand, terms int) (f, g *testpoly.Poly) {
	a, b := testpoly.RandomShape(random, terms), testpoly.RandomShape(random, terms)
	b.Variables = a.Variables
	if random.IntN(2) == 0 {
		a.ExponentBits = 1 + random.IntN(1+8/a.Variables)
		b.ExponentBits = a.ExponentBits
	}
	if random.IntN(8) == 0 {
		a.CoeffBits, b.CoeffBits = 1+random.IntN(3000), 1+random.IntN(3000)
	}
	f, g = testpoly.Random(random, a), testpoly.Random(random, b)
	minus := testpoly.New(a.Variables).AddSmall(-1, make([]int64, a.Variables)...)
	if sum, difference := f.Plus(g), f.Plus(g.Times(minus)); random.IntN(3) == 0 && sum.Len()*difference.Len() > 0 {
		return sum, difference
	}
	return f, g
}

func TestAgainstSchoolbook(t *testing.T) {
	random := testrun.Rand(t)
	packed, withinBudget := 0, 0
	for trial := range 1000 {
		if trial >= 200 {
			shuffleCrossovers(t, random)
		}
		f, g := operands(random, []int{2, 6, 20, 40}[trial%4])
		product := f.Times(g)
		err := testrun.Try(random, run.Options{Threads: 1 + random.IntN(3)}, func(env *run.Env) {
			a, b := f.Sparse(env), g.Sparse(env)
			c := Multiply(env, a, b)
			if !product.Is(env, c) {
				t.Fatalf("trial %d: %v times %v is wrong", trial, f, g)
			}
			if p := NewProduct(env, a, b); p.packedBytes() < 5e4 {
				packed++
				if !product.Is(env, p.Packed()) {
					t.Fatalf("trial %d: %v times %v is wrong when packed", trial, f, g)
				}
				if !product.Is(env, NewProduct(env, a, b).Transformed()) {
					t.Fatalf("trial %d: %v times %v is wrong when transformed", trial, f, g)
				}
			}
			if q, done := Divide(env, c, b, math.Inf(1)); !done || !f.Is(env, q) {
				t.Fatalf("trial %d: %v over %v is wrong", trial, product, g)
			}
			if q, done := Divide(env, c, b, float64(random.IntN(2*c.Len()))); done {
				withinBudget++
				if !f.Is(env, q) {
					t.Fatalf("trial %d: %v over %v is wrong within a budget", trial, product, g)
				}
			}
			var q *sparse.Poly
			for d := NewDivision(env, c, a); q == nil; {
				q = d.Run(float64(random.IntN(50)))
			}
			if !g.Is(env, q) || !f.Is(env, a) || !g.Is(env, b) || !product.Is(env, c) {
				t.Fatalf("trial %d: %v over %v is wrong in slices, or an operand has changed", trial, product, f)
			}
		})
		if err != nil {
			t.Fatalf("trial %d: %v and %v: %v", trial, f, g, err)
		}
	}
	if packed < 100 || withinBudget < 100 || withinBudget > 900 {
		t.Errorf("%d products were packed, and %d divisions ended within their budget", packed, withinBudget)
	}
}

// A monomial is no multiple of two or more terms.
func TestRemainder(t *testing.T) {
	random := testrun.Rand(t)
	refused := 0
	for trial := range 400 {
		shuffleCrossovers(t, random)
		f, g := operands(random, 12)
		if g.Len() == 1 {
			continue
		}
		product := f.Times(g)
		product.Add(big.NewInt(1), product.Terms()[random.IntN(product.Len())].Exponents...)
		err := testrun.Try(random, run.Options{}, func(env *run.Env) {
			if _, done := Divide(env, product.Sparse(env), g.Sparse(env), 1e4); done {
				t.Fatalf("trial %d: %v over %v has a quotient", trial, product, g)
			}
		})
		if errors.Is(err, run.ErrNotDivisible) {
			refused++
		} else if err != nil {
			t.Fatalf("trial %d: %v", trial, err)
		}
	}
	if refused < 200 {
		t.Errorf("only %d remainders were found", refused)
	}
}

// Sums of equal extreme products fill their limbs to the last bit, and rows span several runs.
func TestFullSums(t *testing.T) {
	random := testrun.Rand(t)
	testrun.Do(t, func(env *run.Env) {
		for _, bits := range []uint{29, 30, 31, 32, 61, 62, 63, 64, 94, 95, 96, 127, 128} {
			for _, lengths := range [][2]int64{{1, 3}, {2, 2}, {4, 5}, {8, 9}, {17, 16}, {5, runLength + 3}} {
				shuffleCrossovers(t, random)
				c, f, g := new(big.Int).Lsh(big.NewInt(1), bits), testpoly.New(1), testpoly.New(1)
				c.Sub(c, big.NewInt(1))
				d := new(big.Int).Mul(c, big.NewInt(1-2*random.Int64N(2)))
				for e := range lengths[0] {
					f.Add(c, big.NewInt(e))
				}
				for e := range lengths[1] {
					g.Add(d, big.NewInt(e))
				}
				product := Multiply(env, f.Sparse(env), g.Sparse(env))
				if q, _ := Divide(env, product, g.Sparse(env), math.Inf(1)); !f.Times(g).Is(env, product) || !f.Is(env, q) ||
					!NewProduct(env, f.Sparse(env), g.Sparse(env)).Packed().Equal(product) {
					t.Fatalf("%v and %v", f, g)
				}
			}
		}
	})
}

func TestSurvey(t *testing.T) {
	random := testrun.Rand(t)
	testrun.Do(t, func(env *run.Env) {
		for _, shape := range [][3]int{{1, 400, 9}, {2, 300, 6}, {1, 200, 70}, {40, 100, 1}, {3, 3000, 4}} {
			f := testpoly.Random(random, testpoly.Shape{Variables: shape[0], Terms: shape[1], ExponentBits: shape[2], CoeffBits: 30})
			g := testpoly.Random(random, testpoly.Shape{Variables: shape[0], Terms: 100, ExponentBits: shape[2], CoeffBits: 30})
			p := NewProduct(env, f.Sparse(env), g.Sparse(env))
			p.Survey(func(float64) float64 { return 1 })
			if estimate, terms := p.Terms(), float64(p.Multiply().Len()); estimate < terms/2 || estimate > 2*terms {
				t.Errorf("%v: %g terms were estimated as %g", shape, terms, estimate)
			}
		}
	})
}
