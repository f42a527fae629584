package dot

// An integer in two's complement is a polynomial in 2^width, whose digits are natural numbers but for the
// top one, which has the sign. Its spectrum is the transform of that polynomial modulo two or three
// primes. Sums of products of spectra, transformed back, give the coefficients of the sum of the
// polynomials' products by the Chinese remainder theorem, and carrying turns those into digits.

import (
	"math"
	"math/bits"
	"unsafe"

	"golang.org/x/sys/cpu"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/num/ntt"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/price"
	"lacunary/core/internal/run/scratch"
)

const (
	fewestPrimes, mostPrimes = 2, 3
	// shortestTransform fills the vectors of all kernels.
	shortestTransform = 16
	// leastWidth is the narrowest digit. It keeps a carry within two words.
	leastWidth = 32
	// pairWidth is the only width for two primes. The next one would leave no room for sums.
	pairWidth = 40
	// batchWords is the length of the planes in which short sums go through the Chinese remainder theorem together.
	batchWords = 1 << 10
	// planeGap keeps the planes from competing for the same sets of the cache.
	planeGap = 40
	// batchRoom is the memory for tables and sums, in spectra.
	batchRoom = 8
	// checkWords is about how many words are multiplied between two looks at the cancellation.
	checkWords = 1 << 20
)

// A cut is a way to make polynomials of the integers of a job.
//
// Invariant: a product has at most length coefficients. Those of a sum are below 0.49 times the
// product of the primes, in absolute value.
type cut struct {
	primes int
	width  int // of a digit: whole bytes, and at most 64
	terms  int // of a product, rounded up to a multiple of carriedDigits
	length int // of a transform
}

// digits returns how many digits of a width hold an integer of so many bits, with its sign.
func digits(bits, width int) int { return bits/width + 1 }

// newCut returns the cut with the widest digits that so many primes allow.
func newCut(j *Job, primes int) (c cut, ok bool) {
	// A coefficient sums at most Longest·overlap products of two digits.
	room := float64(primes)*ntt.FixedBits + math.Log2(0.49)
	widest, narrowest := 64, leastWidth
	if primes == 2 {
		widest, narrowest = pairWidth, pairWidth
	}
	for width := widest; width >= narrowest; width -= 8 {
		a, b := digits(j.A.Bits, width), digits(j.B.Bits, width)
		overlap := float64(min(a, b))
		if float64(2*width)+math.Log2(float64(j.Longest)*overlap) <= room {
			terms := (a + b - 1 + carriedDigits - 1) &^ (carriedDigits - 1)
			c = cut{primes, width, terms, ntt.Size(max(terms, shortestTransform))}
			return c, c.length <= ntt.FixedLength
		}
	}
	return c, false
}

// truncated returns the same cut with a transform that is not padded to a power of two.
func (c cut) truncated() cut {
	c.length = ntt.TruncatedSize(max(c.terms, shortestTransform))
	return c
}

// words returns the size of a spectrum.
func (c cut) words() int { return c.primes * c.length }

func (c cut) nanoseconds(j *Job) float64 {
	words, slowness := float64(c.words()), field.Slowness()
	primes, further := float64(c.primes), float64(bits.OnesCount(uint(c.length))-1)
	transform := primes*price.SpectrumSetUp + words*slowness*price.SpectrumLevel*math.Log2(float64(c.length))
	joins := further * (primes*price.SpectrumBlock + words*slowness*price.SpectrumJoin)
	each := transform + joins + (price.SpectrumDigit+price.SpectrumGarner*(primes-2))*float64(c.terms)
	product := price.ChainedProduct + words*slowness*price.SpectrumProduct
	return price.SpectraSetUp + j.Factors*(each+price.StoreWord*words) + j.Sums*each + j.Products*product
}

// A lifter takes the residues of a polynomial's coefficients to the digits of its value.
type lifter interface {
	// scale returns the factor that the residues modulo a prime must have.
	scale(prime int) uint64
	// digits replaces residues, one plane for each prime, by what carry takes.
	digits(planes *[mostPrimes][]uint64)
	// carry writes n digits, from the coefficients at the given word on, and returns the signed carry that is
	// left. It may overwrite a word beyond them.
	carry(bytes []byte, planes *[mostPrimes][]uint64, at, n int) wide
}

// A wide is an integer of two limbs.
type wide struct{ lo, hi uint64 }

