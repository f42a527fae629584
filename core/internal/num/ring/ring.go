// Package ring computes with vectors and polynomials over Z/q^K, for an odd word prime q.
//
// An element is kept as its K digits in base q, and a vector as K planes, one for each digit.
// Reducing modulo q^K is then just dropping digits, and every step runs on the vector kernels.
// A product is a convolution in the digits as well as in the polynomial's variable. It is taken
// modulo a few word primes, and followed by carries; its cost is soft-linear in both.
// Package modular is for other moduli, and for single residues.
package ring

import (
	"sync"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/num/modular"
	"lacunary/core/internal/num/ntt"
	"lacunary/core/internal/run"
)

// A Ring is Z/q^K. It is safe for concurrent use.
type Ring struct {
	// Field is Z/q.
	Field *field.Field
	K     int
	Env   *run.Env

	own       *ntt.Transformer
	auxiliary func() *auxiliary
	radix     func() *radix
}

// New returns Z/q^k for the odd prime q of the field. Above 2^field.VectorBits, k must be 1 and
// every transform's length must divide q − 1.
func New(env *run.Env, f *field.Field, k int) *Ring {
	r := &Ring{Field: f, Env: env, own: ntt.New(env, f)}
	r.auxiliary = sync.OnceValue(func() *auxiliary { return newAuxiliary(env, f) })
	return r.WithDigits(k)
}

// WithDigits returns Z/q^k, which shares the tables of r.
func (r *Ring) WithDigits(k int) *Ring {
	if k == r.K {
		return r
	}
	other := *r
	other.K = k
	other.radix = sync.OnceValue(func() *radix { return newRadix(r.Field.Q, k) })
	return &other
}

// Modulus returns q^K, which the caller must not change.
func (r *Ring) Modulus() *bigint.Int { return r.radix().modulus }

// Limbs returns the number of limbs in the modulus.
func (r *Ring) Limbs() int { return len(r.Modulus().Limbs()) }

// Power returns q^k.
func Power(q uint64, k int) *bigint.Int {
	return new(bigint.Int).Exp(new(bigint.Int).SetUint64(q), bigint.NewInt(int64(k)), nil)
}

// LiftPRU lifts a primitive p-th root of unity ω modulo q, for any p that divides q − 1, to the one
// modulo q^k that it determines. It is Algorithm 1 of the paper: Newton's iteration on ω^p = 1.
func LiftPRU(env *run.Env, p, q, omega uint64, k int) *bigint.Int {
	if k == 1 {
		return new(bigint.Int).SetUint64(omega)
	}
	i := (k + 1) / 2
	root := LiftPRU(env, p, q, omega, i)
	order := new(bigint.Int).SetUint64(p)
	low, high := modular.New(env, Power(q, i)), modular.New(env, Power(q, k))

	a := high.Exp(new(bigint.Int), root, order)
	a.Quo(a.Sub(bigint.NewInt(1), a), low.M) // (1 − ω^p)/q^i, which is exact
	low.Mul(a, a, root)
	low.Mul(a, a, new(bigint.Int).ModInverse(order, low.M))
	return high.MulAdd(root, a, low.M, root)
}

func (r *Ring) residueField() *field.Field { return r.Field }

// Fields returns Z/q for each of some rings, or of values that embed them.
func Fields[R interface{ residueField() *field.Field }](rings []R) []*field.Field {
	fields := make([]*field.Field, len(rings))
	for i, r := range rings {
		fields[i] = r.residueField()
	}
	return fields
}
