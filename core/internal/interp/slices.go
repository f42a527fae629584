package interp

// This file finds the terms modulo a first prime. It chooses the weights and the lines of package graded.

import (
	"math"
	"slices"

	"lacunary/core/internal/interp/graded"
	"lacunary/core/internal/num/dense"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/num/ring"
	"lacunary/core/internal/num/univariate"
)

// maxSurveys is how many random lines in a row may have an exception. A box without a guard has one where
// a line meets a pole, which is rare.
const maxSurveys = 4

// survey sets the factors and the total degrees of the targets from a random line. It returns a random
// point that the box accepts.
func (l *linePlan) survey(r *ring.Ring, targets []*target) []uint64 {
	f := r.Field
	l.recheck(l.randomProbeModulo(f))
	points, _ := l.acceptedPoints(f, targets, 1)
	for surveys := 1; ; surveys++ {
		// With one variable or none, the graded line is the only one, and need not be probed twice.
		line := gradedLine(r, slices.Repeat([]int{1}, l.Variables), points[0])
		if l.Variables > 1 {
			line = straightLine(f, points[0], l.randomPoint(f, l.Variables))
		}
		fit := l.explore(f, targets, line)
		if fit.exception == nil {
			fit.keep()
			l.removeFactors(f, line, targets)
			break
		}
		if surveys == maxSurveys {
			l.failOnException(f, fit.exception)
		}
	}
	for _, t := range targets {
		t.numDegree, t.denDegree = t.line.Num.Degree(), t.line.Den.Degree()
	}
	return points[0]
}

// mostDegree returns the largest degree of any target on a random line.
func mostDegree(targets []*target) (degree int) {
	for _, t := range targets {
		degree = max(degree, t.degree())
	}
	return degree
}

// findImages sets the images of the targets that it returns. The others have had bad luck.
func (l *linePlan) findImages(r *ring.Ring, point []uint64, targets []*target) []*target {
	weights := slices.Repeat([]int{1}, l.Variables)
	var fit *lineFit
	if l.Variables > 1 {
		fit = l.fitLine(r.Field, targets, gradedLine(r, weights, point), batchUnit, mostDegree(targets))
		fit, weights = l.improveWeights(r, point, fit, maxGradings)
	} else {
		fit = l.rescaledSurvey(r, targets)
	}
	targets = fit.keep()

	line := gradedLine(r, weights, point)
	restrictions := make([]univariate.Poly, len(l.factors))
	for _, t := range targets {
		for _, p := range t.powers {
			if restrictions[p.factor] == nil {
				restrictions[p.factor] = l.restriction(r.Field, l.factors[p.factor], line, maxWeight)
			}
		}
	}
	graded.Each(l.env, len(targets), func(k int) { l.restoreFactors(r.Field, targets[k], restrictions) })
	return l.searchSlices(r, weights, point, targets)
}

// rescaledSurvey returns the lines of targets in one variable or none, from those of the survey. They
// were divided by monic factors, and lack the leading coefficients.
func (l *linePlan) rescaledSurvey(r *ring.Ring, targets []*target) *lineFit {
	f := r.Field
	fit := &lineFit{targets: targets}
	for _, t := range targets {
		for _, p := range t.powers {
			leading := signedResidue(f, l.factors[p.factor].poly.Int(0))
			if p.power < 0 {
				leading = f.Inv(leading)
			}
			t.line.Num = dense.Plus(f, nil, f.Pow(leading, uint64(max(p.power, -p.power))), t.line.Num)
		}
		fit.fractions = append(fit.fractions, t.line)
	}
	return fit
}

const (
	// maxWeight is the weight that some variables get. The others have 1, and are at least one.
	maxWeight = 2
	// Weights are good enough if the slices span goodSpan degrees, or goodSpanPercent of the total degrees.
	goodSpan, goodSpanPercent = 32, 75
	// maxGradings is how many variables are tried with the greater weight.
	maxGradings = 12
	// leastGradedDegree is the degree below which a function has too few slices under any weights.
	leastGradedDegree = 3
)

