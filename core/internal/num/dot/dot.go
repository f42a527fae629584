// Package dot computes many sums of products of long integers, whose factors come from two lists.
//
// Each factor serves many products, so it pays to prepare it once. Short ones become magnitudes for GMP.
// Long ones are cut into digits and transformed: a product then takes linear time, and a sum one
// inverse transform, however many products it has.
package dot

import (
	"math"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/price"
	"lacunary/core/internal/run/scratch"
)

// TransformGain is by what factor transforms must promise to be faster than GMP. Tests change it to force
// either.
var TransformGain = 1.0

// A Size describes the integers of a list.
type Size struct {
	Bits      int     // of the largest absolute value
	MeanLimbs float64 // of a magnitude
}

// SizeOf returns the size of some integers in two's complement, which have at most so many bits. It looks
// at a few of them.
func SizeOf(integers []uint64, limbs, bits int) Size {
	const samples = 16
	n := len(integers) / limbs
	count, total := min(n, samples), 0
	for k := range count {
		x := integers[k*n/count*limbs:][:limbs]
		length, sign := limbs, bigint.SignLimb(x[limbs-1])
		for length > 1 && x[length-1] == sign {
			length--
		}
		total += length
	}
	return Size{bits, float64(total) / float64(count)}
}

// A Job is the work that a plan is for. Its counts are estimates, on which only the speed depends.
type Job struct {
	A, B    Size
	Longest int // a bound on the products of one sum

	Factors, Products, Sums float64
}

// Nanoseconds estimates the time of a job, if the memory allows the fastest method.
func (j *Job) Nanoseconds() float64 {
	_, time := j.fastest(math.Inf(1))
	return time
}

// fastest returns the best cut whose spectra fit so many bytes, or none if GMP is better, and the time.
func (j *Job) fastest(bytes float64) (best cut, time float64) {
	limbs := float64(j.A.Bits+j.B.Bits) / 64
	product := price.ChainedProduct + price.IntegerProduct(j.A.MeanLimbs, j.B.MeanLimbs)
	time = j.Products*product + (j.Sums+j.Factors)*price.ChainedLimb*limbs
	toBeat := time / TransformGain
	for primes := fewestPrimes; primes <= mostPrimes; primes++ {
		padded, ok := newCut(j, primes)
		if !ok {
			continue
		}
		for _, c := range [...]cut{padded, padded.truncated()} {
			fits := 8*float64(c.words())*(j.Factors+batchRoom) <= bytes
			if t := c.nanoseconds(j); fits && t < toBeat {
				best, time, toBeat = c, t, t
			}
		}
	}
	return best, time
}

// spectraShare is the part of the free memory that transformed factors may take.
const spectraShare = 0.25

// A Plan holds the two lists of factors, in the form that its method needs. Sum may run on many threads.
//
// The lists are reserved against the memory limit from an Append until Release.
type Plan struct {
	A, B Factors

	env        *run.Env
	transforms *transforms // nil for GMP
	reserved   float64     // bytes
}

// Factors are one list of a plan.
type Factors struct {
	plan       *Plan
	bits       int
	count      int
	magnitudes bigint.Magnitudes
	spectra    []uint64
}

// NewPlan returns the plan of a job, with two empty lists.
func NewPlan(env *run.Env, j *Job) *Plan {
	p := &Plan{env: env}
	p.A = Factors{plan: p, bits: j.A.Bits}
	p.B = Factors{plan: p, bits: j.B.Bits}
	if c, _ := j.fastest(spectraShare * env.Room()); c.primes > 0 {
		p.transforms = newTransforms(env, c)
	}
	return p
}

// IsTransformed reports whether the factors are transformed. The plan has then made sure that as many as its
// job has fit the memory.
func (p *Plan) IsTransformed() bool { return p.transforms != nil }

// Len returns the length of a list.
func (f *Factors) Len() int { return f.count }

// Bits returns the most bits that an integer of the list may have.
func (f *Factors) Bits() int { return f.bits }

// blockWords is how many words of factors a thread prepares at once.
const blockWords = 1 << 14

// Grow makes room for n more integers.
func (f *Factors) Grow(n int) {
	p, m := f.plan, &f.magnitudes
	p.reserve() // the lists may have been released
	if p.transforms != nil {
		f.spectra = grown(p.env, f.spectra, n*p.transforms.words())
	} else {
		m.Limbs = (f.bits + 63) / 64
		m.Words = grown(p.env, m.Words, n*m.Limbs)
	}
	p.reserve()
}

// Append appends nonzero integers of so many limbs each, in two's complement.
func (f *Factors) Append(integers []uint64, limbs int) {
	env, n, old := f.plan.env, len(integers)/limbs, f.count
	f.Grow(n)
	f.count += n
	if t := f.plan.transforms; t != nil {
		words := t.words()
		f.spectra = f.spectra[:f.count*words]
		env.Blocks(n, 1+blockWords/words, func(lo, hi int) {
			for i := lo; i < hi; i++ {
				t.forward(f.spectra[(old+i)*words:][:words], integers[i*limbs:][:limbs], f.bits, f == &f.plan.A)
			}
		})
		return
	}
	for i := range n {
		if i%blockWords == 0 {
			env.Check()
		}
		f.magnitudes.Append(integers[i*limbs:][:limbs])
	}
}

func (f *Factors) bytes() float64 { return 8 * float64(cap(f.spectra)+cap(f.magnitudes.Words)) }

// reserve brings the reservation up to the size of the lists.
func (p *Plan) reserve() {
	bytes := p.A.bytes() + p.B.bytes()
	p.env.Reserve(bytes-p.reserved, "the coefficients")
	p.reserved = bytes
}

// Release ends the reservation of the lists. The plan may be nil.
func (p *Plan) Release() {
	if p != nil {
		p.env.Release(p.reserved)
		p.reserved = 0
	}
}

// grown returns the words with room for n more.
func grown(env *run.Env, words []uint64, n int) []uint64 {
	if len(words)+n <= cap(words) {
		return words
	}
	capacity := len(words) + max(n, len(words)/2)
	env.Need(8*float64(capacity), "the coefficients") // the old words are reserved
	return append(scratch.Fresh(capacity)[:0], words...)
}

// Sum sets sum i, of so many limbs in two's complement, to that of the chain of products which begins at
// heads[i]. Each sum and each product must fit.
func (p *Plan) Sum(sums []uint64, limbs int, heads []int32, pairs []bigint.Pair) {
	if p.transforms != nil {
		p.transforms.sum(sums, limbs, heads, pairs, p.A.spectra, p.B.spectra)
		return
	}
	a, b := &p.A.magnitudes, &p.B.magnitudes
	room := scratch.Get(a.Limbs + b.Limbs)
	bigint.SumProducts(sums, limbs, heads, pairs, a, b, room, p.env.Check)
	scratch.Put(room)
}
