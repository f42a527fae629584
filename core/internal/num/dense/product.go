// Package dense is soft-linear arithmetic on dense polynomials over Z/q^K: products, power series,
// recurrences, roots and transposed Vandermonde systems. A polynomial is the ring.Vec of its
// coefficients, from the constant term up.
package dense

import (
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/num/ntt"
	"lacunary/core/internal/num/ring"
	"lacunary/core/internal/run/scratch"
)

// Crossovers, measured with BenchmarkProduct.
var (
	// schoolbookLength is the length of the shorter factor up to which a product modulo q needs no transform.
	schoolbookLength = 32
	// parallelWords is the number of digits in a transform from which it is worth a thread of its own.
	parallelWords = 1 << 12
)

// each calls f(0), …, f(n−1), which do a transform or two of the given size, side by side if that pays.
func each(r *ring.Ring, size, n int, f func(i int)) { r.Env.Each(size*r.K >= parallelWords, n, f) }

// forward transforms several polynomials.
func forward(r *ring.Ring, size int, polys ...ring.Vec) []ring.Spectrum {
	spectra := make([]ring.Spectrum, len(polys))
	each(r, size, len(polys), func(i int) { spectra[i] = r.Forward(polys[i], size, 1) })
	return spectra
}

// free takes back spectra or borrowed vectors.
func free[T interface{ Free() }](list []T) {
	for _, item := range list {
		item.Free()
	}
}

// head returns the first n coefficients of a, or all if it has fewer.
func head(a ring.Vec, n int) ring.Vec { return a.Slice(0, min(n, a.Len())) }

// Mul returns the coefficients of ab from lo up to hi.
func Mul(r *ring.Ring, a, b ring.Vec, lo, hi int) ring.Vec {
	product := r.NewVec(hi - lo)
	a, b = head(a, hi), head(b, hi)
	if a.Len() > b.Len() {
		a, b = b, a
	}
	length := a.Len() + b.Len() - 1
	hi = min(hi, length)
	size := ntt.Size(max(hi, length-lo)) // what wraps around lands below lo
	switch {
	case a.Len() == 0 || lo >= hi:
	case r.K == 1 && a.Len() <= schoolbookLength:
		AddProduct(r.Field, product.Digit(0), a.Digit(0), b.Digit(0), lo)
	case r.K == 1 && size >= ntt.LeastProduct && r.IsNative(size):
		whole := scratch.Get(min(size, ntt.ProductSize(length)))
		r.Transformer().Multiply(whole, a.Digit(0), b.Digit(0))
		copy(product.Digit(0), whole[lo:hi])
		scratch.Put(whole)
	default:
		spectra := forward(r, size, a, b)
		spectra[0].Mul(spectra[0], spectra[1])
		spectra[0].Inverse(product.Slice(0, hi-lo), lo)
		spectra[1].Free()
	}
	return product
}

// AddProduct adds the coefficients of ab from lo on to sum, by the school's method. It is faster if a is
// the shorter.
func AddProduct(f *field.Field, sum, a, b []uint64, lo int) {
	for i, x := range a {
		from, to := max(lo, i), min(lo+len(sum), i+len(b))
		if from < to {
			part := sum[from-lo : to-lo]
			f.ScaleAddVec(part, b[from-i:], f.Factor(x), part)
		}
	}
}

// reciprocal returns 1/a modulo z^n, for n ≥ 1 and a constant term of 1, by Newton's iteration.
func reciprocal(r *ring.Ring, a ring.Vec, n int) ring.Vec {
	if n == 1 {
		return r.Ones(1)
	}
	known := (n + 1) / 2
	low := reciprocal(r, a, known)
	x := r.NewVec(n)
	x.Set(low)
	r.Neg(x.Slice(known, n), Mul(r, low, Mul(r, a, low, known, n), 0, n-known))
	return x
}

// Quotient returns the power series a/b modulo z^n. The constant term of b must be 1.
func Quotient(r *ring.Ring, a, b ring.Vec, n int) ring.Vec {
	quotient := r.NewVec(n)
	if n == 0 {
		return quotient
	}
	// The reciprocal to half the length gives the lower half, and then the upper from what is left.
	half := (n + 1) / 2
	inverse := reciprocal(r, b, half)
	low := Mul(r, a, inverse, 0, half)
	quotient.Set(a)
	high := quotient.Slice(half, n)
	r.Sub(high, high, Mul(r, b, low, half, n))
	high.Set(Mul(r, high, inverse, 0, n-half))
	quotient.Slice(0, half).Set(low)
	return quotient
}

// timesIndex returns the polynomial with the coefficients (first + step·i)·a[i]. No factor may be negative.
func timesIndex(r *ring.Ring, a ring.Vec, first, step int) ring.Vec {
	factors, product := scratch.Get(a.Len()), r.NewVec(a.Len())
	defer scratch.Put(factors)
	for i := range factors {
		factors[i] = uint64(first + step*i)
	}
	r.FromLimbs(product, factors, 1)
	r.Mul(product, product, a)
	return product
}
