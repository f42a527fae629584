package classical

// This file estimates times, from the prices of the steps.

import (
	"math"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/dot"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run/price"
)

// cachedWords is the size of a dividend that misses the cache half of the time.
const cachedWords = 1 << 20

// Seconds estimates the time of Multiply on one thread, if the product has so many terms.
func (p *Product) Seconds(terms float64) float64 {
	words, limbs := float64(p.words), float64(p.limbs)
	eachProduct := price.CoefficientProduct(p.a.Limbs, p.b.Limbs, p.limbs)
	eachTerm := price.StoreWord * (words + limbs)
	var arrays, long float64
	if isLong(p.a.Limbs, p.b.Limbs) {
		eachProduct, long = 0, p.job(terms).Nanoseconds()
	}
	switch {
	case p.isDense(p.span, p.products()):
		arrays = price.ArrayLimb * limbs * p.span
		if p.quadShare > 0 {
			eachProduct = price.AddQuad * p.quadShare
		}
	case p.merges():
		eachProduct += words * (price.Locate + price.MergeRow*float64(p.a.Len()))
	case p.isRanked(p.span, p.products()):
		eachProduct += price.RankProduct
		eachTerm += price.RankTerm
		arrays = price.RankCell * p.span / 64
	default:
		eachProduct += price.Locate * words
		eachTerm += price.SortTerm
	}
	return 1e-9 * (p.products()*eachProduct + terms*eachTerm + arrays + long)
}

// PackedSeconds estimates the time of Packed. It is infinite if that does not fit in the memory.
func (p *Product) PackedSeconds() float64 {
	if p.packedBytes() > p.env.Room() {
		return math.Inf(1)
	}
	limbs, piece := float64(p.sumBits)/64, float64(pieceLimbs)
	a, b := limbs*p.indices(&p.a), limbs*p.indices(&p.b)
	pieces := max(1, a/piece) * max(1, b/piece)
	multiplying := pieces * price.IntegerProduct(min(a, piece), min(b, piece))
	packing := p.span * (price.PackedIndex + 4*price.StoreWord*limbs)
	return 1e-9 * (price.PackedSetUp + multiplying + packing)
}

// productNanoseconds estimates the time of a product of terms in the blocks of a division.
func productNanoseconds(f, g *sparse.Poly) float64 {
	qLimbs := bigint.SignedLimbs(max(0, f.HeightBits-g.HeightBits))
	return price.CoefficientProduct(qLimbs, g.Limbs, f.Limbs) + 3*price.Locate*float64(f.Layout.Words())
}

// DivideSeconds estimates the time of a division: that for each term of the quotient, and the rest.
func DivideSeconds(f, g *sparse.Poly) (each, rest float64) {
	words := float64(f.Layout.Words())
	qLimbs := bigint.SignedLimbs(max(0, f.HeightBits-g.HeightBits))
	coefficient := price.CoefficientProduct(qLimbs, g.Limbs, f.Limbs)
	var eachProduct, eachTerm float64
	if inBlocks(f, g) {
		eachProduct, eachTerm = blockPrices(f, g, coefficient)
	} else {
		eachProduct, eachTerm = stepPrices(f, g, coefficient)
	}
	step := price.QuotientTerm + 2*coefficient + price.StoreWord*(words+float64(qLimbs))
	return 1e-9 * (step + eachProduct*float64(g.Len())), 1e-9 * eachTerm * float64(f.Len())
}

// inBlocks guesses whether f/g will take blocks, without the keys of g in the layout of f. A row passes over
// about the share of f that the degree of g has of that of f, in the variable that orders the terms.
func inBlocks(f, g *sparse.Poly) bool {
	least := leastRowBlocks * leastBlock(productNanoseconds(f, g))
	if g.Len() <= max(1, mergedDivisor) || f.Len() < max(2, least) {
		return false
	}
	first := f.Layout.Occurring()[0]
	return f.Len()>>max(0, f.Layout.Width(first)-g.Layout.Width(first)) >= least
}

// stepPrices returns the nanoseconds for each product and each term of f, if the steps take them all.
func stepPrices(f, g *sparse.Poly, coefficient float64) (eachProduct, eachTerm float64) {
	// A term of f is passed by the searches of each row or column, or else entered in the index.
	words := float64(f.Layout.Words())
	eachProduct = coefficient + price.Locate*words
	eachTerm = price.SearchWord * words * float64(min(g.Len(), f.Len()/g.Len(), 2*indexSteps))
	if isScattered(f.Len(), g.Len()) {
		size := f.Bytes() / 8
		miss := price.CacheMiss * size / (size + cachedWords)
		eachProduct += price.Locate + miss
		eachTerm = 2*price.Locate*words + miss
	}
	return eachProduct, eachTerm + 2*price.StoreWord*float64(f.Limbs)
}

// blockPrices is stepPrices for a division in blocks.
func blockPrices(f, g *sparse.Poly, coefficient float64) (eachProduct, eachTerm float64) {
	words, terms, columns := float64(f.Layout.Words()), float64(f.Len()), float64(g.Len())
	eachTerm = price.BlockTerm + price.BlockWord*(words+float64(f.Limbs))
	byStep := (coefficient + 2*price.Locate*words) / float64(rowBlocks)
	qBits := max(1, f.HeightBits-g.HeightBits)
	if !isLong(bigint.SignedLimbs(qBits), g.Limbs) {
		if words == 1 && float64(f.Keys[0]-f.Keys[f.Len()-1]) <= arrayKeys*terms {
			return coefficient + byStep, eachTerm
		}
		return coefficient + price.Locate*words + byStep, eachTerm
	}
	// The time of the sums is taken as linear between the shortest quotient and one as long as g more.
	job := dot.Job{
		A: dot.Size{Bits: qBits, MeanLimbs: float64(bigint.SignedLimbs(qBits))}, B: dot.SizeOf(g.Coeffs, g.Limbs, g.HeightBits),
		Longest: g.Len(), Factors: terms/columns + columns, Products: terms, Sums: terms,
	}
	least := job.Nanoseconds()
	job.Factors += columns
	job.Products += columns * columns
	slope := (job.Nanoseconds() - least) / (columns * columns)
	return slope + price.Locate*words + byStep, eachTerm + max(0, least/terms-slope)
}
