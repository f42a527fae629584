package main

import (
	"fmt"

	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// graeffeRoots is how many results a kernel takes at once.
const graeffeRoots = 32

// graeffe emits field.GraeffeVec or field.TangentVec in AVX2, for values in the order that vectors of so
// many lanes leave. The first takes the same operand twice.
func graeffe(set *fma, lanes int, tangent bool) {
	name := map[bool]string{false: "graeffe", true: "tangent"}[tangent]
	function(set, fmt.Sprint(name, lanes), "dst, a, b *uint64, n int")
	dst, x, y := argument("dst"), argument("a"), argument("b")
	place := func(root int) int { return root + root&-lanes }
	sweep("loop", bytes("n"), 8*graeffeRoots, func(offset reg.Register) {
		load := func(base reg.Register, word int) value {
			return set.load(operand.Mem{Base: base, Index: offset, Scale: 2, Disp: 8 * word})
		}
		interleave(fmaConstants, func() {
			for first := 0; first < graeffeRoots; first += 8 {
				var products [2]value // for four roots each
				for half := range products {
					plus := place(first + 4*half)
					products[half] = set.mul(load(x, plus), load(y, plus+lanes))
					if tangent {
						products[half] = set.add(products[half], set.mul(load(x, plus+lanes), load(y, plus)))
					}
				}
				low, high := crossHalves(products[0].reg, products[1].reg)
				to := indexed(dst, offset).Offset(8 * place(first/2))
				set.store(value{ymm(b.VUNPCKLPD, high, low), products[0].bound}, to)
				set.store(value{ymm(b.VUNPCKHPD, high, low), products[0].bound}, to.Offset(8*lanes))
			}
		})
	})
	end()
}

// crossHalves returns the low halves of x and y, and their high halves.
func crossHalves(x, y reg.VecVirtual) (low, high reg.VecVirtual) {
	return ymm(crossLanes, operand.U8(0x20), y, x), ymm(crossLanes, operand.U8(0x31), y, x)
}
