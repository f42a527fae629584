package core

import (
	"context"
	"math/big"
	"slices"

	"lacunary/core/internal/formula/expand"
	"lacunary/core/internal/formula/program"
	"lacunary/core/internal/formula/text"
	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
)

// An Op is the operation of an Instruction.
type Op uint32

// The operations. "Result A" is that of the earlier instruction with index A.
const (
	OpVariable   Op = iota // Variables[A]
	OpInteger              // Integers[A]
	OpPoly                 // Polys[A]
	OpAdd                  // result A + result B
	OpSubtract             // result A − result B
	OpNegate               // −(result A)
	OpMultiply             // result A · result B
	OpPower                // (result A)^Integers[B]; only Cancel takes a negative exponent
	OpDivide               // result A / result B, as fractions: for Expand, only the program's value must be a polynomial
	OpSubstitute           // Polys[A] at the results B, B + 1, …, one for each of its variables
)

// An Instruction is one step of a Program.
type Instruction struct {
	Op   Op
	A, B uint32
}

// A Program is a straight-line program. Its value is the result of the last instruction.
type Program struct {
	Variables    []string // further variables of Polys are appended, unless only OpSubstitute takes them
	Integers     []*big.Int
	Polys        []*Poly
	Instructions []Instruction
}

// pollInstructions is how many instructions go by between two looks at the cancellation.
const pollInstructions = 4096

// Expand returns the value of a program. Instructions that the last one does not need are not run.
func Expand(ctx context.Context, p *Program, options *Options) (*Poly, error) {
	return compute(ctx, options, func(env *run.Env) *Poly {
		formula, names := p.formula(env, false)
		return &Poly{names: names, poly: expand.Run(env, formula)}
	})
}

// formula checks a program, and returns it with its variables.
func (p *Program) formula(env *run.Env, negativePowers bool) (*program.Formula, []string) {
	if p == nil || len(p.Instructions) == 0 {
		run.Fail(run.ErrInvalid, "the program has no instructions")
	}
	text.CheckNames(p.Variables)
	names, polys := align(env, append([]*Poly{zeroOver(p.Variables)}, p.leaves()...)...)
	env.Need(8*float64(len(p.Instructions)), "the formula")
	b := &builder{Program: program.New(env, len(names)), source: p, polys: polys[1:], negativePowers: negativePowers}
	for i, in := range p.Instructions {
		if i%pollInstructions == 0 {
			env.Check()
		}
		b.append(i, in)
	}
	return b.Formula(b.results[len(b.results)-1].node), names
}

// leaves returns Polys, with a zero in place of those whose variables are only substituted for.
func (p *Program) leaves() []*Poly {
	leaves := slices.Clone(p.Polys)
	for _, in := range p.Instructions {
		if in.Op == OpSubstitute && int(in.A) < len(leaves) {
			leaves[in.A] = zeroOver(nil)
		}
	}
	for _, in := range p.Instructions {
		if in.Op == OpPoly && int(in.A) < len(leaves) {
			leaves[in.A] = p.Polys[in.A]
		}
	}
	return leaves
}

func zeroOver(names []string) *Poly {
	return &Poly{names: slices.Clone(names), poly: sparse.Zero(len(names))}
}

// A builder checks instructions, and makes nodes of them.
type builder struct {
	*program.Program
	source  *Program
	polys   []*sparse.Poly
	results []built // by instruction

	negativePowers bool // whether they are allowed
}

// A built instruction is a node of the program.
type built struct {
	node       int32
	fractional bool // whether it depends on a division
}

var binaryOps = map[Op]program.Op{OpAdd: program.Add, OpSubtract: program.Subtract, OpMultiply: program.Multiply, OpDivide: program.Divide}

