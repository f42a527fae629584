package expand

// This file takes the resultant of g, of low degree n, with a lacunary f of any degree m.
//
// Let c be the leading coefficient of g, and β its roots. The monic G(y) = c^(n−1)·g(y/c) has the
// roots cβ, and F(y) = Σ f_i·c^(m−i)·y^i takes the value c^m·f(β) there. So
//
//	Res(g, f) = c^m·∏f(β) = Res(G, F mod G)/c^(m(n−1)),
//
// and the powers of y modulo G come from repeated squaring, as steps of a program.

import (
	"lacunary/core/internal/formula/program"
	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/run"
)

// poweringSteps is how many steps of a program weigh as much as one step of Euclid's algorithm. It
// is cautious, since powering loosens the bounds on degrees.
var poweringSteps = 16.0

// mostPoweringSteps limits the length of the program.
const mostPoweringSteps = 1 << 26

// poweringWins reports whether powering reduces f modulo g faster than long division. They take about
// #f·log m·n² and m·n steps.
func poweringWins(f, g inOneVariable) bool {
	m, n := f.degree().Float64(), g.degree().Float64()
	steps := float64(len(f)) * float64(f.degree().BitLen()) * n * n
	return steps*poweringSteps < m*n && steps < mostPoweringSteps
}

// A residueRing appends arithmetic modulo a monic polynomial to a program. Its elements are lists of
// nodes, lowest first, of at most the modulus's degree.
type residueRing struct {
	*program.Program
	modulus []int32 // without the leading 1
}

func (r residueRing) reduce(a []int32) []int32 {
	n := len(r.modulus)
	for ; len(a) > n; a = a[:len(a)-1] {
		low := a[len(a)-1-n:]
		for j, c := range r.modulus {
			low[j] = r.Step(program.Subtract, low[j], r.Step(program.Multiply, low[n], c))
		}
	}
	return a
}

func (r residueRing) square(a []int32) []int32 {
	square := zeros(r.Program, 2*len(a)-1)
	for i, x := range a {
		for j, y := range a {
			square[i+j] = r.Step(program.Add, square[i+j], r.Step(program.Multiply, x, y))
		}
	}
	return r.reduce(square)
}

// power returns y^e.
func (r residueRing) power(env *run.Env, e *bigint.Int) []int32 {
	if len(r.modulus) == 1 {
		return []int32{r.Power(r.Step(program.Negate, r.modulus[0], 0), r.Int(e))}
	}
	a := []int32{r.Monomial(program.Small(1))}
	for bit := e.BitLen() - 1; bit >= 0; bit-- {
		env.Check()
		a = r.square(a)
		if e.Bit(bit) == 1 {
			timesY := append(zeros(r.Program, 1), a...)
			a = r.reduce(timesY)
		}
	}
	return a
}

// byPowering appends Res(g, f) to a program.
func byPowering(env *run.Env, p *program.Program, g, f inOneVariable) int32 {
	monic := g.nodes(env, p)
	m, n := f.degree(), len(monic)-1
	c := monic[n]
	powerOfC := func(e *bigint.Int) int32 { return p.Power(c, p.Int(e)) }
	for i := range n {
		monic[i] = p.Step(program.Multiply, monic[i], powerOfC(bigint.NewInt(int64(n-1-i))))
	}
	monic[n] = p.Monomial(program.Small(1))

	residues := residueRing{p, monic[:n]}
	rest := zeros(p, n) // F mod G
	for _, term := range f {
		coeff := p.Step(program.Multiply, p.Poly(term.coeff), powerOfC(new(bigint.Int).Sub(m, term.exponent)))
		for i, y := range residues.power(env, term.exponent) {
			rest[i] = p.Step(program.Add, rest[i], p.Step(program.Multiply, coeff, y))
		}
	}
	if n == 1 {
		return rest[0]
	}
	excess := new(bigint.Int).Mul(m, bigint.NewInt(int64(n-1)))
	return p.Step(program.Divide, p.Elimination(program.Resultant, monic, rest), powerOfC(excess))
}
