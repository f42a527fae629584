package interp

// This file finds polynomials by the slices of package graded, which take about one probe a term where
// the support is nearly dense. They also cost a line of the total degree, so one progression stays the
// better plan where the degrees are high or the terms are few. Whatever goes wrong here, bad luck or a bad
// box, is left to that plan.

import (
	"errors"
	"math"
	"slices"

	"lacunary/core/internal/interp/graded"
	"lacunary/core/internal/interp/lift"
	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/dense"
	"lacunary/core/internal/num/ring"
	"lacunary/core/internal/num/univariate"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/probe/box"
	"lacunary/core/internal/run"
)

const (
	// maxSlicedDegree is the total degree beyond which a support that fits the memory is hardly dense.
	maxSlicedDegree = 2048
	// A line of up to cheapDegree fits the constant in the bound on the probes, however few the terms are.
	// Beyond cheapMonomials the support is likely to be sparse, and the batches of slices would not fit too.
	cheapDegree, cheapMonomials = 32, 1 << 18
	// From termsPerDegree terms for each unit of the degree, all lines fit the share in that bound.
	termsPerDegree = 32
	// A progression shows that the terms are many by lateProbes probes, and lateProbesPerDegree for each unit.
	lateProbes, lateProbesPerDegree = 64, 8
	// Up to fewMonomials within the degrees, the predictions of the progression are as good.
	fewMonomials = 1024
	// cheapGradings is how many weights are tried while the terms may be few.
	cheapGradings = 1
)

// errManyTerms ends a progression that has shown its terms to be worth slices.
var errManyTerms = errors.New("the progression is long")

// A slicing says when to use slices, and how.
type slicing struct {
	degree   int // a bound on the total one
	after    int // the probes along a progression that come first
	gradings int
}

// chooseSlicing returns how to use slices for the allowed degrees, or false if they do not pay.
func (p *planner) chooseSlicing() (s slicing, ok bool) {
	if p.ProbeOrder() == box.FirstOrder || p.triedSlices || p.Variables < 2 {
		return s, false
	}
	p.triedSlices = true
	total, withinEach, withinTotal := p.allowed.total, 1.0, 1.0
	if total == nil {
		total = new(bigint.Int)
		for _, degree := range p.allowed.each {
			total.Add(total, degree)
		}
	}
	if total.Cmp(bigint.NewInt(maxSlicedDegree)) > 0 {
		return s, false
	}
	s.degree = int(total.Int64())
	for v, degree := range p.allowed.each {
		withinEach *= degree.Float64() + 1
		withinTotal *= float64(s.degree+v+1) / float64(v+1)
	}
	monomials := math.Min(withinEach, withinTotal)
	switch {
	case monomials <= fewMonomials:
		return s, false
	case p.Terms != nil && p.PrimeBits == 0:
		// The progression then takes at most 2t + 32 probes, which leaves no room for the lines.
		return s, false
	case p.Terms != nil:
		// A bound that counts all monomials says that the progression's prediction will hold.
		s.gradings = maxGradings
		return s, *p.Terms >= termsPerDegree*s.degree && float64(*p.Terms) < monomials
	case p.allowed.total == nil:
		return s, s.degree <= cheapDegree && monomials <= cheapMonomials
	case s.degree <= p.degreeProbes:
		// Many of the total degrees occur, so the terms are at least half as many as the probes of a line.
		s.gradings = cheapGradings
		return s, true
	default:
		s.after = lateProbes + lateProbesPerDegree*s.degree
		s.gradings = maxGradings
		return s, monomials > 2*float64(s.after)
	}
}

// slicesOr returns the outputs modulo a smooth prime, if slices pay and succeed. Otherwise it runs a
// first round along a progression, and returns nil.
func (p *planner) slicesOr(newRing func() *ring.Ring, round func()) []*sparse.Poly {
	defer func() { p.degreeDecoders = nil }()
	s, ok := p.chooseSlicing()
	if ok && s.after > 0 {
		p.giveUpAt = s.after
		err := run.Catch(round)
		p.giveUpAt = 0
		if err == nil {
			return nil
		}
		if !errors.Is(err, errManyTerms) {
			run.Abort(err)
		}
	}
	var polys []*sparse.Poly
	if ok {
		p.attempt(func() { polys = p.newLinePlan().findPolynomials(newRing(), s) })
	}
	if polys == nil {
		round()
	}
	return polys
}

// findPolynomials returns the outputs with their least residues, or nil.
func (l *linePlan) findPolynomials(r *ring.Ring, s slicing) []*sparse.Poly {
	f := r.Field
	l.env.Need(targetBytes*float64(l.outputs), "so many outputs")
	l.announce(1)
	targets := make([]*target, l.outputs)
	for k := range targets {
		targets[k] = &target{output: k}
	}
	point, fit := l.firstLine(r, targets, s.degree)
	for k, fraction := range fit.fractions {
		if len(fraction.Den) != 1 {
			return nil
		}
		targets[k].numDegree = fraction.Num.Degree()
	}
	fit, weights := l.improveWeights(r, point, fit, s.gradings)
	targets = l.searchSlices(r, weights, point, fit.keep())
	if len(targets) < l.outputs {
		return nil
	}

	// Later primes build on these residues, and would never mend a false one.
	points, columns := l.acceptedPoints(f, targets, 1)
	tables := graded.PowerTables(r, points[0], degreesOfImages(l.Variables, targets))
	polys := make([]*sparse.Poly, l.outputs)
	graded.Each(l.env, len(targets), func(k int) {
		if t := targets[k]; t.image.Fits(f, tables, columns[k][0]) {
			polys[k] = polynomialOfImage(l.env, t.image, lift.Nearest(f, t.image.Coeffs), false)
		}
	})
	if slices.Contains(polys, nil) {
		return nil
	}
	l.env.Tally.Rounds++
	return polys
}

// firstLine returns a random point, and the fit on the graded line with the weights 1 through it. If the
// total degree was found modulo the same prime, its progression was such a line.
func (l *linePlan) firstLine(r *ring.Ring, targets []*target, degree int) (point []uint64, fit *lineFit) {
	f, ones := r.Field, slices.Repeat([]int{1}, l.Variables)
	if l.allowed.total == nil || l.degreeDecoders == nil || l.degreeDecoders[0].Field.Q != f.Q {
		point = l.randomPoint(f, l.Variables)
		return point, l.fitLine(f, targets, gradedLine(r, ones, point), batchUnit, degree)
	}
	point = l.degreeDecoders[0].Powers(l.degreeDecoders[0].Starts).Digit(0)
	_, base := graded.Start(r, ones, point)
	scales := make([]uint64, degree+1) // the decoders have the point at z = 1, and the graded line at the base
	f.Powers(scales, 1, f.Inv(base))
	fit = &lineFit{targets: targets, fractions: make([]univariate.Fraction, len(targets))}
	l.env.Need(8*float64(len(targets))*float64(degree+1), "the values on a line")
	graded.Each(l.env, len(targets), func(k int) {
		if coeffs, ok := l.degreeDecoders[k].Line(); ok {
			f.MulVec(coeffs, coeffs, scales)
			fit.fractions[k] = univariate.Fraction{Num: dense.Trimmed(coeffs), Den: univariate.Poly{1}}
		}
	})
	return point, fit
}
