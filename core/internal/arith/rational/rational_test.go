package rational

import (
	"errors"
	"testing"

	"lacunary/core/internal/arith/gcd"
	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/testutil/testpoly"
	"lacunary/core/internal/testutil/testrun"
)

// Parts are products from a small pool of factors, so that much cancels.
func TestAgainstCrossProducts(t *testing.T) {
	random := testrun.Rand(t)
	testrun.Do(t, func(env *run.Env) {
		cancelled := 0
		for range 100 {
			var pool [3]*testpoly.Poly
			for i := range pool {
				pool[i] = testpoly.Random(random, testpoly.Shape{Variables: 2, Terms: 2, ExponentBits: 1, CoeffBits: 2})
			}
			draw := func() *testpoly.Poly { return pool[random.IntN(3)].Times(pool[random.IntN(3)].Power(random.IntN(2))) }
			p, q, r, s, minus := draw(), draw(), draw(), draw(), testpoly.New(2).AddSmall(-1, 0, 0)
			a, b := New(env, p.Sparse(env), q.Sparse(env)), New(env, r.Sparse(env), s.Sparse(env))
			for name, c := range map[string]struct {
				got      Fraction
				num, den *testpoly.Poly
			}{
				"sum":        {Add(env, a, b), p.Times(s).Plus(r.Times(q)), q.Times(s)},
				"difference": {Subtract(env, Add(env, a, b), b), p, q},
				"zero":       {Multiply(env, Subtract(env, a, a), b), testpoly.New(2), q},
				"negative":   {Negate(env, a), p.Times(minus), q},
				"product":    {Multiply(env, a, b), p.Times(r), q.Times(s)},
				"quotient":   {Divide(env, a, b), p.Times(s), q.Times(r)},
				"power":      {Power(env, a, bigint.NewInt(-3)), q.Power(3), p.Power(3)},
			} {
				num, den := testpoly.Of(&c.got.Num.Terms), testpoly.Of(&c.got.Den.Terms)
				isEqual := num.Times(c.den).Is(env, den.Times(c.num).Sparse(env))
				if !isEqual || !gcd.GCD(env, c.got.Num, c.got.Den).IsOne() || den.Terms()[0].Coeff.Sign() < 0 {
					t.Fatalf("the %s of (%v)/(%v) and (%v)/(%v) is (%v)/(%v)", name, p, q, r, s, num, den)
				}
				if name == "sum" && den.Len() < c.den.Len() {
					cancelled++
				}
			}
		}
		if cancelled < 20 {
			t.Errorf("only %d sums cancelled", cancelled)
		}
	})
}

func TestDivisionByZero(t *testing.T) {
	zero := sparse.Zero(1)
	for _, f := range []func(*run.Env){
		func(env *run.Env) { New(env, zero, zero) },
		func(env *run.Env) { Power(env, Of(zero), bigint.NewInt(-1)) },
	} {
		if err := testrun.Try(testrun.Rand(t), run.Options{}, f); !errors.Is(err, run.ErrZeroDivision) {
			t.Error(err)
		}
	}
}
