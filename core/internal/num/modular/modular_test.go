package modular

import (
	"math/big"
	"testing"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/run"
	"lacunary/core/internal/testutil/testfield"
	"lacunary/core/internal/testutil/testpoly"
	"lacunary/core/internal/testutil/testrun"
)

func TestIntegers(t *testing.T) {
	testrun.Do(t, func(env *run.Env) {
		random := env.Rand()
		for trial := range 300 {
			size, exponentBits := 1+random.IntN(300), random.IntN(100)
			if trial < 3 { // these powers go in steps
				size, exponentBits = 64*400, 40
			}
			signed := func() *big.Int {
				x := testpoly.Natural(random, size+70)
				return x.Mul(x, big.NewInt(1-2*random.Int64N(2)))
			}
			m := bigint.RandomOfLength(random, size).Big()
			x, y, c, e := signed(), signed(), signed(), testpoly.Natural(random, exponentBits)
			r := New(env, bigint.Of(m))
			// Each result overwrites its first operand.
			check := func(name string, want *big.Int, operation func(z *bigint.Int)) {
				z := new(bigint.Int).Set(bigint.Of(x))
				operation(z)
				if z.Big().Cmp(want.Mod(want, m)) != 0 {
					t.Fatalf("%s of %v and %v modulo %v is %v, not %v", name, x, y, m, z, want)
				}
			}
			product := new(big.Int).Mul(x, y)
			check("Reduce", new(big.Int).Set(x), func(z *bigint.Int) { r.Reduce(z, z) })
			check("Neg", new(big.Int).Neg(x), func(z *bigint.Int) { r.Neg(z, z) })
			check("Add", new(big.Int).Add(x, y), func(z *bigint.Int) { r.Add(z, z, bigint.Of(y)) })
			check("Sub", new(big.Int).Sub(x, y), func(z *bigint.Int) { r.Sub(z, z, bigint.Of(y)) })
			check("MulAdd", new(big.Int).Add(product, c), func(z *bigint.Int) { r.MulAdd(z, z, bigint.Of(y), bigint.Of(c)) })
			check("Mul", product, func(z *bigint.Int) { r.Mul(z, z, bigint.Of(y)) })
			check("Exp", new(big.Int).Exp(x, e, m), func(z *bigint.Int) { r.Exp(z, z, bigint.Of(e)) })
		}
	})
}

func TestSymmetric(t *testing.T) {
	for _, c := range [][3]int64{{3, 7, 3}, {4, 7, -3}, {-11, 7, 3}, {14, 7, 0}, {-4, 8, 4}} {
		if got := Symmetric(bigint.NewInt(c[0]), bigint.NewInt(c[1])); got.Int64() != c[2] {
			t.Errorf("%d modulo %d is %v, not %d", c[0], c[1], got, c[2])
		}
	}
}

func TestMontgomery(t *testing.T) { testfield.EachKernel(t, checkMontgomery) }

func checkMontgomery(t *testing.T) {
	random := testrun.Rand(t)
	for range 3000 {
		size := 64 * (1 + random.IntN(5))
		q := new(big.Int).Lsh(big.NewInt(1), uint(size-random.IntN(2)*random.IntN(60)))
		q.Sub(q, testpoly.Natural(random, random.IntN(q.BitLen()-2))).Sub(q, big.NewInt(2)).SetBit(q, 0, 1)
		residue := func() *big.Int {
			x := testpoly.Natural(random, random.IntN(size+1))
			return x.Mod(x.Mul(x, big.NewInt(1-2*random.Int64N(2))), q)
		}
		a, b, m := residue(), residue(), NewMontgomery(bigint.Of(q))
		// The product is the second of a vector, after 0·0.
		xs, ys := make([]uint64, 2*m.Limbs()), make([]uint64, 2*m.Limbs())
		x := xs[m.Limbs():]
		bigint.Of(a).FillLimbs(x)
		bigint.Of(b).FillLimbs(ys[m.Limbs():])
		m.Mul(xs, xs, ys)
		want := new(big.Int).ModInverse(new(big.Int).Lsh(big.NewInt(1), uint(size)), q)
		if want.Mod(want.Mul(want, a).Mul(want, b), q); new(bigint.Int).SetLimbs(x).Big().Cmp(want) != 0 {
			t.Fatalf("%v·%v/R modulo %v is %v, not %v", a, b, q, want, x)
		}
	}
}
