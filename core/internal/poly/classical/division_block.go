package classical

// This file takes a long dividend block by block. The rows that were found before a block are
// subtracted from it in windows, on all threads and within the cache. Few terms are left of it, unless
// most products collide, and the steps of the division work on those alone.

import (
	"math"
	"sort"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/dot"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run/price"
)

// The crossovers were measured with BenchmarkDivide in package arith. Tests change them.
var (
	// rowBlocks is how many blocks a row of products should pass through. About its reciprocal is the share
	// of the products that the steps take, on one thread.
	rowBlocks = 24
	// leastRowBlocks is the fewest for which blocks pay.
	leastRowBlocks = 3
	// leastBlockNanoseconds is the least work of a block, or of one thread on it, beside which its set-up
	// is small.
	leastBlockNanoseconds = 2e4
)

// From transformedNanoseconds on, a product takes transformedGain times as long in a step as in a block, where
// the factors are transformed. So rows pass through as many times more blocks.
const transformedNanoseconds, transformedGain = 5e4, 4

// mostBlockNanoseconds is about the most work between two pauses of a division.
const mostBlockNanoseconds = 3e7

// blocks are how a dividend is cut. Their ends depend on the operands alone, and not on the threads.
type blocks struct {
	size, least int     // the terms of one, unless it has too much work; 0 if the dividend is one block
	nanoseconds float64 // of a product
	end         int     // the first term of the dividend after the current block
	due         int     // the same for the next block once that is paid for, and otherwise 0
	rate        float64 // the products of the known rows in the last block paid for, for each term
	formed      int     // the products of q and g in that block and those before

	minusG  *sparse.Terms
	plan    *dot.Plan // with the lists q and −g, for long coefficients
	planned int       // the most terms of q that the plan has counted on
}

// leastBlock returns the fewest terms of a block, where a product takes so many nanoseconds.
func leastBlock(nanoseconds float64) int { return int(leastBlockNanoseconds/nanoseconds) + 1 }

// planBlocks returns the blocks for f/g, where a product takes so many nanoseconds.
func planBlocks(f, g *sparse.Terms, nanoseconds float64) blocks {
	least := leastBlock(nanoseconds)
	if g.Len() <= mergedDivisor || f.Len() < leastRowBlocks*least {
		return blocks{}
	}
	// A row that starts at an early term of f passes over so many.
	first, end := f.Len()/8, make([]uint64, f.Layout.Words())
	sparse.SubKeys(end, g.Key(0), g.Key(g.Len()-1))
	passed := f.Len() - first
	if !sparse.SubKeys(end, f.Key(first), end) {
		passed = termsAbove(f, end) - first
	}
	if passed < leastRowBlocks*least {
		return blocks{}
	}
	size := passed / rowBlocks
	if nanoseconds > transformedNanoseconds {
		size /= transformedGain
	}
	return blocks{size: max(least, size), least: least, nanoseconds: nanoseconds}
}

// termsAbove returns how many of some descending terms have a larger key than the given one.
func termsAbove(t *sparse.Terms, key []uint64) int {
	return sort.Search(t.Len(), func(i int) bool { return bigint.Compare(t.Key(i), key) <= 0 })
}

// payForBlock chooses the next block, and counts its products as work. A block cannot be paused, and if the
// division is not exact it can hold nearly all products. So the budgets must cover it before it begins.
func (d *Division) payForBlock() {
	b := &d.blocks
	// A block takes a pass over the rows, so it has several products for each, unless those take long.
	rate := max(1, b.rate)
	eachRow := float64(rowProducts) * min(1, sharedNanoseconds/b.nanoseconds)
	least := max(float64(b.least), eachRow*float64(min(d.q.Len(), d.g.Len()))/rate)
	size := min(float64(b.size), mostBlockNanoseconds/(rate*b.nanoseconds))
	b.due = min(d.dividend.Len(), b.end+int(max(size, least)))

	grid := Product{a: d.q, b: d.g, words: d.words}
	if d.q.Len() > d.g.Len() {
		grid.a, grid.b = d.g, d.q
	}
	formed := 0
	for i, j, floor := grid.a.Len()-1, 0, d.dividend.Key(b.due-1); i >= 0; i-- {
		j = grid.reach(i, j, floor, d.room)
		formed += j
	}
	products := float64(formed - b.formed)
	b.formed, b.rate = formed, products/float64(b.due-b.end)
	d.products += (products + float64(grid.a.Len())) * d.weight()
}

// remainderOf returns the terms of dividend − q·g from below term lo − 1 of the dividend down to its term
// hi − 1, in the limbs of the slots.
func (d *Division) remainderOf(lo, hi int) *sparse.Terms {
	p, env := d.knownRows(), d.env
	products, rows := max(1, d.blocks.rate)*float64(hi-lo), float64(p.a.Len())
	tasks := 1
	if env.Threads > 1 {
		worthwhile := products * d.blocks.nanoseconds / (leastBlockNanoseconds + price.SkipRow*rows)
		tasks = int(max(1, min(worthwhile, float64(hi-lo), float64(2*env.Threads))))
	}
	cached := float64(hi-lo) * float64(p.words+min(p.limbs, chainWords)) / float64(windowWords)
	filled := products / (float64(rowProducts) * rows)
	each := int(math.Ceil(min(cached, filled) / float64(tasks))) // windows of a task
	windows := tasks * each
	cut := func(window int) int { return lo + int(int64(window)*int64(hi-lo)/int64(windows)) }

	pieces := make([]*sparse.Terms, tasks)
	env.Parallel(tasks, func(task int) {
		w := newWorker(p, 0)
		pieces[task] = &sparse.Terms{Layout: p.a.Layout, Limbs: p.limbs}
		w.skip(d.dividend.Key(cut(task*each) - 1))
		for k := task * each; k < (task+1)*each; k++ {
			if first, end := cut(k), cut(k+1); first < end {
				w.addTo(pieces[task], d.dividend.Slice(first, end), d.dividend.Key(first-1), max(1, d.blocks.rate))
			}
		}
		w.free()
	})
	d.count(hi - lo)
	if tasks == 1 {
		return pieces[0]
	}
	return sparse.Join(env, pieces...)
}