// transforms are a cut with its primes.
type transforms struct {
	cut
	env    *run.Env
	fields []ntt.Truncated
	lifter lifter
}

func newTransforms(env *run.Env, c cut) *transforms {
	primes := ntt.Fixed(env, c.primes)
	t := &transforms{cut: c, env: env}
	if c.primes == 2 {
		t.lifter = newPair(primes)
	} else {
		t.lifter = newGarner(primes, c.width)
	}
	for _, f := range primes {
		t.fields = append(t.fields, f.Truncate(c.length))
	}
	return t
}

// forward sets spectrum to that of x, which has at most so many bits. One factor of each product is to be
// scaled, as the lifter needs it.
func (t *transforms) forward(spectrum, x []uint64, bits int, scaled bool) {
	n := digits(bits, t.width)
	list, residues := scratch.Get(n), scratch.Get(n)
	defer scratch.Put(list, residues)
	split(list, x, t.width)
	for k, f := range t.fields {
		scale := uint64(1)
		if scaled {
			scale = t.lifter.scale(k)
		}
		clear(residues)
		f.AbsorbVec(residues, list, f.Factor(scale))
		if bigint.Negative(x) {
			half := f.Mul(f.Reduce(1<<(t.width-1)), scale)
			residues[n-1] = f.Sub(residues[n-1], f.Add(half, half))
		}
		f.Values(spectrum[k*t.length:][:t.length], residues)
	}
}

// split sets list to the lowest digits of an integer in two's complement.
func split(list, x []uint64, width int) {
	sign, mask := bigint.SignLimb(x[len(x)-1]), ^uint64(0)>>(64-width)
	limb := func(i int) uint64 {
		if i < len(x) {
			return x[i]
		}
		return sign
	}
	for i := range list {
		at, shift := i*width/64, uint(i*width%64)
		list[i] = (limb(at)>>shift | limb(at+1)<<(64-shift)) & mask
	}
}

// sum is Plan.Sum for the spectra a and b.
func (t *transforms) sum(sums []uint64, limbs int, heads []int32, pairs []bigint.Pair, a, b []uint64) {
	batch := max(1, batchWords/t.length)
	stride := batch*t.length + planeGap
	buffer := scratch.Get(t.primes * stride)
	room := scratch.Get(t.terms*t.width/64 + 2) // for the digits and the last carry
	defer scratch.Put(buffer, room)
	var planes [mostPrimes][]uint64
	for len(heads) > 0 {
		t.env.Check()
		n := min(batch, len(heads))
		for k, f := range t.fields {
			planes[k] = buffer[k*stride:][:n*t.length]
			for i, head := range heads[:n] {
				plane := planes[k][i*t.length:][:t.length]
				t.multiply(plane, f.Field, head, pairs, a[k*t.length:], b[k*t.length:])
				f.Coefficients(plane)
			}
		}
		t.lifter.digits(&planes)
		for i := range n {
			t.carry(sums[i*limbs:][:limbs], room, &planes, i*t.length)
		}
		heads, sums = heads[n:], sums[n*limbs:]
	}
}

// multiply sets plane to the sum of a chain of products, modulo one prime.
func (t *transforms) multiply(plane []uint64, f *field.Field, head int32, pairs []bigint.Pair, a, b []uint64) {
	if head == 0 {
		clear(plane)
		return
	}
	words, pair := t.words(), pairs[head]
	f.MulVec(plane, a[int(pair.A)*words:], b[int(pair.B)*words:])
	for work := 0; pair.Next != 0; work += words {
		if work > checkWords {
			work = 0
			t.env.Check()
		}
		pair = pairs[pair.Next]
		f.MulAddVec(plane, a[int(pair.A)*words:], b[int(pair.B)*words:], plane)
	}
}

// carry sets z to the value of the polynomial whose coefficients are in the planes, from the given word on. It
// overwrites room, which holds the digits and two limbs more.
func (t *transforms) carry(z, room []uint64, planes *[mostPrimes][]uint64, at int) {
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(&room[0])), 8*len(room))
	last := t.lifter.carry(bytes, planes, at, t.terms)
	end, sign := t.terms*t.width/64, bigint.SignLimb(last.hi) // carriedDigits digits are whole limbs
	for i := 0; cpu.IsBigEndian && i < end; i++ {
		room[i] = bits.ReverseBytes64(room[i])
	}
	room[end], room[end+1] = last.lo, last.hi
	for i := copy(z, room); i < len(z); i++ {
		z[i] = sign
	}
}
