package cyclic

// Once the support of a product is known, its coefficients need neither primes nor slopes (Arnold and Roche).
// An image is then a dense product over the integers, and peeling subtracts integers. Both are soft-linear in
// the length of a coefficient. Which bin gives which term is settled beforehand, on the keys alone.

import (
	"math"
	"math/bits"
	"slices"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/integer"
	"lacunary/core/internal/num/prime"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/price"
)

const (
	// knownBinsPerTerm sizes an image by the terms that remain. Three images peel a random support from 0.41 on.
	knownBinsPerTerm = 0.45
	// knownImages is how many images of the first one's length all of them come to. Random supports and those of
	// powers take from 2.8 to 3.
	knownImages = 2.9
	// stalledGrowth is how much longer images get after one that was of no use.
	stalledGrowth = 1.5
)

// A census says which of the terms that remain lie in the bins of an image.
type census struct {
	*binning
	homes  []uint64 // the bin of each term
	counts []int32
	terms  []int32 // the exclusive or of their numbers, which is the number of one that is alone
}

// A take is a term, and an image in which it is alone once all before it are subtracted.
type take struct{ term, image int32 }

// A schedule is the order in which to peel a support.
type schedule struct {
	images   []*census
	takes    []take
	taken    []bool  // for each term
	reserved float64 // bytes, for this and all else that lasts as long
}

// takeBytes is the memory of a schedule for each term, besides its images.
const takeBytes = 9

func (s *schedule) reserve(env *run.Env, bytes float64) {
	env.Reserve(bytes, "an image of the answer")
	s.reserved += bytes
}

// draw adds images to an empty schedule until they peel all terms.
func (s *schedule) draw(env *run.Env, support *sparse.Terms) {
	s.reserve(env, takeBytes*float64(support.Len()))
	s.takes, s.taken = make([]take, 0, support.Len()), make([]bool, support.Len())
	share := knownBinsPerTerm
	for len(s.takes) < support.Len() {
		before := len(s.takes)
		length := max(minLength, share*float64(support.Len()-before))
		if length > maxLength {
			run.Fail(run.ErrLimit, "an image of the product would have more than %d bins", maxLength)
		}
		// Lengths that differ at random keep a structured support from meeting itself again and again.
		b := modulo(prime.Next(uint64(length * (1 + env.Rand().Float64()/8))))
		s.reserve(env, 8*float64(b.length+support.Len()))
		s.add(env, b, support)
		if len(s.takes)-before <= (support.Len()-before)/usefulBins {
			share *= stalledGrowth
		}
	}
}

// add takes one more image, and all the terms that it frees.
func (s *schedule) add(env *run.Env, b *binning, support *sparse.Terms) {
	c := &census{b, b.binsOf(env, support), make([]int32, b.length), make([]int32, b.length)}
	for term, bin := range c.homes {
		if !s.taken[term] {
			c.counts[bin]++
			c.terms[bin] ^= int32(term)
		}
	}
	s.images = append(s.images, c)
	next := len(s.takes)
	for bin := range c.counts {
		s.offer(len(s.images)-1, uint64(bin))
	}
	for ; next < len(s.takes); next++ {
		if next%parallelTerms == 0 {
			env.Check()
		}
		term := s.takes[next].term
		for k, other := range s.images {
			bin := other.homes[term]
			other.counts[bin]--
			other.terms[bin] ^= term
			s.offer(k, bin)
		}
	}
}

// offer takes the term of a bin, if it is alone there and new.
func (s *schedule) offer(image int, bin uint64) {
	c := s.images[image]
	if c.counts[bin] == 1 && !s.taken[c.terms[bin]] {
		s.taken[c.terms[bin]] = true
		s.takes = append(s.takes, take{c.terms[bin], int32(image)})
	}
}

// Indicator returns f with 1 for each coefficient. Nothing cancels in a product of two such.
func Indicator(f *sparse.Poly) *sparse.Poly {
	return withUnitHeight(f, slices.Repeat([]uint64{1}, f.Len()))
}

// withUnitHeight returns the keys of f with other coefficients, of one bit each.
func withUnitHeight(f *sparse.Poly, coeffs []uint64) *sparse.Poly {
	terms := sparse.Terms{Layout: f.Layout, Keys: f.Keys, Limbs: 1, Coeffs: coeffs}
	return &sparse.Poly{Terms: terms, Envelope: f.Envelope, HeightBits: 1}
}

