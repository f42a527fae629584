package program

import (
	"math/bits"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/run/price"
)

// An opcode is an operation on registers, each of which holds a value at many points.
type opcode uint8

const (
	opInput       opcode = iota // variable k
	opConstant                  // constant k
	opNegate                    // −a
	opScale                     // constant k times a
	opPower                     // a to the exponent k
	opInvert                    // 1/a, for the node k
	opAdd                       // a + b
	opSubtract                  // a − b
	opMultiply                  // a·b
	opScaleAdd                  // constant k times a, plus b
	opDeterminant               // of the matrix in list k
	opResultant                 // of the lists k and k + 1
)

// none stands for an operand that is absent.
const none = -1

// An instruction sets the register dst. Its opcode says what a, b and k are.
type instruction struct {
	op           opcode
	dst, a, b, k int32
}

// Code is a formula compiled for evaluation. It is immutable.
type Code struct {
	*Formula
	// Products estimates the work for one point, in modular products.
	Products float64

	instructions []instruction
	constants    []Int
	powers       []*bigint.Int         // exponents
	operandLists [][]int32             // registers
	matrices     map[int32]matrixShape // the shapes of those lists that are matrices
	result       int32
	registers    int32 // of the instructions
	workspace    int32 // further registers, for eliminations
}

// compiler numbers each value by its instruction, until allocate gives it a register.
type compiler struct {
	*Code
	constantOf map[Int]int32
	powerOf    map[Factor]int32
}

// Compile prepares the formula for evaluation.
func (f *Formula) Compile() *Code {
	c := f.newCompiler()
	values := make([]int32, len(f.Uses))
	for _, i := range f.Steps {
		values[i] = c.node(i, values)
	}
	return c.finish(values[f.Root])
}

func (f *Formula) newCompiler() *compiler {
	f.writeOutGiven()
	f.env.Need(64*float64(len(f.Steps)+len(f.terms)+len(f.factors)), "the compiled formula")
	code := &Code{Formula: f, matrices: map[int32]matrixShape{}}
	return &compiler{Code: code, constantOf: map[Int]int32{}, powerOf: map[Factor]int32{}}
}

// finish returns the code whose result is the given value.
func (c *compiler) finish(result int32) *Code {
	c.result = result
	c.allocate()
	return c.Code
}

// emit appends an instruction that costs so many products, and returns the number of its value.
func (c *compiler) emit(op opcode, a, b, k int32, products float64) int32 {
	dst := int32(len(c.instructions))
	if dst%pollSteps == 0 {
		c.env.Check()
	}
	c.instructions = append(Grow(c.env, c.instructions, 1), instruction{op, dst, a, b, k})
	c.Products += products
	return dst
}

// node compiles step i, given the values of the earlier ones.
func (c *compiler) node(i int32, values []int32) int32 {
	gather := func(lists ...[]int32) (registers []int32) {
		for _, list := range lists {
			for _, operand := range list {
				registers = append(registers, values[operand])
			}
		}
		return registers
	}
	switch node := c.asSum(i); node.Op {
	case Sum:
		return c.sum(node)
	case Add:
		return c.emit(opAdd, values[node.A], values[node.B], none, price.CodeSum)
	case Subtract:
		return c.emit(opSubtract, values[node.A], values[node.B], none, price.CodeSum)
	case Negate:
		return c.emit(opNegate, values[node.A], none, none, price.CodeSum)
	case Multiply:
		return c.multiply(values[node.A], values[node.B])
	case Power:
		return c.power(values[node.A], c.Exponent(node))
	case Divide:
		return c.divide(values[node.A], values[node.B], i)
	case Determinant:
		if e := c.eliminations[i]; e != nil {
			return c.sparseDeterminant(gather(c.Lists(node)...), e, i)
		}
		return c.determinant(gather(c.Lists(node)...), node.B-node.A)
	case Resultant:
		return c.resultant(gather(c.Lists(node)[0]), gather(c.Lists(node)[1]))
	default:
		return c.discriminant(gather(c.Lists(node)[0]), i)
	}
}

func (c *compiler) constant(x Int) int32 {
	k, known := c.constantOf[x]
	if !known {
		k = int32(len(c.constants))
		c.constants = append(c.constants, x)
		c.constantOf[x] = k
	}
	return k
}

func (c *compiler) multiply(a, b int32) int32 { return c.emit(opMultiply, a, b, none, 1) }

