// Package simplex multiplies polynomials whose product fills much of the monomials within its total degree.
// In n variables those are about one in n! of the box that Kronecker's substitution would take.
//
// Take a set of exponent vectors that holds, with each, all below it. A polynomial on those monomials is
// determined by its values at the same vectors, taken as points. Both ways between them pass through the
// basis ∏ C(x_v, e_v) of binomials. A power x^j has only binomials with k ≤ j, and the value at x = i
// needs only those with k ≤ i. So each change of basis is triangular, stays within the set, and can be done
// for one variable after the other, on the lines along its axis (van der Hoeven and Schost).
//
// A line takes quadratic time, which for total degree D makes about 3D additions and D products for each
// monomial and prime. The primes are fixed, nothing is random, and the terms come out in order.
package simplex

import (
	"math"
	"math/bits"
	"slices"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/crt"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/num/ntt"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/price"
	"lacunary/core/internal/run/scratch"
)

const (
	// maxDegree bounds the total degree of a product. Transforms are faster long before.
	maxDegree = 1 << 9
	// blockCells is how many coefficients are converted at once, within the cache.
	blockCells = 512
	// glanceTerms is how many terms of a factor bound its total degree from below, before all are read.
	glanceTerms = 8
)

// A Product is the multiplication of two polynomials, which can be sized up before it is done.
type Product struct {
	env      *run.Env
	factors  [2]*sparse.Poly
	layout   sparse.Layout
	envelope []uint64

	// If both factors are homogeneous, the last variable gets no axis: its exponent makes up the degree.
	variables   []int // those that have one
	homogeneous bool
	shapes      [2]shape // of the factors

	height int // bounds the bits of a coefficient
	primes int
	// seconds estimates the time on one thread. It is infinite if the product is beyond the limits.
	seconds float64
}

// NewProduct prepares the product of two nonzero polynomials. It returns nil if the method cannot serve, or
// plainly takes more than so many seconds.
func NewProduct(env *run.Env, f, g *sparse.Poly, toBeat float64) *Product {
	if 1e-9*price.SimplexSetUp > toBeat || max(f.Layout.MaxWidth(), g.Layout.MaxWidth()) >= bits.Len(maxDegree) {
		return nil
	}
	p := &Product{env: env, factors: [2]*sparse.Poly{f, g}}
	p.layout, p.envelope = sparse.ProductLayout(f, g)
	p.variables = p.layout.Occurring()
	p.height = f.HeightBits + g.HeightBits + bits.Len(uint(min(f.Len(), g.Len())))
	p.primes = int(float64(p.height+1)/ntt.FixedBits) + 1 // with a bit for the sign
	if p.layout.Words() > 1 || len(p.variables) < 2 || p.primes > ntt.FixedPrimes {
		return nil
	}
	// A few terms give shapes within the true ones.
	for _, keys := range [][2][]uint64{{glance(f), glance(g)}, {f.Keys, g.Keys}} {
		p.measure(keys)
		p.seconds = p.estimate()
		if p.seconds >= toBeat {
			return nil
		}
	}
	return p
}

// glance returns a few keys from all over f.
func glance(f *sparse.Poly) []uint64 {
	keys := make([]uint64, glanceTerms)
	for i := range keys {
		keys[i] = f.Keys[i*f.Len()/glanceTerms]
	}
	return keys
}

// measure finds the axes and the shapes for some keys of each factor.
func (p *Product) measure(keys [2][]uint64) {
	p.variables = p.layout.Occurring()
	p.homogeneous = len(p.variables) > 2 // a single line would leave the kernels' lanes empty
	for i, f := range p.factors {
		least, greatest := totalDegrees(keys[i], axesOf(f.Layout, p.variables))
		p.homogeneous = p.homogeneous && least == greatest
		p.shapes[i] = shape{total: greatest}
	}
	if p.homogeneous {
		p.variables = p.variables[:len(p.variables)-1]
	}
	for i, f := range p.factors {
		for _, v := range p.variables {
			p.shapes[i].degrees = append(p.shapes[i].degrees, int(f.Layout.Word(f.Envelope, v)))
		}
	}
}

func (p *Product) shape() shape { return p.shapes[0].times(p.shapes[1]) }

func (p *Product) isSquare() bool { return p.factors[0] == p.factors[1] }

// bytes returns the memory of a product on so many monomials, with its result.
func (p *Product) bytes(monomials float64) float64 {
	perCell := float64(gridBytes + lineBytes*len(p.variables) + 8*(p.primes+min(p.primes, p.env.Threads)))
	factors := p.shapes[0].census().monomials + p.shapes[1].census().monomials
	return (monomials+factors)*perCell + monomials*8*float64(1+bigint.SignedLimbs(p.height))
}

// Seconds estimates the time on one thread.
func (p *Product) Seconds() float64 { return p.seconds }

func (p *Product) estimate() float64 {
	s := p.shape()
	if s.total > maxDegree {
		return math.Inf(1)
	}
	c := s.census()
	if c.monomials > math.MaxInt32 || p.bytes(c.monomials) > p.env.Room() {
		return math.Inf(1)
	}
	axes, primes, slowness := float64(len(p.variables)), float64(p.primes), field.Slowness()
	// pass returns the time of a step along all axes. A line has at most twice as many cells as pairs.
	pass := func(c census, pair float64) float64 {
		return min(axes*c.monomials, 2*c.pairs)*price.SimplexMove + c.pairs*pair*slowness
	}
	listing := c.monomials * axes * price.SimplexList
	eachPrime := 2*pass(c, price.SimplexSum) + pass(c, price.SimplexProduct)
	for i, own := range p.shapes {
		if i == 0 || !p.isSquare() {
			eachPrime += pass(own.census(), price.SimplexProduct)
			listing += own.census().monomials * axes * price.SimplexList
		}
	}
	if !p.isSquare() {
		eachPrime += pass(c, price.SimplexSum)
	}
	longest := float64(slices.Max(s.degrees))
	eachPrime += price.SimplexPrime + longest*longest*price.SimplexEntry
	reading := c.monomials * primes * (price.SimplexRead + primes*price.PrimePair)
	return 1e-9 * (price.SimplexSetUp + listing + primes*eachPrime + reading)
}

