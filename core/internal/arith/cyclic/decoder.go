// Package cyclic recovers a sparse polynomial h from its images modulo x^n − 1.
//
// A term is c·x^E, where E is its key. An image has n bins, and for a word prime q and a random α
// bin b holds the value Σ c·α^E and the slope Σ E·c·α^E, over the terms that fall in it: those with
// E ≡ b modulo n, or with another linear form of the exponents in place of E (binning.go). Images of a
// product or a quotient cost one pass over the operands and a few transforms of length n.
//
// A bin with a single term shows E modulo q as slope over value, and then c. Enough primes give both
// as integers. In a bin with several terms, α makes the ratio random, so it is rarely a key within
// the degree bounds. Each term found is subtracted from all images, which leaves new single terms;
// this is van der Hoeven's peeling. Images are added until nothing is left.
//
// A false term does no harm: its negative is then a term of the remainder, and is found in turn.
// Each bin is believed only once, so that ends. The answer is verified whatever happened.
package cyclic

import (
	"math"
	"slices"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/scratch"
)

const (
	// binsPerTerm sizes an image by the terms that remain. Three such images peel a random support, and
	// two a structured one, over which a well-chosen binning spreads them more evenly.
	binsPerTerm = 0.9
	// Where fewer than one bin in rareCrowds is left, each has at most crowdTerms terms on average.
	rareCrowds, crowdTerms = 8, 3
	// saturatedLoad is the least number of terms a bin that an image with no empty bin suggests.
	saturatedLoad = 7
	// knownPerBin keeps an image long enough to be worth subtracting the known terms from.
	knownPerBin = 32
	// An image is of use if more than one in usefulBins gives a term, or is empty.
	usefulBins = 64
	// Random terms that leave no bin empty leave fewer than one in evenSpread with a single term.
	evenSpread = 16
	// maxSpanBits is the length of keys beyond which no image holds them all.
	maxSpanBits = 40
	// maxSweeps ends a peeling that frees only a few terms at a time, as chains of terms do.
	maxSweeps = 100
	// maxReplacements is how many primes a channel tries before its image is given up. It is ample
	// for maxChannels channels and a divisor that vanishes modulo two primes in three.
	maxReplacements = 40
	// usualImages is how many images may be at hand before their progress is doubted. A coefficient 1/2^k
	// is a short integer modulo every prime that is 1 modulo 2^k, and so gives each image a new false term.
	usualImages = 16
)

// A source computes images of one polynomial.
type source interface {
	// length returns the number of bins to use, where at least about so many are wanted.
	length(wanted int) int
	// fill writes the bins of an image in the given channels. It returns those channels in which it
	// could not, because a divisor vanishes at a point.
	fill(im *image, channels []int) (vanishing []int)
}

// A decoder is the state of one recovery.
//
// Invariant, between peelings: every image is that of the polynomial minus the known terms.
type decoder struct {
	env    *run.Env
	source source
	layout sparse.Layout
	bound  sparse.Bound
	// monomials counts those within the bound.
	monomials float64
	// height is the size in bits that the next image allows the coefficients, and maxHeight a bound.
	height, maxHeight float64
	// divides is set if the source needs n-th roots of unity modulo its primes.
	divides bool
	// A source with operands takes lengths that are powers of two. Then longest is its longest operand, and
	// model the one whose support is likeliest to resemble the answer's. Otherwise both are nil. For a
	// quotient they are the dividend and the divisor.
	longest, model *sparse.Terms
	// indexer, if not nil, lets long keys be looked up. indexes holds what it has made, by their primes.
	indexer indexer
	indexes map[uint64]index
	// shortcutsFailed is set once an image with room to spare has brought no progress. Random weights and
	// look-ups can be blind to some terms, so they are given up then.
	shortcutsFailed bool
	// plainFailed is set once the divisor has vanished in a plain channel.
	plainFailed bool
	// accept verifies a candidate.
	accept func(*sparse.Poly) bool
	// stalled, if not nil, is told the length of each image that brought no progress, or is beyond
	// usualImages. It may return the answer.
	stalled func(length int) *sparse.Poly

	known    operand
	reserved float64 // bytes, for the known terms
	images   []*image
	shared   []*channel // the primes of the last image, if the next may use them too
}

