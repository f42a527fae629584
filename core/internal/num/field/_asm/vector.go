package main

import (
	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// vectorKernels emits the kernels that work lane by lane. Their lengths are positive multiples of
// the number of lanes.
func vectorKernels(set isa) {
	type memory = []operand.Mem
	plain := func(name string, inputs int, formula func(in memory) value) {
		function(set, name, "dst, a, b, c, d *uint64, n int")
		lanewise(set, inputs, 0, formula)
	}
	product := func(in memory) value { return set.mul(set.load(in[0]), set.load(in[1])) }
	if _, ok := set.(*fma); ok {
		wordSum("add", b.VPADDQ)
		wordSum("sub", b.VPSUBQ)
	} else {
		plain("add", 2, func(in memory) value { return set.add(set.load(in[0]), set.load(in[1])) })
		plain("sub", 2, func(in memory) value { return set.sub(set.load(in[0]), set.load(in[1])) })
	}
	plain("mul", 2, product)
	plain("mulAdd", 3, func(in memory) value { return set.add(product(in), set.load(in[2])) })
	plain("mulSub", 3, func(in memory) value { return set.sub(set.load(in[2]), product(in)) })
	plain("mulPair", 4, func(in memory) value { return set.add(product(in), product(in[2:])) })
	if integers, ok := set.(*ifma); ok {
		plain("settle", 1, func(in memory) value { return integers.loadLazy(in[0], 4) })
	}

	scaled := func(name string, inputs, factors int, formula func(in memory, s []factor) value) {
		function(set, name, "dst, a, b *uint64, n int, s, sQuotient, t, tQuotient uint64")
		var s []factor
		for _, scalar := range []string{"s", "t"}[:factors] {
			s = append(s, set.factor(inFrame(scalar), inFrame(scalar+"Quotient"), 1))
		}
		lanewise(set, inputs, factors, func(in memory) value { return formula(in, s) })
	}
	multiple := func(in memory, s []factor) value { return set.scale(set.load(in[0]), s[0]) }
	scaled("shift", 1, 1, func(in memory, s []factor) value { return set.add(set.load(in[0]), value{s[0].w, 1}) })
	scaled("scale", 1, 1, multiple)
	scaled("scaleAdd", 2, 1, func(in memory, s []factor) value { return set.add(multiple(in, s), set.load(in[1])) })
	scaled("scalePair", 2, 2, func(in memory, s []factor) value {
		return set.add(multiple(in, s), multiple(in[1:], s[1:]))
	})
	scaled("absorb", 2, 2, func(in memory, s []factor) value {
		high, low := set.halves(in[0])
		return set.add(set.add(set.scale(low, s[0]), set.scale(high, s[1])), set.load(in[1]))
	})
	dot(set)
	convolve(set)
}

// lanewise emits the loop dst[i] = formula(a[i], b[i], …).
func lanewise(set isa, inputs, factors int, formula func(in []operand.Mem) value) {
	dst := argument("dst")
	var sources []reg.Register
	for _, name := range []string{"a", "b", "c", "d"}[:inputs] {
		sources = append(sources, argument(name))
	}
	vector := func(offset operand.Mem) {
		var in []operand.Mem
		for _, source := range sources {
			in = append(in, within(source, offset))
		}
		set.store(formula(in), within(dst, offset))
	}
	if _, ok := set.(*fma); ok {
		sweepInterleaved(bytes("n"), fmaConstants+factors, vector)
	} else {
		sweep("loop", bytes("n"), 8*set.lanes(), func(offset reg.Register) { vector(at(offset)) })
	}
	end()
}

// dot emits dst[i] = c[i] + Σ a[k·aStep + i]·b[k·bStep + i], for 1 to 8 terms k.
func dot(set isa) {
	function(set, "dot", "dst, c, a, b *uint64, n, aStep, bStep, terms int")
	dst, c, x, y := argument("dst"), argument("c"), argument("a"), argument("b")
	xStep, yStep := bytes("aStep"), bytes("bStep")
	sweep("loop", bytes("n"), 8*set.lanes(), func(offset reg.Register) {
		total := set.sum(set.load(indexed(c, offset)), func(term func(x, y value)) {
			xRow, yRow := copyOf(x), copyOf(y)
			repeat("term", argument("terms"), func() {
				term(set.load(indexed(xRow, offset)), set.load(indexed(yRow, offset)))
				b.ADDQ(xStep, xRow)
				b.ADDQ(yStep, yRow)
			})
		})
		set.store(total, indexed(dst, offset))
	})
	end()
}

// convolve emits sums[k − first] += Σ a[i·stride]·b[(k − i)·stride] over i ≤ k, on one vector, for
// so many blocks of four k from first on. A block shares its loads, and hides the multiplier's latency.
func convolve(set isa) {
	const rows = 4
	function(set, "convolve", "sums, a, b *uint64, stride, first, blocks int")
	sums, x, y, stride, k := argument("sums"), argument("a"), argument("b"), bytes("stride"), argument("first")
	vector := 8 * set.lanes()
	// row returns one of the four rows from base on.
	triple := b.GP64()
	b.LEAQ(operand.Mem{Base: stride, Index: stride, Scale: 2}, triple)
	row := func(base reg.Register, j int) value {
		return set.load([]operand.Mem{at(base), indexed(base, stride), {Base: base, Index: stride, Scale: 2}, indexed(base, triple)}[j])
	}
	repeat("block", argument("blocks"), func() {
		var starts []value
		for j := range rows {
			starts = append(starts, set.load(at(sums).Offset(j*vector)))
		}
		totals := set.longSums(starts, func(term func(int, value, value)) {
			xRow, yRow, count := copyOf(x), copyOf(k), copyOf(k)
			b.IMULQ(stride, yRow)
			b.ADDQ(y, yRow)
			b.INCQ(count)
			repeat("term", count, func() {
				factor := row(xRow, 0)
				for j := range rows {
					term(j, factor, row(yRow, j))
				}
				b.ADDQ(stride, xRow)
				b.SUBQ(stride, yRow)
			})
			for i := 1; i < rows; i++ {
				for j := i; j < rows; j++ {
					term(j, row(xRow, i-1), row(y, j-i))
				}
			}
		})
		for j, total := range totals {
			set.store(total, at(sums).Offset(j*vector))
		}
		b.ADDQ(operand.U32(rows*vector), sums)
		b.ADDQ(operand.U8(rows), k)
	})
	end()
}

// wordSum emits the sum or the difference for AVX2. It stays on integers, where it takes a quarter of the
// instructions: of two candidates that are q apart, the lower is right unless it is negative.
func wordSum(name string, operation func(...operand.Op)) {
	b.TEXT(name+"AVX2", b.NOSPLIT, "func(f *uint64, dst, a, b, c, d *uint64, n int)")
	b.Pragma("noescape")
	q := ymm(b.VPBROADCASTQ, at(argument("f")).Offset(atModulus))
	dst, x, y := argument("dst"), argument("a"), argument("b")
	sweepInterleaved(bytes("n"), 1, func(offset operand.Mem) {
		lower := ymm(operation, within(y, offset), ymm(b.VMOVUPD, within(x, offset)))
		upper := lower
		if name == "add" {
			lower = ymm(b.VPSUBQ, q, upper)
		} else {
			upper = ymm(b.VPADDQ, q, lower)
		}
		put(ymm(blend, lower, upper, lower), within(dst, offset))
	})
	end()
}
