package cyclic

import (
	"math"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
)

// A Progression is a list of points modulo a prime. Point j has x_v = Starts[v]·Ratios[v]^j.
type Progression struct {
	Field                   *field.Field
	Starts, Ratios, Weights []uint64
}

// A Target is a polynomial f that can be evaluated along with its derivatives.
type Target struct {
	// Degrees bound the degree in each variable.
	Degrees []*bigint.Int
	// Terms is a guess at the number of terms, or 0.
	Terms int
	// HeightBits bounds the logarithm of the coefficients. It may be infinite.
	HeightBits float64
	// Sample sets values[j] to f at point j and, unless slopes is nil, slopes[j] to
	// Σ Weights[v]·x_v·∂f/∂x_v there. It fails if it divides by zero.
	Sample func(p *Progression, values, slopes []uint64) bool
	// Accept verifies a candidate.
	Accept func(*sparse.Poly) bool
	// Stalled, if not nil, is called after each image that fails, finds nothing or is one of too many. It
	// may end the computation with a proof that f is no polynomial.
	Stalled func()
}

// firstHeight is the size of coefficients that one prime shows.
const firstHeight = 32

// Recover returns the polynomial, once it is accepted. It fails with ErrNotDivisible if the images
// show more terms than the degrees allow.
func Recover(env *run.Env, t Target) *sparse.Poly {
	layout := sparse.LayoutFor(t.Degrees)
	d := newDecoder(env, &sampled{layout, t.Sample}, layout, t.Degrees)
	d.divides = true
	d.height = firstHeight
	d.maxHeight = math.Floor(t.HeightBits) + 1
	d.accept = t.Accept
	if t.Stalled != nil {
		d.stalled = func(int) *sparse.Poly {
			t.Stalled()
			return nil
		}
	}
	return d.recover(float64(t.Terms))
}

// sampled is the source whose images come from values at α times the p-th roots of unity, under the
// Kronecker substitution of the layout.
type sampled struct {
	layout sparse.Layout
	sample func(p *Progression, values, slopes []uint64) bool
}

func (*sampled) length(wanted int) int { return wanted }

func (s *sampled) fill(im *image, channels []int) (vanishing []int) {
	var sampled []int
	for _, c := range channels {
		ch := im.channels[c]
		ch.Env.Check()
		f, n := ch.Field, s.layout.Variables()
		p := &Progression{f, make([]uint64, n), make([]uint64, n), make([]uint64, n)}
		order := field.New(f.Q - 1)
		for v := range n {
			place := order.Pow(2, uint64(s.layout.Offset(v)))
			p.Starts[v] = f.Pow(ch.alpha, place)
			p.Ratios[v] = f.Pow(ch.root, place)
			p.Weights[v] = f.Pow(2, uint64(s.layout.Offset(v)))
		}
		if s.sample(p, im.values[c], im.slopes[c]) {
			sampled = append(sampled, c)
		} else {
			vanishing = append(vanishing, c)
		}
	}
	env, large := im.channels[0].Env, im.length >= parallelTerms/4
	env.Each(large, len(sampled), func(i int) {
		c := sampled[i]
		roots := im.roots(c)
		defer roots.Free()
		eachPlane(env, large, roots.Interpolate, im.values[c], im.slopes[c])
	})
	return vanishing
}
