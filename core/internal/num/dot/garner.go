package dot

// This file takes the residues of a polynomial's coefficients to its value at 2^w. It spells out Garner's
// algorithm, and does not use a crt.Basis, since two of the steps can be had for nothing.
//
// With the places M_j = q_0⋯q_(j−1), the digit d_j is r_j/M_j − Σ d_i·M_i/M_j modulo q_j, over i < j. The
// residues arrive divided by M_j, since one factor of each product was.
//
// A bias K·(2^w − 1) on each of n coefficients makes them natural numbers. It adds K·2^(nw) − K to the value,
// so it is gone if the carry begins at K, and loses K in the end. For p primes of 50 bits, the choice
// K = q_0·2^(50(p−1)−1−w) leaves d_0 as it is, and makes the bias between 0.499 and 0.508 of their product.

import (
	"encoding/binary"
	"math/bits"
	"unsafe"

	"golang.org/x/sys/cpu"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/num/ntt"
)

// carriedDigits is how many digits carryTwo takes at once.
const carriedDigits = 4

// A garner holds the constants for some primes and digits of some width.
type garner struct {
	primes  []*ntt.Transformer
	width   int
	scales  [mostPrimes]uint64                   // 1/M_j modulo q_j
	weights [mostPrimes][mostPrimes]field.Factor // −M_i/M_j modulo q_j, at [j][i]
	biases  [mostPrimes]uint64                   // the bias over M_j, modulo q_j
	k       wide
}

// A wide is an integer of two limbs.
type wide struct{ lo, hi uint64 }

func newGarner(primes []*ntt.Transformer, width int) garner {
	g := garner{primes: primes, width: width}
	shift := uint(field.VectorBits*(len(primes)-1) - 1 - width)
	g.k = wide{primes[0].Q << shift, primes[0].Q >> (64 - min(shift, 64)) << (max(shift, 64) - 64)}
	for j, f := range primes {
		ratio := uint64(1) // M_i/M_j
		for i := j - 1; i >= 0; i-- {
			ratio = f.Mul(ratio, f.Inv(f.Reduce(primes[i].Q)))
			g.weights[j][i] = f.Factor(f.Neg(ratio))
		}
		g.scales[j] = ratio
		bias := f.Mul(f.ReduceLimbs([]uint64{g.k.lo, g.k.hi}), f.Reduce(^uint64(0)>>(64-width)))
		g.biases[j] = f.Mul(bias, ratio)
	}
	return g
}

// digits replaces scaled residues by the digits of the biased coefficients.
func (g *garner) digits(planes *[mostPrimes][]uint64) {
	for j := 1; j < len(g.primes); j++ {
		f, plane := g.primes[j], planes[j]
		f.ShiftVec(plane, plane, g.biases[j])
		for i := range j {
			f.ScaleAddVec(plane, planes[i], g.weights[j][i], plane)
		}
	}
}

// carry sets z to the value of the polynomial whose n coefficients have their digits in the planes, from the
// given word on. It overwrites room, which holds n digits and two limbs more.
func (g *garner) carry(z, room []uint64, planes *[mostPrimes][]uint64, at, n int) {
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(&room[0])), 8*len(room))
	d0, d1, q0, q1 := planes[0][at:][:n], planes[1][at:], g.primes[0].Q, g.primes[1].Q
	var last wide
	switch {
	case len(g.primes) == 2:
		last.lo = carryTwo(bytes, d0, d1, q0, g.k.lo)
	case g.width == 64:
		last = carryLimbs(unsafe.Slice((*[8]byte)(bytes), n), d0, d1, planes[2][at:], q0, q1, g.k)
	default:
		last = carryThree(bytes, d0, d1, planes[2][at:], q0, q1, g.k, uint(g.width))
	}
	lo, borrow := bits.Sub64(last.lo, g.k.lo, 0)
	hi, _ := bits.Sub64(last.hi, g.k.hi, borrow)
	end, sign := n*g.width/8, bigint.SignLimb(hi)
	binary.LittleEndian.PutUint64(bytes[end:], lo)
	binary.LittleEndian.PutUint64(bytes[end+8:], hi)
	for i := end + 16; i < len(bytes); i++ {
		bytes[i] = byte(sign)
	}
	for i := 0; cpu.IsBigEndian && i < len(room); i++ {
		room[i] = bits.ReverseBytes64(room[i])
	}
	for i := copy(z, room); i < len(z); i++ {
		z[i] = sign
	}
}

