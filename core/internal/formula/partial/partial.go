// Package partial puts many fractions in one variable over the product of their denominators.
//
// That is a product tree, with (a·d + b·c)/(b·d) at each node. Over the integers every product converts
// its long coefficients to residues and back. Here the whole tree is taken modulo one word prime after
// another, and only its root is converted. Bounds on the coefficients say how many primes that takes, so
// the result is exact. The conversion is quadratic in their length, so callers compare the prices.
package partial

import (
	"math"

	"lacunary/core/internal/num/bigint"
	"lacunary/core/internal/num/crt"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/num/integer"
	"lacunary/core/internal/num/ntt"
	"lacunary/core/internal/num/prime"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/run"
	"lacunary/core/internal/run/price"
	"lacunary/core/internal/run/scratch"
)

// A Fraction has two parts that are not zero. They need not be coprime.
type Fraction struct{ Num, Den *sparse.Poly }

const (
	// The fractions have at most so many coefficients for each term.
	coefficientsPerTerm = 4
	// mostCoefficients keeps to transforms for which there are plenty of primes, as does mostPrimes.
	mostCoefficients, mostPrimes = 1 << 20, 1 << 16
	// primeBits is the least that each of those primes adds to the logarithm of the modulus.
	primeBits = field.VectorBits - 0.01
)

// A Sum is that of two fractions or more, before it is taken.
type Sum struct {
	env       *run.Env
	fractions []Fraction
	layout    sparse.Layout // of all parts, in which one variable occurs; so a key is an exponent
	height    int           // of all parts, in bits
	root      *node
	bounds    []bound
}

// A node is the sum of some neighbouring fractions. Its parts have these numbers of coefficients.
type node struct {
	numLength, denLength int
	left, right          *node // nil at a leaf
	at                   int   // where a leaf's coefficients begin in the list of all: the numerator's, lowest first
}

func (n *node) length() int { return n.numLength + n.denLength }

// size returns that of the node's transforms.
func (n *node) size() int { return ntt.Size(max(n.numLength, n.denLength)) }

// New returns the sum of two fractions or more, or nil unless they are dense in one variable.
func New(env *run.Env, fractions []Fraction) *Sum {
	s := &Sum{env: env, fractions: fractions, layout: fractions[0].Den.Layout}
	terms := 0
	for _, x := range fractions {
		s.layout = s.layout.Union(x.Num.Layout).Union(x.Den.Layout)
		s.height = max(s.height, x.Num.HeightBits, x.Den.HeightBits)
		terms += x.Num.Len() + x.Den.Len()
	}
	if len(s.layout.Occurring()) != 1 || s.layout.Bits() > 32 {
		return nil
	}
	leaves, at := make([]*node, len(fractions)), 0
	for k, x := range fractions {
		leaves[k] = &node{numLength: int(x.Num.Keys[0]) + 1, denLength: int(x.Den.Keys[0]) + 1, at: at}
		at += leaves[k].length()
	}
	if at > min(mostCoefficients, coefficientsPerTerm*terms) {
		return nil
	}
	s.root = tree(leaves)
	s.bounds = boundsOf(env, fractions, s.height)
	if s.primes() > mostPrimes {
		return nil
	}
	return s
}

// tree gives the left branch as many leaves as fit transforms of half the size, so that few are part empty.
func tree(leaves []*node) *node {
	if len(leaves) == 1 {
		return leaves[0]
	}
	degree := 0
	for _, leaf := range leaves {
		degree += leaf.denLength - 1
	}
	cut, room := 1, ntt.Size(degree+1)/2-leaves[0].denLength
	for cut < len(leaves)-1 && room >= leaves[cut].denLength-1 {
		room -= leaves[cut].denLength - 1
		cut++
	}
	x, y := tree(leaves[:cut]), tree(leaves[cut:])
	numLength := max(x.numLength+y.denLength, y.numLength+x.denLength) - 1
	return &node{numLength: numLength, denLength: x.denLength + y.denLength - 1, left: x, right: y}
}

// primesFor returns how many have a product above 2^(size + 2), which is what integersOf asks for.
func primesFor(size int) int { return int(math.Ceil(float64(size+2) / primeBits)) }

// rootBits bounds the length of all coefficients of the sum.
func (s *Sum) rootBits() int { return s.bounds[0].bits }

func (s *Sum) primes() int { return primesFor(s.rootBits()) }

// coefficients returns the number of those of all leaves.
func (s *Sum) coefficients() int {
	last := s.root
	for last.right != nil {
		last = last.right
	}
	return last.at + last.length()
}

// Bytes returns the memory that the sum takes, with its result.
func (s *Sum) Bytes() float64 {
	const copies, transformsPerThread = 3, 16 // residues, limbs, and limbs cut to size
	const liftWords = 4 * blockDegrees        // of a block, for each prime
	leaves := float64(s.coefficients())
	words := copies * (float64(s.root.length())*float64(s.primes()+1) + leaves*float64(bigint.SignedLimbs(s.height)))
	eachThread := leaves + transformsPerThread*float64(s.root.size()) + (liftWords+4*groupPrimes)*float64(s.primes()+groupPrimes)
	return 8 * (words + float64(s.env.Threads)*eachThread)
}

