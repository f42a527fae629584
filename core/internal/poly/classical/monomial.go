package classical

// This file multiplies and divides by a single term.

import (
	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/scratch"
)

// fresh returns n entries of so many words each, with any contents.
func fresh(env *run.Env, n, each int) []uint64 {
	env.Need(8*float64(n)*float64(each), "a polynomial")
	return scratch.Fresh(n * each)
}

// scaled returns a product with one row. It shares the keys or coefficients that do not change.
func (p *Product) scaled() *sparse.Poly {
	env, b, out := p.env, &p.b, p.b
	env.CheckTerms(b.Len())
	if base := p.a.Keys; !bigint.IsZero(base) {
		out.Keys = fresh(env, b.Len(), p.words)
		b.Blocks(env, func(lo, hi int) {
			for j := lo * p.words; j < hi*p.words; j += p.words {
				sparse.AddKeys(out.Keys[j:j+p.words], base, b.Keys[j:])
			}
		})
	}
	if !p.a.IsMonomial() {
		out.Limbs, out.Coeffs = p.limbs, fresh(env, b.Len(), p.limbs)
		out.Blocks(env, func(lo, hi int) { p.scale(out.Coeffs[lo*p.limbs:hi*p.limbs], lo) })
	}
	return sparse.SortedWithin(env, &out, p.envelope)
}

// scale fills coeffs with the products of the only row from column lo on.
func (p *Product) scale(coeffs []uint64, lo int) {
	switch a := p.a.Coeffs[0]; {
	case !p.wordCoefficients():
		clear(coeffs)
		c, a, b := calculator{env: p.env}, p.a.Int(0), new(bigint.Int)
		for j := range len(coeffs) / p.limbs {
			c.addProduct(coeffs[j*p.limbs:][:p.limbs], a, b.SetSigned(p.b.Coeff(lo+j)))
		}
	case p.limbs == 1:
		for j, b := range p.b.Coeffs[lo:][:len(coeffs)] {
			coeffs[j] = a * b
		}
	default:
		for j, b := range p.b.Coeffs[lo:][:len(coeffs)/2] {
			coeffs[2*j+1], coeffs[2*j] = times(a, b)
		}
	}
}

// byMonomial returns the quotient by a single term.
func (d *Division) byMonomial() *sparse.Poly {
	env, f, out := d.env, &d.f, d.f
	if base := d.g.Keys; !bigint.IsZero(base) {
		out.Keys = fresh(env, f.Len(), d.words)
		f.Blocks(env, func(lo, hi int) {
			for i := lo * d.words; i < hi*d.words; i += d.words {
				key := out.Keys[i : i+d.words]
				sparse.SubKeys(key, f.Keys[i:], base)
				if !d.bound.Holds(key) {
					d.failRemainder(0, f.Key(i/d.words), f.Coeff(i/d.words))
				}
			}
		})
	}
	if !d.g.IsMonomial() {
		out.Limbs = bigint.SignedLimbs(max(0, d.fBits-d.gBits+1))
		out.Coeffs = fresh(env, f.Len(), out.Limbs)
		f.Blocks(env, func(lo, hi int) {
			c, divisor, q := calculator{env: env}, d.g.Int(0), new(bigint.Int)
			for i := lo; i < hi; i++ {
				if word, ok := d.wordQuotient(f.Coeff(i)); ok {
					bigint.Extend(out.Coeff(i), []uint64{word})
				} else if c.quotient(q, f.Coeff(i), divisor) {
					q.FillSigned(out.Coeff(i))
				} else {
					d.failRemainder(0, f.Key(i), f.Coeff(i))
				}
			}
		})
	}
	env.CheckTerms(f.Len())
	return sparse.SortedWithin(env, &out, d.bound.Envelope)
}
