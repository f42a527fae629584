// Package program holds straight-line programs, infers bounds on their values, and evaluates them
// at many points at once.
//
// A program computes in the field of fractions of Z[x_1, …, x_n]. Its leaves are sums of terms,
// so that a polynomial written out costs no node per term.
//
// A Program is built node by node, and a Formula is the part of it that one node needs. A formula has
// Bounds, and compiles to Code, which runs on a machine for word primes or for any modulus.
// determinant.go and resultant.go each hold all three stages of their operation.
package program

import (
	"errors"
	"math"
	"unsafe"

	"lacunary/core/internal/formula/pattern"
	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
)

// MaxExponentBits is the size of the largest exponents and degrees.
const MaxExponentBits = 1 << 20

// An Op says how a node gets its value.
type Op uint8

// The operations. Operands are earlier nodes.
const (
	Sum          Op = iota // of the terms from A up to B
	Given                  // the polynomial number A
	Add                    // A + B
	Subtract               // A − B
	Negate                 // −A
	Multiply               // A·B
	Power                  // A to the exponent number B
	Divide                 // A/B
	Determinant            // of the matrix whose rows are the lists from A up to B
	Resultant              // of the polynomials whose coefficients, lowest first, are the lists A and A + 1
	Discriminant           // of the polynomial whose coefficients are the list A
	Substitute             // the polynomial outer[A] at the list A
)

// A Node is one step of a program.
type Node struct {
	Op   Op
	A, B int32
}

// IsLeaf reports whether the node has no operands.
func (n Node) IsLeaf() bool { return n.Op <= Given }

// IsElimination reports whether the node is a determinant, a resultant or a discriminant.
// The operands of these are lists.
func (n Node) IsElimination() bool { return n.Op >= Determinant && n.Op <= Discriminant }

// MaySwell reports whether the node stands for many operations, whose results may be far longer than its value.
func (n Node) MaySwell() bool { return n.IsElimination() || n.Op == Substitute }

// A Factor is a power of a variable.
type Factor struct {
	Variable int32
	Exponent Int
}

// term is a coefficient times the factors from the previous term's end up to its own.
type term struct {
	coeff Int
	end   int
}

// A Program is a list of nodes. Its methods that build return the number of the new node.
type Program struct {
	Variables int
	Nodes     []Node
	// Blame, if not nil, ends the computation with an error that says where a division stands in the source.
	Blame func(kind error, node int32, message string)

	env          *run.Env
	terms        []term
	factors      []Factor
	summed       int32 // terms that belong to a Sum already
	exponents    []Int
	lists        [][]int32
	given        []*sparse.Poly
	outer        map[int32]*sparse.Poly         // for each Substitute, by its list
	eliminations map[int32]*pattern.Elimination // for each Determinant that is sparse, by its node
	limbs        []uint64                       // see Int
	lastFactor   []int                          // for each variable, where in factors it was last seen
}

// New returns an empty program, whose memory counts against the limit until the computation ends.
func New(env *run.Env, variables int) *Program { return &Program{Variables: variables, env: env} }

// Grow makes room for n more elements in s, within the memory limit.
func Grow[T any](env *run.Env, s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	if len(s)+n > math.MaxInt32 {
		run.Fail(run.ErrLimit, "the formula has more than %d parts", math.MaxInt32)
	}
	size := max(len(s)+n, 2*cap(s), 8)
	env.Reserve(float64(size-cap(s))*float64(unsafe.Sizeof(*new(T))), "the formula")
	return append(make([]T, 0, size), s...)
}

// Expect makes room for about so many terms and factors, if that is a small part of the memory. The
// counts are guesses, which must not be what breaks the limit.
func (p *Program) Expect(terms, factors int) {
	bytes := int64(terms)*int64(unsafe.Sizeof(term{})) + int64(factors)*int64(unsafe.Sizeof(Factor{}))
	if bytes < p.env.MaxMemory/8 && terms+factors < math.MaxInt32 {
		p.terms = Grow(p.env, p.terms, terms)
		p.factors = Grow(p.env, p.factors, factors)
	}
}

