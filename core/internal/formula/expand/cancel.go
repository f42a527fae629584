package expand

// This file takes a formula to lowest terms.
//
// Its values stay factored (factored.go), and only sums multiply anything out (sum.go). A part without
// divisions goes to Run. Where sums still swell, the answer is reconstructed from the formula's values:
// that is tried whenever the work has grown by a factor, for a share of it.

import (
	"context"
	"errors"

	"lacunary/core/internal/arith/rational"
	"lacunary/core/internal/formula/program"
	"lacunary/core/internal/interp"
	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/probe/box"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/price"
)

const (
	// Reconstruction is first tried after firstAttempt nanoseconds, and again whenever the work has grown
	// by attemptGrowth. An attempt may take attemptShare of the work, so all that fail add a sixth.
	firstAttempt, attemptGrowth, attemptShare = 2e7, 4, 1.0 / 8
	// lastAttempt is the nanoseconds that reconstruction gets at least, once the sums have met a limit.
	lastAttempt = 2e9
	// instructionPrice is the nanoseconds that an instruction takes in a batch, beside those for each point.
	instructionPrice = 15
)

// errReconstructed unwinds the sums when reconstruction has finished first.
var errReconstructed = errors.New("reconstructed")

// A canceller is the state of one formula on its way to lowest terms.
type canceller struct {
	env     *run.Env // for intermediate results
	formula *program.Formula
	budget  budget // until the next attempt at reconstruction
	memory  reservation

	factors   int                // how many were made
	shared    map[uint64]*factor // the short ones, by their hashes
	variables []*factor          // nil until one is needed
	lazy      *restrictor        // likewise

	keptPowers map[factorPower]*sparse.Poly // the short ones
	keptBytes  float64                      // of those, and of the factors' products

	denominators  []*sparse.Poly // hints for reconstruction
	code          *program.Code  // nil before the first attempt
	reconstructed rational.Fraction
}

// Cancel returns the value of a formula in lowest terms. Eliminations have no place in one that divides.
func Cancel(env *run.Env, f *program.Formula) rational.Fraction {
	if !f.Divides() {
		return rational.Of(Run(env, f))
	}
	c := newCanceller(env, f.WrittenOut().Shared())
	defer c.memory.release()
	value := c.run()
	env.CheckTerms(max(value.Num.Len(), value.Den.Len()))
	return value
}

func newCanceller(env *run.Env, f *program.Formula) *canceller {
	c := &canceller{env: forSteps(env).Intermediate(), formula: f, shared: map[uint64]*factor{}}
	c.memory = reservation{env: env, what: "taking the formula to lowest terms"}
	c.variables = make([]*factor, f.Variables)
	c.keptPowers = map[factorPower]*sparse.Poly{}
	switch {
	case env.Certify || env.Method == run.Heap || env.Method == run.Paper:
		c.budget.allowed = unlimited
	case env.Method == run.Auto:
		c.budget.allowed = firstAttempt + leastRecoveryPrice(f)
	}
	return c
}

func (c *canceller) restrictor() *restrictor {
	if c.lazy == nil {
		c.lazy = newRestrictor(c.env, c.formula.Variables)
	}
	return c.lazy
}

// run returns the value from whichever way finishes first.
func (c *canceller) run() rational.Fraction {
	if c.budget.allowed == 0 { // the method asks for values
		if c.reconstruct(lastAttempt) {
			return c.reconstructed
		}
		c.budget.allowed += firstAttempt
	}
	var value factored
	err := run.Catch(func() { value = c.evaluate() })
	mayReconstruct := errors.Is(err, run.ErrLimit) && c.budget.allowed != unlimited
	if errors.Is(err, errReconstructed) || mayReconstruct && c.reconstruct(max(lastAttempt, c.budget.work())) {
		return c.reconstructed
	}
	if err != nil {
		run.Abort(err)
	}
	c.budget.allowed = unlimited // what is left is as long as the answer
	answer := rational.New(c.env, c.expanded(value.top, value.powers), c.expanded(value.bottom, scaled(value.powers, -1)))
	checkValue(c.env, c.formula, c.formula.Root, fraction{numerator: answer.Num, denominator: answer.Den}, c.budget.work())
	return answer
}

// paid does one operation on polynomials. Where the budget ends, reconstruction gets its turn first.
func (c *canceller) paid(operation func(arithmetic) *sparse.Poly) (result *sparse.Poly) {
	for {
		err := run.Catch(func() { result = operation(arithmetic{c.env, &c.budget}) })
		if err == nil {
			return result
		}
		refused, isOver := errors.AsType[overBudget](err)
		if !isOver {
			run.Abort(err)
		}
		due := c.budget.spent + refused.price
		if c.reconstruct(attemptShare * min(due-c.budget.overpaid, attemptGrowth*c.budget.allowed)) {
			run.Abort(errReconstructed)
		}
		c.budget.allowed *= attemptGrowth
	}
}

func (c *canceller) plus(f, g *sparse.Poly) *sparse.Poly {
	return c.paid(func(a arithmetic) *sparse.Poly { return a.add(f, g) })
}

func (c *canceller) mul(f, g *sparse.Poly) *sparse.Poly {
	return c.paid(func(a arithmetic) *sparse.Poly { return a.mul(f, g) })
}

func (c *canceller) div(f, g *sparse.Poly) *sparse.Poly {
	return c.paid(func(a arithmetic) *sparse.Poly { return a.div(f, g) })
}

func (c *canceller) power(f *sparse.Poly, n *bigint.Int) *sparse.Poly {
	return c.paid(func(a arithmetic) *sparse.Poly { return a.power(f, n) })
}

// mostHints is the most factors of divisors with which reconstruction is tried. It searches for each of
// them on lines of as high a degree, which takes far longer than its probes are priced at.
const mostHints = 256

// reconstruct tries for so many nanoseconds to find the answer from the formula's values, and reports
// whether it did.
func (c *canceller) reconstruct(nanoseconds float64) bool {
	if len(c.denominators) > mostHints {
		return false
	}
	allowance := budget{allowed: nanoseconds}
	attempt := func() {
		if c.code == nil {
			c.code = c.formula.CompileFractions()
		}
		values := c.code.Box()
		counted := func(ctx context.Context, batch *box.Batch) error {
			each := price.RecoveryProbe + price.RecoveryProduct*c.code.Products*field.Slowness()
			arithmetic{c.env, &allowance}.pay(price.RecoveryPrime + instructionPrice*float64(c.code.Instructions()) + each*float64(batch.Count))
			return values(ctx, batch)
		}
		problem := &box.Problem{Variables: c.formula.Variables, PrimeBits: field.VectorBits}
		quiet := c.env.With(func(o *run.Options) { o.Warn = nil }) // its warnings are about a user's box
		c.reconstructed = interp.Reconstruct(quiet, counted, problem, 1, c.denominators)[0]
	}
	isOverBudget := false
	// A divisor that is zero declines every point. The sums will say which it is.
	hasEnded := succeeds(func() { isOverBudget = !succeeds(attempt, errOverBudget) }, run.ErrLimit, run.ErrBox, run.ErrBounds)
	if isOverBudget {
		return false
	}
	// Word primes see no degree beyond their own size, and the formula may have one.
	if hasEnded && agrees(c.env, c.formula, c.formula.Root, fraction{numerator: c.reconstructed.Num, denominator: c.reconstructed.Den}) {
		return true
	}
	c.budget.allowed = unlimited // more time would not help it
	return false
}
