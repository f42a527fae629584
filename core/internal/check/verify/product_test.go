package verify

import (
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/price"
	"lacunary/core/internal/testutil/testfield"
	"lacunary/core/internal/testutil/testpoly"
	"lacunary/core/internal/testutil/testrun"
)

var factorial = new(big.Int).MulRange(1, 1000)

// corrupt returns a polynomial that differs from f in one or two terms, often in a way that small or
// smooth moduli do not see.
func corrupt(random *rand.Rand, f *testpoly.Poly) *testpoly.Poly {
	terms := f.Terms()
	t, change := terms[random.IntN(len(terms))], testpoly.New(f.Variables)
	step := []*big.Int{big.NewInt(1), new(big.Int).Lsh(big.NewInt(1), 64), factorial}[random.IntN(3)]
	if random.IntN(2) == 0 {
		return f.Plus(change.Add(step, t.Exponents...))
	}
	moved, v := append([]*big.Int(nil), t.Exponents...), random.IntN(f.Variables)
	if moved[v] = new(big.Int).Sub(t.Exponents[v], step); moved[v].Sign() < 0 {
		moved[v].Add(t.Exponents[v], step)
	}
	return f.Plus(change.Add(new(big.Int).Neg(t.Coeff), t.Exponents...).Add(t.Coeff, moved...))
}

func randomOptions(random *rand.Rand) run.Options {
	return run.Options{Threads: 1 + random.IntN(3), ErrorBits: []int{0, 0, 30, 300}[random.IntN(4)]}
}

func try(t *testing.T, random *rand.Rand, f func(env *run.Env)) {
	t.Helper()
	if err := testrun.Try(random, randomOptions(random), f); err != nil {
		t.Fatal(err)
	}
}

func TestProduct(t *testing.T) {
	testfield.EachKernel(t, func(t *testing.T) {
		random := testrun.Rand(t)
		for i := range 120 {
			shape := testpoly.RandomShape(random, 30)
			if i%10 == 0 {
				shape.ExponentBits = 1000
			}
			g, h := testpoly.Random(random, shape), testpoly.Random(random, shape)
			f := g.Times(h)
			try(t, random, func(env *run.Env) {
				a, b, c := f.Sparse(env), g.Sparse(env), h.Sparse(env)
				if !Product(env, a, b, c) {
					t.Fatalf("%+v: a true product is rejected", shape)
				}
				if Product(env, corrupt(random, f).Sparse(env), b, c) || Product(env, a, b, corrupt(random, h).Sparse(env)) {
					t.Fatalf("%+v: a false product is accepted", shape)
				}
			})
		}
	})
}

// Each kind of point is forced in turn, on a product of several blocks.
func TestEveryKindOfPoint(t *testing.T) {
	defer func(quadratic, wide float64) { price.QuadraticPoint, price.WidePoint = quadratic, wide }(price.QuadraticPoint, price.WidePoint)
	random := testrun.Rand(t)
	for _, variables := range []int{1, 5} {
		shape := testpoly.Shape{Variables: variables, Terms: 70, ExponentBits: 22, CoeffBits: 40}
		g, h := testpoly.Random(random, shape), testpoly.Random(random, shape)
		f := g.Times(h)
		wrong := f.Plus(testpoly.New(variables).Add(factorial, f.Terms()[f.Len()/2].Exponents...))
		testfield.EachKernel(t, func(t *testing.T) {
			// The points are wide, or in the field with q elements, or in that with q².
			for power, costs := range [][2]float64{{1e3, 0}, {1e3, 1e3}, {0, 1e3}} {
				price.QuadraticPoint, price.WidePoint = costs[0], costs[1]
				try(t, random, func(env *run.Env) {
					a, b, c := f.Sparse(env), g.Sparse(env), h.Sparse(env)
					delta := productDifference(&a.Terms, &b.Terms, &c.Terms, totalDegree(a.Degrees()))
					if planned, _ := planProduct(delta, a.Layout.Bits(), float64(env.ErrorBits)); planned != power {
						t.Errorf("%d variables, costs %v: the kind of point is %d", variables, costs, planned)
					}
					if !Product(env, a, b, c) || Product(env, wrong.Sparse(env), b, c) {
						t.Errorf("%d variables, costs %v: wrong verdict", variables, costs)
					}
				})
			}
		})
	}
}

