package classical

// addQuadsAVX2 adds a times quad k of b to the four sums from number base + tops[k] on, for signed
// integers of 32 bits and n ≥ 1 quads. It stops at the first whose number is not below size, and returns
// how many came before.
//
//go:noescape
func addQuadsAVX2(sums *uint64, size int, base uint64, tops *uint64, a uint64, b *uint64, n int) int

// collectAVX2 is collectWords for a positive multiple n of collectedWords. The last sum has the key top.
//
//go:noescape
func collectAVX2(keys, coeffs, sums *uint64, n int, top uint64) int

// A selection moves the nonzero words of a vector to its front, the last one first.
type selection struct { //nolint:unused // as for selections
	halves    [8]uint32 // the source of each half of a word
	distances [4]uint64 // of each word's source from the last
}

// selections has one for each set of words that are zero, as a bit mask. collectAVX2 reads it.
var selections = func() (list [16]selection) { //nolint:unused // the assembly uses it
	for zeros := range list {
		s, n := &list[zeros], 0
		for word := 3; word >= 0; word-- {
			if zeros>>word&1 == 0 {
				s.halves[2*n], s.halves[2*n+1] = uint32(2*word), uint32(2*word+1)
				s.distances[n] = uint64(3 - word)
				n++
			}
		}
	}
	return list
}()

// addRankedAMD64 is rankRow and addWords in one loop, for n ≥ 1 products that are marked in the bitmap, and
// sums of one or two limbs. Go has no signed product of two limbs, nor the registers for this loop.
//
//go:noescape
func addRankedAMD64(keys, sums *uint64, limbs int, bitmap *cell, top, aKey uint64, bKeys *uint64, a uint64, b *uint64, n int)