// carryTwo writes the digits of the polynomial with the coefficients d0 + q0·d1, plus a carry, and returns
// the carry that is left. It writes each digit as a word, whose upper bytes the next overwrites.
//
// The coefficients are below 2^100, so the carry is below 2^61.
func carryTwo(bytes []byte, d0, d1 []uint64, q0, carry uint64) uint64 {
	const (
		digitBytes = pairWidth / 8
		// Shifted by so much together, two factors have a product whose limbs part where the digit ends.
		spare = 64 - pairWidth
		shift = 64 - field.VectorBits
	)
	q0 <<= shift
	step := func(digit []byte, d0, d1, carry uint64) uint64 {
		above, low := bits.Mul64(d1<<(spare-shift), q0)
		carry += low>>spare + d0
		binary.LittleEndian.PutUint64(digit, carry)
		return carry>>pairWidth + above
	}
	d1 = d1[:len(d0)]
	for i := 0; i+carriedDigits <= len(d0); i += carriedDigits {
		x, y := (*[carriedDigits]uint64)(d0[i:i+carriedDigits]), (*[carriedDigits]uint64)(d1[i:i+carriedDigits])
		to := (*[3*digitBytes + 8]byte)(bytes[i*digitBytes:])
		carry = step(to[:], x[0], y[0], carry)
		carry = step(to[digitBytes:], x[1], y[1], carry)
		carry = step(to[2*digitBytes:], x[2], y[2], carry)
		carry = step(to[3*digitBytes:], x[3], y[3], carry)
	}
	return carry
}

// carryLimbs is carryThree for digits that are limbs.
func carryLimbs(limbs [][8]byte, d0, d1, d2 []uint64, q0, q1 uint64, carry wide) wide {
	limbs, d1, d2 = limbs[:len(d0)], d1[:len(d0)], d2[:len(d0)]
	for i := range d0 {
		t := timesPlus(q1, d2[i], d1[i])
		low := timesPlus(q0, t.lo, d0[i])
		high := timesPlus(q0, t.hi, low.hi+carry.hi) // below 2^50 + 2^23
		limb, over := bits.Add64(low.lo, carry.lo, 0)
		carry.lo, over = bits.Add64(high.lo, 0, over)
		carry.hi, _ = bits.Add64(high.hi, 0, over)
		binary.LittleEndian.PutUint64(limbs[i][:], limb)
	}
	return carry
}

// carryThree is carryTwo for the coefficients d0 + q0·(d1 + q1·d2), and digits shorter than a limb. They
// are below 2^150, so the carry is below 2^(151−leastWidth).
func carryThree(bytes []byte, d0, d1, d2 []uint64, q0, q1 uint64, carry wide, width uint) wide {
	d1, d2 = d1[:len(d0)], d2[:len(d0)]
	for i := range d0 {
		t := timesPlus(q1, d2[i], d1[i])
		low := timesPlus(q0, t.lo, d0[i])
		high := timesPlus(q0, t.hi, low.hi+carry.hi)
		c0, over := bits.Add64(low.lo, carry.lo, 0)
		c1, over := bits.Add64(high.lo, 0, over)
		c2, _ := bits.Add64(high.hi, 0, over)
		at := uint(i) * (width / 8)
		binary.LittleEndian.PutUint64(bytes[at:at+8], c0)
		carry = wide{c0>>(width&63) | c1<<(-width&63), c1>>(width&63) | c2<<(-width&63)}
	}
	return carry
}

// timesPlus returns ab + c.
func timesPlus(a, b, c uint64) wide {
	hi, lo := bits.Mul64(a, b)
	lo, over := bits.Add64(lo, c, 0)
	hi, _ = bits.Add64(hi, 0, over)
	return wide{lo, hi}
}
