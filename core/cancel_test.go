package core_test

import (
	"errors"
	"fmt"
	"math/big"
	"strings"
	"testing"

	"lacunary/core"
)

func cancelled(t *testing.T, formula string, options *core.Options) (*core.RationalFunction, error) {
	return core.ReadRational(t.Context(), []byte(formula), nil, options)
}

// orderings returns the sum of 1/(x_a·(x_a + x_b)·…) over all orders of n variables, which is the
// inverse of their product.
func orderings(n int) string {
	var summands []string
	var extend func(used int, sum, product string)
	extend = func(used int, sum, product string) {
		if used == 1<<n-1 {
			summands = append(summands, "1/(1"+product+")")
		}
		for v := range n {
			if used>>v&1 == 0 {
				longer := fmt.Sprintf("%s+x%d", sum, v)
				extend(used|1<<v, longer, product+"*("+longer+")")
			}
		}
	}
	extend(0, "0", "")
	return strings.Join(summands, " + ")
}

func TestCancel(t *testing.T) {
	var telescope []string
	for k := 1; k <= 300; k++ {
		telescope = append(telescope, fmt.Sprintf("1/(x^2 + %d*x + %d)", 2*k+1, k*(k+1)))
	}
	for formula, want := range map[string]string{
		"(x^2 - y^2)/(x^2 + 2*x*y + y^2)":           "(x - y)/(x + y)",
		"(x^2 - 1)/(x + 1) + x^(2^40)/x^(2^40 - 1)": "2*x - 1",
		"x^-2 + 2//3":                                 "(2*x^2 + 3)/(3*x^2)",
		"1/(1 - x) + 1/(x - 1)":                       "0",
		"1/(x^2 - 1) - 1/(2x - 2)":                    "-1/(2*x + 2)",
		"(1/(x + y) - 1/(y + x))^0":                   "1",
		"1/(1 + 1/(1 + 1/(1 + x)))":                   "(x + 2)/(2*x + 3)",
		"(x^(2^101) - 1)/(x^(2^100) + 1)/x^(2^100)":   "(x^1267650600228229401496703205376 - 1)/x^1267650600228229401496703205376",
		"((1/x)^(2^29))^(2^29)*x^(2^58 + 1)":          "x",
		"(x + 1)^(10^6)/(-x - 1)^(10^6 + 1)":          "-1/(x + 1)",
		"(x+y+z+1)^3000/y + 1/x - (x+y+z+1)^3000/y":   "1/x",
		strings.Join(telescope, " + "):                "300/(x^2 + 302*x + 301)",
		orderings(4):                                  "1/(x0*x1*x2*x3)",
		"((x + 1)^2 - x^2 - 2x - 1)/(x + y) + 1/(-2)": "-1/2",
	} {
		for _, options := range []*core.Options{nil, {Certify: true}, {Method: core.Cyclic}} {
			if options != nil && options.Certify && strings.Contains(formula, "3000") {
				continue // a proof multiplies the powers out
			}
			if got, err := cancelled(t, formula, options); err != nil || got.String() != want {
				t.Errorf("%.60s with %+v: got %.100v and %v, want %s", formula, options, got, err, want)
			}
		}
	}
}

func TestCancelHugePowersOfOneVariable(t *testing.T) {
	for formula, want := range map[string]string{
		"1/x^(2^40) + 1/x":            "(x^1099511627775 + 1)/x^1099511627776",
		"x^(2^40)/x^(2^29)":           "x^1098974756864",
		"y/x^(2^40) + 1/x^(2^40 + 1)": "(x*y + 1)/x^1099511627777",
	} {
		if got, err := cancelled(t, formula, nil); err != nil || got.String() != want {
			t.Errorf("%s: got %v and %v, want %s", formula, got, err, want)
		}
	}
}

func TestCancelAvoidsSwell(t *testing.T) {
	for formula, want := range map[string]string{
		"((x+y+z+1)^2/y)^1500 + 1/x - (x^2 + 2x*(y+z+1) + (y+z+1)^2)^1500/y^1500": "1/x",
		"((x+y+z+1)^3000 + y - (x+y+z+1)^3000)/(x*y + y)":                         "1/(x + 1)",
		orderings(6): "1/(x0*x1*x2*x3*x4*x5)",
	} {
		if got, err := cancelled(t, formula, &core.Options{MaxMemory: 200 << 20}); err != nil || got.String() != want {
			t.Errorf("%.60s: got %.100v and %v, want %s", formula, got, err, want)
		}
	}
}

func TestCancelRefuses(t *testing.T) {
	for formula, want := range map[string]error{
		"x/(1/(x + 1) - 1/(1 + x))": core.ErrZeroDivision,
		"(x - x)^-1":                core.ErrZeroDivision,
		"(1/(x - x))^0":             core.ErrZeroDivision,
		"1/(x + y)^9":               core.ErrLimit,
		"x/0.5":                     core.ErrParse,
	} {
		if _, err := cancelled(t, formula, &core.Options{MaxTerms: 5}); !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", formula, err, want)
		}
	}
}

func TestNegativePowersOfPrograms(t *testing.T) {
	p := &core.Program{
		Variables:    []string{"x"},
		Integers:     []*big.Int{big.NewInt(-2)},
		Polys:        []*core.Poly{succeeded(core.Parse("t + 1"))},
		Instructions: []core.Instruction{{Op: core.OpVariable}, {Op: core.OpPower}, {Op: core.OpSubstitute, B: 1}},
	}
	if got := succeeded(core.Cancel(t.Context(), p, nil)).String(); got != "(x^2 + 1)/x^2" {
		t.Errorf("got %s", got)
	}
	if _, err := core.Expand(t.Context(), p, nil); !errors.Is(err, core.ErrInvalid) {
		t.Errorf("Expand gives %v", err)
	}
}

func TestRationalEliminations(t *testing.T) {
	ctx := t.Context()
	determinant := func(matrix string) *core.RationalFunction {
		return succeeded(core.RationalDeterminant(ctx, succeeded(core.ParseMatrix(ctx, []byte(matrix), nil, nil)), nil, nil))
	}
	f := quotientOf(t, "a x^2 + b", "2c")
	for _, c := range []struct {
		got  *core.RationalFunction
		want string
	}{
		{determinant("[[1, 1/2, 1/3], [1/2, 1/3, 1/4], [1/3, 1/4, 1/5]]"), "1/2160"},
		{determinant("{{a/(x + 1), b/y}, {c/(x + 1), 0}}"), "-b*c/(x*y + y)"},
		{determinant("[1/x, 1/y; y, x]"), "0"},
		{succeeded(core.RationalResultant(ctx, f, quotientOf(t, "x - 1", "3"), "x", nil)), "(a + b)/(18*c)"},
		{succeeded(core.RationalDiscriminant(ctx, f, "x", nil)), "-a*b/c^2"},
		{succeeded(core.RationalDiscriminant(ctx, f, "b", nil)), "1"},
	} {
		if c.got.String() != c.want {
			t.Errorf("got %s, want %s", c.got, c.want)
		}
	}
	if _, err := core.RationalDiscriminant(ctx, f, "c", nil); !errors.Is(err, core.ErrInvalid) {
		t.Errorf("a variable of the denominator gives %v", err)
	}
}
