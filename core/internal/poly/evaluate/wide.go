package evaluate

// This file evaluates polynomials modulo primes of several limbs.

import (
	"math/bits"
	"slices"
	"sync"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/num/modular"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/scratch"
)

const (
	// MaxOrderBits limits the order p of a WidePoint, so that an exponent below 2p has two limbs.
	MaxOrderBits = 127
	// reductionBits is how many bits of a key take as long to look up as the key takes to reduce modulo p.
	reductionBits = 2 * maxWindow
	// parallelEntries is the length of tables that are worth more than one thread.
	parallelEntries = 8 * blockTerms
	// wideShare is the most terms that a thread takes at once, since wide products are slow.
	wideShare = 4 * blockTerms
)

// A WidePoint is a point modulo an odd Q whose coordinates are powers of one root of unity. Exponents
// count only modulo its order, so their length costs little.
type WidePoint struct {
	modular.Montgomery
	Coordinates []*bigint.Int // root^logarithms[v]

	env         *run.Env
	root, order *bigint.Int
	logarithms  []*bigint.Int
}

// NewWidePoint returns the point with the given logarithms, to the base of a root of an odd order.
func NewWidePoint(env *run.Env, q, root, order *bigint.Int, logarithms []*bigint.Int) *WidePoint {
	x := &WidePoint{Montgomery: modular.NewMontgomery(q), env: env, root: root, order: order, logarithms: logarithms}
	for _, logarithm := range logarithms {
		env.Check()
		x.Coordinates = append(x.Coordinates, new(bigint.Int).Exp(root, logarithm, q))
	}
	return x
}

// Value returns the sum of sorted terms. The products of coefficients and monomials are added up as
// integers, and reduced only at the end.
func (x *WidePoint) Value(t *sparse.Terms) *bigint.Int {
	e := x.newEvaluator(t, gapsRepeat(t))
	defer scratch.Put(e.tables)
	size := min(share(t), wideShare)
	if e.byGaps {
		size = min(gapShare/wideShare*share(t), gapShare)
	}
	var mutex sync.Mutex
	total := new(bigint.Int)
	x.env.Blocks(t.Len(), size, func(lo, hi int) {
		sum := e.sum(t.Slice(lo, hi))
		mutex.Lock()
		defer mutex.Unlock()
		total.Add(total, sum)
	})
	return x.Leave(x.Leave(total))
}

// Monomials returns the value of the monomial of each sorted term, in Limbs() limbs each.
func (x *WidePoint) Monomials(t *sparse.Terms) []uint64 {
	e := x.newEvaluator(t, false)
	defer scratch.Put(e.tables)
	n := x.Limbs()
	values := make([]uint64, n*t.Len())
	x.env.Blocks(t.Len(), min(share(t), blockTerms), func(lo, hi int) {
		room := blocks.Get().(*block)
		defer blocks.Put(room)
		some := values[n*lo : n*hi]
		common := e.monomials(some, t.Slice(lo, hi).Keys, room)
		// A factor that has left Montgomery's form takes the products with it.
		x.Leave(new(bigint.Int).SetLimbs(common)).FillLimbs(common)
		x.Mul(some, some, slices.Repeat(common, hi-lo))
	})
	return values
}

// A wideEvaluator finds the values at a point of the monomials of one layout, in Montgomery's form.
type wideEvaluator struct {
	*WidePoint
	windows
	tables []uint64 // in borrowed memory
	words  int      // of a key
	// pieces, if there are any, take a key to an exponent of the root, which the windows cut in its place.
	pieces []piece
	byGaps bool // sums take chains, and the tables serve only their gaps
}

// A piece is up to 64 bits of one variable's exponent.
type piece struct {
	at, width int
	weight    [2]uint64 // what its lowest bit adds to the root's exponent, times 2^128
}

