package dense

import (
	"slices"

	"lacunary/core/internal/num/field"
	"lacunary/core/internal/num/ntt"
	"lacunary/core/internal/num/ring"
	"lacunary/core/internal/run/scratch"
)

// Berlekamp–Massey, in its half-gcd form.
//
// The algorithm keeps two polynomials: C, the shortest recurrence of the first n values of the
// series S, and B, the one before the last change of length, times a power of z. Step n looks at the
// coefficients d of z^n in CS and b of z^n in BS, and replaces C by bC − dB and B by z times B or C.
// So k steps multiply (C, B) by a matrix of degree at most k, which depends only on k coefficients
// of CS and BS, the residuals. The matrix of the first half of the steps gives the residuals of the
// second half, and recursion does k steps in O(M(k) log k).

// baseSteps is the number of steps that are done one by one. Measured with BenchmarkRecurrence.
var baseSteps = 240

// A Recurrence is the shortest linear recurrence of a sequence modulo q that arrives in pieces.
type Recurrence struct {
	ring   *ring.Ring
	values []uint64
	steps  int // values that C and B account for; all of them, between calls
	order  int
	polys  column // C and B, up to units
}

// NewRecurrence returns the recurrence of the empty sequence over the ring's field.
func NewRecurrence(r *ring.Ring) *Recurrence {
	r = r.WithDigits(1)
	return &Recurrence{ring: r, polys: &plainColumn{r, [2][]uint64{{1}, {0, 1}}}}
}

// Len returns the number of values so far.
func (s *Recurrence) Len() int { return len(s.values) }

// Order returns the length of the recurrence. It never shrinks, and never exceeds the number of
// geometric sequences whose sum the sequence is.
func (s *Recurrence) Order() int { return s.order }

// Denominator returns the recurrence as Order() + 1 coefficients, the first of them 1. For a sum of
// sequences c·ρ^j of which twice Order() values are known, it is ∏(1 − ρz).
func (s *Recurrence) Denominator() ring.Vec {
	f := s.ring.Field
	words := s.polys.coefficients(0, s.order+1)
	f.ScaleVec(words, words, f.Factor(f.Inv(words[0])))
	return ring.Words(words)
}

// length bounds the number of coefficients of C and of B.
func (s *Recurrence) length() int { return max(s.order, s.steps+1-s.order) + 1 }

// Extend appends values to the sequence.
func (s *Recurrence) Extend(values []uint64) {
	r, k := s.ring, len(values)
	if k == 0 {
		return
	}
	if len(s.values)+k > cap(s.values) {
		s.values = slices.Grow(s.values, max(k, len(s.values))) // append would copy them for every few batches
	}
	s.values = append(s.values, values...)
	history := min(s.steps, s.length()-1) // the old values that reach the new residuals
	s.prepare(k)
	residuals := [2]ring.Vec{r.Borrow(k), r.Borrow(k)}
	s.polys.middleProducts(residuals, s.values[s.steps-history:], history)
	if s.order == 0 {
		residuals[1].Digit(0)[0] = 1 // until the first change of length, b is 1 by convention
	}
	s.polys.multiply(s.advance(residuals))
	free(residuals[:])
}

// prepare gives C and B the form that suits a piece of k values.
func (s *Recurrence) prepare(k int) {
	size := ntt.Size(s.length() + k)
	split, isSplit := s.polys.(*splitColumn)
	if isSplit && split.size >= size && fitsSplitColumn(s.ring, split.size, k) {
		return
	}
	fits := fitsSplitColumn(s.ring, size, k)
	if !fits && !isSplit {
		return
	}
	polys := [2][]uint64{s.polys.coefficients(0, s.length()), s.polys.coefficients(1, s.length())}
	if isSplit {
		split.free()
	}
	if fits {
		s.polys = newSplitColumn(s.ring, polys, size)
	} else {
		s.polys = &plainColumn{s.ring, polys}
	}
}

// A matrix holds the rows (m0, m1) and (m2, m3).
type matrix [4]ring.Vec

// length returns that of the longest entry.
func (m *matrix) length() int { return max(m[0].Len(), m[1].Len(), m[2].Len(), m[3].Len()) }

// productLength returns the length of row[0]·column[0] + row[1]·column[1].
func productLength(row []ring.Vec, column [2]ring.Vec) int {
	return max(row[0].Len()+column[0].Len()-1, row[1].Len()+column[1].Len()-1, 0)
}

// trim is Trimmed for a vector of one digit. The result can still be freed.
func trim(a ring.Vec) ring.Vec { return a.Slice(0, len(Trimmed(a.Digit(0)))) }

