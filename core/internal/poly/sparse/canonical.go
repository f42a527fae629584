package sparse

import (
	"math/bits"
	"slices"
	"sort"
	"sync"
	"sync/atomic"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/words"
	"lacunary/core/internal/run"
)

// New returns the sum of the terms, whose memory it may overwrite and keep.
func New(env *run.Env, t *Terms) *Poly {
	if t.descends() {
		return Sorted(env, t.combined(env))
	}
	return NewCopy(env, t)
}

// NewCopy is New that only reads the terms.
func NewCopy(env *run.Env, t *Terms) *Poly { return Sorted(env, t.sorted(env).combined(env)) }

// combined adds up the neighbours that have the same key, and drops zeros.
func (t *Terms) combined(env *run.Env) *Terms {
	var changes atomic.Bool
	t.Blocks(env, func(lo, hi int) {
		words := t.Layout.Words()
		for i := lo; i < hi; i++ {
			// The lowest limbs nearly always decide.
			isZero := t.Coeffs[i*t.Limbs] == 0 && bigint.IsZero(t.Coeff(i))
			repeats := i > 0 && t.Keys[i*words] == t.Keys[(i-1)*words] && slices.Equal(t.Key(i-1), t.Key(i))
			if isZero || repeats {
				changes.Store(true)
				return
			}
		}
	})
	if !changes.Load() {
		return t
	}
	out := NewTerms(env, t.Layout, t.Limbs+1, t.Len()) // one more limb holds any sum
	n := 0
	for i := 0; i < t.Len(); {
		key, sum := t.Key(i), out.Coeff(n)
		for ; i < t.Len() && bigint.Compare(t.Key(i), key) == 0; i++ {
			bigint.AddSigned(sum, t.Coeff(i))
			if i%blockWords == 0 {
				env.Check()
			}
		}
		if !bigint.IsZero(sum) {
			copy(out.Key(n), key)
			n++
		}
	}
	return out.Slice(0, n)
}

// Sorted is New for terms whose keys strictly descend, and whose coefficients are not zero.
func Sorted(env *run.Env, t *Terms) *Poly { return SortedWithin(env, t, t.envelope(env)) }

// SortedWithin is Sorted for terms whose envelope is known.
func SortedWithin(env *run.Env, t *Terms, envelope []uint64) *Poly {
	f := &Poly{Terms: *t, Envelope: envelope, HeightBits: t.heightBits(env)}
	if layout := t.Layout.narrowed(envelope); !layout.Equal(t.Layout) {
		f.Envelope = layout.Convert(env, envelope, t.Layout)
		f.Keys = layout.Convert(env, t.Keys, t.Layout)
		f.Layout = layout
	}
	f.Terms = *f.Resize(env, bigint.SignedLimbs(f.HeightBits))
	f.Keys, f.Coeffs = trimmed(f.Keys), trimmed(f.Coeffs)
	return f
}

// trimmed lets go of an array that is mostly unused, unless it is too short to matter.
func trimmed(words []uint64) []uint64 {
	const slack = 64
	if cap(words) > 2*len(words)+slack {
		return slices.Clone(words)
	}
	return words
}

// narrowed returns the narrowest layout that holds a key.
func (l Layout) narrowed(key []uint64) Layout {
	for v := range l.Variables() {
		if l.Width(v) > 0 && Extract(key, l.ends[v]-1, 1) == 0 {
			return makeLayout(l.Variables(), func(v int) int { return l.BitLen(key, v) })
		}
	}
	return l
}

// envelope returns the key that holds the largest exponent of each variable.
func (t *Terms) envelope(env *run.Env) []uint64 {
	var mutex sync.Mutex
	all := make([]uint64, t.Layout.Words())
	t.Blocks(env, func(lo, hi int) {
		bound := t.Layout.NewBound(slices.Clone(t.Key(lo)))
		for i := lo + 1; i < hi; i++ {
			if !bound.Holds(t.Key(i)) {
				t.Layout.raise(bound.Envelope, t.Key(i))
			}
		}
		mutex.Lock()
		defer mutex.Unlock()
		t.Layout.raise(all, bound.Envelope)
	})
	return all
}

