package gcd

import (
	"math/bits"
	"slices"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/crt"
	"lacunary/core/internal/num/ntt"
	"lacunary/core/internal/num/prime"
	"lacunary/core/internal/num/ring"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/price"
)

// This file takes images until one of the gcd and the two cofactors is known. So the work follows the
// operands and the shortest of the three, and exact divisions give the others.

const (
	// leastPeriod fills the longest vectors.
	leastPeriod = 8
	// directFactor is how many times longer than wanted an image may be, if it is then direct. It saves
	// the slopes, which triple the products, and all further images.
	directFactor = 8
	// firstHeightShare is the part of the operands' height that is tried first. More primes can join an
	// image later at no extra cost, so a low guess loses little.
	firstHeightShare = 8
	// heightMargin is added to half the operands' height, near which that of a target often lies.
	heightMargin = 8
)

// A solver finds the gcd of two primitive operands, the first of which has a single top term.
//
// Invariant, between steps: all channels have the degree in z that the solver has, which is at least
// that of the gcd. Each image holds the targets minus their known terms.
type solver struct {
	env      *run.Env
	whole    [2]*sparse.Poly
	grading  grading
	layout   sparse.Layout // of both operands, without the pivot
	bound    sparse.Bound  // on the keys of the targets
	operands [2]sliced
	rows     [2]int // the numbers of their slices

	// leading is the absolute value of the top coefficient of the first operand. That of the gcd also
	// divides the top slice of the second, so it divides leading/surplus.
	leading, surplus *bigint.Int

	degree int
	images []*image
	known  [targets][]sliced

	primeBits  int
	hadBadLuck bool
}

func newSolver(env *run.Env, f, g *sparse.Poly, w grading) *solver {
	s := &solver{env: env, whole: [2]*sparse.Poly{f, g}, grading: w, degree: unlucky, primeBits: primeBits}
	degrees := f.Degrees()
	for v, degree := range g.Degrees() {
		if degree.Cmp(degrees[v]) > 0 {
			degrees[v] = degree
		}
	}
	degrees[w.pivot] = new(bigint.Int)
	s.layout = sparse.LayoutFor(degrees)
	s.bound = s.layout.NewBound(s.layout.Pack(degrees))
	env.Each(f.Len()+g.Len() >= parallelCells, 2, func(k int) { s.operands[k], s.rows[k] = w.slice(env, s.whole[k], s.layout) })

	s.leading = f.Int(slices.Index(s.operands[0].slice, int32(s.rows[0]-1)))
	s.leading.Abs(s.leading)
	common := s.leading
	for i, slice := range s.operands[1].slice {
		if int(slice) == s.rows[1]-1 && common.BitLen() > 1 {
			env.Check()
			common = bigint.GCD(g.Int(i), common)
		}
	}
	s.surplus = new(bigint.Int).Quo(s.leading, common)
	return s
}

// run returns the proved gcd and cofactors.
func (s *solver) run() result {
	defer s.forget(nil) // which gives back the memory
	period := s.balancedPeriod()
	height := s.operandHeight() / firstHeightShare
	var im *image
	var stalls int
	for {
		s.env.Tally.Rounds++
		isNew := im == nil
		if isNew {
			im = s.newImage(s.periodFor(period, stalls))
			s.images = append(s.images, im)
		}
		s.extend(im, height)
		if s.degree == 0 {
			s.confirmDegree()
			return coprime(s.whole[0], s.whole[1])
		}
		found, finished, left := s.decode(im)

		switch {
		case len(finished) > 0:
			if r, ok := s.prove(finished); ok {
				return r
			}
			// The primes were too few for some coefficient, or all unlucky.
			height = s.nextHeight(im)
			s.noteBadLuck()
			s.forget(nil)
			im = nil
		case s.isTooNarrow(im, left, isNew):
			height = s.nextHeight(im)
			s.dropImagesBut(im)
		default:
			period = max(period, ntt.Size(int(left.fullest)))
			if isStalled := found == 0 && left.fullest <= float64(im.period); isStalled || im.direct {
				stalls++
				s.noteBadLuck()
			}
			im = nil
		}
	}
}

