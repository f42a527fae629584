package dense

import (
	"fmt"
	"math/big"
	"slices"
	"testing"

	"lacunary/core/internal/num/field"
	"lacunary/core/internal/num/prime"
	"lacunary/core/internal/num/ring"
	"lacunary/core/internal/run"
	"lacunary/core/internal/testutil/testfield"
	"lacunary/core/internal/testutil/testrun"
)

// trials runs a test many times on every set of kernels, with the crossovers drawn too.
func trials(t *testing.T, count int, test func(t *testing.T, env *run.Env)) {
	crossovers := []*int{&schoolbookLength, &parallelWords, &baseSteps, &leafWords, &sharedHalves}
	for _, crossover := range crossovers {
		defer func(saved int) { *crossover = saved }(*crossover)
	}
	testfield.EachKernel(t, func(t *testing.T) {
		testrun.Do(t, func(env *run.Env) {
			for range count {
				for _, crossover := range crossovers {
					*crossover = 1 << env.Rand().IntN(9)
				}
				test(t, env)
			}
		})
	})
}

func randomVec(r *ring.Ring, n int) ring.Vec {
	v := r.NewVec(n)
	testfield.Scramble(r.Env.Rand(), v, r.Field.Q, r.K)
	return v
}

// randomNodes returns units that are distinct modulo q.
func randomNodes(r *ring.Ring, n int) ring.Vec {
	nodes, seen := randomVec(r, n), map[uint64]bool{0: true}
	for i := range n {
		for seen[nodes.Digit(0)[i]] {
			nodes.Digit(0)[i] = r.Field.RandomUnit(r.Env.Rand())
		}
		seen[nodes.Digit(0)[i]] = true
	}
	return nodes
}

func integers(r *ring.Ring, v ring.Vec) []*big.Int { return testfield.Integers(v, r.Field.Q, r.K) }

func equal(a, b []*big.Int) bool {
	return slices.EqualFunc(a, b, func(x, y *big.Int) bool { return x.Cmp(y) == 0 })
}

func schoolbook(r *ring.Ring, a, b ring.Vec, lo, hi int) (product []*big.Int) {
	x, y := integers(r, a), integers(r, b)
	for k := lo; k < hi; k++ {
		sum := new(big.Int)
		for i := max(0, k-len(y)+1); i <= k && i < len(x); i++ {
			sum.Add(sum, new(big.Int).Mul(x[i], y[k-i]))
		}
		product = append(product, sum.Mod(sum, r.Modulus().Big()))
	}
	return product
}

func TestProductsAndQuotients(t *testing.T) {
	trials(t, 60, func(t *testing.T, env *run.Env) {
		random := env.Rand()
		r := ring.New(env, testfield.Prime(random), max(1, random.IntN(5)))
		longest := []int{80, 80, 300}[random.IntN(3)]
		if longest > 80 {
			r = r.WithDigits(1)
		}
		a, b := randomVec(r, random.IntN(longest)), randomVec(r, 1+random.IntN(longest))
		hi := random.IntN(2*longest + 10)
		lo := random.IntN(hi + 1)
		if !equal(integers(r, Mul(r, a, b, lo, hi)), schoolbook(r, a, b, lo, hi)) {
			t.Fatalf("product of lengths %d and %d, from %d to %d", a.Len(), b.Len(), lo, hi)
		}
		b.Slice(0, 1).Set(r.Ones(1))
		if !equal(schoolbook(r, Quotient(r, a, b, hi), b, 0, hi), schoolbook(r, a, r.Ones(1), 0, hi)) {
			t.Fatalf("quotient of lengths %d and %d, to %d", a.Len(), b.Len(), hi)
		}
	})
}

func TestVandermonde(t *testing.T) {
	trials(t, 20, func(t *testing.T, env *run.Env) {
		random := env.Rand()
		r := ring.New(env, testfield.Prime(random), max(1, random.IntN(4)))
		n := []int{0, 1, 2, 64, 129, 256, random.IntN(40), random.IntN(300)}[random.IntN(8)]
		nodes, weights, count := randomNodes(r, n), randomVec(r, n), n+random.IntN(20)
		tree := NewTree(r, nodes)
		values, terms, rho := tree.Evaluate(weights, count), integers(r, weights), integers(r, nodes)
		modulus := r.Modulus().Big()
		if values.Len() != count {
			t.Fatalf("%d values of %d", values.Len(), count)
		}
		for j, value := range integers(r, values) {
			sum := new(big.Int)
			for i, term := range terms {
				sum.Add(sum, term)
				term.Mod(term.Mul(term, rho[i]), modulus)
			}
			if sum.Mod(sum, modulus).Cmp(value) != 0 {
				t.Fatalf("%d nodes modulo %d^%d: value %d is wrong", n, r.Field.Q, r.K, j)
			}
		}
		if !equal(integers(r, tree.Solve(values)[0]), integers(r, weights)) {
			t.Fatalf("%d nodes modulo %d^%d: the solution is wrong", n, r.Field.Q, r.K)
		}
	})
}

