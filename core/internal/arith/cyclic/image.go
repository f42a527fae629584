package cyclic

import (
	"bytes"
	"math"
	"slices"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/crt"
	"lacunary/core/internal/num/ring"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/scratch"
)

// A bin with several terms passes for one with probability 2^−(spare bits), where the spare bits are
// those of the primes beyond the keys' and the coefficients' sizes.
const (
	spareKeyBits   = 4
	spareBits      = 12 // of both together
	spareGuessBits = 6  // of coefficients whose size is a guess, so that larger ones are noticed
)

// maxChannels keeps the quadratic time of the remainder theorem within bounds.
const maxChannels = 1 << 16

// The memory of an image, besides its values and slopes.
const (
	binStateBytes  = 5   // a bin's state, and its place in the list of those awake
	channelBytes   = 2e5 // the tables of one prime
	twiddleBytes   = 16  // and those of its transforms, for each point, if later images may share them
	transformBytes = 96  // for each point of a transform, while a channel is filled
)

// The states of a bin.
const (
	asleep uint8 = iota // it has not changed since it was looked at
	awake
	spent // it has given a term
)

// An image holds the remainder modulo x^n − 1, in each of its channels.
type image struct {
	*binning
	channels []*channel
	// modulusBits is the logarithm of the product of the channels' primes.
	modulusBits float64
	values      [][]uint64
	slopes      [][]uint64 // nil in the channels that are not needed for the keys

	keyed    int        // the number of channels with slopes, which come first
	keys     *crt.Basis // any period, and the channels with slopes
	coeffs   *crt.Tree  // the first few channels
	height   float64    // the size in bits of the coefficients that it can show
	topDigit uint64     // a bound on the keys' last digit in their basis
	chance   float64    // that a bin with several terms shows a key

	// If looksUp is set, one channel has slopes, and the index completes its keys once the image is filled.
	looksUp bool
	index   index

	states           []uint8
	awake            []uint32
	looked, oversize int // bins looked at, and those among them with a key but too large a coefficient
	bytes            float64
}

// newImage returns room for an image of about so many bins or more.
func (d *decoder) newImage(wanted float64) *image {
	im := &image{binning: d.newBinning(wanted)}
	keyBits := d.hiddenKeyBits(im.binning)
	im.looksUp = d.looksUpKeys(keyBits)
	if im.looksUp {
		keyBits = 1
	}
	height := min(d.height, d.maxHeight)
	count := (max(keyBits, height) + spareBits + float64(primeBits)) / float64(primeBits-1)
	if count > maxChannels {
		run.Fail(run.ErrLimit, "the cyclic method takes terms of at most %d bits; try the heap method", maxChannels*(primeBits-1))
	}
	planes := count + keyBits/float64(primeBits-1) // of values and of slopes
	im.bytes += math.Ceil(float64(im.length) * (binStateBytes + 8*planes))
	d.env.Need(im.bytes+d.fillingBytes(im, count, planes), "an image of the answer")

	spare := d.addKeyChannels(im, keyBits)
	d.addCoefficientChannels(im, height, spare)
	d.env.Reserve(im.bytes, "an image of the answer")
	im.allocate()
	return im
}

// fillingBytes returns the memory that filling so many channels and planes takes, besides the bins.
func (d *decoder) fillingBytes(im *image, channels, planes float64) float64 {
	size, threads := float64(im.transformSize()), float64(d.env.Threads)
	bytes := channelBytes*channels + transformBytes*size*min(channels, threads)
	if primesAreShared := !d.divides || im.period == nil; primesAreShared {
		bytes += twiddleBytes * size * channels
	}
	if hasOperands := d.longest != nil; hasOperands {
		bytes += 8 * float64(im.length) * min(planes, 2*groupChannels*threads) // the folds of the second
	}
	return bytes
}

// hiddenKeyBits returns how many bits of a key the slopes must show, beyond what its bin tells.
func (d *decoder) hiddenKeyBits(b *binning) float64 {
	keyBits := float64(bigint.BitLen(d.bound.Envelope))
	switch {
	case b.radices != nil:
		return 0
	case b.period == nil:
		return keyBits // the bin only checks the key
	case float64(b.length) >= d.span():
		return 0
	}
	return keyBits - math.Log2(float64(b.length)) + spareKeyBits
}

