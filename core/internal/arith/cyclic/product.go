package cyclic

import (
	"math"
	"math/bits"

	"lacunary/core/internal/check/verify"
	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/num/ntt"
	"lacunary/core/internal/num/ring"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/scratch"
)

// Multiply returns the verified product of two nonzero polynomials. terms is an estimate of its
// length, or 0.
func Multiply(env *run.Env, f, g *sparse.Poly, terms float64) *sparse.Poly {
	return newProductDecoder(env, f, g).recover(max(terms, float64(f.Len()+g.Len())))
}

func newProductDecoder(env *run.Env, f, g *sparse.Poly) *decoder {
	degrees := combined(f, g, (*bigint.Int).Add)
	layout := sparse.LayoutFor(degrees)
	s := &product{f: newOperand(env, f, layout)}
	s.g = s.f
	if g != f {
		s.g = newOperand(env, g, layout)
	}
	d := newDecoder(env, s, layout, degrees)
	s.span = d.span()
	d.indexer = s
	d.longest = s.f.Terms
	if g.Len() > f.Len() {
		d.longest = s.g.Terms
	}
	d.model = d.longest
	d.maxHeight = productHeight(f, g)
	d.height = d.maxHeight
	d.accept = func(h *sparse.Poly) bool { return verify.Product(env, h, f, g) }
	return d
}

// productHeight bounds the bits of the coefficients of fg.
func productHeight(f, g *sparse.Poly) float64 {
	return float64(f.HeightBits + g.HeightBits + bits.Len(uint(min(f.Len(), g.Len()))))
}

// A product is the source whose images are cyclic convolutions.
type product struct {
	f, g operand
	span float64
}

func (s *product) length(wanted int) int {
	return transformLength(wanted, leastBins(s.f.Len()+s.g.Len()))
}

const (
	// termsPerBin is how many terms are folded in the time that transforms take for a bin. There is
	// little to gain from an image that is shorter than that suggests.
	termsPerBin = 8
	// cachedBins is the length of an image that stays in the second-level cache.
	cachedBins = 1 << 15
)

// leastBins returns the length of an image that is worth folding so many terms.
func leastBins(terms int) int { return min(cachedBins, terms/termsPerBin) }

// transformLength returns the nearest length that is about the least or more, and fills its transforms.
func transformLength(wanted, least int) int {
	wanted = max(wanted, least)
	return ntt.Size(wanted - wanted/5)
}

func (s *product) fill(im *image, channels []int) (vanishing []int) {
	env, large := im.channels[0].Env, im.isLarge(s.f, s.g)
	length := im.length // of the convolution, which wraps by itself if that is a power of two
	if im.period != nil {
		length = int(math.Min(float64(2*im.length-1), s.span))
	}
	size := ntt.Size(length)
	im.combineFolds(s.f, s.g, channels, func(c int, g fold) {
		r, keyed := im.channels[c].Ring, c < im.keyed
		operands := []fold{{im.values[c], im.slopes[c]}, g}
		if s.f == s.g {
			operands = operands[:1]
		}
		var values, slopes [2]ring.Spectrum
		env.Each(large, len(operands), func(i int) {
			values[i] = r.Forward(ring.Words(operands[i].values[:min(im.length, length)]), size, 1)
			if keyed {
				slopes[i] = r.Forward(ring.Words(operands[i].slopes), size, 1)
			}
		})
		// h = fg, and h′ = f′g + fg′.
		last := len(operands) - 1
		if keyed {
			slopes[0].MulPair(slopes[0], values[last], values[0], slopes[last])
		}
		values[0].Mul(values[0], values[last])
		if last > 0 {
			values[1].Free()
			slopes[1].Free()
		}
		env.Each(large, 2, func(i int) {
			if i == 0 {
				wrapInto(im.values[c], r.Field, values[0], length)
			} else if keyed {
				wrapInto(im.slopes[c], r.Field, slopes[0], length)
			}
		})
	})
	return nil
}

// wrapInto sets the bins to a product of so many coefficients, modulo x^n − 1.
func wrapInto(bins []uint64, f *field.Field, product ring.Spectrum, length int) {
	if length == len(bins) {
		product.Inverse(ring.Words(bins), 0)
		return
	}
	whole := scratch.Get(length)
	defer scratch.Put(whole)
	product.Inverse(ring.Words(whole), 0)
	n := copy(bins, whole)
	clear(bins[n:])
	wrapped := whole[n:]
	f.AddVec(bins[:len(wrapped)], bins, wrapped)
}
