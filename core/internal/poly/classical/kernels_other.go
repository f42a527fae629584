//go:build !amd64

package classical

// Nothing calls these without words.HasVectors.

func addQuadsAVX2(*uint64, int, uint64, *uint64, uint64, *uint64, int) int {
	panic("classical: no such kernel")
}
func collectAVX2(_, _, _ *uint64, _ int, _ uint64) int { panic("classical: no such kernel") }
func addRankedAMD64(_, _ *uint64, _ int, _ *cell, _, _ uint64, _ *uint64, _ uint64, _ *uint64, _ int) {
	panic("classical: no such kernel")
}
