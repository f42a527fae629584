package expand

// This file evaluates a formula on factored values. A chain of additions is one sum, and a chain of
// multiplications one product, however it was bracketed.

import (
	"slices"

	"lacunary/core/internal/formula/program"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
)

// A role says what is done with a node.
type role uint8

const (
	unneeded role = iota // it lies within a polynomial
	linked               // it is within the chain of the one node that uses it
	computed
)

func isSum(node program.Node) bool { return node.Op == program.Add || node.Op == program.Subtract }

// isPolynomial reports whether a node is evaluated as a polynomial. Products and powers are not, even
// without a division, since their factors are worth knowing.
func isPolynomial(f *program.Formula, i int32) bool {
	return f.Nodes[i].IsLeaf() || isSum(f.Nodes[i]) && !f.Fractional[i]
}

// roles returns that of each node, and how often its value is used.
func roles(f *program.Formula) ([]role, []int32) {
	roles, uses := make([]role, f.Root+1), make([]int32, f.Root+1)
	roles[f.Root] = computed
	for _, i := range slices.Backward(f.Steps) {
		node := f.Nodes[i]
		if roles[i] == unneeded || isPolynomial(f, i) {
			continue
		}
		f.Operands(node, func(k int32) {
			operand := f.Nodes[k]
			continues := isSum(node) && isSum(operand) || node.Op == program.Multiply && operand.Op == program.Multiply
			roles[k] = computed
			if continues && f.Uses[k] == 1 && !isPolynomial(f, k) {
				roles[k] = linked
			}
			uses[k]++
		})
	}
	return roles, uses
}

// evaluate returns the value of the formula, reduced.
func (c *canceller) evaluate() factored {
	f := c.formula
	c.memory.resize(stepBytes * float64(len(f.Uses)))
	roles, uses := roles(f)
	values := make([]factored, f.Root+1)
	take := func(i int32) factored {
		x := values[i]
		uses[i]--
		if uses[i] == 0 {
			c.memory.resize(-x.bytes())
			values[i] = factored{}
		}
		return x
	}
	// chain returns the values at the ends of the chain of node i, with their signs.
	chain := func(i int32) (ends []factored) {
		type link struct {
			node     int32
			negative bool
		}
		for stack := []link{{i, false}}; len(stack) > 0; {
			l := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			switch node := f.Nodes[l.node]; {
			case l.node == i || roles[l.node] == linked:
				stack = append(stack, link{node.B, l.negative != (node.Op == program.Subtract)}, link{node.A, l.negative})
			case l.negative:
				ends = append(ends, take(l.node).negated())
			default:
				ends = append(ends, take(l.node))
			}
		}
		return ends
	}
	polynomials := map[int32]*sparse.Poly{} // those that later ones may be built on
	hinted := map[*factor]bool{}
	for _, i := range f.Steps {
		if roles[i] != computed {
			continue
		}
		c.env.Check()
		switch node := f.Nodes[i]; {
		case node.IsLeaf():
			values[i] = c.factoredLeaf(node)
		case isPolynomial(f, i):
			value := Run(c.env, f.Part(i, func(k int32) *sparse.Poly { return polynomials[k] }))
			if f.Uses[i] > uses[i] {
				polynomials[i] = c.memory.replace(nil, value)
			}
			values[i] = c.factoredOf(value)
		case isSum(node):
			values[i] = c.sum(chain(i))
		case node.Op == program.Multiply:
			values[i] = c.product(chain(i)...)
		case node.Op == program.Negate:
			values[i] = take(node.A).negated()
		case node.Op == program.Power:
			values[i] = c.raised(take(node.A), f.Exponent(node))
		default:
			divisor := take(node.B)
			c.requireNonzero(divisor, i)
			c.hint(divisor, hinted)
			values[i] = c.product(take(node.A), divisor.inverse())
		}
		c.memory.resize(values[i].bytes())
	}
	if isSum(f.Nodes[f.Root]) { // which reduces its value
		return values[f.Root]
	}
	return c.reduced(values[f.Root])
}

// requireNonzero fails with ErrZeroDivision if the divisor of a division is zero.
func (c *canceller) requireNonzero(divisor factored, division int32) {
	if divisor.isZero() {
		f := c.formula
		checkValue(c.env, f, f.Nodes[division].B, fraction{numerator: sparse.Zero(f.Variables)}, c.budget.work())
		f.Fail(run.ErrZeroDivision, division, "division by zero")
	}
}

// hint notes the short factors of a divisor for reconstruction, unless they are hinted already.
func (c *canceller) hint(divisor factored, hinted map[*factor]bool) {
	for _, p := range divisor.powers {
		if p.exponent > 0 && p.poly.Len() > 1 && p.poly.Bytes() <= sharedFactorBytes && !hinted[p.factor] {
			hinted[p.factor] = true
			c.denominators = append(c.denominators, p.poly)
		}
	}
}