// massey is the textbook's quadratic algorithm.
func massey(f *field.Field, values []uint64) (c []uint64, order int) {
	c, b, last, gap := make([]uint64, len(values)+2), []uint64{1}, uint64(1), 1
	c[0] = 1
	for n := range values {
		var d uint64
		for i := 0; i <= order; i++ {
			d = f.Add(d, f.Mul(c[i], values[n-i]))
		}
		before, ratio := slices.Clone(c[:order+1]), f.Mul(d, f.Inv(last))
		for i, x := range b {
			c[i+gap] = f.Sub(c[i+gap], f.Mul(ratio, x))
		}
		gap++
		if d != 0 && 2*order <= n {
			order, b, last, gap = n+1-order, before, d, 1
		}
	}
	return c[:order+1], order
}

func TestRecurrenceAgainstTextbook(t *testing.T) {
	trials(t, 100, func(t *testing.T, env *run.Env) {
		random := env.Rand()
		f := []*field.Field{field.New(3), field.New(257), field.New(12289), testfield.Prime(random)}[random.IntN(4)]
		values := testfield.Words(random, random.IntN(400<<random.IntN(3)), f.Q)
		for range random.IntN(3) {
			hi := random.IntN(len(values) + 1)
			clear(values[max(0, random.IntN(2*hi+1)-hi):hi])
		}
		recurrence := NewRecurrence(ring.New(env, f, 1))
		longest := 16 << random.IntN(7)
		for recurrence.Len() < len(values) {
			rest := values[recurrence.Len():]
			recurrence.Extend(rest[:random.IntN(min(len(rest), longest)+1)])
			if random.IntN(8) == 0 {
				recurrence.Denominator() // which must change nothing
			}
		}
		want, order := massey(f, values)
		if recurrence.Order() != order || !slices.Equal(recurrence.Denominator().Digit(0), want) {
			t.Fatalf("%d values modulo %d: order %d, want %d", len(values), f.Q, recurrence.Order(), order)
		}
	})
}

func TestRootsAndLogarithms(t *testing.T) {
	trials(t, 20, func(t *testing.T, env *run.Env) {
		random := env.Rand()
		twos := []int{2, 8, 20, 40, 50}[random.IntN(5)]
		f := field.New(prime.Random(random, 300, 1<<(twos+10), 1<<twos))
		r := ring.New(env, f, 1)
		want := randomNodes(r, []int{random.IntN(300) >> random.IntN(6), 64<<random.IntN(3) - 1 + random.IntN(3)}[random.IntN(2)])
		denominator := NewTree(r, want).Denominator()
		roots, ok := Roots(r, r.Env.Rand(), denominator)
		if !ok || !slices.Equal(slices.Sorted(slices.Values(roots)), slices.Sorted(slices.Values(want.Digit(0)))) {
			t.Fatalf("found %d of %d roots modulo %d", len(roots), want.Len(), f.Q)
		}
		tree, ok := RootTree(r, random, denominator, 1+random.IntN(2)*keptNodes)
		if !ok || !slices.Equal(tree.Denominator().Digit(0), denominator.Digit(0)) {
			t.Fatalf("the tree of %d roots modulo %d is wrong", want.Len(), f.Q)
		}
		values := NewTree(r, tree.Nodes()).Evaluate(want, want.Len())
		if !slices.Equal(tree.Solve(values)[0].Digit(0), want.Digit(0)) {
			t.Fatalf("the tree of %d roots modulo %d solves wrongly", want.Len(), f.Q)
		}
		omega := f.RandomRoot(random, f.Q-1)
		logarithms := Logarithms(r, omega, roots)
		for i := range roots {
			if e := logarithms[i]; e >= f.Q-1 || f.Pow(omega, e) != roots[i] {
				t.Fatalf("%d^%d is not %d modulo %d", omega, e, roots[i], f.Q)
			}
		}
		// A generator is no square, and the other factors have a double root and a root at infinity.
		for _, factor := range [][]uint64{{1, 0, f.Neg(omega)}, {1, 2, 1}, {1, 0}} {
			if _, ok := Roots(r, random, Mul(r, denominator, ring.Words(factor), 0, want.Len()+len(factor))); ok {
				t.Fatalf("a multiple of %v splits modulo %d", factor, f.Q)
			}
		}
	})
}

