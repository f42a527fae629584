package program

// This file compiles sums of fractions over a common denominator. A summand then takes three products in
// place of an inversion, which at a few points costs a hundred.

import "lacunary/core/internal/run/price"

// A quotient is the numbers of two values. The denominator is none for 1.
type quotient struct{ numerator, denominator int32 }

// CompileFractions is Compile for code whose VanishingDivision is not asked for. It declines the same
// points: a denominator is the product of its divisors, and is inverted before anything but a sum uses it.
func (f *Formula) CompileFractions() *Code {
	c := f.newCompiler()
	values := make([]int32, len(f.Uses))
	denominators := make([]int32, len(f.Uses))
	pending := func(i int32) quotient { return quotient{values[i], denominators[i]} }
	settle := func(i int32) {
		if denominators[i] != none {
			values[i] = c.divide(values[i], denominators[i], i)
			denominators[i] = none
		}
	}
	for _, i := range f.Steps {
		var value quotient
		switch node := f.Nodes[i]; node.Op {
		case Add:
			value = c.quotientSum(opAdd, pending(node.A), pending(node.B))
		case Subtract:
			value = c.quotientSum(opSubtract, pending(node.A), pending(node.B))
		case Divide:
			f.Operands(node, settle)
			value = quotient{values[node.A], values[node.B]}
		default:
			f.Operands(node, settle)
			value = quotient{c.node(i, values), none}
		}
		values[i], denominators[i] = value.numerator, value.denominator
	}
	settle(f.Root)
	return c.finish(values[f.Root])
}

// quotientSum adds or subtracts.
func (c *compiler) quotientSum(op opcode, x, y quotient) quotient {
	times := func(a, b int32) int32 {
		switch {
		case a == none:
			return b
		case b == none:
			return a
		}
		return c.multiply(a, b)
	}
	left, right := times(x.numerator, y.denominator), times(y.numerator, x.denominator)
	return quotient{c.emit(op, left, right, none, price.CodeSum), times(x.denominator, y.denominator)}
}

// Instructions returns how many the code has.
func (c *Code) Instructions() int { return len(c.instructions) }
