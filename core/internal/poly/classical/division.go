package classical

// Each step takes the remainder's leading term, divides it by that of g, and subtracts the row of
// products of the new term with the rest of g. If g divides f, every product has the key of a term
// of f, unless that term cancelled. So the remainder is a copy of the coefficients of f, which are
// in order already, and only the other keys, the strays, need a heap.

import (
	"cmp"
	"math"
	"math/bits"
	"sort"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/dot"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/scratch"
)

// A Division is the exact division of two nonzero polynomials, which can be paused. If there is no
// quotient, it fails with a *Remainder.
//
// Invariant, between steps: dividend − q·g has no term above the current block. Within that, down to
// floor, it is the sum of the slots of f from next on and of the strays in the heap. No key has two slots.
// The slots before next, and the strays that have left the heap, are zero, and their keys are above
// those of all products still to come. So a product may be added to whichever slot has its key. No product
// below floor has been subtracted, and none lies below the last key of the whole dividend.
type Division struct {
	calculator
	dividend, g, q sparse.Terms // in the layout of the dividend
	words          int
	fBits, gBits   int          // the heights of the dividend and of g
	qHeight        int          // that of the terms of q which steps have found
	bound          sparse.Bound // on the keys of q
	last           []uint64     // the last key of q
	partial        bool         // the dividend is only the first terms of the true one
	short          bool         // those are enough to determine the quotient
	products       float64      // the work so far
	allowed        float64      // the sum of the budgets so far

	blocks blocks
	f      sparse.Terms // the remainder in the current block, when that began; the slots may overwrite its coefficients
	terms  int          // of f
	floor  []uint64     // the least key of the block, or nil for the last of the whole dividend

	sums   []uint64 // the slots: the remainder at each key of f, and then at each stray
	limbs  int      // of a slot
	qBits  int      // the height of q up to which no slot overflows
	next   int      // the first term of f that is still in the remainder
	strays strays

	coeff  bigint.Int   // of the newest term of q
	gInts  []bigint.Int // the coefficients of g, once words do not suffice
	gPairs []uint64     // the same in two limbs each, if they fit
	leader *dot.Divisor // the first of them, if transforms divide by it faster
	finder finder
	room   []uint64 // for a key

	merging bool // the division is by merge: f is the whole dividend, and there are no slots
	rows    rowMerge
}

// Divide returns f/g for a nonzero g. It gives up after about so many term products, which may be
// infinite.
func Divide(env *run.Env, f, g *sparse.Poly, budget float64) (q *sparse.Poly, done bool) {
	if f.Len() == 0 {
		return f, true
	}
	d := NewDivision(env, f, g)
	if budget < float64(f.Len()) {
		d = d.Prefix(int(max(0, budget)) + 1) // each term of f takes a product
	}
	q = d.Run(budget)
	return q, q != nil
}

// NewDivision prepares f/g, without a pass over f.
func NewDivision(env *run.Env, f, g *sparse.Poly) *Division {
	layout, words := f.Layout, f.Layout.Words()
	for v := range layout.Variables() {
		if g.Layout.Width(v) > layout.Width(v) {
			failDegree()
		}
	}
	d := &Division{calculator: calculator{env: env}, dividend: f.Terms, f: f.Terms, g: g.Terms, words: words, fBits: f.HeightBits, gBits: g.HeightBits}
	d.g.Layout = layout
	d.g.Keys = layout.Convert(env, g.Keys, g.Layout)
	d.q = sparse.Terms{Layout: layout, Limbs: 1}

	gDegrees := layout.Convert(env, g.Envelope, g.Layout)
	d.bound = layout.NewBound(f.Envelope)
	if !d.bound.Holds(gDegrees) {
		failDegree()
	}
	keys := make([]uint64, 3*words)
	d.bound.Envelope, d.last, d.room = keys[:words:words], keys[words:2*words], keys[2*words:]
	sparse.SubKeys(d.bound.Envelope, f.Envelope, gDegrees)
	sparse.SubKeys(d.last, f.Key(f.Len()-1), d.g.Key(g.Len()-1))
	if !d.bound.Holds(d.last) {
		failTrailingTerms()
	}
	needTemporaries(env, f.Limbs)
	d.merging = d.canMerge()
	if d.merging {
		d.rows.waiting = 1<<g.Len() - 2
	}
	d.blocks = planBlocks(&d.f, &d.g, productNanoseconds(f, g))
	return d
}

