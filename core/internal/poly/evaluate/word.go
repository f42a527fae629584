package evaluate

// This file evaluates polynomials over word fields, on the vector kernels.

import (
	"math/rand/v2"
	"slices"
	"sync"

	"lacunary/core/internal/num/field"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/scratch"
)

// passPoints is the number of points that one pass over the terms serves.
const passPoints = 4

// A WordPoint is a point over the field with q or q² elements, for a word prime q.
type WordPoint struct {
	field.Extension
	Coordinates []field.Element
}

// RandomWordPoint returns a uniform point with no zero coordinate.
func RandomWordPoint(random *rand.Rand, f field.Extension, variables int) WordPoint {
	x := WordPoint{f, make([]field.Element, variables)}
	for v := range x.Coordinates {
		x.Coordinates[v] = f.RandomNonzero(random)
	}
	return x
}

// AtWordPoints returns the values of f at the points, each of which may have a field of its own.
func AtWordPoints(env *run.Env, f *sparse.Poly, points []WordPoint) (values []field.Element) {
	for some := range slices.Chunk(points, passPoints) {
		sums := onePass(env, f, some)
		values = append(values, sums[:len(some)]...)
	}
	return values
}

// onePass returns the values of f at up to passPoints points.
func onePass(env *run.Env, f *sparse.Poly, points []WordPoint) (sums [passPoints]field.Element) {
	t := &f.Terms
	// An entry has up to two words for each point, and two more while a table is being made.
	w := newWindows(env, t.Layout.Bits(), t.Len(), 2*len(points)+2)
	evaluators := make([]wordEvaluator, len(points))
	for j, x := range points {
		env.Check()
		evaluators[j] = wordEvaluator{x.Extension, w, x.tables(t.Layout, w)}
	}
	var mutex sync.Mutex
	words := t.Layout.Words()
	env.Blocks(t.Len(), share(t), func(from, to int) {
		room := blocks.Get().(*block)
		var own [passPoints]field.Element
		for lo := from; lo < to; lo += blockTerms {
			hi := min(to, lo+blockTerms)
			room.coeffs.load(t.Coeffs[lo*t.Limbs:hi*t.Limbs], t.Limbs, f.HeightBits)
			for j, e := range evaluators {
				own[j] = e.Sum(own[j], e.value(room, t.Keys[lo*words:hi*words], words))
			}
		}
		room.coeffs.long = nil // which would keep f alive
		blocks.Put(room)
		mutex.Lock()
		defer mutex.Unlock()
		for j, e := range evaluators {
			sums[j] = e.Sum(sums[j], own[j])
		}
	})
	for _, e := range evaluators {
		scratch.Put(e.tables)
	}
	return sums
}

// tables returns those of all windows, in borrowed memory. An entry a + bz has two words in a quadratic
// field, and otherwise one.
func (x WordPoint) tables(layout sparse.Layout, w windows) []uint64 {
	a := scratch.Get(w.entries())
	var b []uint64
	if x.IsQuadratic() {
		b = scratch.Zeros(w.entries())
	}
	for k := range w.count {
		a[k<<w.width] = 1
	}
	// Each bit doubles its window's table, from the lowest bit up. The last variable has the lowest.
	for v, power := range slices.Backward(x.Coordinates) {
		for bit := layout.Offset(v); bit < layout.Offset(v)+layout.Width(v); bit++ {
			start := bit / w.width << w.width
			filled := 1 << (bit % w.width)
			lo, hi := start+filled, start+2*filled
			c := x.Factor(power[0]) // the power is c + dz
			if x.IsQuadratic() {
				x.ScalePairVec(a[lo:hi], a[start:], c, b[start:], x.Factor(x.Mul(x.NonResidue, power[1])))
				x.ScalePairVec(b[lo:hi], b[start:], c, a[start:], x.Factor(power[1]))
			} else {
				x.ScaleVec(a[lo:hi], a[start:], c)
			}
			power = x.Product(power, power)
		}
	}
	if !x.IsQuadratic() {
		return a
	}
	pairs := scratch.Get(2 * len(a))
	for i := range a {
		pairs[2*i], pairs[2*i+1] = a[i], b[i]
	}
	scratch.Put(a, b)
	return pairs
}

// A wordEvaluator finds the values at a point of the terms of one layout.
type wordEvaluator struct {
	field.Extension
	windows
	tables []uint64
}

// value returns the sum of the terms with the block's coefficients and the given sorted keys.
func (e *wordEvaluator) value(room *block, keys []uint64, words int) field.Element {
	varying := e.varying(keys, words)
	var sum field.Element
	if e.IsQuadratic() {
		sum = e.quadraticSum(room, keys, words, varying)
	} else {
		sum[0] = e.primeSum(room, keys, words, varying)
	}
	for k := varying; k < e.count; k++ {
		sum = e.Product(sum, e.entry(k, e.digit(keys, k)))
	}
	return sum
}

// entry returns the value of a digit of window k.
func (e *wordEvaluator) entry(k, digit int) field.Element {
	i := k<<e.width + digit
	if e.IsQuadratic() {
		return field.Element(e.tables[2*i:])
	}
	return field.Element{e.tables[i]}
}

// primeSum is value in the field with q elements, for so many low windows alone.
func (e *wordEvaluator) primeSum(room *block, keys []uint64, words, windows int) uint64 {
	n := len(keys) / words
	terms := room.a[:n]
	room.coeffs.reduce(terms, e.Field)
	for k := range windows {
		digits, shift := e.digits(room.digits[:], keys, words, k)
		e.MulLookUpVec(terms, terms, e.tables[k<<e.width:][:1<<e.width], digits, int(shift))
	}
	return total(e.Field, terms)
}

// quadraticSum is primeSum in the field with q² elements. The terms are a + bz, and their factors c + dz.
func (e *wordEvaluator) quadraticSum(room *block, keys []uint64, words, windows int) field.Element {
	n := len(keys) / words
	a, b, c, d := room.a[:n], room.b[:n], room.c[:n], room.d[:n]
	room.coeffs.reduce(a, e.Field)
	for k := range windows {
		digits, shift := e.digits(room.digits[:], keys, words, k)
		gatherPairs(c, d, e.tables[2*k<<e.width:][:2<<e.width], digits, shift)
		if k == 0 { // b is still 0
			e.MulVec(b, a, d)
			e.MulVec(a, a, c)
			continue
		}
		bzz := room.digits[:n] // the digits have served
		e.ScaleVec(bzz, b, e.Factor(e.NonResidue))
		e.MulPairVec(b, a, d, b, c)
		e.MulPairVec(a, a, c, bzz, d)
	}
	return field.Element{total(e.Field, a), total(e.Field, b)}
}

// total adds up one or more residues, which it overwrites. It folds halves that are whole vectors.
func total(f *field.Field, a []uint64) (sum uint64) {
	for len(a)%(2*lanes) == 0 {
		half := len(a) / 2
		f.AddVec(a[:half], a, a[half:])
		a = a[:half]
	}
	for _, x := range a {
		sum = f.Add(sum, x)
	}
	return sum
}
