package expand

// This file turns resultants and discriminants into programs.

import (
	"slices"

	"lacunary/core/internal/formula/program"
	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
)

// maxEliminatedDegree is the largest degree at which a polynomial is written out coefficient by
// coefficient.
const maxEliminatedDegree = 1 << 20

// Discriminant returns that of f in the variable v. It is 0 for the degree 0, and 1 for the degree 1.
func Discriminant(env *run.Env, f *sparse.Poly, v int) *sparse.Poly {
	degreeBits := f.Layout.Width(v)
	if degreeBits <= 1 {
		return constant(f, int64(degreeBits))
	}
	u := collect(env, f, v)
	if lowest := u[len(u)-1]; lowest.exponent.BitLen() > 1 {
		return constant(f, 0) // 0 is a double root
	}
	p := program.New(env, f.Layout.Variables())
	return Run(env, p.Formula(p.Elimination(program.Discriminant, u.nodes(env, p))))
}

// Resultant returns that of f and g in the variable v, which is 0 if either is 0.
func Resultant(env *run.Env, f, g *sparse.Poly, v int) *sparse.Poly {
	if isZero(f) || isZero(g) {
		return constant(f, 0)
	}
	a, b := collect(env, f, v), collect(env, g, v)
	switch {
	case a.degree().Sign() == 0:
		return power(env, f, b.degree())
	case b.degree().Sign() == 0:
		return power(env, g, a.degree())
	}
	stride := deflate(env, a, b)
	p := program.New(env, f.Layout.Variables())
	value := Run(env, p.Formula(resultantNode(env, p, a, b)))
	if stride.BitLen() > 1 {
		return power(env, value, stride) // Res(a(x^k), b(x^k)) = Res(a, b)^k
	}
	return value
}

// resultantNode appends Res(a, b) to a program, for positive degrees.
func resultantNode(env *run.Env, p *program.Program, a, b inOneVariable) int32 {
	switch {
	case poweringWins(b, a):
		return byPowering(env, p, a, b)
	case poweringWins(a, b):
		swapped := byPowering(env, p, b, a)
		if a.degree().Bit(0) == 1 && b.degree().Bit(0) == 1 {
			return p.Step(program.Negate, swapped, 0)
		}
		return swapped
	}
	return p.Elimination(program.Resultant, a.nodes(env, p), b.nodes(env, p))
}

// power returns f^n as a formula, so that it is checked like one. It is multiplied out under any method.
func power(env *run.Env, f *sparse.Poly, n *bigint.Int) *sparse.Poly {
	p := program.New(env, f.Layout.Variables())
	return Run(forSteps(env), p.Formula(p.Power(p.Poly(f), p.Int(n))))
}

// An inOneVariable is a polynomial in the eliminated variable: its terms that are not zero, highest first.
type inOneVariable []univariateTerm

// A univariateTerm is a power of the eliminated variable, times a polynomial without it.
type univariateTerm struct {
	exponent *bigint.Int
	coeff    *sparse.Poly
}

func (u inOneVariable) degree() *bigint.Int { return u[0].exponent }

// collect returns f as a polynomial in the variable v.
func collect(env *run.Env, f *sparse.Poly, v int) (u inOneVariable) {
	// With v as a new first variable, the terms of a coefficient are neighbours.
	widths := []int{f.Layout.Width(v)}
	for w := range f.Layout.Variables() {
		widths = append(widths, f.Layout.Width(w))
	}
	widths[1+v] = 0
	moved := *f.Rename(env, sparse.NewLayout(widths), func(w int) int {
		if w == v {
			return 0
		}
		return w + 1
	})
	env.Need(f.Bytes(), "a polynomial")
	moved.Coeffs = slices.Clone(moved.Coeffs) // they are those of f, and sorting moves them
	sorted := sparse.New(env, &moved)

	coeffLayout := sparse.NewLayout(widths[1:])
	termBytes := float64(256 + 8*len(widths))
	for lo := 0; lo < sorted.Len(); {
		hi := endOfRun(sorted, lo)
		env.Need(2*f.Bytes()+float64(len(u))*termBytes, "a polynomial's coefficients")
		coeff := sorted.Slice(lo, hi).Rename(env, coeffLayout, func(w int) int { return w - 1 })
		exponent := sorted.Layout.Exponent(sorted.Key(lo), 0)
		u = append(u, univariateTerm{exponent, sparse.Sorted(env, coeff)})
		lo = hi
	}
	return u
}

// endOfRun returns the first term after lo that has another exponent of the first variable.
func endOfRun(f *sparse.Poly, lo int) int {
	limbs := (f.Layout.Width(0) + 63) / 64
	first, other := make([]uint64, limbs), make([]uint64, limbs)
	f.Layout.Get(first, f.Key(lo), 0)
	for i := lo + 1; i < f.Len(); i++ {
		f.Layout.Get(other, f.Key(i), 0)
		if !slices.Equal(first, other) {
			return i
		}
	}
	return f.Len()
}

// nodes appends all the coefficients to a program, zeros included, and returns them lowest first.
func (u inOneVariable) nodes(env *run.Env, p *program.Program) []int32 {
	if u.degree().Cmp(bigint.NewInt(maxEliminatedDegree)) > 0 {
		run.Fail(run.ErrLimit, "the degree in the eliminated variable is above %d, which is the limit", maxEliminatedDegree)
	}
	degree := int(u.degree().Uint64())
	env.Need(64*float64(degree), "a polynomial's coefficients")
	nodes := zeros(p, degree+1)
	for _, term := range u {
		nodes[term.exponent.Uint64()] = p.Poly(term.coeff)
	}
	return nodes
}

// zeros appends the empty sum to a program, and returns its node n times.
func zeros(p *program.Program, n int) []int32 { return slices.Repeat([]int32{p.Sum()}, n) }

// deflate divides all exponents by their greatest common divisor, and returns it.
func deflate(env *run.Env, a, b inOneVariable) *bigint.Int {
	terms, stride := slices.Concat(a, b), new(bigint.Int)
	for _, term := range terms {
		env.Check()
		stride.GCD(nil, nil, term.exponent, stride)
	}
	for _, term := range terms {
		term.exponent.Quo(term.exponent, stride)
	}
	return stride
}
