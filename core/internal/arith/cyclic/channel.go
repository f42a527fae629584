package cyclic

import (
	"math"
	"math/bits"
	"slices"

	"lacunary/core/internal/num/crt"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/num/prime"
	"lacunary/core/internal/num/ring"
)

// primeBits is the size of the primes. Tests lower it to make rare events common.
var primeBits = field.VectorBits

// A power of α takes one look-up for each 12 bits of its exponent. So for keys beyond wideKeyBits, α
// is drawn from a subgroup of about orderBits bits, and they are reduced modulo its order.
const (
	orderBits   = 24
	wideKeyBits = 36
)

// A channel is a prime q with a random α. In a plain one α is 1, and there are no slopes.
type channel struct {
	*ring.Ring
	alpha uint64
	order *field.Field // modulo the order of α's subgroup, or nil
	// powers holds a table of those of α for each window of an exponent, the lowest first.
	powers       [][]uint64
	exponentMask uint64       // the largest exponent that they cover
	unscale      field.Factor // α to the negative of that

	// root has the order of an image of a prime length, if the source divides.
	root uint64
	// leastPrime is the prime that the sizes of the image were planned with. It is at most q.
	leastPrime uint64
}

func (c *channel) isPlain() bool { return c.powers == nil }

func (c *channel) bits() float64 { return math.Log2(float64(c.Field.Q)) }

// rootOrder returns what must divide q − 1 in the channels of an image.
func (d *decoder) rootOrder(im *image) uint64 {
	if d.divides || im.period == nil {
		return uint64(im.length)
	}
	return 1
}

// channel returns the next channel of an image.
func (d *decoder) channel(im *image, plain bool) *channel {
	d.env.Check()
	size, next := uint64(im.transformSize()), len(im.channels)
	if d.divides && im.period != nil {
		p := im.period.Q
		return d.newChannel(im, d.newPrime(im, p, size), plain)
	}
	if next < len(d.shared) {
		c := d.shared[next]
		if allowsTransforms := (c.Field.Q-1)%size == 0; allowsTransforms && c.isPlain() == plain && !im.hasPrime(c.Field.Q) {
			return c
		}
	}
	// These primes allow long transforms, so that later images can share them and their tables.
	order := d.rootOrder(im)
	step := max(size, uint64(1)<<(primeBits/2+1)) / order
	c := d.newChannel(im, d.newPrime(im, order, step), plain)
	d.shared = append(d.shared[:min(len(d.shared), next)], c)
	return c
}

// newChannel draws α, and prepares the division at roots of unity, modulo a prime of an image.
func (d *decoder) newChannel(im *image, q uint64, plain bool) *channel {
	c := &channel{Ring: ring.New(d.env, field.New(q), 1), alpha: 1, leastPrime: q}
	if !plain {
		d.drawAlpha(im, c)
	}
	if d.divides && im.period != nil {
		c.root = c.Field.RandomRoot(d.env.Rand(), im.period.Q)
	}
	return c
}

// drawAlpha gives a channel a random α, with its tables.
func (d *decoder) drawAlpha(im *image, c *channel) {
	f, exponentBits := c.Field, d.layout.Bits()
	c.alpha = f.RandomUnit(d.env.Rand())
	if exponentBits > wideKeyBits {
		// The subgroup keeps the random odd factor of q − 1, which no exponents can be made to share.
		order := (f.Q - 1) / d.rootOrder(im)
		order >>= bits.TrailingZeros64(order)
		order <<= min(f.TwoAdicity(), max(0, orderBits-bits.Len64(order)))
		c.alpha = f.Pow(c.alpha, (f.Q-1)/order)
		c.order = field.New(order)
		exponentBits = bits.Len64(order)
	}
	c.tabulate(max(1, exponentBits), min(maxWindow, bits.Len(uint(im.length))+1))
}