// Long exponents whose gaps repeat are evaluated in chains, block by block. No term may escape those.
func TestFalseProductsWithRepeatingGaps(t *testing.T) {
	random := testrun.Rand(t)
	const block, rows, columns = 512, 17, 512
	for _, stride := range []*big.Int{new(big.Int).Lsh(big.NewInt(1), 64), new(big.Int).MulRange(1, 60)} {
		g, h := testpoly.New(2), testpoly.New(2)
		for i := range int64(columns) {
			g.Add(big.NewInt(3), new(big.Int), new(big.Int).Mul(stride, big.NewInt(i)))
		}
		for i := range int64(rows) {
			h.Add(big.NewInt(-1), new(big.Int).Mul(stride, big.NewInt(i)), new(big.Int))
		}
		try(t, random, func(env *run.Env) {
			f, b, c := g.Times(h).Sparse(env), g.Sparse(env), h.Sparse(env)
			if !Product(env, f, b, c) {
				t.Fatal("a true product is rejected")
			}
			for _, i := range []int{1, block - 1, block, 16*block - 1, 16 * block, f.Len() - 1, 1 + random.IntN(f.Len()-1)} {
				for name, plant := range map[string]func(wrong *sparse.Terms){
					"a unit":         func(wrong *sparse.Terms) { wrong.Coeff(i)[0]++ },
					"a missing term": func(wrong *sparse.Terms) { wrong.Coeff(i)[0] = 0 },
					"a moved term":   func(wrong *sparse.Terms) { copy(wrong.Key(i), wrong.Key(i-1)) },
					"an exponent":    func(wrong *sparse.Terms) { wrong.Key(i)[0] ^= 1 },
				} {
					wrong := &sparse.Terms{Layout: f.Layout, Keys: slices.Clone(f.Keys), Limbs: f.Limbs, Coeffs: slices.Clone(f.Coeffs)}
					plant(wrong)
					if Product(env, sparse.New(env, wrong), b, c) {
						t.Errorf("%s at term %d is accepted", name, i)
					}
				}
			}
		})
	}
}

func TestProductOfZerosAndConstants(t *testing.T) {
	testrun.Do(t, func(env *run.Env) {
		for variables := range 3 {
			constant := func(c int64) *sparse.Poly { return sparse.Constant(variables, bigint.NewInt(c)) }
			for _, c := range [][3]int64{{0, 0, 0}, {0, 0, 5}, {0, 5, 0}, {0, 1, 1}, {1, 0, 1}, {-6, 2, -3}, {6, 2, -3}} {
				f, g, h := constant(c[0]), constant(c[1]), constant(c[2])
				if want := c[0] == c[1]*c[2]; Product(env, f, g, h) != want || CyclicProduct(env, f, g, h, bigint.NewInt(3)) != want {
					t.Errorf("%v in %d variables: want %t", c, variables, want)
				}
			}
		}
	})
}

