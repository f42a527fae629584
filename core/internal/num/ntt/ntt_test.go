package ntt

import (
	"fmt"
	"slices"
	"testing"

	"lacunary/core/internal/num/field"
	"lacunary/core/internal/num/prime"
	"lacunary/core/internal/run"
	"lacunary/core/internal/testutil/testfield"
	"lacunary/core/internal/testutil/testrun"
)

func TestWorkedExample(t *testing.T) {
	testrun.Do(t, func(env *run.Env) {
		values := make([]uint64, 4)
		New(env, field.New(17)).Forward(values, []uint64{1, 2, 3, 4}, 1)
		if slices.Sort(values); !slices.Equal(values, []uint64{6, 7, 10, 15}) {
			t.Errorf("got %v", values)
		}
	})
}

func TestCyclicProductsAgainstSchoolbook(t *testing.T) {
	defer func(c, p int) { cacheWords, parallelWords = c, p }(cacheWords, parallelWords)
	testfield.EachKernel(t, func(t *testing.T) {
		testrun.Do(t, func(env *run.Env) {
			random := env.Rand()
			for range 400 {
				cacheWords, parallelWords = 128<<random.IntN(6), 256<<random.IntN(6)
				size := []int{17, 31, 50, 50, 50, 61}[random.IntN(6)]
				f := field.New(prime.Random(random, 1<<size-1<<min(size-1, 24), 1<<size, 1<<11))
				transformer := New(env, f)
				log := random.IntN(12)
				n, width := 1<<log, 1<<random.IntN(min(log, 5)+1)
				a := testfield.Words(random, random.IntN(n+1)>>random.IntN(3), 4*f.Q)
				b := testfield.Words(random, random.IntN(n+1), 4*f.Q)
				want := make([]uint64, n)
				for i, x := range a {
					for j := i % width; j < len(b); j += width {
						k := (i + j - i%width) % n
						want[k] = f.Add(want[k], f.Mul(x%f.Q, b[j]%f.Q))
					}
				}
				x, y := testfield.Words(random, n, f.Q), testfield.Words(random, n, f.Q)
				if n >= 2*field.LeastBlock {
					checkHalves(t, transformer, x[:random.IntN(n+1)], n, random.IntN(n))
				}
				transformer.Forward(x, a, width)
				transformer.Forward(y, y[:copy(y, b)], width)
				f.MulVec(x, x, y)
				transformer.Inverse(x, width)
				if !slices.Equal(x, want) {
					t.Fatalf("modulo %d, length %d, width %d, operands %d and %d", f.Q, n, width, len(a), len(b))
				}
			}
		})
	})
}

// checkHalves takes a polynomial through the halves of a transform, and back from some coefficient on.
func checkHalves(t *testing.T, transformer *Transformer, a []uint64, n, from int) {
	whole, values := make([]uint64, n), make([]uint64, n/2)
	transformer.Forward(whole, a, 1)
	sum, share := make([]uint64, n-from), make([]uint64, n-from)
	for half := range 2 {
		transformer.ForwardHalf(values, a, half)
		if !slices.Equal(values, whole[half*n/2:][:n/2]) {
			t.Fatalf("modulo %d, half %d of %d values is wrong", transformer.Q, half, n)
		}
		transformer.InverseHalf(share, values, half, from)
		transformer.AddVec(sum, sum, share)
	}
	if !slices.Equal(sum, slices.Concat(a, make([]uint64, n-len(a)))[from:]) {
		t.Fatalf("modulo %d, the coefficients from %d of %d are wrong", transformer.Q, from, n)
	}
}

func TestProductsAgainstSchoolbook(t *testing.T) {
	defer func(c, p, k int) { cacheWords, parallelProduct, keptLength = c, p, k }(cacheWords, parallelProduct, keptLength)
	testfield.EachKernel(t, func(t *testing.T) {
		testrun.Do(t, func(env *run.Env) {
			random := env.Rand()
			for range 200 {
				cacheWords, parallelProduct, keptLength = 128<<random.IntN(4), 256<<random.IntN(7), 256<<random.IntN(7)
				f := Fixed(env, 2)[random.IntN(2)]
				if size := []int{20, 61, 0, 0}[random.IntN(4)]; size > 0 {
					f = New(env, field.New(prime.Random(random, 1<<(size-1), 1<<size, 1<<14)))
				}
				a := testfield.Words(random, 1+random.IntN(1<<random.IntN(11)), f.Q)
				b := testfield.Words(random, 1+random.IntN(8000>>random.IntN(4)), f.Q)
				if random.IntN(5) == 0 {
					b = a
				}
				got := testfield.Words(random, ProductSize(len(a)+len(b)-1), 1<<64-1)
				want := make([]uint64, len(got))
				for i, x := range a {
					f.ScaleAddVec(want[i:i+len(b)], b, f.Factor(x), want[i:])
				}
				f.Multiply(got, a, b)
				if !slices.Equal(got, want) {
					t.Fatalf("modulo %d, lengths %d and %d", f.Q, len(a), len(b))
				}
			}
		})
	})
}

func BenchmarkMultiply(b *testing.B) {
	for _, n := range []int{1 << 16, 1<<16 + 1<<13, 1<<16 + 1<<15 + 1<<13} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			testrun.Do(b, func(env *run.Env) {
				env.Threads = 1
				f := Fixed(env, 1)[0]
				a, product := testfield.Words(env.Rand(), n, f.Q), make([]uint64, n)
				for b.Loop() {
					f.Multiply(product, a[:n/2], a[n/2:])
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n), "ns/word")
			})
		})
	}
}

func BenchmarkForward(b *testing.B) {
	for _, name := range field.Kernels() {
		for _, log := range []int{8, 11, 14, 17, 20} {
			b.Run(fmt.Sprintf("%s/2^%d", name, log), func(b *testing.B) {
				defer field.UseKernels(field.UseKernels(name))
				testrun.Do(b, func(env *run.Env) {
					env.Threads = 1
					transformer := New(env, field.New(prime.Random(env.Rand(), 1<<49, 1<<50, 1<<30)))
					a := testfield.Words(env.Rand(), 1<<log, transformer.Q)
					transformer.Forward(a, a, 1)
					for b.Loop() {
						transformer.Forward(a, a, 1)
					}
					b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*log<<(log-1)), "ns/butterfly")
				})
			})
		}
	}
}
