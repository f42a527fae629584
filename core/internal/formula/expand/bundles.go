package expand

// This file adds partial fractions in one variable. Where no two bundles of neighbouring summands share a
// pole, nothing cancels between them, and package partial puts them over the product of their denominators.

import (
	"slices"

	"lacunary/core/internal/formula/partial"
	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
)

// The crossovers, which BenchmarkSums in package core measures. Tests change them.
var (
	// Fewer than leastBundled summands are not looked at.
	leastBundled = 64
	// A bundle's denominator has at most this degree, unless shared poles hold more together.
	bundleDegree = 63.0
	// Package partial is taken if its price is below so many times that of the tree over the integers.
	partialShare = 1.0
)

// bundlesOf cuts summands into bundles that share no pole, but those that all summands have. It returns
// nil unless all poles are in one variable.
func bundlesOf(summands []rankedSummand) (bundles [][]rankedSummand) {
	type span struct{ first, last, count int }
	spans := map[*factor]span{}
	variable := noVariable
	for k, x := range summands {
		for _, p := range x.powers {
			if p.exponent > 0 {
				continue
			}
			v := p.essentialVariable()
			if v == noVariable || p.poly.Layout.Bits() != p.poly.Layout.Width(v) || variable != noVariable && v != variable {
				return nil
			}
			variable = v
			s, known := spans[p.factor]
			if !known {
				s.first = k
			}
			spans[p.factor] = span{s.first, k, s.count + 1}
		}
	}
	// The bundle so far begins at start, and may end at cut. No pole of it lies beyond reach. Up to the cut
	// its poles have the degree closed, and after it the degree open.
	var start, cut, reach int
	var closed, open float64
	orders := map[*factor]int64{}
	for k, x := range summands {
		for _, p := range x.powers {
			if s := spans[p.factor]; p.exponent < 0 && s.count < len(summands) {
				reach = max(reach, s.last)
				open += float64(max(0, -p.exponent-orders[p.factor])) * float64(p.poly.Keys[0])
				orders[p.factor] = max(orders[p.factor], -p.exponent)
			}
		}
		if reach > k {
			continue
		}
		if closed+open > bundleDegree && cut > start {
			bundles = append(bundles, summands[start:cut])
			start = cut
			closed = 0
		}
		cut = k + 1
		closed += open
		open = 0
	}
	return append(bundles, summands[start:])
}

// sumOfBundles adds two bundles or more.
func (c *canceller) sumOfBundles(bundles [][]rankedSummand) factored {
	var values []factored
	var bytes float64
	for _, bundle := range bundles {
		if x := c.sumInOrder(bundle); !x.isZero() {
			values = append(values, x)
			c.memory.resize(x.bytes())
			bytes += x.bytes()
		}
	}
	defer c.memory.resize(-bytes)
	if len(values) == 0 {
		return zeroValue
	}
	return c.sumOfCoprime(values)
}

// sumOfCoprime adds one or more values that are not zero. It is fastest if they share no pole but those
// that all have.
func (c *canceller) sumOfCoprime(values []factored) factored {
	if len(values) == 1 {
		return values[0]
	}
	if sum, done := c.byPrimes(values); done {
		return sum
	}
	half := len(values) / 2
	x := c.sumOfCoprime(values[:half])
	c.memory.resize(x.bytes())
	y := c.sumOfCoprime(values[half:])
	c.memory.resize(-x.bytes())
	return c.add(x, y)
}

// byPrimes is sumOfCoprime through package partial, if that is the faster way.
func (c *canceller) byPrimes(values []factored) (sum factored, done bool) {
	if c.env.Method == run.Heap || slices.ContainsFunc(values, hasSeveralVariables) {
		return factored{}, false
	}
	common := commonPart(values)
	fractions := make([]partial.Fraction, len(values))
	var poles []factorPower
	for k, x := range values {
		rest := c.product(x, common.inverse()) // whose bottom is 1
		below := slices.DeleteFunc(scaled(rest.powers, -1), func(p factorPower) bool { return p.exponent < 0 })
		fractions[k] = partial.Fraction{Num: c.expanded(rest.top, rest.powers), Den: c.expanded(integerOne, below)}
		poles = append(poles, below...)
	}
	tree := partial.New(c.env, fractions)
	if tree == nil || tree.Nanoseconds() > partialShare*tree.TreeNanoseconds() || tree.Bytes() > c.env.Room() {
		return factored{}, false
	}
	var denominator *sparse.Poly
	numerator := c.paid(func(a arithmetic) (numerator *sparse.Poly) {
		a.pay(tree.Nanoseconds())
		numerator, denominator = tree.Take()
		return numerator
	})
	poles = collected(poles)
	if len(poles) > 0 {
		c.keep(&knownProduct{powers: poles, poly: denominator})
	}
	return c.product(c.factoredOf(numerator), common, factored{integerOne, integerOne, scaled(poles, -1)}), true
}

func hasSeveralVariables(x factored) bool {
	return slices.ContainsFunc(x.powers, func(p factorPower) bool { return p.poly.Layout.Bits() != p.poly.Layout.MaxWidth() })
}

// commonPart returns the lowest power of each factor that all values have, over their least common bottom.
func commonPart(values []factored) factored {
	common := factored{integerOne, integerOne, slices.Clone(values[0].powers)}
	for _, x := range values {
		_, lacking := lowestIntegers(common.bottom, x.bottom)
		common.bottom = new(bigint.Int).Mul(common.bottom, lacking)
		shared := common.powers[:0]
		for _, p := range common.powers {
			if k, found := placeOf(p.factor, x.powers); found {
				shared = append(shared, factorPower{p.factor, min(p.exponent, x.powers[k].exponent)})
			}
		}
		common.powers = shared
	}
	return common
}
