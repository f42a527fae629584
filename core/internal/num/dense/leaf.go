package dense

import (
	"lacunary/core/internal/num/ntt"
	"lacunary/core/internal/num/ring"
)

// A leaf is the bottom of a Tree, padded with nodes 0 to a power of two. All polynomials of a level
// are interleaved in one vector and transformed at once. Polynomial j has the children 2j and
// 2j + 1, so the left children are the vector's even elements, and the right ones the odd.
// As a rule a Tree builds a leaf again whenever it needs it, which saves most of the memory.
type leaf struct {
	ring        *ring.Ring
	size        int
	levels      [][2]ring.Spectrum // the left and right denominators, from the bottom up
	denominator ring.Vec           // borrowed
}

func newLeaf(r *ring.Ring, nodes ring.Vec) *leaf {
	size := ntt.Size(nodes.Len())
	l := &leaf{ring: r, size: size}
	level := r.Borrow(2 * size) // at first the polynomials 1 − ρz
	level.Slice(size+nodes.Len(), 2*size).Clear()
	one := r.Ones(1)
	level.Slice(0, size).Fill(one)
	ones := r.Borrow(size / 2)
	defer ones.Free()
	ones.Fill(one)
	r.Neg(level.Slice(size, size+nodes.Len()), nodes)
	for width := size / 2; width >= 1; width /= 2 {
		r.Env.Check()
		children := l.split(level.Slice(0, size+2*width), width)
		l.levels = append(l.levels, children)
		unwrap(r, level.Slice(0, size+width), ring.Product(children[0], children[1]), size, ones.Slice(0, width))
	}
	l.denominator = level.Slice(0, size+1)
	return l
}

// split transforms the left and the right polynomials of a level, of which there are width each.
func (l *leaf) split(level ring.Vec, width int) [2]ring.Spectrum {
	r := l.ring
	left, right := r.Borrow(level.Len()/2), r.Borrow(level.Len()/2)
	defer left.Free()
	defer right.Free()
	level.Split(left, right)
	return [2]ring.Spectrum{r.Forward(left, l.size, width), r.Forward(right, l.size, width)}
}

func (l *leaf) free() {
	for _, level := range l.levels {
		free(level[:])
	}
	l.denominator.Free()
}

// numerator is Tree.Numerator.
func (l *leaf) numerator(weights ring.Vec) ring.Vec {
	level := l.ring.NewVec(l.size)
	level.Set(weights)
	for depth, below := range l.levels {
		above := l.split(level, l.size>>(depth+1))
		ring.ProductPair(above[0], below[1], above[1], below[0]).Inverse(level, 0)
		free(above[:])
	}
	return level
}

// descend is Tree.descend. A subtree with m true nodes needs only the last m values of its
// sequence, so the padding goes in front.
func (l *leaf) descend(sequence ring.Vec) {
	r, half := l.ring, l.size/2
	left, right := r.Borrow(half), r.Borrow(half)
	level := r.Borrow(l.size)
	level.Slice(0, l.size-sequence.Len()).Clear()
	level.Slice(l.size-sequence.Len(), l.size).Set(sequence)
	for depth := len(l.levels) - 1; depth >= 0; depth-- {
		r.Env.Check()
		s := r.Forward(level, l.size, half>>depth)
		filters := l.levels[depth]
		ring.Product(s, filters[1]).Inverse(left, half)
		s.Mul(s, filters[0])
		s.Inverse(right, half)
		level.Merge(left, right)
	}
	sequence.Set(level)
	level.Free()
	left.Free()
	right.Free()
}
