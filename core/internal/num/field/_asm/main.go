// Command _asm writes the vector kernels of package field. Those that work lane by lane are described
// once, in terms of an instruction set's modular operations, and are emitted for AVX-512 and for AVX2.
// Each of the two has a transform of its own, one on integers and one on doubles. With -pkg modular,
// it writes the products of that package instead.
//
// It is a module of its own, so that users of the library never download avo.
package main

import (
	"flag"

	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The words of field.Field that the kernels read, as byte offsets.
const (
	atModulus = 8 * iota
	atShift
	atReciprocal
	atFloat
	atFloatInverse
	atRadix
	atRadixQuotient
	atOneQuotient
)

// A value is a vector of residues in an instruction set's working form.
type value struct {
	reg reg.VecVirtual
	// bound is a multiple of the modulus that no lane reaches in absolute value.
	bound int
}

// A factor is a fixed multiplier with what speeds up products by it.
type factor struct{ w, quotient reg.VecVirtual }

// An isa emits modular arithmetic for one instruction set.
type isa interface {
	name() string
	lanes() int
	// begin loads the constants of the field that f points to.
	begin(f reg.Register)

	load(from operand.Mem) value
	// halves loads any 64-bit words as their high and low 32 bits.
	halves(from operand.Mem) (high, low value)
	// store reduces v fully.
	store(v value, to operand.Mem)
	// factor loads count multipliers and their Shoup quotients, repeated to fill a vector. Only the
	// transform of AVX-512 takes more than one.
	factor(w, quotient operand.Mem, count int) factor

	add(x, y value) value
	sub(x, y value) value
	mul(x, y value) value
	scale(x value, s factor) value
	// sum returns start plus the products of the pairs that loop passes to its argument.
	sum(start value, loop func(term func(x, y value))) value
	// longSums is sum for several sums at once, of up to 2048 products each.
	longSums(starts []value, loop func(term func(sum int, x, y value))) []value
}

func main() {
	flag.Parse()
	if flag.Lookup("pkg").Value.String() == "modular" {
		for limbs := 2; limbs <= 4; limbs++ {
			montgomery(limbs)
		}
	} else {
		fieldKernels()
	}
	b.Generate()
}

func fieldKernels() {
	integers := &ifma{}
	vectorKernels(integers)
	transformKernels(integers)
	floats := &fma{}
	vectorKernels(floats)
	for _, lanes := range []int{floats.lanes(), integers.lanes()} {
		graeffe(floats, lanes, false)
		graeffe(floats, lanes, true)
	}
	doubleKernels()
	blockKernels(&fma{})
	weigh()
}

// function begins a kernel whose first argument points to the field.
func function(set isa, name, arguments string) {
	b.TEXT(name+set.name(), b.NOSPLIT, "func(f *uint64, "+arguments+")")
	b.Pragma("noescape")
	set.begin(argument("f"))
}

func end() {
	b.VZEROUPPER()
	b.RET()
}

func argument(name string) reg.Register { return b.Load(b.Param(name), b.GP64()) }

// bytes loads an argument that counts words, as a count of bytes.
func bytes(name string) reg.Register {
	r := argument(name)
	b.SHLQ(operand.U8(3), r)
	return r
}

// inFrame returns where an argument lies.
func inFrame(name string) operand.Mem {
	basic, err := b.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return basic.Addr
}

func at(base reg.Register) operand.Mem { return operand.Mem{Base: base} }

func indexed(base, index reg.Register) operand.Mem {
	return operand.Mem{Base: base, Index: index, Scale: 1}
}

func copyOf(r reg.Register) reg.Register {
	c := b.GP64()
	b.MOVQ(r, c)
	return c
}

// repeat emits body count times, for a count of at least 1, which it uses up.
func repeat(label string, count operand.Op, body func()) {
	b.Label(label)
	body()
	b.DECQ(count)
	b.JNZ(operand.LabelRef(label))
}

// sweep emits body for the byte offsets 0, step, … below size, which is a positive multiple of step.
func sweep(label string, size reg.Register, step int, body func(offset reg.Register)) {
	offset := b.GP64()
	b.XORQ(offset, offset)
	b.Label(label)
	body(offset)
	b.ADDQ(operand.U32(step), offset)
	b.CMPQ(offset, size)
	b.JB(operand.LabelRef(label))
}

var constants = map[string]operand.Mem{}

// constant returns read-only words, emitting them once.
func constant(name string, words ...uint64) operand.Mem {
	if _, ok := constants[name]; !ok {
		constants[name] = b.GLOBL(name, b.RODATA|b.NOPTR)
		for k, word := range words {
			b.DATA(8*k, operand.U64(word))
		}
	}
	return constants[name]
}
