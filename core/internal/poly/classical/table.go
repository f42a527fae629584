package classical

import (
	"math/bits"
	"math/rand/v2"
	"unsafe"

	"lacunary/core/internal/run"
)

// absent is the number of a key that a table does not have.
const absent = -1

// salt keeps any choice of exponents from crowding a table. No result depends on it.
var salt = rand.Uint64()

// mix hashes a word.
func mix(seed, word uint64) uint64 {
	hi, lo := bits.Mul64(seed^word, 0x9e3779b97f4a7c15)
	return (hi ^ lo) * 0xd6e8feb86659fd93
}

// pairHash is the share of two limbs in the hash of a key, as in NH (Black, Halevi, Krawczyk, Krovetz and
// Rogaway, 1999). The shares of a key add up, so none waits for another. Each has a seed of its own.
func pairHash(seed, x, y uint64) uint64 {
	hi, lo := bits.Mul64(x^seed, y^bits.RotateLeft64(seed, 32))
	return hi ^ lo
}

// seedStep leads from the seed of one pair of limbs to that of the next.
const seedStep = 0xa0761d6478bd642f

// A table numbers keys in the order in which they come. It hashes with linear probing.
//
// Invariant: each key has one cell, no empty cell lies between its hash and that, and at least half
// of the cells are empty.
type table struct {
	words int
	keys  []uint64
	cells []int32  // the number of a key plus 1, or 0; their count is a power of two
	key   []uint64 // room for one
}

// cachedCells is the size up to which a table is kept an eighth full, so that a probe seldom goes
// on. Larger ones get up to half full.
const cachedCells = 1 << 16

// cellsFor returns the size of a table for n keys.
func cellsFor(n int) int { return 1 << bits.Len(uint(max(2*n, min(8*n, cachedCells), 16)-1)) }

// reset prepares the table for n keys of so many words. It starts with a copy of the given ones, which are
// distinct and among those.
func (t *table) reset(env *run.Env, words, n int, keys []uint64) {
	env.Need(8*float64(len(keys)), "a table of terms")
	t.words, t.keys = words, append(t.keys[:0], keys...)
	t.rehash(env, n)
}

// reserve makes room for n more keys.
func (t *table) reserve(env *run.Env, n int) {
	if need := len(t.keys) + n*t.words; need > cap(t.keys) || 2*need > len(t.cells)*t.words {
		t.grow(env, need/t.words)
	}
}

func (t *table) grow(env *run.Env, n int) {
	checkTableSize(n)
	if n*t.words > cap(t.keys) {
		env.Need(24*float64(n)*float64(t.words), "a table of terms")
		t.keys = append(make([]uint64, 0, 2*n*t.words), t.keys...)
	}
	if 2*n > len(t.cells) {
		t.rehash(env, n)
	}
}

// rehash enters the keys, which are distinct, in new cells with room for n.
func (t *table) rehash(env *run.Env, n int) {
	if size := cellsFor(n); size > cap(t.cells) {
		env.Need(4*float64(size), "a table of terms")
		t.cells = make([]int32, size)
	} else {
		t.cells = t.cells[:size]
		clear(t.cells)
	}
	cells, shift := t.cells, t.shift()
	for i, number := 0, int32(1); i < len(t.keys); i, number = i+t.words, number+1 {
		if number%checkLimbs == 0 {
			env.Check()
		}
		hash := mix(salt, t.keys[i])
		if t.words > 1 {
			hash = hashOf(t.keys[i : i+t.words])
		}
		at := int(hash >> shift)
		for cells[at] != 0 {
			at = (at + 1) & (len(cells) - 1)
		}
		cells[at] = number
	}
}

// hashOf hashes a key of several limbs.
func hashOf(key []uint64) uint64 {
	sum, seed := uint64(0), salt
	for ; len(key) >= 2; key = key[2:] {
		sum += pairHash(seed, key[0], key[1])
		seed += seedStep
	}
	if len(key) == 1 {
		sum += pairHash(seed, key[0], 0)
	}
	return mix(salt, sum)
}

// shift turns a hash into a cell.
func (t *table) shift() uint { return uint(bits.LeadingZeros64(uint64(len(t.cells)-1))) & 63 }