// Prefix returns a copy of a new division that stops after n terms of the dividend, and skips the
// products below them.
func (d *Division) Prefix(n int) *Division {
	prefix := *d
	if n < d.f.Len() {
		prefix.f.Truncate(n)
		prefix.dividend = prefix.f
		prefix.partial, prefix.short = true, false
	}
	return &prefix
}

// Progress returns how many terms the quotient has so far, and how many of the dividend are gone.
func (d *Division) Progress() (found, passed int) {
	switch {
	case d.merging || d.blocks.size == 0:
		return d.q.Len(), d.next
	case d.next < d.terms:
		return d.q.Len(), termsAbove(&d.dividend, d.f.Key(d.next))
	}
	return d.q.Len(), d.blocks.end
}

// Run goes on for about so many term products, and returns the quotient, or nil if it is not
// complete. Products count for more once the coefficients have outgrown those of the dividend.
func (d *Division) Run(budget float64) *sparse.Poly {
	if d.g.Len() == 1 {
		q := d.byMonomial()
		if d.partial {
			return nil
		}
		return q
	}
	advance := d.advance
	if d.merging {
		advance = d.advanceByMerge
	}
	d.allowed += budget // a block may take several
	ended := advance(d.allowed)
	if ended && d.short {
		return sparse.Sorted(d.env, &d.q)
	}
	if !ended || d.partial {
		return nil
	}
	return sparse.SortedWithin(d.env, &d.q, d.bound.Envelope)
}

// advance takes steps until there have been so many products, and reports whether none is left to take.
func (d *Division) advance(products float64) (ended bool) {
	// A paused division may be dropped, so its factors are reserved only while it runs.
	defer func() { d.blocks.plan.Release() }()
	if d.blocks.end == 0 {
		d.blocks.due = cmp.Or(min(d.blocks.size, d.dividend.Len()), d.dividend.Len())
		d.beginBlock()
	}
	for {
		key, sum := d.dropZeros()
		switch {
		case key == nil && d.blocks.end == d.dividend.Len():
			return true
		case d.products >= products:
			return false
		case key == nil && d.blocks.due == 0:
			d.payForBlock()
		case key == nil:
			d.beginBlock()
		default:
			d.step(key, sum)
		}
	}
}

// beginBlock sets the slots to the remainder in the next block.
func (d *Division) beginBlock() {
	lo, hi := d.blocks.end, d.blocks.due
	checkTableSize(hi - lo)
	if lo == 0 {
		d.f.Truncate(hi)
		d.sums, d.limbs = d.f.Coeffs, d.f.Limbs
		d.widen(max(1, d.fBits-d.gBits+1))
		d.q.Grow(d.env, d.dividend.Len()/d.g.Len()+4)
	} else {
		d.f = *d.remainderOf(lo, hi)
		d.sums = d.f.Coeffs
	}
	d.blocks.end, d.blocks.due = hi, 0
	d.terms, d.next = d.f.Len(), 0
	d.strays, d.finder = strays{}, finder{}
	d.floor = nil
	if hi < d.dividend.Len() || d.partial {
		d.floor = d.dividend.Key(hi - 1)
	}
}

