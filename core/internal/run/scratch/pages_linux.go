package scratch

// This file asks for huge pages under the parts of the heap that are in use. Faulting in small ones takes
// longer than computing most results that fill them.
//
// The advice must not outlast that use. In the background, Linux fills up each advised huge page of which a
// small one is left. It would thus take back what Go has returned to it, until the process was at its peak again.

import (
	"bytes"
	"os"
	"sync"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

const (
	// chunkBytes is the size and the alignment of the pieces in which Go maps its heap. Each is two huge pages.
	chunkBytes = 4 << 20
	// advicePeriod is the least time for which advice stands, and half of the most. Nearly every array is
	// written by then, and Linux by default fills up only 16 MB in as long.
	advicePeriod = 10 * time.Second
)

// advised holds the numbers of the chunks that have the advice, and whether each has had an array in this period.
//
// Invariant: the end of a period is due if and only if there is a chunk.
var advised = struct {
	sync.Mutex
	isUsed map[uintptr]bool
}{isUsed: map[uintptr]bool{}}

// adviseHugePages asks for huge pages under the chunks in which an array lies. An array that is shorter than a
// huge page gains as well, since those after it are allocated beside it.
func adviseHugePages(words []uint64) {
	start := uintptr(unsafe.Pointer(&words[0]))
	first, last := start/chunkBytes, (start+8*uintptr(len(words))-1)/chunkBytes
	advised.Lock()
	defer advised.Unlock()
	known := len(advised.isUsed)
	for chunk := first; chunk <= last; chunk++ {
		advised.isUsed[chunk] = true
	}
	if len(advised.isUsed) > known {
		advise(first, last, unix.MADV_HUGEPAGE)
	}
	if known == 0 {
		time.AfterFunc(advicePeriod, endPeriod)
	}
}

// endPeriod withdraws the advice from the chunks that have had no array since it last ran.
func endPeriod() {
	advised.Lock()
	defer advised.Unlock()
	for chunk, isUsed := range advised.isUsed {
		if isUsed {
			advised.isUsed[chunk] = false
			continue
		}
		delete(advised.isUsed, chunk)
		if !pagesAreAlwaysHuge() {
			advise(chunk, chunk, unix.MADV_NOHUGEPAGE)
		}
	}
	if len(advised.isUsed) > 0 {
		time.AfterFunc(advicePeriod, endPeriod)
	}
}

// pagesAreAlwaysHuge reports whether the system gives huge pages unasked. Advice can only be withdrawn by its
// opposite, which would there overrule that choice.
var pagesAreAlwaysHuge = sync.OnceValue(func() bool {
	modes, err := os.ReadFile("/sys/kernel/mm/transparent_hugepage/enabled")
	return err == nil && bytes.Contains(modes, []byte("[always]"))
})

// advise gives advice on the chunks from first to last. A refusal changes no result.
func advise(first, last, advice uintptr) {
	_, _, _ = unix.Syscall(unix.SYS_MADVISE, first*chunkBytes, (last+1-first)*chunkBytes, advice)
}
