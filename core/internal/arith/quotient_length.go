package arith

import (
	"math"

	"lacunary/core/internal/poly/classical"
	"lacunary/core/internal/poly/sparse"
)

// This file estimates the length of a quotient, on which the choice of a method depends.

const (
	// previewShare is the part of the dividend, and of the time of images, that a preview may take.
	previewShare = 1.0 / 16
	// Each prefix of a preview is previewGrowth times as long as the one before, and there are three.
	previewGrowth = 4
	firstPreview  = previewShare / previewGrowth / previewGrowth
)

// fewestTerms bounds the length of a quotient from below.
func (d *division) fewestTerms() float64 { return math.Ceil(float64(d.f.Len()) / float64(d.g.Len())) }

// likelyTerms is the length from the preview. Without one it is the geometric mean of the fewest terms and
// those of the dividend, which is the least far from either.
func (d *division) likelyTerms() float64 {
	if d.previewed > 0 {
		return d.previewed
	}
	return math.Sqrt(d.fewestTerms() * float64(d.f.Len()))
}

// chooseCourse takes the faster course for a new term-by-term division, and reports whether that may
// beat images.
func (d *division) chooseCourse(steps *classical.Division) bool {
	fewest, most := d.fewestTerms(), float64(d.f.Len())
	d.course = d.fasterCourse(fewest)
	if d.imagesWin(fewest) {
		return false
	}
	tooShortToPreview := d.whole.rest < previewShare*leastCyclicSeconds
	lengthMatters := d.imagesWin(most) || d.fasterCourse(most).isShort != d.course.isShort
	if tooShortToPreview || !lengthMatters {
		return true
	}
	if d.imagesWin(d.denseTerms()) || !d.preview(steps) {
		return false
	}
	d.course = d.fasterCourse(d.previewed)
	return d.course.seconds(d.previewed) < d.imagesSeconds(d.previewed)
}

// preview estimates the length of the quotient. It divides ever longer prefixes of the head of f, and
// takes the quotient to go on growing as it did between the last two. It returns false as soon as the
// terms found are enough for images to win.
func (d *division) preview(steps *classical.Division) bool {
	budget := d.products(previewShare * min(d.imagesSeconds(d.fewestTerms()), longestSlice))
	before := 0
	for share := firstPreview; share <= previewShare; share *= previewGrowth {
		length := 1 + int(share*float64(d.head))
		prefix := steps.Prefix(length)
		prefix.Run(budget)
		found, passed := prefix.Progress()
		if d.imagesWin(float64(found)) {
			return false
		}
		if passed < length {
			d.previewed = max(d.previewed, d.extrapolate(prefix))
			break
		}
		if before > 0 {
			growth := min(float64(found)/float64(before), previewGrowth)
			growthsLeft := math.Log(1/share) / math.Log(previewGrowth)
			d.previewed = float64(found) * math.Pow(growth, growthsLeft)
		}
		before = found
	}
	d.previewed = max(d.previewed, d.fewestTerms())
	return true
}

// denseTerms guesses the terms of the quotient if f has most monomials within its degrees, where the
// first terms say little: it is then about as dense as g. Otherwise it returns 0.
func (d *division) denseTerms() float64 {
	f, g := d.f.Layout, d.g.Layout
	if f.Words() > 1 || g.Words() > 1 {
		return 0
	}
	monomials, terms := 1.0, float64(d.g.Len())
	for _, v := range f.Occurring() {
		fDegree, gDegree := float64(f.Word(d.f.Envelope, v)), float64(g.Word(d.g.Envelope, v))
		monomials *= fDegree + 1
		terms *= (fDegree - gDegree + 1) / (gDegree + 1)
	}
	if monomials > 2*float64(d.f.Len()) {
		return 0
	}
	return terms
}

// proportional returns the terms of the quotient if the whole head of f yields them at the rate that a
// division has met so far. They seldom come faster.
func (d *division) proportional(steps *classical.Division) float64 {
	found, passed := steps.Progress()
	return float64(found) * max(1, float64(d.head)/float64(max(1, passed)))
}

// extrapolate estimates the terms of the quotient from the start of a division. They come early, so
// the rest of the head has fewer than its share of them, unless f is dense in one variable.
func (d *division) extrapolate(steps *classical.Division) float64 {
	found, _ := steps.Progress()
	layout := d.f.Layout
	univariate := layout.Words() == 1 && layout.MaxWidth() == layout.Bits()
	if univariate && span(d.f) <= 2*float64(d.f.Len()) {
		return d.proportional(steps)
	}
	return math.Sqrt(float64(found) * d.proportional(steps))
}

// span returns the distance from the first key to the last, if they are words.
func span(f *sparse.Poly) float64 { return float64(f.Keys[0] - f.Keys[len(f.Keys)-1]) }
