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
	// mostBlocks is the most blocks of a division, which has more than half as many. With more, their products
	// cost more than the shorter inverse saves. Measured with BenchmarkDivide.
	mostBlocks = 12
	// parallelDigits is the length of a block that is worth another thread.
	parallelDigits = 1 << 10
)

// A radix is the arithmetic in base β.
type radix struct {
	env    *run.Env
	bits   int // B
	primes []*ntt.Transformer
	// garner takes the two residues of a sum to its quotient by the first prime, modulo the second.
	garner [2]field.Factor
}

func newRadix(env *run.Env, limbs int) radix {
	primes := ntt.Fixed(env, 2)
	f := primes[1].Field
	inverse := f.Inv(f.Reduce(primes[0].Q))
	return radix{env, digitBits(limbs), primes, [2]field.Factor{f.Factor(f.Neg(inverse)), f.Factor(inverse)}}
}

// digitBits returns B for a quotient of so many limbs, which have fewer than twice as many digits. A sum of n
// products of digits is at most n·2^(2B−2), which this keeps below 2^98. The two primes hold ±2^98.9.
func digitBits(limbs int) int { return (2*field.VectorBits - bits.Len(uint(2*limbs))) / 2 }

// quotient returns the limbs of a/b modulo 2^(64·limbs), for an odd b.
func quotient(env *run.Env, aLimbs, bLimbs []uint64, limbs int) []uint64 {
	r := newRadix(env, limbs)
	n := (64*limbs + r.bits - 1) / r.bits
	a, b, h := r.digits(aLimbs, n), r.digits(bLimbs, min(n, 64*len(bLimbs)/r.bits+2)), scratch.Get(n)
	defer scratch.Put(a, b, h)
	r.divide(h, a, b)
	return r.limbs(h, limbs)
}

// quotientSeconds estimates its time on one thread, for so many limbs.
func quotientSeconds(limbs float64) float64 {
	// A block takes six transforms of twice its length, where a product takes three. The inverse adds a sixth.
	const products, primes = 4 * 7.0 / 6, 2
	digits := 64 * limbs / float64(digitBits(int(limbs)))
	levels := math.Log2(max(2, 3*digits/mostBlocks))
	eachWord := (price.TransformWord + price.TransformLevel*levels) * field.Slowness()
	return 1e-9 * (products*digits*(primes*eachWord+price.CarryDigit) + 2*levels*price.TransformSetUp)
}

// divide sets h to a/b modulo β^len(h), for an odd b. It goes by blocks of m digits, after Svoboda.
//
// For x = 1/b modulo β^m we have bx = 1 − β^m·e, and so h = ax + β^m·eh. Each block of h thus follows from
// those before it. A block is transformed once, and the products for one block share an inverse transform.
func (r radix) divide(h, a, b []uint64) {
	if len(h) == 1 {
		h[0] = a[0] * field.InverseWord(b[0])
		r.balance(h)
		return
	}
	m := ntt.Size((len(h) + mostBlocks - 1) / mostBlocks)
	count := (len(h) + m - 1) / m
	x := scratch.Get(m)
	defer scratch.Put(x)
	r.divide(x, []uint64{1}, b)
	s := r.newStream(x)
	defer s.free()
	ofE, ofH := r.newSpectra(count-1, m), r.newSpectra(count-1, m)
	defer scratch.Put(ofE[0], ofE[1], ofH[0], ofH[1])

	// Of a short b, the product with x has two more blocks at most.
	eBlocks := min(count-1, (len(b)+m-1)/m+1)
	for i := range eBlocks + 1 {
		digits := x[:len(blockOf(h, i, m))] // x has served
		s.next(digits, blockOf(b, i, m), func(int, []uint64) {})
		if i > 0 {
			for k := range digits {
				digits[k] = -digits[k]
			}
			r.transform(ofE, i-1, m, digits)
		}
	}
	s.restart()
	for i := range count {
		s.next(blockOf(h, i, m), blockOf(a, i, m), func(j int, sum []uint64) {
			if i > 0 {
				r.primes[j].DotVec(sum, sum, ofE[j], 0, 2*m, ofH[j], (i-1)*2*m, -2*m, min(i, eBlocks))
			}
		})
		if i < count-1 {
			r.transform(ofH, i, m, blockOf(h, i, m))
		}
	}
}

