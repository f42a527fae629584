package adic

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"testing"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/ntt"
	"lacunary/core/internal/poly/classical"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/testutil/testfield"
	"lacunary/core/internal/testutil/testpoly"
	"lacunary/core/internal/testutil/testrun"
)

func TestQuotientOfIntegers(t *testing.T) {
	testfield.EachKernel(t, func(t *testing.T) {
		random := testrun.Rand(t)
		testrun.Do(t, func(env *run.Env) {
			for range 150 {
				n := 1 + random.IntN(1<<random.IntN(11))
				draw := func() []uint64 { return testfield.Words(random, 1+random.IntN(2*n), 1<<64-1) }
				a, b := draw(), draw()
				b[0] |= 1
				natural := func(limbs []uint64) *big.Int { return new(bigint.Int).SetLimbs(limbs).Big() }
				q := quotient(env, a, b, n)
				rest := new(big.Int).Mul(natural(q), natural(b))
				rest.Sub(rest, natural(a))
				if len(q) != n || rest.Sign() != 0 && rest.TrailingZeroBits() < uint(64*n) {
					t.Fatalf("%x over %x modulo %d limbs is not %x", a, b, n, q)
				}
			}
		})
	})
}

// Digits of ±β/2 throughout make the largest sums, in the longest quotients that have each size of digit.
func TestLargestSums(t *testing.T) {
	testrun.Do(t, func(env *run.Env) {
		for _, limbs := range []int{1, 7, 31, 127, 2047} {
			r := newRadix(env, limbs)
			n, half := (64*limbs+r.bits-1)/r.bits, uint64(1)<<(r.bits-1)
			x := new(big.Int) // which has n digits β/2
			for i := range n {
				x.SetBit(x, (i+1)*r.bits-1, 1)
			}
			for sign, digit := range map[int64]uint64{1: half, -1: -half} {
				z := make([]uint64, n)
				factor := make([]uint64, ntt.Size(n))
				copy(factor, slices.Repeat([]uint64{half}, n))
				r.newStream(factor).next(z, slices.Repeat([]uint64{digit}, n), func(int, []uint64) {})
				rest := new(big.Int).Mul(x, new(big.Int).Mul(x, big.NewInt(sign)))
				rest.Sub(rest, new(bigint.Int).SetLimbs(r.limbs(z, limbs)).Big())
				if rest.TrailingZeroBits() < uint(64*limbs) && rest.Sign() != 0 {
					t.Errorf("the product of %d digits is wrong, with the sign %d", n, sign)
				}
			}
		}
	})
}

func TestAgainstSchoolbook(t *testing.T) {
	const trials = 300
	random, declined := testrun.Rand(t), 0
	for range trials {
		shape := testpoly.Shape{Variables: 1 + random.IntN(3), Terms: 1 + random.IntN(30), ExponentBits: 1 + random.IntN(3), CoeffBits: 1 + random.IntN(700)}
		h := testpoly.Random(random, shape)
		shape.CoeffBits, shape.ExponentBits = 8+random.IntN(700), 1+random.IntN(4)
		even := testpoly.New(shape.Variables).Power(0)
		even.Add(new(big.Int).Sub(new(big.Int).Lsh(big.NewInt(1), uint(random.IntN(200))), big.NewInt(1)), even.Terms()[0].Exponents...)
		g := testpoly.Random(random, shape).Times(even)
		f := g.Times(h)
		err := testrun.Try(random, run.Options{}, func(env *run.Env) {
			if q := Divide(env, f.Sparse(env), g.Sparse(env)); q == nil {
				declined++
			} else if !h.Is(env, q) {
				t.Fatalf("%v over %v is wrong", f, g)
			}
			f.Add(big.NewInt(1), f.Terms()[f.Len()/2].Exponents...)
			if g.Len() > 1 && Divide(env, f.Sparse(env), g.Sparse(env)) != nil {
				t.Fatalf("%v over %v has a quotient", f, g)
			}
		})
		if err != nil && !errors.Is(err, run.ErrNotDivisible) {
			t.Fatal(err)
		}
	}
	if declined > trials/100 {
		t.Errorf("%d of %d divisions were declined", declined, trials)
	}
}

func TestDeclines(t *testing.T) {
	x := func(coeffs ...int64) *testpoly.Poly {
		f := testpoly.New(1)
		for e, c := range coeffs {
			f.AddSmall(c, int64(e))
		}
		return f
	}
	for name, c := range map[string][2]*testpoly.Poly{
		"a quotient taller than the dividend": {x(1, -1).Power(120), x(1, 1, 1, 1, 1, 1, 1, 1).Power(120)},
		// The quotient is constant in y, so x and y get the same number.
		"a divisor that cancels": {testpoly.New(2).AddSmall(1, 1, 0).AddSmall(-1, 0, 1), testpoly.New(2).AddSmall(1, 3, 0).AddSmall(1, 0, 0)},
	} {
		testrun.Do(t, func(env *run.Env) {
			if Divide(env, c[0].Times(c[1]).Sparse(env), c[0].Sparse(env)) != nil {
				t.Errorf("%s is not declined", name)
			}
		})
	}
}

// BenchmarkDivide reports each time beside its estimate.
func BenchmarkDivide(b *testing.B) {
	for _, bits := range []int{100, 1000, 10000, 100000} {
		b.Run(fmt.Sprint(bits), func(b *testing.B) {
			random := testrun.Rand(b)
			shape := testpoly.Shape{Variables: 2, Terms: 300, ExponentBits: 4, CoeffBits: bits}
			var f, g *sparse.Poly
			err := testrun.Try(random, run.Options{Threads: 1}, func(env *run.Env) {
				g = testpoly.Random(random, shape).Sparse(env)
				f = classical.NewProduct(env, g, testpoly.Random(random, shape).Sparse(env)).Transformed()
				for b.Loop() {
					Divide(env, f, g)
				}
				b.ReportMetric(1e9*Seconds(env, f, g), "model-ns")
			})
			if err != nil {
				b.Fatal(err)
			}
		})
	}
}
