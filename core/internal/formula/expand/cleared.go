package expand

// This file takes determinants, resultants and discriminants of rational functions. Each is homogeneous
// in a row or an operand, so denominators are cleared, and divide the result over the integers.

import (
	"lacunary/core/internal/arith"
	"lacunary/core/internal/arith/gcd"
	"lacunary/core/internal/arith/rational"
	"lacunary/core/internal/formula/program"
	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
)

// A divisorPower is a polynomial that is not zero, with an exponent that is not negative.
type divisorPower struct {
	base     *sparse.Poly
	exponent *bigint.Int
}

// overPowers returns f over a product of powers, in lowest terms. They cancel one by one.
func overPowers(env *run.Env, f *sparse.Poly, divisors ...divisorPower) rational.Fraction {
	p := program.New(env, f.Layout.Variables())
	value := p.Poly(f)
	for _, d := range divisors {
		if !d.base.IsOne() && !isZero(f) {
			value = p.Step(program.Divide, value, p.Power(p.Poly(d.base), p.Int(d.exponent)))
		}
	}
	return Cancel(forSteps(env), p.Formula(value))
}

// RationalDeterminant returns that of a matrix in so many variables. It clears the rows or the columns,
// whichever have the shorter common denominators.
func RationalDeterminant(env *run.Env, m Matrix[rational.Fraction], variables int) rational.Fraction {
	d := newDenominators(forSteps(env).Intermediate(), m.Values, variables)
	multiples, size := d.ofRows(m, unlimited)
	columns := m.transposed()
	if ofColumns, columnSize := d.ofRows(columns, size); columnSize < size {
		m = columns
		multiples = ofColumns
	}
	memory := reservation{env: env, what: "the matrix"}
	defer memory.release()
	// An entry that needs no factor keeps its number, and each other one gets a new number.
	cleared := polyMatrix{make([]*sparse.Poly, len(m.Values)), m.places, make([][]int32, m.order())}
	for k, x := range m.Values {
		cleared.Values[k] = x.Num
	}
	var divisors []divisorPower
	for i, row := range m.which {
		env.Check()
		lacking := map[*sparse.Poly]*sparse.Poly{} // by denominator
		for _, k := range row {
			den := d.byValue[k]
			if lacking[den] == nil {
				lacking[den] = d.quotient(multiples[i], den)
			}
			if !lacking[den].IsOne() {
				cleared.Values = append(cleared.Values, memory.replace(nil, d.product(m.Values[k].Num, lacking[den])))
				k = int32(len(cleared.Values) - 1)
			}
			cleared.which[i] = append(cleared.which[i], k)
		}
		divisors = append(divisors, divisorPower{multiples[i], integerOne})
	}
	return overPowers(env, Determinant(env.Intermediate(), cleared, variables), divisors...)
}

// denominators are those of a matrix. Most matrices have few, and those mostly integers.
type denominators struct {
	env       *run.Env
	variables int
	byValue   []*sparse.Poly // in which equal ones are nearly always one object
}

func newDenominators(env *run.Env, values []rational.Fraction, variables int) *denominators {
	d := &denominators{env, variables, make([]*sparse.Poly, len(values))}
	byHash := map[uint64]*sparse.Poly{}
	for k, x := range values {
		hash := x.Den.Hash(env, func(v int) uint64 { return uint64(v) })
		if byHash[hash] == nil || !byHash[hash].Equal(x.Den) {
			byHash[hash] = x.Den
		}
		d.byValue[k] = byHash[hash]
	}
	return d
}

// ofRows returns the least common denominator of each row, and a measure of their size. It stops once that
// has reached a bound.
func (d *denominators) ofRows(m Matrix[rational.Fraction], bound float64) (multiples []*sparse.Poly, size float64) {
	one := sparse.Constant(d.variables, integerOne)
	for _, row := range m.which {
		multiple, seen := one, map[*sparse.Poly]bool{}
		for _, k := range row {
			if den := d.byValue[k]; !seen[den] {
				seen[den] = true
				multiple = d.lcm(multiple, den)
			}
			if size+denominatorSize(multiple) >= bound {
				return nil, bound
			}
		}
		multiples = append(multiples, multiple)
		size += denominatorSize(multiple)
	}
	return multiples, size
}

// areShortIntegers reports whether two polynomials are integers on which no operation takes long.
func areShortIntegers(f, g *sparse.Poly) bool {
	const shortLimbs = 64
	return isConstant(f) && isConstant(g) && max(f.Limbs, g.Limbs) <= shortLimbs
}

func (d *denominators) lcm(f, g *sparse.Poly) *sparse.Poly {
	d.env.Check()
	switch {
	case f.IsOne():
		return g
	case g.IsOne():
		return f
	case areShortIntegers(f, g):
		multiple := f.Int(0)
		_, lacking := lowestIntegers(multiple, g.Int(0))
		return sparse.Constant(d.variables, new(bigint.Int).Mul(multiple, lacking))
	}
	return gcd.LCM(d.env, f, g)
}

// product is for an entry and what its denominator lacks. Planning takes longer than a short product by a word.
func (d *denominators) product(f, g *sparse.Poly) *sparse.Poly {
	if !isConstant(g) || f.HeightBits+g.HeightBits >= 64 || f.Bytes() > sharedFactorBytes {
		return arith.Multiply(d.env, f, g)
	}
	terms := f.Terms
	terms.Coeffs = make([]uint64, f.Len())
	for i, coeff := range f.Coeffs {
		terms.Coeffs[i] = coeff * g.Coeffs[0]
	}
	return sparse.SortedWithin(d.env, &terms, f.Envelope)
}

// quotient is for a multiple and its divisor.
func (d *denominators) quotient(f, g *sparse.Poly) *sparse.Poly {
	if areShortIntegers(f, g) {
		return sparse.Constant(d.variables, new(bigint.Int).Quo(f.Int(0), g.Int(0)))
	}
	return arith.Divide(d.env, f, g)
}

// denominatorSize is about the bits of a polynomial's terms, and 0 for the polynomial 1.
func denominatorSize(f *sparse.Poly) float64 {
	return float64(f.Len()) * float64(f.HeightBits-1+f.Layout.Bits())
}

// RationalResultant returns that of f and g in the variable v, which their denominators lack.
func RationalResultant(env *run.Env, f, g rational.Fraction, v int) rational.Fraction {
	value := Resultant(env.Intermediate(), f.Num, g.Num, v)
	return overPowers(env, value, divisorPower{f.Den, degreeIn(g.Num, v)}, divisorPower{g.Den, degreeIn(f.Num, v)})
}

// RationalDiscriminant returns that of f in the variable v, which its denominator lacks. For the degree
// n it is homogeneous of the degree 2n − 2.
func RationalDiscriminant(env *run.Env, f rational.Fraction, v int) rational.Fraction {
	value := Discriminant(env.Intermediate(), f.Num, v)
	exponent := new(bigint.Int).Sub(degreeIn(f.Num, v), integerOne) // it is −1 only where the value is 0
	return overPowers(env, value, divisorPower{f.Den, exponent.Lsh(exponent, 1)})
}

func degreeIn(f *sparse.Poly, v int) *bigint.Int { return f.Layout.Exponent(f.Envelope, v) }
