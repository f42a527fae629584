//go:build !amd64

package dot

// Nothing calls this without words.HasVectors.
func splitAVX2(_, _ *uint64, _ int, _, _, _ uint64) { panic("dot: no such kernel") }
