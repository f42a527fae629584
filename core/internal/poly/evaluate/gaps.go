package evaluate

// The support of a power or of a product of a few factors has few distinct gaps between neighbouring terms,
// however long its exponents are. A monomial is then the one after it times the value of their gap, which
// takes one wide product in place of one for each window.

import (
	"math/bits"
	"slices"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run/scratch"
)

const (
	// gapShare is how many terms have their gaps numbered together.
	gapShare = 16 * blockTerms
	// Gaps are used if a block from the middle has at least gapRepeats terms for each distinct one.
	gapRepeats = 2
	// gapTables is how many times fewer terms than all the tables then serve.
	gapTables = 8
)

// gaps numbers the distinct differences of the exponents of neighbouring terms.
type gaps struct {
	numbers []int32 // of the gap from each term to the next
	firsts  []int32 // for each number, the first term that has it
}

// gapsRepeat reports whether sorted terms are faster evaluated by their gaps.
func gapsRepeat(t *sparse.Terms) bool {
	if t.Len() < blockTerms {
		return false
	}
	lo := (t.Len() - blockTerms) / 2
	return gapRepeats*len(findGaps(t.Slice(lo, lo+blockTerms)).firsts) <= blockTerms
}

// findGaps compares gaps exactly. The difference of two keys tells those of their exponents only together
// with the fields that it borrows from, so a gap is recorded as both.
func findGaps(t *sparse.Terms) gaps {
	words := t.Layout.Words()
	starts := make([]uint64, words) // the lowest bit of each field
	for _, v := range t.Layout.Occurring() {
		sparse.Deposit(starts, t.Layout.Offset(v), 1)
	}
	g := gaps{numbers: make([]int32, t.Len()-1)}
	size := bits.Len(uint(t.Len())) + 1
	slots := make([]int32, 1<<size) // a number plus 1, in open addressing
	gap := make([]uint64, 2*words)
	var records []uint64
	for i := range g.numbers {
		at := int(recordGap(gap, t.Keys[i*words:], starts) >> (64 - size))
		for slots[at] != 0 && !slices.Equal(records[int(slots[at]-1)*len(gap):][:len(gap)], gap) {
			at = (at + 1) & (len(slots) - 1)
		}
		if slots[at] == 0 {
			records = append(records, gap...)
			g.firsts = append(g.firsts, int32(i))
			slots[at] = int32(len(g.firsts))
		}
		g.numbers[i] = slots[at] - 1
	}
	return g
}

// recordGap sets gap to the record of the first two keys, and returns a hash whose top bits depend on all.
func recordGap(gap, keys, starts []uint64) (hash uint64) {
	const golden = 0x9e3779b97f4a7c15
	words := len(starts)
	upper, lower, differences, borrows := keys[:words], keys[words:][:words], gap[:words], gap[words:][:words]
	var borrow uint64
	for k, start := range starts {
		differences[k], borrow = bits.Sub64(upper[k], lower[k], borrow)
		borrows[k] = (upper[k] ^ lower[k] ^ differences[k]) & start
		hash = bits.RotateLeft64(hash, 23) + differences[k]
	}
	return (hash ^ hash>>32) * golden
}

// A chain finds the monomials of some sorted terms from their gaps.
type chain struct {
	*wideEvaluator
	terms   *sparse.Terms
	numbers []int32
	ratios  []uint64 // the value of each gap
}

// newChain needs an evaluator with pieces. A gap's value is the root to the difference of two exponents.
func (e *wideEvaluator) newChain(t *sparse.Terms, room *block) *chain {
	g, n := findGaps(t), e.Limbs()
	c := &chain{e, t, g.numbers, make([]uint64, n*len(g.firsts))}
	var twice [2]uint64 // the order
	new(bigint.Int).Lsh(e.order, 1).FillLimbs(twice[:])
	exponents := scratch.Get(2 * blockTerms)
	defer scratch.Put(exponents)
	for lo := 0; lo < len(g.firsts); lo += blockTerms {
		firsts := g.firsts[lo:min(len(g.firsts), lo+blockTerms)]
		for i, first := range firsts {
			var pair [4]uint64
			e.exponents(pair[:], t.Keys[int(first)*e.words:])
			difference := exponents[2*i:][:2]
			if sparse.SubKeys(difference, pair[:2], pair[2:]) {
				sparse.AddKeys(difference, difference, twice[:])
			}
		}
		e.lookUp(c.ratios[n*lo:][:n*len(firsts)], exponents[:2*len(firsts)], 2, e.count, room)
	}
	return c
}

// monomials sets dst to those of the terms from lo on, divided by that of the last, which it returns.
func (c *chain) monomials(dst []uint64, lo int, room *block) (common []uint64) {
	n := c.Limbs()
	last := len(dst)/n - 1
	copy(dst[n*last:], c.tables[:n]) // 1
	for i := last - 1; i >= 0; i-- {
		c.Mul(dst[n*i:][:n], dst[n*(i+1):], c.ratios[n*int(c.numbers[lo+i]):])
	}
	common = make([]uint64, n)
	c.wideEvaluator.monomials(common, c.terms.Key(lo+last), room) // with pieces it returns 1
	return common
}
