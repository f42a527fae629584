package scratch

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"unsafe"
)

// isAdvised reports whether Linux has the advice of huge pages for a word.
func isAdvised(t *testing.T, word *uint64) bool {
	t.Helper()
	mappings, err := os.ReadFile("/proc/self/smaps")
	if err != nil {
		t.Skip(err)
	}
	address, isWithin := uintptr(unsafe.Pointer(word)), false
	for line := range strings.Lines(string(mappings)) {
		var start, end uintptr
		if _, err := fmt.Sscanf(line, "%x-%x", &start, &end); err == nil {
			isWithin = start <= address && address < end
		} else if isWithin && strings.HasPrefix(line, "VmFlags:") {
			return slices.Contains(strings.Fields(line), "hg")
		}
	}
	t.Skip("the system does not show the flags of mappings")
	return false
}

func TestAdviceEndsWithUse(t *testing.T) {
	words := Fresh(chunkBytes / 4)
	first, last := &words[0], &words[len(words)-1]
	if !isAdvised(t, first) || pagesAreAlwaysHuge() {
		t.Skip("huge pages do not depend on advice here")
	}
	endPeriod()
	if !isAdvised(t, first) || !isAdvised(t, last) {
		t.Error("the advice has not lasted a whole period")
	}
	adviseHugePages(words[:1])
	endPeriod()
	if !isAdvised(t, first) || isAdvised(t, last) {
		t.Error("the advice does not follow the use")
	}
	endPeriod()
	if isAdvised(t, first) || len(advised.isUsed) > 0 {
		t.Error("an idle process keeps advice")
	}
	adviseHugePages(words)
	if !isAdvised(t, first) || !isAdvised(t, last) {
		t.Error("the advice does not come back")
	}
}
