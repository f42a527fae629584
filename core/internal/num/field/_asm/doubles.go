package main

// This file emits the transform for AVX2, which keeps its words as doubles from the first level to
// the last, and its multipliers w as doubles beside the correctly rounded w/q.
//
// Bounds are in units of q < 2^50. As |w| ≤ q/2, the ratio is off by at most 2^−55, and so a product
// yw − kq is within |y|/32 of what the rounding of k = y·(w/q) leaves. The generator follows the bound
// of every vector, and refuses to emit a kernel in which one could be exceeded.

import (
	"fmt"
	"math"

	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	// Adding skewedRounder rounds a number from −2.5·2^50 to 1.5·2^50 to the nearest integer, and a larger
	// one to the nearest even integer. Its range is wider than that of the usual 1.5·2^52, which spares
	// the inverse transform half of its reductions.
	skewedRounder = 13 << 49
	// nearestBound and productBound are those ranges, for a y that is multiplied.
	nearestBound, productBound = 3.0, 5.0
	// exactBound is how far doubles hold all integers.
	exactBound = 8.0
	// centredBound holds x − q·round(x/q).
	centredBound = 0.501
	// forwardBound and inverseBound hold the words in memory between two passes.
	forwardBound, inverseBound = 2.0, 1.15

	vectorBytes = 32
	// tailPairs is how many pairs of vectors a tail takes at once. A butterfly has a latency of about 17
	// cycles and takes 2 to issue, so all kernels work on four at a time.
	tailPairs = 4
)

// A double is a vector of integers, none above the bound in absolute value.
type double struct {
	reg   reg.VecVirtual
	bound float64
}

// A multiplier loads w/q and w. Loads are cheaper than the registers to keep them.
type multiplier func() (ratio, w reg.VecVirtual)

// A butterfly is two vectors, which it replaces, and their multiplier.
type butterfly struct {
	x, y *double
	w    multiplier
}

// doubles is the state of one kernel.
type doubles struct {
	field, w, ratios reg.Register
	block            reg.Register // 8 times the block's number
	q, rounder       reg.VecVirtual
	// middles are 2^52 + q and 2^52 + 2q.
	middles [2]operand.Op
}

func doubleKernels() {
	for _, inverse := range []bool{false, true} {
		name := map[bool]string{false: "forward", true: "inverse"}[inverse]
		for levels := 1; levels <= 2; levels++ {
			doublePass(fmt.Sprint(name, 1<<levels), inverse, levels)
		}
	}
	for levels := range 3 {
		forwardTail(fmt.Sprint("forwardTail", levels), levels, (*doubles).storeResidue)
		inverseTail(levels)
	}
	forwardTail("factorTail", 2, func(s *doubles, x double, to operand.Mem) { b.VMOVUPD(s.centre(x).reg, to) })
	productTail()
	conversions()
	combine()
}

func beginDoubles(name, arguments string) *doubles {
	b.TEXT(name+"AVX2", b.NOSPLIT, "func(f *uint64, "+arguments+")")
	b.Pragma("noescape")
	s := &doubles{field: argument("f")}
	s.q = ymm(b.VBROADCASTSD, at(s.field).Offset(atFloat))
	s.rounder = ymm(b.VMOVUPD, repeated("skewedRounder", math.Float64bits(skewedRounder)))
	return s
}

// withTables loads the arguments that address the multipliers.
func (s *doubles) withTables() *doubles {
	s.w, s.ratios, s.block = argument("w"), argument("quotients"), bytes("first")
	return s
}

// withWords prepares the conversions from and to words. A kernel that is short of registers keeps their
// constants in its frame.
func (s *doubles) withWords(inFrame bool) *doubles {
	middle := ymm(b.VMOVUPD, two52())
	for i := range s.middles {
		middle = ymm(b.VADDPD, s.q, middle)
		s.middles[i] = middle
		if inFrame {
			s.middles[i] = b.AllocLocal(vectorBytes)
			b.VMOVUPD(middle, s.middles[i])
		}
	}
	return s
}

func require(bound, most float64) {
	if bound > most {
		panic(fmt.Sprintf("a vector may reach %g·q, above %g·q", bound, most))
	}
}

// loadWords loads words below span·q, for a span of 2 or 4.
func (s *doubles) loadWords(from operand.Mem, span int) double {
	x := ymm(b.VORPD, two52(), ymm(b.VMOVUPD, from))
	return double{ymm(b.VSUBPD, s.middles[span/2-1], x), float64(span) / 2}
}

