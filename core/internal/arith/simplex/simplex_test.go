package simplex

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"lacunary/core/internal/check/verify"
	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/run"
	"lacunary/core/internal/testutil/testfield"
	"lacunary/core/internal/testutil/testpoly"
	"lacunary/core/internal/testutil/testrun"
)

// drawn returns up to so many terms within a total degree, or all of that degree, in the variables that are used.
func drawn(random *rand.Rand, used []bool, degree, terms, bits int, homogeneous bool) *testpoly.Poly {
	f := testpoly.New(len(used))
	bound := new(bigint.Int).Lsh(bigint.NewInt(1), uint(bits))
	for range terms {
		exponents, left := make([]*big.Int, len(used)), degree
		last := 0
		for _, v := range random.Perm(len(used)) {
			exponents[v] = new(big.Int)
			if used[v] {
				e := random.IntN(left + 1)
				exponents[v].SetInt64(int64(e))
				left -= e
				last = v
			}
		}
		if homogeneous {
			exponents[last].Add(exponents[last], big.NewInt(int64(left)))
		}
		coeff := new(bigint.Int).Rand(random, bound).Big()
		coeff.Add(coeff, big.NewInt(1))
		if random.IntN(2) == 0 {
			coeff.Neg(coeff)
		}
		f.Add(coeff, exponents...)
	}
	return f
}

func TestRandom(t *testing.T) {
	testfield.EachKernel(t, func(t *testing.T) {
		testrun.Do(t, func(env *run.Env) {
			random, served, homogeneous := env.Rand(), 0, 0
			for range 150 {
				variables := 2 + random.IntN(6)
				bits, isForm := []int{0, 10, 24, 49, 63, 64, 300}[random.IntN(7)], random.IntN(3) == 0
				factor := func() *testpoly.Poly {
					used := make([]bool, variables)
					for v := range used {
						used[v] = random.IntN(5) > 0
					}
					degree := random.IntN([]int{70, 18, 9, 6, 5, 4}[variables-2])
					return drawn(random, used, degree, 1+random.IntN(60), bits, isForm)
				}
				a, b := factor(), factor()
				f, g := a.Sparse(env), b.Sparse(env)
				if random.IntN(5) == 0 {
					b, g = a, f
				}
				if f.Len() == 0 || g.Len() == 0 {
					continue
				}
				p := NewProduct(env, f, g, math.MaxFloat64)
				if p == nil {
					continue
				}
				if !a.Times(b).Is(env, p.Multiply()) {
					t.Fatalf("%v times %v is wrong", a, b)
				}
				served++
				if p.homogeneous {
					homogeneous++
				}
			}
			if served < 100 || homogeneous < 10 {
				t.Errorf("only %d products were taken, %d of them homogeneous", served, homogeneous)
			}
		})
	})
}

// full returns all monomials within a total degree, with one coefficient.
func full(variables, degree int, coeff *big.Int) *testpoly.Poly {
	f := testpoly.New(variables)
	var fill func(exponents []*big.Int, left int)
	fill = func(exponents []*big.Int, left int) {
		if len(exponents) == variables {
			f.Add(coeff, exponents...)
			return
		}
		for e := range left + 1 {
			fill(append(exponents[:len(exponents):len(exponents)], big.NewInt(int64(e))), left-e)
		}
	}
	fill(nil, degree)
	return f
}

// Equal coefficients of all lengths take the sums up to each number of primes.
func TestExtremeCoefficients(t *testing.T) {
	testrun.Do(t, func(env *run.Env) {
		for bits := range 110 {
			extreme := new(big.Int).Sub(new(big.Int).Lsh(big.NewInt(1), uint(bits+1)), big.NewInt(1))
			a, b := full(2, 4, extreme), full(2, 12, new(big.Int).Rsh(extreme, uint(bits%2)))
			for _, a := range []*testpoly.Poly{a, full(2, 4, new(big.Int).Neg(extreme))} {
				if !a.Times(b).Is(env, NewProduct(env, a.Sparse(env), b.Sparse(env), 1).Multiply()) {
					t.Fatalf("%v times %v is wrong", a, b)
				}
			}
		}
	})
}

