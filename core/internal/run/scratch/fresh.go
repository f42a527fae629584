package scratch

import "unsafe"

const (
	// unclearedWords is the length from which clearing an array takes longer than allocating it.
	unclearedWords = 1 << 5
	// hugeWords is the length from which an array brings huge pages to its part of the heap. Computations
	// on small operands never have one, and keep their process small.
	hugeWords = 1 << 11
)

// Spoil makes Fresh fill its words with a pattern, so that code which counts on zeros goes wrong at
// once. Tests set it.
var Spoil bool

// mallocgc is the allocator of the runtime, which keeps its signature for such callers: see
// go.dev/issue/67401. The language has no other way to memory that is not cleared.
//
//go:linkname mallocgc runtime.mallocgc
func mallocgc(size uintptr, elements unsafe.Pointer, clear bool) unsafe.Pointer

// Fresh returns n new words with any contents, for a result that is about to be written. Their pages
// are first touched by the threads that write them, and those that stay unwritten cost no memory, but for
// the rest of a huge page.
func Fresh(n int) (words []uint64) {
	if n < unclearedWords {
		words = make([]uint64, n)
	} else {
		words = unsafe.Slice((*uint64)(mallocgc(8*uintptr(n), nil, false)), n)
	}
	if n >= hugeWords {
		adviseHugePages(words)
	}
	if Spoil {
		for i := range words {
			words[i] = 0xa5a5a5a5a5a5a5a5
		}
	}
	return words
}
