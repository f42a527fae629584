package partial

// This file is the explicit Chinese remainder theorem, as a product of matrices. It is the twin of the
// lifter in package integer for any number of primes. It is quadratic, and for hundreds beats package crt.
//
// For primes m_j with the product M, let y_j be x/(M/m_j) modulo m_j. If |x| < M/4, then
// x = Σ y_j·M/m_j − t·M, where t is the integer nearest Σ y_j/m_j, and floats find that.

import (
	"math"
	"math/bits"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/crt"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/scratch"
)

const (
	// Each y_j is cut into halves of halfBits, and each limb into digits of 32 bits. So a word holds the
	// sum of 127 products of the two, which are those of groupPrimes, and one for t.
	halfBits, groupPrimes = field.VectorBits / 2, 63
	groupRows             = 2*groupPrimes + 1
	// A tile has so many integers. Their halves for one group of primes fit the first-level cache.
	tile = field.WeighedWords
)

// integersOf returns so many integers in borrowed memory, in two's complement of so many limbs each. They
// are below a quarter of the product of the primes. residues copies them modulo prime j to a plane.
func integersOf(env *run.Env, primes []*field.Field, count, limbs int, residues func(j int, plane []uint64)) []uint64 {
	modulus := crt.Product(primes)
	tiles := (count + tile - 1) / tile
	g := group{limbs: limbs, integers: scratch.Zeros(tiles * tile * limbs), place: make([]uint64, limbs)}
	g.rows, g.weights = scratch.Zeros(tiles*groupRows*tile), scratch.Get(limbs*2*groupRows)
	defer scratch.Put(g.rows, g.weights)

	plane, fractions := make([]uint64, count), make([]float64, count)
	var cofactor bigint.Int
	for j, f := range primes {
		if j > 0 && j%groupPrimes == 0 {
			g.addUp(env, f)
		}
		cofactor.Quo(modulus, new(bigint.Int).SetUint64(f.Q))
		residues(j, plane)
		f.ScaleVec(plane, plane, f.Factor(f.Inv(f.ReduceLimbs(cofactor.Limbs()))))
		inverse := 1 / float64(f.Q)
		for i, y := range plane {
			fractions[i] += float64(int64(y)) * inverse
		}
		g.addRow(plane, 0, &cofactor)
		g.addRow(plane, halfBits, cofactor.Lsh(&cofactor, halfBits))
	}
	for i, sum := range fractions {
		plane[i] = uint64(math.Round(sum)) // at most mostPrimes, so it fits a half
	}
	g.addRow(plane, 0, modulus.Neg(modulus))
	g.addUp(env, primes[0])
	return g.integers
}

// A group is some rows of halves, one half for each integer, and the places by which they count.
type group struct {
	limbs    int
	integers []uint64 // the sums of the earlier groups, modulo their size
	count    int      // of the rows
	rows     []uint64 // tile after tile, each with room for groupRows
	weights  []uint64 // limb after limb: the two digits of each row's place, with the same room
	place    []uint64 // room for one
}

// addRow takes the halves of some words from the given bit on.
func (g *group) addRow(words []uint64, shift uint, place *bigint.Int) {
	for i, word := range words {
		g.rows[(i/tile*groupRows+g.count)*tile+i%tile] = word >> (shift & 63) & (1<<halfBits - 1)
	}
	place.FillSigned(g.place)
	for k, limb := range g.place {
		digits := g.weights[2*(k*groupRows+g.count):][:2]
		digits[0], digits[1] = limb, limb>>32
	}
	g.count++
}

// addUp adds the rows times their places to the integers, and empties the group. Any field lends its kernels.
func (g *group) addUp(env *run.Env, f *field.Field) {
	low, high := make([]uint64, tile), make([]uint64, tile)
	for t := range len(g.rows) / (groupRows * tile) {
		env.Check()
		rows, integers := g.rows[t*groupRows*tile:], g.integers[t*tile*g.limbs:]
		var carries [tile]uint64
		for k := range g.limbs {
			f.WeighVec(low, high, rows, tile, g.weights[2*k*groupRows:][:2*g.count])
			for i := range tile {
				// low is below 127·2^57 and a carry below 2^33, so their sum fits a word.
				sum, first := bits.Add64(low[i]+carries[i], high[i]<<32, 0)
				limb, second := bits.Add64(sum, integers[i*g.limbs+k], 0)
				integers[i*g.limbs+k] = limb
				carries[i] = high[i]>>32 + first + second
			}
		}
	}
	g.count = 0
}
