package integer

// This file takes the residues of a product's slots to its terms.
//
// For up to three primes it spells out Garner's algorithm, and does not use a crt.Basis: the fixed primes
// are so close that a digit needs no reduction, and the top digit can carry the sign.

import (
	"math/bits"
	"slices"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/num/ntt"
	"lacunary/core/internal/num/words"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/scratch"
)

// unrolledPrimes is the most primes whose integers are put together in registers.
const unrolledPrimes = 3

// A basis is a few primes m_j. An integer has the digits d_j < m_j with the places M_j = m_0⋯m_(j−1).
// The top digit is taken nearest zero, and gives it its sign.
type basis struct {
	primes []*ntt.Transformer
	// weights[j] holds −M_i/M_j modulo m_j for i < j, and then 1/M_j.
	weights [unrolledPrimes][unrolledPrimes]field.Factor
}

func newBasis(primes []*ntt.Transformer) *basis {
	b := &basis{primes: primes}
	for j := 1; j < len(primes); j++ {
		f, weight := primes[j], uint64(1) // M_i/M_j
		for i := j - 1; i >= 0; i-- {
			weight = f.Mul(weight, f.Inv(f.Reduce(primes[i].Q)))
			b.weights[j][i] = f.Factor(f.Neg(weight))
		}
		b.weights[j][j] = f.Factor(weight)
	}
	return b
}

// digits replaces residues by digits: d_j = (r_j − Σ d_i·M_i)/M_j modulo m_j, over i < j. The top one is
// signed. It returns a bound on the bits of the integers' absolute values.
func (b *basis) digits(planes [][]uint64) (heightBits int) {
	top := len(planes) - 1
	for j := 1; j <= top; j++ {
		f, plane, weights := b.primes[j], planes[j], b.weights[j]
		f.ScalePairVec(plane, plane, weights[j], planes[0], weights[0])
		for i := 1; i < j; i++ {
			f.ScaleAddVec(plane, planes[i], weights[i], plane)
		}
	}
	words.Centre(planes[top], b.primes[top].Q)
	return top*field.VectorBits + bits.Len64(words.OrMagnitudes(planes[top]))
}

// unsignedTimesPlus returns the two limbs of xm + d.
func unsignedTimesPlus(x, m, d uint64) (low, high uint64) {
	high, low = bits.Mul64(x, m)
	low, carry := bits.Add64(low, d, 0)
	high, _ = bits.Add64(high, 0, carry)
	return low, high
}

// timesPlus is unsignedTimesPlus for a signed x.
func timesPlus(x, m, d uint64) (low, high uint64) {
	low, high = unsignedTimesPlus(x, m, d)
	return low, high - m&bigint.SignLimb(x)
}

// A reader holds the residues of a product, from the highest degree down.
type reader struct {
	Plan
	env    *run.Env
	planes [][]uint64
	span   int
	top    uint64 // the highest degree
}

// read returns the product, with only its nonzero terms if it is to be sparse. It overwrites the residues.
func (r *reader) read(primes []*ntt.Transformer, sparse bool) Poly {
	slots := r.slots()
	var b *basis
	if r.isUnrolled() {
		b = newBasis(primes)
	}
	blockDegrees := max(1, blockWords/slots)
	blocks, large := (r.span+blockDegrees-1)/blockDegrees, r.span*slots*len(r.planes) >= parallelWords
	// A block of each plane starts with the residues of the terms that it keeps.
	block := func(k, terms int) [][]uint64 {
		planes := make([][]uint64, len(r.planes))
		for j := range planes {
			planes[j] = r.planes[j][k*blockDegrees*slots:][:terms*slots]
		}
		return planes
	}
	var kept []uint64 // likewise, their places in the block
	if sparse {
		kept = scratch.Get(r.span)
		defer scratch.Put(kept)
	}
	starts := make([]int, blocks+1) // of each block's terms in the product
	heights := make([]int, blocks)
	r.env.Each(large, blocks, func(k int) {
		terms := min(blockDegrees, r.span-k*blockDegrees)
		if sparse {
			terms = compact(block(k, terms), kept[k*blockDegrees:][:terms], slots)
		}
		starts[k+1] = terms
		if b != nil {
			heights[k] = b.digits(block(k, terms))
		}
	})
	for k := range blocks {
		starts[k+1] += starts[k]
	}
	if b != nil && slots == 1 && sparse { // sums seldom come near their bound, and would be copied to fewer limbs
		r.limbs = min(r.limbs, bigint.SignedLimbs(slices.Max(heights)))
	}
	convert := r.converter(primes)
	product := Poly{Coeffs: scratch.Fresh(starts[blocks] * r.limbs), Limbs: r.limbs}
	if sparse {
		product.Degrees = scratch.Fresh(starts[blocks])
	}
	r.env.Each(large, blocks, func(k int) {
		lo, hi := starts[k], starts[k+1]
		convert(product.Coeffs[lo*r.limbs:hi*r.limbs], block(k, hi-lo))
		if sparse {
			first := k * blockDegrees
			setDegrees(product.Degrees[lo:hi], r.top-uint64(first), kept[first:min(r.span, first+blockDegrees)])
		}
	})
	if sparse && slots > 1 {
		return withoutZeros(product) // pieces can cancel
	}
	return product
}

