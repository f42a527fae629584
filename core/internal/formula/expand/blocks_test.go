package expand

import (
	"fmt"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"testing"

	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/testutil/testfield"
	"lacunary/core/internal/testutil/testformula"
	"lacunary/core/internal/testutil/testpoly"
	"lacunary/core/internal/testutil/testrun"
)

// patterns say where a matrix of order n may have entries.
var patterns = map[string]func(random *rand.Rand, n, i, j int) bool{
	"dense":     func(*rand.Rand, int, int, int) bool { return true },
	"band":      func(_ *rand.Rand, _, i, j int) bool { return max(i-j, j-i) <= 1 },
	"wide band": func(_ *rand.Rand, _, i, j int) bool { return max(i-j, j-i) <= 3 },
	"cycle":     func(_ *rand.Rand, n, i, j int) bool { return i == j || (i+1)%n == j },
	"blocks":    func(random *rand.Rand, _, i, j int) bool { return i/7 == j/7 || i < j && random.IntN(4) == 0 },
	"tree":      func(_ *rand.Rand, _, i, j int) bool { return i == j || i == j/3 || j == i/3 },
	"scattered": func(random *rand.Rand, n, i, j int) bool { return i == j || random.IntN(n) < 2 },
	"thin":      func(random *rand.Rand, n, _, _ int) bool { return random.IntN(n) < 4 },
}

// patterned returns a matrix of a pattern. Half the time its rows and columns are shuffled.
func patterned(random *rand.Rand, name string, n, variables int, entry func() *testpoly.Poly) [][]*testpoly.Poly {
	rowOf, columnOf := random.Perm(n), random.Perm(n)
	if random.IntN(2) == 0 {
		columnOf = rowOf
	}
	rows := make([][]*testpoly.Poly, n)
	for i := range n {
		for j := range n {
			rows[i] = append(rows[i], testpoly.New(variables))
			if patterns[name](random, n, rowOf[i], columnOf[j]) {
				rows[i][j] = entry()
			}
		}
	}
	return rows
}

// valueAt is the determinant at a point modulo a prime, by Gaussian elimination in math/big.
func valueAt(rows [][]*testpoly.Poly, point []*big.Int, modulus *big.Int) *big.Int {
	n := len(rows)
	m := make([][]*big.Int, n)
	for i, row := range rows {
		for _, entry := range row {
			m[i] = append(m[i], entry.Evaluate(point, modulus))
		}
	}
	product := big.NewInt(1)
	for k := range n {
		i := k
		for i < n && m[i][k].Sign() == 0 {
			i++
		}
		if i == n {
			return new(big.Int)
		}
		if i != k {
			m[i], m[k] = m[k], m[i]
			product.Neg(product)
		}
		product.Mod(product.Mul(product, m[k][k]), modulus)
		inverse := new(big.Int).ModInverse(m[k][k], modulus)
		for _, row := range m[k+1:] {
			factor := new(big.Int).Mul(row[k], inverse)
			for j := k; j < n && factor.Sign() != 0; j++ {
				row[j].Mod(row[j].Sub(row[j], new(big.Int).Mul(factor, m[k][j])), modulus)
			}
		}
	}
	return product
}

func sparseMatrix(env *run.Env, rows [][]*testpoly.Poly) [][]*sparse.Poly {
	return matrixOf(len(rows), func(i, j int) *sparse.Poly { return rows[i][j].Sparse(env) })
}

func determinantOf(env *run.Env, rows [][]*sparse.Poly, variables int) *sparse.Poly {
	return Determinant(env, MatrixOf(env, rows, isZero), variables)
}

// structuredDeterminants compares values at a random point modulo 2^127 − 1.
func structuredDeterminants(t *testing.T, options run.Options, cases int) {
	modulus := new(big.Int).Sub(new(big.Int).Lsh(big.NewInt(1), 127), big.NewInt(1))
	for name := range patterns {
		random := testrun.Rand(t)
		for i := range cases {
			shape := testpoly.Shape{Variables: random.IntN(3), ExponentBits: 1, CoeffBits: []int{1, 1, 4, 38, 64, 130}[random.IntN(6)]}
			n := 2 + random.IntN([]int{60, 30, 8}[shape.Variables])
			rows := patterned(random, name, n, shape.Variables, func() *testpoly.Poly {
				shape.Terms = 1 + random.IntN(2)
				return testpoly.Random(random, shape)
			})
			if random.IntN(6) == 0 {
				rows[0] = rows[n-1]
			}
			point := []*big.Int{testpoly.Natural(random, 120), testpoly.Natural(random, 120)}[:shape.Variables]
			must(t, random, options, func(env *run.Env) {
				got := determinantOf(env, sparseMatrix(env, rows), shape.Variables)
				if testpoly.Of(&got.Terms).Evaluate(point, modulus).Cmp(valueAt(rows, point, modulus)) != 0 {
					t.Fatalf("%s, case %d of order %d and the shape %+v is wrong", name, i, n, shape)
				}
			})
		}
	}
}