// raise sets each exponent of an envelope to that of a key, if that is larger. Such an exponent has a
// bit that the envelope's lacks.
func (l Layout) raise(envelope, key []uint64) {
	for at := 0; at < l.Bits(); {
		extra := (key[at>>6] &^ envelope[at>>6]) >> (at & 63)
		if extra == 0 {
			at = (at | 63) + 1 // the next limb
			continue
		}
		at += bits.TrailingZeros64(extra)
		if at >= l.Bits() {
			return
		}
		v := sort.Search(l.Variables(), func(v int) bool { return l.Offset(v) <= at })
		l.raiseField(envelope, key, v)
		at = l.ends[v]
	}
}

// raiseField is raise for one variable. It compares from the top, and copies from the first difference on.
func (l Layout) raiseField(envelope, key []uint64, v int) {
	larger := false
	for end := l.ends[v]; end > l.Offset(v); end -= 64 {
		at := max(l.Offset(v), end-64)
		old, x := Extract(envelope, at, end-at), Extract(key, at, end-at)
		if !larger && x < old {
			return
		}
		larger = larger || x > old
		change := old ^ x
		envelope[at>>6] ^= change << (at & 63)
		if rest := change >> (64 - at&63); rest != 0 {
			envelope[at>>6+1] ^= rest
		}
	}
}

// heightBits returns the length in bits of the largest absolute value of a coefficient.
func (t *Terms) heightBits(env *run.Env) int {
	const fewLimbs = 4 // which need no allocation
	if t.Limbs <= fewLimbs && len(t.Coeffs) <= blockWords {
		var all [fewLimbs]uint64
		orMagnitudes(all[:t.Limbs], t.Coeffs)
		return bigint.BitLen(all[:])
	}
	var mutex sync.Mutex
	height := 0
	t.Blocks(env, func(lo, hi int) {
		all := make([]uint64, t.Limbs)
		orMagnitudes(all, t.Coeffs[lo*t.Limbs:hi*t.Limbs])
		mutex.Lock()
		defer mutex.Unlock()
		height = max(height, bigint.BitLen(all))
	})
	return height
}

// orMagnitudes sets in all some bits of the absolute values of integers of its length, among them the
// highest of each. For the limb s that extends the sign of x, |x| is (x ^ s) − s.
func orMagnitudes(all, integers []uint64) {
	switch len(all) {
	case 1:
		all[0] |= words.OrMagnitudes(integers)
		return
	case 2:
		var low, high uint64
		for ; len(integers) >= 2; integers = integers[2:] {
			sign := bigint.SignLimb(integers[1])
			x, borrow := bits.Sub64(integers[0]^sign, sign, 0)
			y, _ := bits.Sub64(integers[1]^sign, sign, borrow)
			low, high = low|x, high|y
		}
		all[0], all[1] = all[0]|low, all[1]|high
		return
	case 3:
		var low, middle, high uint64
		for ; len(integers) >= 3; integers = integers[3:] {
			sign := bigint.SignLimb(integers[2])
			x, y, z := integers[0]^sign, integers[1]^sign, integers[2]^sign
			x, borrow := bits.Sub64(x, sign, 0)
			y, borrow = bits.Sub64(y, sign, borrow)
			z, _ = bits.Sub64(z, sign, borrow)
			low, middle, high = low|x, middle|y, high|z
		}
		all[0], all[1], all[2] = all[0]|low, all[1]|middle, all[2]|high
		return
	}
	for limbs := len(all); len(integers) >= limbs; integers = integers[limbs:] {
		x := integers[:limbs]
		sign, top := bigint.SignLimb(x[limbs-1]), limbs-1
		for top > 0 && x[top] == sign {
			top--
		}
		// The 1 that negation adds reaches the top limb only through zeros, and may then go beyond it.
		var carry uint64
		if sign != 0 && bigint.IsZero(x[:top]) {
			carry = 1
		}
		limb, carry := bits.Add64(x[top]^sign, 0, carry)
		all[top] |= limb
		if carry != 0 {
			all[top+1] |= carry
		}
	}
}
