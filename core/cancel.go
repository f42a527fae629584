package core

// This file holds the formulas and eliminations whose values are rational functions.

import (
	"cmp"
	"context"

	"lacunary/core/internal/arith/rational"
	"lacunary/core/internal/formula/expand"
	"lacunary/core/internal/formula/program"
	"lacunary/core/internal/formula/text"
	"lacunary/core/internal/run"
)

// Cancel is [Expand] for a program whose value is any rational function. It may have negative powers.
func Cancel(ctx context.Context, p *Program, options *Options) (*RationalFunction, error) {
	return compute(ctx, options, func(env *run.Env) *RationalFunction {
		formula, names := p.formula(env, true)
		return &RationalFunction{names, expand.Cancel(env, formula)}
	})
}

// ReadRational is [Read] for any formula, such as "1/(x - 1) - x^-1 + 2//3".
func ReadRational(ctx context.Context, data []byte, syntax *Syntax, options *Options) (*RationalFunction, error) {
	return compute(ctx, options, func(env *run.Env) *RationalFunction {
		syntax := cmp.Or(syntax, &Syntax{})
		formula, names := text.ParseFraction(env, data, syntax.Variables, syntax.ShortForm)
		return &RationalFunction{names, expand.Cancel(env, formula)}
	})
}

// ParseMatrix returns the rows of a matrix that is one text, such as "[[x, 1/2], [0, y]]". They have
// one length, and all entries have the same variables.
func ParseMatrix(ctx context.Context, data []byte, syntax *Syntax, options *Options) ([][]*RationalFunction, error) {
	return compute(ctx, options, func(env *run.Env) [][]*RationalFunction {
		syntax := cmp.Or(syntax, &Syntax{})
		formulas, names := text.ParseMatrix(env, data, syntax.Variables, syntax.ShortForm)
		values := statementValues{env, names, map[*program.Formula]*RationalFunction{}}
		rows := make([][]*RationalFunction, len(formulas))
		for i, row := range formulas {
			for _, formula := range row {
				rows[i] = append(rows[i], values.of(text.Value{Formula: formula}).Value)
			}
		}
		return rows
	})
}

// RationalDeterminant is [Determinant] for rational functions.
func RationalDeterminant(ctx context.Context, rows [][]*RationalFunction, variables []string, options *Options) (*RationalFunction, error) {
	return compute(ctx, options, func(env *run.Env) *RationalFunction {
		requireSquare(rows)
		matrix := expand.MatrixOf(env, rows, func(r *RationalFunction) bool { return rationalOperand(r).fraction.Num.Len() == 0 })
		names, parts := overCommonNames(env, partsOf(matrix.Values...), variables)
		fractions := expand.WithValues(matrix, pairedUp(env, parts))
		return &RationalFunction{names, expand.RationalDeterminant(env, fractions, len(names))}
	})
}

// RationalResultant is [Resultant] for polynomials in a variable whose coefficients are rational
// functions. That variable in a denominator is [ErrInvalid].
func RationalResultant(ctx context.Context, f, g *RationalFunction, variable string, options *Options) (*RationalFunction, error) {
	return compute(ctx, options, func(env *run.Env) *RationalFunction {
		names, fractions, v := eliminatingRationals(env, variable, f, g)
		return &RationalFunction{names, expand.RationalResultant(env, fractions[0], fractions[1], v)}
	})
}

// RationalDiscriminant is [Discriminant] for an operand as [RationalResultant] takes them.
func RationalDiscriminant(ctx context.Context, f *RationalFunction, variable string, options *Options) (*RationalFunction, error) {
	return compute(ctx, options, func(env *run.Env) *RationalFunction {
		names, fractions, v := eliminatingRationals(env, variable, f)
		return &RationalFunction{names, expand.RationalDiscriminant(env, fractions[0], v)}
	})
}

func eliminatingRationals(env *run.Env, variable string, operands ...*RationalFunction) ([]string, []rational.Fraction, int) {
	names, parts, v := eliminating(env, variable, partsOf(operands...)...)
	fractions := pairedUp(env, parts)
	for _, r := range fractions {
		if r.Den.Layout.Width(v) > 0 {
			run.Fail(run.ErrInvalid, "the variable %s occurs in a denominator, so the operand is no polynomial in it; take its numerator", variable)
		}
	}
	return names, fractions, v
}
