package evaluate

// A monomial's value is the product, over the set bits of its key, of one power x_v^(2^j) for each.
// So the key is cut into windows, wherever its fields end, and a table holds each window's products.
// Neighbours among sorted keys agree in their high windows, whose product a block needs only once.

import (
	"math/bits"
	"sync"

	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
)

const (
	// blockTerms is how many terms are evaluated at once, within the first-level cache.
	blockTerms = 512
	// shareWords is the number of words of terms that a thread takes at once.
	shareWords = 1 << 15
	// lanes is the most words that a kernel takes at once.
	lanes = 16
	// maxWindow keeps the tables of a key of one word within the second-level cache.
	maxWindow = 12
	// tableSetUp is the fixed cost of a table, in products.
	tableSetUp = 8
	// tableMemoryShare is the part of the memory limit that tables keep to, if they can.
	tableMemoryShare = 1.0 / 8
)

// windows cut keys of so many bits into count pieces of one width.
type windows struct{ bits, width, count int }

// newWindows returns the windows that evaluate so many terms in the fewest products, with tables of so
// many words an entry.
func newWindows(env *run.Env, keyBits, terms, entryWords int) windows {
	keyBits = max(keyBits, 1)
	products := func(w windows) int { return w.count * (terms + 1<<w.width + tableSetUp) }
	bytes := func(w windows) float64 { return 8 * float64(entryWords) * float64(w.entries()) }
	best := windows{bits: keyBits, width: 1, count: keyBits}
	for width := 2; width <= maxWindow; width++ {
		w := windows{bits: keyBits, width: width, count: (keyBits + width - 1) / width}
		fits := bytes(w) <= max(bytes(best), tableMemoryShare*float64(env.MaxMemory))
		if fits && products(w) < products(best) {
			best = w
		}
	}
	env.Need(bytes(best), "checking an answer")
	return best
}

// entries returns the length of all tables together.
func (w windows) entries() int { return w.count << w.width }

// digit returns window k of a key.
func (w windows) digit(key []uint64, k int) int {
	return int(sparse.Extract(key, k*w.width, min(w.width, w.bits-k*w.width)))
}

// digits returns words that hold window k of each key from the given shift on. They are the keys
// themselves if those have one word, and are otherwise in the buffer.
func (w windows) digits(buffer, keys []uint64, words, k int) (digits []uint64, shift uint) {
	at := k * w.width
	if words == 1 {
		return keys, uint(at)
	}
	digits = buffer[:len(keys)/words]
	limb := at / 64
	keys, shift = keys[limb:], uint(at%64)
	withinLimb := int(shift)+w.width <= 64 || limb == words-1
	if withinLimb {
		for i := range digits {
			digits[i] = keys[i*words]
		}
		return digits, shift
	}
	for i := range digits {
		digits[i] = keys[i*words]>>(shift&63) | keys[i*words+1]<<(-shift&63)
	}
	return digits, 0
}

// varying returns the number of low windows, at least 1, above which some sorted keys are all alike.
func (w windows) varying(keys []uint64, words int) int {
	last := keys[len(keys)-words:]
	for i := words - 1; i >= 0; i-- {
		if differ := keys[i] ^ last[i]; differ != 0 {
			highestBit := 64*i + bits.Len64(differ) - 1
			return highestBit/w.width + 1
		}
	}
	return 1
}

// share returns the number of terms that a thread takes at once: whole blocks, or else whole vectors.
func share(t *sparse.Terms) int {
	n := shareWords / (t.Layout.Words() + t.Limbs)
	if n >= blockTerms {
		return n - n%blockTerms
	}
	return max(lanes, n-n%lanes)
}

// A block is the room to evaluate some terms in.
type block struct {
	coeffs             coefficients
	a, b, c, d, digits [blockTerms]uint64
}

var blocks = sync.Pool{New: func() any { return new(block) }}

// gatherPairs looks digits up in a table whose length is a power of two, and deals out the two words of
// each entry. It stays out of line, where its loop keeps all variables in registers.
//
//go:noinline
func gatherPairs(a, b, table, digits []uint64, shift uint) {
	if len(table) == 0 {
		return // which lets the compiler drop the loop's bounds checks
	}
	b = b[:len(a)]
	for i, digit := range digits[:len(a)] {
		at := 2 * int(digit>>(shift&63))
		a[i], b[i] = table[at&(len(table)-1)], table[(at+1)&(len(table)-1)]
	}
}

// gatherWide looks up entries of n limbs.
func gatherWide(dst, table, digits []uint64, shift uint, n int) {
	mask := len(table)/n - 1
	switch n {
	case 2:
		for i, digit := range digits {
			*(*[2]uint64)(dst[2*i:]) = [2]uint64(table[2*(int(digit>>(shift&63))&mask):])
		}
	case 3:
		for i, digit := range digits {
			entry := table[3*(int(digit>>(shift&63))&mask):][:3]
			dst[3*i+2], dst[3*i+1], dst[3*i] = entry[2], entry[1], entry[0]
		}
	default:
		for i, digit := range digits {
			copy(dst[n*i:][:n], table[n*(int(digit>>(shift&63))&mask):])
		}
	}
}