// widen moves the slots to new memory, with room for quotients of at least so many bits. A slot holds
// a coefficient of the dividend and fewer than #g products.
func (d *Division) widen(qBits int) {
	spare := d.gBits + bits.Len(uint(d.g.Len())) + 1
	limbs := bigint.SignedLimbs(max(d.fBits+1, qBits+spare))
	if d.qBits > 0 {
		limbs += limbs / 4 // coefficients that have grown once go on growing
	}
	n := len(d.sums) / d.limbs
	capacity := n + n/16 + 8 // for some strays
	d.env.Need(8*float64(capacity+8)*float64(limbs)+8*float64(len(d.sums)), "the remainder")
	sums := scratch.Fresh(capacity * limbs)[:n*limbs]
	for lo, size := 0, 1+checkLimbs/limbs; lo < n; lo += size {
		hi := min(n, lo+size)
		d.count((hi - lo) * limbs)
		if limbs == d.limbs {
			copy(sums[lo*limbs:], d.sums[lo*limbs:hi*limbs])
			continue
		}
		for i := lo; i < hi; i++ {
			bigint.Extend(sums[i*limbs:][:limbs], d.sum(i))
		}
	}
	d.sums, d.limbs = sums, limbs
	d.qBits = 64*limbs - 1 - spare
}

// sum returns the coefficient of the remainder in a slot.
func (d *Division) sum(slot int) []uint64 { return d.sums[slot*d.limbs:][:d.limbs] }

// dropZeros removes zero terms from the top of the remainder, and returns the term that then leads.
// Its key is nil if the remainder is zero.
//
// A zero below the leading term stays, since later rows may still add to it.
func (d *Division) dropZeros() (key, sum []uint64) {
	for len(d.strays.heap) > 0 {
		top := d.strays.heap[0]
		key, sum = d.strays.key(top), d.sum(d.terms+int(top))
		for ; d.next < d.terms && bigint.Compare(d.f.Key(d.next), key) > 0; d.next++ {
			if !bigint.IsZero(d.sum(d.next)) {
				return d.f.Key(d.next), d.sum(d.next)
			}
		}
		if !bigint.IsZero(sum) {
			return key, sum
		}
		d.strays.pop()
	}
	limb, end := d.next*d.limbs, d.terms*d.limbs
	for limb < end && d.sums[limb] == 0 {
		limb++
	}
	d.next = limb / d.limbs
	if d.next == d.terms {
		return nil, nil
	}
	return d.f.Key(d.next), d.sum(d.next)
}

// step cancels the leading term of the remainder with one more term of the quotient.
func (d *Division) step(key, sum []uint64) {
	q, found := &d.q, d.q.Len()
	q.Extend(d.env, 1)
	base := q.Key(found)
	sparse.SubKeys(base, key, d.g.Keys)
	if !d.bound.Holds(base) || bigint.Compare(base, d.last) < 0 {
		d.failRemainder(found, key, sum)
	}
	word, isWord := d.wordQuotient(sum)
	height := bits.Len64(magnitude(word))
	if !isWord {
		if !d.longQuotient(sum) {
			d.failRemainder(found, key, sum)
		}
		height = d.coeff.BitLen()
	}
	clear(sum)

	d.qHeight = max(d.qHeight, height)
	d.makeRoom(height)
	if isWord {
		bigint.Extend(q.Coeff(found), []uint64{word})
	} else {
		d.coeff.FillSigned(q.Coeff(found))
	}
	d.env.CheckTerms(found + 1)
	d.subtractRow(base, word, isWord)
	if d.strays.stale() {
		d.sums = d.strays.compact(d.env, d.sums, d.terms*d.limbs, d.limbs)
	}
}

// wordQuotient divides by the leading coefficient of g, if that and the exact quotient are words.
func (d *Division) wordQuotient(x []uint64) (q uint64, ok bool) {
	if d.g.Limbs > 1 {
		return 0, false
	}
	return wordQuotient(x, d.g.Coeffs[0])
}

