package main

import (
	"fmt"

	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// montgomery emits modular.Montgomery.Mul for a modulus of n limbs and a positive count of residues. It
// follows mulAny of that package. ADCX and ADOX keep two chains of carries at once, for the high and the
// low words of the products.
func montgomery(n int) {
	b.TEXT(fmt.Sprint("mul", n, "ADX"), b.NOSPLIT, "func(z, x, y, q *uint64, inverse uint64, count int)")
	b.Pragma("noescape")
	z, x, y, q := argument("z"), argument("x"), argument("y"), argument("q")
	limb := func(base reg.Register, j int) operand.Mem { return at(base).Offset(8 * j) }
	repeat("residue", inFrame("count"), func() {
		sum := make([]reg.Register, n+2)
		for j := range sum {
			sum[j] = zero()
		}
		// addMul adds a number times RDX to the sum.
		addMul := func(number reg.Register) {
			nothing := zero()
			for j := range n {
				low, high := b.GP64(), b.GP64()
				b.MULXQ(limb(number, j), low, high)
				b.ADOXQ(low, sum[j])
				b.ADCXQ(high, sum[j+1])
			}
			b.ADOXQ(nothing, sum[n])
			b.ADCXQ(nothing, sum[n+1])
			b.ADOXQ(nothing, sum[n+1])
		}
		for i := range n {
			b.MOVQ(limb(y, i), reg.RDX)
			addMul(x)
			b.MOVQ(inFrame("inverse"), reg.RDX)
			b.IMULQ(sum[0], reg.RDX)
			addMul(q)
			sum = append(sum[1:], sum[0]) // which is zero
		}
		// z keeps the sum, in case q is too much to take from it.
		subtract := b.SUBQ
		for j := range n {
			b.MOVQ(sum[j], limb(z, j))
			subtract(limb(q, j), sum[j])
			subtract = b.SBBQ
		}
		b.SBBQ(operand.U8(0), sum[n])
		for j := range n {
			b.CMOVQCS(limb(z, j), sum[j])
			b.MOVQ(sum[j], limb(z, j))
		}
		for _, pointer := range []reg.Register{z, x, y} {
			b.ADDQ(operand.U8(8*n), pointer)
		}
	})
	b.RET()
}

// zero returns a register that is zero, and clears both carries.
func zero() reg.Register {
	r := b.GP64()
	b.XORQ(r, r)
	return r
}