// improveWeights raises weights one at a time where that gives more slices to the target of the highest degree.
// It returns them, and the fit on their line through a point. The given fit is that of the weights 1.
//
// Under those a homogeneous function has one slice, which takes two probes a term, and a line for the scale
// with each. With more slices, those at the ends are short, and the others have neighbours.
func (l *linePlan) improveWeights(r *ring.Ring, point []uint64, fit *lineFit, tries int) (*lineFit, []int) {
	ones := slices.Repeat([]int{1}, l.Variables)
	degree := mostDegree(fit.targets)
	k := slices.IndexFunc(fit.targets, func(t *target) bool { return t.degree() == degree })
	span := func(fit *lineFit) int { return fit.fractions[k].Num.Span() + fit.fractions[k].Den.Span() }
	best, bestWeights := fit, ones
	for _, v := range l.random.Perm(l.Variables)[:min(l.Variables, tries)] {
		if degree < leastGradedDegree || span(best) >= min(goodSpan, degree*goodSpanPercent/100) {
			break
		}
		weights := slices.Clone(bestWeights)
		weights[v] = maxWeight
		if graded.Pivot(weights) < 0 {
			break
		}
		fit := l.fitLine(r.Field, fit.targets, gradedLine(r, weights, point), batchUnit, maxWeight*degree)
		if span(fit) > span(best) {
			best, bestWeights = fit, weights
		}
	}
	return best, bestWeights
}

// axisShare is how many probes for each slice may go into the degrees of single variables.
const axisShare = 8

// findDegrees returns a bound on each exponent of any target, and one on their sum.
//
// The total degree serves if the exponents then fit one word. Each further word costs a probe a term, so
// otherwise lines along the axes find the degrees, as long as these cost no more than the terms may.
func (l *linePlan) findDegrees(r *ring.Ring, weights []int, point []uint64, targets []*target) (degrees []int, total int) {
	budget := 0
	for _, t := range targets {
		total = max(total, t.numDegree, t.denDegree)
		budget = max(budget, axisShare*(t.line.Num.Terms()+t.line.Den.Terms()))
	}
	degrees = slices.Repeat([]int{total}, l.Variables)
	for v, bound := range l.bounds {
		if bound.IsInt64() {
			degrees[v] = int(min(int64(total), bound.Int64()))
		}
	}
	for v := range degrees {
		if budget < batchUnit || graded.NewPacking(r, l.random, weights, degrees).Words() == 1 {
			break
		}
		if v == graded.Pivot(weights) {
			continue
		}
		axis := func(z uint64, x []uint64) {
			copy(x, point)
			x[v] = z
		}
		fit := l.fitLine(r.Field, targets, axis, batchUnit/2, min(budget, mostDegree(targets)))
		budget -= len(fit.places)
		if len(fit.open) > 0 || fit.exception != nil {
			break
		}
		degrees[v] = 0
		for _, fraction := range fit.fractions {
			degrees[v] = max(degrees[v], fraction.Num.Degree(), fraction.Den.Degree())
		}
	}
	return degrees, total
}

// A sweep probes the lines of one frame for the decoders of some targets.
type sweep struct {
	*linePlan
	frame    *graded.Frame
	point    []uint64 // on the first line; the scale is that of the denominator 1 there
	targets  []*target
	decoders []*graded.Decoder // those that have not ended, like the targets
	lines    []int             // on each track so far
	// scaleProbes is how many the latest line for the scale has needed.
	scaleProbes int
	// isCheckDue gives the next line a probe to spare.
	isCheckDue bool
}

