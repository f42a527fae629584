package cyclic

// A key of a product is the sum of the keys of two terms, its witnesses. The pairs of terms form a grid, with
// a row for each term of the shorter factor. Where many pairs share a key, a few rows have all keys.
//
// So the index of a product lists the sums of some rows, and learns which from the images: a residue that
// it lacks is sought in each row that is not listed yet, and the row that has it is listed whole.

import (
	"math"
	"math/bits"
	"slices"

	"lacunary/core/internal/num/field"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
)

const (
	// A bin with several terms shows a residue that is sought in vain. Learning gives up after leastMisses such
	// searches in a row, and after as many more as try a pair for every missedSums sums that are listed.
	leastMisses, missedSums = 12, 3
	// soughtTogether is how many residues threads seek at once.
	soughtTogether = 4
	// New sums are worth reading the images again if there is one for every rereadBins bins that are left.
	rereadBins = 64
	// filterBits is the least number of bits of a filter for each residue, so that few others pass.
	filterBits = 32
	// pairsPerWord is how many pairs may be tried for each word of the keys that are known. Slopes are
	// faster beyond that, on the rare supports in which most rows have a key of their own.
	pairsPerWord = 200
	// pairsPerTerm is about how many pairs are tried for each term of a product that has many collisions.
	pairsPerTerm = 50
)

// A sumset is the index of a product.
type sumset struct {
	table     // of the positions in witnesses
	witnesses [][2]int32
	field     *field.Field
	terms     [2]*sparse.Terms // the rows and the columns
	residues  [2][]uint64      // of their keys
	columns   table
	filter    filter // of the columns
	// unlisted holds the other rows, in a random order, and starts their residues.
	unlisted []int32
	starts   []uint64
	tried    float64 // pairs
}

func (s *product) newIndex(env *run.Env, q *field.Field, expectedTerms float64) index {
	x := &sumset{field: q, terms: [2]*sparse.Terms{s.f.Terms, s.g.Terms}}
	if s.f.Len() > s.g.Len() {
		slices.Reverse(x.terms[:])
	}
	for i, t := range x.terms {
		x.residues[i] = keyResidues(env, t, q)
	}
	for _, row := range env.Rand().Perm(len(x.residues[0])) {
		x.unlisted = append(x.unlisted, int32(row))
		x.starts = append(x.starts, x.residues[0][row])
	}
	env.Need(filterBits/4*float64(len(x.residues[1])), "the keys of the answer")
	x.filter = newFilter(x.residues[1])
	x.table = table{env: env}
	x.columns = tableOf(env, x.residues[1])
	if err := run.Catch(func() { x.grow(int(expectedTerms) + 1) }); err != nil {
		x.free()
		run.Abort(err)
	}
	return x
}

func (x *sumset) free() {
	x.table.free()
	x.columns.free()
}

func (x *sumset) find(keys, bins, residues []uint64) []uint64 {
	x.preload(residues)
	numbers, count := residues, 0
	for i, residue := range residues {
		number := x.get(residue)
		bins[count], numbers[count] = bins[i], uint64(number)
		count += nonzero(uint64(number + 1))
	}
	var pairs [blockTerms][2]int32
	for i, number := range numbers[:count] {
		pairs[i] = x.witnesses[number]
	}
	rows, columns, words := x.terms[0].Keys, x.terms[1].Keys, x.terms[0].Layout.Words()
	for i, pair := range pairs[:count] {
		sparse.AddKeys(keys[i*words:][:words], rows[int(pair[0])*words:][:words], columns[int(pair[1])*words:][:words])
	}
	return bins[:count]
}

// grow makes room for at least so many sums in all.
func (x *sumset) grow(count int) {
	if count > math.MaxInt32 {
		run.Fail(run.ErrLimit, "the product has more than %d sums of exponents, which is the limit of the cyclic method", math.MaxInt32)
	}
	x.table.free()
	x.env.Need((tableBytes+16)*float64(count), "the keys of the answer") // with the witnesses
	x.table = newTable(x.env, count)
	x.witnesses = slices.Grow(x.witnesses, len(x.entries)/2-len(x.witnesses))
	for number, pair := range x.witnesses {
		x.put(x.field.Add(x.residues[0][pair[0]], x.residues[1][pair[1]]), number)
	}
}

// list adds the sums of a row. Most are listed already, and all threads look for those that are not.
func (x *sumset) list(row int32) {
	const taskColumns = 2 * blockTerms
	columns, start := x.residues[1], x.residues[0][row]
	x.tried += float64(len(columns))
	lacking := make([][]int32, (len(columns)+taskColumns-1)/taskColumns)
	x.env.Each(len(columns) >= parallelTerms, len(lacking), func(task int) {
		var room [blockTerms]int32
		for lo := task * taskColumns; lo < min(len(columns), (task+1)*taskColumns); lo += blockTerms {
			for _, j := range x.displaced(&room, start, columns[lo:min(len(columns), lo+blockTerms)], x.field.Q) {
				if x.get(x.field.Add(start, columns[lo+int(j)])) < 0 {
					lacking[task] = append(lacking[task], int32(lo)+j)
				}
			}
		}
	})
	for _, some := range lacking {
		if 2*(len(x.witnesses)+len(some)) > len(x.entries) {
			x.grow(len(x.witnesses) + len(some))
		}
		for _, j := range some {
			x.put(x.field.Add(start, columns[j]), len(x.witnesses))
			x.witnesses = append(x.witnesses, [2]int32{row, j})
		}
	}
}

