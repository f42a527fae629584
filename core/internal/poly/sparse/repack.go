package sparse

// This file moves exponents from one layout to another.

import (
	"math/bits"
	"slices"

	"lacunary/core/internal/run"
	"lacunary/core/internal/run/scratch"
)

const (
	// fewTerms is the length of a list for which a pass is not worth planning.
	fewTerms = 256
	// shuffledMoves is the number of moves from which one shuffle is faster. Measured with
	// BenchmarkMultiply in package arith.
	shuffledMoves = 5
	// cachedWords is the size of the keys that all moves go over before the next keys have their turn.
	cachedWords = 2048
)

// Repack returns the terms in another layout of the same variables, which must hold their
// exponents. It shares what does not change.
func (t *Terms) Repack(env *run.Env, layout Layout) *Terms {
	if t.Layout.Equal(layout) {
		return t
	}
	return &Terms{layout, layout.Convert(env, t.Keys, t.Layout), t.Limbs, t.Coeffs}
}

// Convert is Repack for keys alone, which have the layout from. It may return those very keys.
func (l Layout) Convert(env *run.Env, keys []uint64, from Layout) []uint64 {
	// Only the first variable's width moves no field.
	if l.Words() == from.Words() && slices.Equal(l.ends[1:], from.ends[1:]) {
		return keys
	}
	if l.Words() > 1 || from.Words() > 1 || len(keys) > fewTerms {
		return renamed(env, keys, from, l, func(v int) int { return v })
	}
	out := make([]uint64, len(keys))
	for v := range l.Variables() {
		m := move{from.Offset(v), l.Offset(v), min(from.Width(v), l.Width(v))}
		mask, shift := m.mask(), m.shift()
		for i, key := range keys {
			out[i] |= bits.RotateLeft64(key&mask, shift)
		}
	}
	return out
}

// Rename is Repack that also turns each variable v into target(v), or drops it if that is negative.
// No two variables have the same target.
func (t *Terms) Rename(env *run.Env, layout Layout, target func(v int) int) *Terms {
	return &Terms{layout, renamed(env, t.Keys, t.Layout, layout, target), t.Limbs, t.Coeffs}
}

// Embed returns f in so many variables, where variable v becomes target[v]. That is negative only for
// a variable that does not occur.
func Embed(env *run.Env, f *Poly, variables int, target []int) *Poly {
	widths := make([]int, variables)
	keepsOrder, last := true, -1
	for v, w := range target {
		if f.Layout.Width(v) > 0 {
			widths[w] = f.Layout.Width(v)
			keepsOrder = keepsOrder && w > last
			last = w
		}
	}
	g := *f
	g.Layout = NewLayout(widths)
	if keepsOrder {
		return &g // empty fields take no bits, so the keys stay
	}
	rename := func(v int) int { return target[v] }
	g.Terms = *f.Rename(env, g.Layout, rename).sorted(env)
	g.Envelope = renamed(env, f.Envelope, f.Layout, g.Layout, rename)
	return &g
}

// renamed is Rename for keys alone.
func renamed(env *run.Env, keys []uint64, from, to Layout, target func(v int) int) []uint64 {
	fromWords, toWords := from.Words(), to.Words()
	n := len(keys) / fromWords
	env.Need(8*float64(n)*float64(toWords)+64*float64(fromWords+toWords), "a polynomial")
	out := scratch.Fresh(n * toWords)
	shuffles, singles := group(moves(from, to, target))
	env.Blocks(n, 1+2*blockWords/(fromWords+toWords), func(lo, hi int) {
		step := 1 + cachedWords/(fromWords+toWords)
		for ; lo < hi; lo += step {
			dst, src := out[lo*toWords:min(hi, lo+step)*toWords], keys[lo*fromWords:]
			if fromWords == 1 && toWords == 1 && len(shuffles) == 0 && len(singles) <= fusedMoves {
				applyTogether(dst, src, singles)
				continue
			}
			clear(dst)
			for i := range shuffles {
				shuffles[i].apply(dst, src, toWords, fromWords)
			}
			for _, m := range singles {
				m.apply(dst, src, toWords, fromWords)
			}
		}
	})
	return out
}

// A move takes one or more adjacent bits from a limb of one key to a limb of another.
type move struct{ from, to, width int }