// MultiplyOnSupport returns fg, given the product of their indicators. The result is exact if that is.
func MultiplyOnSupport(env *run.Env, f, g, support *sparse.Poly) *sparse.Poly {
	var s schedule
	defer func() { env.Release(s.reserved) }()
	s.reserve(env, support.Bytes())
	s.draw(env, &support.Terms)
	a, b := newOperand(env, f, support.Layout), newOperand(env, g, support.Layout)
	// A bin may overflow the limbs of a coefficient, since it is right modulo their size once it has one term.
	limbs := bigint.SignedLimbs(int(productHeight(f, g)))
	images := make([]*sparse.Terms, len(s.images)) // nil for one that gives no term
	for _, t := range s.takes {
		if images[t.image] == nil {
			env.Tally.Rounds++
			bins := s.images[t.image].convolve(env, a, b, limbs)
			s.reserve(env, bins.Bytes())
			images[t.image] = bins
		}
	}
	h := sparse.NewTerms(env, support.Layout, limbs, support.Len())
	copy(h.Keys, support.Keys)
	for i, t := range s.takes {
		if i%blockSize(limbs) == 0 {
			env.Check()
		}
		coeff := h.Coeff(int(t.term))
		copy(coeff, images[t.image].Coeff(int(s.images[t.image].homes[t.term])))
		for k, bins := range images {
			if bins != nil && k != int(t.image) {
				bin := bins.Coeff(int(s.images[k].homes[t.term]))
				sparse.SubKeys(bin, bin, coeff)
			}
		}
	}
	product := sparse.New(env, h)
	env.CheckTerms(product.Len())
	return product
}

// convolve returns the bins of a product, modulo so many limbs. They have no keys.
func (b *binning) convolve(env *run.Env, f, g operand, limbs int) *sparse.Terms {
	var factors [2]integer.Poly
	var shapes [2]integer.Shape
	for i, t := range []operand{f, g} {
		sums := b.sumByBin(env, t)
		factors[i] = integer.Poly{Coeffs: sums.Coeffs, Limbs: sums.Limbs}
		shapes[i] = integer.NewShape(sums.Coeffs, sums.Limbs, sums.height, float64(b.length))
	}
	whole := integer.NewPlan(shapes[0], shapes[1]).Multiply(env, factors[0], factors[1])
	bins := sparse.NewTerms(env, sparse.NewLayout(nil), limbs, b.length)
	bins.Blocks(env, func(lo, hi int) {
		for bin := lo; bin < hi; bin++ {
			for i := bin; i < whole.Len(); i += b.length {
				bigint.AddSigned(bins.Coeff(bin), whole.Coeffs[i*whole.Limbs:][:min(limbs, whole.Limbs)])
			}
		}
	})
	return bins
}

// OnSupportSeconds estimates the time of MultiplyOnSupport on one thread for a product of so many terms, with
// that of its support. It is infinite if the memory does not suffice.
func OnSupportSeconds(env *run.Env, f, g *sparse.Poly, terms float64) float64 {
	length := max(minLength, math.Ceil(knownBinsPerTerm*terms))
	if length > maxLength/2 {
		return math.Inf(1)
	}
	shape := func(f *sparse.Poly) integer.Shape {
		return integer.Shape{Span: length, Terms: int(length), HeightBits: f.HeightBits + bits.Len(uint(f.Len()/int(length))) + 2}
	}
	plan, limbs := integer.NewPlan(shape(f), shape(g)), productHeight(f, g)/64+1
	words := (knownImages+1)*length*limbs + terms*(limbs+2*float64(f.Layout.Words()+g.Layout.Words())+2*knownImages)
	if plan.Bytes()+8*words > env.Room() {
		return math.Inf(1)
	}
	// A forecast reads no coefficient, so any words will do for them.
	indicator := func(f *sparse.Poly) *sparse.Poly { return withUnitHeight(f, f.Coeffs[:f.Len()]) }
	folding := knownImages * price.KnownLimb * float64(len(f.Coeffs)+len(g.Coeffs))
	peeling := terms * (price.KnownTerm + 2*knownImages*price.KnownLimb*limbs)
	return MultiplySeconds(indicator(f), indicator(g), terms) + knownImages*plan.Seconds() + 1e-9*(folding+peeling)
}
