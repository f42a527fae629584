package ntt

// This file multiplies polynomials of any length, without padding the product to a power of two.
//
// The values of a transform begin with whole blocks of descending sizes, such as 8 + 4 + 1 of 16. The
// product is taken modulo each block's polynomial, and put together by the Chinese remainder theorem.
// That is cheap, because a block is modulo some y^s − w and all later ones divide y^s + w.

import (
	"math/bits"

	"lacunary/core/internal/num/field"
	"lacunary/core/internal/run/scratch"
)

const (
	// LeastProduct is the size of the smallest block. Its quarters suit the kernels.
	LeastProduct = 4 * field.LeastTransform
	// blockShare says what a further block costs: one part in so many of the whole product. Measured with
	// BenchmarkMultiply.
	blockShare = 12
	// columnWords is the width of the columns in which a block is loaded and unloaded within the cache.
	columnWords = 512
)

// ProductSize returns the number of words in which Multiply finds a product of n coefficients. Its
// binary digits are the sizes of the blocks.
func ProductSize(n int) int {
	cost := func(size int) int { return size * (blockShare - 1 + bits.OnesCount(uint(size))) }
	best := max(LeastProduct, Size(n))
	for unit := best / 4; unit >= LeastProduct; unit /= 2 {
		if size := (n + unit - 1) &^ (unit - 1); cost(size) < cost(best) {
			best = size
		}
	}
	return best
}

// A block is the remainders modulo y^size − constant.
type block struct {
	offset, size int
	constant     uint64
}

func (b block) number() int { return b.offset / b.size }

// blocks returns the blocks that make up so many words.
func (t *Transformer) blocks(words int) (list []block) {
	for offset := 0; offset < words; {
		b := block{offset: offset, size: 1 << (bits.Len(uint(words-offset)) - 1), constant: 1}
		// The constant is the square of the block's multiplier, in which each bit of its number stands for a root.
		for k := range bits.Len(uint(b.number())) {
			if b.number()>>k&1 == 1 {
				b.constant = t.Mul(b.constant, t.tables.roots[field.Forward][k+1])
			}
		}
		list = append(list, b)
		offset += b.size
	}
	return list
}

// Multiply sets dst to the product of two nonempty polynomials with residues for coefficients, which
// may be the same. It overlaps neither, and has the ProductSize of their product. Or else its length n is
// a power of two from LeastProduct on, and it gets the product modulo y^n − 1.
func (t *Transformer) Multiply(dst, a, b []uint64) {
	tables, release := t.productTwiddles(len(dst))
	defer release()
	blocks := t.blocks(len(dst))
	var spare []uint64
	isSquare := &a[0] == &b[0] && len(a) == len(b)
	if !isSquare {
		spare = scratch.Get(blocks[0].size)
		defer scratch.Put(spare)
	}
	for _, m := range blocks {
		x := dst[m.offset:][:m.size]
		y := x
		t.load(tables[field.Forward], x, a, m)
		if !isSquare {
			y = spare[:m.size]
			t.load(tables[field.Forward], y, b, m)
		}
		t.multiplyQuarters(tables, x, y, m.number())
		t.unload(tables[field.Inverse], x, m)
	}
	t.join(dst, blocks)
}

// TableWords returns the memory of the tables for products of so many words, modulo so many fixed primes
// that take turns. Each prime keeps its own, unless they are too long for that.
func TableWords(words, primes int) int {
	if words <= keptLength {
		return 2 * Size(words) * primes
	}
	return 2 * words
}

// productTwiddles returns the tables for a product of so many words. Those that are too long to keep
// are only borrowed.
func (t *Transformer) productTwiddles(words int) (tables *[2]*field.Twiddles, release func()) {
	if words <= keptLength {
		return t.twiddles(words), func() {}
	}
	t.requireLength(words)
	tables = new([2]*field.Twiddles)
	room := [2][]uint64{scratch.Get(words), scratch.Get(words)}
	t.env.Parallel(2, func(direction int) { tables[direction] = t.table(field.Direction(direction), room[direction]) })
	return tables, func() { scratch.Put(room[:]...) }
}

// columns covers n words with ranges of at most columnWords, on all threads if the work is large.
func (t *Transformer) columns(n int, large bool, f func(lo, hi int)) {
	const taskWords = 4 * columnWords
	t.env.Each(large, (n+taskWords-1)/taskWords, func(task int) {
		for lo := task * taskWords; lo < min(n, (task+1)*taskWords); lo += columnWords {
			f(lo, min(n, lo+columnWords))
		}
	})
}

