// Package arith multiplies, divides and raises to powers by the method that a computation asks for,
// and by default by the one that is estimated to be faster.
//
// Estimates count the work of one thread and time nothing, so the choice depends on the operands and
// the seed alone. The paper has no multiplication of its own: there its method is the default.
package arith

import (
	"errors"

	"lacunary/core/internal/arith/cyclic"
	"lacunary/core/internal/arith/simplex"
	"lacunary/core/internal/check/verify"
	"lacunary/core/internal/poly/classical"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/price"
)

// leastCyclicSeconds is less than any product or quotient takes through images. Work that is done
// sooner term by term needs no closer estimate.
const leastCyclicSeconds = 1e-9 * price.LeastImages

// fallbackFactor is how much slower a product term by term may be, to be tried when images have met
// a limit. It takes little memory besides its answer's.
const fallbackFactor = 16

// Multiply returns fg. With certify it is the exact product, whatever the method.
func Multiply(env *run.Env, f, g *sparse.Poly) *sparse.Poly {
	if f.Len() == 0 {
		return f
	} else if g.Len() == 0 {
		return g
	}
	p := planProduct(env, f, g)
	env.Foresee(p.seconds)
	return p.multiply()
}

// A way is one of the algorithms for a product.
type way int

const (
	termByTerm way = iota
	packed
	transformed
	onSimplex
	onSupport
	images
)

// A plan is the way to a product of two nonzero polynomials, and its estimated time.
type plan struct {
	env     *run.Env
	f, g    *sparse.Poly
	exact   *classical.Product
	simplex *simplex.Product // or nil
	way     way
	seconds float64
}

func planProduct(env *run.Env, f, g *sparse.Poly) plan {
	p := plan{env: env, f: f, g: g, exact: classical.NewProduct(env, f, g)}
	if min(f.Len(), g.Len()) == 1 {
		return p // a monomial only scales
	}
	if env.Method != run.Heap {
		p.simplex = simplex.NewProduct(env, f, g, p.exact.Seconds(p.exact.Terms()))
	}
	p.exact.Survey(p.choose)
	p.choose(p.exact.Terms())
	return p
}

// choose takes the fastest way that the options allow to a product of so many terms.
func (p *plan) choose(terms float64) (seconds float64) {
	mayRandomize := !p.env.Certify
	if p.env.Method == run.Cyclic && mayRandomize {
		p.way, p.seconds = images, cyclic.MultiplySeconds(p.f, p.g, terms)
		return p.seconds
	}
	p.way, p.seconds = termByTerm, p.exact.Seconds(terms)
	if p.env.Method == run.Heap {
		return p.seconds
	}
	p.consider(packed, p.exact.PackedSeconds())
	if p.simplex != nil {
		p.consider(onSimplex, p.simplex.Seconds())
	}
	p.consider(transformed, p.exact.TransformedSeconds(terms, p.seconds))
	if mayRandomize && p.seconds > leastCyclicSeconds {
		p.consider(images, cyclic.MultiplySeconds(p.f, p.g, terms))
	}
	if isTall := max(p.f.Limbs, p.g.Limbs) > 1; isTall && p.seconds > leastCyclicSeconds {
		p.consider(onSupport, cyclic.OnSupportSeconds(p.env, p.f, p.g, terms))
	}
	return p.seconds
}

// consider takes a way if it is faster.
func (p *plan) consider(way way, seconds float64) {
	if seconds < p.seconds {
		p.way, p.seconds = way, seconds
	}
}

func (p *plan) multiply() (product *sparse.Poly) {
	switch p.way {
	case termByTerm:
		return p.checked(p.exact.Multiply())
	case packed:
		return p.checked(p.exact.Packed())
	case transformed:
		return p.checked(p.exact.Transformed())
	case onSimplex:
		return p.checked(p.simplex.Multiply())
	}
	err := limited(func() { product = p.byImages() })
	if err == nil {
		p.env.CheckTerms(product.Len())
		return product
	}
	tooSlow := p.exact.Seconds(p.exact.Terms()) > fallbackFactor*p.seconds
	if p.env.Method == run.Cyclic || tooSlow {
		run.Abort(err)
	}
	return p.checked(p.exact.Multiply())
}

// byImages takes the two ways whose need of memory is not known beforehand.
func (p *plan) byImages() *sparse.Poly {
	if p.way == images {
		return cyclic.Multiply(p.env, p.f, p.g, p.exact.Terms())
	}
	support := Multiply(p.env.Intermediate(), cyclic.Indicator(p.f), cyclic.Indicator(p.g))
	return p.checked(cyclic.MultiplyOnSupport(p.env, p.f, p.g, support))
}

func (p *plan) checked(product *sparse.Poly) *sparse.Poly {
	verify.SpotProduct(p.env, product, p.f, p.g, p.seconds)
	return product
}

// limited runs f, and returns its failure if that is ErrLimit.
func limited(f func()) error {
	err := run.Catch(f)
	if err != nil && !errors.Is(err, run.ErrLimit) {
		run.Abort(err)
	}
	return err
}
