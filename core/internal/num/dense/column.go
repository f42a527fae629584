package dense

// This file keeps the polynomials C and B of a Recurrence from one piece of its sequence to the next.

import (
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/num/ntt"
	"lacunary/core/internal/num/ring"
	"lacunary/core/internal/run/scratch"
)

// sharedHalves is the size from which a half of a splitColumn is itself shared among threads. It is then
// too large for the cache of one. Tests lower it.
var sharedHalves = 1 << 17

// A column is two polynomials modulo q.
type column interface {
	// middleProducts sets dst[i] to the coefficients of polynomial i times a series, from number history up
	// to the length of the series.
	middleProducts(dst [2]ring.Vec, series []uint64, history int)
	// multiply multiplies the column by a matrix, which it takes over.
	multiply(m matrix)
	// coefficients returns polynomial i, of at most the given length, in new memory.
	coefficients(i, length int) []uint64
}

// A plainColumn holds coefficients. It serves any q, and pieces of any length.
type plainColumn struct {
	ring  *ring.Ring
	polys [2][]uint64
}

func (c *plainColumn) middleProducts(dst [2]ring.Vec, series []uint64, history int) {
	each(c.ring, len(series), 2, func(i int) {
		dst[i].Set(Mul(c.ring, ring.Words(c.polys[i]), ring.Words(series), history, len(series)))
	})
}

func (c *plainColumn) multiply(m matrix) {
	entries := [2][2][]uint64{{m[0].Digit(0), m[1].Digit(0)}, {m[2].Digit(0), m[3].Digit(0)}}
	product := applyMatrix(c.ring, entries, remainders{{c.polys[0]}, {c.polys[1]}})
	c.polys = [2][]uint64{product[0][0], product[1][0]}
	free(m[:])
}

func (c *plainColumn) coefficients(i, length int) []uint64 {
	words := make([]uint64, length)
	copy(words, c.polys[i])
	return words
}

// A splitColumn holds the values at the roots of z^size − 1, so that a short piece takes no transform of
// C or B. The size must hold the polynomials and a piece, and half of it a piece's matrix.
//
// The halves of the values are worked apart, which lets each stay in the cache of one thread. A matrix
// waits for the next piece, so that the threads meet once for both.
type splitColumn struct {
	ring    *ring.Ring
	size    int
	halves  [2][2][]uint64 // by half, then by polynomial
	pending *matrix        // or nil
}

// fitsSplitColumn reports whether one of some size can take a piece of k values.
func fitsSplitColumn(r *ring.Ring, size, k int) bool {
	return size/2 >= max(field.LeastBlock, k+1) && r.IsNative(size)
}

func newSplitColumn(r *ring.Ring, polys [2][]uint64, size int) *splitColumn {
	c := &splitColumn{ring: r, size: size}
	each(r, size, 2, func(half int) {
		for i, poly := range polys {
			c.halves[half][i] = scratch.Get(size / 2)
			r.Transformer().ForwardHalf(c.halves[half][i], poly, half)
		}
	})
	return c
}

// free takes back the memory, if no matrix is pending.
func (c *splitColumn) free() {
	scratch.Put(c.halves[0][:]...)
	scratch.Put(c.halves[1][:]...)
}

// multiply comes after middleProducts, so no other matrix is pending.
func (c *splitColumn) multiply(m matrix) { c.pending = &m }

// eachHalf calls f on both halves, once they are up to date.
func (c *splitColumn) eachHalf(f func(half int)) {
	each(c.ring, c.size, 2, func(half int) {
		if c.pending != nil {
			c.applyPending(half)
		}
		f(half)
	})
	if c.pending != nil {
		free(c.pending[:])
		c.pending = nil
	}
}

// applyPending transforms the matrix block by block, and uses the values while they are in the cache.
func (c *splitColumn) applyPending(half int) {
	const leastBlock = 8 * field.LeastBlock // long enough to spread the set-up of a transform
	t, m := c.ring.Transformer(), c.pending
	size := min(c.size/2, max(leastBlock, ntt.Size(m.length())))
	blocks := c.size / 2 / size
	c.ring.Env.Each(c.size >= sharedHalves, blocks, func(n int) {
		x, y := c.halves[half][0][n*size:][:size], c.halves[half][1][n*size:][:size]
		room := scratch.Get(3 * size)
		entry := func(i, place int) []uint64 {
			values := room[place*size:][:size]
			t.ForwardBlock(values, m[i].Digit(0), half*blocks+n)
			return values
		}
		sum := entry(0, 0)
		t.MulPairVec(sum, sum, x, entry(1, 1), y)
		t.MulPairVec(y, entry(2, 1), x, entry(3, 2), y)
		copy(x, sum)
		scratch.Put(room)
	})
}

func (c *splitColumn) middleProducts(dst [2]ring.Vec, series []uint64, history int) {
	r, t := c.ring, c.ring.Transformer()
	shares := [2][2]ring.Vec{dst, {r.Borrow(dst[0].Len()), r.Borrow(dst[1].Len())}}
	c.eachHalf(func(half int) {
		values, product := scratch.Get(c.size/2), scratch.Get(c.size/2)
		t.ForwardHalf(values, series, half)
		for i, poly := range c.halves[half] {
			t.MulVec(product, values, poly)
			t.InverseHalf(shares[half][i].Digit(0), product, half, history)
		}
		scratch.Put(values, product)
	})
	for i := range dst {
		r.Add(dst[i], dst[i], shares[1][i])
	}
	free(shares[1][:])
}

func (c *splitColumn) coefficients(i, length int) []uint64 {
	shares := [2][]uint64{scratch.Fresh(length), scratch.Get(length)}
	c.eachHalf(func(half int) {
		values := scratch.Get(c.size / 2)
		copy(values, c.halves[half][i])
		c.ring.Transformer().InverseHalf(shares[half], values, half, 0)
		scratch.Put(values)
	})
	c.ring.Field.AddVec(shares[0], shares[0], shares[1])
	scratch.Put(shares[1])
	return shares[0]
}
