package dense

import (
	"math"
	"slices"

	"lacunary/core/internal/num/field"
	"lacunary/core/internal/num/ntt"
	"lacunary/core/internal/num/ring"
	"lacunary/core/internal/run/scratch"
)

// A Bluestein evaluates polynomials modulo q on a geometric progression, by one convolution.
// With C(i) = i(i − 1)/2 we have ik = C(i + k) − C(i) − C(k), and so
//
//	Σ a_i γ^(ik) = γ^−C(k) · Σ (a_i γ^−C(i)) · γ^C(i+k).
//
// It is safe for concurrent use.
type Bluestein struct {
	ring         *ring.Ring
	length, size int
	chirp        ring.Spectrum // of γ^C(i)
	unchirp      []uint64      // γ^−C(i)
}

// NewBluestein prepares to evaluate polynomials of up to length coefficients at up to count points,
// whose ratio is the unit γ.
func NewBluestein(r *ring.Ring, gamma uint64, length, count int) *Bluestein {
	r = r.WithDigits(1)
	b := &Bluestein{ring: r, length: length, size: ntt.Size(length + count - 1)}
	each(r, b.size, 2, func(i int) {
		if i == 0 {
			powers := chirp(r.Field, gamma, 0, length+count-1)
			b.chirp = r.Forward(ring.Words(powers), b.size, 1)
			scratch.Put(powers)
		} else {
			b.unchirp = chirp(r.Field, r.Field.Inv(gamma), 0, max(length, count))
		}
	})
	return b
}

// Free takes back the tables. It is optional.
func (b *Bluestein) Free() {
	b.chirp.Free()
	scratch.Put(b.unchirp)
}

// chirp returns γ^C(i) for n indices from the first on. A row of them follows from the one before, since
// C(i + w) = C(i) + C(w) + iw.
func chirp(f *field.Field, gamma uint64, first, n int) []uint64 {
	const w = 128 // long enough for the vector kernels
	powers := scratch.Get(n)
	// These are γ^C(i) and γ^i. Of i and i − 1, one is 2⌊i/2⌋, and the other is odd.
	value, step := f.Pow(f.Pow(gamma, uint64(first/2)), uint64(max(first-1, 0)|1)), f.Pow(gamma, uint64(first))
	for i := range min(n, w) {
		powers[i] = value
		value = f.Mul(value, step)
		step = f.Mul(step, gamma)
	}
	if n > w {
		steps := make([]uint64, w) // from one row to the next
		ratio := f.Pow(gamma, w)
		leap := f.Factor(f.Pow(ratio, w))
		f.Powers(steps, f.Mul(f.Pow(gamma, w*(w-1)/2), f.Pow(ratio, uint64(first))), ratio)
		for i := w; i < n; i += w {
			f.MulVec(powers[i:min(n, i+w)], powers[i-w:], steps)
			f.ScaleVec(steps, steps, leap)
		}
	}
	return powers
}

// Evaluate sets values[k] = a(first·γ^k). The two slices may be the same.
func (b *Bluestein) Evaluate(values, a []uint64, first uint64) {
	f := b.ring.Field
	twisted := scratch.Get(b.length)
	f.MulVec(twisted[:len(a)], a, b.unchirp)
	clear(twisted[len(a):])
	if first != 1 {
		powers := scratch.Get(len(a))
		f.Powers(powers, 1, first)
		f.MulVec(twisted[:len(a)], twisted, powers)
		scratch.Put(powers)
	}
	ring.Words(twisted).Reverse()
	spectrum := b.ring.Forward(ring.Words(twisted), b.size, 1)
	scratch.Put(twisted)
	spectrum.Mul(spectrum, b.chirp)
	spectrum.Inverse(ring.Words(values), b.length-1)
	f.MulVec(values, values, b.unchirp)
}

// sweepPoints is the least number of points that Sweep takes at once, to spread its fixed costs.
const sweepPoints = 1 << 11

// longSweep is the size beyond which its transforms are no longer than they need be. It holds about ten
// at once, which is the peak of an interpolation's memory.
const longSweep = 1 << 18

// sweepBlock returns how many points to take at once. Of the transforms that are up to four times
// as long as they need be, it takes those with the fewest words in all.
func sweepBlock(polys, length, count int) (block int) {
	least, fewest := ntt.Size(2*max(length-1, sweepPoints)), math.MaxInt
	for size := least; size <= max(least, min(4*least, longSweep)); size *= 2 {
		points := max(1, min(count, size-length+1))
		// A polynomial takes one transform, and one more in each block, as does the chirp.
		words := ntt.Size(length+points-1) * (polys + (polys+1)*((count+points-1)/points))
		if words < fewest {
			block, fewest = points, words
		}
	}
	return block
}

// Sweep evaluates polynomials modulo q at 1, γ, …, γ^(count−1), in blocks, so that the memory
// follows their length and not the count. It calls visit on the blocks in order, with the exponent
// of the first point and each polynomial's values.
//
// It is Bluestein's convolution without the last factor: the values at γ^k come times γ^C(k). That keeps
// their zeros and their ratios.
func Sweep(r *ring.Ring, polys [][]uint64, gamma uint64, count int, visit func(start int, values [][]uint64)) {
	r = r.WithDigits(1)
	f, length := r.Field, 1
	for _, a := range polys {
		length = max(length, len(a))
	}
	block := sweepBlock(len(polys), length, count)
	size := ntt.Size(length + block - 1)
	chirpFrom := func(start int) ring.Spectrum {
		powers := chirp(f, gamma, start, length+min(block, count-start)-1)
		defer scratch.Put(powers)
		return r.Forward(ring.Words(powers), size, 1)
	}
	// Beside the tasks of the polynomials, one more prepares the chirp of the next block.
	var next ring.Spectrum
	twisted, unchirp := make([]ring.Spectrum, len(polys)), chirp(f, f.Inv(gamma), 0, length)
	each(r, size, len(polys)+1, func(i int) {
		if i == len(polys) {
			next = chirpFrom(0)
			return
		}
		words := scratch.Zeros(length)
		f.MulVec(words[:len(polys[i])], polys[i], unchirp)
		slices.Reverse(words)
		twisted[i] = r.Forward(ring.Words(words), size, 1)
		scratch.Put(words)
	})
	scratch.Put(unchirp)
	values := make([][]uint64, len(polys))
	for start := 0; start < count; start += block {
		r.Env.Check()
		current := next
		each(r, size, len(polys)+1, func(i int) {
			if i < len(polys) {
				values[i] = scratch.Get(min(block, count-start))
				ring.Product(twisted[i], current).Inverse(ring.Words(values[i]), length-1)
			} else if start+block < count {
				next = chirpFrom(start + block)
			}
		})
		current.Free()
		visit(start, values)
		scratch.Put(values...)
	}
	free(twisted)
}