// The estimates of memory leave out the leaves, so many trees, or one near the limit, must not keep them.
func TestRootTreesKeepLeavesOnlyWithRoom(t *testing.T) {
	const nodes = 257
	for _, c := range []struct {
		trees  int
		memory int64
		kept   bool
	}{{1, 1 << 30, true}, {1000, 1 << 30, false}, {1, 500 * nodes, false}} {
		testrun.Do(t, func(env *run.Env) {
			env.MaxMemory = c.memory
			r := ring.New(env, field.New(65537), 1)
			tree, ok := RootTree(r, env.Rand(), NewTree(r, randomNodes(r, nodes)).Denominator(), c.trees)
			if !ok || (tree.leaf != nil) != c.kept {
				t.Errorf("%+v: the tree is missing, or its leaf is not as wanted", c)
			}
		})
	}
}

func TestSweepAgainstHorner(t *testing.T) {
	trials(t, 10, func(t *testing.T, env *run.Env) {
		random := env.Rand()
		r := ring.New(env, testfield.Prime(random), 1)
		f, a := r.Field, randomVec(r, random.IntN(40)).Digit(0)
		gamma, count, x, seen := f.RandomUnit(random), 1+random.IntN(10000)>>random.IntN(8), uint64(1), 0
		Sweep(r, [][]uint64{a}, gamma, count, func(start int, values [][]uint64) {
			for k, value := range values[0] {
				var want uint64
				for _, c := range slices.Backward(a) {
					want = f.Add(f.Mul(want, x), c)
				}
				if value != f.Mul(want, f.Pow(gamma, uint64(seen*(seen-1)/2))) || start+k != seen {
					t.Fatalf("value %d of %d modulo %d is wrong", seen, count, f.Q)
				}
				x, seen = f.Mul(x, gamma), seen+1
			}
		})
		if seen != count {
			t.Fatalf("saw %d values of %d", seen, count)
		}
	})
}

// calibrate times the step that prepare returns, with each setting of a crossover.
func calibrate(b *testing.B, crossover *int, settings []int, k int, prepare func(r *ring.Ring) func()) {
	defer func(saved int) { *crossover = saved }(*crossover)
	for _, *crossover = range settings {
		b.Run(fmt.Sprintf("K=%d/crossover=%d", k, *crossover), func(b *testing.B) {
			testrun.Do(b, func(env *run.Env) {
				env.Threads = 1
				step := prepare(ring.New(env, field.New(prime.Random(env.Rand(), 1<<49, 1<<50, 1<<40)), k))
				for b.Loop() {
					step()
				}
			})
		})
	}
}

func BenchmarkProduct(b *testing.B) {
	for _, n := range []int{8, 16, 32, 64} {
		calibrate(b, &schoolbookLength, []int{0, n}, 1, func(r *ring.Ring) func() {
			a := randomVec(r, n)
			return func() { Mul(r, a, a, 0, 2*n) }
		})
	}
}

func BenchmarkRecurrence(b *testing.B) {
	calibrate(b, &baseSteps, []int{60, 120, 240, 480}, 1, func(r *ring.Ring) func() {
		values := randomNodes(r, 20000).Digit(0)
		return func() { NewRecurrence(r).Extend(values) }
	})
}

func BenchmarkRoots(b *testing.B) {
	calibrate(b, &groupRatio, []int{2, 4, 8, 16}, 1, func(r *ring.Ring) func() {
		denominator := NewTree(r, randomNodes(r, 10000)).Denominator()
		return func() { Roots(r, r.Env.Rand(), denominator) }
	})
}

func BenchmarkSolve(b *testing.B) {
	for _, k := range []int{1, 3} {
		calibrate(b, &leafWords, []int{1 << 10, 1 << 11, 1 << 12, 1 << 14}, k, func(r *ring.Ring) func() {
			nodes := randomNodes(r, 10000)
			return func() { NewTree(r, nodes).Solve(nodes) }
		})
	}
}
