package classical

import (
	"math/big"
	"math/rand/v2"
	"sync"
	"testing"

	"lacunary/core/internal/num/words"
	"lacunary/core/internal/run"
	"lacunary/core/internal/testutil/testfield"
	"lacunary/core/internal/testutil/testpoly"
	"lacunary/core/internal/testutil/testrun"
)

// inRuns returns a polynomial in two variables whose terms come in runs of neighbours, from some exponent
// of the last on. Its coefficients are ±(2^bits − 1), so that sums are full or cancel.
func inRuns(random *rand.Rand, terms, gap int, from *big.Int, bits int) *testpoly.Poly {
	f, lines := testpoly.New(2), 1+random.Int64N(4)
	if from.Sign() > 0 {
		lines = 1 // which keeps the keys within a word
	}
	for line := range lines {
		at := int64(0)
		for range 1 + terms/int(lines) {
			if random.IntN(4) == 0 {
				at += random.Int64N(int64(gap))
			}
			at++
			c := new(big.Int).Lsh(big.NewInt(1), uint(bits))
			c.Mul(c.Sub(c, big.NewInt(1)), big.NewInt(1-2*random.Int64N(2)))
			f.Add(c, big.NewInt(line), new(big.Int).Add(from, big.NewInt(at)))
		}
	}
	return f
}

func TestArraysQuadsAndRanks(t *testing.T) {
	testfield.EachKernel(t, func(t *testing.T) {
		random := testrun.Rand(t)
		var quads, ranks int
		for trial := range 400 {
			shuffleCrossovers(t, random)
			mergedRows, mergedWordRows = 0, 0
			gap := []int{2, 8, 100, 3000}[trial%4]
			from := new(big.Int).SetUint64([]uint64{0, 0, 1<<63 - 1<<17}[random.IntN(3)])
			bits := [][2]int{{1, 1}, {31, 20}, {20, 31}, {32, 20}, {28, 28}, {58, 60}, {63, 63}, {100, 5}, {200, 200}}[random.IntN(9)]
			f, g := inRuns(random, random.IntN(40), gap, from, bits[0]), inRuns(random, random.IntN(80), gap, from, bits[1])
			err := testrun.Try(random, run.Options{Threads: 1 + random.IntN(3)}, func(env *run.Env) {
				p := NewProduct(env, f.Sparse(env), g.Sparse(env))
				if p.quadShare > 0 {
					quads++
				} else if !p.isDense(p.span, p.products()) && p.isRanked(p.span, p.products()) {
					ranks++
				}
				if !f.Times(g).Is(env, p.Multiply()) {
					t.Fatalf("trial %d: %v times %v is wrong", trial, f, g)
				}
			})
			if err != nil {
				t.Fatalf("trial %d: %v times %v: %v", trial, f, g, err)
			}
		}
		if ranks < 30 || words.HasVectors() && quads < 10 {
			t.Errorf("%d products took quads, and %d ranks", quads, ranks)
		}
	})
}

// A whole bitmap of these keys would take several times the memory of the product.
func TestBitmapsFitTheMemory(t *testing.T) {
	f, g := testpoly.New(1), testpoly.New(1)
	for i := range int64(30) {
		f.AddSmall(i+1, 5003*i)
		g.AddSmall(i-40, 4999*i)
	}
	workers = sync.Pool{New: workers.New} // a bitmap that was kept would serve
	err := testrun.Try(testrun.Rand(t), run.Options{MaxMemory: 30000}, func(env *run.Env) {
		p := NewProduct(env, f.Sparse(env), g.Sparse(env))
		if !p.isRanked(p.span, p.products()) || !f.Times(g).Is(env, p.Multiply()) {
			t.Error("the product is wrong, or is not by ranks")
		}
	})
	if err != nil {
		t.Error(err)
	}
}
