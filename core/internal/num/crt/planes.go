// Package crt takes blocks of integers to their residues modulo words, and back by the Chinese
// remainder theorem. Both directions run on the vector kernels, across the integers of a block.
// For each integer they are quadratic in its length, with a constant of a fraction of a nanosecond.
//
// A [Basis] has all its primes from the start, and so has a [Tree], which is soft-linear in their number.
// A [Step] adds one prime to integers of any length.
package crt

import (
	"slices"

	"lacunary/core/internal/num/field"
	"lacunary/core/internal/run/scratch"
)

// ChunkBits is the size of the pieces of an integer, which the kernels multiply as they are.
const ChunkBits = field.VectorBits

// leastPadded is the fewest integers whose planes are padded to cache lines. A single long one would take
// ten times its size.
const leastPadded = 16

// Planes hold a block of integers chunk by chunk, to be reduced modulo any number of words. The zero
// value is empty. Several threads may reduce them at once.
type Planes struct {
	n, chunks int
	stride    int
	bits      int      // of the unsigned integers that are held
	signed    bool     // if so, 2^(bits − 1) was added to each
	words     []uint64 // chunk k of integer i is words[k·stride + i]
	buffer    []uint64
}

// Load takes integers of so many limbs each, unsigned or in two's complement.
func (p *Planes) Load(integers []uint64, limbs int, signed bool) {
	if signed {
		p.LoadSigned(integers, limbs, 64*limbs-1)
	} else {
		p.LoadUnsigned(integers, limbs, 64*limbs)
	}
}

// LoadUnsigned takes integers below 2^bits, of so many limbs each. It may keep them.
func (p *Planes) LoadUnsigned(integers []uint64, limbs, bits int) {
	p.load(integers, limbs, max(1, bits), false)
}

// LoadSigned takes integers in [−2^bits, 2^bits), in two's complement of so many limbs each.
func (p *Planes) LoadSigned(integers []uint64, limbs, bits int) {
	p.load(integers, limbs, bits+1, true)
}

func (p *Planes) load(integers []uint64, limbs, bits int, signed bool) {
	p.n, p.chunks = len(integers)/limbs, (bits+ChunkBits-1)/ChunkBits
	p.bits, p.signed = bits, signed
	p.stride = p.n
	if p.n >= leastPadded {
		p.stride = stride(p.n)
	}
	if limbs == 1 && p.chunks == 1 && !signed {
		p.words = integers // they are a plane already
		return
	}
	p.buffer = slices.Grow(p.buffer[:0], p.stride*p.chunks)
	p.words = p.buffer[:p.stride*p.chunks]
	for k := range p.chunks {
		width := min(ChunkBits, bits-k*ChunkBits)
		var flip uint64
		if signed && k == p.chunks-1 {
			flip = 1 << (width - 1)
		}
		field.Cut(p.Plane(k), integers, limbs, k*ChunkBits, width, flip)
	}
}

// Plane returns chunk k of each unsigned integer.
func (p *Planes) Plane(k int) []uint64 { return p.words[k*p.stride:][:p.n] }

// Reduce sets dst to the residues of the integers.
func (p *Planes) Reduce(dst []uint64, f *field.Field) { p.ReduceScaled(dst, f, 1) }

// Residues returns those of the integers, in the given room unless the integers are their own.
func (p *Planes) Residues(room []uint64, f *field.Field) []uint64 {
	if p.chunks == 1 && !p.signed && 1<<p.bits <= f.Q {
		return p.Plane(0)
	}
	p.Reduce(room, f)
	return room[:p.n]
}

// fewChunks is the number of weights up to which a plain loop beats the vector kernels' set-up.
const fewChunks = 16

// ReduceScaled sets dst to the residues of the integers, times a residue s.
func (p *Planes) ReduceScaled(dst []uint64, f *field.Field, s uint64) {
	var few [fewChunks]uint64
	var weights []uint64
	radix := f.Reduce(1 << ChunkBits)
	if p.chunks > fewChunks {
		long := scratch.Get(p.chunks)
		defer scratch.Put(long)
		f.Powers(long, s, radix)
		weights = long
	} else {
		weights = few[:p.chunks]
		for k := range weights {
			weights[k] = s
			s = f.Mul(s, radix)
		}
	}
	var bias uint64
	if p.signed {
		bias = f.Mul(weights[p.chunks-1], f.Reduce(1<<((p.bits-1)%ChunkBits)))
	}
	weighedSums(f, dst[:p.n], f.Neg(bias), p.words, p.stride, weights)
}
