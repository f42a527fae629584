package cyclic

import (
	"errors"
	"math/big"
	"testing"

	"lacunary/core/internal/run"
	"lacunary/core/internal/testutil/testpoly"
	"lacunary/core/internal/testutil/testrun"
)

// Modulo primes that are 1 modulo 2^k, the fraction 1/2^k is a short integer, and another for each prime.
func TestQuotientWithAPowerOfTwoForDenominator(t *testing.T) {
	const mostImages = 200
	errEndless := errors.New("the images do not end")
	random := testrun.Rand(t)
	for k := 1; k <= 12; k++ {
		for _, exponentBits := range []int{25, 70} {
			shape := testpoly.Shape{Variables: 4, Terms: 30, ExponentBits: exponentBits, CoeffBits: 8}
			g, h := testpoly.Random(random, shape), testpoly.Random(random, shape)
			power := testpoly.New(shape.Variables)
			power.Add(big.NewInt(1<<k), new(big.Int), new(big.Int), new(big.Int), new(big.Int))
			numerator := h.Times(power)
			numerator.Add(big.NewInt(1), h.Terms()[h.Len()/2].Exponents...)
			images := 0
			options := run.Options{Progress: func(run.Progress) error {
				images++
				if images > mostImages {
					return errEndless
				}
				return nil
			}}
			err := testrun.Try(random, options, func(env *run.Env) {
				Divide(env, g.Times(numerator).Sparse(env), g.Times(power).Sparse(env))
			})
			if !errors.Is(err, run.ErrNotDivisible) {
				t.Errorf("a denominator of 2^%d, with exponents of %d bits: %v", k, exponentBits, err)
			}
		}
	}
}
