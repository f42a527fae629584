package crt

import (
	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/run"
)

// LeafPrimes is the most primes for which Garner's algorithm beats products of long integers. Measured with
// BenchmarkSigned. Tests lower it.
var LeafPrimes = 128

// Product returns that of some primes.
func Product(primes []*field.Field) *bigint.Int {
	if len(primes) == 1 {
		return new(bigint.Int).SetUint64(primes[0].Q)
	}
	half := len(primes) / 2
	product := Product(primes[:half])
	return product.Mul(product, Product(primes[half:]))
}

// A Tree takes residues to integers as a Basis does, in soft-linear time.
//
// Its leaves are bases, with moduli m whose product is M. An integer is Σ y·M/m modulo M, where each y has
// its residues in that leaf, divided by M/m. The sum is taken from the leaves up.
type Tree struct {
	env     *run.Env
	primes  []*field.Field
	modulus *bigint.Int // nil in a tree that is one leaf
	halves  [2]*Tree    // nil in a leaf
	basis   *Basis      // of a leaf
	scales  []uint64    // m/M modulo each prime of a leaf
}

// NewTree returns the tree of the primes, which it keeps.
func NewTree(env *run.Env, primes []*field.Field) *Tree {
	if len(primes) <= LeafPrimes {
		return &Tree{env: env, primes: primes, basis: NewBasis(env, primes)}
	}
	t := newNode(env, primes)
	t.setScales(bigint.NewInt(1))
	return t
}

func newNode(env *run.Env, primes []*field.Field) *Tree {
	env.Check()
	t := &Tree{env: env, primes: primes}
	if len(primes) <= LeafPrimes {
		t.basis, t.modulus = NewBasis(env, primes), Product(primes)
		return t
	}
	half := len(primes) / 2
	t.halves = [2]*Tree{newNode(env, primes[:half]), newNode(env, primes[half:])}
	t.modulus = new(bigint.Int).Mul(t.halves[0].modulus, t.halves[1].modulus)
	return t
}

// setScales takes the product of the primes outside a node, modulo its own.
func (t *Tree) setScales(outside *bigint.Int) {
	t.env.Check()
	if t.basis != nil {
		for _, f := range t.primes {
			t.scales = append(t.scales, f.Inv(f.ReduceLimbs(outside.Limbs())))
		}
		return
	}
	for i, half := range t.halves {
		product := new(bigint.Int).Mul(outside, t.halves[1-i].modulus)
		half.setScales(product.Mod(product, half.modulus))
	}
}

// Len returns the number of primes.
func (t *Tree) Len() int { return len(t.primes) }

// Borrow is that of a Basis.
func (t *Tree) Borrow(n int) (planes [][]uint64, buffer []uint64) { return borrow(len(t.primes), n) }

// Signed is that of a Basis.
func (t *Tree) Signed(integers []uint64, fits []bool, planes [][]uint64, size int) {
	if t.basis != nil {
		t.basis.Signed(integers, fits, planes, size)
		return
	}
	addBias(t.primes, planes, size)
	limbs := bigint.SignedLimbs(size)
	for i, sum := range t.sums(planes) {
		sum.Mod(sum, t.modulus) // the quotient is below the number of leaves
		fits[i] = sum.BitLen() <= 64*limbs
		sum.FillLimbs(integers[i*limbs:][:limbs])
	}
	removeBias(integers, fits, size)
}

// sums returns Σ y·M/m for each integer, where M is the node's modulus. It overwrites the residues.
func (t *Tree) sums(planes [][]uint64) []*bigint.Int {
	if t.basis == nil {
		low, high := t.halves[0], t.halves[1]
		sums, others := low.sums(planes[:low.Len()]), high.sums(planes[low.Len():])
		for i, sum := range sums {
			t.env.Check()
			sum.Mul(sum, high.modulus)
			sum.Add(sum, others[i].Mul(others[i], low.modulus))
		}
		return sums
	}
	for j, f := range t.primes {
		f.ScaleVec(planes[j], planes[j], f.Factor(t.scales[j]))
	}
	t.basis.Digits(planes)
	sums := make([]*bigint.Int, len(planes[0]))
	for i := range sums {
		limbs := make([]uint64, len(t.modulus.Limbs()))
		t.basis.Integer(limbs, planes, i)
		sums[i] = new(bigint.Int).Adopt(limbs)
	}
	return sums
}
