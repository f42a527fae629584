package gcd

import (
	"math"
	"math/bits"
	"slices"
	"sync"

	"lacunary/core/internal/num/crt"
	"lacunary/core/internal/num/dense"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/num/prime"
	"lacunary/core/internal/num/ring"
	"lacunary/core/internal/poly/evaluate"
	"lacunary/core/internal/run"
)

// This file draws the bins and the primes of an image.

// A bin with several terms passes for one with probability about 2^−spareKeyBits, and a coefficient
// that is too long for a short one with 2^−spareCoefficientBits. Either costs time and no more.
const spareKeyBits, spareCoefficientBits = 8, 8

// primeBits is the size of the first primes. Tests lower it, to make bad luck common.
var primeBits = field.VectorBits

// usualStep divides q − 1 for the primes that are tried first, which allows them all transforms.
const usualStep = 4 * maxDegree

// usualPrimes save small operands the search. No answer depends on a prime being random.
var usualPrimes = sync.OnceValue(func() []uint64 { return prime.Largest(field.VectorBits, usualStep, 64) })

// An image holds the targets, less their known terms, modulo x^p − 1 and several primes.
//
// The bin of x^e is ⟨u, e⟩ modulo p, for a random u. If p is above all keys it is the key itself, and
// the image is direct: a bin has one term, and needs no slope.
type image struct {
	period  int
	direct  bool
	weights []int32 // u
	// operandCells holds the cell of each term of the operands.
	operandCells [2][]int32

	channels []*channel
	keyed    int     // how many of the first channels have slopes
	bits     float64 // of the product of their primes
	// The bases of the channels with slopes, and of all.
	keyBasis, coefficientBasis *crt.Basis
	// states has that of each cell of each target.
	states [targets][]uint8
	bytes  float64
}

// A channel is one prime of an image, with a random point α.
type channel struct {
	*ring.Ring
	period    int
	keyed     bool
	root      uint64 // of the order p, unless that is a power of two
	monomials *evaluate.Monomials
	degree    int
	results   [targets]table
}

func (c *channel) free() {
	for _, t := range c.results {
		t.free()
	}
}

// height returns the bits of the coefficients that the image shows.
func (im *image) height() int { return int(im.bits) - 1 - spareCoefficientBits }

// newImage returns an image without channels. Its period is a power of two, a prime, or 0 for a direct image.
func (s *solver) newImage(period int) *image {
	im := &image{period: period, direct: period == 0, weights: make([]int32, s.layout.Variables())}
	if im.direct {
		im.period = 1 << s.layout.Bits()
	}
	if cells := float64(max(s.rows[0], s.rows[1])) * float64(im.period); cells > math.MaxInt32 {
		run.Fail(run.ErrLimit, "an image of the gcd would have %.3g bins, and the limit is 2^31", cells)
	}
	for v := range im.weights {
		if im.direct {
			im.weights[v] = 1 << s.layout.Offset(v)
		} else {
			im.weights[v] = s.env.Rand().Int32N(int32(period))
		}
	}
	for k, terms := range s.operands {
		im.operandCells[k] = im.cells(s.env, terms)
	}
	return im
}

// cells returns the cell of each term.
func (im *image) cells(env *run.Env, terms sliced) []int32 {
	env.Need(12*float64(terms.Len()), "an image of the gcd")
	cells, p := make([]int32, terms.Len()), int32(im.period)
	if !isPowerOfTwo(im.period) {
		weights := make([]uint64, len(im.weights))
		for v, u := range im.weights {
			weights[v] = uint64(u)
		}
		for i, bin := range evaluate.Logarithms(env, terms.Terms, field.New(uint64(p)), weights) {
			cells[i] = terms.slice[i]*p + int32(bin)
		}
		return cells
	}
	form := evaluate.NewWeights(terms.Layout, im.weights)
	terms.Blocks(env, func(lo, hi int) {
		form.Degrees(cells[lo:hi], terms.Keys[lo*terms.Layout.Words():])
		for i, slice := range terms.slice[lo:hi] {
			cells[lo+i] = slice*p + cells[lo+i]&(p-1)
		}
	})
	return cells
}

// extend gives an image lucky channels until it shows keys, and coefficients of so many bits. It stops
// if the operands turn out to be coprime.
func (s *solver) extend(im *image, height int) {
	keyBits := float64(s.layout.Bits() + spareKeyBits)
	if im.direct {
		keyBits = 0
	}
	wanted := max(keyBits, float64(height+1+spareCoefficientBits))
	for im.bits < wanted && s.degree > 0 {
		// Channels with slopes come first. And one comes alone at the very start, as it may end the search.
		keyed, goal := im.bits < keyBits, wanted
		if keyed {
			goal = keyBits
		}
		var channels []*channel
		for bits := im.bits; bits < goal && (len(channels) == 0 || s.degree != unlucky); {
			c := s.newChannel(im, keyed, channels)
			channels = append(channels, c)
			bits += math.Log2(float64(c.Field.Q))
		}
		s.reserve(im, channels)
		s.env.Each(s.isLarge(im), len(channels), func(i int) { s.solve(im, channels[i]) })
		for _, c := range channels {
			s.admit(im, c)
		}
	}
}

