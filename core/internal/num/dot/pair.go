package dot

// This file takes the residues of a polynomial's coefficients modulo two primes to its value at 2^40. No
// step is modular, and none has a product of two limbs, so all but the carrying runs on vectors.
//
// A coefficient x arrives as u_0 = x/q_1 modulo q_0 and u_1 = x/q_0 modulo q_1. Modulo q_0·q_1 it is then
// u_0·q_1 + u_1·q_0, or s·q_1 + (q_0 − q_1)·u_1 for s = u_0 + u_1 modulo q_0. The primes are so close that the
// second term is below 0.007·q_0·q_1, and |x| is below 0.49 times that product. So the s nearest zero gives
// x itself. With q_j = 1 + k_j·2^32, that is s + 2^32·w for w = k_1·s + (k_0 − k_1)·u_1.

import (
	"encoding/binary"

	"lacunary/core/internal/num/ntt"
	"lacunary/core/internal/num/words"
)

const (
	// carriedDigits is how many digits a pair takes at once.
	carriedDigits = 8
	// halfBits is the length of half a word. The fixed primes are 1 modulo that power of two.
	halfBits = 32
)

// A pair is the lifter for two primes.
type pair struct {
	q0, k1, gap uint64 // the last is k_0 − k_1
	inverses    [2]uint64
}

func newPair(primes []*ntt.Transformer) *pair {
	f, g := primes[0], primes[1]
	return &pair{
		q0: f.Q, k1: g.Q >> halfBits, gap: (f.Q - g.Q) >> halfBits,
		inverses: [2]uint64{f.Inv(g.Q), g.Inv(f.Q - g.Q)},
	}
}

func (p *pair) scale(prime int) uint64 { return p.inverses[prime] }

// digits replaces u_0 and u_1 by signed words with x = low + 2^40·high, which are below 2^50 and 2^60.
func (p *pair) digits(planes *[mostPrimes][]uint64) {
	const spare = pairWidth - halfBits // the bits of w that belong to low
	u0, u1 := planes[0], planes[1][:len(planes[0])]
	if words.HasVectors() {
		splitAVX2(&u0[0], &u1[0], len(u0), p.q0, p.k1, p.gap)
		return
	}
	for i, u := range u1 {
		s := u0[i] + u + p.q0/2
		s = min(s, s-p.q0, s-2*p.q0) - p.q0/2
		w0 := p.k1*uint64(uint32(s)) + p.gap*uint64(uint32(u))
		w1 := p.k1*uint64(int64(s)>>halfBits) + p.gap*(u>>halfBits)
		u0[i] = s + (w0%(1<<spare))<<halfBits
		u1[i] = w0>>spare + w1<<(halfBits-spare)
	}
}

// carry writes each digit as a word, whose upper bytes the next overwrites.
func (p *pair) carry(bytes []byte, planes *[mostPrimes][]uint64, at, n int) wide {
	const digitBytes = pairWidth / 8
	var sum, due int64 // the last digit with its carry, and the high part of its coefficient
	step := func(digit []byte, low, high uint64) {
		sum = sum>>pairWidth + (due + int64(low))
		due = int64(high)
		binary.LittleEndian.PutUint64(digit, uint64(sum))
	}
	lows, highs := planes[0][at:][:n], planes[1][at:][:n]
	for i := 0; i <= n-carriedDigits; i += carriedDigits {
		x, y := (*[carriedDigits]uint64)(lows[i:i+carriedDigits]), (*[carriedDigits]uint64)(highs[i:i+carriedDigits])
		to := (*[7*digitBytes + 8]byte)(bytes[i*digitBytes:])
		step(to[:], x[0], y[0])
		step(to[digitBytes:], x[1], y[1])
		step(to[2*digitBytes:], x[2], y[2])
		step(to[3*digitBytes:], x[3], y[3])
		step(to[4*digitBytes:], x[4], y[4])
		step(to[5*digitBytes:], x[5], y[5])
		step(to[6*digitBytes:], x[6], y[6])
		step(to[7*digitBytes:], x[7], y[7])
	}
	last := sum>>pairWidth + due
	return wide{uint64(last), uint64(last >> 63)}
}
