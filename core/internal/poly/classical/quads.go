package classical

// This file adds four products at once to an array, where the columns come in runs of neighbouring keys,
// as those of a polynomial that is dense in its last variable do. It takes coefficients of half a word.

import "lacunary/core/internal/num/words"

const (
	// quadKeys is how many keys a quad covers: the words of a vector.
	quadKeys = 4
	// quadBits is the longest coefficient that the kernel multiplies.
	quadBits = 31
	// collectedWords is how many sums collectAVX2 takes at once.
	collectedWords = 16
)

// The crossovers were measured with BenchmarkMultiply in package arith. Tests change them.
var (
	// leastQuadRows is the fewest rows that pay for making quads.
	leastQuadRows = 24
	// leastQuadTerms is the fewest terms that a quad must have on average.
	leastQuadTerms = 1.5
)

// quads are the columns of a product in groups. Each begins at the first term that the one before leaves.
type quads struct {
	tops   []uint64 // the key of each one's first term
	coeffs []uint64 // those of its keys, the lowest first, with zeros where there is no term
	firsts []int32  // its first term, and in the end the number of terms
	of     []int32  // the quad of each term
}

// countQuads returns how many quads some descending keys make.
func countQuads(keys []uint64) (count int) {
	top := keys[0] + quadKeys
	for _, key := range keys {
		if top-key >= quadKeys {
			top = key
			count++
		}
	}
	return count
}

// quadsPerColumn estimates that ratio from the middle columns. It is 0 if quads are not to be used.
func (p *Product) quadsPerColumn() float64 {
	const sampled = 256
	fits := p.limbs == 1 && max(p.heightBits[0], p.heightBits[1]) <= quadBits
	if !fits || p.a.Len() < leastQuadRows || !p.isDense(p.span, p.products()) || !words.HasVectors() {
		return 0
	}
	n := min(sampled, p.b.Len())
	share := float64(countQuads(p.b.Keys[(p.b.Len()-n)/2:][:n])) / float64(n)
	if leastQuadTerms*share > 1 {
		return 0
	}
	return share
}

// makeQuads groups the columns.
func (p *Product) makeQuads() *quads {
	terms, count := p.b.Len(), countQuads(p.b.Keys)
	p.env.Need(4*float64(terms)+(8*quadKeys+12)*float64(count), "the product")
	q := &quads{make([]uint64, 0, count), make([]uint64, quadKeys*count), make([]int32, 0, count+1), make([]int32, terms)}
	top := p.b.Keys[0] + quadKeys
	for j, key := range p.b.Keys {
		if top-key >= quadKeys {
			top = key
			q.tops = append(q.tops, key)
			q.firsts = append(q.firsts, int32(j))
		}
		q.of[j] = int32(len(q.tops) - 1)
		q.coeffs[quadKeys*len(q.tops)-1-int(top-key)] = p.b.Coeffs[j]
	}
	q.firsts = append(q.firsts, int32(terms))
	return q
}

// sumQuads is sumInArray by quads. One that straddles an end of the array is added whole, here and in the
// neighbouring array. What is not for this one falls on a margin, which is dropped.
func (w *worker) sumQuads(top, least uint64) []uint64 {
	const margin = quadKeys - 1
	q, size := w.quads, int(top-least)+1
	w.sums = resized(w.env, w.sums[:0], margin+size+margin)
	for i, lo := range w.cursors {
		if lo == len(q.of) {
			continue
		}
		first, key := int(q.of[lo]), w.a.Keys[i]
		n := addQuadsAVX2(&w.sums[0], size+margin, key-least, &q.tops[first], w.a.Coeffs[i], &q.coeffs[quadKeys*first], len(q.tops)-first)
		if lo+n == 0 {
			break // nor have the later rows begun
		}
		end := max(lo, int(q.firsts[first+n]))
		for end > lo && key+w.b.Keys[end-1] < least {
			end--
		}
		w.cursors[i] = end
		w.calculator.count(n + 1)
	}
	return w.sums[margin:][:size]
}
