package cyclic

import (
	"math/big"
	"runtime"
	"testing"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/testutil/testpoly"
	"lacunary/core/internal/testutil/testrun"
)

// BenchmarkShapes reports each time beside the cost model's estimate of it.
func BenchmarkShapes(b *testing.B) {
	random := testrun.Rand(b)
	power := func(env *run.Env, base *testpoly.Poly, n int) *sparse.Poly {
		f := base.Power(n / 2).Sparse(env)
		return Multiply(env, f, f, 0)
	}
	sum := func(coeffs, exponents []int64) *testpoly.Poly {
		f := testpoly.New(len(coeffs)).Power(0)
		for v, c := range coeffs {
			monomial := make([]int64, len(coeffs))
			monomial[v] = exponents[v]
			f.AddSmall(c, monomial...)
		}
		return f
	}
	ones, lacunary := []int64{1, 1, 1, 1}, testpoly.New(1).Power(0)
	for range 4 {
		lacunary.Add(big.NewInt(1), new(bigint.Int).Rand(random, new(bigint.Int).Lsh(bigint.NewInt(1), 250)).Big())
	}
	type operands func(env *run.Env) (f, g *sparse.Poly)
	powers := func(f, g *testpoly.Poly, n int) operands {
		return func(env *run.Env) (_, _ *sparse.Poly) { return power(env, f, n), power(env, g, n) }
	}
	drawn := func(shape testpoly.Shape) operands {
		return func(env *run.Env) (_, _ *sparse.Poly) {
			return testpoly.Random(random, shape).Sparse(env), testpoly.Random(random, shape).Sparse(env)
		}
	}
	for _, c := range []struct {
		name string
		make operands
	}{
		{"fateman6", powers(sum(ones, ones), sum(ones, ones), 6)},
		{"fateman20", powers(sum(ones, ones), sum(ones, ones), 20)},
		{"fateman30", powers(sum(ones, ones), sum(ones, ones), 30)},
		{"lacunary20", powers(lacunary, lacunary, 20)},
		{"pearce12", powers(sum([]int64{1, 1, 2, 3, 5}, []int64{1, 1, 2, 3, 5}), sum([]int64{5, 3, 2, 1, 1}, []int64{5, 3, 2, 1, 1}), 12)},
		{"random1500", drawn(testpoly.Shape{Variables: 1, Terms: 1500, ExponentBits: 60, CoeffBits: 30})},
		{"dense", drawn(testpoly.Shape{Variables: 1, Terms: 100000, ExponentBits: 15, CoeffBits: 30})},
		{"tall-sparse", func(env *run.Env) (_, _ *sparse.Poly) {
			factor := testpoly.New(1).Add(new(big.Int).Exp(big.NewInt(3), big.NewInt(2000), nil), new(big.Int)).Sparse(env)
			f := Multiply(env, power(env, lacunary, 10), factor, 0)
			return f, f
		}},
		{"tall", drawn(testpoly.Shape{Variables: 2, Terms: 1000, ExponentBits: 5, CoeffBits: 2000})},
	} {
		b.Run(c.name, func(b *testing.B) {
			var f, g, product *sparse.Poly
			testrun.Do(b, func(env *run.Env) {
				f, g = c.make(env)
				product = Multiply(env, f, g, 0)
			})
			measure := func(name string, model float64, operation func(*run.Env)) {
				b.Run(name, func(b *testing.B) {
					var stats run.Stats
					for b.Loop() {
						if err := testrun.Try(random, run.Options{Threads: runtime.GOMAXPROCS(0), Stats: &stats}, operation); err != nil {
							b.Fatal(err)
						}
					}
					b.ReportMetric(1e9*model, "model-ns")
					b.ReportMetric(float64(stats.Rounds), "images")
				})
			}
			terms := float64(product.Len())
			measure("multiply", MultiplySeconds(f, g, terms), func(env *run.Env) { Multiply(env, f, g, terms) })
			if f.Limbs > 1 {
				var model float64
				testrun.Do(b, func(env *run.Env) { model = OnSupportSeconds(env, f, g, terms) })
				measure("on-support", model, func(env *run.Env) { onSupport(env, f, g) })
			}
			measure("divide", DivideSeconds(product, g, float64(f.Len())), func(env *run.Env) { Divide(env, product, g) })
		})
	}
}
