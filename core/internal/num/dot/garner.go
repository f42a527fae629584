package dot

// This file takes the residues of a polynomial's coefficients modulo three primes to its value at 2^w. It
// spells out Garner's algorithm, and does not use a crt.Basis, since two of the steps can be had for nothing.
//
// With the places M_j = q_0⋯q_(j−1), the digit d_j is r_j/M_j − Σ d_i·M_i/M_j modulo q_j, over i < j. The
// residues arrive divided by M_j, since one factor of each product was.
//
// A bias K·(2^w − 1) on each of n coefficients makes them natural numbers. It adds K·2^(nw) − K to the value,
// so it is gone if the carry begins at K, and loses K in the end. The choice K = q_0·2^(99−w) leaves d_0 as it
// is, and makes the bias between 0.499 and 0.508 of the product of the primes.

import (
	"encoding/binary"
	"math/bits"
	"unsafe"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/num/ntt"
)

// A garner is the lifter for three primes, and digits of some width.
type garner struct {
	primes  []*ntt.Transformer
	width   int
	scales  [mostPrimes]uint64                   // 1/M_j modulo q_j
	weights [mostPrimes][mostPrimes]field.Factor // −M_i/M_j modulo q_j, at [j][i]
	biases  [mostPrimes]uint64                   // the bias over M_j, modulo q_j
	k       wide
}

func newGarner(primes []*ntt.Transformer, width int) *garner {
	g := &garner{primes: primes, width: width}
	k := new(bigint.Int).SetUint64(primes[0].Q)
	var limbs [2]uint64
	k.Lsh(k, uint(2*field.VectorBits-1-width)).FillLimbs(limbs[:])
	g.k = wide{limbs[0], limbs[1]}
	for j, f := range primes {
		ratio := uint64(1) // M_i/M_j
		for i := j - 1; i >= 0; i-- {
			ratio = f.Mul(ratio, f.Inv(f.Reduce(primes[i].Q)))
			g.weights[j][i] = f.Factor(f.Neg(ratio))
		}
		g.scales[j] = ratio
		bias := f.Mul(f.ReduceLimbs(limbs[:]), f.Reduce(^uint64(0)>>(64-width)))
		g.biases[j] = f.Mul(bias, ratio)
	}
	return g
}

func (g *garner) scale(prime int) uint64 { return g.scales[prime] }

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

func (g *garner) carry(bytes []byte, planes *[mostPrimes][]uint64, at, n int) wide {
	d0, d1, d2 := planes[0][at:][:n], planes[1][at:], planes[2][at:]
	q0, q1 := g.primes[0].Q, g.primes[1].Q
	var last wide
	if g.width == 64 {
		last = carryLimbs(unsafe.Slice((*[8]byte)(bytes[:8*n]), n), d0, d1, d2, q0, q1, g.k)
	} else {
		last = carryDigits(bytes, d0, d1, d2, q0, q1, g.k, uint(g.width))
	}
	lo, borrow := bits.Sub64(last.lo, g.k.lo, 0)
	hi, _ := bits.Sub64(last.hi, g.k.hi, borrow)
	return wide{lo, hi}
}

// carryLimbs is carryDigits for digits that are limbs.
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

// carryDigits writes the digits of the polynomial with the coefficients d0 + q0·(d1 + q1·d2), plus a carry,
// and returns the carry that is left. The digits are shorter than a limb. Each is written as a word, whose
// upper bytes the next overwrites. The coefficients are below 2^150, so the carry is below 2^(151−leastWidth).
func carryDigits(bytes []byte, d0, d1, d2 []uint64, q0, q1 uint64, carry wide, width uint) wide {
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