// The nanoseconds that BenchmarkSum measures.
const (
	primePrice = 4e4  // a prime is found, and its tables are made
	nodePrice  = 1000 // a node's transforms are begun
	chunkPrice = 0.25 // a chunk of an integer meets a prime
	liftPrice  = 0.3  // a residue meets a limb of its integer, for each square of the primes
)

// Nanoseconds estimates the time on one thread.
func (s *Sum) Nanoseconds() float64 {
	var transforms func(n *node) float64
	transforms = func(n *node) float64 {
		if n.left == nil {
			return 0
		}
		size := float64(n.size())
		own := 4.0 / 3 * size * (price.TransformWord + price.TransformLevel*math.Log2(size)) // a product has three
		return nodePrice + own*field.Slowness() + transforms(n.left) + transforms(n.right)
	}
	chunks := float64(s.coefficients()) * float64(1+s.height/crt.ChunkBits)
	total := float64(s.primes()) * (primePrice + chunkPrice*chunks*field.Slowness() + transforms(s.root))
	for lo := 0; lo < max(s.root.numLength, s.root.denLength); lo += blockDegrees {
		primes := float64(primesFor(s.blockBits(lo)))
		total += 2 * blockDegrees * primes * primes * liftPrice * field.Slowness()
	}
	return total
}

// TreeNanoseconds estimates the time of the same tree over the integers. The root takes three products, and
// each level half as long as the one above.
func (s *Sum) TreeNanoseconds() float64 {
	length := (max(s.root.numLength, s.root.denLength) + 1) / 2
	half := integer.Shape{Span: float64(length), Terms: length, HeightBits: (s.rootBits() + 1) / 2}
	return 1e9 * 2 * 3 * integer.NewPlan(half, half).Seconds()
}

// Take returns the numerator of the sum, which may be zero, and the product of the denominators.
func (s *Sum) Take() (num, den *sparse.Poly) {
	s.env.Need(s.Bytes(), "a sum of fractions")
	leaves, count := s.leaves(), s.coefficients()
	moduli := prime.Largest(field.VectorBits, uint64(max(2, s.root.size())), s.primes())
	fields, residues := make([]*field.Field, len(moduli)), make([][]uint64, len(moduli))
	s.env.Parallel(len(moduli), func(j int) {
		fields[j] = field.New(moduli[j])
		reduced := scratch.Get(count)
		leaves.Reduce(reduced, fields[j])
		root := s.modulo(ntt.New(s.env, fields[j]), s.root, reduced)
		residues[j] = root.coeffs
		scratch.Put(reduced, root.values)
	})
	defer scratch.Put(residues...)
	num, den = s.lifted(fields, residues)
	s.check(num, den)
	return num, den
}

// leaves returns the coefficients of all fractions.
func (s *Sum) leaves() *crt.Planes {
	limbs := bigint.SignedLimbs(s.height)
	all, at := make([]uint64, s.coefficients()*limbs), 0
	for _, x := range s.fractions {
		s.env.Check()
		for _, f := range []*sparse.Poly{x.Num, x.Den} {
			for i, degree := range f.Keys {
				bigint.Extend(all[(at+int(degree))*limbs:][:limbs], f.Coeff(i))
			}
			at += int(f.Keys[0]) + 1
		}
	}
	planes := new(crt.Planes)
	planes.LoadSigned(all, limbs, s.height)
	return planes
}

// An image is a node modulo a prime, in borrowed memory. Each list has the numerator first.
type image struct {
	*node
	coeffs []uint64
	values []uint64 // the transforms of the node's size, or nil at a leaf
}

// modulo returns the image of a node, from the residues of all leaves.
func (s *Sum) modulo(t *ntt.Transformer, n *node, leaves []uint64) image {
	if n.left == nil {
		coeffs := scratch.Get(n.length())
		copy(coeffs, leaves[n.at:])
		return image{node: n, coeffs: coeffs}
	}
	s.env.Check()
	size := n.size()
	values := s.modulo(t, n.left, leaves).transforms(t, size)
	others := s.modulo(t, n.right, leaves).transforms(t, size)
	a, b, c, d := values[:size], values[size:], others[:size], others[size:] // a/b + c/d
	t.MulPairVec(a, a, d, b, c)
	t.MulVec(b, b, d)
	copy(others, values)
	coeffs := scratch.Get(n.length())
	t.InverseTo(coeffs[:n.numLength], others[:size], 0, 1)
	t.InverseTo(coeffs[n.numLength:], others[size:], 0, 1)
	scratch.Put(others)
	return image{n, coeffs, values}
}

// transforms returns those of both parts in a size that holds them, in borrowed memory. It frees the image.
// The first half of a transform is that of half the size, which the image may have.
func (x image) transforms(t *ntt.Transformer, size int) []uint64 {
	both, half := scratch.Get(2*size), size/2
	for k, coeffs := range [2][]uint64{x.coeffs[:x.numLength], x.coeffs[x.numLength:]} {
		values := both[k*size:][:size]
		if len(x.values) == 2*half && half >= field.LeastBlock {
			copy(values[:half], x.values[k*half:])
			t.ForwardBlock(values[half:], coeffs, 1)
		} else {
			t.Forward(values, coeffs, 1)
		}
	}
	scratch.Put(x.coeffs, x.values)
	return both
}
