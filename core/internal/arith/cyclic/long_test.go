package cyclic

import (
	"math/big"
	"slices"
	"testing"

	"lacunary/core/internal/num/crt"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/testutil/testpoly"
	"lacunary/core/internal/testutil/testrun"
)

// With low crossovers, ordinary coefficients take trees and plain channels.
func TestTreesAndPlainChannels(t *testing.T) {
	defer func(leaf, remainder int, plain float64) {
		crt.LeafPrimes, remainderPrimes, plainBits = leaf, remainder, plain
	}(crt.LeafPrimes, remainderPrimes, plainBits)
	random, total := testrun.Rand(t), 0
	const trials, mostMeanImages = 40, 4
	for range trials {
		crt.LeafPrimes, remainderPrimes, plainBits = 1+random.IntN(5), 1+random.IntN(5), float64(1+random.IntN(200))
		shape := testpoly.RandomShape(random, 40)
		shape.CoeffBits = 1 + random.IntN(1000)
		a, b := testpoly.Random(random, shape), testpoly.Random(random, shape)
		product := a.Times(b)
		images, checks := effort(t, random, product, func(env *run.Env) *sparse.Poly {
			return Multiply(env, a.Sparse(env), b.Sparse(env), float64(product.Len()))
		})
		more, others := effort(t, random, a, func(env *run.Env) *sparse.Poly { return Divide(env, product.Sparse(env), b.Sparse(env)) })
		total += images + more
		if checks != 1 || others != 1 {
			t.Errorf("%v and %v took %d and %d candidates", a, b, checks, others)
		}
	}
	if total > 2*trials*mostMeanImages {
		t.Errorf("%d answers took %d images", 2*trials, total)
	}
}

// A multiple of x − 1 vanishes in every plain channel, which then gets an α.
func TestPlainChannelsGiveWay(t *testing.T) {
	testrun.Do(t, func(env *run.Env) {
		shape := testpoly.Shape{Variables: 1, Terms: 50, ExponentBits: 30, CoeffBits: 600}
		g, h := testpoly.Random(env.Rand(), shape), testpoly.Random(env.Rand(), shape)
		for plain, g := range map[bool]*testpoly.Poly{true: g, false: g.Times(testpoly.New(1).AddSmall(1, 1).AddSmall(-1, 0))} {
			images := imagesOfQuotient(t, env, g, h)
			if len(images) > 6 || slices.ContainsFunc(images[0].channels, (*channel).isPlain) != plain {
				t.Errorf("%d images, where the first should have plain channels: %t", len(images), plain)
			}
		}
	})
}

func onSupport(env *run.Env, f, g *sparse.Poly) *sparse.Poly {
	return MultiplyOnSupport(env, f, g, Multiply(env, Indicator(f), Indicator(g), 0))
}

// The schedule takes more memory than short coefficients do, and must count in full.
func TestScheduleCountsItsMemory(t *testing.T) {
	testrun.Do(t, func(env *run.Env) {
		support := testpoly.Random(env.Rand(), testpoly.Shape{Variables: 1, Terms: 5000, ExponentBits: 60, CoeffBits: 1}).Sparse(env)
		room := env.Room()
		var s schedule
		s.draw(env, &support.Terms)
		held := 8*cap(s.takes) + len(s.taken)
		for _, c := range s.images {
			held += 8*len(c.homes) + 4*len(c.counts) + 4*len(c.terms)
		}
		if reserved := room - env.Room(); reserved != float64(held) {
			t.Errorf("%v bytes are reserved for %d", reserved, held)
		}
	})
}

func TestProductOnItsSupport(t *testing.T) {
	testrun.Do(t, func(env *run.Env) {
		random, before := env.Rand(), env.Room()
		var pairs [][2]*testpoly.Poly
		for range 30 {
			shape, other := testpoly.RandomShape(random, 60), testpoly.RandomShape(random, 20)
			other.Variables = shape.Variables
			pairs = append(pairs, [2]*testpoly.Poly{testpoly.Random(random, shape), testpoly.Random(random, other)})
		}
		// These keys meet modulo all small primes. Their sums fill the limbs, or nearly all cancel.
		step := new(big.Int).MulRange(1, 300)
		for _, bits := range []uint{59, 60, 61, 63, 64, 127, 5000} {
			extreme := new(big.Int).Sub(new(big.Int).Lsh(big.NewInt(1), bits), big.NewInt(1))
			comb := testpoly.New(1)
			for i := range int64(127) {
				comb.Add(extreme, new(big.Int).Mul(step, big.NewInt(i)))
			}
			pairs = append(pairs, [2]*testpoly.Poly{comb, comb}, [2]*testpoly.Poly{comb, testpoly.New(1).Add(big.NewInt(-1), step).AddSmall(1, 0)})
		}
		for _, p := range pairs {
			if !p[0].Times(p[1]).Is(env, onSupport(env, p[0].Sparse(env), p[1].Sparse(env))) {
				t.Fatalf("%v times %v is wrong", p[0], p[1])
			}
		}
		if env.Room() != before {
			t.Errorf("%v bytes stay reserved", before-env.Room())
		}
	})
}