func (s *solver) operandHeight() int { return min(s.whole[0].HeightBits, s.whole[1].HeightBits) }

// balancedPeriod returns the period whose points cost about as much as the pass over the operands.
// A shorter one would save little, and need more passes.
func (s *solver) balancedPeriod() int {
	terms, rows := float64(s.operands[0].Len()+s.operands[1].Len()), float64(s.rows[0]+s.rows[1])
	point := rows * (price.GCDCell + price.GCDProduct*rows)
	period := ntt.Size(int(terms * price.GCDFold / point / 2))
	if max(s.rows[0], s.rows[1]) > lanesDegree {
		return period // each point takes a half-gcd of its own, and so many slices seldom hold two terms
	}
	return max(leastPeriod, period)
}

// periodFor returns the period of the next image, as newImage takes it.
//
// Powers of two have the fastest transforms. But exponents that differ by multiples of a large one share
// their bins under every hash, so an image that stalls is followed by one of a prime period.
func (s *solver) periodFor(wanted, stalls int) int {
	switch {
	case s.layout.Bits() < bits.Len(uint(directFactor*wanted)):
		return 0
	case stalls > 0:
		least := uint64(wanted) << min(stalls/2, bits.UintSize/4)
		return int(prime.Next(least + s.env.Rand().Uint64N(least)))
	}
	return wanted
}

// decode peels all targets with an image that has new channels. It returns the number of terms found,
// the targets that have none left, and what is left of the one that is nearest to that.
func (s *solver) decode(im *image) (found int, finished []int, least remainder) {
	im.keyBasis = crt.NewBasis(s.env, ring.Fields(im.channels[:im.keyed]))
	im.coefficientBasis = crt.NewBasis(s.env, ring.Fields(im.channels))
	var counts [targets]int
	var left [targets]remainder
	s.env.Each(s.isLarge(im), targets, func(k int) {
		im.states[k] = make([]uint8, len(im.channels[0].results[k].values))
		counts[k] = s.peel(k)
		left[k] = im.remainder(k)
	})
	nearest := divisor
	for k, r := range left {
		if r.cells == 0 {
			finished = append(finished, k)
		}
		if r.fullest < left[nearest].fullest || r.fullest == left[nearest].fullest && r.cells < left[nearest].cells {
			nearest = k
		}
	}
	known := 0
	for _, terms := range s.known[nearest] {
		known += terms.Len()
	}
	s.env.Report(run.Decoding, int64(known), 0)
	return counts[nearest], finished, left[nearest]
}

// isTooNarrow reports whether an image needs more primes, and not a successor.
func (s *solver) isTooNarrow(im *image, left remainder, isNew bool) bool {
	// A crowded cell that shows a key by chance is oversize at any height. So beyond the operands' height
	// each image is extended only once.
	mayBeChance := !isNew && !im.direct && im.height() > max(s.whole[0].HeightBits, s.whole[1].HeightBits)
	return 4*left.oversize >= left.cells && !mayBeChance
}

// nextHeight doubles that of an image, with a stop at half the operands'.
func (s *solver) nextHeight(im *image) int {
	height := 2 * max(1, im.height())
	if half := s.operandHeight()/2 + heightMargin; im.height() < half {
		return min(height, half)
	}
	return height
}

// dropImagesBut frees all images but the given one, which may be nil.
func (s *solver) dropImagesBut(kept *image) {
	for _, im := range s.images {
		if im != kept {
			im.free(s.env)
		}
	}
	s.images = s.images[:0]
	if kept != nil {
		s.images = append(s.images, kept)
	}
}

// forget drops all known terms and all channels. The given image, which may be nil, stays without any.
func (s *solver) forget(kept *image) {
	s.known = [targets][]sliced{}
	s.dropImagesBut(kept)
	if kept != nil {
		kept.dropChannels()
	}
}