// tabulate makes the tables of powers for exponents of so many bits, in windows of at most so many.
func (c *channel) tabulate(exponentBits, widest int) {
	f, count := c.Field, (exponentBits+widest-1)/widest
	width := (exponentBits + count - 1) / count
	base := c.alpha
	for table := range slices.Chunk(make([]uint64, count<<width), 1<<width) {
		f.Powers(table, 1, base)
		base = f.Mul(base, table[len(table)-1])
		c.powers = append(c.powers, table)
	}
	c.exponentMask = 1<<(count*width) - 1
	c.unscale = f.Factor(f.Mul(f.Inv(base), c.alpha))
}

// replaceChannels gives some channels of an image other primes, and reports whether there were any.
//
// No prime is below the one that the image was planned with, so its keys and coefficients still fit.
// Nothing is asked of q − 1 but the image's length: the longer its random part, the less often it divides
// a smooth exponent.
func (d *decoder) replaceChannels(im *image, channels []int) bool {
	step := uint64(im.length) << (im.length % 2) // q is odd
	d.shared = nil
	for _, c := range channels {
		d.env.Check()
		if im.channels[c].isPlain() { // a divisor such as x − 1 vanishes in all of them
			d.plainFailed = true
			im.channels[c] = d.newChannel(im, im.channels[c].Field.Q, false)
			continue
		}
		least := im.channels[c].leastPrime
		q := prime.Random(d.env.Rand(), least, 1<<bits.Len64(least), step)
		if q == 0 {
			return false
		}
		if im.hasPrime(q) {
			q = im.channels[c].Field.Q // another α may still serve
		}
		im.channels[c] = d.newChannel(im, q, false)
		im.channels[c].leastPrime = least
	}
	im.setKeyBasis(d.env)
	im.coeffs = crt.NewTree(d.env, ring.Fields(im.channels[:im.coeffs.Len()]))
	return true
}

func (im *image) hasPrime(q uint64) bool {
	return q == uint64(im.length) || slices.ContainsFunc(im.channels, func(c *channel) bool { return c.Field.Q == q })
}

// newPrime returns a prime q ≡ 1 modulo p that the image does not have yet. Transforms are fastest
// if step divides q − 1 too, but there may be no more such primes.
func (d *decoder) newPrime(im *image, p, step uint64) uint64 {
	const triesForEach = 4
	hi := uint64(1) << primeBits
	for try := 0; ; try++ {
		if try >= triesForEach && step > 2 {
			step = 2
		} else if try >= 2*triesForEach {
			hi = min(2*hi, 1<<field.VectorBits) // only the small primes of tests run out
		}
		q := prime.Random(d.env.Rand(), hi/2, hi, p*step)
		if q != 0 && !im.hasPrime(q) {
			return q
		}
	}
}

// exponents returns those of α for the block's keys.
func (c *channel) exponents(b *block) []uint64 {
	if c.order == nil {
		return b.keys.Plane(0)
	}
	return b.keys.Residues(b.room[:], c.order)
}

// addScale multiplies values by α^E, for the block's keys E.
func (c *channel) addScale(values []uint64, b *block) {
	if !c.isPlain() {
		c.scale(values, c.exponents(b))
	}
}

// scale multiplies values by the powers of α with the given exponents.
func (c *channel) scale(values, exponents []uint64) {
	width := bits.TrailingZeros(uint(len(c.powers[0])))
	for k, table := range c.powers {
		c.Field.MulLookUpVec(values, values, table, exponents, k*width)
	}
}

// removeScale divides values by α^E, for the block's keys E. It takes α^(m − E)/α^m, for the mask m.
func (c *channel) removeScale(values []uint64, b *block) {
	if c.isPlain() {
		return
	}
	complements := b.room[:len(values)]
	for i, exponent := range c.exponents(b) {
		complements[i] = c.exponentMask - exponent
	}
	c.scale(values, complements)
	c.Field.ScaleVec(values, values, c.unscale)
}
