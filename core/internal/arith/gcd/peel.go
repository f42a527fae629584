package gcd

import (
	"math"
	"slices"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/poly/evaluate"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/scratch"
)

// This file reads terms from the bins that hold only one, and subtracts them from all images, which
// leaves more such bins. A false term does no harm: its negative is then a term of what is left.
//
// Package cyclic peels too, but one polynomial, in bins that are the residues of its keys. Here three
// polynomials share each image, and a bin is a slice and a hash, which only checks a key.

// The states of a cell.
const (
	unread   uint8 = iota // it has changed since it was looked at
	crowded               // it holds no term, or several
	oversize              // it shows a key, but too long a coefficient
	spent                 // it has given a term, and is not believed again
)

// maxSweeps ends a peeling that frees only a few terms at a time.
const maxSweeps = 100

// peel takes the single terms of a target from each image in turn, and returns how many.
func (s *solver) peel(target int) (found int) {
	for range maxSweeps {
		before := found
		for _, im := range slices.Backward(s.images) {
			terms := s.read(im, target)
			if terms.Len() == 0 {
				continue
			}
			found += terms.Len()
			s.known[target] = append(s.known[target], terms)
			for _, other := range s.images {
				other.subtract(s.env, target, terms)
			}
		}
		if found == before {
			break
		}
	}
	return found
}

// subtract takes terms out of a target.
func (im *image) subtract(env *run.Env, target int, terms sliced) {
	cells := im.cells(env, terms)
	env.Each(len(cells)*len(im.channels) >= parallelCells, len(im.channels), func(i int) {
		c := im.channels[i]
		c.add(c.results[target], terms.Terms, cells, true)
	})
	for _, cell := range cells {
		if im.states[target][cell] != spent {
			im.states[target][cell] = unread
		}
	}
}

// isEmpty reports whether a cell is zero in all channels.
func (im *image) isEmpty(target, cell int) bool {
	for _, c := range im.channels {
		if c.results[target].values[cell] != 0 {
			return false
		}
	}
	return true
}

// read returns the terms that the unread cells of a target hold alone.
func (s *solver) read(im *image, target int) sliced {
	var cells []int32
	for cell, state := range im.states[target] {
		if state == unread {
			im.states[target][cell] = crowded
			if !im.isEmpty(target, cell) {
				cells = append(cells, int32(cell))
			}
		}
	}
	terms := sliced{Terms: &sparse.Terms{Layout: s.layout, Limbs: bigint.SignedLimbs(im.height())}}
	s.env.Need(8*float64(len(cells))*float64(s.layout.Words()+terms.Limbs+1), "the gcd")
	for some := range slices.Chunk(cells, evaluate.MonomialBlock) {
		s.env.Check()
		keys, some := s.readKeys(im, target, some)
		s.readCoefficients(&terms, im, target, keys, some)
	}
	return terms
}

// readKeys returns the keys that some cells show as slope over value, and those cells.
func (s *solver) readKeys(im *image, target int, cells []int32) (keys []uint64, showing []int32) {
	words := s.layout.Words()
	keys = make([]uint64, len(cells)*words)
	if im.direct {
		for i, cell := range cells {
			keys[i] = uint64(int(cell) % im.period)
		}
		return keys, cells
	}
	b := blocks.Get().(*block)
	defer b.free()
	planes, buffer := im.keyBasis.Borrow(len(cells))
	defer scratch.Put(buffer)
	for i, plane := range planes {
		c, values, inverses := im.channels[i], b.values[:len(cells)], b.slopes[:len(cells)]
		field.Gather(values, c.results[target].values, cells)
		field.Gather(plane, c.results[target].slopes, cells)
		c.Field.InvVec(inverses, values)
		c.Field.MulVec(plane, plane, inverses)
	}
	im.keyBasis.Digits(planes)

	// A key must be within the degrees, and belong in the cell that shows it.
	slice := make([]int32, 0, len(cells))
	for i, cell := range cells {
		key := keys[len(showing)*words:][:words]
		if fits := im.keyBasis.Integer(key, planes, i); fits && s.bound.Holds(key) {
			showing = append(showing, cell)
			slice = append(slice, cell/int32(im.period))
		}
	}
	candidates := &sparse.Terms{Layout: s.layout, Keys: keys[:len(showing)*words], Limbs: 1, Coeffs: b.values[:len(showing)]}
	kept := 0
	for i, cell := range im.cells(s.env, sliced{candidates, slice}) {
		if cell == showing[i] {
			copy(keys[kept*words:], candidates.Key(i))
			showing[kept] = cell
			kept++
		}
	}
	return keys[:kept*words], showing[:kept]
}

// readCoefficients appends the terms with the given keys, but for those whose coefficients are too long.
func (s *solver) readCoefficients(terms *sliced, im *image, target int, keys []uint64, cells []int32) {
	n, words, limbs := len(cells), s.layout.Words(), terms.Limbs
	if n == 0 {
		return
	}
	b := blocks.Get().(*block)
	defer b.free()
	planes, buffer := im.coefficientBasis.Borrow(n)
	defer scratch.Put(buffer)
	for i, plane := range planes {
		c, monomials, inverses := im.channels[i], b.values[:n], b.slopes[:n]
		field.Gather(plane, c.results[target].values, cells)
		if s.layout.Bits() > 0 {
			c.Field.Powers(monomials, 1, 1)
			c.monomials.Scale(monomials, keys)
			c.Field.InvVec(inverses, monomials)
			c.Field.MulVec(plane, plane, inverses)
		}
	}
	coeffs, fits := make([]uint64, n*limbs), make([]bool, n)
	im.coefficientBasis.Signed(coeffs, fits, planes, im.height())
	for i, cell := range cells {
		if !fits[i] {
			im.states[target][cell] = oversize
			continue
		}
		im.states[target][cell] = spent
		terms.Keys = append(terms.Keys, keys[i*words:][:words]...)
		terms.Coeffs = append(terms.Coeffs, coeffs[i*limbs:][:limbs]...)
		terms.slice = append(terms.slice, cell/int32(im.period))
	}
}

// A remainder is what an image shows of the terms of a target that are still unknown.
type remainder struct {
	cells, oversize int
	// fullest estimates the terms in the longest slice.
	fullest float64
}

// saturatedLoad is the number of terms a bin that a slice with no empty bin is taken to have.
const saturatedLoad = 6

// remainder counts the cells of a target that are not empty.
func (im *image) remainder(target int) (r remainder) {
	most := 0
	for lo := 0; lo < len(im.states[target]); lo += im.period {
		occupied := 0
		for cell := lo; cell < lo+im.period; cell++ {
			if !im.isEmpty(target, cell) {
				occupied++
				if im.states[target][cell] == oversize {
					r.oversize++
				}
			}
		}
		r.cells += occupied
		most = max(most, occupied)
	}
	// With t random terms a bin is empty with probability exp(−t/p). And a bin that is left has two.
	p := float64(im.period)
	r.fullest = max(2*float64(most), p*math.Log(p/max(p-float64(most), p*math.Exp(-saturatedLoad))))
	return r
}
