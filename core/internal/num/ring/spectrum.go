package ring

import (
	"math/bits"

	"lacunary/core/internal/num/ntt"
	"lacunary/core/internal/run/scratch"
)

// Crossovers, measured with BenchmarkProduct.
var (
	// digitTransformDigits is the K from which digits are convolved by transforms, not schoolbook.
	digitTransformDigits = 192
	// tileWords is how many digits a step that works element by element takes at once, to stay in cache.
	tileWords = 1 << 11
	// parallelWords is the number of digits from which a step is shared among threads.
	parallelWords = 1 << 14
)

const (
	// lineWords is the length of a cache line, and of the longest vectors of the kernels.
	lineWords = 8
	// leastTile is the fewest elements that are worth the set-up of a step, however many digits they have.
	leastTile = 32
	// channels is the number of primes modulo which a product is taken.
	channels = 3
)

// tiles covers n elements with ranges that fit in cache. Each comes with a power of two that holds it.
func (r *Ring) tiles(n int, f func(lo, hi, size int)) {
	size := min(ntt.Size(n), max(leastTile, tileWords/ntt.Size(r.K)))
	if r.K < digitTransformDigits {
		size = max(size, lineWords) // a whole vector is faster than a part of one
	}
	if n <= size {
		f(0, n, size)
		return
	}
	share := max(size, parallelWords/ntt.Size(r.K)/2)
	r.Env.Blocks(n, share, func(lo, hi int) {
		for ; lo < hi; lo += size {
			f(lo, min(hi, lo+size), size)
		}
	})
}

// A Spectrum is the transform of some interleaved polynomials: each digit's plane, modulo each of
// up to three primes, the channels.
//
// Where q has the roots of unity, it is the first channel itself, and the two auxiliary primes
// serve only to find the carries, so that they need no top digit. Otherwise all three are auxiliary.
// A sum of products of length n has digits below about nKq², and three primes hold that.
type Spectrum struct {
	ring        *Ring
	size, width int
	stride      int  // from one plane to the next
	native      bool // whether the first channel is q
	words       []uint64
}

// IsNative reports whether q has the roots of unity for a transform of the given length.
func (r *Ring) IsNative(length int) bool { return bits.Len(uint(length))-1 <= r.Field.TwoAdicity() }

// Transformer returns the transformer modulo q, which takes native lengths.
func (r *Ring) Transformer() *ntt.Transformer { return r.own }

// NewSpectrum returns room for a transform of the given size and width.
func (r *Ring) NewSpectrum(size, width int) Spectrum {
	length := size / width
	if r.K >= digitTransformDigits {
		length = max(length, ntt.Size(2*r.K))
	}
	s := Spectrum{ring: r, size: size, width: width, stride: size, native: r.IsNative(length)}
	if r.K > 2 && size >= 2*lineWords {
		s.stride += lineWords // so that the digits of a point do not compete for one set of the cache
	}
	s.words = scratch.Get(s.planes() * s.stride)
	return s
}

// Free takes back the spectrum's memory. It is optional.
func (s Spectrum) Free() { scratch.Put(s.words) }

// Clone returns a copy of s.
func (s Spectrum) Clone() Spectrum {
	other := s
	other.words = scratch.Get(len(s.words))
	copy(other.words, s.words)
	return other
}

func (s Spectrum) planes() int {
	if s.native {
		return channels*s.ring.K - 2 // the auxiliary primes have no top digit
	}
	return channels * s.ring.K
}

// isOnePlane reports whether the spectrum is a plain transform modulo q, which has no carries.
func (s Spectrum) isOnePlane() bool { return len(s.words) == s.size }

// channel returns the transformer of channel c, and its planes. There may be none.
func (s Spectrum) channel(c int) (*ntt.Transformer, []uint64) {
	first := s.ring.K * s.stride         // the words of channel 0
	others := (len(s.words) - first) / 2 // and of each other one
	switch {
	case c == 0 && s.native:
		return s.ring.own, s.words[:first]
	case c == 0:
		return s.ring.auxiliary().primes[0], s.words[:first]
	case others == 0:
		return nil, nil
	}
	return s.ring.auxiliary().primes[c], s.words[first+(c-1)*others:][:others]
}

// eachPlane calls f on every plane, with its digit's number.
func (s Spectrum) eachPlane(f func(t *ntt.Transformer, plane []uint64, k int)) {
	digits, planes := s.ring.K, s.planes()
	s.ring.Env.Each(len(s.words) >= parallelWords, planes, func(i int) {
		c, k := 0, i
		if i >= digits {
			others := (planes - digits) / 2
			c, k = 1+(i-digits)/others, (i-digits)%others
		}
		t, words := s.channel(c)
		f(t, words[k*s.stride:][:s.size], k)
	})
}

// Forward returns the transform of width interleaved polynomials, each taken modulo
// z^(size/width) − 1. Size and width are powers of two, and a has at most size elements.
func (r *Ring) Forward(a Vec, size, width int) Spectrum {
	s := r.NewSpectrum(size, width)
	if s.isOnePlane() {
		r.own.Forward(s.words, a.Digit(0), width)
	} else {
		s.eachPlane(func(t *ntt.Transformer, plane []uint64, k int) { t.Forward(plane, a.Digit(k), width) })
	}
	return s
}

// Inverse sets dst to the coefficients from the given one on, and frees the spectrum.
func (s Spectrum) Inverse(dst Vec, from int) {
	if s.isOnePlane() {
		s.ring.own.InverseTo(dst.Digit(0), s.words, from, s.width)
	} else {
		if s.size > s.width {
			s.eachPlane(func(t *ntt.Transformer, plane []uint64, _ int) {
				t.InverseTo(plane[from:from+dst.n], plane, from, s.width)
			})
		}
		s.ring.tiles(dst.n, func(lo, hi, _ int) { s.carry(dst.Slice(lo, hi), from+lo) })
	}
	s.Free()
}

// Mul sets s = ab. It may be an operand.
func (s Spectrum) Mul(a, b Spectrum) {
	if s.isOnePlane() {
		s.ring.Field.MulVec(s.words, a.words, b.words)
		return
	}
	s.convolve(a, b)
}

// MulPair sets s = ab + cd. It may be an operand.
func (s Spectrum) MulPair(a, b, c, d Spectrum) {
	if s.isOnePlane() {
		s.ring.Field.MulPairVec(s.words, a.words, b.words, c.words, d.words)
		return
	}
	s.convolve(a, b, c, d)
}

// Product returns ab in new memory.
func Product(a, b Spectrum) Spectrum {
	s := a.ring.NewSpectrum(a.size, a.width)
	s.Mul(a, b)
	return s
}

// ProductPair returns ab + cd in new memory.
func ProductPair(a, b, c, d Spectrum) Spectrum {
	s := a.ring.NewSpectrum(a.size, a.width)
	s.MulPair(a, b, c, d)
	return s
}
