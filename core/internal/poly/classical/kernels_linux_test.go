package classical

import (
	"os"
	"slices"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"

	"lacunary/core/internal/num/words"
	"lacunary/core/internal/testutil/testrun"
)

// fenced returns a copy of at most a page of words. It begins or ends at a page that cannot be touched, so
// assembly that strays beyond it faults.
func fenced(t *testing.T, list []uint64, atEnd bool) []uint64 {
	t.Helper()
	page := os.Getpagesize()
	memory, err := unix.Mmap(-1, 0, 3*page, unix.PROT_NONE, unix.MAP_PRIVATE|unix.MAP_ANON)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = unix.Munmap(memory) })
	if err := unix.Mprotect(memory[page:2*page], unix.PROT_READ|unix.PROT_WRITE); err != nil {
		t.Fatal(err)
	}
	all := unsafe.Slice((*uint64)(unsafe.Pointer(&memory[page])), page/8)
	if atEnd {
		all = all[len(all)-len(list):]
	}
	return all[:copy(all, list):len(list)]
}

func TestKernelsStayWithinTheirArrays(t *testing.T) {
	if !words.HasVectors() {
		t.Skip("the assembly does not run here")
	}
	random := testrun.Rand(t)
	for trial := range 400 {
		n, atEnd := 1+trial/2%50, trial%2 == 0
		fence := func(list []uint64) []uint64 { return fenced(t, list, atEnd) }
		zeros := func(n int) []uint64 { return fence(make([]uint64, n)) }
		list, keys := zeros(n), zeros(n)
		for i := range list {
			list[i], keys[i] = choose[uint64](random, 1, 1<<31-1, 1<<64-1<<31+1), uint64(n-1-i)
			if random.IntN(3) < trial/100 {
				list[i] = 0
			}
		}

		gotKeys, gotCoeffs, wantKeys, wantCoeffs := zeros(n), zeros(n), zeros(n), zeros(n)
		got, want := collectWords(gotKeys, gotCoeffs, list, 7), collectAny(wantKeys, wantCoeffs, list, 7, 1)
		if !slices.Equal(gotKeys[:got], wantKeys[:want]) || !slices.Equal(gotCoeffs[:got], wantCoeffs[:want]) {
			t.Fatalf("the terms of %x are %x at %d", list, gotCoeffs[:got], gotKeys[:got])
		}

		// The last quad lies below the sums.
		const a = 1<<64 - 1<<31 + 1
		quads, sums, wantSums := fence(slices.Repeat(list, quadKeys)), zeros(n+quadKeys-1), zeros(n+quadKeys-1)
		for k := range (n - 1) * quadKeys {
			wantSums[int(keys[k/quadKeys])-1+k%quadKeys] += a * quads[k]
		}
		if addQuadsAVX2(&sums[0], n, 1<<64-1, &keys[0], a, &quads[0], n) != n-1 || !slices.Equal(sums, wantSums) {
			t.Fatalf("the quads %x sum to %x", quads, sums)
		}
		if addQuadsAVX2(&sums[0], n, 0, &keys[0], a, &quads[0], n) != n {
			t.Fatalf("some of %d quads are left out", n)
		}

		for limbs := 1; limbs <= 2; limbs++ {
			bitmap, top := unsafe.Slice((*cell)(unsafe.Pointer(&zeros(2)[0])), 1), uint64(n-1)
			markRow(bitmap, top, top, keys)
			sums, wantSums, slots := zeros(n*limbs), zeros(n*limbs), make([]int32, n)
			addRankedAMD64(&gotKeys[0], &sums[0], limbs, &bitmap[0], top, 0, &keys[0], a, &list[0], n)
			rankRow(slots, wantKeys, bitmap, top, 0, keys)
			addWords(wantSums, limbs, slots, a, list)
			if !slices.Equal(gotKeys, keys) || !slices.Equal(sums, wantSums) {
				t.Fatalf("the ranked sums of %x are %x", list, sums)
			}
		}
	}
}
