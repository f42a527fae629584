package field

import "golang.org/x/sys/cpu"

// vectorKernels returns the assembly that this processor runs, the best first.
func vectorKernels() (list []*kernels) {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasFMA {
		return nil // the set for AVX-512 has kernels in AVX2 too
	}
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512IFMA {
		list = append(list, &kernels{
			name: "avx512", whole: ^7, lanes: 8, round: 64,
			add: addAVX512, sub: subAVX512, mul: mulAVX512, mulAdd: mulAddAVX512, mulSub: mulSubAVX512,
			mulPair: mulPairAVX512, settle: settleAVX512, dot: dotAVX512, convolve: convolveAVX512,
			graeffe: graeffe8AVX2, tangent: tangent8AVX2, weigh: weighAVX2,
			shift: shiftAVX512, scale: scaleAVX512, scaleAdd: scaleAddAVX512, scalePair: scalePairAVX512, absorb: absorbAVX512,
			passes: [2][2]passKernel{{forward2AVX512, forward4AVX512}, {inverse2AVX512, inverse4AVX512}},
			tails: [2][]tailKernel{
				{nil, forwardTail1AVX512, forwardTail2AVX512, forwardTail3AVX512},
				{nil, inverseTail1AVX512, inverseTail2AVX512, inverseTail3AVX512},
			},
		})
	}
	return append(list, &kernels{
		name: "avx2", whole: ^3, lanes: 4, round: 32,
		add: addAVX2, sub: subAVX2, mul: mulAVX2, mulAdd: mulAddAVX2, mulSub: mulSubAVX2,
		mulPair: mulPairAVX2, dot: dotAVX2, convolve: convolveAVX2,
		graeffe: graeffe4AVX2, tangent: tangent4AVX2, weigh: weighAVX2,
		shift: shiftAVX2, scale: scaleAVX2, scaleAdd: scaleAddAVX2, scalePair: scalePairAVX2, absorb: absorbAVX2,
		passes: [2][2]passKernel{{forward2AVX2, forward4AVX2}, {inverse2AVX2, inverse4AVX2}},
		tails: [2][]tailKernel{
			{forwardTail0AVX2, forwardTail1AVX2, forwardTail2AVX2},
			{inverseTail0AVX2, inverseTail1AVX2, inverseTail2AVX2},
		},
		doubles: &doubleKernels{
			enter: [2]formKernel{enterAVX2, enterInverseAVX2}, leave: leaveAVX2, leaveScaled: leaveScaledAVX2,
			twiddles: twiddlesAVX2, combine: combineAVX2, factorTail: factorTailAVX2, productTail: productTailAVX2,
		},
	})
}