// Step appends a node with the operands a and b; Negate ignores b.
func (p *Program) Step(op Op, a, b int32) int32 {
	p.Nodes = append(Grow(p.env, p.Nodes, 1), Node{op, a, b})
	return int32(len(p.Nodes) - 1)
}

// Power appends node a to a nonnegative exponent.
func (p *Program) Power(a int32, exponent Int) int32 {
	p.exponents = append(Grow(p.env, p.exponents, 1), exponent)
	return p.Step(Power, a, int32(len(p.exponents)-1))
}

// Exponent returns the exponent of a Power.
func (p *Program) Exponent(node Node) *bigint.Int { return p.Big(p.exponents[node.B], new(bigint.Int)) }

// Term adds a term to the next Sum. The factors may repeat a variable.
func (p *Program) Term(coeff Int, factors []Factor) {
	start := len(p.factors)
	p.factors = Grow(p.env, p.factors, len(factors))
	for _, f := range factors {
		if f.Exponent == 0 {
			continue
		}
		for int(f.Variable) >= len(p.lastFactor) {
			p.lastFactor = append(p.lastFactor, -1)
		}
		if at := p.lastFactor[f.Variable]; at >= start {
			p.factors[at].Exponent = p.add(p.factors[at].Exponent, f.Exponent)
		} else {
			p.lastFactor[f.Variable] = len(p.factors)
			p.factors = append(p.factors, f)
		}
	}
	p.terms = append(Grow(p.env, p.terms, 1), term{coeff, len(p.factors)})
}

// Sum appends the sum of the terms added since the last one.
func (p *Program) Sum() int32 {
	sum := p.closeSum()
	return p.Step(Sum, sum.A, sum.B)
}

func (p *Program) closeSum() Node {
	from := p.summed
	p.summed = int32(len(p.terms))
	return Node{Sum, from, p.summed}
}

// Monomial appends a sum of one term.
func (p *Program) Monomial(coeff Int, factors ...Factor) int32 {
	p.Term(coeff, factors)
	return p.Sum()
}

// factorsOf returns the factors of term i, whose variables are distinct and exponents positive.
func (p *Program) factorsOf(i int32) []Factor {
	start := 0
	if i > 0 {
		start = p.terms[i-1].end
	}
	return p.factors[start:p.terms[i].end]
}

// Elimination appends a Determinant, Resultant or Discriminant of lists of nodes, none of which depends
// on a division. No list is empty. The polynomials of the last two have positive formal degree, and
// the first one's leading coefficient is not zero.
func (p *Program) Elimination(op Op, lists ...[]int32) int32 {
	p.lists = append(p.lists, lists...)
	return p.Step(op, int32(len(p.lists)-len(lists)), int32(len(p.lists)))
}

// Lists returns what Elimination or Substitute was given.
func (p *Program) Lists(node Node) [][]int32 { return p.lists[node.A:node.B] }

// Rename turns each variable v into to[v], one of so many variables. It ends the building.
func (p *Program) Rename(to []int32, variables int) {
	for i := range p.factors {
		p.factors[i].Variable = to[p.factors[i].Variable]
	}
	p.Variables = variables
	p.lastFactor = nil
}

// Operands calls visit on each operand of a node, as often as it occurs.
func (p *Program) Operands(node Node, visit func(int32)) {
	switch node.Op {
	case Sum, Given:
	case Negate, Power:
		visit(node.A)
	case Add, Subtract, Multiply, Divide:
		visit(node.A)
		visit(node.B)
	default:
		for _, list := range p.Lists(node) {
			for _, operand := range list {
				visit(operand)
			}
		}
	}
}

// Fail ends the computation with an error about a node.
func (p *Program) Fail(kind error, node int32, message string) {
	if p.Blame != nil && p.Nodes[node].Op == Divide {
		p.Blame(kind, node, message)
	}
	if errors.Is(kind, run.ErrNotDivisible) {
		message += "; cancel gives a rational function"
	}
	run.Fail(kind, "%s", message)
}

// pollSteps is how many short steps go by between two looks at the cancellation.
const pollSteps = 1024

// poll lets a loop over i be cancelled.
func (p *Program) poll(i int32) {
	if i%pollSteps == 0 {
		p.env.Check()
	}
}
