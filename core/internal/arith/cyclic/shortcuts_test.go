package cyclic

// A shortcut that fails is given up, and the answer is still right. So these tests look at the images.

import (
	"math/big"
	"slices"
	"testing"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/testutil/testpoly"
	"lacunary/core/internal/testutil/testrun"
)

// A spy is a source that keeps the images that it fills.
type spy struct {
	source
	images []*image
}

func (s *spy) fill(im *image, channels []int) []int {
	s.images = append(s.images, im)
	return s.source.fill(im, channels)
}

// imagesOfQuotient divides gh by g, with no search for a refutation to help.
func imagesOfQuotient(t *testing.T, env *run.Env, g, h *testpoly.Poly) []*image {
	t.Helper()
	f := g.Times(h).Sparse(env)
	degrees, _ := h.Bounds()
	q := newQuotient(env, f, g.Sparse(env))
	s := &spy{source: q}
	d := newDecoder(env, s, f.Layout, bigint.OfEach(degrees))
	d.divides, d.height = true, float64(f.HeightBits)
	d.longest, d.model, d.indexer = q.f.Terms, q.g.Terms, q
	d.accept = func(got *sparse.Poly) bool { return h.Is(env, got) }
	d.stalled = func(int) *sparse.Poly {
		if len(s.images) > 200 {
			t.Fatalf("%v is not recovered", h)
		}
		return nil
	}
	d.recover(float64(h.Len()))
	return s.images
}

func TestEachKindOfImage(t *testing.T) {
	usualBits := primeBits
	defer func() { primeBits = usualBits }()
	for name, c := range map[string]struct {
		shape testpoly.Shape
		is    func(*image) bool
	}{
		"mixed radix":    {testpoly.Shape{Variables: 3, Terms: 300, ExponentBits: 3}, func(im *image) bool { return im.radices != nil }},
		"random weights": {testpoly.Shape{Variables: 7, Terms: 150, ExponentBits: 3}, func(im *image) bool { return im.period == nil && im.keyed > 0 }},
		"a prime length": {testpoly.Shape{Variables: 1, Terms: 150, ExponentBits: 25}, func(im *image) bool { return im.period != nil && !im.looksUp }},
		"look-ups":       {testpoly.Shape{Variables: 2, Terms: 100, ExponentBits: 400}, func(im *image) bool { return im.looksUp }},
	} {
		for _, primeBits = range []int{usualBits, 14} {
			testrun.Do(t, func(env *run.Env) {
				c.shape.CoeffBits = 40
				images := imagesOfQuotient(t, env, testpoly.Random(env.Rand(), c.shape), testpoly.Random(env.Rand(), c.shape))
				isQuick := len(images) <= 4 && c.is(images[len(images)-1])
				if !c.is(images[0]) || primeBits == usualBits && !isQuick {
					t.Errorf("%s, primes of %d bits: %d images, not all of that kind", name, primeBits, len(images))
				}
			})
		}
	}
}

// In (x^(nE) − 1)/(x^E − 1), the dividend shows only two keys of the quotient.
func TestLookUpsAreGivenUp(t *testing.T) {
	step := new(big.Int).Lsh(big.NewInt(12345), 500)
	g, h := testpoly.New(1).Add(big.NewInt(1), step).AddSmall(-1, 0), testpoly.New(1)
	for i := range int64(200) {
		h.Add(big.NewInt(1), new(big.Int).Mul(step, big.NewInt(i)))
	}
	testrun.Do(t, func(env *run.Env) {
		images := imagesOfQuotient(t, env, g, h)
		if !images[0].looksUp || images[len(images)-1].looksUp || len(images) > 6 {
			t.Errorf("%d images", len(images))
		}
	})
}

// spyOnProduct multiplies, and returns the images that it took and the rows that it listed.
func spyOnProduct(t *testing.T, env *run.Env, a, b *testpoly.Poly) (images []*image, rows int) {
	t.Helper()
	want := a.Times(b)
	d := newProductDecoder(env, a.Sparse(env), b.Sparse(env))
	s := &spy{source: d.source}
	d.source = s
	d.stalled = func(int) *sparse.Poly {
		if len(s.images) > 200 {
			t.Fatalf("%v is not recovered", want)
		}
		return nil
	}
	keeper := &keepingIndexer{indexer: d.indexer}
	d.indexer = keeper
	if !want.Is(env, d.recover(float64(want.Len()))) {
		t.Fatalf("%v times %v is wrong", a, b)
	}
	for _, x := range keeper.sumsets {
		rows += len(x.residues[0]) - len(x.unlisted)
	}
	return s.images, rows
}

// A keepingIndexer keeps the indexes of a product.
type keepingIndexer struct {
	indexer
	sumsets []*sumset
}

func (k *keepingIndexer) newIndex(env *run.Env, q *field.Field, terms float64) index {
	x := k.indexer.newIndex(env, q, terms)
	k.sumsets = append(k.sumsets, x.(*sumset))
	return x
}

// Keys with a stride of 2^k have residues that agree in k bits. A table must still tell them apart.
func TestTablesTellStridesApart(t *testing.T) {
	const count = 1 << 9
	testrun.Do(t, func(env *run.Env) {
		for shift := range field.VectorBits - 9 {
			residues := make([]uint64, count)
			for i := range residues {
				residues[i] = uint64(i)<<shift | (1<<shift - 1)
			}
			env.Rand().Shuffle(count, func(i, j int) { residues[i], residues[j] = residues[j], residues[i] })
			listed := tableOf(env, residues[:count/2])
			var room [blockTerms]int32
			displaced := listed.displaced(&room, 0, residues, 1<<field.VectorBits)
			for i, residue := range residues {
				want := i
				if i >= count/2 {
					want = -1
				}
				if listed.get(residue) != want || want < 0 && !slices.Contains(displaced, int32(i)) {
					t.Fatalf("with a stride of 2^%d, residue %d is taken for another", shift, i)
				}
			}
		}
	})
}

// With tiny primes the residues of keys meet, and look-ups find false ones.
func TestProductsLookUpTheirKeys(t *testing.T) {
	usualBits := primeBits
	defer func() { primeBits = usualBits }()
	for _, primeBits = range []int{usualBits, 14} {
		testrun.Do(t, func(env *run.Env) {
			shape := testpoly.Shape{Variables: 2, Terms: 3, ExponentBits: 200, CoeffBits: 2}
			base := testpoly.New(2).Power(0)
			for base.Len() < 3 {
				base = testpoly.Random(env.Rand(), shape)
			}
			shape.Terms = 40
			for name, c := range map[string]struct {
				a, b     *testpoly.Poly
				mostRows int
			}{
				"powers": {base.Power(20), base.Power(19).AddSmall(-1, 0, 0), 100},
				"random": {testpoly.Random(env.Rand(), shape), testpoly.Random(env.Rand(), shape), 40},
			} {
				images, rows := spyOnProduct(t, env, c.a, c.b)
				isQuick := len(images) <= 5 && images[len(images)-1].looksUp && rows <= c.mostRows
				if !images[0].looksUp || primeBits == usualBits && !isQuick {
					t.Errorf("%s, primes of %d bits: %d images and %d rows", name, primeBits, len(images), rows)
				}
			}
		})
	}
}
