package expand

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"lacunary/core/internal/arith/rational"
	"lacunary/core/internal/formula/program"
	"lacunary/core/internal/formula/text"
	"lacunary/core/internal/num/univariate"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/testutil/testfield"
	"lacunary/core/internal/testutil/testrun"
)

// families give the letters of a sum. Their small constants make many of them reducible or equal.
var families = map[string]func(random *rand.Rand) string{
	"lines":      func(r *rand.Rand) string { return fmt.Sprintf("%d*x+%d", 1+r.IntN(2), r.IntN(90)-45) },
	"quadratics": func(r *rand.Rand) string { return fmt.Sprintf("x^2+%d*x-%d", r.IntN(3), r.IntN(60)) },
	"binomials":  func(r *rand.Rand) string { return fmt.Sprintf("x^%d+%d", 1+r.IntN(24), r.IntN(3)-1) },
	"contents": func(r *rand.Rand) string { // of which some have no essential variable
		return []string{"x+1", "y+1", "x*y+x+y+1", "x*y+2*x+3*y+1", "x*y-x+y-1", "x", "y", "x^2-y^2", "x-y", "7*x*y+1"}[r.IntN(10)]
	},
	"monomials": func(r *rand.Rand) string {
		return []string{"x", "y", "x^7*y", "3*y^2", "x^9", "x*y-1"}[r.IntN(6)]
	},
	"lacunary": func(r *rand.Rand) string {
		return []string{"x^(2^40)-1", "x^(2^41)-1", "x^(2^40)+1", "x^(2^40)", "x^(2^40)*y+y", "y+1"}[r.IntN(6)]
	},
}

// randomSummands returns numerators and denominators. Some summands cancel others, whole or in part.
func randomSummands(random *rand.Rand, letter func(*rand.Rand) string, count int) (summands [][2]string) {
	power := func() string { return fmt.Sprintf("(%s)^%d", letter(random), 1+random.IntN(7)/5) }
	everywhere := []string{"1", "1", power()}[random.IntN(3)]
	mostLetters := 1 + random.IntN(2)
	for range count {
		top := []string{fmt.Sprint(random.IntN(19) - 9), "6*" + power(), power()}[random.IntN(3)]
		bottom := fmt.Sprintf("%d*%s*%s", []int{1, 1, -2, 15}[random.IntN(4)], everywhere, power())
		if random.IntN(mostLetters) > 0 {
			bottom += "*" + power()
		}
		summands = append(summands, [2]string{top, bottom})
		switch random.IntN(8) {
		case 0:
			summands = append(summands, [2]string{"-(" + top + ")", bottom})
		case 1:
			summands = append(summands, [2]string{bottom + "-(" + top + ")", bottom})
		}
	}
	if random.IntN(3) == 0 {
		random.Shuffle(len(summands), func(i, j int) { summands[i], summands[j] = summands[j], summands[i] })
	}
	return summands
}

// randomSums holds Cancel against adding the summands one by one, with a gcd each.
func randomSums(t *testing.T, cases int) {
	names := []string{"x", "y"}
	for name, letter := range families {
		random := testrun.Rand(t)
		for i := range cases {
			summands := randomSummands(random, letter, 1+random.IntN(map[bool]int{false: 40, true: 8}[name == "binomials"]))
			must(t, random, run.Options{Certify: random.IntN(4) == 0}, func(env *run.Env) {
				expanded := func(formula string) *sparse.Poly {
					f, _ := text.ParseFraction(env, []byte(formula), names, text.ShortFormOff)
					return Run(env, f)
				}
				want, formula := rational.Of(expanded("0")), []string{}
				for _, x := range summands {
					bottom := expanded(x[1])
					want = rational.Add(env, want, rational.New(env, expanded(x[0]), bottom))
					if random.IntN(3) == 0 { // so that its factors must be found
						x[1] = fmt.Sprintf("(%s) + 0*x", x[1])
					}
					formula = append(formula, fmt.Sprintf("(%s)/(%s)", x[0], x[1]))
				}
				f, _ := text.ParseFraction(env, []byte(strings.Join(formula, " + ")), names, text.ShortFormOff)
				if got := Cancel(env, f); !got.Num.Equal(want.Num) || !got.Den.Equal(want.Den) {
					t.Fatalf("%s, case %d is wrong: %s", name, i, strings.Join(formula, " + "))
				}
			})
		}
	}
}

