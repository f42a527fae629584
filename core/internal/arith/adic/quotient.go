package adic

// This file computes modulo powers of β = 2^B. An integer is its little-endian digits in [−β/2, β/2], each
// in a word of two's complement, and those that are missing at the top are zero.
//
// B is about 40, so that a digit is a residue as it is, and two primes hold the sums of a convolution. Package
// integer would convert whole limbs for each product, which takes as long as its transforms.

import (
	"math"
	"math/bits"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/num/ntt"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/price"
	"lacunary/core/internal/run/scratch"
)

const (
	// maxLimbs keeps the digits of a quotient below 2^28, and so a carry below 2^62.
	maxLimbs = 1 << 27
	// parallelDigits is the length of a product that is worth another thread.
	parallelDigits = 1 << 12
)

// A radix is the arithmetic in base β.
type radix struct {
	env    *run.Env
	bits   int // B
	primes []*ntt.Transformer
}

// digitBits returns B for a quotient of so many limbs, which have fewer than twice as many digits. A sum of n
// products of digits is at most n·2^(2B−2), which this keeps below 2^98. The two primes hold ±2^98.9.
func digitBits(limbs int) int { return (2*field.VectorBits - bits.Len(uint(2*limbs))) / 2 }

// quotient returns the limbs of a/b modulo 2^(64·limbs), for an odd b. After Karp and Markstein, an inverse of
// half that length gives the lower half of the quotient, and the upper half from what that leaves of a.
func quotient(env *run.Env, aLimbs, bLimbs []uint64, limbs int) []uint64 {
	r := radix{env, digitBits(limbs), ntt.Fixed(env, 2)}
	n := (64*limbs + r.bits - 1) / r.bits // at least 2
	half := (n + 1) / 2
	a, b := r.digits(aLimbs, n), r.digits(bLimbs, min(n, 64*len(bLimbs)/r.bits+2))
	h, reciprocal, rest := scratch.Get(n), scratch.Get(half), scratch.Get(n)
	defer scratch.Put(a, b, h, reciprocal, rest)
	r.invert(reciprocal, b)
	r.multiply(h[:half], a, reciprocal)
	r.multiply(rest, b, h[:half])
	for i := half; i < n; i++ { // the digits below are equal
		rest[i] = a[i] - rest[i]
	}
	r.balance(rest[half:])
	r.multiply(h[half:], rest[half:], reciprocal)
	return r.limbs(h, limbs)
}

// quotientSeconds estimates its time on one thread, for so many limbs.
func quotientSeconds(limbs float64) float64 {
	// The products of the inverse have 2.5 times the digits of the quotient in all, and the other three 3.5.
	const products, primes = 6, 2
	digits := 64 * limbs / float64(digitBits(int(limbs)))
	levels := math.Log2(digits)
	eachWord := (price.TransformWord + price.TransformLevel*levels) * field.Slowness()
	return 1e-9 * (products*digits*(primes*eachWord+price.CarryDigit) + 2*levels*price.TransformSetUp)
}

// invert sets x to 1/b modulo β^len(x), for an odd b. If bx = 1 + β^k·e, then x − β^k·ex is right modulo β^(2k).
func (r radix) invert(x, b []uint64) {
	if len(x) == 1 {
		x[0] = field.InverseWord(b[0])
		r.balance(x)
		return
	}
	k := (len(x) + 1) / 2
	r.invert(x[:k], b)
	product := scratch.Get(len(x))
	defer scratch.Put(product)
	r.multiply(product, b, x[:k])
	r.multiply(x[k:], product[k:], x[:k])
	for i := k; i < len(x); i++ {
		x[i] = -x[i]
	}
}