func TestStructuredDeterminants(t *testing.T) {
	testfield.EachKernel(t, func(t *testing.T) { structuredDeterminants(t, run.Options{}, 12) })
	t.Run("certify", func(t *testing.T) { structuredDeterminants(t, run.Options{Certify: true}, 6) })
}

// Each plan is forced on matrices that are small enough for cofactors.
func TestEachPlanOfADeterminant(t *testing.T) {
	test := func(t *testing.T, options run.Options) {
		random := testrun.Rand(t)
		for i := range 60 {
			shape := testpoly.Shape{Variables: random.IntN(3), Terms: 2, ExponentBits: 1 + random.IntN(2), CoeffBits: 1 + 70*random.IntN(2)}
			rows := testformula.Matrix(random, shape, 1+random.IntN(6))
			must(t, random, options, func(env *run.Env) {
				if !testformula.Cofactors(shape.Variables, rows).Is(env, determinantOf(env, sparseMatrix(env, rows), shape.Variables)) {
					t.Fatalf("case %d is wrong", i)
				}
			})
		}
	}
	set(t, &smallOrder, 0)
	set(t, &bandShare, 100)
	t.Run("band", func(t *testing.T) { eachWay(t, test) })
	set(t, &treeOrder, 0)
	t.Run("band as a tree", func(t *testing.T) { test(t, run.Options{}) })
	set(t, &bandShare, 0)
	t.Run("pencil", func(t *testing.T) { test(t, run.Options{Certify: true}) })
	set(t, &pencilLimbs, 0)
	set(t, &sparseShare, 100)
	t.Run("sparse", func(t *testing.T) { eachWay(t, test) })
}

// L·U has the determinant 1, far below Hadamard's bound, so a value is accepted early.
func TestUnimodularMatrix(t *testing.T) {
	const n = 12
	random := testrun.Rand(t)
	triangular := func() (rows [n][n]*big.Int) {
		for i := range n {
			for j := range i {
				rows[i][j] = testpoly.Natural(random, 300)
			}
			rows[i][i] = big.NewInt(1)
		}
		return rows
	}
	lower, upper := triangular(), triangular()
	must(t, random, run.Options{}, func(env *run.Env) {
		rows := matrixOf(n, func(i, j int) *sparse.Poly {
			sum := testpoly.New(0)
			for k := range min(i, j) + 1 {
				sum.Add(new(big.Int).Mul(lower[i][k], upper[j][k]))
			}
			return sum.Sparse(env)
		})
		if !determinantOf(env, rows, 0).IsOne() {
			t.Error("the determinant is not 1")
		}
	})
}

// Sylvester's matrices of order n attain Hadamard's bound n^(n/2), and have many invariant factors.
func TestHadamardMatrices(t *testing.T) {
	for _, n := range []int{8, 32, 64, 128} {
		must(t, testrun.Rand(t), run.Options{}, func(env *run.Env) {
			sign := func(i, j int) int64 { return 1 - 2*int64(bits.OnesCount(uint(i&j))%2) }
			rows := matrixOf(n, func(i, j int) *sparse.Poly { return testformula.Constant(1, sign(i, j)).Sparse(env) })
			if !determinantOf(env, rows, 1).Equal(expandText(env, fmt.Sprintf("%d^%d", n, n/2), "x")) {
				t.Errorf("the determinant of order %d is wrong", n)
			}
			for i := range n {
				rows[i][i] = sparse.Add(env, rows[i][i], variable(env, 0, 1))
			}
			if !determinantOf(env, rows, 1).Equal(expandText(env, fmt.Sprintf("(x^2 - %d)^%d", n, n/2), "x")) {
				t.Errorf("the characteristic polynomial of order %d is wrong", n)
			}
		})
	}
}

// BenchmarkSparseDeterminants sets the default plan beside those that remain without bands, and without
// sparse eliminations too. The entries are linear.
func BenchmarkSparseDeterminants(b *testing.B) {
	for _, name := range []string{"band", "wide band", "tree", "scattered", "dense"} {
		for _, size := range [][2]int{{200, 0}, {100, 1}, {30, 2}} {
			for without := range 3 {
				b.Run(fmt.Sprintf("%s/order%d/variables%d/without%d", name, size[0], size[1], without), func(b *testing.B) {
					if without >= 1 {
						set(b, &bandShare, 0)
					}
					if without >= 2 {
						set(b, &sparseShare, 0)
					}
					random := testrun.Rand(b)
					entries := patterned(random, name, size[0], size[1], func() *testpoly.Poly {
						entry := testformula.Constant(size[1], 1+random.Int64N(9))
						for v := range size[1] {
							exponents := make([]int64, size[1])
							exponents[v] = 1
							entry.AddSmall(random.Int64N(19)-9, exponents...)
						}
						return entry
					})
					must(b, random, run.Options{Threads: 1}, func(env *run.Env) {
						rows := sparseMatrix(env, entries)
						for b.Loop() {
							determinantOf(env, rows, size[1])
						}
					})
				})
			}
		}
	}
}