func TestSumsAreInLowestTerms(t *testing.T) {
	t.Run("default", func(t *testing.T) { randomSums(t, 6) })
	set(t, &mostGathered, 2)
	set(t, &leastBundled, 2)
	set(t, &bundleDegree, 3)
	set(t, &partialShare, 0)
	t.Run("bundles", func(t *testing.T) { randomSums(t, 3) })
	set(t, &partialShare, math.Inf(1))
	t.Run("by primes", func(t *testing.T) { randomSums(t, 6) })
	set(t, &longDegree, 2)
	t.Run("by transforms", func(t *testing.T) { randomSums(t, 3) })
	for _, prime := range []uint64{3, 7, 101} {
		set(t, &restrictionPrime, prime)
		t.Run(fmt.Sprint("modulo ", prime), func(t *testing.T) { randomSums(t, 3) })
	}
}

func TestRestrictionsAgreeWithEuclid(t *testing.T) {
	set(t, &longDegree, shortDegree+3)
	testfield.EachKernel(t, func(t *testing.T) {
		random := testrun.Rand(t)
		testrun.Do(t, func(env *run.Env) {
			r := newRestrictor(env, 0)
			monic := func(degree int) univariate.Poly { return append(testfield.Words(random, degree, r.Q), 1) }
			for i := range 400 {
				common := monic(random.IntN(3))
				a := univariate.Mul(r.Field, common, monic(random.IntN(3*leastFolded)))
				b := univariate.Mul(r.Field, common, monic(random.IntN(shortDegree+8)))
				if want := univariate.GCD(r.Field, a, b).Degree() == 0; r.areCoprime(a, b) != want {
					t.Fatalf("case %d, of the degrees %d and %d, should give %t", i, a.Degree(), b.Degree(), want)
				}
				quotient, remainder := r.divide(a, b)
				wantQuotient, wantRemainder := univariate.Divide(r.Field, a, b)
				if !slices.Equal(quotient, wantQuotient) || !slices.Equal(remainder, wantRemainder) {
					t.Fatalf("case %d has a wrong quotient or remainder", i)
				}
				if !slices.Equal(r.times(a, b), univariate.Mul(r.Field, a, b)) {
					t.Fatalf("case %d has a wrong product", i)
				}
			}
		})
	})
}

func TestSumsWithLongRestrictions(t *testing.T) {
	const f, g = "(x^2049 - 1)", "(x^2048 - 1)"
	for _, c := range []struct {
		formula, num, den string
		memory            int64
	}{
		// The shared pole x − 1 leaves dense factors of a high degree.
		{"1/" + f + " + 1/" + g, "(" + f + " + " + g + ")/(x - 1)", f + "*" + g + "/(x - 1)", 0},
		// There is no room for transforms, and the answer needs none.
		{"1/" + f + " + 1/" + g + " + 1/x - 1/" + f + " - 1/" + g, "1", "x", 1 << 19},
	} {
		must(t, testrun.Rand(t), run.Options{MaxMemory: c.memory}, func(env *run.Env) {
			parsed := func(formula string) *program.Formula {
				value, _ := text.ParseFraction(env, []byte(formula), []string{"x"}, text.ShortFormOff)
				return value
			}
			got := Cancel(env, parsed(c.formula))
			if !got.Num.Equal(Run(env, parsed(c.num))) || !got.Den.Equal(Run(env, parsed(c.den))) {
				t.Errorf("%s is wrong", c.formula)
			}
		})
	}
}