func (b *builder) append(i int, in Instruction) {
	var node int32
	fractional := in.Op == OpDivide
	index := func(k uint32, count int, what string) int32 {
		if int(k) >= count {
			run.Fail(run.ErrInvalid, "instruction %d refers to %s %d, and there are only %d", i, what, k, count)
		}
		return int32(k)
	}
	result := func(k uint32) int32 {
		earlier := b.results[index(k, i, "the earlier result")]
		fractional = fractional || earlier.fractional
		return earlier.node
	}
	integer := func(k uint32) *bigint.Int {
		x := b.source.Integers[index(k, len(b.source.Integers), "integer")]
		if x == nil {
			run.Fail(run.ErrInvalid, "integer %d of the program is nil", k)
		}
		return bigint.Of(x)
	}
	switch in.Op {
	case OpVariable:
		v := index(in.A, len(b.source.Variables), "variable")
		node = b.Monomial(program.Small(1), program.Factor{Variable: v, Exponent: program.Small(1)})
	case OpInteger:
		node = b.Monomial(b.Int(integer(in.A)))
	case OpPoly:
		node = b.Poly(b.polys[index(in.A, len(b.polys), "polynomial")])
	case OpAdd, OpSubtract, OpMultiply, OpDivide:
		node = b.Step(binaryOps[in.Op], result(in.A), result(in.B))
	case OpNegate:
		node = b.Step(program.Negate, result(in.A), 0)
	case OpPower:
		exponent := integer(in.B)
		if exponent.Sign() < 0 && !b.negativePowers {
			run.Fail(run.ErrInvalid, "instruction %d is a negative power, which is no polynomial; cancel takes it", i)
		}
		if exponent.BitLen() > program.MaxExponentBits {
			run.Fail(run.ErrLimit, "the exponent of instruction %d has more than %d bits, which is the limit", i, program.MaxExponentBits)
		}
		node = b.Power(result(in.A), b.Int(new(bigint.Int).Abs(exponent)))
		if exponent.Sign() < 0 {
			node = b.Step(program.Divide, b.Monomial(program.Small(1)), node)
			fractional = true
		}
	case OpSubstitute:
		f := operand(b.source.Polys[index(in.A, len(b.polys), "polynomial")])
		values := make([]int32, len(f.names))
		for v := range values {
			values[v] = result(in.B + uint32(v))
		}
		if fractional {
			node = b.Horner(f.poly, values)
		} else {
			node = b.Substitute(f.poly, values)
		}
	default:
		run.Fail(run.ErrInvalid, "instruction %d has the unknown operation %d", i, in.Op)
	}
	b.results = append(b.results, built{node, fractional})
}

// Determinant returns that of a square matrix; the empty one has the determinant 1. If variables is
// nil, they are those of an entry that has all the others', or else all of them in natural order.
func Determinant(ctx context.Context, rows [][]*Poly, variables []string, options *Options) (*Poly, error) {
	return compute(ctx, options, func(env *run.Env) *Poly {
		requireSquare(rows)
		matrix := expand.MatrixOf(env, rows, func(f *Poly) bool { return operand(f).Len() == 0 })
		names, polys := overCommonNames(env, matrix.Values, variables)
		return &Poly{names: names, poly: expand.Determinant(env, expand.WithValues(matrix, polys), len(names))}
	})
}

func requireSquare[T any](rows [][]T) {
	for i, row := range rows {
		if len(row) != len(rows) {
			run.Fail(run.ErrInvalid, "the matrix is not square: it has %d rows, and row %d has %d entries", len(rows), i+1, len(row))
		}
	}
}

// overCommonNames puts the entries of a matrix over the given variables, or over commonNames.
func overCommonNames(env *run.Env, entries []*Poly, variables []string) ([]string, []*sparse.Poly) {
	names := slices.Clone(variables)
	if names == nil {
		names = commonNames(env, entries)
	}
	text.CheckNames(names)
	env.Need(8*float64(len(entries))*float64(len(names)+16), "the matrix")
	polys, index := make([]*sparse.Poly, len(entries)), positions(names)
	for i, entry := range entries {
		env.Check()
		polys[i] = operand(entry).over(env, names, index)
	}
	return names, polys
}

// commonNames returns the variables of the first entry that has them all, or else sorts them.
func commonNames(env *run.Env, entries []*Poly) []string {
	var all []string
	seen := map[string]bool{}
	for _, entry := range entries {
		for _, name := range operand(entry).names {
			env.Check()
			if !seen[name] {
				seen[name] = true
				all = append(all, name)
			}
		}
	}
	for _, entry := range entries {
		if len(entry.names) == len(all) {
			return entry.names
		}
	}
	text.SortNames(all)
	return all
}

// Resultant returns that of f and g with respect to a variable, which stays in the result's list.
// It is the determinant of Sylvester's matrix, with f in the first rows, and 0 if f or g is 0.
func Resultant(ctx context.Context, f, g *Poly, variable string, options *Options) (*Poly, error) {
	return compute(ctx, options, func(env *run.Env) *Poly {
		names, polys, v := eliminating(env, variable, f, g)
		return &Poly{names: names, poly: expand.Resultant(env, polys[0], polys[1], v)}
	})
}

// Discriminant returns (−1)^(n(n−1)/2)·Res(f, f′)/f_n, where f has the degree n in a variable that
// stays in the result's list. It is 1 for the degree 1, and 0 below.
func Discriminant(ctx context.Context, f *Poly, variable string, options *Options) (*Poly, error) {
	return compute(ctx, options, func(env *run.Env) *Poly {
		names, polys, v := eliminating(env, variable, f)
		return &Poly{names: names, poly: expand.Discriminant(env, polys[0], v)}
	})
}

// eliminating aligns the operands, and finds a variable among theirs. If all are integers, it adds it.
func eliminating(env *run.Env, variable string, operands ...*Poly) ([]string, []*sparse.Poly, int) {
	text.CheckNames([]string{variable})
	names, polys := align(env, operands...)
	if len(names) == 0 {
		names, polys = align(env, append(operands, zeroOver([]string{variable}))...)
	}
	v := slices.Index(names, variable)
	if v < 0 {
		run.Fail(run.ErrInvalid, "unknown variable %s: it is not among the operands' variables", variable)
	}
	return names, polys, v
}
