package modular

import (
	"math/bits"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/field"
)

// Montgomery is arithmetic modulo an odd Q of n limbs. The residue x is kept as the n limbs of
// xR mod Q, with R = 2^(64n). A vector holds one residue after the other. It is immutable.
type Montgomery struct {
	Q       *bigint.Int
	inverse uint64 // −1/Q modulo 2^64
	kernel  kernel // or nil
}

// A kernel is Mul in assembly, for a positive count of residues.
type kernel func(z, x, y, q *uint64, inverse uint64, count int)

// NewMontgomery returns the arithmetic modulo q, which it keeps.
func NewMontgomery(q *bigint.Int) Montgomery {
	return Montgomery{q, -field.InverseWord(q.Uint64()), kernelFor(len(q.Limbs()))}
}

// Limbs returns n.
func (m Montgomery) Limbs() int { return len(m.Q.Limbs()) }

// Enter returns xR mod Q.
func (m Montgomery) Enter(x *bigint.Int) []uint64 {
	shifted := new(bigint.Int).Lsh(x, uint(64*m.Limbs()))
	return m.residue(shifted)
}

// Leave returns x/R mod Q.
func (m Montgomery) Leave(x *bigint.Int) *bigint.Int {
	limbs, one := m.residue(x), make([]uint64, m.Limbs())
	one[0] = 1
	m.Mul(limbs, limbs, one)
	return new(bigint.Int).SetLimbs(limbs)
}

// residue returns the n limbs of x mod Q.
func (m Montgomery) residue(x *bigint.Int) []uint64 {
	limbs := make([]uint64, m.Limbs())
	new(bigint.Int).Mod(x, m.Q).FillLimbs(limbs)
	return limbs
}

// Mul sets the vector z = xy/R, which is the product in Montgomery's form. z may be an operand.
func (m Montgomery) Mul(z, x, y []uint64) {
	q := m.Q.Limbs()
	if m.kernel != nil && len(z) >= len(q) {
		m.kernel(&z[0], &x[:len(z)][0], &y[:len(z)][0], &q[0], m.inverse, len(z)/len(q))
		return
	}
	switch len(q) {
	case 2:
		mul2(z, x, y, q[0], q[1], m.inverse)
	case 3:
		mul3(z, x, y, (*[3]uint64)(q), m.inverse)
	case 4:
		mul4(z, x, y, (*[4]uint64)(q), m.inverse)
	default:
		mulAny(z, x, y, q, m.inverse)
	}
}

// mulAny adds, for each limb of y, x times that limb and the multiple of q that clears the lowest limb,
// which it drops. The sum stays below 2q, so one subtraction ends it.
func mulAny(z, x, y, q []uint64, inverse uint64) {
	n := len(q)
	sum := make([]uint64, 2*n+1)
	for at := 0; at < len(z); at += n {
		clear(sum)
		for i, limb := range y[at : at+n] {
			addMul(sum[i:], x[at:at+n], limb)
			addMul(sum[i:], q, sum[i]*inverse)
		}
		var borrow uint64
		for i, limb := range q {
			z[at+i], borrow = bits.Sub64(sum[n+i], limb, borrow)
		}
		if borrow > sum[2*n] {
			copy(z[at:at+n], sum[n:])
		}
	}
}

// addMul adds xy to z, which is long enough for the sum.
func addMul(z, x []uint64, y uint64) {
	var carry uint64
	low := z[:len(x)]
	for i, limb := range x {
		hi, lo := bits.Mul64(limb, y)
		lo, c := bits.Add64(lo, low[i], 0)
		hi, _ = bits.Add64(hi, 0, c)
		low[i], c = bits.Add64(lo, carry, 0)
		carry, _ = bits.Add64(hi, 0, c)
	}
	for i := len(x); carry != 0; i++ {
		z[i], carry = bits.Add64(z[i], carry, 0)
	}
}

// mul2 is mulAny for two limbs, unrolled.
func mul2(z, x, y []uint64, q0, q1, inverse uint64) {
	x, y = x[:len(z)], y[:len(z)]
	for i := 1; i < len(z); i += 2 {
		var c, t3 uint64
		t0, t1, t2 := bigint.MulTwoLimbs(x[i-1], x[i], y[i-1])
		p0, p1, p2 := bigint.MulTwoLimbs(q0, q1, t0*inverse)
		_, c = bits.Add64(t0, p0, 0)
		t0, c = bits.Add64(t1, p1, c)
		t1, c = bits.Add64(t2, p2, c)
		t2, _ = bits.Add64(0, 0, c)

		p0, p1, p2 = bigint.MulTwoLimbs(x[i-1], x[i], y[i])
		t0, c = bits.Add64(t0, p0, 0)
		t1, c = bits.Add64(t1, p1, c)
		t2, c = bits.Add64(t2, p2, c)
		t3, _ = bits.Add64(0, 0, c)
		p0, p1, p2 = bigint.MulTwoLimbs(q0, q1, t0*inverse)
		_, c = bits.Add64(t0, p0, 0)
		t0, c = bits.Add64(t1, p1, c)
		t1, c = bits.Add64(t2, p2, c)
		t2, _ = bits.Add64(t3, 0, c)

		// keep has all its bits set if the sum is below q.
		p0, c = bits.Sub64(t0, q0, 0)
		p1, c = bits.Sub64(t1, q1, c)
		keep, _ := bits.Sub64(t2, 0, c)
		z[i-1], z[i] = p0^(p0^t0)&keep, p1^(p1^t1)&keep
	}
}

