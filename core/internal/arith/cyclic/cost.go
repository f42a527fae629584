package cyclic

import (
	"math"

	"lacunary/core/internal/check/verify"
	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/crt"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/num/ntt"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run/price"
)

// How many times the transforms of a length 2^k those of a prime length take: a product is padded, and a
// quotient takes Bluestein's convolutions.
const paddedTransforms, chirpTransforms = 2, 4.5

// A forecast is what the time of a recovery depends on.
type forecast struct {
	f, g              *sparse.Poly
	layout            sparse.Layout
	degrees           []*bigint.Int // of the answer
	terms, heightBits float64       // likewise
	primeTransforms   float64       // what a prime length costs
}

func (e forecast) divides() bool { return e.primeTransforms == chirpTransforms }

// images returns the number of images, their bins in all, the factor on their transforms, and the bits of
// a key that slopes must show.
func (e forecast) images() (count, bins, transforms, keyBits float64) {
	monomials, variables, widest := 1.0, 0, 0
	for _, degree := range e.degrees {
		monomials *= max(0, degree.Float64()) + 1 // a negative one is refused later
		variables += max(0, degree.Sign())
		widest = max(widest, degree.BitLen())
	}
	least := float64(max(minLength, leastBins(e.f.Len()+e.g.Len())))
	if e.divides() {
		least = float64(max(minLength, leastQuotientBins(e.f.Len()+e.g.Len(), e.heightBits)))
	}
	fewWords := e.layout.Words() <= maxWeightedWords
	if fewWords && monomials <= min(max(denseSpan*binsPerTerm*e.terms, least), maxLength) {
		return 1, float64(ntt.Size(int(monomials))), 1, 0
	}
	const usualImages = 2.5
	bins, keyBits = max(2*e.terms, usualImages*least), float64(e.layout.Bits())
	if fewWords && variables > 1 && float64(widest) < math.Log2(bins/usualImages) {
		return usualImages, bins, 1, keyBits
	}
	return usualImages, bins, e.primeTransforms, max(1, keyBits-math.Log2(bins)+spareKeyBits)
}

// seconds estimates the time of one thread, with the verification.
func (e forecast) seconds() float64 {
	const primeSize = field.VectorBits - 0.5
	images, bins, transforms, keyBits := e.images()
	keyed := math.Ceil(keyBits / primeSize)
	indexing := 0.0
	if keyed >= lookUpPrimes {
		keyed = 1
		indexing = e.indexing(images)
	}
	primes := max(keyed, math.Ceil((e.heightBits+spareGuessBits)/primeSize))
	planes, slowness := primes+keyed, field.Slowness()

	eachImage := func(f *sparse.Poly) float64 {
		terms, height := float64(f.Len()), float64(f.HeightBits)
		if !e.divides() || e.heightBits < plainBits {
			return terms * e.foldTerm(height, primes, keyed)
		}
		adding := price.FoldTerm + price.KnownLimb*float64(f.Limbs)
		return terms*(e.foldTerm(height, keyed, keyed)+adding) + min(terms, bins/images)*e.foldTerm(height, primes-keyed, 0)
	}
	folding := eachImage(e.f) + eachImage(e.g) + e.terms*e.foldTerm(e.heightBits, primes, keyed)
	setUp := images*price.ImageSetUp + primes*price.ChannelSetUp
	if transforms == chirpTransforms {
		setUp += (images - 1) * primes * price.ChannelSetUp // each image has primes of its own
	}
	transforming := planes * transforms * bins * math.Log2(bins) * price.ImageBin * slowness
	// Half of the time of peeling a long answer goes to misses of the cache.
	missing := bins / (bins + 2*cachedBins)
	peelTerm := (price.PeelTerm + planes*price.PeelPlane) * (1 + missing) / 2
	if keyed == 0 {
		peelTerm = price.DenseTerm + planes*price.FoldPlane
	}
	words := float64(e.layout.Words()) + e.heightBits/64
	peeling := e.terms * (peelTerm + words*price.PeelWord + (primes*primes*treeShare(primes, crt.LeafPrimes)+2*keyed*keyed)/2*price.PrimePair)
	return e.checkingSeconds() + 1e-9*(setUp+indexing+images*folding+transforming+peeling)
}

// foldTerm returns the nanoseconds in which a term of a height goes through so many primes, some with slopes.
func (e forecast) foldTerm(heightBits, primes, keyed float64) float64 {
	keyChunks, keyReductions := math.Ceil(float64(e.layout.Bits())/crt.ChunkBits), keyed
	if e.layout.Bits() > wideKeyBits {
		keyReductions += primes
	}
	chunks := math.Ceil((heightBits+1)/crt.ChunkBits) * treeShare(primes, remainderPrimes)
	cuts := math.Ceil(primes/groupChannels) * (chunks + keyChunks)
	vectors := primes*price.FoldPrime + (primes*chunks+keyReductions*keyChunks)*price.ReduceChunk
	return price.FoldTerm + cuts*price.CutChunk + (primes+keyed)*price.FoldPlane + vectors*field.Slowness()
}

// treeShare returns the part of a quadratic time that a tree of so many primes takes, with leaves of so many.
// In the range that matters, GMP's products grow with the power 1.5 of their length.
func treeShare(primes float64, leaf int) float64 {
	return math.Sqrt(min(1, 2*float64(leaf)/max(1, primes)))
}

// indexing returns the nanoseconds that the indexes of so many images take.
func (e forecast) indexing(images float64) float64 {
	eachKey := price.IndexTerm + float64(e.layout.Words())*price.IndexWord
	fTerms, gTerms := float64(e.f.Len()), float64(e.g.Len())
	if e.divides() {
		return images * fTerms * eachKey
	}
	pairs := min(fTerms*gTerms, pairsPerTerm*e.terms)
	return (fTerms+gTerms)*eachKey + pairs*price.SumsetPair + e.terms*price.SumsetTerm
}

// checkingSeconds estimates the time of the verification.
func (e forecast) checkingSeconds() float64 {
	limbs := float64(len(e.f.Coeffs)+len(e.g.Coeffs)) + e.terms*math.Ceil(e.heightBits/64)
	return verify.ProductSeconds(e.layout, float64(e.f.Len()+e.g.Len())+e.terms, limbs)
}

func productForecast(f, g *sparse.Poly, terms float64) forecast {
	degrees := combined(f, g, (*bigint.Int).Add)
	return forecast{f, g, sparse.LayoutFor(degrees), degrees, terms, productHeight(f, g), paddedTransforms}
}

// combined returns the degrees of f plus or minus those of g.
func combined(f, g *sparse.Poly, operation func(z, x, y *bigint.Int) *bigint.Int) []*bigint.Int {
	degrees := f.Degrees()
	for v, degree := range g.Degrees() {
		operation(degrees[v], degrees[v], degree)
	}
	return degrees
}

// MultiplySeconds estimates the time of Multiply on one thread, for a product of so many terms.
func MultiplySeconds(f, g *sparse.Poly, terms float64) float64 {
	return productForecast(f, g, terms).seconds()
}

// DivideSeconds estimates the time of Divide on one thread, for a quotient of so many terms.
func DivideSeconds(f, g *sparse.Poly, terms float64) float64 {
	height := quotientHeight(f.HeightBits, g.HeightBits)
	return forecast{f, g, f.Layout, combined(f, g, (*bigint.Int).Sub), terms, height, chirpTransforms}.seconds()
}