// An operand is a factor on the grid of its own shape.
type operand struct {
	*grid
	degree int        // the highest on any axis
	coeffs crt.Planes // of its terms
	// termCells are those of its terms in its grid, and places those of its grid in the product's.
	termCells, places []int32
}

// Multiply returns the product.
func (p *Product) Multiply() *sparse.Poly {
	env, s, axes := p.env, p.shape(), axesOf(p.layout, p.variables)
	env.Need(p.bytes(s.census().monomials), "the product")
	all := newGrid(env, s, axes)
	operands := p.operands(all, axes)
	fields, planes := make([]*field.Field, p.primes), make([][]uint64, p.primes)
	for j, prime := range ntt.Fixed(env, p.primes) {
		fields[j] = prime.Field
	}
	large := len(all.keys) >= parallelCells
	env.Each(large, p.primes, func(j int) {
		f := fields[j]
		var values [2][]uint64
		env.Each(large, len(operands), func(i int) { values[i] = operands[i].values(env, f, all) })
		f.MulVec(values[0], values[0], values[len(operands)-1])
		scratch.Put(values[1])
		all.apply(env, values[0], neighbours(f.SubVec))
		all.apply(env, values[0], toPowers(f, slices.Max(s.degrees)))
		planes[j] = values[0]
	})
	defer scratch.Put(planes...)
	return p.read(all, crt.NewBasis(env, fields), planes)
}

// operands returns the factors, or the one of a square.
func (p *Product) operands(all *grid, axes []axis) (operands []*operand) {
	var mask uint64
	for _, a := range axes {
		mask |= a.mask << a.offset
	}
	for i, f := range p.factors {
		if i == 1 && p.isSquare() {
			break
		}
		o := &operand{degree: slices.Max(p.shapes[i].degrees)}
		if i == 1 && p.shapes[1].equal(p.shapes[0]) {
			o.grid, o.places = operands[0].grid, operands[0].places
		} else {
			o.grid = newGrid(p.env, p.shapes[i], axes)
			o.places = all.cellsOf(o.keys, mask)
		}
		o.termCells = o.cellsOf(p.layout.Convert(p.env, f.Keys, f.Layout), mask)
		o.coeffs.LoadSigned(f.Coeffs, f.Limbs, f.HeightBits)
		operands = append(operands, o)
	}
	return operands
}

// values returns those of a factor at the cells of the product's grid, in borrowed memory.
func (o *operand) values(env *run.Env, f *field.Field, all *grid) []uint64 {
	residues, own, values := scratch.Get(len(o.termCells)), scratch.Zeros(len(o.keys)), scratch.Zeros(len(all.keys))
	defer scratch.Put(residues, own)
	o.coeffs.Reduce(residues, f)
	field.Scatter(own, o.termCells, residues)
	o.apply(env, own, toBinomials(f, o.degree))
	field.Scatter(values, o.places, own)
	all.apply(env, values, neighbours(f.AddVec))
	return values
}

// read returns the polynomial with the given residues at the cells of a grid.
func (p *Product) read(all *grid, basis *crt.Basis, planes [][]uint64) *sparse.Poly {
	// The terms of a block are its cells that are not zero. Counting them first lets threads write in place.
	blocks := (len(all.keys) + blockCells - 1) / blockCells
	starts := make([]int, blocks+1)
	occupied := func(cells []int32, block int) []int32 {
		n := 0
		for cell := block * blockCells; cell < min(len(all.keys), (block+1)*blockCells); cell++ {
			cells[n] = int32(cell)
			for _, plane := range planes {
				if plane[cell] != 0 {
					n++
					break
				}
			}
		}
		return cells[:n]
	}
	var room [blockCells]int32
	for block := range blocks {
		starts[block+1] = starts[block] + len(occupied(room[:], block))
	}
	p.env.CheckTerms(starts[blocks])
	out := &sparse.Terms{Layout: p.layout, Limbs: bigint.SignedLimbs(p.height)}
	out.Extend(p.env, starts[blocks])
	p.env.Each(len(all.keys) >= parallelCells, blocks, func(block int) {
		var room [blockCells]int32
		var fits [blockCells]bool // all do
		cells, terms := occupied(room[:], block), out.Slice(starts[block], starts[block+1])
		if len(cells) == 0 {
			return
		}
		residues, buffer := basis.Borrow(len(cells))
		defer scratch.Put(buffer)
		for j, plane := range planes {
			field.Gather(residues[j], plane, cells)
		}
		basis.Signed(terms.Coeffs, fits[:len(cells)], residues, p.height)
		p.setKeys(terms.Keys, all, cells)
	})
	return sparse.SortedWithin(p.env, out, p.envelope)
}

// setKeys writes those of some cells.
func (p *Product) setKeys(keys []uint64, all *grid, cells []int32) {
	field.Gather(keys, all.keys, cells)
	if !p.homogeneous {
		return
	}
	degree := p.shapes[0].total + p.shapes[1].total
	for i, cell := range cells {
		keys[i] |= uint64(degree - int(all.totals[cell])) // the last variable that occurs has the lowest bits
	}
}