// convertDivisor prepares the coefficients of g for products that are not of two words.
func (d *Division) convertDivisor() {
	if d.gInts != nil {
		return
	}
	d.gInts = integers(d.env, &d.g)
	if d.g.Limbs <= 2 {
		d.gPairs = d.g.Resize(d.env, 2).Coeffs
		return
	}
	const spareBits = 64 // the largest products may have cancelled in the dividend
	fewestTerms := float64(d.dividend.Len()) / float64(d.g.Len())
	d.leader = dot.NewDivisor(d.env, &d.gInts[0], max(0, d.fBits-d.gBits)+spareBits, fewestTerms)
}

// longQuotient sets d.coeff to x over the leading coefficient of g, and reports whether that is exact.
func (d *Division) longQuotient(x []uint64) (exact bool) {
	d.convertDivisor()
	if d.leader != nil && d.leader.Quotient(&d.coeff, d.product.SetSigned(x)) {
		return true
	}
	return d.quotient(&d.coeff, x, &d.gInts[0])
}

// makeRoom widens the slots and the quotient for a coefficient of so many bits.
func (d *Division) makeRoom(height int) {
	if height > d.qBits {
		d.widen(height)
	}
	if limbs := bigint.SignedLimbs(height); limbs > d.q.Limbs {
		d.q = *d.q.Resize(d.env, limbs+limbs/8)
	}
}

// subtractRow subtracts the newest term of q times all terms of g but the first. That term has the
// key base, and as its coefficient the word or else d.coeff.
func (d *Division) subtractRow(base []uint64, word uint64, isWord bool) {
	var pair [2]uint64
	isPair := !isWord && d.gPairs != nil && d.coeff.BitLen() < 128
	if !isWord {
		d.coeff.Neg(&d.coeff)
		d.coeff.FillSigned(pair[:])
	}
	columns := d.columns(base)
	if columns > d.finder.columns() { // as only the first row of a block has
		d.finder = newFinder(d.env, d.terms, columns)
	}
	for lo := 1; lo < columns; lo += runLength {
		slots := d.locate(base, lo, min(columns, lo+runLength))
		switch {
		case isWord:
			addWords(d.sums, d.limbs, slots, -word, d.g.Coeffs[lo:])
		case isPair:
			addPairs(d.sums, d.limbs, slots, pair[:], d.gPairs[2*lo:])
		default:
			d.addIntegers(d.sums, d.limbs, slots, &d.coeff, d.gInts[lo:])
		}
		d.count((len(slots) + 8) * (d.words + d.limbs))
	}
	d.blocks.formed += columns
	d.products += float64(columns) * d.weight()
}

// weight returns how many times a product counts.
func (d *Division) weight() float64 { return float64(max(1, d.limbs-d.dividend.Limbs)) }

// columns returns how many products of a row are within the block.
func (d *Division) columns(base []uint64) int {
	n := d.g.Len()
	if d.floor == nil || sparse.SubKeys(d.room, d.floor, base) {
		return n
	}
	if d.words == 1 {
		keys, least := d.g.Keys, d.room[0]
		return sort.Search(n, func(j int) bool { return keys[j] < least })
	}
	return sort.Search(n, func(j int) bool { return bigint.Compare(d.g.Key(j), d.room) < 0 })
}

// locate returns the slots of the products of a row, from column lo up to hi. It makes those that
// are missing.
func (d *Division) locate(base []uint64, lo, hi int) []int32 {
	keys := d.g.Keys[lo*d.words:]
	slots, missed := d.finder.find(d.env, &d.f, d.next, base, keys, lo, hi)
	if missed {
		d.strays.locate(d.env, slots, base, keys, d.terms)
		d.sums = resized(d.env, d.sums, (d.terms+d.strays.count)*d.limbs)
	}
	return slots
}

// checkTableSize fails if so many terms cannot be numbered in a table.
func checkTableSize(terms int) {
	const most = math.MaxInt32 / 2
	if terms > most {
		run.Fail(run.ErrLimit, "term-by-term arithmetic holds at most %d terms at once", most)
	}
}
