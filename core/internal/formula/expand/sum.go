package expand

// This file adds factored values.
//
// The denominators are first made products of a coprime basis, so that a least common multiple is a
// maximum of exponents. The summands are then taken as a polynomial in the inverses of the basis, and
// added in Horner's order: those with the same power of the most frequent factor are added first. So a
// long numerator is multiplied by each factor a few times, and not once for each summand. Where no factor
// is frequent, halves are added, as for a product tree, or bundles of summands (bundles.go).

import (
	"cmp"
	"slices"

	"lacunary/core/internal/num/bigint"
)

// A factor is frequent if it tells at least one in frequentShare summands from the others.
// It is rare if it is not frequent, and is in at most mostRare summands.
const frequentShare, mostRare = 8, 8

// A rankedSummand has its powers again, as its place in Horner's order.
type rankedSummand struct {
	factored
	place []rankedPower // by rank
	index int           // in the sum, which settles ties
}

type rankedPower struct {
	rank     int
	exponent int64
}

// sum adds one or more values, and overwrites the list.
func (c *canceller) sum(values []factored) factored {
	values = slices.DeleteFunc(values, factored.isZero)
	if len(values) == 0 {
		return zeroValue
	}
	for k, x := range values {
		values[k] = c.reduced(x)
	}
	denominators, _ := byFrequency(values)
	c.refine(denominators)
	for k, x := range values {
		values[k].powers = c.normal(x.powers)
	}
	return c.reduced(c.sumInOrder(inHornerOrder(values)))
}

// byFrequency returns the factors of the denominators and all others, the most frequent first.
func byFrequency(values []factored) (denominators, others []*factor) {
	count, isBelow := map[*factor]int{}, map[*factor]bool{}
	var all []*factor
	for _, x := range values {
		for _, p := range x.powers {
			if count[p.factor] == 0 {
				all = append(all, p.factor)
			}
			count[p.factor]++
			if p.exponent < 0 {
				isBelow[p.factor] = true
			}
		}
	}
	slices.SortStableFunc(all, func(f, g *factor) int { return count[g] - count[f] })
	for _, f := range all {
		if isBelow[f] {
			denominators = append(denominators, f)
		} else {
			others = append(others, f)
		}
	}
	return denominators, others
}

// connectRarePoles reorders the rare ones among some poles by frequency, which are the last. Those that meet
// in a summand become neighbours, by a breadth-first search. So summands that may cancel each other are
// added early, in whatever order they came, and those that cannot fall into bundles.
func connectRarePoles(poles []*factor, values []factored) {
	holders := map[*factor][]int{} // the first summands with each factor
	for k, x := range values {
		for _, p := range x.powers {
			if len(holders[p.factor]) <= mostRare {
				holders[p.factor] = append(holders[p.factor], k)
			}
		}
	}
	first := slices.IndexFunc(poles, func(f *factor) bool {
		return len(holders[f]) <= mostRare && len(holders[f])*frequentShare < len(values)
	})
	if first < 0 {
		return
	}
	rare, isWaiting := poles[first:], map[*factor]bool{}
	for _, f := range rare {
		isWaiting[f] = true
	}
	order := make([]*factor, 0, len(rare))
	reach := func(f *factor) {
		if isWaiting[f] {
			isWaiting[f] = false
			order = append(order, f)
		}
	}
	next := 0
	for _, start := range rare {
		for reach(start); next < len(order); next++ {
			for _, k := range holders[order[next]] {
				for _, p := range values[k].powers {
					reach(p.factor)
				}
			}
		}
	}
	copy(rare, order)
}

// inHornerOrder sorts values by their exponents, lexicographically and with the highest poles first.
func inHornerOrder(values []factored) []rankedSummand {
	ranks := map[*factor]int{}
	denominators, others := byFrequency(values)
	connectRarePoles(denominators, values)
	for rank, f := range slices.Concat(denominators, others) {
		ranks[f] = rank
		f.isPole = f.isPole || rank < len(denominators)
	}
	summands := make([]rankedSummand, len(values))
	for k, x := range values {
		place := make([]rankedPower, len(x.powers))
		for i, p := range x.powers {
			place[i] = rankedPower{ranks[p.factor], p.exponent}
		}
		slices.SortFunc(place, func(p, q rankedPower) int { return p.rank - q.rank })
		summands[k] = rankedSummand{x, place, k}
	}
	slices.SortFunc(summands, func(x, y rankedSummand) int {
		rank, differ := x.firstDifference(y)
		if !differ {
			return x.index - y.index
		}
		return cmp.Compare(x.exponentAt(rank), y.exponentAt(rank))
	})
	return summands
}