func TestCyclicProduct(t *testing.T) {
	random := testrun.Rand(t)
	for range 200 {
		shape := testpoly.RandomShape(random, 30)
		shape.Variables = 1
		g, h, f := testpoly.Random(random, shape), testpoly.Random(random, shape), testpoly.New(1)
		p := testpoly.Natural(random, random.IntN(shape.ExponentBits+3))
		p.Add(p, big.NewInt(1))
		for _, term := range g.Times(h).Terms() {
			e := new(big.Int).Mod(term.Exponents[0], p)
			f.Add(term.Coeff, e.Add(e, new(big.Int).Mul(p, big.NewInt(random.Int64N(3)))))
		}
		try(t, random, func(env *run.Env) {
			if !CyclicProduct(env, f.Sparse(env), g.Sparse(env), h.Sparse(env), bigint.Of(p)) {
				t.Fatalf("%+v modulo x^%v − 1: a true product is rejected", shape, p)
			}
			e := testpoly.Natural(random, shape.ExponentBits)
			if f.Add(factorial, e); p.BitLen() > 1 {
				f.Add(new(big.Int).Neg(factorial), new(big.Int).Add(e, big.NewInt(1)))
			}
			if CyclicProduct(env, f.Sparse(env), g.Sparse(env), h.Sparse(env), bigint.Of(p)) {
				t.Fatalf("%+v modulo x^%v − 1: a false product is accepted", shape, p)
			}
		})
	}
	x, y, one := testpoly.New(2).AddSmall(1, 3, 0), testpoly.New(2).AddSmall(1, 0, 3), testpoly.New(2).AddSmall(1, 0, 0)
	for _, c := range []struct {
		h    *testpoly.Poly
		p    int64
		want error
	}{{x, 0, run.ErrInvalid}, {x, -3, run.ErrInvalid}, {y, 6, run.ErrInvalid}, {x, 6, nil}} {
		holds := false
		err := testrun.Try(random, run.Options{}, func(env *run.Env) {
			holds = CyclicProduct(env, one.Sparse(env), x.Sparse(env), c.h.Sparse(env), bigint.NewInt(c.p))
		})
		if !errors.Is(err, c.want) || holds != (err == nil) {
			t.Errorf("%v and p = %d: %t, %v", c.h, c.p, holds, err)
		}
	}
}

// BenchmarkProduct checks f = f·1, which is two passes over f, and gives the time of one for a term.
func BenchmarkProduct(b *testing.B) {
	for _, c := range []testpoly.Shape{
		{Variables: 3, Terms: 10, ExponentBits: 5, CoeffBits: 30}, {Variables: 1, Terms: 10, ExponentBits: 61, CoeffBits: 30},
		{Variables: 1, Terms: 10, ExponentBits: 255, CoeffBits: 30}, {Variables: 4, Terms: 135751, ExponentBits: 6, CoeffBits: 83},
		{Variables: 5, Terms: 1 << 21, ExponentBits: 7, CoeffBits: 75}, {Variables: 1, Terms: 1 << 20, ExponentBits: 36, CoeffBits: 60},
		{Variables: 1, Terms: 1 << 19, ExponentBits: 85, CoeffBits: 60}, {Variables: 1, Terms: 1 << 19, ExponentBits: 95, CoeffBits: 60}, {Variables: 1, Terms: 2250000, ExponentBits: 61, CoeffBits: 60},
		{Variables: 1, Terms: 135751, ExponentBits: 255, CoeffBits: 83}, {Variables: 1, Terms: 135751, ExponentBits: 1000, CoeffBits: 83},
	} {
		b.Run(fmt.Sprint(c), func(b *testing.B) {
			_ = testrun.Try(testrun.Rand(b), run.Options{Threads: 1}, func(env *run.Env) {
				widths := make([]int, c.Variables)
				for v := range widths {
					widths[v] = c.ExponentBits
				}
				terms := sparse.NewTerms(env, sparse.NewLayout(widths), bigint.SignedLimbs(c.CoeffBits), c.Terms)
				for i := range c.Terms {
					bigint.RandomBits(env.Rand(), terms.Layout.Bits()).FillLimbs(terms.Key(i))
					bigint.RandomOfLength(env.Rand(), c.CoeffBits).FillSigned(terms.Coeff(i))
				}
				f, unit := sparse.New(env, terms), sparse.Constant(c.Variables, bigint.NewInt(1))
				for b.Loop() {
					if env.Checks = 0; !Product(env, f, f, unit) {
						b.Fatal("rejected")
					}
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(2*b.N*f.Len()), "ns/term")
			})
		})
	}
}
