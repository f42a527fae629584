#include "textflag.h"

// func splitAVX2(u0, u1 *uint64, n int, q0, k1, gap uint64)
TEXT ·splitAVX2(SB), NOSPLIT, $0-48
	MOVQ         u0+0(FP), SI
	MOVQ         u1+8(FP), DI
	MOVQ         n+16(FP), CX
	VPBROADCASTQ q0+24(FP), Y8
	VPBROADCASTQ k1+32(FP), Y9
	VPBROADCASTQ gap+40(FP), Y10
	VPSRLQ       $1, Y8, Y11     // ⌊q0/2⌋
	VPADDQ       Y8, Y11, Y12    // ⌊3·q0/2⌋
	VPCMPEQQ     Y13, Y13, Y13
	VPSRLQ       $56, Y13, Y13   // the lowest byte
	XORQ         AX, AX

loop:
	VMOVDQU  (DI)(AX*8), Y1
	VPADDQ   (SI)(AX*8), Y1, Y0
	VPCMPGTQ Y11, Y0, Y2
	VPCMPGTQ Y12, Y0, Y3
	VPAND    Y8, Y2, Y2
	VPAND    Y8, Y3, Y3
	VPSUBQ   Y2, Y0, Y0
	VPSUBQ   Y3, Y0, Y0         // s
	VPMULUDQ Y9, Y0, Y2
	VPMULUDQ Y10, Y1, Y3
	VPADDQ   Y3, Y2, Y2         // w0
	VPSRLQ   $32, Y0, Y4
	VPSRLQ   $32, Y1, Y5
	VPMULDQ  Y9, Y4, Y4
	VPMULUDQ Y10, Y5, Y5
	VPADDQ   Y5, Y4, Y4         // w1
	VPAND    Y13, Y2, Y3
	VPSLLQ   $32, Y3, Y3
	VPADDQ   Y3, Y0, Y0
	VMOVDQU  Y0, (SI)(AX*8)
	VPSRLQ   $8, Y2, Y2
	VPSLLQ   $24, Y4, Y4
	VPADDQ   Y4, Y2, Y2
	VMOVDQU  Y2, (DI)(AX*8)
	ADDQ     $4, AX
	CMPQ     AX, CX
	JB       loop
	VZEROUPPER
	RET