// addChannels gives an image more primes until their product has so many bits.
func (d *decoder) addChannels(im *image, bits float64, plain bool) {
	for im.modulusBits < bits {
		c := d.channel(im, plain)
		im.channels = append(im.channels, c)
		im.modulusBits += c.bits()
	}
}

// addKeyChannels gives a new image the primes that show so many bits of a key. It returns the spare
// bits that the coefficients must supply.
func (d *decoder) addKeyChannels(im *image, keyBits float64) (spare float64) {
	d.addChannels(im, keyBits, false)
	im.keyed = len(im.channels)
	im.setKeyBasis(d.env)
	if im.keyed == 0 {
		im.topDigit = uint64(im.length)
		return 0
	}
	if im.looksUp {
		im.chance = min(1, partners*float64(d.longest.Len())/float64(im.channels[0].Field.Q)/float64(im.length))
		return 0
	}
	share := math.Exp2(keyBits - im.modulusBits) // of the integers that the basis shows, those that are keys
	if im.period != nil {
		share /= 1 << spareKeyBits
		im.chance = share
	} else {
		im.chance = share / float64(im.length)
	}
	const roundingMargin = 1.001
	last := im.channels[len(im.channels)-1]
	im.topDigit = uint64(roundingMargin*share*float64(last.Field.Q)) + 1
	return max(0, spareBits+math.Log2(im.chance))
}

func (im *image) setKeyBasis(env *run.Env) {
	primes := ring.Fields(im.channels[:im.keyed])
	if im.period != nil {
		primes = slices.Insert(primes, 0, im.period)
	}
	im.keys = crt.NewBasis(env, primes)
}

// addCoefficientChannels adds the primes that coefficients of so many bits still need. Those lie in
// [−2^height, 2^height), so they take one bit more.
func (d *decoder) addCoefficientChannels(im *image, height, spare float64) {
	guessSpare := max(spare, spareGuessBits)
	d.addChannels(im, min(height+guessSpare, d.maxHeight+spare)+1, d.takesPlain())
	im.height = math.Floor(im.modulusBits - 1 - guessSpare)

	// If the primes cover the bound, the last ones may be needed for the keys alone.
	used := im.channels
	if surplus := im.modulusBits - 1 - spare - d.maxHeight; surplus >= 0 {
		im.height = d.maxHeight
		for len(used) > 1 && surplus >= used[len(used)-1].bits() {
			surplus -= used[len(used)-1].bits()
			used = used[:len(used)-1]
		}
	}
	im.coeffs = crt.NewTree(d.env, ring.Fields(used))
}

// allocate borrows the bins.
func (im *image) allocate() {
	im.values = make([][]uint64, len(im.channels))
	im.slopes = make([][]uint64, len(im.channels))
	for c := range im.channels {
		im.values[c] = scratch.Get(im.length)
		if c < im.keyed {
			im.slopes[c] = scratch.Get(im.length)
		}
	}
}

func (im *image) free(env *run.Env) {
	scratch.Put(im.values...)
	scratch.Put(im.slopes...)
	im.values, im.slopes, im.index = nil, nil, nil
	env.Release(im.bytes)
}

// occupied counts the bins that are not zero, in the first channel that has any.
func (im *image) occupied() (count int) {
	for _, values := range im.values {
		for _, value := range values {
			count += nonzero(value)
		}
		if count > 0 {
			break
		}
	}
	return count
}

// nonzero returns 0 for 0 and 1 for any other residue, without a branch.
func nonzero(residue uint64) int { return int(-residue >> 63) }

// wake lists every bin to be looked at, and returns how many are not zero.
func (im *image) wake() int {
	list := make([]uint32, im.length, im.length+1) // touch writes one beyond the end
	for bin := range list {
		list[bin] = uint32(bin)
	}
	im.states, im.awake = bytes.Repeat([]uint8{awake}, im.length), list
	return im.occupied()
}

// rewake wakes the bins that are asleep and not zero.
func (im *image) rewake() {
	for bin, value := range im.values[0] {
		if value != 0 && im.states[bin] == asleep {
			im.states[bin] = awake
			im.awake = append(im.awake, uint32(bin))
		}
	}
}

// tooNarrow reports whether more bins showed a key with an oversize coefficient than chance explains.
func (im *image) tooNarrow() bool { return float64(im.oversize) > 4*im.chance*float64(im.looked) }
