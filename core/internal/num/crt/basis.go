package crt

import (
	"math/bits"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/scratch"
)

// A Basis is a list of distinct primes m_0, m_1, …. An integer below their product has the digits
// d_j < m_j with the places M_j = m_0⋯m_(j−1), which Garner's algorithm finds from its residues.
type Basis struct {
	env      *run.Env
	primes   []*field.Field
	inverses []uint64 // 1/M_j modulo m_j
	narrow   bool     // all primes are below 2^ChunkBits
}

// pollPrimes is how many primes go by between two looks at the cancellation.
const pollPrimes = 64

// NewBasis returns the basis of the primes, which it keeps.
func NewBasis(env *run.Env, primes []*field.Field) *Basis {
	b := &Basis{env, primes, make([]uint64, len(primes)), true}
	for j, f := range primes {
		b.poll(j)
		place := uint64(1)
		for _, lower := range primes[:j] {
			place = f.Mul(place, f.Reduce(lower.Q))
		}
		b.inverses[j] = f.Inv(place)
		b.narrow = b.narrow && f.Q < 1<<ChunkBits
	}
	return b
}

// Len returns the number of primes.
func (b *Basis) Len() int { return len(b.primes) }

func (b *Basis) poll(j int) {
	if j%pollPrimes == pollPrimes-1 {
		b.env.Check()
	}
}

// Borrow returns a plane of n words for each prime, and the buffer to give back to package scratch.
// The methods below are fastest on such planes.
func (b *Basis) Borrow(n int) (planes [][]uint64, buffer []uint64) { return borrow(len(b.primes), n) }

func borrow(primes, n int) (planes [][]uint64, buffer []uint64) {
	planes = make([][]uint64, primes)
	buffer = scratch.Get(primes * stride(n))
	for j := range planes {
		planes[j] = buffer[j*stride(n):][:n]
	}
	return planes, buffer
}

// stride returns the distance of planes of n words. It is an odd number of cache lines, so that the
// planes do not compete for the same sets of the cache.
func stride(n int) int { return (n+7)&^7 | 8 }

// areBorrowed reports whether planes lie in one buffer as Borrow lays them out.
func areBorrowed(planes [][]uint64) bool {
	n, buffer := len(planes[0]), planes[0][:cap(planes[0])]
	for j, plane := range planes {
		if n == 0 || j*stride(n)+n > len(buffer) || &plane[0] != &buffer[j*stride(n)] {
			return false
		}
	}
	return true
}

// Digits replaces the residues of some integers, one plane for each prime, by their digits. For the
// residue r_j, that is d_j = (r_j − Σ d_i·M_i)/M_j modulo m_j, over i < j.
func (b *Basis) Digits(planes [][]uint64) {
	n, borrowed := len(planes[0]), areBorrowed(planes)
	weights, sums := scratch.Get(len(b.primes)), scratch.Get(n)
	defer scratch.Put(weights, sums)
	for j := 1; j < len(b.primes); j++ {
		b.poll(j)
		f := b.primes[j]
		weight := f.Neg(b.inverses[j])
		for i, lower := range b.primes[:j] {
			weights[i] = weight
			weight = f.Mul(weight, f.Reduce(lower.Q))
		}
		weights[j] = b.inverses[j]
		if b.narrow && borrowed {
			weighedSums(f, sums, 0, planes[0][:j*stride(n)+n], stride(n), weights[:j+1])
		} else {
			clear(sums)
			for i, plane := range planes[:j+1] {
				f.AbsorbVec(sums, plane, f.Factor(weights[i]))
			}
		}
		copy(planes[j], sums)
	}
}

// Integers sets each integer, of so many limbs, to that with the digits planes[j][i], and says in fits
// whether it has room for it.
func (b *Basis) Integers(integers []uint64, limbs int, fits []bool, planes [][]uint64) {
	switch {
	case len(b.primes) == 1 && limbs == 1:
		copy(integers, planes[0][:len(fits)])
		for i := range fits {
			fits[i] = true
		}
	case len(b.primes) == 2 && limbs <= 2:
		fromTwoDigits(integers, limbs, fits, planes[0], planes[1], b.primes[0].Q)
	default:
		for i := range fits {
			b.poll(i)
			fits[i] = b.Integer(integers[i*limbs:][:limbs], planes, i)
		}
	}
}

// fromTwoDigits is Integers for the digits low + high·place, and one limb or two.
func fromTwoDigits(integers []uint64, limbs int, fits []bool, low, high []uint64, place uint64) {
	for i := range fits {
		hi, lo := bits.Mul64(high[i], place)
		lo, carry := bits.Add64(lo, low[i], 0)
		integers[i*limbs+limbs-1] = hi + carry
		integers[i*limbs] = lo // over that, if there is one limb
		fits[i] = limbs == 2 || hi+carry == 0
	}
}

// Integer is Integers for one of them, by Horner's rule.
func (b *Basis) Integer(limbs []uint64, planes [][]uint64, i int) bool {
	used := 0
	for j := len(b.primes) - 1; j >= 0; j-- {
		carry := bigint.MulAddWord(limbs[:used], b.primes[j].Q, planes[j][i])
		if carry != 0 {
			if used == len(limbs) {
				return false
			}
			limbs[used] = carry
			used++
		}
	}
	for ; used < len(limbs); used++ {
		limbs[used] = 0
	}
	return true
}

// Signed finds the integers in [−2^size, 2^size) that have the given residues, which it overwrites.
// It writes them in two's complement of size/64 + 1 limbs, and says in fits which of them exist.
func (b *Basis) Signed(integers []uint64, fits []bool, planes [][]uint64, size int) {
	addBias(b.primes, planes, size)
	b.Digits(planes)
	b.Integers(integers, bigint.SignedLimbs(size), fits, planes)
	removeBias(integers, fits, size)
}

// addBias adds 2^size to residues. That takes the integers which Signed seeks to natural numbers below 2^(size+1).
func addBias(primes []*field.Field, planes [][]uint64, size int) {
	for j, f := range primes {
		f.ShiftVec(planes[j], planes[j], f.Pow(2, uint64(size)))
	}
}

// removeBias undoes that in the integers, and clears fits for those that are too large.
func removeBias(integers []uint64, fits []bool, size int) {
	limbs := bigint.SignedLimbs(size)
	bias := uint64(1) << (size % 64) // in the top limb
	for i := range fits {
		top := &integers[i*limbs+limbs-1]
		fits[i] = fits[i] && *top/2 < bias
		*top -= bias
	}
}
