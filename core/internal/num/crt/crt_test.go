package crt

import (
	"fmt"
	"math/big"
	"testing"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/num/prime"
	"lacunary/core/internal/run"
	"lacunary/core/internal/testutil/testfield"
	"lacunary/core/internal/testutil/testpoly"
	"lacunary/core/internal/testutil/testrun"
)

func TestThereAndBack(t *testing.T) {
	testfield.EachKernel(t, func(t *testing.T) {
		testrun.Do(t, func(env *run.Env) {
			for range 100 {
				random := env.Rand()
				size, n := 1+random.IntN(300), 1+random.IntN(40)
				var primes []*field.Field
				for total := 0; total < size+2; {
					width := []int{30, 49, 60}[random.IntN(3)]
					primes, total = append(primes, field.New(prime.Random(random, 1<<width, 2<<width, 2))), total+width
				}
				limbs, integers := bigint.SignedLimbs(size+1), make([]*big.Int, n)
				flat := make([]uint64, n*limbs)
				for i := range integers {
					integers[i] = new(big.Int).Sub(testpoly.Natural(random, size+1), testpoly.Natural(random, size+1))
					bigint.Of(integers[i]).FillSigned(flat[i*limbs:][:limbs])
				}
				var block Planes
				block.Load(flat, limbs, true)
				basis := NewBasis(env, primes)
				planes, _ := basis.Borrow(n)
				for j, f := range primes {
					block.Reduce(planes[j], f)
					for i, x := range integers {
						if want := new(big.Int).Mod(x, new(big.Int).SetUint64(f.Q)).Uint64(); planes[j][i] != want {
							t.Fatalf("%v modulo %d is %d, not %d", x, f.Q, want, planes[j][i])
						}
					}
				}
				limbs = bigint.SignedLimbs(size)
				fits, limit := make([]bool, n), new(big.Int).Lsh(big.NewInt(1), uint(size))
				basis.Signed(flat, fits, planes, size)
				for i, x := range integers {
					got := new(bigint.Int).SetSigned(flat[i*limbs:][:limbs]).Big()
					if want := x.Cmp(limit) < 0 && x.CmpAbs(limit) <= 0; fits[i] != want || want && got.Cmp(x) != 0 {
						t.Fatalf("%v in %d bits comes back as %v, %t", x, size, got, fits[i])
					}
				}
			}
		})
	})
}

func TestPlanesOfFewLongIntegersAreSmall(t *testing.T) {
	const limbs = 1000
	for n := 1; n <= 4*leastPadded; n++ {
		var block Planes
		block.Load(make([]uint64, n*limbs), limbs, true)
		if words := len(block.words); words > 5*n*limbs/2 {
			t.Errorf("%d integers of %d limbs take %d words", n, limbs, words)
		}
	}
}

func TestStepsRecoverAnInteger(t *testing.T) {
	random := testrun.Rand(t)
	for range 100 {
		want := new(big.Int).Sub(testpoly.Natural(random, 300), testpoly.Natural(random, 300))
		x, modulus := new(bigint.Int), bigint.NewInt(1)
		for modulus.BitLen() <= want.BitLen()+1 {
			f := field.New(prime.Uniform(random, 3+random.IntN(field.MaxBits-2)))
			q := new(big.Int).SetUint64(f.Q)
			step, ok := NewStep(modulus, f)
			if ok != (new(big.Int).Mod(modulus.Big(), q).Sign() != 0) {
				t.Fatalf("the step from %v by %v: %t", modulus, q, ok)
			}
			if ok {
				difference := new(bigint.Int).Sub(bigint.Of(new(big.Int).Mod(want, q)), x)
				x.Add(x, step.Correction(difference, difference))
				modulus.Mul(modulus, bigint.Of(q))
			}
		}
		if x.Big().Cmp(want) != 0 {
			t.Fatalf("%v comes back as %v", want, x)
		}
	}
}

// treeOf returns the tree of so many primes, and room for the residues of n integers.
func treeOf(env *run.Env, count, n int) (tree *Tree, primes []*field.Field, planes [][]uint64) {
	for _, q := range prime.Largest(field.VectorBits, 2, count) {
		primes = append(primes, field.New(q))
	}
	tree = NewTree(env, primes)
	planes, _ = tree.Borrow(n)
	return tree, primes, planes
}

func TestTree(t *testing.T) {
	defer func(usual int) { LeafPrimes = usual }(LeafPrimes)
	testrun.Do(t, func(env *run.Env) {
		random := env.Rand()
		for range 60 {
			LeafPrimes = 1 + random.IntN(9)
			count := 1 + random.IntN(50)
			size := random.IntN(49*count - 2)
			limit := new(big.Int).Lsh(big.NewInt(1), uint(size))
			integers := []*big.Int{new(big.Int), limit, new(big.Int).Neg(limit), new(big.Int).Not(limit), new(big.Int).Sub(limit, big.NewInt(1))}
			for range random.IntN(40) {
				integers = append(integers, new(big.Int).Sub(testpoly.Natural(random, 49*count-2), testpoly.Natural(random, size+1)))
			}
			tree, primes, planes := treeOf(env, count, len(integers))
			for j, f := range primes {
				for i, x := range integers {
					planes[j][i] = new(big.Int).Mod(x, new(big.Int).SetUint64(f.Q)).Uint64()
				}
			}
			limbs := bigint.SignedLimbs(size)
			flat, fits := make([]uint64, limbs*len(integers)), make([]bool, len(integers))
			tree.Signed(flat, fits, planes, size)
			for i, x := range integers {
				got := new(bigint.Int).SetSigned(flat[i*limbs:][:limbs]).Big()
				if want := x.Cmp(limit) < 0 && x.CmpAbs(limit) <= 0; fits[i] != want || want && got.Cmp(x) != 0 {
					t.Fatalf("%v in %d bits comes back as %v, %t", x, size, got, fits[i])
				}
			}
		}
	})
}

// BenchmarkSigned takes 64 integers from 2,048 primes, with leaves of each size.
func BenchmarkSigned(b *testing.B) {
	const count, n = 2048, 64
	defer func(usual int) { LeafPrimes = usual }(LeafPrimes)
	for _, LeafPrimes = range []int{32, 64, 128, 256, count} {
		b.Run(fmt.Sprint(LeafPrimes), func(b *testing.B) {
			testrun.Do(b, func(env *run.Env) {
				tree, primes, planes := treeOf(env, count, n)
				for j, plane := range planes {
					primes[j].Powers(plane, 3, 5)
				}
				flat := make([]uint64, n*bigint.SignedLimbs(49*count))
				for b.Loop() {
					tree.Signed(flat, make([]bool, n), planes, 49*count)
				}
			})
		})
	}
}
