package sparse

import (
	"math"
	"math/bits"
	"unsafe"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/scratch"
)

const (
	// insertionTerms is the length of a run that is sorted by insertion.
	insertionTerms = 16
	// radixBits is the widest digit for a run beyond the cache. Its open cache lines fit the first level.
	radixBits = 9
	// parallelTerms is the length of a run that outgrows the cache. Its parts are shared among threads.
	parallelTerms = 1 << 15
)

// A handle stands for a term while it is sorted by 64 bits of its key.
type handle struct {
	limb uint64
	term int
}

// sortBytes is the memory that sorting takes for each term: two handles.
const sortBytes = 2 * unsafe.Sizeof(handle{})

// A Sorter keeps the memory that sorting takes from one list to the next.
type Sorter struct{ handles []handle }

// checkSortable fails if so many terms are too many for the counters of a sort. An answer never has as
// many, but a list whose keys repeat may.
func checkSortable(n int) {
	if n > math.MaxInt32 {
		run.Fail(run.ErrLimit, "a list of %d terms is too long to sort; the limit is %d", n, math.MaxInt32)
	}
}

// room returns n handles.
func (s *Sorter) room(env *run.Env, n int) []handle {
	checkSortable(n)
	if cap(s.handles) < 2*n {
		env.Need(float64(sortBytes)*float64(n), "sorting the terms")
		// Memory that has run short once gets up to half as much again to spare.
		s.handles = make([]handle, max(2*n, min(3*n, 2*cap(s.handles))))
	}
	return s.handles[:n]
}

// sort puts the first handles of the sorter in descending order of the keys of their terms.
func (s *Sorter) sort(env *run.Env, t *Terms, handles []handle) {
	t.sortFrom(env, handles, s.handles[len(handles):2*len(handles)], t.Layout.Bits())
}

// Append appends to out the terms that are not zero, in descending order of their keys. Both lists
// have the same layout and limbs.
func (s *Sorter) Append(env *run.Env, out, t *Terms) {
	handles := s.room(env, t.Len())
	n, limbs := 0, t.Limbs
	for i := range handles {
		handles[n].term = i
		if t.Coeffs[i*limbs] != 0 || !bigint.IsZero(t.Coeffs[i*limbs+1:(i+1)*limbs]) {
			n++
		}
	}
	s.sort(env, t, handles[:n])
	at, words := out.Len(), t.Layout.Words()
	out.Extend(env, n)
	gather(out.Keys[at*words:], t.Keys, words, handles[:n])
	gather(out.Coeffs[at*limbs:], t.Coeffs, limbs, handles[:n])
}

// AppendKeys appends to out a term for each key, in descending order, and leaves their coefficients
// unset. It puts the labels, of which each key has one, in the same order.
func (s *Sorter) AppendKeys(env *run.Env, out *Terms, keys []uint64, labels []int32) {
	handles := s.room(env, len(labels))
	for i := range handles {
		handles[i].term = i
	}
	s.sort(env, &Terms{Layout: out.Layout, Keys: keys}, handles)
	at, words := out.Len(), out.Layout.Words()
	out.Extend(env, len(handles))
	gather(out.Keys[at*words:], keys, words, handles)
	for i, h := range handles {
		handles[i].term = int(labels[h.term])
	}
	for i, h := range handles {
		labels[i] = int32(h.term)
	}
}

// descends reports whether no key is above the one before.
func (t *Terms) descends() bool {
	for i := range t.Len() - 1 {
		if bigint.Compare(t.Key(i), t.Key(i+1)) < 0 {
			return false
		}
	}
	return true
}

// sorted returns a copy of the terms in descending order of their keys.
func (t *Terms) sorted(env *run.Env) *Terms {
	n, words := t.Len(), t.Layout.Words()
	checkSortable(n)
	env.Need(float64(sortBytes)*float64(n)+t.Bytes(), "sorting the terms")
	room := scratch.Get(int(sortBytes/8) * n) // a handle holds no pointer, so words can stand for it
	defer scratch.Put(room)
	sorter := Sorter{unsafe.Slice((*handle)(unsafe.Pointer(unsafe.SliceData(room))), 2*n)}
	handles := sorter.room(env, n)
	for i := range handles {
		handles[i].term = i
	}
	sorter.sort(env, t, handles)
	out := &Terms{Layout: t.Layout, Limbs: t.Limbs}
	out.Extend(env, n)
	t.Blocks(env, func(lo, hi int) {
		gather(out.Keys[lo*words:], t.Keys, words, handles[lo:hi])
		gather(out.Coeffs[lo*t.Limbs:], t.Coeffs, t.Limbs, handles[lo:hi])
	})
	return out
}

