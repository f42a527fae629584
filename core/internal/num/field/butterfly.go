package field

// Between its first level and its last, a transform keeps its words in a working form: integers that
// are not fully reduced, or with AVX2 the bits of doubles. Zero is zero in both.

import (
	"math"
	"math/bits"
)

const (
	// LeastTransform is the fewest words that a transform has, unless its field is Portable. The rows of
	// its passes are multiples of LeastRow words.
	LeastTransform, LeastRow = 32, 8
	// LeastBlock is the length from which the order of the values in a block is the same for all lengths.
	LeastBlock = 64
)

// A Direction tells the forward transform from its inverse.
type Direction int

// Forward butterflies map (x, y) to (x + wy, x − wy), and inverse ones to (x + y, w(x − y)). On integers
// they are Harvey's, and keep words below 4q and 2q.
const (
	Forward Direction = iota
	Inverse
)

// Twiddles are the multipliers of a transform. Block i uses entry i, and its halves are the blocks
// 2i and 2i + 1 of the next level.
type Twiddles struct {
	Direction    Direction
	w, quotients []uint64 // in the form that the kernels read
}

// Len returns the number of entries.
func (t *Twiddles) Len() int { return len(t.w) }

// Portable returns the same field without vector kernels.
func (f *Field) Portable() *Field {
	other := *f
	other.kernels = &portable
	return &other
}

// NewTwiddles prepares the multipliers w, and takes over their memory and as much room. The modulus
// must be odd, and their number a multiple of LeastRow unless the field is Portable.
func (f *Field) NewTwiddles(direction Direction, w, room []uint64) *Twiddles {
	quotients := room[:len(w)]
	if d := f.kernels.doubles; d != nil {
		f.convert(d.twiddles, quotients, w)
		return &Twiddles{direction, w, quotients}
	}
	// w·2^64 = quotient·q + r, so quotient = −r/q modulo 2^64.
	inverse := InverseWord(f.Q)
	f.ScaleVec(quotients, w, f.Factor(f.word))
	for i, r := range quotients {
		quotients[i] = -r * inverse
	}
	return &Twiddles{direction, w, quotients}
}

// convert runs a kernel over dst, which is whole vectors.
func (f *Field) convert(kernel formKernel, dst, a []uint64) {
	if len(dst)&f.kernels.whole != len(dst) {
		panic("field: a part of a vector")
	}
	if len(dst) > 0 {
		kernel(&f.Q, &dst[0], &a[:len(dst)][0], len(dst))
	}
}

// Enter sets dst to the words a, which are below 4q, in the working form of a forward transform. The two
// may be the same.
func (f *Field) Enter(dst, a []uint64) {
	d := f.kernels.doubles
	if d == nil {
		if len(dst) > 0 && &dst[0] != &a[0] {
			copy(dst, a[:len(dst)])
		}
		return
	}
	whole := len(dst) & f.kernels.whole
	f.convert(d.enter[Forward], dst[:whole], a)
	for i := whole; i < len(dst); i++ {
		dst[i] = math.Float64bits(float64(int64(a[i] - 2*f.Q)))
	}
}

// Leave sets dst to the residues of sa, for a in the working form of an inverse transform or of Combine. The
// two may be the same.
func (f *Field) Leave(dst, a []uint64, s uint64) {
	d := f.kernels.doubles
	if d == nil {
		f.ScaleVec(dst, a, f.Factor(s))
		return
	}
	whole := len(dst) & f.kernels.whole
	if whole > 0 {
		d.leaveScaled(&f.Q, &dst[0], &a[:whole][0], whole, f.centred(s))
	}
	for i := whole; i < len(dst); i++ {
		x := uint64(int64(math.Float64frombits(a[i]))) + 2*f.Q
		dst[i] = f.Mul(f.Reduce(x), s)
	}
}

