package classical

// This file estimates the length of a product before it is computed.
//
// The number of keys is the sum, over all products of terms, of 1/(the number of products with the
// same key). So the mean of that over random products estimates it without bias.

import (
	"math"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run/price"
)

const (
	// surveyShare is the part of a product's time that goes into estimating its length.
	surveyShare = 0.02
	// mostSurveyShare is the part beyond which there is no survey. The product is then fast at any length.
	mostSurveyShare = 0.04
	// A survey draws at least fewDraws products, and at most manyDraws.
	fewDraws, manyDraws = 4, 512
	// leastSurveyed is the number of products below which fewDraws cost more than a wrong choice.
	leastSurveyed = 2048
	// refusalBits is the confidence with which a survey refuses a product as too long.
	refusalBits = 80
)

// A sample is the products that a survey has drawn.
type sample struct {
	drawn  int
	alone  int     // how many have a key of their own
	shares float64 // the sum of the reciprocals of their multiplicities
}

// Terms estimates the length of the product, without regard to cancellation. Before a survey it is
// an upper bound.
func (p *Product) Terms() float64 {
	terms := p.products()
	if p.sample.drawn > 0 {
		fewest := float64(p.a.Len() + p.b.Len() - 1)
		terms = max(fewest, terms*p.sample.shares/float64(p.sample.drawn))
	}
	return min(terms, p.span)
}

// Survey improves Terms, in a small part of the time that the product will take if it has so many
// terms. It fails with ErrLimit if the product is plainly too long.
func (p *Product) Survey(seconds func(terms float64) float64) {
	rows, columns := float64(p.a.Len()), float64(p.b.Len())
	boundIsClose := rows <= 2 || p.span < 2*(rows+columns)
	if boundIsClose || p.products() < leastSurveyed {
		return
	}
	drawSeconds := 1e-9 * price.SurveyRow * float64(p.words) * rows * (1 + math.Log2(columns/rows))
	if fewDraws*drawSeconds > mostSurveyShare*seconds(p.Terms()) {
		return
	}
	keys := make([]uint64, 2*p.words)
	for p.sample.drawn < manyDraws {
		for range fewDraws {
			p.drawIntoSample(keys[:p.words], keys[p.words:])
		}
		if float64(p.sample.drawn)*drawSeconds >= surveyShare*seconds(p.Terms()) {
			break
		}
	}
	p.checkLength()
}

// drawIntoSample adds a random product to the sample. It overwrites key and room.
func (p *Product) drawIntoSample(key, room []uint64) {
	p.env.Check()
	p.draw(key)
	count := p.multiplicity(key, room)
	p.sample.drawn++
	p.sample.shares += 1 / float64(count)
	if count == 1 {
		p.sample.alone++
	}
}

// multiplicity returns how many products have a key. It overwrites room.
func (p *Product) multiplicity(key, room []uint64) (count int) {
	// Walking the staircase step by step beats searching each row, unless the rows are long.
	if p.words == 1 && p.b.Len() < 8*p.a.Len() {
		return countSums(p.a.Keys, p.b.Keys, key[0])
	}
	for i, j := p.a.Len()-1, 0; i >= 0; i-- {
		j = p.reach(i, j, key, room)
		negative := sparse.SubKeys(room, key, p.a.Key(i))
		if !negative && j > 0 && bigint.Compare(p.b.Key(j-1), room) == 0 {
			count++
		}
	}
	return count
}

// countSums returns how many pairs from two descending lists have a sum. Its branches compile to moves.
func countSums(a, b []uint64, key uint64) (count int) {
	for i, j := len(a)-1, 0; i >= 0 && j < len(b); {
		sum := a[i] + b[j]
		var up, right int
		if sum <= key {
			up = 1
		}
		if sum >= key {
			right = 1
		}
		i -= up
		j += right
		count += up & right
	}
	return count
}

// checkLength refuses a product that has too many terms which cannot cancel, since each is a single
// product. If these are a share s of all products, then k or more of n draws hit them with probability
// at most (e·n·s/k)^k. So s is at least the share for which that is 2^−refusalBits, at each n of a survey.
func (p *Product) checkLength() {
	if p.sample.alone == 0 {
		return
	}
	k := float64(p.sample.alone)
	terms := p.products() * k / (math.E * float64(p.sample.drawn)) * math.Exp2(-refusalBits/k)
	p.env.CheckTerms(int(math.Ceil(min(terms, math.MaxInt32+1))))
	p.env.Need(terms*8*float64(p.words+1), "the product")
}
