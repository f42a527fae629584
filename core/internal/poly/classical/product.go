// Package classical multiplies and divides term by term, exactly, in a time that follows the number
// of term products.
//
// The products of two polynomials form a grid, with a row for each term of the shorter one. Keys
// descend along rows and columns, so the products above any key lie on one side of a staircase. A
// product is cut at such keys into windows whose terms fit the cache. Each window is summed in an array
// if its keys are dense, by their ranks in a bitmap if they are less so, and otherwise in a hash table
// that is then sorted. A few rows are simply merged. Where nearly all keys occur, one dense product does better.
//
// A division keeps its remainder in place of the dividend's terms, on which nearly all products fall. It
// takes a long dividend block by block, and subtracts from each, in windows, the rows found before it.
package classical

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/dot"
	"lacunary/core/internal/num/integer"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/scratch"
)

// The crossovers were measured with BenchmarkMultiply in package arith. Tests change them to force each path.
var (
	// mergedWordRows and mergedRows are the most rows that are merged, if keys and coefficients are
	// words and if not. Neither is above maxMergedRows.
	mergedWordRows, mergedRows = 12, 4
	// windowWords is the size of the terms of a window.
	windowWords = 1 << 13
	// rowProducts is the least number of products that a window has for each row that it visits.
	rowProducts = 8
	// taskNanoseconds is the work that a thread takes at once.
	taskNanoseconds = 2.5e5
	// leastMergeTasks is the work from which threads gain more on a merge than its pieces cost.
	leastMergeTasks = 64
	// sharedNanoseconds is the time of a product of coefficients from which finding its place is too small a
	// part of the work to need threads.
	sharedNanoseconds = 1500.0
)

// roundTasks is how many tasks a thread takes between two reports of progress. It also bounds the
// pieces that wait for their turn. Longer tasks are fewer, down to leastRoundTasks, which still keep the
// threads busy for most of a round.
const roundTasks, leastRoundTasks = 128, 32

// An array has the words of arrayWindows windows, and the terms of a bitmap those of rankedWindows, since
// neither shares the cache with a table and a sort.
const arrayWindows, rankedWindows = 4, 3

// chainWords is the most that a long coefficient counts for in a window, where only its chain is at work.
const chainWords = 8

// cutSamples is how many products are drawn for each window, to find the keys between windows.
const cutSamples = 8

// A Product is the multiplication of two nonzero polynomials, which can be sized up before it is done.
type Product struct {
	env          *run.Env
	a, b         sparse.Terms // the rows and the columns, in the product's layout
	envelope     []uint64
	words, limbs int
	sumBits      int           // of a coefficient of the product, with its sign
	span         float64       // how many indices lie between its first term and its last
	heightBits   [2]int        // of a and b
	plan         *integer.Plan // of Transformed, once it is needed
	random       rand.PCG
	sample       sample
	expansion    *expansion // of the windows' keys, if those are indices
	quadShare    float64    // the quads for each column, or 0 if they are not used
	quads        *quads

	// These are for long coefficients.
	aSize, bSize   dot.Size
	dot            *dot.Plan
	transposed     bool    // the rows are the plan's list B
	sumNanoseconds float64 // for each term
	sharesSums     bool    // windows come one by one, and threads share the sums of each
}

// Multiply returns fg.
func Multiply(env *run.Env, f, g *sparse.Poly) *sparse.Poly {
	if f.Len() == 0 {
		return f
	} else if g.Len() == 0 {
		return g
	}
	p := NewProduct(env, f, g)
	p.Survey(p.Seconds)
	return p.Multiply()
}

// NewProduct prepares the product of two nonzero polynomials.
func NewProduct(env *run.Env, f, g *sparse.Poly) *Product {
	if f.Len() > g.Len() {
		f, g = g, f
	}
	layout, envelope := sparse.ProductLayout(f, g)
	p := &Product{env: env, a: f.Terms, b: g.Terms, envelope: envelope, words: layout.Words()}
	p.a.Layout, p.b.Layout = layout, layout
	p.a.Keys = layout.Convert(env, f.Keys, f.Layout)
	p.b.Keys = p.a.Keys
	if f != g {
		p.b.Keys = layout.Convert(env, g.Keys, g.Layout)
	}
	p.heightBits = [2]int{f.HeightBits, g.HeightBits}
	p.sumBits = f.HeightBits + g.HeightBits + bits.Len(uint(f.Len()-1)) + 1
	p.limbs = bigint.SignedLimbs(p.sumBits - 1)
	p.span = p.indices(&p.a) + p.indices(&p.b) - 1
	if isLong(f.Limbs, g.Limbs) {
		p.aSize, p.bSize = dot.SizeOf(f.Coeffs, f.Limbs, f.HeightBits), dot.SizeOf(g.Coeffs, g.Limbs, g.HeightBits)
	}
	p.quadShare = p.quadsPerColumn()
	p.random.Seed(env.Tally.Seed, uint64(g.Len()))
	return p
}

