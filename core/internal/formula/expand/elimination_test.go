package expand

import (
	"errors"
	"fmt"
	"math/big"
	"strings"
	"testing"

	"lacunary/core/internal/formula/program"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/price"
	"lacunary/core/internal/testutil/testformula"
	"lacunary/core/internal/testutil/testpoly"
	"lacunary/core/internal/testutil/testrun"
)

func variable(env *run.Env, v, variables int) *sparse.Poly {
	exponents := make([]int64, variables)
	exponents[v] = 1
	return testpoly.New(variables).AddSmall(1, exponents...).Sparse(env)
}

// genericDiscriminant returns that of a0 + a1·x + … + an·x^n.
func genericDiscriminant(env *run.Env, n int) *sparse.Poly {
	f := testpoly.New(n + 2)
	for i := range n + 1 {
		exponents := make([]int64, n+2)
		exponents[i], exponents[n+1] = 1, int64(i)
		f.AddSmall(1, exponents...)
	}
	return Discriminant(env, f.Sparse(env), n+1)
}

func matrixOf(n int, entry func(i, j int) *sparse.Poly) [][]*sparse.Poly {
	rows := make([][]*sparse.Poly, n)
	for i := range n {
		for j := range n {
			rows[i] = append(rows[i], entry(i, j))
		}
	}
	return rows
}

func toeplitz(env *run.Env, n int) *sparse.Poly {
	return determinantOf(env, matrixOf(n, func(i, j int) *sparse.Poly { return variable(env, max(i-j, j-i), n) }), n)
}

func TestPublishedTermCounts(t *testing.T) {
	testrun.Do(t, func(env *run.Env) {
		for i, want := range []int{2, 5, 16, 59, 246, 1103, 5247, 26059} {
			if got := genericDiscriminant(env, i+2).Len(); got != want {
				t.Errorf("the discriminant of degree %d has %d terms, want %d", i+2, got, want)
			}
		}
		if got := toeplitz(env, 12).Len(); got != 350726 {
			t.Errorf("the Toeplitz determinant has %d terms", got)
		}
		if got := determinantOf(env, matrixOf(7, func(i, j int) *sparse.Poly { return variable(env, 7*i+j, 49) }), 49).Len(); got != 5040 {
			t.Errorf("the generic determinant has %d terms", got)
		}
	})
}

func TestDeterminants(t *testing.T) {
	test := func(t *testing.T, options run.Options) {
		random := testrun.Rand(t)
		for i := range 50 {
			shape := testpoly.RandomShape(random, 2)
			shape.Variables = random.IntN(4)
			rows := testformula.Matrix(random, shape, random.IntN(6))
			must(t, random, options, func(env *run.Env) {
				got := determinantOf(env, matrixOf(len(rows), func(i, j int) *sparse.Poly { return rows[i][j].Sparse(env) }), shape.Variables)
				if want := testformula.Cofactors(shape.Variables, rows); !want.Is(env, got) {
					t.Fatalf("case %d: got %v, want %v", i, testpoly.Of(&got.Terms), want)
				}
			})
		}
	}
	eachWay(t, test)
	set(t, &alwaysMinors, 0)
	set(t, &mostMinors, 0)
	t.Run("bareiss", func(t *testing.T) { test(t, run.Options{Certify: true}) })
}

// The determinant of (i^j), for i and j below n, is the product of the factorials below n!.
func TestLargeIntegerDeterminant(t *testing.T) {
	const n = 33
	want := big.NewInt(1)
	for i := range int64(n) {
		want.Mul(want, new(big.Int).MulRange(1, i))
	}
	eachWay(t, func(t *testing.T, options run.Options) {
		must(t, testrun.Rand(t), options, func(env *run.Env) {
			rows := matrixOf(n, func(i, j int) *sparse.Poly {
				return testpoly.New(0).Add(new(big.Int).Exp(big.NewInt(int64(i)), big.NewInt(int64(j)), nil)).Sparse(env)
			})
			if !testpoly.New(0).Add(want).Is(env, determinantOf(env, rows, 0)) {
				t.Error("the determinant is wrong")
			}
		})
	})
}