// newDecoder returns a decoder for a polynomial within the degrees, which fit the layout.
func newDecoder(env *run.Env, s source, layout sparse.Layout, degrees []*bigint.Int) *decoder {
	d := &decoder{env: env, source: s, layout: layout, bound: layout.NewBound(layout.Pack(degrees)), monomials: 1}
	d.known.Terms = sparse.NewTerms(env, layout, 1, 0)
	d.maxHeight = math.Inf(1)
	d.indexes = map[uint64]index{}
	for _, degree := range degrees {
		size := degree.Float64()
		d.monomials *= size + 1
	}
	return d
}

// span returns the number of keys up to the largest, or infinity if no image can be that long.
func (d *decoder) span() float64 {
	if bigint.BitLen(d.bound.Envelope) > maxSpanBits {
		return math.Inf(1)
	}
	return float64(d.bound.Envelope[0] + 1)
}

// recover returns the polynomial, from a guess at its number of terms.
func (d *decoder) recover(remaining float64) *sparse.Poly {
	defer func() {
		d.dropImages(0)
		d.env.Release(d.reserved)
		scratch.Put(d.known.Keys, d.known.Coeffs)
	}()
	fewestBins := 0
	for {
		d.env.Tally.Rounds++
		wanted := binsPerTerm * min(remaining, d.monomials)
		im := d.newImage(max(wanted, float64(fewestBins), float64(d.known.Len()/knownPerBin)))
		d.images = append(d.images, im)
		heightBefore, progress := d.height, false
		if d.fill(im) {
			if im.looksUp {
				im.index = d.indexFor(im.channels[0].Field, min(remaining, d.monomials))
			}
			remaining, progress = d.absorb(im)
			if remaining == 0 {
				h := d.candidate()
				if d.accept(h) {
					return h
				}
				// All images were empty, so what is missing is a multiple of their primes.
				d.height = 2 * max(d.height, im.height)
				progress = false
			}
		} else {
			d.dropImages(len(d.images) - 1)
		}
		fewestBins = 0
		if !progress {
			// Try other primes, and more bins unless the coefficients were to blame.
			d.shared = nil
			if d.height == heightBefore {
				fewestBins = 2 * im.length
			} else if im.height >= d.maxHeight {
				d.maxHeight = math.Inf(1) // a false term has taken the remainder beyond it
			}
		}
		inDoubt := !progress || len(d.images) > usualImages
		if inDoubt && d.stalled != nil {
			if h := d.stalled(im.length * len(im.channels)); h != nil {
				return h
			}
		}
	}
}

// fill writes the bins of a new image, and reports whether it could.
//
// A divisor such as x^(1000!) − 1 vanishes modulo a fixed share of all primes, and an image for such
// exponents has hundreds. So a channel in which a divisor vanishes is replaced, and the others stay.
func (d *decoder) fill(im *image) bool {
	pending := make([]int, len(im.channels))
	for c := range pending {
		pending[c] = c
	}
	for range maxReplacements {
		pending = d.source.fill(im, pending)
		if len(pending) == 0 {
			return true
		}
		if !d.replaceChannels(im, pending) {
			break
		}
	}
	return false
}

