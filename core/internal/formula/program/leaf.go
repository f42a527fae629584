package program

// This file converts between the leaves of a program and polynomials.

import (
	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/poly/sparse"
)

// Poly appends a polynomial in the program's variables.
func (p *Program) Poly(f *sparse.Poly) int32 {
	p.given = append(Grow(p.env, p.given, 1), f)
	return p.Step(Given, int32(len(p.given)-1), 0)
}

// Leaf returns the value of a Sum or a Given.
func (p *Program) Leaf(node Node) *sparse.Poly {
	if node.Op == Given {
		return p.given[node.A]
	}
	widths, height := make([]int, p.Variables), 0
	for t := node.A; t < node.B; t++ {
		height = max(height, p.bitLen(p.terms[t].coeff))
		for _, f := range p.factorsOf(t) {
			widths[f.Variable] = max(widths[f.Variable], p.bitLen(f.Exponent))
		}
	}
	layout := sparse.NewLayout(widths)
	terms := sparse.NewTerms(p.env, layout, bigint.SignedLimbs(height), int(node.B-node.A))
	terms.Blocks(p.env, func(lo, hi int) {
		var x bigint.Int
		for i := lo; i < hi; i++ {
			t, key := node.A+int32(i), terms.Key(i)
			p.Big(p.terms[t].coeff, &x).FillSigned(terms.Coeff(i))
			for _, f := range p.factorsOf(t) {
				if e, small := f.Exponent.Small(); small {
					sparse.Deposit(key, layout.Offset(int(f.Variable)), uint64(e))
				} else {
					layout.Put(key, int(f.Variable), p.Big(f.Exponent, &x).Limbs())
				}
			}
		}
	})
	return sparse.New(p.env, terms)
}

// SingleTerm returns the term of a leaf that is a Sum of one. Its variables are distinct, and its exponents
// positive.
func (p *Program) SingleTerm(node Node) (coeff *bigint.Int, factors []Factor, ok bool) {
	if node.Op != Sum || node.B-node.A != 1 {
		return nil, nil, false
	}
	return p.Big(p.terms[node.A].coeff, new(bigint.Int)), p.factorsOf(node.A), true
}

// writeOutGiven makes a Sum of each Given. Bounds and code read nothing but sums, and a formula that
// is multiplied out needs neither.
func (f *Formula) writeOutGiven() {
	if f.sums != nil {
		return
	}
	f.sums = map[int32]Node{}
	for _, i := range f.Steps {
		if node := f.Nodes[i]; node.Op == Given {
			f.sums[i] = f.writeOut(f.given[node.A])
		}
	}
}

func (p *Program) writeOut(f *sparse.Poly) Node {
	occurring := f.Layout.Occurring()
	var factors []Factor
	var coeff bigint.Int
	for i := range f.Len() {
		p.poll(int32(i))
		factors = factors[:0]
		for _, v := range occurring {
			if f.Layout.Width(v) > SmallBits {
				factors = append(factors, Factor{int32(v), p.Int(f.Layout.Exponent(f.Key(i), v))})
			} else if e := f.Layout.Word(f.Key(i), v); e != 0 {
				factors = append(factors, Factor{int32(v), Small(int64(e))})
			}
		}
		p.Term(p.Int(coeff.SetSigned(f.Coeff(i))), factors)
	}
	return p.closeSum()
}

// asSum returns node i, with a Sum in place of a Given. It comes after writeOutGiven.
func (f *Formula) asSum(i int32) Node {
	if f.Nodes[i].Op == Given {
		return f.sums[i]
	}
	return f.Nodes[i]
}