// locate sets slots[j] to the number of base + key j. A new key is entered if add is set, and there
// must be room for it. Otherwise it is absent, and locate reports whether any is.
func (t *table) locate(slots []int32, base, keys []uint64, add bool) (missed bool) {
	switch t.words {
	case 1:
		return t.locate1(slots, base[0], keys, add)
	case 2:
		return t.locate2(slots, base[0], base[1], keys, add)
	}
	return t.locateAny(slots, base, keys, add)
}

func (t *table) locate1(slots []int32, base uint64, keys []uint64, add bool) (missed bool) {
	cells, shift, known, seed := t.cells, t.shift(), t.keys, salt
	for j, key := range keys[:len(slots)] {
		key += base
		at := int(mix(seed, key) >> shift)
		number := cells[at] - 1
		for number != absent && known[number] != key {
			at = (at + 1) & (len(cells) - 1)
			number = cells[at] - 1
		}
		if number == absent {
			missed = true
			if add {
				number = int32(len(known))
				known = known[:len(known)+1]
				known[number] = key
				cells[at] = number + 1
			}
		}
		slots[j] = number
	}
	t.keys = t.keys[:len(known)]
	return missed
}

func (t *table) locate2(slots []int32, base0, base1 uint64, keys []uint64, add bool) (missed bool) {
	cells, shift, known, seed := t.cells, t.shift(), t.keys, salt
	for j := range slots {
		key0, carry := bits.Add64(base0, keys[2*j], 0)
		key1, _ := bits.Add64(base1, keys[2*j+1], carry)
		at := int(mix(seed, pairHash(seed, key0, key1)) >> shift)
		number := int(cells[at] - 1)
		for number != absent && (known[2*number]^key0)|(known[2*number+1]^key1) != 0 {
			at = (at + 1) & (len(cells) - 1)
			number = int(cells[at] - 1)
		}
		if number == absent {
			missed = true
			if add {
				number = len(known) / 2
				known = known[:len(known)+2]
				known[2*number], known[2*number+1] = key0, key1
				cells[at] = int32(number + 1)
			}
		}
		slots[j] = int32(number)
	}
	t.keys = t.keys[:len(known)]
	return missed
}

func (t *table) locateAny(slots []int32, base, keys []uint64, add bool) (missed bool) {
	cells, shift, words := t.cells, t.shift(), t.words
	t.key = append(t.key[:0], base[:words]...)
	key, count := t.key, len(t.keys)/words
	for j := range slots {
		at := int(sumAndHash(key, base, keys[j*words:]) >> shift)
		number := int(cells[at] - 1)
		for number != absent && !equal(key, t.keys[number*words:]) {
			at = (at + 1) & (len(cells) - 1)
			number = int(cells[at] - 1)
		}
		if number == absent {
			missed = true
			if add {
				number = count
				count++
				t.keys = append(t.keys, key...)
				cells[at] = int32(count)
			}
		}
		slots[j] = int32(number)
	}
	return missed
}

// sumAndHash sets z = x + y, which has several limbs, and returns hashOf(z).
func sumAndHash(z, x, y []uint64) uint64 {
	x, y = x[:len(z)], y[:len(z)]
	sum, seed, carry, i := uint64(0), salt, uint64(0), 1
	for ; i < len(z); i += 2 {
		x0, x1, y0, y1 := x[i-1], x[i], y[i-1], y[i]
		x0, carry = bits.Add64(x0, y0, carry)
		x1, carry = bits.Add64(x1, y1, carry)
		z[i-1], z[i] = x0, x1
		sum += pairHash(seed, x0, x1)
		seed += seedStep
	}
	if i == len(z) {
		z[i-1] = x[i-1] + y[i-1] + carry
		sum += pairHash(seed, z[i-1], 0)
	}
	return mix(salt, sum)
}

// equal reports whether y begins with x.
func equal(x, y []uint64) bool {
	bytes := func(words []uint64) string { return unsafe.String((*byte)(unsafe.Pointer(&words[0])), 8*len(words)) }
	return bytes(x) == bytes(y[:len(x)]) // which compares whole vectors
}

// resized returns a list cut to n entries, or lengthened with zeros.
func resized[T any](env *run.Env, list []T, n int) []T {
	if n > cap(list) {
		env.Need(float64(unsafe.Sizeof(list[0]))*float64(len(list)+n+n/2), "a table of terms")
		return append(make([]T, 0, n+n/2), list...)[:n]
	}
	if n > len(list) {
		clear(list[len(list):n])
	}
	return list[:n]
}
