package arith

// The length t of a quotient is not known beforehand. Term by term it costs t·#g products, and
// through images a few passes over f and a multiple of t. So the division starts term by term, on
// the first terms of f alone if f is long, and changes over once it is plainly losing. The courses that
// it can take term by term are in course.go.

import (
	"math"

	"lacunary/core/internal/arith/adic"
	"lacunary/core/internal/arith/cyclic"
	"lacunary/core/internal/check/refute"
	"lacunary/core/internal/check/verify"
	"lacunary/core/internal/paper"
	"lacunary/core/internal/poly/classical"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
)

const (
	// longestSlice is the most seconds between two reports of progress.
	longestSlice = 0.03
	// changeFactor is by what factor images must promise to be faster, once the division is under way.
	changeFactor = 1.5
	// refuteShare is the time that the search for a refutation gets, beside a division term by term.
	// It begins after refuteAfter seconds.
	refuteShare, refuteAfter = 1.0 / 16, 2e-3
	// Before a limit is reported that search gets so many seconds, and more for a long dividend.
	lastRefutation, lastRefutationPerByte = 2e-3, 2e-9
)

// Divide returns f/g, or fails with ErrZeroDivision or ErrNotDivisible.
func Divide(env *run.Env, f, g *sparse.Poly) *sparse.Poly {
	if g.Len() == 0 {
		run.Fail(run.ErrZeroDivision, "the divisor is zero")
	} else if f.Len() == 0 {
		return f
	}
	d := division{env: env, f: f, g: g}
	var q *sparse.Poly
	switch {
	case g.Len() == 1:
		q = verify.SpotDivision(env, f, g, func() *sparse.Poly {
			return classical.NewDivision(env, f, g).Run(math.Inf(1))
		})
	case env.Method == run.Paper:
		q = d.randomized(paper.ExactDivision)
	case env.Method == run.Cyclic:
		q = d.randomized(cyclic.Divide)
	default:
		q = d.termByTerm()
		if q == nil {
			q = d.randomized(d.atOnce)
		}
	}
	env.CheckTerms(q.Len())
	return q
}

// A division is one f/g, in which the methods and the search for a refutation take turns.
type division struct {
	env  *run.Env
	f, g *sparse.Poly
	head int // how many terms of f determine the quotient

	whole, short course
	course       course  // the one that is taken
	previewed    float64 // the estimate of the terms from a preview, or 0
	refuter      *refute.Refuter
}

// randomized returns the quotient from a verified division. With certify, an exact product proves it.
func (d *division) randomized(divide func(*run.Env, *sparse.Poly, *sparse.Poly) *sparse.Poly) (q *sparse.Poly) {
	for {
		if err := limited(func() { q = divide(d.env, d.f, d.g) }); err != nil {
			q = d.atLimit()
			if q == nil {
				run.Abort(err)
			}
			return q
		}
		if !d.env.Certify || IsProduct(d.env, d.f, d.g, q) {
			return q
		}
	}
}

// atOnce returns the verified quotient from packed integers if those are faster and find it, and
// otherwise from images.
func (d *division) atOnce(env *run.Env, f, g *sparse.Poly) (q *sparse.Poly) {
	terms := max(d.previewed, d.fewestTerms(), d.denseTerms())
	if adic.Seconds(env, f, g) < cyclic.DivideSeconds(f, g, terms) {
		_ = limited(func() { q = adic.Divide(env, f, g) }) // images may still fit the memory
	}
	if q == nil {
		q = cyclic.Divide(env, f, g)
	}
	return q
}

// termByTerm returns the quotient, or nil if it is better left to images.
func (d *division) termByTerm() (q *sparse.Poly) {
	err := limited(func() {
		mayRandomize := d.env.Method != run.Heap && !d.env.Certify
		q = d.byCourse(mayRandomize)
		if q == nil || !d.course.isShort || verify.Product(d.env, d.f, d.g, q) {
			return
		}
		// There is no quotient. The searches or the whole division say why, and their proof is checked.
		q = d.atLimit()
		if q == nil {
			q = d.byCourse(false)
		}
	})
	if err == nil {
		return q
	}
	q = d.atLimit()
	if q == nil && d.env.Method == run.Heap {
		run.Abort(err)
	}
	return q
}