func (l *linePlan) newSweep(fr *graded.Frame, point []uint64, targets []*target, decoders []*graded.Decoder) *sweep {
	fr.Prepare(l.random, decoders)
	return &sweep{
		linePlan:    l,
		frame:       fr,
		point:       point,
		targets:     slices.Clone(targets),
		decoders:    slices.Clone(decoders),
		lines:       make([]int, fr.Tracks()),
		scaleProbes: batchUnit,
	}
}

// width drops the decoders that have ended, and returns how many probes the others want on a line.
func (s *sweep) width() (width int) {
	open := 0
	for k, d := range s.decoders {
		if own := d.Width(); own > 0 {
			width = max(width, own)
			s.targets[open], s.decoders[open] = s.targets[k], d
			open++
		}
	}
	s.targets, s.decoders = s.targets[:open], s.decoders[:open]
	return width
}

const (
	// A batch has leastProbes if the lines so far allow, which keeps 8 workers busy to 85% or more.
	leastProbes = 48
	// On average a slice wastes half of its last batch. So a batch is at most one part in smallBatchShare
	// of the lines so far, and once that is many probes, one part in largeBatchShare.
	smallBatchShare, largeBatchShare = 6, 96
	// batchValues limits those of all targets in one batch, unless it is a single line.
	batchValues = 1 << 22
)

// batchLines returns how many lines of a width to probe next on a track.
func (s *sweep) batchLines(track, width int) int {
	enough := (leastProbes + width - 1) / width
	return max(s.lines[track]/largeBatchShare, min(enough, 1+s.lines[track]/smallBatchShare))
}

// probeLines gives the decoders up to so many more lines of a track.
func (s *sweep) probeLines(track, count, width int) {
	count = max(1, min(count, batchValues/width/len(s.targets)))
	var unscaled []int
	for k, d := range s.decoders {
		if !d.Scaled() {
			unscaled = append(unscaled, k)
		}
	}
	if len(unscaled) > 0 {
		count = 1 // the next line may be the last that needs another for its scale
	}
	batch := graded.Batch{Track: track, First: s.lines[track], Checked: s.isCheckDue}
	places := s.frame.Places(width)
	if s.isCheckDue {
		s.isCheckDue = false
		places = append(slices.Clone(places), s.frame.Field.RandomUnit(s.random))
		count = 1
	}
	batch.Count = count
	batch.Places = slices.Repeat(places, count)
	lines := s.frame.Lines(track, batch.First, count)
	columns := s.sample(s.frame.Field, s.targets, batch.Places, func(i int, point []uint64) {
		graded.Locate(s.frame.Ring, point, s.frame.Weights, lines[i/len(places)], batch.Places[i])
	})
	denominators := slices.Repeat([]uint64{1}, len(s.decoders))
	if len(unscaled) > 0 && (track > 0 || batch.First > 0) {
		s.findScales(lines[0], unscaled, denominators)
	}
	graded.Each(s.env, len(s.decoders), func(k int) { s.decoders[k].Take(batch, columns[k], denominators[k:k+1]) })
	s.lines[track] += count
}

// findScales sets the denominators of some targets at the base of a line, from the straight line that
// joins it to the sweep's point.
func (s *sweep) findScales(x []uint64, unscaled []int, denominators []uint64) {
	f := s.frame.Field
	base := make([]uint64, s.Variables)
	graded.Locate(s.frame.Ring, base, s.frame.Weights, x, s.frame.Base)
	targets := make([]*target, len(unscaled))
	for i, k := range unscaled {
		targets[i] = s.targets[k]
	}
	fit := s.fitLine(f, targets, straightLine(f, s.point, base), s.scaleProbes, mostDegree(targets))
	s.scaleProbes = fit.mostDegree() + 1 + lineSpare
	starts, inverses := make([]uint64, len(targets)), make([]uint64, len(targets))
	for i, fraction := range fit.fractions {
		starts[i] = fraction.Den.At(f, 0)
	}
	f.InvVec(inverses, starts)
	for i, k := range unscaled {
		denominators[k] = f.Mul(fit.fractions[i].Den.At(f, 1), inverses[i])
		if denominators[k] == 0 {
			s.decoders[k].Fail()
		}
	}
}