// storeResidue stores words in [0, q). No lane is −0: a sum that cancels is +0.
func (s *doubles) storeResidue(x double, to operand.Mem) {
	x = s.below(x, 0.99)
	offset := ymm(blend, x.reg, s.middles[0], ymm(b.VMOVUPD, two52()))
	put(ymm(b.VXORPD, two52(), ymm(b.VADDPD, offset, x.reg)), to)
}

// nearest returns round(x·ratio), and overwrites the ratio.
func (s *doubles) nearest(x, ratio reg.VecVirtual) reg.VecVirtual {
	update(b.VFMADD213PD, s.rounder, x, ratio)
	return ymm(b.VSUBPD, s.rounder, ratio)
}

func (s *doubles) inverseQ() reg.VecVirtual {
	return ymm(b.VBROADCASTSD, at(s.field).Offset(atFloatInverse))
}

// centre returns x − q·round(x/q), and overwrites x.
func (s *doubles) centre(x double) double {
	require(x.bound, exactBound)
	update(b.VFNMADD231PD, s.nearest(x.reg, s.inverseQ()), s.q, x.reg)
	return double{x.reg, centredBound}
}

func (s *doubles) below(x double, bound float64) double {
	if x.bound > bound {
		return s.centre(x)
	}
	return x
}

// scale multiplies the y of each butterfly by its multiplier. The products advance in step.
func (s *doubles) scale(group []butterfly) {
	var highs, quotients []reg.VecVirtual
	for _, f := range group {
		quotient, w := f.w()
		update(b.VFMADD213PD, s.rounder, f.y.reg, quotient)
		high := ymm(b.VMULPD, w, f.y.reg)
		update(b.VFMSUB213PD, high, w, f.y.reg) // the low part
		highs, quotients = append(highs, high), append(quotients, quotient)
	}
	for _, quotient := range quotients {
		update(b.VSUBPD, s.rounder, quotient, quotient)
	}
	for i, quotient := range quotients {
		update(b.VFNMADD231PD, quotient, s.q, highs[i])
	}
	for i, f := range group {
		require(f.y.bound, productBound)
		rounding := 0.5
		if f.y.bound > nearestBound {
			rounding = 1
		}
		*f.y = double{ymm(b.VADDPD, highs[i], f.y.reg), rounding + f.y.bound/32}
	}
}

// addAndSubtract replaces x and y by x + y and x − y.
func addAndSubtract(group []butterfly) {
	for _, f := range group {
		bound := f.x.bound + f.y.bound
		require(bound, exactBound)
		*f.x, *f.y = double{ymm(b.VADDPD, f.y.reg, f.x.reg), bound}, double{ymm(b.VSUBPD, f.y.reg, f.x.reg), bound}
	}
}

// level emits independent butterflies, two at a time, which is what the registers allow.
func (s *doubles) level(inverse bool, butterflies []butterfly) {
	for i := 0; i < len(butterflies); i += 2 {
		group := butterflies[i : i+2]
		if !inverse {
			s.scale(group)
			addAndSubtract(group)
			continue
		}
		addAndSubtract(group)
		s.scale(group)
		for _, f := range group {
			*f.x = s.below(*f.x, productBound/2)
		}
	}
}

// twiddle returns count multipliers from number (block << depth) + skip on, spread over the lanes in order.
func (s *doubles) twiddle(depth, skip, count int) multiplier {
	load := func(table reg.Register) reg.VecVirtual {
		entry := operand.Mem{Base: table, Index: s.block, Scale: 1 << depth, Disp: 8 * skip}
		switch count {
		case 1:
			return ymm(b.VBROADCASTSD, entry)
		case 2:
			pair := b.YMM()
			b.VBROADCASTF128(entry, pair)
			return ymm(b.VPERMILPD, operand.U8(0b1100), pair)
		}
		return ymm(b.VMOVUPD, entry)
	}
	return func() (ratio, w reg.VecVirtual) { return load(s.ratios), load(s.w) }
}

