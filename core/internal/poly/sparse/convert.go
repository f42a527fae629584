package sparse

// This file passes over lists of terms, resizes their coefficients and joins them.

import (
	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/scratch"
)

// blockWords is the share of a pass over terms that a thread takes at once.
const blockWords = 1 << 16

// Blocks calls f on ranges that cover the terms, on all threads.
func (t *Terms) Blocks(env *run.Env, f func(lo, hi int)) {
	env.Blocks(t.Len(), 1+blockWords/(t.Layout.Words()+t.Limbs), f)
}

// Resize returns the terms with coefficients of so many limbs, which must hold them. It shares what
// does not change.
func (t *Terms) Resize(env *run.Env, limbs int) *Terms {
	if limbs == t.Limbs {
		return t
	}
	env.Need(8*float64(t.Len())*float64(limbs), "a polynomial")
	out := &Terms{t.Layout, t.Keys, limbs, scratch.Fresh(t.Len() * limbs)}
	t.Blocks(env, func(lo, hi int) {
		to, from := out.Coeffs[lo*limbs:hi*limbs], t.Coeffs[lo*t.Limbs:]
		if limbs == 1 {
			for i := range to {
				to[i] = from[i*t.Limbs]
			}
			return
		}
		if step := t.Limbs; limbs == 2 && step > 2 {
			for i := range hi - lo {
				*(*[2]uint64)(to[2*i:]) = [2]uint64(from[i*step:])
			}
			return
		}
		for i := range hi - lo {
			bigint.Extend(to[i*limbs:][:limbs], from[i*t.Limbs:][:t.Limbs])
		}
	})
	return out
}

// Join returns the terms of all the lists, which are at least one and have the same variables, one
// after the other in new memory.
func Join(env *run.Env, lists ...*Terms) *Terms {
	layout := lists[0].Layout
	limbs, n := 1, 0
	for _, t := range lists {
		layout = layout.Union(t.Layout)
		limbs = max(limbs, t.Limbs)
		n += t.Len()
	}
	out := NewTerms(env, layout, limbs, n)
	at := 0
	for _, t := range lists {
		copy(out.Keys[at*layout.Words():], t.Repack(env, layout).Keys)
		copy(out.Coeffs[at*limbs:], t.Resize(env, limbs).Coeffs)
		at += t.Len()
	}
	return out
}
