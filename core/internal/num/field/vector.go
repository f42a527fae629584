package field

// Vector operations take their length from dst. Operands are at least as long, and hold residues
// unless the operation says otherwise. dst may be an operand, but may not overlap one at an offset.

// plain runs a kernel over the whole vectors in dst, and returns where the portable loop goes on.
func (f *Field) plain(kernel plainKernel, dst, a, b, c, d []uint64) int {
	n := len(dst) & f.kernels.whole
	if n > 0 {
		kernel(&f.Q, &dst[0], &a[:n][0], &b[:n][0], &c[:n][0], &d[:n][0], n)
	}
	return n
}

// scaled is plain for the kernels with fixed multipliers.
func (f *Field) scaled(kernel scaledKernel, dst, a, b []uint64, s, t Factor) int {
	n := len(dst) & f.kernels.whole
	if n > 0 {
		kernel(&f.Q, &dst[0], &a[:n][0], &b[:n][0], n, s.W, s.Quotient, t.W, t.Quotient)
	}
	return n
}

// AddVec sets dst = a + b.
func (f *Field) AddVec(dst, a, b []uint64) {
	for i := f.plain(f.kernels.add, dst, a, b, a, a); i < len(dst); i++ {
		dst[i] = f.Add(a[i], b[i])
	}
}

// SubVec sets dst = a − b.
func (f *Field) SubVec(dst, a, b []uint64) {
	for i := f.plain(f.kernels.sub, dst, a, b, a, a); i < len(dst); i++ {
		dst[i] = f.Sub(a[i], b[i])
	}
}

// ShiftVec sets dst = a + s, for one residue s.
func (f *Field) ShiftVec(dst, a []uint64, s uint64) {
	for i := f.scaled(f.kernels.shift, dst, a, a, Factor{W: s}, Factor{}); i < len(dst); i++ {
		dst[i] = f.Add(a[i], s)
	}
}

// MulVec sets dst = ab.
func (f *Field) MulVec(dst, a, b []uint64) {
	if i := f.plain(f.kernels.mul, dst, a, b, a, a); i < len(dst) {
		mulLoop(dst[i:], a[i:], b[i:], f.barrett())
	}
}

// MulAddVec sets dst = c + ab.
func (f *Field) MulAddVec(dst, a, b, c []uint64) {
	if i := f.plain(f.kernels.mulAdd, dst, a, b, c, a); i < len(dst) {
		mulAddLoop(dst[i:], a[i:], b[i:], c[i:], f.barrett())
	}
}

// MulSubVec sets dst = c − ab.
func (f *Field) MulSubVec(dst, a, b, c []uint64) {
	for i := f.plain(f.kernels.mulSub, dst, a, b, c, a); i < len(dst); i++ {
		dst[i] = f.Sub(c[i], f.Mul(a[i], b[i]))
	}
}

// MulPairVec sets dst = ab + cd.
func (f *Field) MulPairVec(dst, a, b, c, d []uint64) {
	if i := f.plain(f.kernels.mulPair, dst, a, b, c, d); i < len(dst) {
		mulPairLoop(dst[i:], a[i:], b[i:], c[i:], d[i:], f.barrett())
	}
}

// ScaleVec sets dst = sa. As in the other operations that scale, a need only be below 2q or 2^51.
func (f *Field) ScaleVec(dst, a []uint64, s Factor) {
	if i := f.scaled(f.kernels.scale, dst, a, a, s, s); i < len(dst) {
		scaleLoop(dst[i:], a[i:], s, f.Q)
	}
}

// ScaleAddVec sets dst = sa + b.
func (f *Field) ScaleAddVec(dst, a []uint64, s Factor, b []uint64) {
	if i := f.scaled(f.kernels.scaleAdd, dst, a, b, s, s); i < len(dst) {
		scaleAddLoop(dst[i:], a[i:], s, b[i:], f.Q)
	}
}

// ScalePairVec sets dst = sa + tb.
func (f *Field) ScalePairVec(dst, a []uint64, s Factor, b []uint64, t Factor) {
	if i := f.scaled(f.kernels.scalePair, dst, a, b, s, t); i < len(dst) {
		scalePairLoop(dst[i:], a[i:], s, b[i:], t, f.Q)
	}
}

