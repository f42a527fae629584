package dot

import (
	"math/big"
	"testing"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/run"
	"lacunary/core/internal/testutil/testfield"
	"lacunary/core/internal/testutil/testrun"
)

// extremes returns integers of so many bits whose digits are full, or all zero but the top one.
func extremes(bits int) (integers []*big.Int) {
	top := new(big.Int).Lsh(big.NewInt(1), uint(bits-1))
	full := new(big.Int).Lsh(top, 1)
	for _, x := range []*big.Int{big.NewInt(1), top, full.Sub(full, big.NewInt(1))} {
		integers = append(integers, x, new(big.Int).Neg(x))
	}
	return integers
}

// checkExtremes multiplies all pairs of extremes. Each product stands for as many equal ones as the job
// allows, since the spectra of one list are scaled by that number.
func checkExtremes(t *testing.T, env *run.Env, job *Job, c cut) {
	t.Helper()
	p := NewPlan(env, job)
	defer p.Release()
	p.transforms = newTransforms(env, c)
	a, b := extremes(job.A.Bits), extremes(job.B.Bits)
	for i := range a {
		p.A.appendInt(bigint.Of(a[i]))
		p.B.appendInt(bigint.Of(b[i]))
	}
	for k := range len(a) * c.primes {
		f, plane := p.transforms.fields[k%c.primes], p.A.spectra[k*c.length:][:c.length]
		f.ScaleVec(plane, plane, f.Factor(uint64(job.Longest)))
	}
	sum := make([]uint64, bigint.SignedLimbs(job.A.Bits+job.B.Bits+64))
	for i := range a {
		for j := range b {
			p.Sum(sum, len(sum), []int32{1}, []bigint.Pair{{}, {A: int32(i), B: int32(j)}})
			want := new(big.Int).Mul(a[i], b[j])
			want.Mul(want, big.NewInt(int64(job.Longest)))
			if new(bigint.Int).SetSigned(sum).Big().Cmp(want) != 0 {
				t.Fatalf("extremes %d and %d of %+v are wrong in the cut %+v", i, j, job, c)
			}
		}
	}
}

// Every width of a digit is taken with the longest sums that it allows, at lengths beside those of blocks.
func TestLongestSumsOfEachWidth(t *testing.T) {
	testfield.EachKernel(t, func(t *testing.T) {
		testrun.Do(t, func(env *run.Env) {
			for _, form := range []struct{ primes, width int }{{2, pairWidth}, {3, 64}, {3, 56}, {3, 48}} {
				for _, lengths := range [][2]int{{1, 1}, {8, 9}, {9, 9}, {64, 65}, {65, 65}, {190, 3}, {161, 160}, {2, 577}, {700, 650}} {
					for _, spare := range []int{1, form.width - 1} { // the bits of the top digit that are not the magnitude's
						job := &Job{A: Size{Bits: lengths[0]*form.width - spare}, B: Size{Bits: lengths[1]*form.width - spare}}
						job.Longest = longestSum(*job, form.primes, form.width)
						c, _ := newCut(job, form.primes)
						checkExtremes(t, env, job, c)
						checkExtremes(t, env, job, c.truncated())
					}
				}
			}
		})
	})
}

// longestSum returns the most products for which a job keeps digits of at least some width, up to a bound
// below the primes.
func longestSum(job Job, primes, width int) (longest int) {
	for step := 1 << 47; step > 0; step /= 2 {
		job.Longest = longest + step
		if c, ok := newCut(&job, primes); ok && c.width >= width {
			longest += step
		}
	}
	return longest
}