func (s *solver) isLarge(im *image) bool {
	return s.operands[0].Len()+s.operands[1].Len()+im.period*s.rows[0] >= parallelCells/4
}

// The words that a channel takes for each cell of the operands: for its results, and while it is solved.
// The half-gcd takes a multiple of one column besides.
const resultWords, workWords, halfGCDWords = 2, 4, 40

// reserve claims the memory of new channels.
func (s *solver) reserve(im *image, channels []*channel) {
	const what = "an image of the gcd"
	rows := float64(s.rows[0] + s.rows[1])
	bytes := 8 * resultWords * rows * float64(im.period) * float64(len(channels))
	work := 8 * rows * (workWords*float64(im.period)*float64(min(len(channels), s.env.Threads)) + halfGCDWords)
	s.env.Need(bytes+work, what)
	s.env.Reserve(bytes, what)
	im.bytes += bytes
}

// dropChannels leaves an image as new, but for the memory that it has claimed.
func (im *image) dropChannels() {
	for _, c := range im.channels {
		c.free()
	}
	im.channels, im.keyed, im.bits = nil, 0, 0
}

func (im *image) free(env *run.Env) {
	im.dropChannels()
	env.Release(im.bytes)
}

// newChannel draws a prime that neither the image nor the pending channels have, and a point.
func (s *solver) newChannel(im *image, keyed bool, pending []*channel) *channel {
	var f *field.Field
	for try := len(im.channels) + len(pending); f == nil; try++ {
		s.env.Check()
		q := s.drawPrime(im.period, try)
		has := func(c *channel) bool { return c.Field.Q == q }
		isNew := q != 0 && !slices.ContainsFunc(im.channels, has) && !slices.ContainsFunc(pending, has)
		if isNew && field.New(q).ReduceLimbs(s.leading.Limbs()) != 0 { // the top slice must not vanish
			f = field.New(q)
		} else {
			s.noteBadLuck()
		}
	}
	c := &channel{Ring: ring.New(s.env, f, 1), period: im.period, keyed: keyed}
	if !isPowerOfTwo(im.period) {
		c.root = f.RandomRoot(s.env.Rand(), uint64(im.period))
	}
	point := make([]uint64, s.layout.Variables())
	for v := range point {
		point[v] = f.RandomUnit(s.env.Rand())
	}
	c.monomials = evaluate.NewMonomials(s.env, f, s.layout, point, s.operands[0].Len()+s.operands[1].Len())
	return c
}

// drawPrime returns a prime that is 1 modulo the period, or 0 if it finds none.
func (s *solver) drawPrime(period, try int) uint64 {
	isUsual := s.primeBits == field.VectorBits && usualStep%period == 0
	if isUsual && !s.hadBadLuck && try < len(usualPrimes()) {
		return usualPrimes()[try]
	}
	// Products are fastest with roots of unity of a high even order, as long as that leaves enough primes.
	step, hi := uint64(period), uint64(1)<<s.primeBits
	for step%2 == 1 || bits.Len64(step) <= s.primeBits/2 {
		step *= 2
	}
	return prime.Random(s.env.Rand(), hi/2, hi, step)
}

// noteBadLuck turns to random primes, since the operands may be made to defeat the usual ones.
func (s *solver) noteBadLuck() {
	s.hadBadLuck = true
	s.primeBits = min(s.primeBits+1, field.VectorBits)
}

// solve finds the degree of a channel and its results.
func (s *solver) solve(im *image, c *channel) {
	var t dense.Fourier
	if im.period > 1 {
		t = dense.NewFourier(c.Ring, c.root, c.period)
		defer t.Free()
	}
	p := points{scale: c.Field.Inv(c.Field.ReduceLimbs(s.surplus.Limbs()))}
	s.env.Each(s.isLarge(im), 2, func(k int) {
		p.operands[k] = c.folded(s.operands[k].Terms, im.operandCells[k], s.rows[k])
		p.operands[k].eachRow(s.env, t.Evaluate)
	})
	c.degree = p.solve(c.Ring)
	c.results = p.results
	p.operands[0].free()
	p.operands[1].free()
	if c.degree != 0 && c.degree != unlucky {
		for _, result := range c.results {
			result.eachRow(s.env, t.Interpolate)
		}
	}
}

// admit adds a channel to an image if its degree is the least so far. No degree is below the true one,
// so a lower one shows that all before were unlucky.
func (s *solver) admit(im *image, c *channel) {
	if c.degree < s.degree {
		s.degree = c.degree
		s.forget(im)
	}
	// A channel without slopes cannot take the place of one that was unlucky.
	lacksSlopes := !im.direct && !c.keyed && im.keyed == 0
	if c.degree == unlucky || c.degree > s.degree || lacksSlopes {
		s.noteBadLuck()
		c.free()
		return
	}
	for k, known := range s.known {
		for _, terms := range known {
			c.add(c.results[k], terms.Terms, im.cells(s.env, terms), true)
		}
	}
	im.channels = append(im.channels, c)
	im.bits += math.Log2(float64(c.Field.Q))
	if c.keyed {
		im.keyed++
	}
}