// byCourse divides term by term, or returns nil if images are faster. The result of a short course is
// only a candidate.
func (d *division) byCourse(mayBeShort bool) (q *sparse.Poly) {
	verify.SpotDivision(d.env, d.f, d.g, func() *sparse.Poly {
		steps := classical.NewDivision(d.env, d.f, d.g)
		d.priceCourses(steps, mayBeShort)
		if !d.chooseCourse(steps) {
			d.env.Foresee(d.imagesSeconds(d.likelyTerms()))
			return nil
		}
		d.env.Foresee(d.course.seconds(d.likelyTerms()))
		if d.course.isShort {
			q = d.inSlices(steps.Short())
			return nil // which leaves only a remainder to the spot check
		}
		q = d.inSlices(steps)
		return q
	})
	return q
}

// inSlices divides term by term, and asks after each slice of time whether to go on. A slice is half
// as long as all before it, up to a limit.
func (d *division) inSlices(steps *classical.Division) *sparse.Poly {
	var spent, refuting float64
	for slice := leastCyclicSeconds/4 + d.course.rest; ; slice = min(spent/2, longestSlice) {
		if q := steps.Run(d.products(slice)); q != nil {
			return q
		}
		spent += slice
		if d.isLosing(steps, spent) {
			return nil
		}
		if spent > longestSlice {
			found, _ := steps.Progress()
			d.env.Report(run.Decoding, int64(found), 0)
		}
		// The search begins with some passes over f, which a division that ends soon is spared.
		if spent > refuteAfter+8*d.whole.rest {
			due := refuteShare*spent - refuting
			refuting += due
			if q := d.refute(due); q != nil {
				return q
			}
		}
	}
}

// isLosing reports whether a division that has spent so many seconds should give way to images.
func (d *division) isLosing(steps *classical.Division, spent float64) bool {
	found, _ := steps.Progress()
	terms := d.extrapolate(steps)
	if d.previewed > 0 {
		terms = max(float64(found), min(d.proportional(steps), d.previewed))
	}
	images := d.imagesSeconds(terms)
	remaining := (terms - float64(found)) * d.course.each
	// The second condition bounds the loss where the estimate is too low again and again.
	return remaining > changeFactor*images || spent > 2*images
}

// imagesSeconds returns the time that images take for a quotient of so many terms, or packed integers in
// their place.
func (d *division) imagesSeconds(terms float64) float64 {
	if d.env.Method == run.Heap {
		return math.Inf(1)
	}
	seconds := min(cyclic.DivideSeconds(d.f, d.g, terms), adic.Seconds(d.env, d.f, d.g))
	if d.env.Certify {
		seconds += d.whole.rest + terms*d.whole.each/2 // the product that proves it
	}
	return seconds
}

// imagesWin reports whether images are faster for a quotient of so many terms.
func (d *division) imagesWin(terms float64) bool {
	seconds := d.fasterCourse(terms).seconds(terms)
	return seconds > leastCyclicSeconds && seconds > d.imagesSeconds(terms)
}

// products returns the term products that take so many seconds.
func (d *division) products(seconds float64) float64 { return seconds / d.course.product }

// atLimit is for a division that has met a limit, perhaps because there is no quotient at all.
func (d *division) atLimit() (quotient *sparse.Poly) {
	return d.refute(lastRefutation + lastRefutationPerByte*d.f.Bytes())
}

// refute searches so much longer for a proof that there is no quotient within the limits.
func (d *division) refute(seconds float64) (quotient *sparse.Poly) {
	if d.refuter == nil {
		d.refuter = refute.New(d.env, d.f, d.g)
	}
	return d.refuter.Step(1e9 * seconds)
}
