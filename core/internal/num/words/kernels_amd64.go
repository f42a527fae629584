package words

// The lengths are positive multiples of lanes.

//go:noescape
func orMagnitudesAVX2(x *uint64, n int) uint64

//go:noescape
func hasZeroAVX2(x *uint64, n int) bool

//go:noescape
func descendAVX2(dst *uint64, n int, top uint64)

//go:noescape
func centreAVX2(x *uint64, n int, q uint64)

//go:noescape
func scaleAddAVX2(dst, a *uint64, s uint64, b *uint64, n int)
