package expand

// This file checks what was multiplied out against the program's value at a random point. The two
// share no arithmetic, so a fault in either shows.

import (
	"lacunary/core/internal/check/verify"
	"lacunary/core/internal/formula/program"
	"lacunary/core/internal/probe/box"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/price"
)

// checkShare is the most that a check may cost without certify, as a share of the work it checks.
const checkShare = 0.1

// check fails with ErrInternal unless a node has the given value.
func (m *multiplier) check(node int32, value fraction) {
	checkValue(m.env, m.formula, node, value, m.work())
}

// checkValue is check for a value that took so many nanoseconds of work.
func checkValue(env *run.Env, f *program.Formula, node int32, value fraction, work float64) {
	if !env.Certify && !run.CheckAll && checkPrice(env, f, value) > checkShare*work {
		return
	}
	compare := func() {
		if !agrees(env, f, node, value) {
			run.Fail(run.ErrInternal, "internal error in lacunary: a formula failed its check, and is withheld; please report it")
		}
	}
	if env.Certify {
		compare()
	} else {
		succeeds(compare, run.ErrLimit) // a value is not given up because its check does not fit
	}
}

// agrees reports whether a node has the given value, within the error bound.
func agrees(env *run.Env, f *program.Formula, node int32, value fraction) bool {
	p := f.Program
	if value.denominator != nil {
		node = p.Step(program.Multiply, node, p.Poly(value.denominator))
	}
	return verify.Box(env, p.Formula(node).WrittenOut().CompileFractions().Box(), &box.Problem{Variables: p.Variables}, value.numerator)
}

func checkPrice(env *run.Env, f *program.Formula, value fraction) float64 {
	const pricedErrorBits = 64
	steps, valueWords := f.Length()+f.Terms(), words(value.numerator)
	if value.denominator != nil {
		steps += float64(value.denominator.Len())
		valueWords += words(value.denominator)
	}
	each := price.FormulaCheckSetUp + price.FormulaCheckStep*steps + price.FormulaCheckWord*valueWords
	return each * max(1, float64(env.ErrorBits)/pricedErrorBits)
}
