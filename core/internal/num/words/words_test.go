package words

import (
	"math/big"
	"slices"
	"testing"

	"lacunary/core/internal/testutil/testfield"
	"lacunary/core/internal/testutil/testrun"
)

func TestAgainstDefinitions(t *testing.T) {
	testfield.EachKernel(t, func(t *testing.T) {
		const q = 1<<50 - 27
		random := testrun.Rand(t)
		for trial := range 600 {
			n, s := trial%(3*lanes+2), random.Uint64()
			a, residues := make([]uint64, n), make([]uint64, n)
			var all uint64
			for i := range a {
				a[i] = []uint64{0, 1 << 63, -uint64(1 << random.IntN(64)), 1 << random.IntN(64), random.Uint64() >> random.IntN(64)}[random.IntN(5)]
				residues[i] = []uint64{0, q / 2, q/2 + 1, q - 1, random.Uint64N(q)}[random.IntN(5)]
				all |= new(big.Int).Abs(big.NewInt(int64(a[i]))).Uint64()
			}
			if OrMagnitudes(a) != all || HasZero(a) != slices.Contains(a, 0) {
				t.Fatalf("the magnitudes or the zeros of %x are wrong", a)
			}
			centred, sums, descending := slices.Clone(residues), make([]uint64, n), make([]uint64, n)
			Centre(centred, q)
			ScaleAdd(sums, a, s, residues)
			Descend(descending, s)
			for i, r := range residues {
				x := int64(centred[i])
				if (x+q)%q != int64(r) || max(x, -x) > q/2 || sums[i] != s*a[i]+r || descending[i] != s-uint64(i) {
					t.Fatalf("word %d is wrong for %x, %x and %x", i, a, residues, s)
				}
			}
		}
	})
}