func (p *Product) products() float64 { return float64(p.a.Len()) * float64(p.b.Len()) }

func (p *Product) wordCoefficients() bool { return p.a.Limbs == 1 && p.b.Limbs == 1 }

// mergesWords reports whether the rows suit mergeWords.
func (p *Product) mergesWords() bool {
	return p.wordCoefficients() && p.a.Layout.Bits() < 64 && p.a.Len() <= mergedWordRows
}

func (p *Product) merges() bool { return p.a.Len() <= mergedRows || p.mergesWords() }

// Multiply returns the product. Only one of Multiply, Packed and Transformed may be called, once.
func (p *Product) Multiply() *sparse.Poly {
	env := p.env
	needTemporaries(env, p.limbs)
	if p.a.Len() == 1 {
		return p.scaled()
	}
	terms := p.Terms()
	seconds := p.Seconds(terms)
	if isLong(p.a.Limbs, p.b.Limbs) {
		defer func() { p.dot.Release() }()
		p.prepareLong(terms)
		p.sharesSums = p.sumNanoseconds*terms > sharedNanoseconds*p.products()
	} else if !p.wordCoefficients() {
		p.a, p.b = *p.a.Resize(env, 2), *p.b.Resize(env, 2)
	}
	if p.isDense(p.span, p.products()) || p.isRanked(p.span, p.products()) {
		p.expansion = newExpansion(p.compress(), int(terms))
	}
	if p.quadShare > 0 {
		p.quads = p.makeQuads()
	}
	out := &sparse.Terms{Layout: p.a.Layout, Limbs: p.limbs}
	capacity := p.capacity(terms)
	// Sums that only their number could make longer than a product seldom are. They are then copied to fewer
	// limbs, so their memory can serve the next product.
	borrows := bigint.SignedLimbs(p.heightBits[0]+p.heightBits[1]) < p.limbs && capacity*p.limbs <= keptWords
	if borrows {
		out.Keys, out.Coeffs = fresh(env, capacity, p.words)[:0], scratch.Get(capacity * p.limbs)[:0]
	}
	out.Grow(env, capacity)
	tasks := int(seconds * 1e9 / taskNanoseconds)
	if windows := p.windows(terms, tasks); windows > 1 {
		p.inWindows(out, windows, tasks)
	} else {
		w := newWorker(p, 1)
		w.window(out, nil)
		w.free()
	}
	product := p.finish(out, nil)
	if borrows && product.Limbs < p.limbs {
		scratch.Put(out.Coeffs)
	}
	return product
}

// capacity returns how many terms to allocate for a product of about so many. The estimate may be
// wrong either way, so it gets a margin, and never takes more than a part of the memory.
func (p *Product) capacity(terms float64) int {
	const margin, memoryShare = 1.3, 0.6
	most := min(p.products(), p.span, float64(p.env.MaxTerms))
	return int(min(margin*terms, most, memoryShare*p.env.Room()/p.termBytes()))
}

// finish returns the product with the given terms. If there are digits, their keys are indices.
func (p *Product) finish(out *sparse.Terms, digits []digit) *sparse.Poly {
	p.env.CheckTerms(out.Len())
	if e := newExpansion(digits, out.Len()); e != nil {
		out.Blocks(p.env, func(lo, hi int) { e.apply(out.Keys[lo:hi]) })
	}
	return sparse.SortedWithin(p.env, out, p.envelope)
}

func (p *Product) termBytes() float64 { return 8 * float64(p.words+p.limbs) }