func (x *WidePoint) newEvaluator(t *sparse.Terms, byGaps bool) *wideEvaluator {
	e := &wideEvaluator{WidePoint: x, words: t.Layout.Words(), byGaps: byGaps}
	layout, bases := t.Layout, x.Coordinates
	if byGaps || layout.Bits() > x.order.BitLen()+reductionBits {
		e.pieces = x.piecesOf(layout)
		layout, bases = sparse.NewLayout([]int{x.order.BitLen() + 1}), []*bigint.Int{x.root}
	}
	lookUps := t.Len()
	if byGaps {
		lookUps /= gapTables
	}
	e.windows = newWindows(x.env, layout.Bits(), lookUps, x.Limbs())
	e.tables = scratch.Get(x.Limbs() * e.entries())
	e.fillTables(layout, bases)
	return e
}

func (e *wideEvaluator) table(k int) []uint64 {
	size := e.Limbs() << e.width
	return e.tables[k*size:][:size]
}

// fillTables makes the tables for keys of a layout, whose variables have the given values.
func (e *wideEvaluator) fillTables(layout sparse.Layout, bases []*bigint.Int) {
	n := e.Limbs()
	// First come the digits with no bit set or one, which are a chain of squares.
	one := e.Enter(bigint.NewInt(1))
	for k := range e.count {
		copy(e.table(k), one)
	}
	for v, base := range bases {
		power := e.Enter(base)
		for bit := layout.Offset(v); bit < layout.Offset(v)+layout.Width(v); bit++ {
			copy(e.table(bit / e.width)[n<<(bit%e.width):], power)
			e.Mul(power, power, power)
		}
	}
	// The digits with a given top bit are that bit's entry times all the entries before it.
	e.env.Each(e.entries() >= parallelEntries, e.count, func(k int) {
		for bit := range min(e.width, layout.Bits()-k*e.width) {
			upper := e.table(k)[n<<bit : 2*n<<bit]
			for filled := n; filled < len(upper); filled *= 2 {
				copy(upper[filled:], upper[:filled])
			}
			e.Mul(upper, upper, e.table(k))
		}
	})
}

func (x *WidePoint) piecesOf(layout sparse.Layout) (pieces []piece) {
	for v, logarithm := range x.logarithms {
		weight := new(bigint.Int).Lsh(logarithm, 128)
		for at, width := range layout.Pieces(v) {
			p := piece{at: at, width: width}
			weight.Mod(weight, x.order).FillLimbs(p.weight[:])
			pieces = append(pieces, p)
			weight.Lsh(weight, 64)
		}
	}
	return pieces
}

// exponents sets dst to the exponent of the root for each key, in two limbs and below twice its order p.
// The weighted sum of the pieces is below 2^128·p, and two of Montgomery's steps divide it by 2^128.
func (e *wideEvaluator) exponents(dst, keys []uint64) {
	var p [2]uint64
	e.order.FillLimbs(p[:])
	inverse := -field.InverseWord(p[0])
	for i := range len(dst) / 2 {
		var s0, s1, s2, s3, carry uint64
		key := keys[i*e.words:]
		for j := range e.pieces {
			piece := &e.pieces[j]
			t0, t1, t2 := bigint.MulTwoLimbs(piece.weight[0], piece.weight[1], sparse.Extract(key, piece.at, piece.width))
			s0, carry = bits.Add64(s0, t0, 0)
			s1, carry = bits.Add64(s1, t1, carry)
			s2, carry = bits.Add64(s2, t2, carry)
			s3, _ = bits.Add64(s3, 0, carry)
		}
		for range 2 {
			t0, t1, t2 := bigint.MulTwoLimbs(p[0], p[1], s0*inverse)
			_, carry = bits.Add64(s0, t0, 0)
			s0, carry = bits.Add64(s1, t1, carry)
			s1, carry = bits.Add64(s2, t2, carry)
			s2, s3 = s3+carry, 0
		}
		dst[2*i], dst[2*i+1] = s0, s1
	}
}

// monomials sets dst to those of at most blockTerms sorted keys, divided by the factor that it returns.
func (e *wideEvaluator) monomials(dst, keys []uint64, room *block) (common []uint64) {
	n, words := e.Limbs(), e.words
	varying := e.count // exponents of the root are in no order
	if e.pieces == nil {
		varying = e.varying(keys, words)
	} else {
		exponents := scratch.Get(2 * len(dst) / n)
		defer scratch.Put(exponents)
		e.exponents(exponents, keys)
		keys, words = exponents, 2
	}
	e.lookUp(dst, keys, words, varying, room)
	common = slices.Clone(e.tables[:n]) // 1
	for k := varying; k < e.count; k++ {
		e.Mul(common, common, e.table(k)[n*e.digit(keys, k):])
	}
	return common
}

