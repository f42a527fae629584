package scratch

import (
	"sync/atomic"
	"unsafe"

	"golang.org/x/sys/unix"
)

// chunkBytes is the size and the alignment of the pieces in which Go maps its heap. Each is two huge pages.
const chunkBytes = 4 << 20

// advised remembers the number of a chunk that has had the advice, which outlasts the chunk's pages. One
// that is forgotten just gets it again.
var advised [256]atomic.Uintptr

// adviseHugePages asks for huge pages under the chunks in which an array lies. Faulting in small ones
// takes longer than computing most results that fill them. An array that is shorter than a huge page gains
// as well, since those after it are allocated beside it.
func adviseHugePages(words []uint64) {
	start := uintptr(unsafe.Pointer(&words[0]))
	first, last := start/chunkBytes, (start+8*uintptr(len(words))-1)/chunkBytes
	isNew := false
	for chunk := first; chunk <= last; chunk++ {
		entry := &advised[chunk%uintptr(len(advised))]
		if entry.Load() != chunk {
			entry.Store(chunk)
			isNew = true
		}
	}
	if isNew {
		// A refusal costs only time.
		_, _, _ = unix.Syscall(unix.SYS_MADVISE, first*chunkBytes, (last+1-first)*chunkBytes, unix.MADV_HUGEPAGE)
	}
}
