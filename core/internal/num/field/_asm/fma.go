package main

import (
	"math"

	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// fma is AVX2 with fused multiply-adds. Values are integers of either sign held in doubles, exact
// up to 2^53 > 8q. Multipliers are centred, so |w| ≤ q/2.
//
// A product xy is split exactly into h + l, and k = round(h/q) is taken with a relative error of
// at most 3·2^−53. For |xy/q| ≤ 2^50, then, |xy − kq| ≤ (½ + ⅜)·q < q.
type fma struct {
	q, inverseQ, rounder reg.VecVirtual
	// two52 and lifted are 2^52 and 2^52 + q.
	two52, lifted reg.VecVirtual
}

// fmaConstants is the number of registers that begin takes.
const fmaConstants = 5

func (*fma) name() string { return "AVX2" }
func (*fma) lanes() int   { return 4 }

func repeated(name string, word uint64) operand.Mem { return constant(name, word, word, word, word) }

// two52 has an integer below 2^52 as the low bits of its sum with it.
func two52() operand.Mem { return repeated("two52", math.Float64bits(1<<52)) }

func (s *fma) begin(f reg.Register) {
	s.q = ymm(b.VBROADCASTSD, at(f).Offset(atFloat))
	s.inverseQ = ymm(b.VBROADCASTSD, at(f).Offset(atFloatInverse))
	s.rounder = ymm(b.VMOVUPD, repeated("rounder", math.Float64bits(3<<51)))
	s.two52 = ymm(b.VMOVUPD, two52())
	s.lifted = ymm(b.VADDPD, s.two52, s.q)
}

func (s *fma) toFloat(words reg.VecVirtual) value {
	return value{ymm(b.VSUBPD, s.two52, ymm(b.VORPD, s.two52, words)), 1}
}

func (s *fma) load(from operand.Mem) value { return s.toFloat(ymm(b.VMOVUPD, from)) }

func (s *fma) halves(from operand.Mem) (high, low value) {
	x := ymm(b.VMOVUPD, from)
	return s.toFloat(ymm(b.VPSRLQ, operand.U8(32), x)), s.toFloat(ymm(b.VANDPD, repeated("lows32", 1<<32-1), x))
}

// centre returns x − q·round(x/q), and overwrites x.
func (s *fma) centre(x reg.VecVirtual) reg.VecVirtual {
	k := ymm(b.VMOVAPD, x)
	update(b.VFMADD213PD, s.rounder, s.inverseQ, k)
	update(b.VFNMADD231PD, ymm(b.VSUBPD, s.rounder, k), s.q, x)
	return x
}

func (s *fma) below(v value, bound int) value {
	if v.bound > bound {
		return value{s.centre(v.reg), 1}
	}
	return v
}

// store adds q to the negative lanes. None is −0: a sum that cancels is +0 when rounding to nearest.
func (s *fma) store(v value, to operand.Mem) {
	x := s.below(v, 1).reg
	offset := ymm(blend, x, s.lifted, s.two52)
	put(ymm(b.VXORPD, s.two52, ymm(b.VADDPD, offset, x)), to)
}

// blend and crossLanes give two instructions the type of the others.
func blend(o ...operand.Op)      { b.VBLENDVPD(o[0], o[1], o[2], o[3]) }
func crossLanes(o ...operand.Op) { b.VPERM2F128(o[0], o[1], o[2], o[3]) }

func (s *fma) factor(w, _ operand.Mem, _ int) factor {
	return factor{w: s.centre(s.toFloat(ymm(b.VBROADCASTSD, w)).reg)}
}

func (s *fma) add(x, y value) value { return value{ymm(b.VADDPD, y.reg, x.reg), x.bound + y.bound} }
func (s *fma) sub(x, y value) value { return value{ymm(b.VSUBPD, y.reg, x.reg), x.bound + y.bound} }

func (s *fma) mul(x, y value) value {
	high, low := ymm(b.VMULPD, x.reg, y.reg), ymm(b.VMOVAPD, x.reg)
	update(b.VFMSUB213PD, high, y.reg, low)
	return value{ymm(b.VADDPD, low, s.centre(high)), 1}
}

// scale takes |x| ≤ 2^51.
func (s *fma) scale(x value, f factor) value { return s.mul(x, value{reg: f.w}) }

// sum stays below q + 8·⅞·q.
func (s *fma) sum(start value, loop func(term func(x, y value))) value {
	loop(func(x, y value) { b.VADDPD(s.mul(x, y).reg, start.reg, start.reg) })
	return value{start.reg, 8}
}

// longSums centres each sum after every product.
func (s *fma) longSums(starts []value, loop func(term func(sum int, x, y value))) []value {
	loop(func(sum int, x, y value) {
		b.VADDPD(s.mul(x, y).reg, starts[sum].reg, starts[sum].reg)
		s.centre(starts[sum].reg)
	})
	return starts
}