// Each product is the last of its kind that is served.
func TestEndsOfTheRange(t *testing.T) {
	corners := func(variables int, degree int64) *testpoly.Poly {
		f := testpoly.New(variables)
		for v := range variables {
			exponents := make([]int64, variables)
			exponents[v] = degree
			f.AddSmall(int64(2*v-3), exponents...)
		}
		return f
	}
	tall := func(bits uint) *testpoly.Poly { // of 15 terms, whose sums take 4 more bits
		return full(2, 4, new(big.Int).Sub(new(big.Int).Lsh(big.NewInt(1), bits), big.NewInt(1)))
	}
	for name, c := range map[string]struct{ a, b, beyond *testpoly.Poly }{
		"degree":        {corners(2, maxDegree/2), corners(2, maxDegree/2).AddSmall(1, 0, 0), corners(2, maxDegree/2+1)},
		"bits of a key": {corners(32, 1), corners(32, 1).Plus(corners(32, 0)), corners(32, 3)},
		"primes":        {tall(1572), tall(1572), tall(1573)},
	} {
		testrun.Do(t, func(env *run.Env) {
			f := c.a.Sparse(env)
			if !c.a.Times(c.b).Is(env, NewProduct(env, f, c.b.Sparse(env), math.MaxFloat64).Multiply()) {
				t.Errorf("the product with the most %s is wrong", name)
			}
			if NewProduct(env, f, c.beyond.Sparse(env), math.MaxFloat64) != nil {
				t.Errorf("a product with more %s is offered", name)
			}
		})
	}
}

func TestLargeProductOnThreads(t *testing.T) {
	err := testrun.Try(testrun.Rand(t), run.Options{Threads: 3}, func(env *run.Env) {
		used := []bool{true, true, true, true}
		f, g := drawn(env.Rand(), used, 17, 4000, 40, false).Sparse(env), full(4, 12, big.NewInt(-3)).Sparse(env)
		if !verify.Product(env, NewProduct(env, f, g, 1).Multiply(), f, g) {
			t.Error("the product is wrong")
		}
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestLimits(t *testing.T) {
	a := full(3, 12, big.NewInt(1))
	err := testrun.Try(testrun.Rand(t), run.Options{MaxTerms: a.Times(a).Len() - 1}, func(env *run.Env) {
		NewProduct(env, a.Sparse(env), a.Sparse(env), 1).Multiply()
	})
	if !errors.Is(err, run.ErrLimit) {
		t.Errorf("a product with too many terms gives %v", err)
	}
	err = testrun.Try(testrun.Rand(t), run.Options{MaxMemory: 1 << 20}, func(env *run.Env) {
		f := testpoly.New(3).AddSmall(1, 99, 0, 0).AddSmall(1, 0, 99, 0).AddSmall(1, 0, 1, 99).Sparse(env)
		if NewProduct(env, f, f, math.MaxFloat64) != nil {
			t.Error("a product that is beyond the memory is offered")
		}
	})
	if err != nil {
		t.Fatal(err)
	}
}

// BenchmarkMultiply reports each time over its estimate. A row has the variables, the total degree and the bits.
func BenchmarkMultiply(b *testing.B) {
	for _, w := range [][3]int{{3, 4, 10}, {4, 10, 17}, {4, 20, 39}, {4, 30, 61}, {2, 100, 20}, {3, 40, 20}, {8, 5, 20}, {14, 3, 20}, {4, 10, 600}} {
		b.Run(fmt.Sprint(w), func(b *testing.B) {
			err := testrun.Try(testrun.Rand(b), run.Options{Threads: 1}, func(env *run.Env) {
				a := full(w[0], w[1], new(big.Int).Lsh(big.NewInt(1), uint(w[2]-1)))
				f, g := a.Sparse(env), a.Sparse(env)
				for b.Loop() {
					NewProduct(env, f, g, math.MaxFloat64).Multiply()
				}
				b.ReportMetric(b.Elapsed().Seconds()/float64(b.N)/NewProduct(env, f, g, math.MaxFloat64).Seconds(), "time/estimate")
			})
			if err != nil {
				b.Fatal(err)
			}
		})
	}
}