// gather copies the entries of so many words that the handles name, in their order.
func gather(dst, src []uint64, width int, handles []handle) {
	switch width {
	case 1:
		for i, h := range handles {
			dst[i] = src[h.term]
		}
	case 2:
		for i, h := range handles {
			dst[2*i], dst[2*i+1] = src[2*h.term], src[2*h.term+1]
		}
	case 3:
		for i, h := range handles {
			entry := src[3*h.term:][:3]
			dst[3*i+2], dst[3*i+1], dst[3*i] = entry[2], entry[1], entry[0]
		}
	default:
		for i, h := range handles {
			copy(dst[i*width:][:width], src[h.term*width:])
		}
	}
}

// sortFrom sorts terms whose keys agree from the given bit on.
func (t *Terms) sortFrom(env *run.Env, handles, spare []handle, end int) {
	words, at := t.Layout.Words(), max(0, end-64)
	keys, shift := t.Keys[min(len(t.Keys), at/64):], at%64
	if shift == 0 {
		for i := range handles {
			handles[i].limb = keys[handles[i].term*words]
		}
	} else {
		for i := range handles {
			low := handles[i].term * words
			handles[i].limb = keys[low]>>(shift&63) | keys[low+1]<<(-shift&63)
		}
	}
	sortHandles(env, handles, spare)
	if at == 0 {
		return
	}
	for lo, hi := 0, 0; lo < len(handles); lo = hi {
		for hi < len(handles) && handles[hi].limb == handles[lo].limb {
			hi++
		}
		if hi-lo > 1 {
			t.sortFrom(env, handles[lo:hi], spare[lo:hi], at)
		}
	}
}

// sortHandles is a radix sort on the distance of each limb from the largest, from its highest bits down.
func sortHandles(env *run.Env, handles, spare []handle) {
	n := len(handles)
	if n <= insertionTerms {
		insertionSort(handles, handles)
		return
	}
	least, top := handles[0].limb, handles[0].limb
	for _, h := range handles {
		least, top = min(least, h.limb), max(top, h.limb)
	}
	if least == top {
		return
	}
	// Within the cache a digit has more values than there are handles, so that few share one.
	width := bits.Len(uint(n)) + 1
	if n >= parallelTerms {
		width = radixBits
	}
	shift := max(0, bits.Len64(top-least)-width)
	digits := int((top-least)>>shift) + 1
	room := scratch.Zeros(digits/2 + 1)
	defer scratch.Put(room)
	ends := unsafe.Slice((*int32)(unsafe.Pointer(&room[0])), digits)
	longest := distribute(spare, handles, ends, top, shift)

	if n >= parallelTerms {
		env.Parallel(digits, func(digit int) {
			var lo int32
			if digit > 0 {
				lo = ends[digit-1]
			}
			hi := ends[digit]
			copy(handles[lo:hi], spare[lo:hi])
			sortHandles(env, handles[lo:hi], spare[lo:hi])
		})
		return
	}
	if longest > insertionTerms {
		var lo int32
		for _, hi := range ends {
			if hi-lo > insertionTerms {
				sortHandles(env, spare[lo:hi], handles[lo:hi])
			}
			lo = hi
		}
	}
	insertionSort(handles, spare) // which moves none beyond its part
}

// distribute copies handles to dst in the order of their digits (top − limb) >> shift. It sets ends,
// which are zero, to where each digit's part ends, and returns the length of the longest.
func distribute(dst, handles []handle, ends []int32, top uint64, shift int) (longest int32) {
	shift &= 63
	for _, h := range handles {
		ends[(top-h.limb)>>shift]++
	}
	var sum int32
	for digit, count := range ends {
		ends[digit] = sum
		sum += count
		longest = max(longest, count)
	}
	for _, h := range handles {
		end := &ends[(top-h.limb)>>shift]
		dst[*end] = h
		*end++
	}
	return longest
}

// insertionSort sets dst to the handles in order. Both may be the same.
func insertionSort(dst, handles []handle) {
	dst = dst[:len(handles)]
	for i, h := range handles {
		for ; i > 0 && dst[i-1].limb < h.limb; i-- {
			dst[i] = dst[i-1]
		}
		dst[i] = h
	}
}
