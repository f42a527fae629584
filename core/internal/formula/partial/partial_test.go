package partial

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"lacunary/core/internal/run"
	"lacunary/core/internal/testutil/testfield"
	"lacunary/core/internal/testutil/testpoly"
	"lacunary/core/internal/testutil/testrun"
)

// dense returns a polynomial of the given degree in the second of three variables. The lengths of its
// coefficients change by a slope from one degree to the next. If it is full, they are as large as
// they can be and positive, so that a sum comes near its bounds.
func dense(random *rand.Rand, degree, bits, slope int, isFull bool) *testpoly.Poly {
	f := testpoly.New(3)
	for e := range degree + 1 {
		size := bits + max(slope*e, -slope*(degree-e))
		coeff := new(big.Int).Lsh(big.NewInt(1), uint(size))
		coeff.Sub(coeff, big.NewInt(1))
		if !isFull {
			coeff.Mul(coeff.SetBit(testpoly.Natural(random, size), 0, 1), big.NewInt(int64(2*random.IntN(2)-1)))
		}
		if e == degree || random.IntN(8) > 0 {
			f = f.Add(coeff, new(big.Int), big.NewInt(int64(e)), new(big.Int))
		}
	}
	return f
}

func TestSumsAgreeWithTheSchoolbook(t *testing.T) {
	testfield.EachKernel(t, func(t *testing.T) {
		random := testrun.Rand(t)
		for i := range 12 {
			// The first shape has several blocks, and the second several groups of primes.
			shape := []struct{ count, degree, bits int }{{6, 90, 3}, {5, 3, 1500}, {12, 2, 1}, {2, 8, 63}}[i%4]
			slope, isFull := random.IntN(7)-3, random.IntN(2) == 0
			num, den := testpoly.New(3), testpoly.New(3).AddSmall(1, 0, 0, 0)
			err := testrun.Try(random, run.Options{Threads: 1 + random.IntN(3)}, func(env *run.Env) {
				var fractions []Fraction
				for k := range 2 + random.IntN(shape.count) {
					a := dense(random, random.IntN(shape.degree+1), shape.bits, slope, isFull)
					b := dense(random, max(1-k, random.IntN(shape.degree+1)), shape.bits, slope, isFull)
					num, den = num.Times(b).Plus(a.Times(den)), den.Times(b)
					fractions = append(fractions, Fraction{a.Sparse(env), b.Sparse(env)})
				}
				gotNum, gotDen := New(env, fractions).Take()
				if !num.Is(env, gotNum) || !den.Is(env, gotDen) {
					t.Errorf("case %d is wrong", i)
				}
			})
			if err != nil {
				t.Fatalf("case %d: %v", i, err)
			}
		}
	})
}

func TestOperandsThatAreDeclinedOrCancel(t *testing.T) {
	testrun.Do(t, func(env *run.Env) {
		over := func(top, xDegree, yDegree int64) Fraction {
			bottom := testpoly.New(2).AddSmall(1, xDegree, yDegree).AddSmall(1, 0, 0)
			return Fraction{testpoly.New(2).AddSmall(top, 0, 0).Sparse(env), bottom.Sparse(env)}
		}
		for name, other := range map[string]Fraction{"another variable": over(1, 0, 1), "sparse": over(1, 100, 0), "wide": over(1, 1<<62, 0)} {
			if New(env, []Fraction{over(1, 1, 0), other}) != nil {
				t.Errorf("%s: the sum is not declined", name)
			}
		}
		if num, den := New(env, []Fraction{over(1, 1, 0), over(-1, 1, 0)}).Take(); num.Len() != 0 || den.Len() != 3 {
			t.Errorf("a sum that is zero has %d and %d terms", num.Len(), den.Len())
		}
	})
}

// BenchmarkSum reports the estimates beside the time.
func BenchmarkSum(b *testing.B) {
	for _, shape := range []struct{ count, slope int }{{2, -6}, {4, -7}, {8, -8}, {16, -9}, {32, -10}, {64, -11}, {8, -60}, {32, -1}} {
		b.Run(fmt.Sprintf("%+v", shape), func(b *testing.B) {
			random := testrun.Rand(b)
			testrun.Do(b, func(env *run.Env) {
				env = env.With(func(o *run.Options) { o.Threads = 1 })
				fractions := make([]Fraction, shape.count)
				for k := range fractions {
					fractions[k] = Fraction{dense(random, 62, 20, shape.slope, false).Sparse(env), dense(random, 63, 1, shape.slope, false).Sparse(env)}
				}
				for b.Loop() {
					New(env, fractions).Take()
				}
				b.ReportMetric(New(env, fractions).Nanoseconds(), "estimate")
				b.ReportMetric(New(env, fractions).TreeNanoseconds(), "tree")
			})
		})
	}
}
