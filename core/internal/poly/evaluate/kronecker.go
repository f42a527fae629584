package evaluate

import (
	"math/bits"
	"sync"

	"lacunary/core/internal/num/crt"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/num/ring"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/scratch"
)

// A KroneckerPoint is a root of unity α modulo a prime of the vector kernels, under Kronecker's
// substitution in one layout: a term with the key E is c·α^E. Keys count modulo the order of α, so if
// that is small, keys of any length take a few look-ups. It is the cheapest point, and the least random.
type KroneckerPoint struct {
	*field.Field
	env    *run.Env
	layout sparse.Layout
	order  *field.Field // the integers modulo the order of α
	powers *ring.PowerTable
}

// NewKroneckerPoint prepares to evaluate about so many terms, at an α with α^order = 1.
func NewKroneckerPoint(env *run.Env, f *field.Field, alpha, order uint64, layout sparse.Layout, terms int) *KroneckerPoint {
	exponentBits := min(layout.Bits(), bits.Len64(order))
	powers := ring.New(env, f, 1).NewPowerTable(ring.Words([]uint64{alpha}), exponentBits, terms)
	return &KroneckerPoint{Field: f, env: env, layout: layout, order: field.New(order), powers: powers}
}

// Value returns the sum of some terms, which fit the layout.
func (x *KroneckerPoint) Value(t *sparse.Terms) uint64 {
	var mutex sync.Mutex
	var total uint64
	x.eachBlock(t, func(_ int, values []uint64) {
		var sum uint64 // of at most blockTerms residues, which fits
		for _, value := range values {
			sum += value
		}
		mutex.Lock()
		defer mutex.Unlock()
		total = x.Add(total, x.Reduce(sum))
	})
	return total
}

// Values returns the value of each term.
func (x *KroneckerPoint) Values(t *sparse.Terms) []uint64 {
	x.env.Need(8*float64(t.Len()), "checking an answer")
	all := make([]uint64, t.Len())
	x.eachBlock(t, func(first int, values []uint64) { copy(all[first:], values) })
	return all
}

// eachBlock passes the values of the terms from first on to visit, on all threads.
func (x *KroneckerPoint) eachBlock(t *sparse.Terms, visit func(first int, values []uint64)) {
	t.Blocks(x.env, func(from, to int) {
		var keys crt.Planes
		var coeffs coefficients
		size := min(blockTerms, to-from)
		buffer := scratch.Get(3 * size)
		defer scratch.Put(buffer)
		for lo := from; lo < to; lo += size {
			some := t.Slice(lo, min(to, lo+size)).Repack(x.env, x.layout)
			n := some.Len()
			values, exponents, monomials := buffer[:n], buffer[size:][:n], buffer[2*size:][:n]
			keys.Load(some.Keys, x.layout.Words(), false)
			keys.Reduce(exponents, x.order)
			x.powers.Powers(ring.Words(monomials), exponents)
			coeffs.load(some.Coeffs, some.Limbs, 64*some.Limbs-1)
			coeffs.reduce(values, x.Field)
			x.MulVec(values, values, monomials)
			visit(lo, values)
		}
	})
}
