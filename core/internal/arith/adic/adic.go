// Package adic divides dense polynomials with long coefficients, by one exact division of integers.
//
// Number the monomials within the degrees of h = f/g in a mixed radix, and put 2^(Bi) for number i. That
// is a ring homomorphism, so it takes f, g and h to integers with F = GH. If the coefficients of h have
// fewer than B bits, they are the signed digits of H. Those of f and g may be longer, and their monomials
// may meet. With m monomials, H is known modulo 2^(Bm), where it is F times the inverse of G once the
// powers of two in G are gone. Finding that takes the time of about two products, which is
// soft-linear in the whole size of a dense quotient.
package adic

import (
	"math"
	"math/bits"

	"lacunary/core/internal/check/refute"
	"lacunary/core/internal/check/verify"
	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/price"
)

const (
	// spareBits is by how much the coefficients of h may exceed the height of f less that of g.
	spareBits = 16
	// maxNumber keeps the number of each monomial of f, and its position in limbs, within a word.
	maxNumber = 1 << 40
	// bytesPerLimb is the memory for each limb of H, with the transforms of its products.
	bytesPerLimb = 240
)

// A numbering is the substitution for one division.
type numbering struct {
	places    []int // of each variable
	monomials int   // of h
	limbs     int   // of a digit: B = 64·limbs
	spare     int   // the limbs of zeros with which G may begin
}

// newNumbering returns the one for f/g, unless the quotient is too large or the degrees allow none.
func newNumbering(f, g *sparse.Poly) (n numbering, ok bool) {
	n = numbering{places: make([]int, f.Layout.Variables()), monomials: 1}
	if max(f.Layout.MaxWidth(), g.Layout.MaxWidth()) >= bits.Len(maxNumber) {
		return n, false
	}
	highest := 0.0
	for v := len(n.places) - 1; v >= 0; v-- {
		fDegree, gDegree := int(f.Layout.Word(f.Envelope, v)), int(g.Layout.Word(g.Envelope, v))
		highest += float64(fDegree) * float64(n.monomials)
		if gDegree > fDegree || highest > maxNumber {
			return n, false
		}
		n.places[v] = n.monomials
		n.monomials *= fDegree - gDegree + 1
	}
	n.limbs = bigint.SignedLimbs(max(0, f.HeightBits-g.HeightBits) + spareBits)
	n.spare = g.Limbs + 1 // enough, unless the lowest terms of g cancel
	return n, n.size() <= maxLimbs
}

// size returns the limbs of H.
func (n numbering) size() float64 { return float64(n.monomials) * float64(n.limbs) }

// Seconds estimates the time of Divide on one thread. It is infinite where that cannot serve.
func Seconds(env *run.Env, f, g *sparse.Poly) float64 {
	n, ok := newNumbering(f, g)
	if !ok || bytesPerLimb*n.size() > env.Room() {
		return math.Inf(1)
	}
	terms, limbs := float64(f.Len()+g.Len()), float64(len(f.Coeffs)+len(g.Coeffs))
	packing := 1e-9 * (terms*float64(len(n.places))*price.NumberField + (limbs+n.size())*price.PackLimb)
	checking := verify.ProductSeconds(f.Layout, terms+float64(n.monomials), limbs+n.size())
	return packing + quotientSeconds(n.size()) + checking
}

// Divide returns the verified quotient of two nonzero polynomials. It returns nil if there is none, if
// its coefficients are much longer than the operands suggest, or if the lowest terms of g cancel.
func Divide(env *run.Env, f, g *sparse.Poly) *sparse.Poly {
	degrees := refute.Shape(env, f, g)
	n, ok := newNumbering(f, g)
	if !ok {
		return nil
	}
	env.Need(bytesPerLimb*(n.size()+float64(n.spare)), "the quotient")
	size := n.monomials * n.limbs

	// Both integers are divided by the lowest monomial of g, and then by the powers of two in G.
	least := math.MaxInt
	for i := range g.Len() {
		least = min(least, n.number(&g.Terms, i))
	}
	divisor, dividend := n.pack(env, &g.Terms, least, size+n.spare), n.pack(env, &f.Terms, least, size+n.spare)
	zeros := divisor.TrailingZeroBits()
	if divisor.Sign() == 0 || zeros > uint(64*n.spare) {
		return nil
	}
	digits := quotient(env, dividend.Rsh(dividend, zeros).Limbs(), divisor.Rsh(divisor, zeros).Limbs(), size)

	h := n.unpack(env, digits, sparse.LayoutFor(degrees))
	if !verify.Product(env, f, g, h) {
		return nil
	}
	return h
}

// number returns that of the monomial of term i.
func (n numbering) number(t *sparse.Terms, i int) (number int) {
	for v, place := range n.places {
		number += place * int(t.Layout.Word(t.Key(i), v))
	}
	return number
}

// pack returns the integer for the terms, over the monomial with the least number, modulo so many limbs.
// It leaves out lower terms, which only a dividend with no quotient has.
func (n numbering) pack(env *run.Env, t *sparse.Terms, least, size int) *bigint.Int {
	// A negative coefficient is its limbs, less a unit just above them.
	sum, units := make([]uint64, size), make([]uint64, size)
	const checkedLimbs = 1 << 16
	for i := range t.Len() {
		if i%(1+checkedLimbs/t.Limbs) == 0 {
			env.Check()
		}
		number := n.number(t, i) - least
		if number < 0 || number > size/n.limbs {
			continue
		}
		at := number * n.limbs
		add(sum[at:], t.Coeff(i))
		if bigint.Negative(t.Coeff(i)) && at+t.Limbs < size {
			add(units[at+t.Limbs:], []uint64{1})
		}
	}
	sparse.SubKeys(sum, sum, units)
	return new(bigint.Int).Adopt(sum)
}

// unpack returns the polynomial whose coefficients are the signed digits of an integer, which it
// overwrites. The layout is the narrowest for the degrees.
func (n numbering) unpack(env *run.Env, digits []uint64, layout sparse.Layout) *sparse.Poly {
	bigint.Balance(digits, n.limbs)
	t := sparse.NewTerms(env, layout, n.limbs, n.monomials)
	count := 0
	for number := n.monomials - 1; number >= 0; number-- {
		digit := digits[number*n.limbs:][:n.limbs]
		if bigint.IsZero(digit) {
			continue
		}
		copy(t.Coeff(count), digit)
		rest := number
		for v, place := range n.places {
			sparse.Deposit(t.Key(count), layout.Offset(v), uint64(rest/place))
			rest %= place
		}
		count++
	}
	t.Truncate(count)
	return sparse.New(env, t)
}

// add adds x to z, modulo the size of z.
func add(z, x []uint64) {
	x = x[:min(len(x), len(z))]
	var carry uint64
	for i, limb := range x {
		z[i], carry = bits.Add64(z[i], limb, carry)
	}
	for i := len(x); carry != 0 && i < len(z); i++ {
		z[i], carry = bits.Add64(z[i], 0, carry)
	}
}
