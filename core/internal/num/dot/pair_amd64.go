package dot

// splitAVX2 is the loop of pair.digits, for a positive multiple n of 4.
//
//go:noescape
func splitAVX2(u0, u1 *uint64, n int, q0, k1, gap uint64)