// Pass does one or two levels of butterflies. It sees a as blocks, numbered from first, of
// 2^levels rows of stride words, and works on the first n words of each row.
func (f *Field) Pass(t *Twiddles, a []uint64, levels, first, blocks, stride, n int) {
	_, _ = a[(blocks<<levels-1)*stride+n-1], t.w[(first+blocks)<<(levels-1)-1]
	if f.kernels.doubles != nil && n%LeastRow != 0 {
		panic("field: a part of a row")
	}
	if n&f.kernels.whole == n {
		f.kernels.passes[t.Direction][levels-1](&f.Q, &a[0], &t.w[0], &t.quotients[0], first, blocks, stride, n)
		return
	}
	switch {
	case levels == 1:
		for i := range blocks {
			f.butterflies(t, a[2*i*stride:][:n], a[(2*i+1)*stride:], first+i)
		}
	case stride == 1 && t.Direction == Forward:
		forwardQuartets(t, a[:4*blocks], first, f.Q)
	case stride == 1:
		inverseQuartets(t, a[:4*blocks], first, f.Q)
	case t.Direction == Forward:
		forward4(t, a, first, blocks, stride, n, f.Q)
	default:
		inverse4(t, a, first, blocks, stride, n, f.Q)
	}
}

// Levels does all the levels that split the block a, of the given number, down to blocks of width
// words, or in the inverse direction joins them. Both lengths are powers of two, and a should fit
// in the first-level cache. The block is in working form, and its values are residues. Their order
// depends on the kernels and the two lengths alone.
func (f *Field) Levels(t *Twiddles, a []uint64, block, width int) {
	k := f.kernels
	var tail tailKernel
	if width <= k.lanes && len(a) >= k.round {
		tail = k.tails[t.Direction][bits.TrailingZeros(uint(k.lanes/width))]
	}
	stop := width
	if tail != nil {
		stop = 2 * k.lanes
	}
	if t.Direction == Forward {
		f.passes(t, a, block, stop)
	}
	switch {
	case tail != nil:
		_ = t.w[(block+1)*len(a)/(2*width)-1]
		tail(&f.Q, &a[0], &t.w[0], &t.quotients[0], block*len(a)/stop, len(a)/k.round)
	case k.doubles != nil && t.Direction == Forward:
		f.convert(k.doubles.leave, a, a)
	case k.doubles != nil:
		f.convert(k.doubles.enter[Inverse], a, a)
	case t.Direction == Forward:
		settle(a[f.plain(k.settle, a, a, a, a, a):], f.Q)
	}
	if t.Direction == Inverse {
		f.passes(t, a, block, stop)
	}
}

// passes does the levels between the block a and blocks of stop words.
func (f *Field) passes(t *Twiddles, a []uint64, block, stop int) {
	// pass works on the blocks of 2^log words.
	top, bottom := bits.TrailingZeros(uint(len(a))), bits.TrailingZeros(uint(stop))
	pass := func(log, levels int) {
		blocks, stride := len(a)>>log, 1<<(log-levels)
		f.Pass(t, a, levels, block*blocks, blocks, stride, stride)
	}
	odd := (top - bottom) & 1
	if t.Direction == Forward {
		if odd == 1 {
			pass(top, 1)
		}
		for log := top - odd; log > bottom; log -= 2 {
			pass(log, 2)
		}
		return
	}
	for log := bottom + 2; log <= top; log += 2 {
		pass(log, 2)
	}
	if odd == 1 {
		pass(top, 1)
	}
}

// MultiplyBlocks takes two blocks of the given number through their forward Levels, and the product of
// their values back through the inverse ones, into a. It overwrites b, which may be a.
func (f *Field) MultiplyBlocks(t *[2]*Twiddles, a, b []uint64, block int) {
	k, forward, inverse := f.kernels, t[Forward], t[Inverse]
	factors := [][]uint64{a, b}
	if &a[0] == &b[0] {
		factors = factors[:1]
	}
	if k.doubles == nil {
		for _, x := range factors {
			f.Levels(forward, x, block, 1)
		}
		f.MulVec(a, a, b)
		f.Levels(inverse, a, block, 1)
		return
	}
	// The values stay doubles.
	stop, last := 2*k.lanes, (block+1)*len(a)/2-1
	first, rounds := block*len(a)/stop, len(a)/k.round
	_, _, _ = forward.w[last], inverse.w[last], b[len(a)-1]
	for _, x := range factors {
		f.passes(forward, x, block, stop)
		k.doubles.factorTail(&f.Q, &x[0], &forward.w[0], &forward.quotients[0], first, rounds)
	}
	k.doubles.productTail(&f.Q, &a[0], &b[0], &inverse.w[0], &inverse.quotients[0], first, rounds)
	f.passes(inverse, a, block, stop)
}
