// Package ntt is the number-theoretic transform modulo a word prime.
//
// A block is a polynomial modulo y^(2s) − w². One level of butterflies splits it into its
// remainders modulo y^s − w and y^s + w. Modulo 17, for example, 1 + 2y + 3y² + 4y³ modulo y⁴ − 1
// splits into 4 + 6y modulo y² − 1 and 15 + 15y modulo y² + 1, and those, with w = 1 and w = 4,
// into the values 10, 15, 7 and 6 at 1, −1, 4 and −4.
//
// Stopping at blocks of some width transforms that many polynomials at once: coefficient i of
// polynomial j is word i·width + j. Many short products then cost no more than one long one.
package ntt

import (
	"math/bits"
	"sync"
	"sync/atomic"

	"lacunary/core/internal/num/field"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/scratch"
)

// Lengths at which the strategy changes, measured with BenchmarkForward.
var (
	cacheWords      = 1 << 11 // a block that goes through all its levels in the first-level cache; at least 128
	parallelWords   = 1 << 16 // a block worth sharing among threads
	parallelProduct = 1 << 14 // the same, if it goes through all three transforms of a product
)

// A Transformer transforms modulo one prime. It is safe for concurrent use.
type Transformer struct {
	*field.Field
	env    *run.Env
	tables *tables
	// kept serves lengths up to keptLength, and outlives the computation. Only fixed primes have it.
	kept *tables
	// short takes the transforms that are too short for the vector kernels. It is nil in itself.
	short *Transformer
}

// tables are the multipliers of a prime's transforms. They grow as they are needed.
type tables struct {
	roots    [2][]uint64 // by direction; entry k has order 2^k
	twiddles atomic.Pointer[[2]*field.Twiddles]
	grow     sync.Mutex
}

// New returns the transformer of an odd prime field. A polynomial's length must divide q − 1.
func New(env *run.Env, f *field.Field) *Transformer {
	nonresidue := uint64(2)
	for f.Pow(nonresidue, f.Q/2) == 1 {
		nonresidue++
	}
	root := f.Pow(nonresidue, f.Q>>f.TwoAdicity())
	var roots [2][]uint64
	for direction, root := range [2]uint64{root, f.Inv(root)} {
		roots[direction] = make([]uint64, f.TwoAdicity()+1)
		for k := f.TwoAdicity(); k >= 0; k-- {
			roots[direction][k] = root
			root = f.Mul(root, root)
		}
	}
	short := &Transformer{Field: f.Portable(), env: env, tables: &tables{roots: roots}}
	return &Transformer{Field: f, env: env, tables: &tables{roots: roots}, short: short}
}

// Size returns the least power of two that is at least n.
func Size(n int) int { return 1 << bits.Len(uint(max(n, 1)-1)) }

// forWords returns the transformer that takes so many words at once.
func (t *Transformer) forWords(n int) *Transformer {
	if n < field.LeastTransform && t.short != nil {
		return t.short
	}
	return t
}

// requireLength panics unless q has the roots of unity for so many values.
func (t *Transformer) requireLength(length int) {
	if bits.Len(uint(length-1)) > t.TwoAdicity() {
		panic("ntt: the length does not divide q − 1")
	}
}

// twiddles returns the tables for the first so many values of polynomials.
func (t *Transformer) twiddles(length int) *[2]*field.Twiddles {
	t.requireLength(length)
	store, entries := t.tables, max(1, length/2)
	if t.kept != nil && length <= keptLength {
		store = t.kept
	}
	current := store.twiddles.Load()
	if current != nil && current[0].Len() >= entries {
		return current
	}
	store.grow.Lock()
	defer store.grow.Unlock()
	current = store.twiddles.Load() // another thread may have grown them
	if current == nil || current[0].Len() < entries {
		entries = max(Size(entries), field.LeastRow)
		current = &[2]*field.Twiddles{
			t.table(field.Forward, scratch.Fresh(2*entries)),
			t.table(field.Inverse, scratch.Fresh(2*entries)),
		}
		store.twiddles.Store(current)
	}
	return current
}

// table lists the powers of a root of unity with their exponents' bits reversed, in two words of the
// room each. Entries for which q has no root are zero.
func (t *Transformer) table(direction field.Direction, room []uint64) *field.Twiddles {
	roots := t.tables.roots[direction]
	w := room[:len(room)/2]
	w[0] = 1
	for n := 1; n < len(w); n *= 2 {
		var root uint64
		if k := bits.Len(uint(n)) + 1; k < len(roots) {
			root = roots[k]
		}
		t.ScaleVec(w[n:min(2*n, len(w))], w, t.Factor(root))
	}
	return t.NewTwiddles(direction, w, room[len(w):])
}

