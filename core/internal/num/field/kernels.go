package field

import (
	"os"
	"slices"
)

type (
	plainKernel   func(f, dst, a, b, c, d *uint64, n int)
	scaledKernel  func(f, dst, a, b *uint64, n int, s, sQuotient, t, tQuotient uint64)
	passKernel    func(f, a, w, quotients *uint64, first, blocks, stride, n int)
	tailKernel    func(f, a, w, quotients *uint64, first, rounds int)
	graeffeKernel func(f, dst, a, b *uint64, n int)
	formKernel    func(f, dst, a *uint64, n int)
)

// kernels is the assembly of one instruction set. Go checks the lengths, the assembly takes whole
// vectors, and the portable loops take the rest.
type kernels struct {
	name  string
	whole int // n&whole is the part of a length n that the assembly takes
	lanes int
	round int // words that a tail kernel takes at once

	add, sub, mul, mulAdd, mulSub, mulPair, settle plainKernel
	shift, scale, scaleAdd, scalePair, absorb      scaledKernel
	dot                                            func(f, dst, c, a, b *uint64, n, aStep, bStep, terms int)
	convolve                                       func(f, sums, a, b *uint64, stride, first, blocks int)
	graeffe, tangent                               graeffeKernel
	weigh                                          func(first, second, rows, weights *uint64, n, stride, terms int)
	passes                                         [2][2]passKernel // by direction, then levels − 1
	tails                                          [2][]tailKernel  // by direction, then the levels within a vector; nil for none
	// doubles is nil if the working form of a transform is words.
	doubles *doubleKernels
}

// doubleKernels serve a transform whose working form is doubles.
type doubleKernels struct {
	enter       [2]formKernel // by direction
	leave       formKernel
	leaveScaled func(f, dst, a *uint64, n int, s float64)
	twiddles    formKernel
	combine     func(f, dst, a, b, c, factors *uint64, n int)
	factorTail  tailKernel
	productTail func(f, a, b, w, quotients *uint64, first, rounds int)
}

var (
	portable = kernels{name: "portable"}
	// available lists the kernels that this processor runs, the best first.
	available = append(vectorKernels(), &portable)
	selected  = named(os.Getenv("LACUNARY_KERNELS"))
)

// named returns the kernels of that name if the processor runs them, and otherwise the best.
func named(name string) *kernels {
	return available[max(0, slices.IndexFunc(available, func(k *kernels) bool { return k.name == name }))]
}

// Kernels returns the names of the kernels that this processor runs, the best first.
func Kernels() (names []string) {
	for _, k := range available {
		names = append(names, k.name)
	}
	return names
}

// UseKernels makes new fields use the named kernels, and returns the name of those used before.
// It serves tests and benchmarks, and must not run beside a computation.
func UseKernels(name string) (previous string) {
	previous, selected = selected.name, named(name)
	return previous
}

// Selected returns the name of the kernels that new fields use.
func Selected() string { return selected.name }

// Slowness returns about how many times longer new fields take over a transform than with
// AVX-512, as BenchmarkForward in package ntt measures it. Cost models scale by it.
func Slowness() float64 {
	return map[string]float64{"avx512": 1, "avx2": 1.6, "portable": 10}[selected.name]
}