// AbsorbVec adds sa to dst, for any words a.
func (f *Field) AbsorbVec(dst, a []uint64, s Factor) {
	if i := f.scaled(f.kernels.absorb, dst, a, dst, s, f.Factor(f.Times(f.half, s))); i < len(dst) {
		scaleAddLoop(dst[i:], a[i:], s, dst[i:], f.Q)
	}
}

// dotTerms is how many products the dot kernels add up before they reduce.
const dotTerms = 8

// DotVec sets dst[i] = c[i] + Σ a[aAt + k·aStep + i]·b[bAt + k·bStep + i] over k < terms. Steps may
// be negative. A nil c is zero. It reduces once for several products, so it beats MulAddVec from
// three terms on. dst may be c, but must not overlap the rows of a and b.
func (f *Field) DotVec(dst, c, a []uint64, aAt, aStep int, b []uint64, bAt, bStep, terms int) {
	if c == nil {
		clear(dst)
	} else if len(dst) > 0 && &c[0] != &dst[0] {
		copy(dst, c[:len(dst)])
	}
	n := len(dst) & f.kernels.whole
	for k := 0; k < terms; k += dotTerms {
		count := min(dotTerms, terms-k)
		if n > 0 {
			_, _ = a[aAt+(count-1)*aStep:][n-1], b[bAt+(count-1)*bStep:][n-1]
			f.kernels.dot(&f.Q, &dst[0], &dst[0], &a[aAt:][:n][0], &b[bAt:][:n][0], n, aStep, bStep, count)
		}
		for j := 0; j < count && n < len(dst); j++ {
			mulAddLoop(dst[n:], a[aAt+j*aStep+n:], b[bAt+j*bStep+n:], dst[n:], f.barrett())
		}
		aAt, bAt = aAt+count*aStep, bAt+count*bStep
	}
}

// Powers sets dst[i] = first·ratio^i.
func (f *Field) Powers(dst []uint64, first, ratio uint64) {
	const block = 1024 // later blocks are multiples of the first, which stays in cache
	if len(dst) == 0 {
		return
	}
	dst[0] = first
	step, leap := ratio, ratio
	for n := 1; n < len(dst); n += min(n, block) {
		f.ScaleVec(dst[n:min(len(dst), n+min(n, block))], dst, f.Factor(leap))
		leap = f.Mul(leap, step)
		if n < block {
			step = leap
		}
	}
}

// InvVec sets dst = 1/a, with 1/0 taken as 0, and reports whether a has no zero. It takes three
// products an element. dst must not overlap a.
func (f *Field) InvVec(dst, a []uint64) bool {
	const block, width = 4096, 64
	units := true
	for lo := 0; lo < len(dst); lo += block {
		hi := min(len(dst), lo+block)
		if !f.invertRows(dst[lo:hi], a[lo:hi], width) {
			f.invertEach(dst[lo:hi], a[lo:hi])
			units = false
		}
	}
	return units
}

// invertRows is Montgomery's trick on rows of the given width. It gives up if a has a zero.
func (f *Field) invertRows(dst, a []uint64, width int) bool {
	n := len(a)
	if width < 8 {
		return f.invertEach(dst, a)
	} else if n <= 2*width {
		return f.invertRows(dst, a, width/8)
	}
	copy(dst[:width], a)
	for i := width; i < n; i += width {
		f.MulVec(dst[i:min(n, i+width)], dst[i-width:], a[i:])
	}
	// The last words of dst are the products of the columns. Going back, each row of dst turns
	// into the inverses of a's row, and the row before it into the inverses of the products so far.
	spare := make([]uint64, width)
	copy(spare, dst[n-width:])
	if !f.invertRows(dst[n-width:], spare, width/8) {
		return false
	}
	for hi := n; hi > width; hi -= width {
		lo := max(width, hi-width)
		row, before := dst[lo:hi], dst[lo-width:hi-width]
		copy(spare, before)
		f.MulVec(before, row, a[lo:])
		f.MulVec(row, row, spare)
	}
	return true
}

// invertEach is Montgomery's trick on single elements, passing over zeros.
func (f *Field) invertEach(dst, a []uint64) (units bool) {
	product, units := uint64(1), true
	for i, x := range a {
		dst[i] = product
		product, units = f.Mul(product, max(x, 1)), units && x != 0
	}
	product = f.Inv(product)
	for i := len(a) - 1; i >= 0; i-- {
		dst[i], product = f.Mul(dst[i], product)*min(a[i], 1), f.Mul(product, max(a[i], 1))
	}
	return units
}
