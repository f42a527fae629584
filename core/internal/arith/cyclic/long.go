package cyclic

// A long coefficient has many limbs and many primes, and a pass takes each limb through each prime. Two steps
// shorten an operand before that. Coefficients are replaced by their remainders modulo the primes that are to
// come, down a tree, which makes the time soft-linear. And in a plain channel, whose α is 1, the terms of a bin
// are first added up as integers, so that a long dividend counts for no more than the length of the image.

import (
	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/crt"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
)

// Crossovers, measured with BenchmarkShapes. Tests lower them.
var (
	// remainderPrimes is the number of primes from which a remainder saves more than it costs.
	remainderPrimes = 160
	// plainBits is the height of a quotient from which its coefficients get plain channels.
	plainBits = 150.0
)

// takesPlain reports whether the channels that the next image has for its coefficients alone are plain.
func (d *decoder) takesPlain() bool {
	return d.divides && d.longest != nil && !d.plainFailed && d.height >= plainBits
}

// descend covers the primes from lo up to hi with ranges. It calls visit on each, with operands that are
// congruent to the given ones there, and not much longer than the product of its primes.
func descend(env *run.Env, primes []*field.Field, lo, hi int, operands []operand, visit func(lo, hi int, operands []operand)) {
	if hi-lo >= remainderPrimes {
		modulus, shortened := crt.Product(primes[lo:hi]), make([]operand, len(operands))
		for i, t := range operands {
			shortened[i] = t.modulo(env, modulus)
		}
		operands = shortened
	}
	if hi-lo < 2*remainderPrimes {
		visit(lo, hi, operands)
		return
	}
	middle := (lo + hi) / 2
	descend(env, primes, lo, middle, operands, visit)
	descend(env, primes, middle, hi, operands, visit)
}

// modulo returns the terms with their remainders, or as they are if that takes off less than a third.
func (t operand) modulo(env *run.Env, modulus *bigint.Int) operand {
	height := modulus.BitLen()
	if 3*height > 2*t.height {
		return t
	}
	limbs := bigint.SignedLimbs(height)
	env.Need(8*float64(t.Len())*float64(limbs), "an image of the answer")
	remainders := &sparse.Terms{Layout: t.Layout, Keys: t.Keys, Limbs: limbs, Coeffs: make([]uint64, t.Len()*limbs)}
	env.Blocks(t.Len(), 1+blockWords/t.Limbs, func(lo, hi int) {
		var coeff, remainder bigint.Int
		for i := lo; i < hi; i++ {
			remainder.Mod(coeff.SetSigned(t.Coeff(i)), modulus).FillSigned(remainders.Coeff(i))
		}
	})
	return operand{remainders, height}
}

// sumByBin returns the sum of the coefficients in each bin, and one of the keys there. Both are zero in a bin
// that has no term.
func (b *binning) sumByBin(env *run.Env, t operand) operand {
	bins := b.binsOf(env, t.Terms)
	counts, most := make([]int32, b.length), int32(0)
	for _, bin := range bins {
		counts[bin]++
		most = max(most, counts[bin])
	}
	height := t.height + bigint.BitLen([]uint64{uint64(most)})
	sums := sparse.NewTerms(env, t.Layout, max(t.Limbs, bigint.SignedLimbs(height)), b.length)
	// Each thread takes the terms of its own range of bins.
	share := b.length
	if len(t.Coeffs) >= groupChannels*parallelTerms {
		share = b.length/env.Threads + 1
	}
	env.Blocks(b.length, share, func(lo, hi int) {
		for i, bin := range bins {
			if i%blockSize(t.Limbs) == 0 {
				env.Check()
			}
			if lo <= int(bin) && int(bin) < hi {
				copy(sums.Key(int(bin)), t.Key(i))
				bigint.AddSigned(sums.Coeff(int(bin)), t.Coeff(i))
			}
		}
	})
	return operand{sums, height}
}

// collected returns an operand with the same image in plain channels, and fewer terms if it had many.
func (b *binning) collected(env *run.Env, t operand) operand {
	if t.Len() < b.length {
		return t
	}
	return b.sumByBin(env, t)
}