// doublePass is pass, on two vectors of each row at a time.
func doublePass(name string, inverse bool, levels int) {
	const columns = 2
	s := beginDoubles(name, "a, w, quotients *uint64, first, blocks, stride, n int").withTables()
	parts, stride, size := 1<<levels, bytes("stride"), bytes("n")
	bound := map[bool]float64{false: forwardBound, true: inverseBound}[inverse]
	rows := []reg.Register{argument("a")}
	repeat("block", argument("blocks"), func() {
		for k := 1; k < parts; k++ {
			rows = append(rows, b.GP64())
			b.LEAQ(indexed(rows[k-1], stride), rows[k])
		}
		sweep("column", size, columns*vectorBytes, func(offset reg.Register) {
			// Vector i is in row i%parts.
			place := func(i int) operand.Mem { return indexed(rows[i%parts], offset).Offset(i / parts * vectorBytes) }
			x := make([]double, columns*parts)
			for i := range x {
				x[i] = double{ymm(b.VMOVUPD, place(i)), bound}
			}
			for i := 0; i < len(x) && !inverse; i += parts {
				x[i] = s.centre(x[i]) // the only row that is never multiplied
			}
			for step := range levels {
				depth := step
				if inverse {
					depth = levels - 1 - step
				}
				var butterflies []butterfly
				distance := parts / 2 >> depth
				for i := range x {
					if i&distance == 0 {
						butterflies = append(butterflies, butterfly{&x[i], &x[i+distance], s.twiddle(depth, i%parts/(2*distance), 1)})
					}
				}
				s.level(inverse, butterflies)
			}
			for i := range x {
				b.VMOVUPD(s.below(x[i], bound).reg, place(i))
			}
		})
		b.LEAQ(indexed(rows[parts-1], stride), rows[0])
		b.ADDQ(operand.U8(8), s.block)
	})
	end()
}

// exchange brings the partners of the level at depth 1 or 2 of a tail into the same lanes of x and y,
// with their blocks in the order of the table. It is its own inverse.
func exchange(x, y *double, depth int) {
	var low, high reg.VecVirtual
	if depth == 1 {
		low, high = crossHalves(x.reg, y.reg)
	} else {
		low, high = ymm(b.VUNPCKLPD, y.reg, x.reg), ymm(b.VUNPCKHPD, y.reg, x.reg)
	}
	bound := max(x.bound, y.bound)
	*x, *y = double{low, bound}, double{high, bound}
}

// tailRounds is tail, between the given load and store. They take the offset in bytes of a vector.
func (s *doubles) tailRounds(inverse bool, levels int, load func(operand.Mem) double, store func(double, operand.Mem)) {
	offset := b.GP64()
	b.XORQ(offset, offset)
	repeat("round", argument("rounds"), func() {
		x := make([]double, 2*tailPairs)
		for k := range x {
			x[k] = load(at(offset).Offset(k * vectorBytes))
		}
		for step := 0; step <= levels; step++ {
			depth := step
			if inverse {
				depth = levels - step
			}
			var butterflies []butterfly
			for k := range tailPairs {
				butterflies = append(butterflies, butterfly{&x[2*k], &x[2*k+1], s.twiddle(depth, k<<depth, 1<<depth)})
			}
			for k := 0; k < len(x) && depth > 0 && !inverse; k += 2 {
				exchange(&x[k], &x[k+1], depth)
			}
			s.level(inverse, butterflies)
			for k := 0; k < len(x) && depth > 0 && inverse; k += 2 {
				exchange(&x[k], &x[k+1], depth)
			}
		}
		for k := range x {
			store(x[k], at(offset).Offset(k*vectorBytes))
		}
		b.ADDQ(operand.U32(len(x)*vectorBytes), offset)
		b.ADDQ(operand.U8(8*tailPairs), s.block)
	})
	end()
}

// within returns the place at an offset from the start of an array.
func within(array reg.Register, offset operand.Mem) operand.Mem {
	return indexed(array, offset.Base).Offset(offset.Disp)
}

const tailArguments = "a, w, quotients *uint64, first, rounds int"

func forwardTail(name string, levels int, store func(s *doubles, x double, to operand.Mem)) {
	s, a := beginDoubles(name, tailArguments).withTables().withWords(true), argument("a")
	s.tailRounds(false, levels,
		func(offset operand.Mem) double { return double{ymm(b.VMOVUPD, within(a, offset)), forwardBound} },
		func(x double, offset operand.Mem) { store(s, x, within(a, offset)) })
}

// inverseRounds is tailRounds for the inverse transform of a.
func (s *doubles) inverseRounds(a reg.Register, levels int, load func(offset operand.Mem) double) {
	s.tailRounds(true, levels, load, func(x double, offset operand.Mem) { b.VMOVUPD(s.below(x, inverseBound).reg, within(a, offset)) })
}

func inverseTail(levels int) {
	s, a := beginDoubles(fmt.Sprint("inverseTail", levels), tailArguments).withTables().withWords(true), argument("a")
	s.inverseRounds(a, levels, func(offset operand.Mem) double { return s.loadWords(within(a, offset), 2) })
}