// moves lists the moves that take each variable v to the variable target(v), or nowhere if that is
// negative, from the lowest bit on. Fields that stay adjacent move together.
func moves(from, to Layout, target func(v int) int) []move {
	list := make([]move, 0, from.Variables()+from.Words()+to.Words())
	for v := from.Variables() - 1; v >= 0; v-- {
		w := target(v)
		if w < 0 {
			continue
		}
		for at, width := 0, min(from.Width(v), to.Width(w)); at < width; {
			m := move{from: from.Offset(v) + at, to: to.Offset(w) + at}
			m.width = min(width-at, 64-m.from&63, 64-m.to&63)
			at += m.width
			if last := len(list) - 1; last >= 0 && m.continues(list[last]) {
				list[last].width += m.width
			} else {
				list = append(list, m)
			}
		}
	}
	return list
}

func (m move) shift() int { return m.to - m.from }

// continues reports whether m takes the bits just above those of another move, and as far.
func (m move) continues(other move) bool {
	return m.sharesLimbs(other) && m.from == other.from+other.width && m.shift() == other.shift()
}

func (m move) sharesLimbs(other move) bool {
	return m.from>>6 == other.from>>6 && m.to>>6 == other.to>>6
}

// mask returns the bits that move, in their limb.
func (m move) mask() uint64 { return ^uint64(0) >> (64 - m.width) << (m.from & 63) }

func (m move) apply(to, from []uint64, toWords, fromWords int) {
	mask, shift := m.mask(), m.shift()
	for i, j := m.to>>6, m.from>>6; i < len(to); i, j = i+toWords, j+fromWords {
		to[i] |= bits.RotateLeft64(from[j]&mask, shift)
	}
}

// fusedMoves is how many moves applyTogether takes.
const fusedMoves = 4

// applyTogether sets keys of one word by a few moves from others, in one pass.
func applyTogether(to, from []uint64, list []move) {
	var masks [fusedMoves]uint64
	var shifts [fusedMoves]int
	for k, m := range list {
		masks[k], shifts[k] = m.mask(), m.shift()
	}
	for i, key := range from[:len(to)] {
		to[i] = bits.RotateLeft64(key&masks[0], shifts[0]) | bits.RotateLeft64(key&masks[1], shifts[1]) |
			bits.RotateLeft64(key&masks[2], shifts[2]) | bits.RotateLeft64(key&masks[3], shifts[3])
	}
}

// A shuffle is many moves between the same limbs, whose shifts only grow or only shrink. After the
// first one's shift, six steps turn some of the bits by a power of two each. No two fields ever meet if
// the long steps come first when they spread, and last when they close up.
type shuffle struct {
	first move
	mask  uint64
	steps [6]struct {
		mask  uint64
		shift int
	}
}

// group splits moves into shuffles and the rest.
func group(list []move) (shuffles []shuffle, singles []move) {
	singles = list[:0]
	for len(list) > 0 {
		spreads := len(list) > 1 && list[1].shift() > list[0].shift()
		n := 1
		for n < len(list) && list[n].shufflesAfter(list[n-1], spreads) {
			n++
		}
		if n >= shuffledMoves {
			shuffles = append(shuffles, newShuffle(list[:n], spreads))
		} else {
			singles = append(singles, list[:n]...)
		}
		list = list[n:]
	}
	return shuffles, singles
}

// shufflesAfter reports whether m can follow another move in a shuffle that spreads, or closes up.
func (m move) shufflesAfter(other move, spreads bool) bool {
	grows, shrinks := m.shift() > other.shift(), m.shift() < other.shift()
	turnsBack := spreads && shrinks || !spreads && grows
	return m.sharesLimbs(other) && m.to > other.to && !turnsBack
}

func newShuffle(list []move, spreads bool) shuffle {
	s := shuffle{first: list[0]}
	for k := range s.steps {
		if spreads {
			s.steps[k].shift = 32 >> k
		} else {
			s.steps[k].shift = -1 << k
		}
	}
	for _, m := range list {
		s.mask |= m.mask()
		// The field takes part in the steps that the binary digits of its remaining distance name.
		field := bits.RotateLeft64(m.mask(), s.first.shift())
		distance := abs(m.shift() - s.first.shift())
		for k := range s.steps {
			step := &s.steps[k]
			if distance&abs(step.shift) != 0 {
				step.mask |= field
				field = bits.RotateLeft64(field, step.shift)
			}
		}
	}
	return s
}

func abs(x int) int { return max(x, -x) }

func (s *shuffle) apply(to, from []uint64, toWords, fromWords int) {
	for i, j := s.first.to>>6, s.first.from>>6; i < len(to); i, j = i+toWords, j+fromWords {
		x := bits.RotateLeft64(from[j]&s.mask, s.first.shift())
		for k := range s.steps {
			moving := x & s.steps[k].mask
			x = x&^moving | bits.RotateLeft64(moving, s.steps[k].shift)
		}
		to[i] |= x
	}
}