// displaced returns each j for which start + residues[j] modulo q is not in the first place that it could
// have. Neither a branch nor the address of a store waits for a load from the table, so its misses overlap.
//
//go:noinline
func (t *table) displaced(room *[blockTerms]int32, start uint64, residues []uint64, q uint64) []int32 {
	var rests [blockTerms]uint64 // an entry less the residue's tag, which is a number plus 1 if the tags agree
	own := *t
	for j, residue := range residues {
		sum := min(start+residue, start+residue-q)
		rests[j%blockTerms] = own.entries[own.place(sum)] - tag(sum)
	}
	n := 0
	for j, rest := range rests[:len(residues)] {
		room[n%blockTerms] = int32(j)
		n += nonzero((rest | (rest - 1)) >> numberBits) // an empty entry leaves no number
	}
	return room[:n]
}

// rowOf returns the position of an unlisted row that has a sum with the residue, or else their number.
func (x *sumset) rowOf(residue uint64) int {
	for i := 0; i < len(x.starts); i++ {
		i += x.filter.skip(residue, x.starts[i:], x.field.Q)
		if i < len(x.starts) && x.columns.get(x.field.Sub(residue, x.starts[i])) >= 0 {
			return i
		}
	}
	return len(x.starts)
}

// seekRows takes up to soughtTogether residues that are lacking. It lists rows that have those which are sums,
// and reports whether there were any.
func (x *sumset) seekRows(residues []uint64) (found bool) {
	x.env.Check()
	var positions [soughtTogether]int
	x.env.Each(len(x.starts) >= parallelTerms, len(residues), func(k int) { positions[k] = x.rowOf(residues[k]) })
	var listed []int
	for k, residue := range residues {
		i := positions[k]
		x.tried += float64(i)
		if i < len(x.starts) && x.get(residue) < 0 && !slices.Contains(listed, i) {
			x.list(x.unlisted[i])
			listed = append(listed, i)
		}
	}
	slices.Sort(listed)
	for _, i := range slices.Backward(listed) {
		x.unlisted = slices.Delete(x.unlisted, i, i+1)
		x.starts = slices.Delete(x.starts, i, i+1)
	}
	return len(listed) > 0
}

// A filter has a bit set for the hash of each of some residues. It is far smaller than their table.
type filter struct {
	words []uint64
	shift int
}

func newFilter(residues []uint64) filter {
	size := bits.Len(uint(filterBits * len(residues)))
	f := filter{make([]uint64, 1<<size/64), 64 - size}
	for _, residue := range residues {
		at := spreadBits(residue) >> f.shift
		f.words[at/64] |= 1 << (at % 64)
	}
	return f
}

// skip returns the first i for which sum − starts[i] modulo q passes, or else their number.
//
//go:noinline
func (f filter) skip(sum uint64, starts []uint64, q uint64) int {
	for i, start := range starts {
		at := spreadBits(min(sum-start, sum-start+q)) >> (f.shift & 63)
		if f.words[at/64]>>(at%64)&1 != 0 {
			return i
		}
	}
	return len(starts)
}

// firstLacking returns up to soughtTogether residues that are not listed, and those after them. It overwrites
// those before.
func (x *sumset) firstLacking(residues []uint64) (lacking, rest []uint64) {
	lacking, rest = residues[:0], residues
	for ; len(rest) > 0 && len(lacking) < soughtTogether; rest = rest[1:] {
		if x.get(rest[0]) < 0 {
			lacking = append(lacking, rest[0])
		}
	}
	return lacking, rest
}

func (x *sumset) mayLearn() bool {
	known := len(x.witnesses) + len(x.residues[0]) + len(x.residues[1])
	return len(x.unlisted) > 0 && x.tried < pairsPerWord*float64(known)*float64(x.terms[0].Layout.Words())
}

// learn lists the rows that have the keys of an image's single terms, until it meets mostly crowded bins. It
// reports whether the new sums are worth reading the images again.
func (d *decoder) learn(im *image) bool {
	x, isSumset := im.index.(*sumset)
	if !isSumset {
		return false
	}
	r := reader{decoder: d, image: im, block: blocks.Get().(*block)}
	defer r.block.free()
	before, misses := len(x.witnesses), 0
	goesOn := func() bool {
		return x.mayLearn() && misses < leastMisses+len(x.witnesses)/missedSums/len(x.unlisted)
	}
	count := (im.length + blockTerms - 1) / blockTerms
	first := d.env.Rand().IntN(count) // so that a later call meets other bins
	for k := 0; k < count && goesOn(); k++ {
		lo := (first + k) % count * blockTerms
		bins, n := r.block.bins[:], 0
		for i, value := range im.values[0][lo:min(im.length, lo+blockTerms)] {
			bins[n] = uint64(lo + i)
			n += nonzero(value) & nonzero(uint64(im.states[lo+i]^spent))
		}
		bins = bins[:n]
		residues := r.block.room[:len(bins)]
		r.ratios(residues, 0, bins)
		x.preload(residues)
		for len(residues) > 0 && goesOn() {
			var lacking []uint64
			lacking, residues = x.firstLacking(residues)
			misses += len(lacking)
			if x.seekRows(lacking) {
				misses = 0
			}
		}
	}
	learned := len(x.witnesses) - before
	return learned > 0 && rereadBins*learned >= im.occupied()
}
