package classical

// This file adds four products at once to an array, where the columns come in runs of neighbouring keys,
// as those of a polynomial that is dense in its last variable do. It takes coefficients of half a word.

import "lacunary/core/internal/num/field"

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

// hasVectors reports whether this package's assembly may run. It needs AVX2, as every set of kernels but
// the portable one does.
func hasVectors() bool { return field.Selected() != "portable" }

// quads are the columns of a product in groups. Each begins at the first term that the one before leaves.
type quads struct {
	tops   []uint64 // the key of each one's first term
	coeffs []uint64 // those of its keys, the lowest first, with zeros where there is no term
	firsts []int32  // its first term, and in the end the number of terms
	of     []int32  // the quad of each term
}

// countQuads returns the number of quads in the columns, or 0 if they are not to be used.
func (p *Product) countQuads() (count int) {
	fits := p.limbs == 1 && max(p.heightBits[0], p.heightBits[1]) <= quadBits
	if !fits || p.a.Len() < leastQuadRows || !p.isDense(p.span, p.products()) || !hasVectors() {
		return 0
	}
	top := p.b.Keys[0] + quadKeys
	for _, key := range p.b.Keys {
		if top-key >= quadKeys {
			top = key
			count++
		}
	}
	if leastQuadTerms*float64(count) > float64(p.b.Len()) {
		return 0
	}
	return count
}

// makeQuads groups the columns. Indices are closer than keys, so they make no more quads than were counted.
func (p *Product) makeQuads() *quads {
	terms, most := p.b.Len(), p.quadCount
	p.env.Need(4*float64(terms)+(8*quadKeys+12)*float64(most), "the product")
	q := &quads{make([]uint64, 0, most), make([]uint64, quadKeys*most), make([]int32, 0, most+1), make([]int32, terms)}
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
