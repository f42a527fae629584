package classical

// This file sums the products of one window.

import (
	"sync"

	"lacunary/core/internal/poly/sparse"
)

const (
	// runLength is how many products of a row are located before they are added.
	runLength = 512
	// maxMergedRows bounds the crossovers to merging.
	maxMergedRows = 16
	// keptWords is the most memory that an idle worker keeps for its terms.
	keptWords = 1 << 20
)

// A worker goes through neighbouring windows of a product.
type worker struct {
	*Product
	calculator calculator
	share      float64  // of a window in the product
	cursors    []int    // the first product of each row that is still to come
	room       []uint64 // for a key of each merged row
	table      table
	sums       []uint64 // by slot, for short coefficients
	chains     chains   // in their place, for long ones
	buffer     []uint64 // for the terms of a part of an array
	bitmap     []cell
	stretches  []stretch // the products that are marked in it
	sorter     sparse.Sorter
	slots      [runLength]int32
}

var workers = sync.Pool{New: func() any { return new(worker) }}

func newWorker(p *Product, share float64) *worker {
	w := workers.Get().(*worker)
	w.Product, w.calculator.env, w.share = p, p.env, share
	w.cursors = append(w.cursors[:0], make([]int, p.a.Len())...)
	w.room = append(w.room[:0], make([]uint64, p.words*min(p.a.Len(), maxMergedRows))...)
	return w
}

func (w *worker) free() {
	if cap(w.sums)+cap(w.table.keys)+cap(w.cursors)+cap(w.room)+2*(cap(w.chains.pairs)+cap(w.bitmap)+cap(w.stretches)) <= keptWords {
		w.Product, w.calculator.env = nil, nil
		workers.Put(w)
	}
}

// skip passes over the products that have at least the given key.
func (w *worker) skip(key []uint64) {
	for i, j := len(w.cursors)-1, 0; i >= 0; i-- {
		j = w.reach(i, j, key, w.room[:w.words])
		w.cursors[i] = j
	}
}

// window appends the terms of the next window, down to the key floor, or to the end if that is nil.
func (w *worker) window(out *sparse.Terms, floor []uint64) {
	first := len(out.Keys)
	w.sumWindow(out, floor)
	w.expansion.apply(out.Keys[first:])
}

// sumWindow is window in the operands' keys, which may be indices. Arrays and bitmaps decline keys that are
// too sparse.
func (w *worker) sumWindow(out *sparse.Terms, floor []uint64) {
	if w.words == 1 && w.dot == nil && w.dense(out, floor) {
		return
	}
	if w.words == 1 && !w.merges() && w.ranked(out, floor) {
		return
	}
	switch {
	case w.mergesWords():
		w.mergeWords(out, floor)
	case w.merges():
		w.merge(out, floor)
	default:
		w.hashed(out, floor)
	}
}

// runs calls f on the products of the window, as the columns from lo up to hi in row i.
func (w *worker) runs(floor []uint64, f func(i, lo, hi int)) {
	columns := w.b.Len()
	for i, lo := range w.cursors {
		if lo == columns {
			continue
		}
		end := w.reach(i, lo, floor, w.room[:w.words])
		if end == 0 {
			return // nor have the later rows begun
		}
		w.cursors[i] = end
		for ; lo < end; lo += runLength {
			hi := min(end, lo+runLength)
			w.calculator.count((hi - lo) * w.words)
			f(i, lo, hi)
		}
	}
}

// add adds the products of row i, from column lo on, to the sums in their slots.
func (w *worker) add(sums []uint64, slots []int32, i, lo int) {
	switch {
	case w.dot != nil:
		w.link(slots, i, lo)
	case w.a.Limbs == 1:
		addWords(sums, w.limbs, slots, w.a.Coeffs[i], w.b.Coeffs[lo:])
	default:
		addPairs(sums, w.limbs, slots, w.a.Coeffs[2*i:], w.b.Coeffs[2*lo:])
	}
}

// hashed is window by a hash table, whose terms are then sorted.
func (w *worker) hashed(out *sparse.Terms, floor []uint64) {
	w.table.reset(w.env, w.words, int(min(w.share*w.Terms(), cachedCells)), nil)
	w.collect(floor)
	if w.dot != nil {
		w.sorter.AppendKeys(w.env, out, w.table.keys, w.chains.heads)
		w.sumChains(out)
		return
	}
	w.sorter.Append(w.env, out, &sparse.Terms{Layout: out.Layout, Keys: w.table.keys, Limbs: w.limbs, Coeffs: w.sums})
}

// collect enters the keys of the next window in the table. Each key of that gets a sum or a chain.
func (w *worker) collect(floor []uint64) {
	t, words := &w.table, w.words
	w.sums = w.sums[:0]
	w.chains.reset()
	count := 0 // of the keys that there is room for
	w.runs(floor, func(i, lo, hi int) {
		if len(t.keys)+(hi-lo)*words > count*words {
			more := hi - lo + min(runLength/words, 4*len(w.cursors))
			t.reserve(w.env, more)
			count = len(t.keys)/words + more
			w.setSlots(count)
		}
		t.locate(w.slots[:hi-lo], w.a.Keys[i*words:], w.b.Keys[lo*words:], true)
		w.add(w.sums, w.slots[:hi-lo], i, lo)
	})
	w.setSlots(len(t.keys) / words)
}

// setSlots leaves so many sums or chains. New ones are empty.
func (w *worker) setSlots(n int) {
	if w.dot != nil {
		w.chains.heads = resized(w.env, w.chains.heads, n)
	} else {
		w.sums = resized(w.env, w.sums, n*w.limbs)
	}
}
