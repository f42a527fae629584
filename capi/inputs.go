package main

// #include "bridge.h"
import "C"

import (
	"math"
	"math/big"
	"slices"
	"strconv"
	"unsafe"

	"lacunary/core"
)

const (
	// bigIntBytes is what a big.Int and a pointer to it take beside its limbs.
	bigIntBytes = 48
	// A power takes time in the product of its operands' sizes. So a limb of a lone integer, such
	// as an exponent or a modulus, weighs as much as so many bytes of other inputs.
	loneLimbWeight = 256
)

// required checks that a pointer is not NULL.
func required[T any](p *T, what string) {
	if p == nil {
		invalid("%s is NULL", what)
	}
}

// sizeOf returns the size that a struct of the caller's begins with.
func sizeOf[T any](p *T, what string) uintptr {
	required(p, what)
	return *(*uintptr)(unsafe.Pointer(p))
}

// tail checks that a struct has at least so many bytes, and returns the others.
func tail[T any](p *T, known uintptr, what string) []byte {
	size := sizeOf(p, what)
	if size < known || size > known+C.MAX_GROWTH {
		invalid("%s has the size %d, where %d is expected; start from LAC_INIT", what, size, unsafe.Sizeof(*p))
	}
	return unsafe.Slice((*byte)(unsafe.Pointer(p)), size)[known:]
}

// sized checks a struct that begins with its size.
func sized[T any](p *T, what string) { tail(p, unsafe.Sizeof(*p), what) }

// input is sized for a struct that is read. What a later release adds to it must be zero.
func input[T any](p *T, what string) { grownInput(p, unsafe.Sizeof(*p), what) }

// grownInput is input for a struct that had only so many bytes in release 1.0.0. It reports whether
// the caller's has the later fields too.
func grownInput[T any](p *T, firstSize uintptr, what string) (isWhole bool) {
	known := unsafe.Sizeof(*p)
	isWhole = sizeOf(p, what) >= known
	if !isWhole {
		known = firstSize
	}
	if slices.ContainsFunc(tail(p, known, what), func(b byte) bool { return b != 0 }) {
		invalid("%s sets a field that lacunary %s does not have", what, C.GoString(C.lac_version()))
	}
	return isWhole
}

// view returns an array of the caller's, of rows × columns elements, as a slice of the same layout.
func view[T, E any](p *E, rows, columns C.size_t, what string) []T {
	if rows == 0 || columns == 0 {
		return nil
	}
	required(p, what)
	var element T
	if float64(rows)*float64(columns)*float64(unsafe.Sizeof(element)) >= 1<<addressBits {
		invalid("%s is larger than any memory: its length cannot be right", what)
	}
	return unsafe.Slice((*T)(unsafe.Pointer(p)), rows*columns)
}

// clamp converts a count, of which larger values mean the same as the largest int.
func clamp[T ~uint64](n T) int { return int(min(uint64(n), math.MaxInt)) }

// need refuses to allocate so many bytes if they are beyond the memory limit.
func (c *call) need(bytes float64, what string) {
	c.weight += bytes
	c.copies += bytes
	if c.copies > tinyMemory {
		check(core.CheckMemory(c.copies, what, &c.options))
	}
}

// copied returns a copy of a view.
func copied[T any](c *call, elements []T, what string) []T {
	var element T
	c.need(float64(len(elements))*float64(unsafe.Sizeof(element)), what)
	return slices.Clone(elements)
}

// flags converts an array of flags, which may be NULL.
func flags(p *C.uint8_t, count int) []bool {
	if p == nil {
		return nil
	}
	set := make([]bool, count)
	for i, flag := range unsafe.Slice(p, count) {
		set[i] = flag != 0
	}
	return set
}

// borrowed returns a list of integers whose limbs are still the caller's.
func (c *call) borrowed(p *C.lac_integers, what string) core.Integers {
	input(p, what)
	if p.count == 0 {
		return core.Integers{Limbs: 1}
	}
	if p.limbs == 0 {
		invalid("%s has no limbs; even zero takes one", what)
	}
	if p.magnitudes == nil {
		invalid("the magnitudes of %s are NULL", what)
	}
	magnitudes := view[uint64](p.magnitudes, p.count, p.limbs, what)
	c.need(8*float64(len(magnitudes)), what)
	return core.Integers{Limbs: int(p.limbs), Magnitudes: magnitudes, Negative: flags(p.negative, int(p.count))}
}

// integers returns a list of integers that lasts as long as the computation. NULL is an empty list.
func (c *call) integers(p *C.lac_integers, what string) core.Integers {
	if p == nil {
		return core.Integers{Limbs: 1}
	}
	list := c.borrowed(p, what)
	if c.job != nil {
		list.Magnitudes = slices.Clone(list.Magnitudes)
	}
	return list
}

// bigs is integers for lists that are short.
func (c *call) bigs(p *C.lac_integers, what string) []*big.Int {
	if p == nil {
		return nil
	}
	list := c.borrowed(p, what)
	c.need(bigIntBytes*float64(list.Len()), what)
	return list.Big()
}

// big returns the only integer of a list, or nil for NULL.
func (c *call) big(p *C.lac_integers, what string) *big.Int {
	if p == nil {
		return nil
	}
	input(p, what)
	if p.count != 1 {
		invalid("%s must be one integer, and has %d", what, p.count)
	}
	c.weight += loneLimbWeight * float64(p.limbs)
	return c.bigs(p, what)[0]
}

// text returns a copy of a C string.
func text(p *C.in_char, what string) string {
	required(p, what)
	return C.GoString(p)
}

// optionalNames returns nil for NULL.
func optionalNames(p *C.in_string, count C.size_t) []string {
	if p == nil {
		return nil
	}
	return names(p, count)
}

// names returns x, or x1, x2, … for NULL.
func names(p *C.in_string, count C.size_t) []string {
	if count > core.MaxVariables {
		refuse(C.LAC_LIMIT_EXCEEDED, "there are %d variables, above the limit of %d", count, core.MaxVariables)
	}
	list := make([]string, count)
	for v := range list {
		switch {
		case p != nil:
			list[v] = text(unsafe.Slice(p, count)[v], "a variable's name")
		case count == 1:
			list[v] = "x"
		default:
			list[v] = "x" + strconv.Itoa(v+1)
		}
	}
	return list
}

// poly looks up an operand.
func (c *call) poly(p *C.lac_poly, what string) *core.Poly {
	f := polyOf(p, what)
	c.weight += float64(f.Size())
	return f
}

// polys looks up an array of rows × columns operands.
func (c *call) polys(p *C.in_poly_pointer, rows, columns C.size_t, what string) []*core.Poly {
	return lookUpAll(c, view[*C.lac_poly](p, rows, columns, what), what, c.poly)
}

// lookUpAll takes one look-up for each run of equal handles, since a sparse matrix has long runs of one
// zero. Every entry adds to the call's weight all the same.
func lookUpAll[H comparable, T any](c *call, handles []H, what string, lookUpOne func(H, string) *T) []*T {
	c.need(8*float64(len(handles)), what)
	list := make([]*T, len(handles))
	each := "one of " + what
	var weight float64 // of the last one that was looked up
	for i, h := range handles {
		if i > 0 && h == handles[i-1] {
			list[i] = list[i-1]
			c.weight += weight
			continue
		}
		before := c.weight
		list[i] = lookUpOne(h, each)
		weight = c.weight - before
	}
	return list
}