// fold adds scale times the coefficients from the given one on of a's remainder in a block to dst.
func (t *Transformer) fold(dst, a []uint64, from int, m block, scale uint64) {
	for ; from < len(a); from += m.size {
		part := dst[:min(len(dst), len(a)-from)]
		switch scale {
		case 1:
			t.AddVec(part, part, a[from:])
		case t.Q - 1:
			t.SubVec(part, part, a[from:])
		default:
			t.ScaleAddVec(part, a[from:], t.Factor(scale), part)
		}
		scale = t.Mul(scale, m.constant)
	}
}

// load sets x to a's remainder in a block, and does the first two levels of its transform.
func (t *Transformer) load(table *field.Twiddles, x, a []uint64, m block) {
	stride := m.size / 4
	// Where the upper half of a block is zero, both remainders are the lower half.
	levels := 2
	for levels > 0 && len(a) <= stride<<(levels-1) {
		levels--
	}
	t.columns(stride, m.size >= parallelProduct, func(lo, hi int) {
		for row := range 4 {
			dst, from := x[row*stride:][lo:hi], row%(1<<levels)*stride+lo
			src := a[min(len(a), from):min(len(a), from+len(dst))]
			if from+m.size < len(a) {
				copy(dst, src)
				t.fold(dst, a, from+m.size, m, m.constant)
				src = dst
			}
			t.Enter(dst[:len(src)], src)
			clear(dst[len(src):])
		}
		if levels > 0 {
			blocks := 4 >> levels
			t.Pass(table, x[lo:], levels, m.number()*blocks, blocks, stride, hi-lo)
		}
	})
}

// unload does the last two levels of a block's inverse transform, and leaves residues.
func (t *Transformer) unload(table *field.Twiddles, x []uint64, m block) {
	stride, scale := m.size/4, t.reciprocal(m.size)
	t.columns(stride, m.size >= parallelProduct, func(lo, hi int) {
		t.Pass(table, x[lo:], 2, m.number(), 1, stride, hi-lo)
		for row := range 4 {
			words := x[row*stride:][lo:hi]
			t.Leave(words, words, scale)
		}
	})
}

// multiplyQuarters multiplies the quarters of two blocks into those of x, depth first, so that values
// are multiplied while they are in the cache. y may be x.
func (t *Transformer) multiplyQuarters(tables *[2]*field.Twiddles, x, y []uint64, number int) {
	size := len(x) / 4
	t.env.Each(len(x) >= parallelProduct, 4, func(i int) {
		x, y, number := x[i*size:][:size], y[i*size:][:size], 4*number+i
		if size <= cacheWords {
			t.MultiplyBlocks(tables, x, y, number)
			return
		}
		t.pass(tables[field.Forward], x, 2, number)
		if &x[0] != &y[0] {
			t.pass(tables[field.Forward], y, 2, number)
		}
		t.multiplyQuarters(tables, x, y, number)
		t.pass(tables[field.Inverse], x, 2, number)
	})
}

// join turns a polynomial's remainders in some blocks into its coefficients.
//
// If R is the remainder modulo y^s − w, the polynomial is R + (y^s − w)·Q. Modulo the later blocks
// y^s − w is −2w, which gives the remainders of Q. Its coefficients then lie just where y^s·Q belongs.
func (t *Transformer) join(a []uint64, blocks []block) {
	if len(blocks) == 1 {
		return
	}
	first, large := blocks[0], blocks[0].size >= parallelProduct
	remainder, quotient := a[:first.size], a[first.size:]
	// The constant is a root of unity, whose order divides twice the block's number, rounded up.
	inverse := t.Pow(first.constant, uint64(2*Size(first.number()+1)-1))
	scale := t.Factor(t.Neg(t.Mul(inverse, t.reciprocal(2))))
	for _, m := range blocks[1:] {
		t.columns(m.size, large, func(lo, hi int) {
			words := a[m.offset-first.offset:][lo:hi]
			t.fold(words, remainder, lo, m, t.Q-1)
			t.ScaleVec(words, words, scale)
		})
	}
	t.join(quotient, blocks[1:])
	t.columns(len(quotient), large, func(lo, hi int) { t.fold(remainder[lo:hi], quotient, lo, first, t.Neg(first.constant)) })
}
