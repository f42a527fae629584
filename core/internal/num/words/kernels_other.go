//go:build !amd64

package words

// Nothing calls these without HasVectors.

func orMagnitudesAVX2(_ *uint64, _ int) uint64              { panic("words: no such kernel") }
func hasZeroAVX2(_ *uint64, _ int) bool                     { panic("words: no such kernel") }
func descendAVX2(_ *uint64, _ int, _ uint64)                { panic("words: no such kernel") }
func centreAVX2(_ *uint64, _ int, _ uint64)                 { panic("words: no such kernel") }
func scaleAddAVX2(_, _ *uint64, _ uint64, _ *uint64, _ int) { panic("words: no such kernel") }