// windows returns into how many windows a product of so many terms and tasks is cut.
func (p *Product) windows(terms float64, tasks int) int {
	termWords := p.words + p.limbs
	if p.sharesSums {
		tasks /= roundTasks
	}
	if p.dot != nil {
		termWords = p.words + min(p.limbs, chainWords)
	}
	if p.merges() && tasks < leastMergeTasks {
		return 1
	} else if p.merges() {
		return min(tasks, p.b.Len())
	}
	words := terms * float64(termWords)
	if p.isDense(p.span, p.products()) {
		words = p.span * float64(p.limbs) / arrayWindows
	} else if p.isRanked(p.span, p.products()) {
		words /= rankedWindows
	}
	cached := max(words/float64(windowWords), float64(tasks))
	filled := float64(p.b.Len() / rowProducts)
	// The samples that cut the windows, with the room to sort them, may take an eighth of the memory.
	affordable := p.env.Room() / 8 / (8 * cutSamples * float64(p.words+5))
	return int(math.Ceil(min(cached, filled, affordable)))
}

// draw sets key to that of a random product.
func (p *Product) draw(key []uint64) {
	i, _ := bits.Mul64(p.random.Uint64(), uint64(p.a.Len()))
	j, _ := bits.Mul64(p.random.Uint64(), uint64(p.b.Len()))
	sparse.AddKeys(key, p.a.Key(int(i)), p.b.Key(int(j)))
}

// floors returns the least key of each of so many windows, which have about as many products each.
// That of the last is nil.
func (p *Product) floors(windows int) [][]uint64 {
	drawn := sparse.NewTerms(p.env, p.a.Layout, 1, cutSamples*windows)
	for i := range drawn.Len() {
		p.draw(drawn.Key(i))
		drawn.Coeffs[i] = 1
	}
	sorted, floors := &sparse.Terms{Layout: drawn.Layout, Limbs: 1}, make([][]uint64, windows)
	new(sparse.Sorter).Append(p.env, sorted, drawn)
	for k := range windows - 1 {
		floors[k] = sorted.Key(cutSamples * (k + 1))
	}
	return floors
}

// reach returns how many products of row i have at least the given key, which are at least lo. It
// overwrites room.
func (p *Product) reach(i, lo int, key, room []uint64) int {
	n := p.b.Len()
	if key == nil || sparse.SubKeys(room, key, p.a.Key(i)) {
		return n
	}
	words := p.words
	top, tops := room[words-1], p.b.Keys[words-1:]
	if words == 1 {
		for end := min(n, lo+32); lo < end; lo++ {
			if tops[lo] < top {
				return lo
			}
		}
	}
	below := func(j int) bool {
		if limb := tops[j*words]; limb != top {
			return limb < top
		}
		return bigint.Compare(p.b.Keys[j*words:][:words], room) < 0
	}
	step := 1
	for ; lo+step <= n && !below(lo+step-1); step *= 2 {
		lo += step
	}
	for hi := min(lo+step-1, n); lo < hi; {
		if middle := (lo + hi) / 2; below(middle) {
			hi = middle
		} else {
			lo = middle + 1
		}
	}
	return lo
}

// inWindows appends the product to out. Each task is a run of windows, and tasks end in any order.
func (p *Product) inWindows(out *sparse.Terms, windows, tasks int) {
	floors := p.floors(windows)
	serial := p.env.Threads == 1 || tasks <= 1 || p.sharesSums
	round := roundTasks * p.env.Threads
	if serial { // a task is then all the work between two reports
		tasks = min(windows, tasks/roundTasks+1)
		round = 1
	} else { // it has several windows to spread its set-up over, unless that would leave threads idle
		longer := min(tasks, max(windows/4, min(windows, 2*p.env.Threads)))
		round = max(round*longer/tasks, leastRoundTasks*p.env.Threads)
		tasks = longer
	}
	queue := queue{env: p.env, out: out, pieces: make([]*sparse.Terms, tasks)}
	do := func(task int) {
		first, end := task*windows/tasks, (task+1)*windows/tasks
		w, piece := newWorker(p, 1/float64(windows)), out
		if first > 0 {
			w.skip(floors[first-1])
		}
		if !serial {
			piece = queue.empty()
		}
		for _, floor := range floors[first:end] {
			w.window(piece, floor)
			p.env.CheckTerms(piece.Len())
		}
		w.free()
		if !serial {
			queue.deliver(task, piece)
		}
	}
	for first := 0; first < tasks; first += round {
		if first > 0 {
			p.env.Report(run.Decoding, int64(out.Len()), max(int64(out.Len()), int64(p.Terms())))
		}
		p.env.Parallel(min(round, tasks-first), func(i int) { do(first + i) })
	}
	queue.free()
}