// advance does one step for each pair of residuals, and returns their matrix.
//
// As a rule the length changes at every other step, and the matrix of k steps has about k/2 + 2
// coefficients. So a transform of size n serves a little under 2n steps. A run of zeros gives longer entries.
func (s *Recurrence) advance(residuals [2]ring.Vec) (m matrix) {
	const share, whole = 15, 16 // that little
	r, k := s.ring, residuals[0].Len()
	if k <= baseSteps {
		return s.stepByStep(residuals[0].Digit(0), residuals[1].Digit(0))
	}
	r.Env.Check()
	size := ntt.Size((k*whole + 2*share - 1) / (2 * share))
	half := min(size*share/whole, k-1)
	first := s.advance([2]ring.Vec{residuals[0].Slice(0, half), residuals[1].Slice(0, half)})
	degree := first.length() - 1
	size = max(size, ntt.Size(2*degree))
	early := forward(r, size, first[:]...)

	// Each transform gives as many of the later residuals as it has room for beside the degree.
	rest := [2]ring.Vec{r.Borrow(k - half), r.Borrow(k - half)}
	piece := size - degree
	each(r, size, (k-half+piece-1)/piece, func(j int) {
		lo, hi := j*piece, min(k-half, (j+1)*piece)
		series := forward(r, size, residuals[0].Slice(half+lo-degree, half+hi), residuals[1].Slice(half+lo-degree, half+hi))
		for i := range rest {
			ring.ProductPair(early[2*i], series[0], early[2*i+1], series[1]).Inverse(rest[i].Slice(lo, hi), degree)
		}
		free(series)
	})
	second := s.advance(rest)
	free(rest[:])

	// Entry i of the product is the row of the second matrix that starts at i&2, times a column of the first.
	for i := range m {
		m[i] = r.Borrow(productLength(second[i&2:], [2]ring.Vec{first[i%2], first[2+i%2]}))
		if needed := max(m[i].Len(), second[i].Len()); needed > size {
			size = ntt.Size(needed)
			free(early)
			early = forward(r, size, first[:]...)
		}
	}
	each(r, size, 2, func(row int) {
		late := forward(r, size, second[2*row:][:2]...)
		for column := range 2 {
			entry := &m[2*row+column]
			ring.ProductPair(late[0], early[column], late[1], early[2+column]).Inverse(*entry, 0)
			*entry = trim(*entry)
		}
		free(late)
	})
	free(early)
	free(first[:])
	free(second[:])
	return m
}

// A row is a row of the matrix so far, and its residuals. Both follow zeros, so that multiplying by z
// moves a window back. Its words are in the working form of package field.
type row struct {
	entries   []uint64 // the coefficients of the left and the right entry, in turn
	residuals []uint64
	length    int // no entry has more coefficients
}

// stepByStep is advance for few steps. Each is two vector operations: on the coefficients that the
// matrix has so far, and on the residuals that are still to come.
//
// A step that changes the length takes the next with it, which never does. With d′ the next discrepancy,
// the two give d·(bC − dB) − d′·zC, in three products for four.
func (s *Recurrence) stepByStep(cResiduals, bResiduals []uint64) (m matrix) {
	const vector = field.CombinedWords
	f, k := s.ring.Field, len(cResiduals)
	part := (k + vector) &^ (vector - 1) // holds k + 1 coefficients; the zeros are as many
	words := scratch.Zeros(3 * 6 * part)
	var rows [3]row
	for i := range rows {
		rows[i] = row{entries: words[6*i*part:][:4*part], residuals: words[(6*i+4)*part:][:2*part], length: 1}
	}
	c, b, spare := &rows[0], &rows[1], &rows[2]
	one := c.entries[2*part:][:1]
	one[0] = 1
	f.Enter(one, one)
	b.entries[2*part+1] = one[0] // the identity
	f.Enter(c.residuals[part:][:k], cResiduals)
	f.Enter(b.residuals[part:][:k], bResiduals)
	end := part + (k+vector-1)&^(vector-1)
	factors := new([3]field.WorkingFactor)
	shift := 0 // the power of z by which b is still to be multiplied
	for n := part; n < part+k; {
		steps := 1
		if discrepancy := f.Residue(c.residuals[n]); discrepancy != 0 {
			// The multipliers of C, B and zC.
			keep, take, takeNext := f.Residue(b.residuals[n-shift]), f.Q-discrepancy, uint64(0)
			next, lengthChanges := c, 2*s.order <= s.steps
			if lengthChanges {
				next = spare
			}
			if lengthChanges && n+1 < part+k {
				steps = 2
				takeNext = f.Sub(f.Mul(discrepancy, f.Residue(b.residuals[n+1-shift])), f.Mul(keep, f.Residue(c.residuals[n+1])))
				keep, take = f.Mul(keep, discrepancy), f.Mul(take, discrepancy)
			}
			next.length = max(c.length+steps-1, b.length+shift)
			*factors = [3]field.WorkingFactor{f.WorkingFactor(keep), f.WorkingFactor(take), f.WorkingFactor(takeNext)}
			from, live := n&^(vector-1), (2*next.length+vector-1)&^(vector-1)
			f.Combine(next.residuals[from:end], c.residuals[from:], b.residuals[from-shift:], c.residuals[from-1:], factors)
			f.Combine(next.entries[2*part:][:live], c.entries[2*part:], b.entries[2*(part-shift):], c.entries[2*(part-1):], factors)
			if lengthChanges {
				c, b, spare = spare, c, b
				shift = 0
				s.order = s.steps + 1 - s.order
			}
		}
		n += steps
		shift += steps
		s.steps += steps
	}
	for i, entries := range [2][]uint64{c.entries[2*part:][:2*c.length], b.entries[2*(part-shift):][:2*(b.length+shift)]} {
		f.Leave(entries, entries, 1)
		left, right := s.ring.Borrow(len(entries)/2), s.ring.Borrow(len(entries)/2)
		ring.Words(entries).Split(left, right)
		m[2*i], m[2*i+1] = trim(left), trim(right)
	}
	scratch.Put(words)
	return m
}