// multiply sets z to ab modulo β^len(z). Its digits are below β/2, which makes them unique.
func (r radix) multiply(z, a, b []uint64) {
	r.env.Check()
	a, b = a[:min(len(z), len(a))], b[:min(len(z), len(b))]
	length := len(a) + len(b) - 1
	var sums [2][]uint64
	r.env.Each(length >= parallelDigits, 2, func(j int) {
		prime := r.primes[j]
		x, y := residues(a, prime.Q), residues(b, prime.Q)
		defer scratch.Put(x, y)
		sums[j] = scratch.Get(max(len(z), ntt.ProductSize(length)))
		prime.Multiply(sums[j][:ntt.ProductSize(length)], x, y)
		clear(sums[j][min(length, len(z)):len(z)])
	})
	defer scratch.Put(sums[:]...)

	// By Garner's algorithm a sum is low + q·high, for the first prime q.
	q, f := r.primes[0].Q, r.primes[1].Field
	low, high, inverse := sums[0][:len(z)], sums[1][:len(z)], f.Inv(f.Reduce(q))
	f.ScalePairVec(high, high, f.Factor(inverse), low, f.Factor(f.Neg(inverse)))
	carrySums(z, low, high, q, f.Q, r.bits)
}

// residues returns those of some digits, in borrowed memory.
func residues(digits []uint64, q uint64) []uint64 {
	list := scratch.Get(len(digits))[:len(digits)]
	for i, digit := range digits {
		list[i] = digit + q&bigint.SignLimb(digit)
	}
	return list
}

// carrySums sets z to the digits of Σ (low[i] + q·high[i])·β^i, where high[i] is taken nearest zero modulo p.
//
//go:noinline
func carrySums(z, low, high []uint64, q, p uint64, width int) {
	low, high = low[:len(z)], high[:len(z)]
	spare := (64 - width) & 63
	var carry uint64
	for i := range z {
		negative := bigint.SignLimb(p/2 - high[i])
		hi, lo := bits.Mul64(high[i]-p&negative, q)
		addend := carry + low[i]
		lo, c := bits.Add64(lo, addend, 0)
		hi, _ = bits.Add64(hi-q&negative, bigint.SignLimb(addend), c)
		z[i] = uint64(int64(lo<<spare) >> spare)
		carry = (hi<<spare | lo>>(width&63)) + z[i]>>63 // a negative digit has borrowed 1
	}
}

// balance replaces signed words by the digits of the same integer.
func (r radix) balance(digits []uint64) {
	spare := (64 - r.bits) & 63
	var carry uint64
	for i, x := range digits {
		x += carry
		digits[i] = uint64(int64(x<<spare) >> spare)
		carry = uint64(int64(x-digits[i]) >> (r.bits & 63))
	}
}

// digits returns the lowest n of an unsigned integer, in borrowed memory.
func (r radix) digits(limbs []uint64, n int) []uint64 {
	digits := scratch.Zeros(n)
	for i := range min(n, (64*len(limbs)+r.bits-1)/r.bits) {
		digits[i] = sparse.Extract(limbs, i*r.bits, min(r.bits, 64*len(limbs)-i*r.bits))
	}
	r.balance(digits)
	return digits
}

// limbs returns so many of an integer, which has digits for all of them and less than one to spare.
func (r radix) limbs(digits []uint64, count int) []uint64 {
	limbs := make([]uint64, count+1)
	var borrow uint64
	for i, x := range digits {
		x -= borrow
		borrow = x >> 63
		sparse.Deposit(limbs, i*r.bits, x&(1<<r.bits-1))
	}
	return limbs[:count]
}

// add adds x to z, modulo the size of z.
func add(z, x []uint64) {
	x = x[:min(len(x), len(z))]
	var carry uint64
	for i, limb := range x {
		z[i], carry = bits.Add64(z[i], limb, carry)
	}
	for i := len(x); carry != 0 && i < len(z); i++ {
		z[i], carry = bits.Add64(z[i], 0, carry)
	}
}

// subtract subtracts x from z, modulo their common size.
func subtract(z, x []uint64) { sparse.SubKeys(z, z, x) }