func (c *compiler) divide(a, b, node int32) int32 {
	return c.multiply(a, c.emit(opInvert, b, none, node, price.CodeInversion))
}

func (c *compiler) power(a int32, exponent *bigint.Int) int32 {
	if exponent.Sign() == 0 {
		return c.emit(opConstant, none, none, c.constant(Small(1)), price.CodeSum)
	}
	c.powers = append(c.powers, exponent)
	bits := min(exponent.BitLen(), field.VectorBits) // it is reduced modulo q − 1
	return c.emit(opPower, a, none, int32(len(c.powers)-1), price.CodePowerBit*float64(bits))
}

// lowPower is the exponent below which the powers of a variable are built from each other.
const lowPower = 256

// factor returns a power of a variable, computing each once.
func (c *compiler) factor(f Factor) int32 {
	value, known := c.powerOf[f]
	if known {
		return value
	}
	lower := func(e int64) int32 { return c.factor(Factor{f.Variable, Small(e)}) }
	switch e, small := f.Exponent.Small(); {
	case small && e == 1:
		value = c.emit(opInput, none, none, f.Variable, 1)
	case small && e < lowPower:
		half := int64(1) << (bits.Len64(uint64(e-1)) - 1)
		value = c.multiply(lower(half), lower(e-half))
	default:
		value = c.power(lower(1), c.Big(f.Exponent, new(bigint.Int)))
	}
	c.powerOf[f] = value
	return value
}

// sum reuses the product of the factors that a term shares with the one before, so a sorted
// polynomial takes about two products a term.
func (c *compiler) sum(node Node) int32 {
	total := int32(none)
	var previous []Factor
	var prefixes []int32 // the products of the first 1, 2, … factors of the previous term
	for t := node.A; t < node.B; t++ {
		factors, coeff, shared := c.factorsOf(t), c.terms[t].coeff, 0
		for shared < min(len(factors), len(previous)) && factors[shared] == previous[shared] {
			shared++
		}
		prefixes = prefixes[:shared]
		previous = factors
		for _, f := range factors[shared:] {
			value := c.factor(f)
			if len(prefixes) > 0 {
				value = c.multiply(prefixes[len(prefixes)-1], value)
			}
			prefixes = append(prefixes, value)
		}
		if len(factors) == 0 {
			total = c.accumulate(total, Small(1), c.emit(opConstant, none, none, c.constant(coeff), price.CodeSum))
		} else {
			total = c.accumulate(total, coeff, prefixes[len(prefixes)-1])
		}
	}
	if total == none {
		return c.emit(opConstant, none, none, c.constant(Small(0)), price.CodeSum)
	}
	return total
}

// accumulate returns total + coeff·value, where total may be none.
func (c *compiler) accumulate(total int32, coeff Int, value int32) int32 {
	switch {
	case total == none && coeff == Small(1):
		return value
	case total == none:
		return c.emit(opScale, value, none, c.constant(coeff), price.CodeScale)
	case coeff == Small(1):
		return c.emit(opAdd, total, value, none, price.CodeSum)
	}
	return c.emit(opScaleAdd, value, total, c.constant(coeff), price.CodeScale)
}

// operands calls visit with the place of each operand of an instruction.
func (c *Code) operands(in *instruction, visit func(*int32)) {
	switch in.op {
	case opDeterminant, opResultant:
		count := int32(1) // of lists
		if in.op == opResultant {
			count = 2
		}
		for _, list := range c.operandLists[in.k : in.k+count] {
			for i := range list {
				visit(&list[i])
			}
		}
	default:
		if in.a != none {
			visit(&in.a)
		}
		if in.b != none {
			visit(&in.b)
		}
	}
}

// allocate gives each value a register, which is free again after the value's last use. An
// instruction's result never shares a register with its operands.
func (c *compiler) allocate() {
	uses := make([]int32, len(c.instructions))
	uses[c.result]++
	for i := range c.instructions {
		c.operands(&c.instructions[i], func(value *int32) { uses[*value]++ })
	}
	var free []int32
	for i := range c.instructions {
		in := &c.instructions[i]
		if len(free) == 0 {
			free = append(free, c.registers)
			c.registers++
		}
		in.dst = free[len(free)-1]
		free = free[:len(free)-1]
		c.operands(in, func(operand *int32) {
			value := *operand
			*operand = c.instructions[value].dst
			uses[value]--
			if uses[value] == 0 {
				free = append(free, *operand)
			}
		})
	}
	c.result = c.instructions[c.result].dst
}