// setDegrees sets those of a block's terms, from what compact has left in kept.
//
//go:noinline
func setDegrees(degrees []uint64, top uint64, kept []uint64) {
	if len(degrees) == len(kept) {
		words.Descend(degrees, top)
		return
	}
	for i, place := range kept[:len(degrees)] {
		degrees[i] = top - place
	}
}

// compact moves the terms that have a nonzero residue to the front. It returns their number. Unless that
// is all of them, it sets kept to where they were.
func compact(planes [][]uint64, kept []uint64, slots int) (n int) {
	if slots == 1 {
		return compactWords(planes, kept)
	}
	for i := range kept {
		isZero := true
		for _, plane := range planes {
			isZero = isZero && bigint.IsZero(plane[i*slots:][:slots])
		}
		if isZero {
			continue
		}
		for j := 0; j < len(planes) && n < i; j++ {
			copy(planes[j][n*slots:], planes[j][i*slots:][:slots])
		}
		kept[n] = uint64(i)
		n++
	}
	return n
}

// compactWords is compact for one slot, without a branch that depends on the terms.
func compactWords(planes [][]uint64, kept []uint64) (n int) {
	union := planes[0]
	if !words.HasZero(union) {
		return len(union)
	}
	for _, plane := range planes[1:] {
		for i, x := range plane[:len(kept)] {
			kept[i] = union[i] | x
		}
		union = kept
	}
	for i, x := range union {
		kept[n] = uint64(i)
		n += int(-x >> 63) // x is below 2^63
	}
	for j := 0; j < len(planes) && n < len(kept); j++ {
		plane := planes[j]
		for i, place := range kept[:n] {
			plane[i] = plane[place]
		}
	}
	return n
}

// withoutZeros drops the zero terms of f, in its memory.
func withoutZeros(f Poly) Poly {
	n := 0
	for i, degree := range f.Degrees {
		coeff := f.Coeffs[i*f.Limbs:][:f.Limbs]
		if bigint.IsZero(coeff) {
			continue
		}
		if n < i {
			f.Degrees[n] = degree
			copy(f.Coeffs[n*f.Limbs:], coeff)
		}
		n++
	}
	return Poly{Degrees: f.Degrees[:n], Coeffs: f.Coeffs[:n*f.Limbs], Limbs: f.Limbs}
}

// isUnrolled reports whether the coefficients come from the digits of a basis.
func (p Plan) isUnrolled() bool {
	if p.slots() > 1 {
		return p.primes == unrolledPrimes && p.pieceLimbs == 1
	}
	return p.primes <= unrolledPrimes && p.primes-1 <= p.limbs && p.limbs <= p.primes
}

// A conversion sets coefficients from their slots, which it overwrites. Those are digits if the plan is
// unrolled, and otherwise residues.
type conversion func(coeffs []uint64, planes [][]uint64)

