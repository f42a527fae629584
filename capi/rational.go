package main

// #include "bridge.h"
import "C"

import (
	"context"
	"math/big"
	"unsafe"

	"lacunary/core"
)

// rational looks up an operand.
func (c *call) rational(p *C.lac_rational, what string) *core.RationalFunction {
	r := lookUp[*core.RationalFunction](handle(unsafe.Pointer(p)), what)
	c.weight += float64(r.Numerator().Size() + r.Denominator().Size())
	return r
}

// rationals looks up an array of rows × columns operands.
func (c *call) rationals(p *C.in_rational_pointer, rows, columns C.size_t, what string) []*core.RationalFunction {
	return lookUpAll(c, view[*C.lac_rational](p, rows, columns, what), what, c.rational)
}

func putRational(out **C.lac_rational, r *core.RationalFunction) {
	newHandle(r).store(unsafe.Pointer(out))
}

// computeRational is compute for a function whose output is a rational function.
func computeRational(result **C.lac_rational, o *C.lac_options, e *C.lac_error, prepare func(*call) task[*core.RationalFunction]) C.lac_status {
	put := func(r *core.RationalFunction) { putRational(result, r) }
	return compute(o, e, put, func(c *call) task[*core.RationalFunction] {
		required(result, "result")
		return prepare(c)
	})
}

// bound prepares a call of an operand's method, with one argument.
func bound[A, R any](method func(context.Context, A, *core.Options) (R, error), argument A) task[R] {
	return func(ctx context.Context, options *core.Options) (R, error) { return method(ctx, argument, options) }
}

//export goRationalNew
func goRationalNew(result **C.lac_rational, numerator, denominator *C.in_poly, o *C.in_options, e *C.lac_error) C.lac_status {
	return computeRational(result, o, e, func(c *call) task[*core.RationalFunction] {
		f, g := c.poly(numerator, "the numerator"), core.Constant(big.NewInt(1))
		if denominator != nil {
			g = c.poly(denominator, "the denominator")
		}
		return func(ctx context.Context, options *core.Options) (*core.RationalFunction, error) {
			return core.NewRationalFunction(ctx, f, g, options)
		}
	})
}

//export goRationalFree
func goRationalFree(r *C.lac_rational) C.lac_status {
	return query(nil, func() { release[*core.RationalFunction](handle(unsafe.Pointer(r)), "r") })
}

//export goRationalParts
func goRationalParts(numerator, denominator **C.lac_poly, hr *C.in_rational, e *C.lac_error) C.lac_status {
	return query(e, func() {
		r := newCall(nil).rational(hr, "r")
		if numerator != nil {
			putPoly(numerator, r.Numerator())
		}
		if denominator != nil {
			putPoly(denominator, r.Denominator())
		}
	})
}

//export goRationalAdd
func goRationalAdd(result **C.lac_rational, hr, hs *C.in_rational, o *C.in_options, e *C.lac_error) C.lac_status {
	return computeRational(result, o, e, func(c *call) task[*core.RationalFunction] {
		return bound(c.rational(hr, "r").Add, c.rational(hs, "s"))
	})
}

//export goRationalSubtract
func goRationalSubtract(result **C.lac_rational, hr, hs *C.in_rational, o *C.in_options, e *C.lac_error) C.lac_status {
	return computeRational(result, o, e, func(c *call) task[*core.RationalFunction] {
		return bound(c.rational(hr, "r").Subtract, c.rational(hs, "s"))
	})
}

//export goRationalMultiply
func goRationalMultiply(result **C.lac_rational, hr, hs *C.in_rational, o *C.in_options, e *C.lac_error) C.lac_status {
	return computeRational(result, o, e, func(c *call) task[*core.RationalFunction] {
		return bound(c.rational(hr, "r").Multiply, c.rational(hs, "s"))
	})
}

//export goRationalDivide
func goRationalDivide(result **C.lac_rational, hr, hs *C.in_rational, o *C.in_options, e *C.lac_error) C.lac_status {
	return computeRational(result, o, e, func(c *call) task[*core.RationalFunction] {
		return bound(c.rational(hr, "r").Divide, c.rational(hs, "s"))
	})
}

//export goRationalNegate
func goRationalNegate(result **C.lac_rational, hr *C.in_rational, o *C.in_options, e *C.lac_error) C.lac_status {
	return computeRational(result, o, e, func(c *call) task[*core.RationalFunction] { return c.rational(hr, "r").Negate })
}

//export goRationalPower
func goRationalPower(result **C.lac_rational, hr *C.in_rational, exponent *C.in_integers, o *C.in_options, e *C.lac_error) C.lac_status {
	return computeRational(result, o, e, func(c *call) task[*core.RationalFunction] {
		required(exponent, "the exponent")
		return bound(c.rational(hr, "r").Power, c.big(exponent, "the exponent"))
	})
}

//export goRationalEqual
func goRationalEqual(out *C.int, hr, hs *C.in_rational, o *C.in_options, e *C.lac_error) C.lac_status {
	return computeBool(out, o, e, func(c *call) task[bool] { return bound(c.rational(hr, "r").Equal, c.rational(hs, "s")) })
}

//export goRationalHash
func goRationalHash(out *C.uint64_t, hr *C.in_rational, o *C.in_options, e *C.lac_error) C.lac_status {
	return compute(o, e, func(hash uint64) { *out = C.uint64_t(hash) }, func(c *call) task[uint64] {
		required(out, "hash")
		return c.rational(hr, "r").Hash
	})
}

//export goRationalFormat
func goRationalFormat(out *C.lac_text, hr *C.in_rational, form C.int, shorten C.size_t, o *C.in_options, e *C.lac_error) C.lac_status {
	return compute(o, e, func(text string) { putText(out, text) }, func(c *call) task[string] {
		sized(out, "text")
		r := c.rational(hr, "r")
		return func(ctx context.Context, options *core.Options) (string, error) {
			return r.Text(ctx, core.Form(form), clamp(shorten), options)
		}
	})
}