// productTail is the inverse tail of the product of two results of factorTail. That product is
// below 2^48·q, so its quotient is off by less than 3·2^−5 before it is rounded.
func productTail() {
	s := beginDoubles("productTail", "a, b, w, quotients *uint64, first, rounds int").withTables()
	x, y := argument("a"), argument("b")
	s.inverseRounds(x, 2, func(offset operand.Mem) double {
		low := ymm(b.VMOVUPD, within(x, offset))
		high := ymm(b.VMULPD, within(y, offset), low)
		update(b.VFMSUB132PD, within(y, offset), high, low)
		update(b.VFNMADD231PD, s.nearest(high, s.inverseQ()), s.q, high)
		return double{ymm(b.VADDPD, low, high), 0.6}
	})
}

// combine emits field.Combine. Each of its factors is a multiplier and its ratio.
func combine() {
	const vectors = 2
	s := beginDoubles("combine", "dst, a, b, c, factors *uint64, n int")
	dst, operands, factors := argument("dst"), []reg.Register{argument("a"), argument("b"), argument("c")}, argument("factors")
	var multipliers []multiplier
	for i := range operands {
		w, ratio := ymm(b.VBROADCASTSD, at(factors).Offset(16*i)), ymm(b.VBROADCASTSD, at(factors).Offset(16*i+8))
		multipliers = append(multipliers, func() (_, _ reg.VecVirtual) { return ymm(b.VMOVAPD, ratio), w })
	}
	const taken = 8 // q, the rounder, and the multipliers
	sweep("loop", bytes("n"), vectors*vectorBytes, func(offset reg.Register) {
		interleave(taken, func() {
			for k := range vectors {
				var sum double
				for i, operand := range operands {
					term := double{ymm(b.VMOVUPD, indexed(operand, offset).Offset(k*vectorBytes)), forwardBound}
					s.scale([]butterfly{{y: &term, w: multipliers[i]}})
					if i > 0 {
						term = double{ymm(b.VADDPD, sum.reg, term.reg), sum.bound + term.bound}
					}
					sum = term
				}
				require(sum.bound, forwardBound)
				put(sum.reg, indexed(dst, offset).Offset(k*vectorBytes))
			}
		})
	})
	end()
}

// conversions emits the kernels that take words to doubles and back. Their lengths are positive
// multiples of the lanes.
func conversions() {
	each := func(name, scalars string, prepare func(s *doubles), body func(s *doubles, dst, a operand.Mem)) {
		s := beginDoubles(name, "dst, a *uint64, n int"+scalars).withWords(false)
		dst, a := argument("dst"), argument("a")
		prepare(s)
		const taken = 6 // q, the rounder, the two middles, and a multiplier with its ratio
		sweepInterleaved(bytes("n"), taken, func(offset operand.Mem) { body(s, within(dst, offset), within(a, offset)) })
		end()
	}
	nothing := func(*doubles) {}
	each("enter", "", nothing, func(s *doubles, dst, a operand.Mem) { put(s.loadWords(a, 4).reg, dst) })
	each("enterInverse", "", nothing, func(s *doubles, dst, a operand.Mem) { put(s.loadWords(a, 2).reg, dst) })
	each("leave", "", nothing, func(s *doubles, dst, a operand.Mem) {
		s.storeResidue(double{ymm(b.VMOVUPD, a), forwardBound}, dst)
	})
	// twiddles turns the residues a into multipliers, and sets dst to their ratios.
	each("twiddles", "", nothing, func(s *doubles, dst, a operand.Mem) {
		w := s.centre(s.loadWords(a, 2)).reg
		put(w, a)
		put(ymm(b.VDIVPD, s.q, w), dst)
	})
	// leaveScaled multiplies by the centred residue s.
	var w, ratio reg.VecVirtual
	each("leaveScaled", ", s float64", func(s *doubles) {
		w = ymm(b.VBROADCASTSD, inFrame("s"))
		ratio = ymm(b.VDIVPD, s.q, w)
	}, func(s *doubles, dst, a operand.Mem) {
		x := double{ymm(b.VMOVUPD, a), max(inverseBound, forwardBound)} // it takes the results of combine too
		s.scale([]butterfly{{y: &x, w: func() (_, _ reg.VecVirtual) { return ymm(b.VMOVAPD, ratio), w }}})
		s.storeResidue(x, dst)
	})
}