// firstDifference returns the least rank at which two summands have different exponents.
func (x rankedSummand) firstDifference(y rankedSummand) (rank int, differ bool) {
	for i := range min(len(x.place), len(y.place)) {
		if x.place[i] != y.place[i] {
			return min(x.place[i].rank, y.place[i].rank), true
		}
	}
	switch {
	case len(x.place) > len(y.place):
		return x.place[len(y.place)].rank, true
	case len(y.place) > len(x.place):
		return y.place[len(x.place)].rank, true
	}
	return 0, false
}

func (x rankedSummand) exponentAt(rank int) int64 {
	i, found := slices.BinarySearchFunc(x.place, rank, func(p rankedPower, rank int) int { return p.rank - rank })
	if !found {
		return 0
	}
	return x.place[i].exponent
}

// sumInOrder adds summands that are in Horner's order.
func (c *canceller) sumInOrder(summands []rankedSummand) factored {
	if len(summands) == 1 {
		return summands[0].factored
	}
	if len(summands) <= mostGathered {
		if sum, done := c.gathered(summands); done {
			return sum
		}
	}
	cut, isFrequent := hornerCut(summands)
	if !isFrequent && len(summands) >= leastBundled {
		if bundles := bundlesOf(summands); len(bundles) > 1 {
			return c.sumOfBundles(bundles)
		}
	}
	x := c.sumInOrder(summands[:cut])
	c.memory.resize(x.bytes())
	y := c.sumInOrder(summands[cut:])
	c.memory.resize(-x.bytes())
	return c.add(x, y)
}

// hornerCut returns where the highest pole of the leading factor ends, if that is frequent. Otherwise it
// returns the first place from the middle on that parts no equal powers, since those may cancel.
func hornerCut(summands []rankedSummand) (cut int, isFrequent bool) {
	n, first := len(summands), summands[0]
	rank, differ := first.firstDifference(summands[n-1])
	if !differ {
		return n / 2, false
	}
	cut = slices.IndexFunc(summands, func(x rankedSummand) bool { return x.exponentAt(rank) != first.exponentAt(rank) })
	if min(cut, n-cut)*frequentShare >= n {
		return cut, true
	}
	for k := n / 2; k < n; k++ {
		if _, differ := summands[k-1].firstDifference(summands[k]); differ {
			return k, false
		}
	}
	return cut, false
}

// add returns x + y. What they have in common stays factored, and the rests are multiplied out.
func (c *canceller) add(x, y factored) factored {
	if x.isZero() {
		return y
	} else if y.isZero() {
		return x
	}
	// The quotient x/y has the rest of x above the line, and that of y below.
	xRest := collected(slices.Concat(x.powers, scaled(y.powers, -1)))
	yRest := scaled(xRest, -1)
	common := slices.Clone(x.powers)
	for _, p := range xRest {
		if p.exponent > 0 {
			common = append(common, factorPower{p.factor, -p.exponent})
		}
	}
	yLacks, xLacks := lowestIntegers(x.bottom, y.bottom)
	left := c.expanded(new(bigint.Int).Mul(x.top, xLacks), xRest)
	right := c.expanded(new(bigint.Int).Mul(y.top, yLacks), yRest)
	sum := c.factoredOf(c.plus(left, right))
	sum = c.product(sum, factored{integerOne, new(bigint.Int).Mul(x.bottom, xLacks), collected(common)})
	return c.withoutCommonPoles(sum, x, xRest)
}

// withoutCommonPoles divides the new numerator of a sum by the factors of its denominator, as often as
// they go. Only a pole of the same order in both summands can vanish: one of x that is not in the rests.
func (c *canceller) withoutCommonPoles(sum, x factored, rests []factorPower) factored {
	newest := len(sum.powers) - 1
	if newest < 0 || sum.powers[newest].exponent != 1 {
		return sum
	}
	numerator := sum.powers[newest].factor
	var cancelled []factorPower
	for _, p := range x.powers {
		if _, differs := placeOf(p.factor, rests); differs || p.exponent > 0 || p.poly.Len() == 1 {
			continue
		}
		if count := c.restrictor().likelyMultiplicity(numerator, p.factor, -p.exponent); count > 0 {
			cancelled = append(cancelled, factorPower{p.factor, count})
		}
	}
	quotient, divides := c.exactQuotient(numerator.poly, cancelled)
	if !divides {
		return sum
	}
	sum.powers = c.normal(slices.Concat(sum.powers[:newest], cancelled))
	return c.product(sum, c.factoredOf(quotient))
}
