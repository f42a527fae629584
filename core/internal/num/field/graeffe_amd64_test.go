package field

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// The kernel for the order of AVX-512 is in AVX2, and so is tested on processors that have only that.
func TestGraeffeKernelsAgainstPortable(t *testing.T) {
	if !slices.Contains(Kernels(), "avx2") {
		t.Skip("this processor lacks the instructions")
	}
	const n, seed = 96, 2022
	f, random := New(1<<50-27), rand.New(rand.NewPCG(seed, 0))
	for lanes, kernels := range map[int][2]graeffeKernel{4: {graeffe4AVX2, tangent4AVX2}, 8: {graeffe8AVX2, tangent8AVX2}} {
		values, got, want := make([]uint64, 4*n), make([]uint64, 2*n), make([]uint64, 2*n)
		for i := range values {
			values[i] = []uint64{0, f.Q - 1, f.Q / 2, random.Uint64N(f.Q), random.Uint64N(f.Q)}[random.IntN(5)]
		}
		kernels[0](&f.Q, &got[0], &values[0], &values[0], n)
		kernels[1](&f.Q, &got[n], &values[0], &values[2*n], n)
		graeffeLoop(want[:n], values, values, false, f.barrett(), lanes)
		graeffeLoop(want[n:], values, values[2*n:], true, f.barrett(), lanes)
		if !slices.Equal(got, want) {
			t.Errorf("the kernel for %d lanes is wrong, with seed %d", lanes, seed)
		}
	}
}
