package dot

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/price"
	"lacunary/core/internal/testutil/testfield"
	"lacunary/core/internal/testutil/testpoly"
	"lacunary/core/internal/testutil/testrun"
)

// list returns n nonzero integers of at most so many bits. If full, they are all ±(2^bits − 1), which has
// the largest digits.
func list(random *rand.Rand, n, bits int, full bool) (integers []*big.Int, words []uint64, limbs int) {
	limbs = bigint.SignedLimbs(bits) + random.IntN(2)
	words = make([]uint64, n*limbs)
	negative := random.IntN(2) == 0
	for i := range n {
		x := new(big.Int).Lsh(big.NewInt(1), uint(bits))
		x.Sub(x, big.NewInt(1))
		if !full {
			negative = random.IntN(2) == 0
			x = testpoly.Natural(random, bits)
		}
		if x.Sign() == 0 {
			x.SetInt64(1)
		}
		if negative {
			x.Neg(x)
		}
		bigint.Of(x).FillSigned(words[i*limbs:][:limbs])
		integers = append(integers, x)
	}
	return integers, words, limbs
}

// planWith returns a plan that uses so many primes, or GMP for none.
func planWith(env *run.Env, job *Job, primes int) *Plan {
	p := NewPlan(env, job)
	p.transforms = nil
	if c, ok := newCut(job, primes); ok {
		p.transforms = newTransforms(env, c.truncated())
	}
	return p
}

func TestAgainstMathBig(t *testing.T) {
	random := testrun.Rand(t)
	defer field.UseKernels(field.UseKernels(""))
	testrun.Do(t, func(env *run.Env) {
		for trial := range 900 {
			field.UseKernels(field.Kernels()[random.IntN(len(field.Kernels()))])
			size := func() int {
				return max(1, []int{random.IntN(200), 64*random.IntN(9) - random.IntN(2), random.IntN(1 << random.IntN(15))}[random.IntN(3)])
			}
			job := &Job{A: Size{Bits: size()}, B: Size{Bits: size()}, Longest: 1<<(1+random.IntN(6)) - 1}
			full := random.IntN(3) == 0
			a, aWords, aLimbs := list(random, 4, job.A.Bits, full)
			b, bWords, bLimbs := list(random, 3, job.B.Bits, full)
			pairs, heads := []bigint.Pair{{}}, make([]int32, 1+random.IntN(9))
			want := make([]big.Int, len(heads))
			for k := range heads {
				for range []int{0, 1, 2, job.Longest}[random.IntN(4)] % (job.Longest + 1) {
					i, j := random.IntN(len(a)), random.IntN(len(b))
					pairs = append(pairs, bigint.Pair{A: int32(i), B: int32(j), Next: heads[k]})
					heads[k] = int32(len(pairs) - 1)
					want[k].Add(&want[k], new(big.Int).Mul(a[i], b[j]))
				}
			}
			if random.IntN(4) == 0 {
				job.Longest = math.MaxInt32 >> random.IntN(20) // which narrows the digits
			}
			primes := []int{0, 2, 3}[trial%3]
			p := planWith(env, job, primes)
			p.A.Append(aWords[:aLimbs], aLimbs)
			p.A.Append(aWords[aLimbs:], aLimbs)
			p.B.Append(bWords, bLimbs)
			limbs := bigint.SignedLimbs(job.A.Bits+job.B.Bits+6) + random.IntN(2)*random.IntN(9)
			sums := make([]uint64, limbs*len(heads))
			for i := range sums {
				sums[i] = random.Uint64()
			}
			p.Sum(sums, limbs, heads, pairs)
			for k := range heads {
				if got := new(bigint.Int).SetSigned(sums[k*limbs:][:limbs]); got.Big().Cmp(&want[k]) != 0 {
					t.Fatalf("trial %d: sum %d of %+v is wrong with %d primes", trial, k, job, primes)
				}
			}
		}
	})
}

// Sums of equal extreme products come nearest to the ends of what the primes hold, and so test the bias.
func TestFullCoefficients(t *testing.T) {
	testfield.EachKernel(t, testFullCoefficients)
}

