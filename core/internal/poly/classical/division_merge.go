package classical

// This file divides by a few terms, while keys and coefficients are words. Each term of the divisor
// has a row of products with the quotient, and the rows are merged with the dividend.

import (
	"math/bits"

	"lacunary/core/internal/num/bigint"
)

// The crossovers were measured with BenchmarkDivide in package arith. Tests change them.
var (
	// mergedDivisor is the longest divisor whose rows are always merged, at most maxMergedRows.
	mergedDivisor = 4
	// mergedDividend is the longest dividend for which slots take longer to set up than any rows to merge.
	mergedDividend = 256
)

// A rowMerge is the state of a division by merge. Row j has the products of term j ≥ 1 of g.
//
// Invariant: each row is among the heads, or it waits for the next term of q.
type rowMerge struct {
	heads   heads
	waiting uint               // a bit for each such row
	cursors [maxMergedRows]int // each row's next partner in q
}

// canMerge reports whether a division can begin by merge. The coefficients of f then have at most two limbs.
func (d *Division) canMerge() bool {
	hasFewRows := d.g.Len() <= mergedDivisor || d.g.Len() <= maxMergedRows && d.f.Len() <= mergedDividend
	return hasFewRows && d.g.Limbs == 1 && d.fBits <= d.gBits+64 && d.f.Layout.Bits() < 64
}

// merge goes on until the quotient has so many terms, or the remainder is zero, which it reports. It
// gives up, with ok false, at a coefficient that is no word.
func (d *Division) merge(terms int) (ended, ok bool) {
	f, g, q := d.f.Keys, d.g.Keys, &d.q
	for len(q.Keys) < terms {
		top, s0, s1, s2 := d.takeLeader()
		if top < 0 {
			return true, true
		}
		key := uint64(top) - g[0]
		if !d.bound.Holds([]uint64{key}) || key < d.last[0] {
			d.failRemainder(len(q.Keys), []uint64{uint64(top)}, []uint64{s0, s1, s2})
		}
		coeff, ok := pairQuotient(s1, s0, d.g.Coeffs[0])
		if !ok || s2 != bigint.SignLimb(s1) {
			sum := []uint64{s0, s1, s2}
			if !d.quotient(&d.coeff, sum, d.g.Int(0)) {
				d.failRemainder(len(q.Keys), []uint64{uint64(top)}, sum)
			}
			return false, false
		}
		if len(q.Keys) == cap(q.Keys) {
			q.Grow(d.env, len(q.Keys)+len(f)/len(g)+4)
		}
		q.Keys, q.Coeffs = append(q.Keys, key), append(q.Coeffs, coeff)
		for m := &d.rows; m.waiting != 0; m.waiting &= m.waiting - 1 {
			j := bits.TrailingZeros(m.waiting)
			m.heads.push(key+g[j], j)
		}
	}
	return false, true
}

// takeLeader removes the terms of the remainder up to the first that is not zero, and returns that. Its
// key is negative if there is none.
func (d *Division) takeLeader() (top int64, s0, s1, s2 uint64) {
	f, g, q := d.f.Keys, d.g.Keys, d.q.Keys
	m := &d.rows
	for {
		head := m.heads.top()
		top, s0, s1, s2 = head, 0, 0, 0
		if next := d.next; next < len(f) && int64(f[next]) >= head {
			top = int64(f[next])
			s0 = d.f.Coeffs[next*d.f.Limbs]
			s1 = bigint.SignLimb(s0)
			if d.f.Limbs == 2 {
				s1 = d.f.Coeffs[2*next+1]
			}
			s2 = bigint.SignLimb(s1)
			d.next++
			if top > head {
				return top, s0, s1, s2
			}
		} else if head < 0 || next == len(f) && d.partial {
			return -1, 0, 0, 0
		}
		for m.heads.top() == top {
			j := m.heads.pop()
			i := m.cursors[j]
			hi, lo := times(d.q.Coeffs[i], d.g.Coeffs[j])
			sign, borrow := bigint.SignLimb(hi), uint64(0)
			s0, borrow = bits.Sub64(s0, lo, 0)
			s1, borrow = bits.Sub64(s1, hi, borrow)
			s2, _ = bits.Sub64(s2, sign, borrow)
			m.cursors[j] = i + 1
			if i+1 < len(q) {
				m.heads.push(q[i+1]+g[j], j)
			} else {
				m.waiting |= 1 << (j % maxMergedRows)
			}
		}
		if s0|s1|s2 != 0 {
			return top, s0, s1, s2
		}
	}
}

// advanceByMerge is advance by merge. If that gives up, the division begins again with slots.
func (d *Division) advanceByMerge(products float64) (ended bool) {
	columns := float64(d.g.Len())
	for {
		before := d.q.Len()
		steps := min(checkLimbs, max(0, products-d.products)/columns+1)
		ended, ok := d.merge(before + int(steps))
		d.products += columns * float64(d.q.Len()-before)
		d.env.CheckTerms(d.q.Len())
		if !ok {
			d.q.Truncate(0)
			d.merging = false
			d.next = 0
			return d.advance(products)
		}
		if ended || d.products >= products {
			return ended
		}
		d.env.Check()
	}
}