// mul3 is mulAny for three limbs.
func mul3(z, x, y []uint64, q *[3]uint64, inverse uint64) {
	for at := 0; at < len(z); at += 3 {
		a := (*[3]uint64)(x[at:])
		var t0, t1, t2, t3, t4, c uint64
		for _, limb := range y[at : at+3] {
			p0, p1, p2 := bigint.MulTwoLimbs(a[0], a[1], limb)
			p3, low := bits.Mul64(a[2], limb)
			p2, c = bits.Add64(p2, low, 0)
			p3, _ = bits.Add64(p3, 0, c)
			t0, c = bits.Add64(t0, p0, 0)
			t1, c = bits.Add64(t1, p1, c)
			t2, c = bits.Add64(t2, p2, c)
			t3, c = bits.Add64(t3, p3, c)
			t4, _ = bits.Add64(0, 0, c)

			k := t0 * inverse
			p0, p1, p2 = bigint.MulTwoLimbs(q[0], q[1], k)
			p3, low = bits.Mul64(q[2], k)
			p2, c = bits.Add64(p2, low, 0)
			p3, _ = bits.Add64(p3, 0, c)
			_, c = bits.Add64(t0, p0, 0)
			t0, c = bits.Add64(t1, p1, c)
			t1, c = bits.Add64(t2, p2, c)
			t2, c = bits.Add64(t3, p3, c)
			t3, _ = bits.Add64(t4, 0, c)
		}
		p0, c := bits.Sub64(t0, q[0], 0)
		p1, c := bits.Sub64(t1, q[1], c)
		p2, c := bits.Sub64(t2, q[2], c)
		keep, _ := bits.Sub64(t3, 0, c)
		*(*[3]uint64)(z[at:]) = [3]uint64{p0 ^ (p0^t0)&keep, p1 ^ (p1^t1)&keep, p2 ^ (p2^t2)&keep}
	}
}

// mul4 is mulAny for four limbs.
func mul4(z, x, y []uint64, q *[4]uint64, inverse uint64) {
	for at := 0; at < len(z); at += 4 {
		a := (*[4]uint64)(x[at:])
		var t0, t1, t2, t3, t4, t5, c uint64
		for _, limb := range y[at : at+4] {
			t0, t1, t2, t3, t4, t5 = addMul4(t0, t1, t2, t3, t4, a, limb)
			_, t0, t1, t2, t3, c = addMul4(t0, t1, t2, t3, t4, q, t0*inverse)
			t4 = t5 + c
		}
		p0, c := bits.Sub64(t0, q[0], 0)
		p1, c := bits.Sub64(t1, q[1], c)
		p2, c := bits.Sub64(t2, q[2], c)
		p3, c := bits.Sub64(t3, q[3], c)
		keep, _ := bits.Sub64(t4, 0, c)
		*(*[4]uint64)(z[at:]) = [4]uint64{p0 ^ (p0^t0)&keep, p1 ^ (p1^t1)&keep, p2 ^ (p2^t2)&keep, p3 ^ (p3^t3)&keep}
	}
}

// addMul4 returns the six limbs of t + xy.
func addMul4(t0, t1, t2, t3, t4 uint64, x *[4]uint64, y uint64) (_, _, _, _, _, _ uint64) {
	p1, p0 := bits.Mul64(x[0], y)
	p2, low1 := bits.Mul64(x[1], y)
	p3, low2 := bits.Mul64(x[2], y)
	p4, low3 := bits.Mul64(x[3], y)
	p1, c := bits.Add64(p1, low1, 0)
	p2, c = bits.Add64(p2, low2, c)
	p3, c = bits.Add64(p3, low3, c)
	p4, _ = bits.Add64(p4, 0, c)
	t0, c = bits.Add64(t0, p0, 0)
	t1, c = bits.Add64(t1, p1, c)
	t2, c = bits.Add64(t2, p2, c)
	t3, c = bits.Add64(t3, p3, c)
	t4, c = bits.Add64(t4, p4, c)
	return t0, t1, t2, t3, t4, c
}
