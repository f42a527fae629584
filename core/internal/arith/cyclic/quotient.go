package cyclic

import (
	"lacunary/core/internal/check/refute"
	"lacunary/core/internal/check/verify"
	"lacunary/core/internal/num/dense"
	"lacunary/core/internal/num/ring"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/scratch"
)

// Divide returns the verified quotient of two nonzero polynomials, or fails with ErrNotDivisible.
//
// If g does not divide f, images look random and never empty. So does a quotient that is much longer
// than they are. Each such image therefore buys the search for a refutation some time of its own.
func Divide(env *run.Env, f, g *sparse.Poly) *sparse.Poly {
	degrees := refute.Shape(env, f, g)
	s := newQuotient(env, f, g)
	d := newDecoder(env, s, f.Layout, degrees)
	d.divides, d.indexer = true, s
	d.longest, d.model = s.f.Terms, s.g.Terms
	d.height = quotientHeight(f.HeightBits, g.HeightBits)
	d.accept = func(h *sparse.Poly) bool { return verify.Product(env, f, g, h) }
	var refuter *refute.Refuter
	d.stalled = func(bins int) *sparse.Poly {
		if refuter == nil {
			refuter = refute.New(env, f, g)
		}
		return refuter.Step(leastRefutation + refutationPerTerm*float64(termsPerBin*bins+f.Len()+g.Len()))
	}
	return d.recover(float64(max(f.Len()/g.Len(), min(f.Len(), g.Len()))))
}

// The search's share in nanoseconds: for each term that an image folds about as much again, and at
// least enough for its first steps.
const (
	refutationPerTerm = 8
	leastRefutation   = 3e5
)

// A quotient is the source whose images are divided at the n-th roots of unity.
type quotient struct{ f, g operand }

func newQuotient(env *run.Env, f, g *sparse.Poly) *quotient {
	dividend := f.Terms // a copy, so that it has folds of its own even if g is f
	return &quotient{operand{&dividend, f.HeightBits}, newOperand(env, g, f.Layout)}
}

func (s *quotient) length(wanted int) int {
	return transformLength(wanted, leastQuotientBins(s.f.Len()+s.g.Len(), quotientHeight(s.f.height, s.g.height)))
}

// quotientHeight guesses the bits of the coefficients. It is right unless the product cancels.
func quotientHeight(ofF, ofG int) float64 { return float64(max(1, ofF-ofG+2)) }

// leastQuotientBins is leastBins for a quotient of a height. Its plain channels cost nothing for a term.
func leastQuotientBins(terms int, height float64) int {
	return leastBins(int(float64(terms) * min(1, plainBits/height)))
}

func (s *quotient) fill(im *image, channels []int) (vanishing []int) {
	env, large := im.channels[0].Env, im.isLarge(s.f, s.g)
	vanishes := make([]bool, len(im.channels))
	im.combineFolds(s.f, s.g, channels, func(c int, g fold) {
		f, roots := im.channels[c].Field, im.roots(c)
		defer roots.Free()
		values, slopes := im.values[c], im.slopes[c]
		eachPlane(env, large, roots.Evaluate, values, g.values, slopes, g.slopes)

		// h = f/g, and h′ = (f′ − hg′)/g.
		inverses := scratch.Get(im.length)
		defer scratch.Put(inverses)
		if !f.InvVec(inverses, g.values) {
			vanishes[c] = true
			return
		}
		f.MulVec(values, values, inverses)
		f.MulSubVec(slopes, values, g.slopes, slopes)
		f.MulVec(slopes, slopes, inverses)
		eachPlane(env, large, roots.Interpolate, values, slopes)
	})
	for _, c := range channels {
		if vanishes[c] {
			vanishing = append(vanishing, c)
		}
	}
	return vanishing
}

// eachPlane transforms each plane that is not nil.
func eachPlane(env *run.Env, large bool, transform func([]uint64), planes ...[]uint64) {
	env.Each(large, len(planes), func(i int) {
		if planes[i] != nil {
			transform(planes[i])
		}
	})
}

// roots returns the transform at the n-th roots of unity in one channel.
func (im *image) roots(c int) dense.Fourier {
	ch := im.channels[c]
	if im.period == nil {
		return dense.NewFourier(ch.Ring, 0, im.length)
	}
	// No other image has this prime, so the tables go with a ring of their own.
	return dense.NewFourier(ring.New(ch.Env, ch.Field, 1), ch.root, im.length)
}