// blockOf returns block i of some digits, which may be short or empty.
func blockOf(digits []uint64, i, m int) []uint64 {
	return digits[min(len(digits), i*m):min(len(digits), (i+1)*m)]
}

// spectra hold the transforms of some blocks of m digits, in 2m words each, modulo either prime.
type spectra [2][]uint64

func (r radix) newSpectra(count, m int) spectra {
	return spectra{scratch.Get(count * 2 * m), scratch.Get(count * 2 * m)}
}

// transform sets spectrum i to that of some digits.
func (r radix) transform(s spectra, i, m int, digits []uint64) {
	r.env.Each(m >= parallelDigits, 2, func(j int) { forward(r.primes[j], s[j][i*2*m:][:2*m], digits) })
}

func forward(prime *ntt.Transformer, spectrum, digits []uint64) {
	words, q := spectrum[:len(digits)], prime.Q
	for i, digit := range digits {
		words[i] = digit + q
	}
	prime.Forward(spectrum, words, 1)
}

// A stream gives the digits of a product by a factor of m digits, block by block.
type stream struct {
	radix
	m      int
	factor spectra
	// sums holds the product for the last block, and overlap the upper half of the one before.
	sums, overlap spectra
	carry         uint64
}

func (r radix) newStream(factor []uint64) *stream {
	m := len(factor)
	s := &stream{radix: r, m: m, factor: r.newSpectra(1, m), sums: r.newSpectra(1, m), overlap: spectra{scratch.Zeros(m), scratch.Zeros(m)}}
	r.transform(s.factor, 0, m, factor)
	return s
}

func (s *stream) free() {
	scratch.Put(s.factor[0], s.factor[1], s.sums[0], s.sums[1], s.overlap[0], s.overlap[1])
}

// restart begins another product.
func (s *stream) restart() {
	clear(s.overlap[0])
	clear(s.overlap[1])
	s.carry = 0
}

// next takes a block of the other factor, and sets z to that of the product. Only the last z may be short. add
// may add more to the spectrum of the blocks' product, modulo prime j.
func (s *stream) next(z, block []uint64, add func(j int, sum []uint64)) {
	s.env.Check()
	s.env.Each(s.m >= parallelDigits, 2, func(j int) {
		prime, sum := s.primes[j], s.sums[j]
		if len(block) == 0 {
			clear(sum)
		} else {
			forward(prime, sum, block)
			prime.MulVec(sum, sum, s.factor[j])
		}
		add(j, sum)
		prime.Inverse(sum, 1)
		prime.AddVec(sum[:s.m], sum, s.overlap[j])
		copy(s.overlap[j], sum[s.m:])
	})
	// By Garner's algorithm a sum is low + q·high, for the first prime q.
	low, high, f := s.sums[0][:len(z)], s.sums[1][:len(z)], s.primes[1].Field
	f.ScalePairVec(high, low, s.garner[0], high, s.garner[1])
	s.carry = carrySums(z, low, high, s.carry, s.primes[0].Q, f.Q, s.bits)
}

// carrySums sets z to the digits of a signed carry plus Σ (low[i] + q·high[i])·β^i, where high[i] is taken
// nearest zero modulo p. It returns the next carry. The digits are below β/2, which makes them unique.
//
//go:noinline
func carrySums(z, low, high []uint64, carry, q, p uint64, width int) uint64 {
	low, high = low[:len(z)], high[:len(z)]
	spare := (64 - width) & 63
	for i := range z {
		negative := bigint.SignLimb(p/2 - high[i])
		hi, lo := bits.Mul64(high[i]-p&negative, q)
		addend := carry + low[i]
		lo, c := bits.Add64(lo, addend, 0)
		hi, _ = bits.Add64(hi-q&negative, bigint.SignLimb(addend), c)
		z[i] = uint64(int64(lo<<spare) >> spare)
		carry = (hi<<spare | lo>>(width&63)) + z[i]>>63 // a negative digit has borrowed 1
	}
	return carry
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
