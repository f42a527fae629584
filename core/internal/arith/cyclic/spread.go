package cyclic

// The terms that share a bin differ by vectors of a lattice. On a random support all lattices are alike.
// On a structured one, such as that of a power, a lattice with a short vector can leave hardly a term
// alone, and one without is far better than chance. So several binnings are tried on an operand, whose
// support is likely to resemble the answer's, and the one that spreads it best is taken.

import (
	"math"
	"math/bits"

	"lacunary/core/internal/num/crt"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/scratch"
)

const (
	// maxTrials is the most binnings that are tried for an image.
	maxTrials = 32
	// alikeTrials is how many must spread the sample alike for the support to pass as random.
	alikeTrials = 3
	// A sample for n bins has samplePerRoot·√n keys, among which chance makes about 1,000 collisions.
	samplePerRoot = 45
	// A trial takes as long as trialSetUp keys more than it has. All may take the time of keysPerBin keys
	// for each bin of the image.
	trialSetUp, keysPerBin = 1500, 8
	// Coefficients beyond trialHeight bits make the image dearer in proportion, and so allow more.
	trialHeight = 100
	// paritySample is how many keys show whether a binning uses the bins of both parities.
	paritySample = 64
)

// sampleKeys returns the keys of at most so many different terms, spread over all.
func sampleKeys(env *run.Env, t *sparse.Terms, count int) *crt.Planes {
	n, words := t.Len(), t.Layout.Words()
	count = min(count, n)
	keys := t.Keys
	if count < n {
		keys = make([]uint64, 0, count*words)
		for i := range count {
			lo, hi := i*n/count, (i+1)*n/count
			keys = append(keys, t.Key(lo+env.Rand().IntN(hi-lo))...)
		}
	}
	planes := new(crt.Planes)
	planes.LoadUnsigned(keys, words, t.Layout.Bits())
	return planes
}

// bestSpread returns the best of some binnings with about so many bins. draw may return nil, and so does
// this if all draws were.
func (d *decoder) bestSpread(length int, draw func() *binning) (best *binning) {
	if d.model == nil {
		return draw()
	}
	count := min(d.model.Len(), int(samplePerRoot*math.Sqrt(float64(length))))
	budget := keysPerBin * float64(length) * max(1, d.height/trialHeight)
	trials := min(maxTrials, int(budget)/(count*d.layout.Words()+trialSetUp))
	var sample *crt.Planes
	fewest, most := math.MaxInt, 0
	for trial := 1; trial <= max(trials, alikeTrials); trial++ {
		b := draw()
		if b == nil {
			continue
		} else if trials < 2 {
			return b
		}
		if sample == nil {
			sample = sampleKeys(d.env, d.model, count)
		}
		collisions := b.collisions(sample, count)
		if collisions < fewest {
			best, fewest = b, collisions
		}
		most = max(most, collisions)
		const deviations = 5 // of a Poisson count
		areAlike := float64(most-fewest) <= deviations*math.Sqrt(float64(most))
		if fewest == 0 || trial >= alikeTrials && areAlike {
			break
		}
	}
	return best
}

// collisions returns how many of so many keys fall in a bin that another has taken.
func (b *binning) collisions(keys *crt.Planes, count int) int {
	bins, taken := scratch.Get(count), scratch.Zeros(b.length/64+1)
	defer scratch.Put(bins, taken)
	b.bins(bins, keys)
	for _, bin := range bins {
		taken[bin/64] |= 1 << (bin % 64)
	}
	for _, word := range taken {
		count -= bits.OnesCount64(word)
	}
	return count
}

// fillsBothParities reports whether the keys have bins of either parity. Even weights, even exponents or
// a constant total degree can leave half of all bins unused, if their number is even.
func (b *binning) fillsBothParities(keys *crt.Planes) bool {
	bins := make([]uint64, len(keys.Plane(0)))
	b.bins(bins, keys)
	odd := 0
	for _, bin := range bins {
		odd += int(bin & 1)
	}
	return 8*min(odd, len(bins)-odd) >= len(bins)
}