// Gauss's elimination nests its divisions, and none of them is exact.
func TestNestedFractions(t *testing.T) {
	gauss := func(env *run.Env, n int) *sparse.Poly {
		p, rows := program.New(env, n), make([][]int32, n)
		for i := range n * n {
			rows[i/n] = append(rows[i/n], p.Poly(variable(env, max(i/n-i%n, i%n-i/n), n)))
		}
		product := p.Monomial(program.Small(1))
		for k, pivot := range rows {
			product = p.Step(program.Multiply, product, pivot[k])
			for _, row := range rows[k+1:] {
				factor := p.Step(program.Divide, row[k], pivot[k])
				for j := k + 1; j < n; j++ {
					row[j] = p.Step(program.Subtract, row[j], p.Step(program.Multiply, factor, pivot[j]))
				}
			}
		}
		return Run(env, p.Formula(product))
	}
	for n, options := range map[int]run.Options{3: {Certify: true}, 4: {}, 9: {}} {
		must(t, testrun.Rand(t), options, func(env *run.Env) {
			if !gauss(env, n).Equal(toeplitz(env, n)) {
				t.Errorf("order %d is wrong", n)
			}
		})
	}
}

// joined returns Σ coeffs[i]·x_v^i, and the coefficients, with x_v as a further variable.
func joined(coeffs []*testpoly.Poly, v int) (f *testpoly.Poly, widened []*testpoly.Poly) {
	f = testpoly.New(coeffs[0].Variables + 1)
	for i, c := range coeffs {
		wide := testpoly.New(f.Variables)
		for _, t := range c.Terms() {
			with := func(e int) []*big.Int {
				return append(append(append([]*big.Int{}, t.Exponents[:v]...), big.NewInt(int64(e))), t.Exponents[v:]...)
			}
			f.Add(t.Coeff, with(i)...)
			wide.Add(t.Coeff, with(0)...)
		}
		widened = append(widened, wide)
	}
	return f, widened
}

func TestResultantsAndDiscriminants(t *testing.T) {
	test := func(t *testing.T, options run.Options) {
		random := testrun.Rand(t)
		for i := range 50 {
			shape := testpoly.RandomShape(random, 2)
			shape.Variables = random.IntN(3)
			v := random.IntN(shape.Variables + 1)
			f, a := joined(testformula.Entries(random, shape, 1+random.IntN(5)), v)
			g, b := joined(testformula.Entries(random, shape, 1+random.IntN(4)), v)
			must(t, random, options, func(env *run.Env) {
				got := Resultant(env, f.Sparse(env), g.Sparse(env), v)
				if want := testformula.Cofactors(f.Variables, testformula.Sylvester(a, b)); !want.Is(env, got) {
					t.Fatalf("case %d: the resultant is %v, want %v", i, testpoly.Of(&got.Terms), want)
				}
				if len(b) > 2 && !testformula.Discriminant(b).Is(env, Discriminant(env, g.Sparse(env), v)) {
					t.Fatalf("case %d: the discriminant is wrong", i)
				}
			})
		}
	}
	eachWay(t, test)
	set(t, &poweringSteps, 0)
	t.Run("powering", func(t *testing.T) { test(t, run.Options{}) })
}

func TestDegenerateEliminations(t *testing.T) {
	cases := [][3]string{ // f, g or nothing for a discriminant, and the answer
		{"0", "x+y", "0"}, {"3", "0", "0"}, {"3", "5", "1"}, {"y", "x^3+1", "y^3"}, {"x^3+1", "-y", "-y^3"},
		{"(x-y)(x+1)", "(x-y)(x^2+z)", "0"}, {"x-y", "x-z", "y-z"}, {"(y-1)x^2+1", "(y-1)x+z", "(y-1)(z^2+y-1)"},
		{"x^4+x^2+y", "x^2-z", "(z^2+z+y)^2"}, {"x^6+y x+1", "x^5", "1"},
		{"x^(2^100)-1", "x-y", "y^(2^100)-1"}, {"x^(2^100+1)-z", "x-y", "z-y^(2^100+1)"}, {"y", "x^(2^100)", "y^(2^100)"},
		{"y x^2-1", "x^(2^70)+z x", "1-z^2 y^(2^70-1)"}, {"x^(2^90)-y", "x^(2^91)-y^2+1", "1"},
		{"0", "", "0"}, {"y", "", "0"}, {"y x+z", "", "1"}, {"(x-y)^2 (x+z)", "", "0"}, {"x^(2^100)+y x^2", "", "0"},
		{"y x^2+z x+3", "", "z^2-12y"}, {"x^3+y x+z", "", "-4y^3-27z^2"}, {"x^101+y x+z", "", "101^101 z^100+100^100 y^101"},
	}
	eachWay(t, func(t *testing.T, options run.Options) {
		for _, c := range cases {
			must(t, testrun.Rand(t), options, func(env *run.Env) {
				read := func(source string) *sparse.Poly { return expandText(env, source, "y", "x", "z") }
				var got *sparse.Poly
				if c[1] == "" {
					got = Discriminant(env, read(c[0]), 1)
				} else {
					got = Resultant(env, read(c[0]), read(c[1]), 1)
				}
				if !got.Equal(read(c[2])) {
					t.Errorf("%q gives %v", c, testpoly.Of(&got.Terms))
				}
			})
		}
	})
	err := testrun.Try(testrun.Rand(t), run.Options{}, func(env *run.Env) { Discriminant(env, expandText(env, "x^(2^20+1)+1"), 0) })
	if !errors.Is(err, run.ErrLimit) || !strings.Contains(err.Error(), "eliminated") {
		t.Errorf("a huge degree gives %v", err)
	}
}

