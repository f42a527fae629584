// Package sparse stores integer polynomials as flat arrays of limbs.
//
// The exponents of a term are packed into one integer, its key, with the first variable in the
// highest bits. Comparing keys is thus the lexicographic order, and adding them multiplies
// monomials as long as no field overflows. A key is also the term's exponent after the Kronecker
// substitution x_v = x^(2^Offset(v)).
package sparse

import (
	"slices"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/scratch"
)

// Terms is a list of terms in any order, which may repeat keys and hold zero coefficients.
type Terms struct {
	Layout Layout
	Keys   []uint64 // Layout.Words() little-endian limbs for each term
	Limbs  int      // at least 1
	Coeffs []uint64 // Limbs little-endian limbs for each term, in two's complement
}

// NewTerms returns n terms whose keys and coefficients are zero, if they fit in the memory limit.
func NewTerms(env *run.Env, layout Layout, limbs, n int) *Terms {
	env.Need(8*float64(n)*float64(layout.Words()+limbs), "a polynomial")
	return &Terms{layout, make([]uint64, n*layout.Words()), limbs, make([]uint64, n*limbs)}
}

// Bytes returns the size of the terms in memory.
func (t *Terms) Bytes() float64 { return 8 * float64(len(t.Keys)+len(t.Coeffs)) }

// Len returns the number of terms.
func (t *Terms) Len() int {
	if t.Limbs == 1 {
		return len(t.Coeffs) // which saves a division
	}
	return len(t.Coeffs) / t.Limbs
}

// Key returns the key of term i.
func (t *Terms) Key(i int) []uint64 {
	words := t.Layout.Words()
	return t.Keys[i*words : (i+1)*words]
}

// Coeff returns the coefficient of term i.
func (t *Terms) Coeff(i int) []uint64 { return t.Coeffs[i*t.Limbs : (i+1)*t.Limbs] }

// Int returns the coefficient of term i, in new memory.
func (t *Terms) Int(i int) *bigint.Int { return new(bigint.Int).SetSigned(t.Coeff(i)) }

// Slice returns the terms from lo up to hi, sharing their memory.
func (t *Terms) Slice(lo, hi int) *Terms {
	words := t.Layout.Words()
	return &Terms{t.Layout, t.Keys[lo*words : hi*words], t.Limbs, t.Coeffs[lo*t.Limbs : hi*t.Limbs]}
}

// Grow makes room for n more terms. If that takes new memory, it is at least half as large again.
func (t *Terms) Grow(env *run.Env, n int) {
	words := t.Layout.Words()
	if len(t.Keys)+n*words <= cap(t.Keys) && len(t.Coeffs)+n*t.Limbs <= cap(t.Coeffs) {
		return
	}
	capacity := t.Len() + max(n, t.Len()/2)
	env.Need(t.Bytes()+8*float64(capacity)*float64(words+t.Limbs), "a polynomial")
	t.Keys = moved(env, t.Keys, capacity*words)
	t.Coeffs = moved(env, t.Coeffs, capacity*t.Limbs)
}

// moved returns a copy of some words with the given capacity.
func moved(env *run.Env, words []uint64, capacity int) []uint64 {
	const step = 1 << 20 // words between two looks at the cancellation
	out := scratch.Fresh(capacity)[:len(words)]
	for at := 0; at < len(words); at += step {
		env.Check()
		copy(out[at:], words[at:min(len(words), at+step)])
	}
	return out
}

// Extend appends n terms with any contents.
func (t *Terms) Extend(env *run.Env, n int) {
	t.Grow(env, n)
	t.Keys, t.Coeffs = t.Keys[:len(t.Keys)+n*t.Layout.Words()], t.Coeffs[:len(t.Coeffs)+n*t.Limbs]
}

// Truncate keeps the first n terms, and the memory of all.
func (t *Terms) Truncate(n int) {
	t.Keys, t.Coeffs = t.Keys[:n*t.Layout.Words()], t.Coeffs[:n*t.Limbs]
}

// A Poly is an immutable polynomial in canonical form: keys strictly descend, no coefficient is
// zero, the fields are as narrow as they can be, and Limbs is bigint.SignedLimbs(HeightBits).
// Equal polynomials have equal arrays.
type Poly struct {
	Terms
	// Envelope is the key that holds each variable's degree.
	Envelope []uint64
	// HeightBits is the bit length of the largest coefficient's absolute value.
	HeightBits int
}

// Zero returns the zero polynomial in so many variables.
func Zero(variables int) *Poly { return Constant(variables, new(bigint.Int)) }

// Constant returns c as a polynomial in so many variables.
func Constant(variables int, c *bigint.Int) *Poly {
	layout := makeLayout(variables, func(int) int { return 0 })
	terms := Terms{Layout: layout, Limbs: bigint.SignedLimbs(c.BitLen())}
	f := &Poly{Terms: terms, Envelope: make([]uint64, 1), HeightBits: c.BitLen()}
	if c.Sign() != 0 {
		f.Keys, f.Coeffs = make([]uint64, 1), make([]uint64, f.Limbs)
		c.FillSigned(f.Coeffs)
	}
	return f
}

// IsOne reports whether f is the constant 1.
func (f *Poly) IsOne() bool { return f.Layout.Bits() == 0 && f.IsMonomial() }

// IsMonomial reports whether there is a single term, whose coefficient is 1.
func (t *Terms) IsMonomial() bool { return t.Len() == 1 && t.Limbs == 1 && t.Coeffs[0] == 1 }

// Degrees returns the degree in each variable. For the zero polynomial they are 0.
func (f *Poly) Degrees() []*bigint.Int { return f.Layout.Unpack(f.Envelope) }

// Equal reports whether two polynomials in the same variables are equal.
func (f *Poly) Equal(g *Poly) bool {
	return f.Limbs == g.Limbs && f.Layout.Equal(g.Layout) && slices.Equal(f.Keys, g.Keys) && slices.Equal(f.Coeffs, g.Coeffs)
}
