package classical

// This file sums a window of few rows by merging them.

import (
	"math/bits"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/poly/sparse"
)

// merge takes the largest key among the heads of the rows, again and again.
func (w *worker) merge(out *sparse.Terms, floor []uint64) {
	words, columns := w.words, w.b.Len()
	head := func(i int) []uint64 { return w.room[i*words:][:words] }
	for i, j := range w.cursors {
		if j < columns {
			sparse.AddKeys(head(i), w.a.Key(i), w.b.Key(j))
		}
	}
	w.chains.reset()
	for {
		var top []uint64
		var rows uint // a bit for each row whose head is top
		for i, j := range w.cursors {
			if j == columns {
				continue
			}
			order := 1
			if top != nil {
				order = bigint.Compare(head(i), top)
			}
			if order > 0 {
				top, rows = head(i), 1<<i
			} else if order == 0 {
				rows |= 1 << i
			}
		}
		if top == nil || floor != nil && bigint.Compare(top, floor) < 0 {
			break
		}
		w.calculator.count(8 * words)
		out.Extend(w.env, 1)
		sum := out.Coeffs[len(out.Coeffs)-w.limbs:]
		copy(out.Keys[len(out.Keys)-words:], top)
		if w.dot != nil {
			w.slots[0] = int32(len(w.chains.heads))
			w.setSlots(len(w.chains.heads) + 1)
		} else {
			w.slots[0] = 0 // the sum is passed alone
			clear(sum)
		}
		for ; rows != 0; rows &= rows - 1 {
			i := bits.TrailingZeros(rows)
			w.add(sum, w.slots[:1], i, w.cursors[i])
			w.cursors[i]++
			if w.cursors[i] < columns {
				sparse.AddKeys(head(i), w.a.Keys[i*words:], w.b.Keys[w.cursors[i]*words:])
			}
		}
		if w.dot == nil && bigint.IsZero(sum) {
			out.Truncate(out.Len() - 1)
		}
	}
	if w.dot != nil {
		w.sumChains(out)
	}
}

// mergeWords is merge for keys below 2^63 and coefficients of one limb.
func (w *worker) mergeWords(out *sparse.Terms, floor []uint64) {
	m := wordMerge{keys: w.b.Keys, coeffs: w.b.Coeffs, limbs: w.limbs}
	if floor != nil {
		m.floor = int64(floor[0])
	}
	for i := len(w.cursors) - 1; i >= 0; i-- {
		m.rows[i] = mergedRow{w.a.Keys[i], w.a.Coeffs[i], w.cursors[i]}
		if j := w.cursors[i]; j < len(m.keys) {
			m.heads.push(w.a.Keys[i]+m.keys[j], i)
		}
	}
	for m.heads.top() >= m.floor {
		out.Grow(w.env, 1)
		at := len(out.Keys)
		end := min(cap(out.Keys), cap(out.Coeffs)/m.limbs, at+checkLimbs)
		out.Truncate(at + m.fill(out.Keys[at:end], out.Coeffs[at*m.limbs:end*m.limbs]))
		w.calculator.count(end - at)
	}
	for i := range w.cursors {
		w.cursors[i] = m.rows[i].cursor
	}
}

// A wordMerge is the state of mergeWords.
type wordMerge struct {
	heads        heads
	rows         [maxMergedRows]mergedRow
	keys, coeffs []uint64 // of the columns
	limbs        int
	floor        int64
}

type mergedRow struct {
	key, coeff uint64
	cursor     int
}

// fill writes terms while there is room, and returns how many.
func (m *wordMerge) fill(keys, coeffs []uint64) (n int) {
	if m.limbs == 1 {
		return m.fillWords(keys, coeffs)
	}
	for top := m.heads.top(); top >= m.floor && n < len(keys); top = m.heads.top() {
		var s0, s1, s2 uint64
		for m.heads.top() == top {
			i := m.heads.pop()
			row := &m.rows[i]
			hi, lo := times(row.coeff, m.coeffs[row.cursor])
			sign, carry := bigint.SignLimb(hi), uint64(0)
			s0, carry = bits.Add64(s0, lo, 0)
			s1, carry = bits.Add64(s1, hi, carry)
			s2, _ = bits.Add64(s2, sign, carry)
			row.cursor++
			if row.cursor < len(m.keys) {
				m.heads.push(row.key+m.keys[row.cursor], i)
			}
		}
		keys[n] = uint64(top)
		if m.limbs == 2 {
			coeffs[2*n], coeffs[2*n+1] = s0, s1
		} else {
			coeffs[3*n], coeffs[3*n+1], coeffs[3*n+2] = s0, s1, s2
		}
		n += oneIfNonzero(s0 | s1 | s2)
	}
	return n
}

// fillWords is fill for sums of one limb.
func (m *wordMerge) fillWords(keys, coeffs []uint64) (n int) {
	var sum uint64
	for top := m.heads.top(); top >= m.floor && n < len(keys); {
		i := m.heads.pop()
		row := &m.rows[i]
		sum += row.coeff * m.coeffs[row.cursor]
		row.cursor++
		if row.cursor < len(m.keys) {
			m.heads.push(row.key+m.keys[row.cursor], i)
		}
		if next := m.heads.top(); next != top {
			keys[n], coeffs[n] = uint64(top), sum
			n += oneIfNonzero(sum)
			sum = 0
			top = next
		}
	}
	return n
}

// heads are the next keys of up to maxMergedRows rows, in order. The zero value has none.
type heads struct {
	// keys holds each key plus 1, from entry 1 up to count in ascending order. Entry 0 ends every search.
	keys  [maxMergedRows + 1]uint64
	count int
	rows  uint64 // four bits for each, the highest key's lowest; so only keys move through the memory
}

// top returns the highest key, or −1 if there is none.
func (h *heads) top() int64 { return int64(h.keys[h.count] - 1) }

// pop removes the highest key, and returns its row.
func (h *heads) pop() int {
	row := h.rows % maxMergedRows
	h.rows /= maxMergedRows
	h.count--
	return int(row)
}

// push enters a key below 2^63.
func (h *heads) push(key uint64, row int) {
	at, place := h.count, uint64(1)
	for ; h.keys[at] > key+1; at-- {
		h.keys[at+1] = h.keys[at]
		place *= maxMergedRows
	}
	h.keys[at+1] = key + 1
	h.count++
	h.rows += (h.rows&-place)*(maxMergedRows-1) + uint64(row)*place // the rows below move up
}