func BenchmarkFormulas(b *testing.B) {
	each := func(name string, f func(*run.Env)) {
		for _, threads := range []int{1, 2} {
			b.Run(fmt.Sprint(name, "/threads", threads), func(b *testing.B) {
				random, stats := testrun.Rand(b), new(run.Stats)
				for b.Loop() {
					must(b, random, run.Options{Threads: threads, Stats: stats}, f)
				}
				b.ReportMetric(float64(stats.Probes), "points")
			})
		}
	}
	for _, n := range []int{3, 5, 8, 9, 10, 11} {
		each(fmt.Sprint("discriminant", n), func(env *run.Env) { genericDiscriminant(env, n) })
	}
	each("toeplitz12", func(env *run.Env) { toeplitz(env, 12) })
}

// BenchmarkEngines sets images beside interpolation, on determinants with linear entries.
func BenchmarkEngines(b *testing.B) {
	for _, c := range [][2]int{{200, 0}, {20, 0}, {100, 1}, {60, 1}, {12, 3}, {20, 3}, {30, 3}, {50, 2}, {12, 5}} {
		for name, probe := range map[string]float64{"default": price.RecoveryProbe, "images": 1e18, "probes": -1e18} {
			b.Run(fmt.Sprintf("order%d/variables%d/%s", c[0], c[1], name), func(b *testing.B) {
				set(b, &price.RecoveryProbe, probe)
				random := testrun.Rand(b)
				must(b, random, run.Options{Threads: 1}, func(env *run.Env) {
					rows := matrixOf(c[0], func(int, int) *sparse.Poly {
						entry := testformula.Constant(c[1], random.Int64N(7)-3)
						for v := range c[1] {
							entry = entry.Plus(testpoly.Of(&variable(env, v, c[1]).Terms).Times(testformula.Constant(c[1], random.Int64N(7)-3)))
						}
						return entry.Sparse(env)
					})
					for b.Loop() {
						b.ReportMetric(float64(determinantOf(env, rows, c[1]).Len()), "terms")
					}
					b.ReportMetric(float64(env.Tally.Probes)/float64(b.N), "points")
				})
			})
		}
	}
}

// BenchmarkDeterminants sets minors beside elimination, on entries of two terms.
func BenchmarkDeterminants(b *testing.B) {
	for _, c := range [][2]int{{4, 1}, {6, 1}, {8, 1}, {12, 1}, {8, 2}, {11, 2}, {8, 3}, {11, 3}, {6, 6}} {
		for name, order := range map[string]int{"minors": 99, "bareiss": 0} {
			b.Run(fmt.Sprintf("order%d/variables%d/%s", c[0], c[1], name), func(b *testing.B) {
				set(b, &alwaysMinors, order)
				set(b, &mostMinors, order)
				random := testrun.Rand(b)
				must(b, random, run.Options{Certify: true, Threads: 1}, func(env *run.Env) {
					rows := matrixOf(c[0], func(int, int) *sparse.Poly {
						return testpoly.Random(random, testpoly.Shape{Variables: c[1], Terms: 2, ExponentBits: 1, CoeffBits: 5}).Sparse(env)
					})
					for b.Loop() {
						determinantOf(env, rows, c[1])
					}
				})
			})
		}
	}
}
