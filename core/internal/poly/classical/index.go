package classical

// This file numbers the keys of a product without gaps, so that they can be places in an array.

import (
	"math"

	"lacunary/core/internal/poly/sparse"
)

// index returns the rank of a one-word key among those within the product's degrees. Indices have the
// order and the sums of keys, without the gaps that rounding each field up to a power of two leaves.
func (p *Product) index(key uint64) (index uint64) {
	layout, envelope := p.a.Layout, p.envelope[0]
	for v := range layout.Variables() {
		offset, mask := uint(layout.Offset(v)), uint64(1)<<uint(layout.Width(v))-1
		index = index*(envelope>>offset&mask+1) + key>>offset&mask
	}
	return index
}

// indices returns how many indices lie between the first term and the last.
func (p *Product) indices(t *sparse.Terms) float64 {
	if p.words > 1 {
		return math.Inf(1)
	}
	return float64(p.index(t.Keys[0])-p.index(t.Keys[len(t.Keys)-1])) + 1
}

// A digit is a variable's place in a key and in an index.
type digit struct {
	offset      int
	mask, radix uint64
}

// compress replaces the operands' keys by indices, and returns their digits, the lowest first. If
// keys are indices already, it returns nil.
func (p *Product) compress() (digits []digit) {
	layout := p.a.Layout
	if p.index(p.envelope[0]) == p.envelope[0] {
		return nil
	}
	for v := layout.Variables() - 1; v >= 0; v-- {
		if width := layout.Width(v); width > 0 {
			digits = append(digits, digit{layout.Offset(v), 1<<width - 1, layout.Word(p.envelope, v) + 1})
		}
	}
	for _, t := range []*sparse.Terms{&p.a, &p.b} {
		indices, weight := fresh(p.env, t.Len(), 1), uint64(1)
		clear(indices)
		for _, d := range digits {
			p.env.Check()
			for i, key := range t.Keys {
				indices[i] += key >> (d.offset & 63) & d.mask * weight
			}
			weight *= d.radix
		}
		t.Keys = indices
	}
	return digits
}

// keyOf returns the key of an index with the given digits.
func keyOf(index uint64, digits []digit) (key uint64) {
	for _, d := range digits {
		key |= (index % d.radix) << d.offset
		index /= d.radix
	}
	return key
}

// mostLowIndices is the longest table of the keys of the lowest digits. It fits the first-level cache.
const mostLowIndices = 1 << 12

// An expansion turns indices into keys. It divides only when a high digit changes, and looks up the
// others. Nil leaves them as they are.
type expansion struct {
	radix uint64   // of the low digits together
	low   []uint64 // the keys of the indices below radix, if those have several digits
	high  []digit
}

// newExpansion returns the expansion of about so many indices with the given digits, which may be nil.
func newExpansion(digits []digit, indices int) *expansion {
	if digits == nil {
		return nil
	}
	e := &expansion{radix: digits[0].radix, high: digits[1:]}
	for len(e.high) > 0 && e.high[0].radix <= uint64(min(indices/4, mostLowIndices))/e.radix {
		d, keys := e.high[0], make([]uint64, e.radix*e.high[0].radix)
		for index := range e.radix {
			keys[index] = index
		}
		copy(keys, e.low)
		for value := uint64(1); value < d.radix; value++ {
			for i, key := range keys[:e.radix] {
				keys[value*e.radix+uint64(i)] = key | value<<d.offset
			}
		}
		e.radix *= d.radix
		e.low, e.high = keys, e.high[1:]
	}
	return e
}

// apply replaces descending indices by their keys.
func (e *expansion) apply(indices []uint64) {
	for e != nil && len(indices) > 0 {
		high := indices[0] / e.radix
		indices = indices[e.applyFrom(indices, high*e.radix, keyOf(high, e.high)):]
	}
}

// applyFrom is apply down to an index whose low digits are 0, with the given key. It returns how far that is.
//
//go:noinline
func (e *expansion) applyFrom(indices []uint64, base, key uint64) int {
	if low := e.low; low != nil {
		for i, index := range indices {
			if index < base {
				return i
			}
			indices[i] = key | low[index-base]
		}
		return len(indices)
	}
	for i, index := range indices {
		if index < base {
			return i
		}
		indices[i] = key | (index - base)
	}
	return len(indices)
}
