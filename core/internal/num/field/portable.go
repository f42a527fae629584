package field

// This file has the loops that run where no kernel does. Each takes its length from its first argument.
// They stay out of line, and take the field's constants by value, so that all variables are in registers.

import "math/bits"

// barrett is what Field.Mul reads.
type barrett struct {
	q, reciprocal uint64
	shift         uint
}

func (f *Field) barrett() barrett { return barrett{f.Q, f.reciprocal, f.shift} }

// lazyMul is Field.Mul without its last subtraction, so the result is in [0, 2q).
func (m barrett) lazyMul(a, b uint64) uint64 {
	top, _ := bits.Mul64(a<<(m.shift&63), b<<2)
	top, _ = bits.Mul64(top, m.reciprocal)
	return a*b - top*m.q
}

// reduceOnce takes x from [0, 2m) to [0, m).
func reduceOnce(x, m uint64) uint64 { return min(x, x-m) }

// reduceTwice takes x from [0, 4q) to [0, q).
func reduceTwice(x, q uint64) uint64 { return reduceOnce(reduceOnce(x, 2*q), q) }

//go:noinline
func settle(a []uint64, q uint64) {
	for i, x := range a {
		a[i] = reduceTwice(x, q)
	}
}

//go:noinline
func mulLoop(dst, a, b []uint64, m barrett) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = reduceOnce(m.lazyMul(a[i], b[i]), m.q)
	}
}

//go:noinline
func mulAddLoop(dst, a, b, c []uint64, m barrett) {
	a, b, c = a[:len(dst)], b[:len(dst)], c[:len(dst)]
	for i := range dst {
		dst[i] = reduceTwice(m.lazyMul(a[i], b[i])+c[i], m.q)
	}
}

//go:noinline
func mulPairLoop(dst, a, b, c, d []uint64, m barrett) {
	a, b, c, d = a[:len(dst)], b[:len(dst)], c[:len(dst)], d[:len(dst)]
	for i := range dst {
		dst[i] = reduceTwice(m.lazyMul(a[i], b[i])+m.lazyMul(c[i], d[i]), m.q)
	}
}

//go:noinline
func scaleLoop(dst, a []uint64, s Factor, q uint64) {
	a = a[:len(dst)]
	for i := range dst {
		dst[i] = reduceOnce(lazyTimes(a[i], s.W, s.Quotient, q), q)
	}
}

//go:noinline
func scaleAddLoop(dst, a []uint64, s Factor, b []uint64, q uint64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = reduceTwice(lazyTimes(a[i], s.W, s.Quotient, q)+b[i], q)
	}
}

//go:noinline
func scalePairLoop(dst, a []uint64, s Factor, b []uint64, t Factor, q uint64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		x, y := a[i], b[i]
		j, _ := bits.Mul64(x, s.Quotient)
		k, _ := bits.Mul64(y, t.Quotient)
		dst[i] = reduceTwice(x*s.W+y*t.W-(j+k)*q, q)
	}
}

func forward2(x, y, w, quotient, q uint64) (uint64, uint64) {
	x, y = reduceOnce(x, 2*q), lazyTimes(y, w, quotient, q)
	return x + y, x - y + 2*q
}

func inverse2(x, y, w, quotient, q uint64) (uint64, uint64) {
	return reduceOnce(x+y, 2*q), lazyTimes(x-y+2*q, w, quotient, q)
}

// butterflies does one level on two rows.
func (f *Field) butterflies(t *Twiddles, x, y []uint64, block int) {
	w, quotient, q := t.w[block], t.quotients[block], f.Q
	y = y[:len(x)]
	if t.Direction == Forward {
		for j := range x {
			x[j], y[j] = forward2(x[j], y[j], w, quotient, q)
		}
		return
	}
	for j := range x {
		x[j], y[j] = inverse2(x[j], y[j], w, quotient, q)
	}
}

// forward4 is Pass for two levels, as is inverse4.
func forward4(t *Twiddles, words []uint64, first, blocks, stride, n int, q uint64) {
	for i := range blocks {
		block, rows := first+i, words[4*i*stride:]
		w, quotient := t.w[block], t.quotients[block]
		next, quotients := (*[2]uint64)(t.w[2*block:]), (*[2]uint64)(t.quotients[2*block:])
		a, b, c, d := rows[:n], rows[stride:][:n], rows[2*stride:][:n], rows[3*stride:][:n]
		for j := range a {
			x0, x2 := forward2(a[j], c[j], w, quotient, q)
			x1, x3 := forward2(b[j], d[j], w, quotient, q)
			a[j], b[j] = forward2(x0, x1, next[0], quotients[0], q)
			c[j], d[j] = forward2(x2, x3, next[1], quotients[1], q)
		}
	}
}

func inverse4(t *Twiddles, words []uint64, first, blocks, stride, n int, q uint64) {
	for i := range blocks {
		block, rows := first+i, words[4*i*stride:]
		w, quotient := t.w[block], t.quotients[block]
		next, quotients := (*[2]uint64)(t.w[2*block:]), (*[2]uint64)(t.quotients[2*block:])
		a, b, c, d := rows[:n], rows[stride:][:n], rows[2*stride:][:n], rows[3*stride:][:n]
		for j := range a {
			x0, x1 := inverse2(a[j], b[j], next[0], quotients[0], q)
			x2, x3 := inverse2(c[j], d[j], next[1], quotients[1], q)
			a[j], c[j] = inverse2(x0, x2, w, quotient, q)
			b[j], d[j] = inverse2(x1, x3, w, quotient, q)
		}
	}
}

// forwardQuartets is forward4 for rows of one word, as inverseQuartets is inverse4.
func forwardQuartets(t *Twiddles, words []uint64, first int, q uint64) {
	w := t.w
	quotients := t.quotients[:len(w)]
	for i := first; len(words) >= 4; i++ {
		x0, x2 := forward2(words[0], words[2], w[i], quotients[i], q)
		x1, x3 := forward2(words[1], words[3], w[i], quotients[i], q)
		words[0], words[1] = forward2(x0, x1, w[2*i], quotients[2*i], q)
		words[2], words[3] = forward2(x2, x3, w[2*i+1], quotients[2*i+1], q)
		words = words[4:]
	}
}

func inverseQuartets(t *Twiddles, words []uint64, first int, q uint64) {
	w := t.w
	quotients := t.quotients[:len(w)]
	for i := first; len(words) >= 4; i++ {
		x0, x1 := inverse2(words[0], words[1], w[2*i], quotients[2*i], q)
		x2, x3 := inverse2(words[2], words[3], w[2*i+1], quotients[2*i+1], q)
		words[0], words[2] = inverse2(x0, x2, w[i], quotients[i], q)
		words[1], words[3] = inverse2(x1, x3, w[i], quotients[i], q)
		words = words[4:]
	}
}
