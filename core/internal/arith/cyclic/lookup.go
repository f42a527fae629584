package cyclic

// Slopes show 50 bits of a key for each prime, and each prime takes a pass over whole keys. That is
// quadratic in their length. But the keys of a product or a quotient follow from those of its operands, so
// their residues modulo one prime q are enough to look them up. Where that stalls, the decoder goes back to
// slopes alone. This file has the look-ups for quotients, and sumset.go those for products.
//
// For a quotient's key E and a term of g with the key G, the dividend has the key E + G unless that term has
// cancelled. So E + G is looked up among the keys of f, for a few G.

import (
	"math/bits"

	"lacunary/core/internal/num/field"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/scratch"
)

const (
	// lookUpPrimes is the number of primes with slopes from which a look-up is faster.
	lookUpPrimes = 3
	// partners is how many terms of g are tried.
	partners = 4
	// An entry of a table is a number plus 1, below numberBits, and the tag of its residue.
	numberBits = 32
	// tableBytes is the most memory of a table, for each residue.
	tableBytes = 32
)

// An index completes keys from their residues modulo one prime.
type index interface {
	// find takes up to blockTerms bins with the residues that they show, and may overwrite both. It returns
	// those bins for which it has a likely key, and sets keys to these. The caller must still check them.
	// Several threads may call it at once.
	find(keys, bins, residues []uint64) []uint64
	free()
}

// An indexer is a source that has indexes.
type indexer interface {
	newIndex(env *run.Env, q *field.Field, expectedTerms float64) index
}

// looksUpKeys reports whether an image that leaves so many bits of a key hidden should have an index.
func (d *decoder) looksUpKeys(keyBits float64) bool {
	return d.indexer != nil && !d.shortcutsFailed && keyBits > float64((lookUpPrimes-1)*primeBits)
}

// indexFor returns the index modulo a prime. Images with the same first prime share it.
func (d *decoder) indexFor(q *field.Field, expectedTerms float64) index {
	if d.indexes[q.Q] == nil {
		d.indexes[q.Q] = d.indexer.newIndex(d.env, q, expectedTerms)
	}
	return d.indexes[q.Q]
}

// A table holds numbers by their residues, in open addressing. At most half of its entries are not zero.
type table struct {
	env     *run.Env
	entries []uint64
	shift   int // takes a hash to its place
}

// newTable returns an empty table with room for at least so many residues, which are at least one.
func newTable(env *run.Env, count int) table {
	size := bits.Len(uint(2*count - 1))
	env.Reserve(float64(int(8)<<size), "the keys of the answer")
	return table{env, scratch.Zeros(1 << size), 64 - size}
}

func (t *table) free() {
	t.env.Release(8 * float64(len(t.entries)))
	scratch.Put(t.entries)
	t.entries = nil
}

// spreadBits is Fibonacci hashing, whose top bits depend on all.
func spreadBits(x uint64) uint64 { return x * 0x9e3779b97f4a7c15 }

// tag returns the bits above numberBits that tell a residue from others on its way through a table. They depend
// on all of its bits, since the residues of keys with a stride agree in their low ones.
func tag(residue uint64) uint64 { return (residue + spreadBits(residue>>numberBits)) << numberBits }

// place returns where the search for a residue begins.
func (t *table) place(residue uint64) int { return int(spreadBits(residue) >> (t.shift & 63)) }

// preload brings the places of some residues into the cache. Its misses overlap, while those of a search wait
// for a branch that cannot be predicted. The result means nothing, and keeps the loads from being dropped.
//
//go:noinline
func (t *table) preload(residues []uint64) (union uint64) {
	own := *t
	for _, residue := range residues {
		union |= own.entries[own.place(residue)]
	}
	return union
}

// seek returns the place of a residue's entry, or of the empty one that it would take.
func (t *table) seek(residue uint64) int {
	at, own := t.place(residue), tag(residue)
	for t.entries[at] != 0 && (t.entries[at]^own)>>numberBits != 0 {
		at = (at + 1) & (len(t.entries) - 1)
	}
	return at
}

func (t *table) put(residue uint64, number int) {
	t.entries[t.seek(residue)] = tag(residue) | uint64(number+1)
}

// get returns the number of a residue, or −1. Very rarely it is that of another.
func (t *table) get(residue uint64) int { return int(uint32(t.entries[t.seek(residue)])) - 1 }

// keyResidues returns the keys modulo a word.
func keyResidues(env *run.Env, t *sparse.Terms, q *field.Field) []uint64 {
	return (&binning{period: q}).binsOf(env, t)
}

// tableOf returns the table of the positions of some residues.
func tableOf(env *run.Env, residues []uint64) table {
	t := newTable(env, len(residues))
	for lo := 0; lo < len(residues); lo += blockTerms {
		some := residues[lo:min(len(residues), lo+blockTerms)]
		t.preload(some)
		for i, residue := range some {
			t.put(residue, lo+i)
		}
	}
	return t
}

// differences is the index of a quotient f/g.
type differences struct {
	table    // of the terms of f
	field    *field.Field
	f        *sparse.Terms
	partners []partner
}

// A partner is a key of g with its residue.
type partner struct {
	key     []uint64
	residue uint64
}

func (s *quotient) newIndex(env *run.Env, q *field.Field, _ float64) index {
	x := &differences{table: tableOf(env, keyResidues(env, s.f.Terms, q)), field: q, f: s.f.Terms}
	count := min(partners, s.g.Len())
	for k := range count {
		key := s.g.Key(k * (s.g.Len() - 1) / max(1, count-1))
		x.partners = append(x.partners, partner{key, q.ReduceLimbs(key)})
	}
	return x
}

func (x *differences) find(keys, bins, residues []uint64) []uint64 {
	var found, sums [blockTerms]uint64
	words, count, all := x.f.Layout.Words(), 0, bins
	for _, p := range x.partners {
		x.field.ShiftVec(sums[:len(bins)], residues, p.residue)
		x.preload(sums[:len(bins)])
		missed := 0
		for i, bin := range bins {
			term := x.get(sums[i])
			if term >= 0 && !sparse.SubKeys(keys[count*words:][:words], x.f.Key(term), p.key) {
				found[count] = bin
				count++
			} else {
				bins[missed], residues[missed] = bin, residues[i]
				missed++
			}
		}
		bins = bins[:missed]
	}
	return append(all[:0], found[:count]...)
}
