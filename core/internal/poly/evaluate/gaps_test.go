package evaluate

import (
	"math/big"
	"testing"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/prime"
	"lacunary/core/internal/run"
	"lacunary/core/internal/testutil/testpoly"
	"lacunary/core/internal/testutil/testrun"
)

// checkByGaps compares the value at a wide point with the one that Modulo finds at its coordinates.
func checkByGaps(t *testing.T, env *run.Env, f *testpoly.Poly, orderBits int) {
	t.Helper()
	terms := &f.Sparse(env).Terms
	if !gapsRepeat(terms) {
		t.Fatalf("the gaps of %d terms are not used", terms.Len())
	}
	p := prime.Probable(env.Rand(), orderBits, 40)
	q, root := prime.Pocklington(env.Rand(), p, orderBits/2)
	logarithms := make([]*bigint.Int, terms.Layout.Variables())
	for v := range logarithms {
		logarithms[v] = bigint.RandomUnit(env.Rand(), p)
	}
	x := NewWidePoint(env, q, root, p, logarithms)
	if x.Value(terms).Cmp(Modulo(env, terms, x.Coordinates, q)) != 0 {
		t.Errorf("the value of %d terms is wrong, at a point of the order %v", terms.Len(), p)
	}
}

func TestValuesByGaps(t *testing.T) {
	testrun.Do(t, func(env *run.Env) {
		for _, orderBits := range []int{70, 100, MaxOrderBits} {
			for variables := 1; variables <= 3; variables++ {
				bound := new(bigint.Int).Lsh(bigint.NewInt(1), uint(40+env.Rand().IntN(200)))
				base := testpoly.New(variables).Power(0)
				for range 2 {
					exponents := make([]*big.Int, variables)
					for v := range exponents {
						exponents[v] = new(bigint.Int).Rand(env.Rand(), bound).Big()
					}
					base.Add(big.NewInt(-3), exponents...)
				}
				checkByGaps(t, env, base.Power(36), orderBits)
			}
		}
	})
}

// From y^8 to y^7 the key falls by 1, as it does from x to y^15. The terms fill more than one share.
func TestGapsThatBorrowAreToldApart(t *testing.T) {
	f := testpoly.New(2)
	for key := range int64(gapShare + 1) {
		f.AddSmall(key%7-9, key/16, key%16)
	}
	testrun.Do(t, func(env *run.Env) { checkByGaps(t, env, f, 80) })
}