// converter returns the plan's conversion.
func (p Plan) converter(m []*ntt.Transformer) conversion {
	slots, limbs, unrolled := p.slots(), p.limbs, p.isUnrolled()
	switch {
	case unrolled && slots > 1:
		return func(coeffs []uint64, d [][]uint64) {
			for i := range len(coeffs) / limbs {
				lo, hi := i*slots, (i+1)*slots
				threeDigitSlots(coeffs[i*limbs:][:limbs], d[0][lo:hi], d[1][lo:hi], d[2][lo:hi], m[0].Q, m[1].Q)
			}
		}
	case unrolled && len(m) == 1:
		return func(coeffs []uint64, d [][]uint64) { copy(coeffs, d[0]) }
	case unrolled && len(m) == 2:
		return func(coeffs []uint64, d [][]uint64) { twoDigits(coeffs, limbs, d[0], d[1], m[0].Q) }
	case unrolled:
		return func(coeffs []uint64, d [][]uint64) { threeDigits(coeffs, limbs, d[0], d[1], d[2], m[0].Q, m[1].Q) }
	case slots == 1:
		return newLifter(m, limbs).lift
	default:
		l := newLifter(m, bigint.SignedLimbs(field.VectorBits*len(m))+1) // a limb more holds any sum of slots
		return func(coeffs []uint64, planes [][]uint64) {
			integers := scratch.Get(len(planes[0]) * l.limbs)
			l.lift(integers, planes)
			for i := range len(coeffs) / limbs {
				addSlots(coeffs[i*limbs:][:limbs], integers[i*slots*l.limbs:][:slots*l.limbs], l.limbs, p.pieceLimbs)
			}
			scratch.Put(integers)
		}
	}
}

// twoDigits finds coefficients from the digits of two primes, one slot, and one or two limbs. Like the next
// it stays out of line, where its loop keeps all variables in registers.
//
//go:noinline
func twoDigits(coeffs []uint64, limbs int, d0, d1 []uint64, m0 uint64) {
	if limbs == 1 {
		words.ScaleAdd(coeffs, d1, m0, d0)
		return
	}
	d1 = d1[:len(d0)]
	for i := range d0 {
		coeffs[2*i], coeffs[2*i+1] = timesPlus(d1[i], m0, d0[i])
	}
}

// threeDigits finds coefficients from the digits of three primes, one slot, and two or three limbs.
//
//go:noinline
func threeDigits(coeffs []uint64, limbs int, d0, d1, d2 []uint64, m0, m1 uint64) {
	d1, d2 = d1[:len(d0)], d2[:len(d0)]
	if limbs == 2 {
		for i := range d0 {
			low, high := timesPlus(d2[i], m1, d1[i])
			x0, middle := unsignedTimesPlus(low, m0, d0[i])
			*(*[2]uint64)(coeffs[2*i:]) = [2]uint64{x0, high*m0 + middle}
		}
		return
	}
	for i := range d0 {
		low, high := timesPlus(d2[i], m1, d1[i])
		x0, middle := unsignedTimesPlus(low, m0, d0[i])
		x1, x2 := timesPlus(high, m0, middle)
		*(*[3]uint64)(coeffs[3*i:]) = [3]uint64{x0, x1, x2}
	}
}

// threeDigitSlots sets one coefficient from three primes and slots that are a limb apart. The slots are below
// 2^150, so what they carry to the next fits two limbs.
func threeDigitSlots(coeff, d0, d1, d2 []uint64, m0, m1 uint64) {
	var low, high uint64 // what is carried
	n := min(len(coeff), len(d0))
	d1, d2 = d1[:n], d2[:n]
	for i := range n {
		t0, t1 := timesPlus(d2[i], m1, d1[i])
		x0, middle := unsignedTimesPlus(t0, m0, d0[i])
		x1, x2 := timesPlus(t1, m0, middle)
		sign := bigint.SignLimb(high)
		x0, carry := bits.Add64(x0, low, 0)
		low, carry = bits.Add64(x1, high, carry)
		high, _ = bits.Add64(x2, sign, carry)
		coeff[i] = x0
	}
	for i := n; i < len(coeff); i++ {
		coeff[i] = low
		low = high
		high = bigint.SignLimb(high)
	}
}

// addSlots sets one coefficient from slots of so many limbs, whose places are step limbs apart. It
// overwrites them: each takes what the one before carries.
func addSlots(coeff, slots []uint64, limbs, step int) {
	for len(slots) > limbs && len(coeff) > step {
		copy(coeff[:step], slots)
		bigint.AddSigned(slots[limbs:][:limbs], slots[step:limbs])
		coeff, slots = coeff[step:], slots[limbs:]
	}
	bigint.Extend(coeff, slots[:limbs])
}