// searchSlices sets the images of the targets that it returns. Their lines are the graded one through a point.
func (l *linePlan) searchSlices(r *ring.Ring, weights []int, point []uint64, targets []*target) []*target {
	if len(targets) == 0 {
		return nil
	}
	l.weights = weights
	degrees, total := l.findDegrees(r, weights, point, targets)
	fr := graded.NewFrame(r, l.random, weights, degrees, total, point)
	decoders := make([]*graded.Decoder, len(targets))
	graded.Each(l.env, len(targets), func(k int) {
		decoders[k] = graded.NewSearch(fr, targets[k].line, targets[k].denDegree == 0)
		targets[k].line = univariate.Fraction{}
	})
	s := l.newSweep(fr, point, targets, decoders)
	s.lines[0] = 1
	s.search()

	graded.Each(l.env, len(targets), func(k int) { targets[k].image = decoders[k].Image() })
	return slices.DeleteFunc(targets, func(t *target) bool { return t.image == nil })
}

const (
	// A sweep is first monitored after firstMonitor probes, or monitorLines random lines' worth if that is
	// more, and again whenever they have grown recheckGrowth times.
	firstMonitor, monitorLines = 512, 24
	// sliceValueBytes is the memory for one value of a slice, with its recurrence and its term.
	sliceValueBytes = 120
)

// search probes until every decoder has ended.
func (s *sweep) search() {
	before := s.probes()
	monitorAt := max(firstMonitor, monitorLines*mostDegree(s.targets))
	values := 0.0
	for {
		s.frame.Search(s.decoders)
		width := s.width()
		if width == 0 {
			return
		}
		wantedWords, wantedLines := math.MaxInt, 0
		for _, d := range s.decoders {
			terms := d.Terms()
			s.env.CheckTerms(max(terms[0], terms[1]))
			if d.Width() == width {
				wantedLines = max(wantedLines, d.WantedByGuess(s.lines[0]))
			}
			if wanted := d.WantedWords(); wanted > 0 {
				wantedWords = min(wantedWords, wanted)
			}
		}
		if spent := s.probes() - before; spent >= monitorAt {
			s.monitor(s.frame.Field, spent)
			monitorAt = recheckGrowth * spent
			continue
		}

		// A slice that waits for the words of its exponents comes first: once finished, it costs no more.
		track, count := 0, s.batchLines(0, width)
		count = min(count, wantedLines-s.lines[0])
		for j := len(s.lines) - 1; j > 0 && wantedWords < math.MaxInt; j-- {
			if s.lines[j] < wantedWords {
				track, count = j, max(wantedWords-s.lines[j], s.batchLines(j, width))
			}
		}
		for _, d := range s.decoders {
			values += float64(count * d.Width())
		}
		s.env.Need(values*float64(sliceValueBytes+4*s.Variables), "the values of the slices")
		s.probeLines(track, count, width)
	}
}

// monitor ends the decoders of targets that do not have their degrees on another random line. A box that
// errs now and then would look like ever more terms. So would bad luck: a slice that vanishes on the first
// line is never solved for, and one that is finished falsely is subtracted. Either spoils all later lines,
// so the next one is checked.
func (s *sweep) monitor(f *field.Field, spent int) {
	s.isCheckDue = true
	degree := mostDegree(s.targets)
	line := straightLine(f, s.point, s.randomPoint(f, s.Variables))
	fit := s.fitLine(f, s.targets, line, degree+1+lineSpare+min(longLine, spent/recheckShare), degree)
	for k, fraction := range fit.fractions {
		if fraction.Den == nil || fraction.Num.Degree() > s.targets[k].numDegree || fraction.Den.Degree() > s.targets[k].denDegree {
			s.decoders[k].Fail()
		}
	}
}
