package interp

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/probe/box"
	"lacunary/core/internal/run"
	"lacunary/core/internal/testutil/testrun"
)

// sums is the box of a product of short sums 1 + c·x^e + …. Where the points at even
// distances are a geometric progression, it gets the powers from the earlier ones.
type sums struct {
	coeffs, exponents []*bigint.Int
	endsFactor        []bool
}

func (d *sums) box(_ context.Context, batch *box.Batch) error {
	m := integer(batch.Modulus)
	mul := func(a, b *bigint.Int) *bigint.Int { z := new(bigint.Int).Mul(a, b); return z.Mod(z, m) }
	raise := func(x *bigint.Int) (powers []*bigint.Int) {
		for _, e := range d.exponents {
			powers = append(powers, new(bigint.Int).Exp(x, e, m))
		}
		return powers
	}
	var ratio *bigint.Int
	var leaps []*bigint.Int
	var powers [2][]*bigint.Int
	for i := range batch.Count {
		x := integer(batch.Coordinate(i, 0))
		if i == 2 {
			ratio = mul(x, new(bigint.Int).ModInverse(integer(batch.Coordinate(0, 0)), m))
			leaps = raise(ratio)
		}
		if i >= 2 && mul(ratio, integer(batch.Coordinate(i-2, 0))).Cmp(x) == 0 {
			for k, leap := range leaps {
				powers[i%2][k] = mul(powers[i%2][k], leap)
			}
		} else {
			powers[i%2] = raise(x)
		}
		value, sum := bigint.NewInt(1), bigint.NewInt(1)
		for k, power := range powers[i%2] {
			sum.Add(sum, new(bigint.Int).Mul(d.coeffs[k], power))
			if d.endsFactor[k] {
				value, sum = mul(value, sum), bigint.NewInt(1)
			}
		}
		value.FillLimbs(batch.Value(i))
	}
	return nil
}

// BenchmarkOwnTime reports the time outside the box.
func BenchmarkOwnTime(b *testing.B) {
	for _, c := range [][3]int{{3, 44, 36}, {4, 44, 36}, {5, 44, 36}, {6, 44, 36}, {4, 64, 36}, {3, 1000, 36}, {3, 44, 1000}, {3, 44, 10000}} {
		b.Run(fmt.Sprintf("terms=1e%d/exponent=%d/coefficient=%d", c[0], c[1], c[2]), func(b *testing.B) {
			timeDecoding(b, run.Options{}, slices.Repeat([]int{2, 5}, c[0]), c[1], c[2])
		})
	}
}

// BenchmarkDecoding has the rows of the table "decoding".
func BenchmarkDecoding(b *testing.B) {
	for _, log := range []int{10, 14, 17} {
		for threads := 1; threads <= 2; threads++ {
			b.Run(fmt.Sprintf("terms=2e%d/threads=%d", log, threads), func(b *testing.B) {
				timeDecoding(b, run.Options{Threads: threads}, slices.Repeat([]int{2}, log), 43, 40)
			})
		}
	}
}

// timeDecoding interpolates a product of random sums with the given lengths. The box is called for the
// first run only.
func timeDecoding(b *testing.B, options run.Options, lengths []int, exponentBits, heightBits int) {
	random, d := testrun.Rand(b), &sums{}
	power := func(n int) *bigint.Int { return new(bigint.Int).Lsh(bigint.NewInt(1), uint(n)) }
	for _, length := range lengths {
		for i := 1; i < length; i++ {
			coeff := new(bigint.Int).Rand(random, power(heightBits/len(lengths)))
			d.coeffs = append(d.coeffs, coeff.Add(coeff, power(0)))
			d.exponents = append(d.exponents, new(bigint.Int).Rand(random, power(exponentBits)))
			d.endsFactor = append(d.endsFactor, i == length-1)
		}
	}
	degree := power(exponentBits + bits.Len(uint(len(lengths))))
	p := &box.Problem{Variables: 1, Degrees: []*bigint.Int{degree}, Height: power(heightBits)}
	var kept [][]uint64
	once := func() {
		calls := 0
		err := testrun.Try(rand.New(rand.NewPCG(1, 1)), options, func(env *run.Env) {
			Run(env, func(ctx context.Context, batch *box.Batch) (err error) {
				calls++
				if calls > len(kept) {
					err = d.box(ctx, batch)
					kept = append(kept, slices.Clone(batch.Values))
				}
				copy(batch.Values, kept[calls-1])
				return err
			}, p)
		})
		if err != nil {
			b.Fatal(err)
		}
	}
	once()
	fastest := time.Duration(math.MaxInt64) // says more than the mean, on a shared machine
	for b.Loop() {
		start := time.Now()
		once()
		fastest = min(fastest, time.Since(start))
	}
	b.ReportMetric(1e3*fastest.Seconds(), "ms/fastest")
}
