package dot

// This file divides many integers exactly by one. With y = 2^s·u for an odd u, a quotient x/y below 2^k is
// (x/2^s)·(1/u) modulo 2^k, after Hensel, and multiplying it by y proves it. Both 1/u and y are transformed once.

import (
	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/price"
)

// divisionProducts is about how many products of the same size GMP's division takes, and as many the inverse.
const divisionProducts = 2.5

// A Divisor finds quotients up to some length. It is for one thread.
type Divisor struct {
	limbs         int // of a quotient's magnitude
	shift         uint
	negative      bool
	inverse, self multiplier
}

// NewDivisor prepares about so many divisions by a nonzero y, with quotients of at most so many bits. It
// returns nil if GMP is faster.
func NewDivisor(env *run.Env, y *bigint.Int, bits int, count float64) *Divisor {
	limbs := bigint.SignedLimbs(bits)
	quotient := Size{64 * limbs, float64(limbs)}
	job := func(b Size) *Job {
		return &Job{A: quotient, B: b, Longest: 1, Factors: count + 1, Products: count, Sums: count}
	}
	first, second := job(quotient), job(Size{y.BitLen(), float64(len(y.Limbs()))})
	inverting := divisionProducts * price.IntegerProduct(quotient.MeanLimbs, quotient.MeanLimbs)
	dividing := divisionProducts * price.IntegerProduct(quotient.MeanLimbs, second.B.MeanLimbs)
	if inverting+first.Nanoseconds()+second.Nanoseconds() > count*dividing/TransformGain {
		return nil
	}
	d := &Divisor{limbs: limbs, shift: y.Big().TrailingZeroBits(), negative: y.Sign() < 0}
	magnitude := new(bigint.Int).SetLimbs(y.Limbs())
	d.self = newMultiplier(env, second, magnitude)
	d.inverse = newMultiplier(env, first, inverseModulo(env, magnitude.Rsh(magnitude, d.shift), limbs))
	return d
}

// low returns the lowest limbs of |x|, in the memory of x.
func low(x *bigint.Int, limbs int) *bigint.Int {
	all := x.Limbs()
	return new(bigint.Int).Adopt(all[:min(limbs, len(all))])
}

// inverseModulo returns 1/u modulo 2^(64·limbs), for an odd u > 0, by Newton's iteration v ← v·(2 − uv).
func inverseModulo(env *run.Env, u *bigint.Int, limbs int) *bigint.Int {
	if limbs == 1 {
		return new(bigint.Int).SetUint64(field.InverseWord(u.Limbs()[0]))
	}
	v := inverseModulo(env, u, (limbs+1)/2)
	env.Check()
	factor := new(bigint.Int).Mul(low(u, limbs), v)
	words := make([]uint64, limbs)
	factor.Sub(bigint.NewInt(2), factor).FillSigned(words)
	return low(new(bigint.Int).Mul(v, factor.Adopt(words)), limbs)
}

// Quotient sets q = x/y and returns true, if that is exact, not zero, and no longer than foreseen.
func (d *Divisor) Quotient(q, x *bigint.Int) bool {
	magnitude := low(x, len(x.Limbs()))
	shifted := low(new(bigint.Int).Rsh(magnitude, d.shift), d.limbs)
	if shifted.Sign() == 0 {
		return false
	}
	candidate := low(d.inverse.times(shifted), d.limbs) // not zero, since the inverse is odd
	if d.self.times(candidate).Cmp(magnitude) != 0 {
		return false
	}
	q.Set(candidate)
	if d.negative != (x.Sign() < 0) {
		q.Neg(q)
	}
	return true
}

// A multiplier is a plan whose list B is one positive integer.
type multiplier struct{ *Plan }

func newMultiplier(env *run.Env, j *Job, b *bigint.Int) multiplier {
	m := multiplier{NewPlan(env, j)}
	defer m.Release()
	m.B.appendInt(b)
	return m
}

// times returns the product with a positive a, in new memory.
func (m multiplier) times(a *bigint.Int) *bigint.Int {
	defer m.Release()
	m.A.reset()
	m.A.appendInt(a)
	product := make([]uint64, bigint.SignedLimbs(m.A.bits+m.B.bits))
	m.Sum(product, len(product), []int32{1}, []bigint.Pair{{}, {}})
	return new(bigint.Int).Adopt(product)
}

func (f *Factors) appendInt(x *bigint.Int) {
	words := make([]uint64, bigint.SignedLimbs(f.bits))
	x.FillSigned(words)
	f.Append(words, len(words))
}

// reset empties a list, and keeps its memory.
func (f *Factors) reset() {
	m := &f.magnitudes
	f.count, f.spectra = 0, f.spectra[:0]
	m.Words, m.Sizes = m.Words[:0], m.Sizes[:0]
}