// absorb peels with the newest image. It returns an estimate of the terms that remain, which is 0 only
// if all images are empty, and whether the image was of use.
func (d *decoder) absorb(im *image) (remaining float64, progress bool) {
	occupied := im.occupied()
	if float64(occupied) > d.monomials {
		run.Fail(run.ErrNotDivisible, "the division is not exact: a quotient would have more terms than its degrees allow")
	}
	d.env.CheckTerms(occupied)
	d.subtract(d.known, im)
	occupied = im.wake()

	// With t random terms, a bin is empty with probability exp(−t/p).
	p, empty := float64(im.length), float64(im.length-occupied)
	remaining = p * math.Log(p/max(empty, p*math.Exp(-saturatedLoad)))
	before := d.known.Len()
	d.learn(im)
	d.peel(remaining)
	for d.learn(im) {
		for _, other := range d.images {
			other.rewake()
		}
		d.peel(remaining - float64(d.known.Len()-before))
	}
	found := d.known.Len() - before
	remaining -= float64(found)
	if empty == 0 && found > occupied/evenSpread {
		remaining = 0 // the terms are spread evenly, and that estimate is far too high
	}

	left := 0
	for _, other := range d.images {
		left = max(left, other.occupied())
	}
	if left == 0 {
		return 0, true
	}
	if found > 0 && left < im.length/rareCrowds && 2*left < found {
		remaining = min(remaining, crowdTerms*float64(left)) // empty bins overrate an even spread
	}
	if im.tooNarrow() {
		d.raiseHeight(im, found)
	}
	progress = found > occupied/usefulBins
	if !progress && empty < p/usefulBins {
		d.dropImages(len(d.images) - 1) // it would cost more to keep than it can give
	} else if !progress && !im.tooNarrow() {
		d.shortcutsFailed = true
	}
	return max(remaining, 2*float64(left)), progress // a bin that is left holds two terms or more
}

// raiseHeight allows the next image longer coefficients than one that gave so many terms.
func (d *decoder) raiseHeight(im *image, found int) {
	d.height = 2 * max(d.height, im.height)
	// Where most coefficients were too large, a bound that is near is better than another guess.
	mostWereTooLarge := im.oversize > found
	if mostWereTooLarge && d.maxHeight <= 3*d.height {
		d.height = max(d.height, d.maxHeight)
	}
}

// peel takes single terms from each image in turn, until there are none.
func (d *decoder) peel(expected float64) {
	total := int64(d.known.Len()) + int64(expected)
	for range maxSweeps {
		before := d.known.Len()
		for _, im := range slices.Backward(d.images) {
			from := d.known.Len()
			for _, terms := range d.singles(im) {
				d.keep(terms, int(im.height))
				scratch.Put(terms.Keys, terms.Coeffs)
			}
			d.subtract(d.known.slice(from, d.known.Len()), d.images...)
		}
		if d.known.Len() == before {
			return
		}
		d.env.Report(run.Decoding, int64(d.known.Len()), max(total, int64(d.known.Len())))
	}
}

// keep adds terms, whose coefficients have so many bits, to the known ones.
func (d *decoder) keep(terms *sparse.Terms, height int) {
	d.known.height = max(d.known.height, height)
	limbs := max(d.known.Limbs, terms.Limbs)
	bytes := 16 * float64(d.known.Len()+terms.Len()) * float64(d.layout.Words()+limbs)
	d.env.Reserve(bytes-d.reserved, "the answer")
	d.reserved = bytes
	d.known.Terms = d.known.Resize(d.env, limbs)
	d.known.Keys = grow(d.known.Keys, terms.Keys)
	d.known.Coeffs = grow(d.known.Coeffs, terms.Resize(d.env, limbs).Coeffs)
}

// grow is append on borrowed memory, of which it takes twice what is needed.
func grow(words, more []uint64) []uint64 {
	if n := len(words) + len(more); n > cap(words) {
		old := words
		words = append(scratch.Get(2 * n)[:0], old...)
		scratch.Put(old)
	}
	return append(words, more...)
}

// candidate returns the sum of the known terms.
func (d *decoder) candidate() *sparse.Poly {
	d.dropImages(0)
	h := sparse.NewCopy(d.env, d.known.Terms)
	d.env.CheckTerms(h.Len())
	d.env.Report(run.Verifying, int64(h.Len()), int64(h.Len()))
	return h
}

// dropImages keeps only the first so many, and their indexes.
func (d *decoder) dropImages(keep int) {
	for _, im := range d.images[keep:] {
		im.free(d.env)
	}
	d.images = d.images[:keep]
	for q, x := range d.indexes {
		if !slices.ContainsFunc(d.images, func(im *image) bool { return im.index == x }) {
			x.free()
			delete(d.indexes, q)
		}
	}
}