func testFullCoefficients(t *testing.T) {
	random := testrun.Rand(t)
	testrun.Do(t, func(env *run.Env) {
		for _, c := range []struct{ primes, bits, longest int }{{2, 39999, 506}, {3, 63999, 2012}, {3, 63999, 2100}} {
			job := &Job{A: Size{Bits: c.bits}, B: Size{Bits: c.bits}, Longest: c.longest}
			p := planWith(env, job, c.primes)
			if p.transforms == nil {
				t.Fatalf("%+v has no cut", c)
			}
			a, words, limbs := list(random, 1, c.bits, true)
			p.A.Append(words, limbs)
			p.B.Append(words, limbs)
			bigint.Negate(words, words)
			p.B.Append(words, limbs)
			for k, sign := range []int{1, -1} {
				pairs := []bigint.Pair{{}}
				for i := range c.longest {
					pairs = append(pairs, bigint.Pair{B: int32(k), Next: int32(i)})
				}
				sum := make([]uint64, 2*limbs+1)
				p.Sum(sum, len(sum), []int32{int32(c.longest)}, pairs)
				want := new(big.Int).Mul(a[0], a[0])
				if want.Mul(want, big.NewInt(int64(sign*c.longest))).Cmp(new(bigint.Int).SetSigned(sum).Big()) != 0 {
					t.Errorf("%+v is wrong with the sign %d", c, sign)
				}
			}
		}
	})
}

func TestDivisor(t *testing.T) {
	defer func(gain float64) { TransformGain = gain }(TransformGain)
	TransformGain = 1e-9
	random := testrun.Rand(t)
	testrun.Do(t, func(env *run.Env) {
		for trial := range 300 {
			bits := 1 + random.IntN(1<<random.IntN(14))
			ys, _, _ := list(random, 1, 2+random.IntN(1<<random.IntN(14)), trial%3 == 0)
			y := bigint.Of(ys[0].Lsh(ys[0], uint(1+random.IntN(200))>>(trial%2*8)))
			d := NewDivisor(env, y, bits, 10)
			quotients, _, _ := list(random, 3, bits, trial%5 == 0)
			for _, want := range quotients {
				x, q := new(bigint.Int).Mul(y, bigint.Of(want)), new(bigint.Int)
				if !d.Quotient(q, x) || q.Big().Cmp(want) != 0 {
					t.Fatalf("trial %d: the quotient by %v is %v, not %v", trial, y.Big(), want, q.Big())
				}
				miss := new(big.Int).Lsh(big.NewInt(1), uint(random.IntN(x.BitLen()+70)))
				miss.Add(miss, x.Big())
				if d.Quotient(q, bigint.Of(miss)) && new(big.Int).Mul(q.Big(), y.Big()).Cmp(miss) != 0 {
					t.Fatalf("trial %d: %v over %v is not %v", trial, miss, y.Big(), q.Big())
				}
			}
		}
	})
}

func TestFactorsAreReserved(t *testing.T) {
	const factors, bits = 20, 10000
	testrun.Do(t, func(env *run.Env) {
		_, words, limbs := list(testrun.Rand(t), factors, bits, false)
		for _, primes := range []int{0, 2} {
			room := env.Room()
			p := planWith(env, &Job{A: Size{Bits: bits}, B: Size{Bits: bits}, Longest: factors}, primes)
			p.A.Append(words, limbs)
			p.Release()
			p.B.Append(words, limbs)
			if taken := room - env.Room(); taken < float64(2*factors*bits/8*(1+primes)) {
				t.Errorf("%g bytes are reserved with %d primes", taken, primes)
			}
			p.Release()
			if env.Room() != room {
				t.Errorf("%g bytes stay reserved with %d primes", room-env.Room(), primes)
			}
		}
	})
}

// BenchmarkSum reports the time of each method over its estimate.
func BenchmarkSum(b *testing.B) {
	const factors, sums = 64, 64
	for _, bits := range []int{200, 1000, 3000, 10000, 100000} {
		for _, chain := range []int{1, 16} {
			for _, primes := range []int{0, 2, 3} {
				b.Run(fmt.Sprintf("bits=%d/chain=%d/primes=%d", bits, chain, primes), func(b *testing.B) {
					testrun.Do(b, func(env *run.Env) {
						random := testrun.Rand(b)
						_, words, limbs := list(random, factors, bits, true)
						size := SizeOf(words, limbs, bits)
						job := &Job{A: size, B: size, Longest: 255, Sums: sums, Products: float64(sums * chain)}
						p := planWith(env, job, primes)
						p.A.Append(words, limbs)
						p.B.Append(words, limbs)
						pairs, heads := []bigint.Pair{{}}, make([]int32, sums)
						for k := range sums * chain {
							pairs = append(pairs, bigint.Pair{A: random.Int32N(factors), B: random.Int32N(factors), Next: heads[k%sums]})
							heads[k%sums] = int32(k + 1)
						}
						out := make([]uint64, 2*limbs*sums)
						for b.Loop() {
							p.Sum(out, 2*limbs, heads, pairs)
						}
						_, estimate := job.fastest(0)
						if p.transforms != nil {
							estimate = p.transforms.nanoseconds(job) - price.SpectraSetUp
						}
						each := float64(b.Elapsed()) / float64(b.N)
						b.ReportMetric(each/job.Products, "ns/product")
						b.ReportMetric(each/estimate, "time/estimate")
					})
				})
			}
		}
	}
}
