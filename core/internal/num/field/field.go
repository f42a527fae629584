// Package field does arithmetic modulo one word, on single residues and on vectors of them.
//
// A residue is a uint64 in [0, q). Vector operations run on the best kernels that the processor
// has, if q < 2^VectorBits, and on the portable ones otherwise. All kernels give the same results.
package field

//go:generate go run -C _asm . -out ../kernels_amd64.s -stubs ../stubs_amd64.go -pkg field
//go:generate go run -C _asm . -out ../../modular/kernels_amd64.s -stubs ../../modular/stubs_amd64.go -pkg modular

import (
	"math/bits"
	"math/rand/v2"
)

const (
	// VectorBits is the size of the largest moduli that the vector kernels take.
	VectorBits = 50
	// MaxBits is the size of the largest moduli.
	MaxBits = 61
)

// A Field is Z/q for 2 ≤ q < 2^MaxBits. Only inversion needs q to be prime. It is immutable.
type Field struct {
	// The assembly reads the words from Q to one, at the offsets listed in its generator.
	Q            uint64
	shift52      uint64 // 52 − n, for q of n bits
	reciprocal52 uint64 // ⌊(2^(n+51) − 1)/q⌋
	float        float64
	floatInverse float64
	radix        Factor // 2^52
	one          uint64 // the quotient of the factor 1

	shift      uint   // 64 − n
	reciprocal uint64 // ⌊2^(n+62)/q⌋
	word       uint64 // 2^64 mod q
	half       uint64 // 2^32 mod q
	kernels    *kernels
}

// New returns Z/q.
func New(q uint64) *Field {
	n := uint(bits.Len64(q))
	if q < 2 || n > MaxBits {
		panic("field: modulus out of range")
	}
	f := &Field{Q: q, shift: 64 - n, word: -q % q, half: 1 << 32 % q, kernels: &portable}
	f.reciprocal, _ = bits.Div64(1<<(n-2), 0, q)
	f.one = f.Factor(1).Quotient
	if n <= VectorBits {
		f.kernels = selected
		f.shift52, f.reciprocal52 = uint64(52-n), min(f.reciprocal>>11, 1<<52-1)
		f.float, f.floatInverse = float64(q), 1/float64(q)
		f.radix = f.Factor(1 << 52 % q)
	}
	return f
}

// Add returns a + b.
func (f *Field) Add(a, b uint64) uint64 { return min(a+b, a+b-f.Q) }

// Sub returns a − b.
func (f *Field) Sub(a, b uint64) uint64 { return min(a-b, a-b+f.Q) }

// Neg returns −a.
func (f *Field) Neg(a uint64) uint64 { return f.Sub(0, a) }

// Mul returns ab, by Barrett's reduction: top = ⌊ab/2^(n−2)⌋ < 2^63, so the three truncations take
// less than ½ + ½ + 1 from the quotient.
func (f *Field) Mul(a, b uint64) uint64 {
	top, _ := bits.Mul64(a<<(f.shift&63), b<<2)
	top, _ = bits.Mul64(top, f.reciprocal)
	r := a*b - top*f.Q
	return min(r, r-f.Q)
}

// Reduce returns the residue of any word.
func (f *Field) Reduce(a uint64) uint64 { return f.Times(a, Factor{1, f.one}) }

// Radix returns the residue of 2^64.
func (f *Field) Radix() uint64 { return f.word }

// ReduceLimbs returns the residue of an unsigned integer in little-endian limbs.
func (f *Field) ReduceLimbs(a []uint64) (r uint64) {
	for i := len(a) - 1; i > 0; i-- {
		r = f.Mul(f.Add(r, f.Reduce(a[i])), f.word)
	}
	if len(a) > 0 {
		r = f.Add(r, f.Reduce(a[0]))
	}
	return r
}

// Pow returns a^e.
func (f *Field) Pow(a, e uint64) uint64 {
	r := uint64(1)
	for ; e != 0; e >>= 1 {
		if e&1 != 0 {
			r = f.Mul(r, a)
		}
		a = f.Mul(a, a)
	}
	return r
}

// Inv returns 1/a, or 0 for 0.
func (f *Field) Inv(a uint64) uint64 {
	if a == 0 {
		return 0
	}
	return f.Pow(a, f.Q-2)
}

// InverseWord returns the inverse of an odd x modulo 2^64.
func InverseWord(x uint64) uint64 {
	inverse := x // right to 3 bits, and each step of Newton's doubles them
	for range 5 {
		inverse *= 2 - x*inverse
	}
	return inverse
}

// RandomUnit returns a uniform nonzero residue.
func (f *Field) RandomUnit(random *rand.Rand) uint64 { return 1 + random.Uint64N(f.Q-1) }

// A Factor is a residue W with Shoup's quotient ⌊W·2^64/q⌋, which makes products by it cheap.
type Factor struct{ W, Quotient uint64 }

// Factor prepares the residue w as a multiplier.
func (f *Field) Factor(w uint64) Factor {
	quotient, _ := bits.Div64(w, 0, f.Q)
	return Factor{w, quotient}
}

// Times returns a·s for any word a.
func (f *Field) Times(a uint64, s Factor) uint64 {
	r := lazyTimes(a, s.W, s.Quotient, f.Q)
	return min(r, r-f.Q)
}

// lazyTimes returns aw modulo q, in [0, 2q).
func lazyTimes(a, w, quotient, q uint64) uint64 {
	k, _ := bits.Mul64(a, quotient)
	return a*w - k*q
}
