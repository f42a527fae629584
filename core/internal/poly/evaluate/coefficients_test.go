package evaluate

import (
	"math/big"
	"slices"
	"testing"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/testutil/testrun"
)

func TestCoefficientsAgainstMathBig(t *testing.T) {
	random := testrun.Rand(t)
	var c coefficients
	for _, limbs := range []int{leastLongLimbs, 1, leastLongLimbs + 3, leastLongLimbs - 1, pieceLimbs, pieceLimbs + 1, 3*pieceLimbs - 2} {
		integers := slices.Repeat([]uint64{^uint64(0)}, 20*limbs) // the first stays −1, whose sums are the largest
		for i := limbs; i < len(integers); i++ {
			integers[i] = random.Uint64()
		}
		c.load(integers, limbs, 64*limbs-1)
		for _, q := range []uint64{3, 1<<31 - 1, 1<<50 - 27, 1<<61 - 1} {
			residues := make([]uint64, 20)
			c.reduce(residues, field.New(q))
			for i, got := range residues {
				x := new(bigint.Int).SetSigned(integers[i*limbs:][:limbs]).Big()
				if want := x.Mod(x, new(big.Int).SetUint64(q)).Uint64(); got != want {
					t.Errorf("integer %d of %d limbs is %d modulo %d, not %d", i, limbs, want, q, got)
				}
			}
		}
	}
}