// lookUp sets dst to the products of the entries for so many low windows of some keys.
func (e *wideEvaluator) lookUp(dst, keys []uint64, words, windows int, room *block) {
	n := e.Limbs()
	factors := scratch.Get(len(dst))
	defer scratch.Put(factors)
	for k := range windows {
		digits, shift := e.digits(room.digits[:], keys, words, k)
		if k == 0 {
			gatherWide(dst, e.table(k), digits, shift, n)
		} else {
			gatherWide(factors, e.table(k), digits, shift, n)
			e.Mul(dst, dst, factors)
		}
	}
}

// topBits are added to the top limb of each coefficient, to make it unsigned.
var topBits = slices.Repeat([]uint64{1 << 63}, blockTerms)

// sum returns an integer that is congruent to R² times the value of sorted terms. One R is from their
// monomials, and one from the factor that those of a block have in common.
func (e *wideEvaluator) sum(t *sparse.Terms) *bigint.Int {
	n := e.Limbs()
	room := blocks.Get().(*block)
	defer blocks.Put(room)
	monomials := scratch.Get(n * blockTerms)
	defer scratch.Put(monomials)
	biased, bias := make([]uint64, t.Limbs+n+1), make([]uint64, t.Limbs+n+1)
	var sum, part, other bigint.Int
	var c *chain
	if e.byGaps {
		c = e.newChain(t, room)
	}
	for lo := 0; lo < t.Len(); lo += blockTerms {
		some := t.Slice(lo, min(t.Len(), lo+blockTerms))
		var common []uint64
		if e.byGaps {
			common = c.monomials(monomials[:n*some.Len()], lo, room)
		} else {
			common = e.monomials(monomials[:n*some.Len()], some.Keys, room)
		}
		clear(biased)
		clear(bias)
		for k := range t.Limbs { // limb k of the coefficients, times limb j of the monomials
			limbs := room.a[:some.Len()]
			biasedLimbs(limbs, some, k)
			for j := range n {
				addDot(biased[j+k:], limbs, monomials[j:], n)
			}
		}
		for j := range n {
			addDot(bias[j+t.Limbs-1:], topBits[:some.Len()], monomials[j:], n)
		}
		part.Sub(part.SetLimbs(biased), other.SetLimbs(bias))
		sum.Add(&sum, part.Mul(&part, other.SetLimbs(common)))
	}
	return &sum
}

// biasedLimbs sets dst to limb k of each coefficient, once topBits are added.
func biasedLimbs(dst []uint64, t *sparse.Terms, k int) {
	var flip uint64
	if k == t.Limbs-1 {
		flip = topBits[0]
	}
	for i := range dst {
		dst[i] = t.Coeffs[i*t.Limbs+k] ^ flip
	}
}

// addDot adds Σ x[i]·y[i·stride] to z, which has room for three limbs and for the sum.
func addDot(z, x, y []uint64, stride int) {
	s0, s1, s2 := dot(x, y, stride)
	var c uint64
	z[0], c = bits.Add64(z[0], s0, 0)
	z[1], c = bits.Add64(z[1], s1, c)
	z[2], c = bits.Add64(z[2], s2, c)
	for i := 3; c != 0; i++ {
		z[i], c = bits.Add64(z[i], c, 0)
	}
}

// dot stays out of line, where its loop keeps all variables in registers.
//
//go:noinline
func dot(x, y []uint64, stride int) (s0, s1, s2 uint64) {
	for i, limb := range x {
		hi, lo := bits.Mul64(limb, y[i*stride])
		var c uint64
		s0, c = bits.Add64(s0, lo, 0)
		s1, c = bits.Add64(s1, hi, c)
		s2, _ = bits.Add64(s2, 0, c)
	}
	return s0, s1, s2
}
