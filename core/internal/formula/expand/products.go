package expand

// This file multiplies factored values out.
//
// The denominator of a sum is about the product of those of its halves, and these were multiplied out for
// the addition. So products of poles are kept, each with its first factor, and the sums build a product tree.

import (
	"cmp"
	"slices"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/poly/sparse"
)

// keptShare is the part of max_memory that kept products and powers may take.
const keptShare = 1.0 / 16

// A knownProduct is that of some powers with positive exponents, in the order of their numbers.
type knownProduct struct {
	powers []factorPower
	poly   *sparse.Poly
	// smaller is nil, or a product with the same first factor that went into this one.
	smaller *knownProduct
	bytes   float64 // with those of the smaller ones
}

func (p *knownProduct) bytesOrZero() float64 {
	if p == nil {
		return 0
	}
	return p.bytes
}

// mayKeep reserves so many more bytes for what is only kept to save time, if there is room for them.
func (c *canceller) mayKeep(bytes float64) bool {
	if c.keptBytes+bytes > keptShare*float64(c.env.MaxMemory) {
		return false
	}
	c.memory.resize(bytes)
	c.keptBytes += bytes
	return true
}

// expanded multiplies an integer and the powers with positive exponents out.
func (c *canceller) expanded(scale *bigint.Int, powers []factorPower) *sparse.Poly {
	var polys []*sparse.Poly
	var poles []factorPower
	for _, p := range powers {
		if p.exponent > 0 && p.isPole {
			poles = append(poles, p)
		} else if p.exponent > 0 {
			polys = append(polys, c.expandedPower(p))
		}
	}
	if len(poles) > 0 {
		polys = append(polys, c.productOfPoles(poles))
	}
	if scale.Cmp(integerOne) != 0 || len(polys) == 0 {
		polys = append(polys, sparse.Constant(c.formula.Variables, scale))
	}
	return c.productOf(polys)
}

// expandedPower multiplies out a power with a positive exponent.
func (c *canceller) expandedPower(p factorPower) *sparse.Poly {
	if p.exponent == 1 {
		return p.poly
	}
	power := c.keptPowers[p]
	if power == nil {
		power = c.power(p.poly, bigint.NewInt(p.exponent))
		if power.Bytes() <= sharedFactorBytes && c.mayKeep(bytesOf(power)+stepBytes) {
			c.keptPowers[p] = power
		}
	}
	return power
}

// productOfPoles multiplies out one or more powers with positive exponents, and keeps the list.
func (c *canceller) productOfPoles(powers []factorPower) *sparse.Poly {
	whole := &knownProduct{powers: powers}
	var polys []*sparse.Poly
	left := slices.Clone(powers) // with the exponents that no entry of polys covers
	for k := range left {
		for known := left[k].product; known != nil && left[k].exponent > 0; known = known.smaller {
			if !takeOut(left[k:], known.powers) {
				continue
			}
			if len(polys) == 0 {
				whole.smaller = known
			}
			polys = append(polys, known.poly)
		}
		if left[k].exponent > 0 {
			polys = append(polys, c.expandedPower(left[k]))
		}
	}
	if len(polys) == 1 {
		return polys[0]
	}
	whole.poly = c.productOf(polys)
	c.keep(whole)
	return whole.poly
}

// keep leaves a product with its first factor, if there is room.
func (c *canceller) keep(p *knownProduct) {
	p.bytes = bytesOf(p.poly) + powerBytes*float64(len(p.powers)) + p.smaller.bytesOrZero()
	first := p.powers[0].factor
	if c.mayKeep(p.bytes - first.product.bytesOrZero()) {
		first.product = p
	}
}

// takeOut lowers the exponents of some powers by those of a divisor, unless one would become negative.
func takeOut(powers, divisor []factorPower) bool {
	for _, p := range divisor {
		if k, found := placeOf(p.factor, powers); !found || powers[k].exponent < p.exponent {
			return false
		}
	}
	for _, p := range divisor {
		k, _ := placeOf(p.factor, powers)
		powers[k].exponent -= p.exponent
	}
	return true
}

// productOf multiplies one or more polynomials, and overwrites the list.
func (c *canceller) productOf(polys []*sparse.Poly) *sparse.Poly {
	// As for Huffman's code, the two shortest go first. So a long operand is passed over once.
	byLength := func(f, g *sparse.Poly) int { return cmp.Compare(f.Len(), g.Len()) }
	slices.SortStableFunc(polys, byLength)
	for len(polys) > 1 {
		product := c.mul(polys[0], polys[1])
		at, _ := slices.BinarySearchFunc(polys[2:], product, byLength)
		copy(polys[1:], polys[2:2+at])
		polys = polys[1:]
		polys[at] = product
	}
	return polys[0]
}