// Forward sets dst to the transform of width interleaved polynomials, given by src and padded with
// zeros. The width and the length of dst are powers of two. The words of src need only be below 4q;
// it may start where dst does. The order of the values is fixed but unspecified.
func (t *Transformer) Forward(dst, src []uint64, width int) {
	t = t.forWords(len(dst))
	table := t.twiddles(len(dst) / width)[field.Forward]
	// Where the upper half of a block is zero, both remainders are the lower half.
	size := len(dst)
	for size/2 >= max(len(src), width, 64) {
		size /= 2
	}
	if size == len(dst) {
		t.enterBlock(table, dst, src, 0, width)
		return
	}
	if len(dst) >= parallelWords {
		t.enterInParallel(table, dst, src, size, width)
		return
	}
	for i := len(dst)/size - 1; i >= 0; i-- { // the first block may hold src
		t.enterBlock(table, dst[i*size:][:size], src, i, width)
	}
}

// enterInParallel is enterBlock for all the blocks of one size in dst.
func (t *Transformer) enterInParallel(table *field.Twiddles, dst, src []uint64, size, width int) {
	words := src
	if len(src) > 0 && &src[0] == &dst[0] {
		words = scratch.Get(len(src))
		defer scratch.Put(words)
		copy(words, src)
	}
	t.env.Parallel(len(dst)/size, func(i int) { t.enterBlock(table, dst[i*size:][:size], words, i, width) })
}

// enterBlock is block for the forward transform of src, padded with zeros.
func (t *Transformer) enterBlock(table *field.Twiddles, dst, src []uint64, number, width int) {
	t.Enter(dst[:len(src)], src)
	clear(dst[len(src):])
	t.block(table, dst, number, width)
}

// ForwardBlock sets dst to block number n of the values of one polynomial, in any transform that is long
// enough to have it. Block 0 is Forward. dst has at least field.LeastBlock words, and src no more than dst.
func (t *Transformer) ForwardBlock(dst, src []uint64, n int) {
	t.enterBlock(t.twiddles((n + 1) * len(dst))[field.Forward], dst, src, n, 1)
}

// ForwardHalf sets dst to half 0 or 1 of the transform of one polynomial, in at least field.LeastBlock
// words. src has residues, up to twice as many.
func (t *Transformer) ForwardHalf(dst, src []uint64, half int) {
	if n := len(dst); len(src) > n {
		copy(dst, src)
		t.fold(dst, src, n, block{size: n}, [2]uint64{1, t.Q - 1}[half])
		src = dst
	}
	t.ForwardBlock(dst, src, half)
}

// InverseHalf sets dst to the share that half 0 or 1 of a transform has in the coefficients from the given
// one on. The two shares add up to the coefficients. It overwrites a, which is that half.
func (t *Transformer) InverseHalf(dst, a []uint64, half, from int) {
	n := len(a)
	t.block(t.twiddles(2 * n)[field.Inverse], a, half, 1)
	// The remainders modulo y^n ∓ 1 are the sum and the difference of the low and the high coefficients.
	low, scale := min(len(dst), max(0, n-from)), t.reciprocal(2*n)
	t.Leave(dst[:low], a[min(from, n):], scale)
	if half == 1 {
		scale = t.Neg(scale)
	}
	t.Leave(dst[low:], a[max(0, from-n):], scale)
}

// Inverse undoes Forward in place.
func (t *Transformer) Inverse(a []uint64, width int) { t.InverseTo(a, a, 0, width) }

// InverseTo undoes Forward, and keeps only the words from the given one on that fill dst. It
// overwrites a. dst may be those very words.
func (t *Transformer) InverseTo(dst, a []uint64, from, width int) {
	t = t.forWords(len(a))
	length := len(a) / width
	t.block(t.twiddles(length)[field.Inverse], a, 0, width)
	t.Leave(dst, a[from:], t.reciprocal(length))
}

// reciprocal returns 1/n, for an n that divides q − 1.
func (t *Transformer) reciprocal(n int) uint64 { return t.Q - (t.Q-1)/uint64(n) }

// block takes one block through all its levels, depth first.
func (t *Transformer) block(table *field.Twiddles, a []uint64, number, width int) {
	if len(a) <= max(cacheWords, width) {
		t.Levels(table, a, number, width)
		return
	}
	levels := 2
	if len(a) == 2*width {
		levels = 1
	}
	if table.Direction == field.Forward {
		t.pass(table, a, levels, number)
	}
	parts, stride := 1<<levels, len(a)>>levels
	if len(a) >= parallelWords {
		t.env.Parallel(parts, func(i int) { t.block(table, a[i*stride:][:stride], number*parts+i, width) })
	} else {
		for i := range parts {
			t.block(table, a[i*stride:][:stride], number*parts+i, width)
		}
	}
	if table.Direction == field.Inverse {
		t.pass(table, a, levels, number)
	}
}

// pass does the outermost levels of one block.
func (t *Transformer) pass(table *field.Twiddles, a []uint64, levels, number int) {
	stride := len(a) >> levels
	if len(a) < parallelWords {
		t.Pass(table, a, levels, number, 1, stride, stride)
		return
	}
	t.env.Blocks(stride, parallelWords/8, func(lo, hi int) { t.Pass(table, a[lo:], levels, number, 1, stride, hi-lo) })
}