// knownRows returns the product of −g and the quotient so far.
func (d *Division) knownRows() *Product {
	b, env := &d.blocks, d.env
	if b.minusG == nil {
		b.minusG = &sparse.Neg(env, &sparse.Poly{Terms: d.g}).Terms
	}
	p := &Product{env: env, words: d.words, limbs: d.limbs}
	if isLong(d.q.Limbs, d.g.Limbs) {
		d.updatePlan()
		p.dot = b.plan
	} else if d.q.Limbs != b.minusG.Limbs { // the loops take two words or two pairs
		d.q, b.minusG = *d.q.Resize(env, 2), b.minusG.Resize(env, 2)
	}
	p.a, p.b = d.q, *b.minusG
	if p.a.Len() > p.b.Len() {
		p.a, p.b = p.b, p.a
		p.transposed = true
	}
	return p
}

// updatePlan brings the plan for long coefficients up to the quotient so far.
func (d *Division) updatePlan() {
	b, q := &d.blocks, &d.q
	if b.plan == nil || d.qHeight > b.plan.A.Bits() || q.Len() > b.planned {
		bits := max(d.qHeight, d.fBits-d.gBits+1)
		if b.plan != nil && bits > b.plan.A.Bits() {
			bits += bits / 4 // coefficients that have grown once go on growing
		}
		terms := float64(d.dividend.Len() - b.end) // which are still to come
		products := terms * max(1, b.rate)
		b.planned = 2 * (q.Len() + int(products)/d.g.Len())
		b.plan.Release()
		b.plan = dot.NewPlan(d.env, &dot.Job{
			A: dot.SizeOf(q.Coeffs, q.Limbs, bits), B: dot.SizeOf(d.g.Coeffs, d.g.Limbs, d.gBits), Longest: d.g.Len(),
			Factors: float64(b.planned + d.g.Len()), Products: products, Sums: terms,
		})
		if b.plan.IsTransformed() {
			b.plan.A.Grow(b.planned)
		}
		b.plan.B.Append(b.minusG.Coeffs, b.minusG.Limbs)
	}
	b.plan.A.Append(q.Coeffs[b.plan.A.Len()*q.Limbs:], q.Limbs)
}

// addTo appends to out the sum of f and the next window, which lies below the key above and ends at the last
// key of f. It has about so many products for each term of f.
func (w *worker) addTo(out, f *sparse.Terms, above []uint64, rate float64) {
	n := f.Len()
	floor := f.Key(n - 1)
	span := float64(above[0] - floor[0])
	if w.words == 1 && span <= arrayKeys*float64(n) && w.isDense(span, rate*float64(n)) {
		sums := w.sumInArray(above[0]-1, floor[0])
		for i, key := range f.Keys {
			bigint.AddSigned(sums[int(key-floor[0])*w.limbs:][:w.limbs], f.Coeffs[i*f.Limbs:][:f.Limbs])
		}
		w.appendArray(out, sums, floor[0])
		return
	}
	w.table.reset(w.env, w.words, n, f.Keys) // so term i has slot i
	w.collect(floor)
	if w.dot != nil {
		w.sorter.Append(w.env, out, w.addChains(f))
		return
	}
	addEach(w.sums, w.limbs, f.Coeffs, f.Limbs)
	w.sorter.Append(w.env, out, &sparse.Terms{Layout: out.Layout, Keys: w.table.keys, Limbs: w.limbs, Coeffs: w.sums})
}

// arrayKeys is the most keys for each term of the dividend that an array may have, so that it is not much
// larger than a table.
const arrayKeys = 8

// addChains returns the nonzero sums of the chains, where those of the first slots include the terms of f.
func (w *worker) addChains(f *sparse.Terms) *sparse.Terms {
	heads, limbs, terms := w.chains.heads, w.limbs, f.Len()
	left := &sparse.Terms{Layout: f.Layout, Limbs: limbs}
	batch := 1 + windowWords/2/limbs // sums that stay in the cache until they are compared
	w.sums = resized(w.env, w.sums, batch*limbs)
	for lo := 0; lo < len(heads); lo += batch {
		hi := min(len(heads), lo+batch)
		w.dot.Sum(w.sums, limbs, heads[lo:hi], w.chains.pairs)
		for slot := lo; slot < hi; slot++ {
			sum := w.sums[(slot-lo)*limbs:][:limbs]
			if slot < terms {
				bigint.AddSigned(sum, f.Coeff(slot))
			}
			if !bigint.IsZero(sum) {
				left.Extend(w.env, 1)
				copy(left.Key(left.Len()-1), w.table.keys[slot*w.words:])
				copy(left.Coeff(left.Len()-1), sum)
			}
		}
	}
	return left
}
