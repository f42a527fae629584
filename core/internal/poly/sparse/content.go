package sparse

import (
	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/run"
)

// This file finds what all terms of a polynomial have in common.

// Content returns the greatest common divisor of the coefficients, which is 0 if there are none.
func (t *Terms) Content(env *run.Env) *bigint.Int {
	var content, c, quotient, rest bigint.Int
	for i := 0; i < t.Len() && content.BitLen() != 1; i++ {
		if i%fewTerms == 0 || t.Limbs > fewTerms {
			env.Check()
		}
		c.SetSigned(t.Coeff(i))
		if content.Sign() == 0 {
			content.Abs(&c)
			continue
		}
		quotient.QuoRem(&c, &content, &rest)
		if rest.Sign() != 0 {
			content.Set(bigint.GCD(&rest, &content))
		}
	}
	return &content
}

// LowDegrees returns the key of the greatest monomial that divides all terms, which are at least one.
func (t *Terms) LowDegrees(env *run.Env) []uint64 {
	key := make([]uint64, t.Layout.Words())
	room := make([]uint64, 2*len(key))
	for v := range t.Layout.Variables() {
		if t.Layout.Width(v) > 0 {
			least, _ := t.LowDegree(env, v, room)
			t.Layout.Put(key, v, least)
		}
	}
	return key
}

// LowDegree returns the least exponent of variable v in at least one term, and how many terms it has
// read. The exponent lies in the given room, which holds two keys.
func (t *Terms) LowDegree(env *run.Env, v int, room []uint64) (least []uint64, read int) {
	words := (t.Layout.Width(v) + 63) / 64
	least, exponent := room[:words], room[words:][:words]
	t.Layout.Get(least, t.Key(0), v)
	for read = 1; read < t.Len() && !bigint.IsZero(least); read++ {
		t.Layout.Get(exponent, t.Key(t.Len()-read), v) // a 0 is likeliest near the end
		if bigint.Compare(exponent, least) < 0 {
			copy(least, exponent)
		}
	}
	env.Check()
	return least, read
}

// Stride returns the greatest common divisor of a multiple and of all exponents of variable v.
func (t *Terms) Stride(env *run.Env, v int, multiple *bigint.Int) *bigint.Int {
	if t.Layout.Width(v) == 0 {
		return multiple
	}
	env.Check()
	if t.Layout.Width(v) <= 64 && multiple.BitLen() <= 64 {
		stride := multiple.Uint64()
		for i := t.Len() - 1; i >= 0 && stride != 1; i-- {
			stride = bigint.WordGCD(t.Layout.Word(t.Key(i), v), stride)
		}
		return new(bigint.Int).SetUint64(stride)
	}
	for i := t.Len() - 1; i >= 0 && multiple.BitLen() != 1; i-- {
		env.Check()
		multiple = bigint.GCD(t.Layout.Exponent(t.Key(i), v), multiple)
	}
	return multiple
}
