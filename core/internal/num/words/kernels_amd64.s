#include "textflag.h"

// Each loop has the offset of its vector in AX, and the length in CX.
#define NEXT(loop) \
	ADDQ $4, AX; \
	CMPQ AX, CX; \
	JB   loop

// func orMagnitudesAVX2(x *uint64, n int) uint64
TEXT ·orMagnitudesAVX2(SB), NOSPLIT, $0-24
	MOVQ  x+0(FP), SI
	MOVQ  n+8(FP), CX
	XORQ  AX, AX
	VPXOR Y0, Y0, Y0
	VPXOR Y3, Y3, Y3

loop:
	VMOVDQU   (SI)(AX*8), Y1
	VPSUBQ    Y1, Y3, Y2
	VBLENDVPD Y1, Y2, Y1, Y1 // by its sign, a word or its negative
	VPOR      Y1, Y0, Y0
	NEXT(loop)
	VEXTRACTI128 $1, Y0, X1
	VPOR         X1, X0, X0
	VPSRLDQ      $8, X0, X1
	VPOR         X1, X0, X0
	VMOVQ        X0, AX
	MOVQ         AX, ret+16(FP)
	VZEROUPPER
	RET

// func hasZeroAVX2(x *uint64, n int) bool
TEXT ·hasZeroAVX2(SB), NOSPLIT, $0-17
	MOVQ  x+0(FP), SI
	MOVQ  n+8(FP), CX
	XORQ  AX, AX
	VPXOR Y0, Y0, Y0
	VPXOR Y3, Y3, Y3

loop:
	VPCMPEQQ (SI)(AX*8), Y3, Y1
	VPOR     Y1, Y0, Y0
	NEXT(loop)
	VPTEST Y0, Y0
	SETNE  ret+16(FP)
	VZEROUPPER
	RET

DATA  places<>+0(SB)/8, $0
DATA  places<>+8(SB)/8, $1
DATA  places<>+16(SB)/8, $2
DATA  places<>+24(SB)/8, $3
DATA  places<>+32(SB)/8, $4
GLOBL places<>(SB), RODATA|NOPTR, $40

// func descendAVX2(dst *uint64, n int, top uint64)
TEXT ·descendAVX2(SB), NOSPLIT, $0-24
	MOVQ         dst+0(FP), DI
	MOVQ         n+8(FP), CX
	XORQ         AX, AX
	VPBROADCASTQ top+16(FP), Y0
	VPSUBQ       places<>(SB), Y0, Y0
	VPBROADCASTQ places<>+32(SB), Y1

loop:
	VMOVDQU Y0, (DI)(AX*8)
	VPSUBQ  Y1, Y0, Y0
	NEXT(loop)
	VZEROUPPER
	RET

// func centreAVX2(x *uint64, n int, q uint64)
TEXT ·centreAVX2(SB), NOSPLIT, $0-24
	MOVQ         x+0(FP), DI
	MOVQ         n+8(FP), CX
	XORQ         AX, AX
	VPBROADCASTQ q+16(FP), Y2
	VPSRLQ       $1, Y2, Y3

loop:
	VMOVDQU  (DI)(AX*8), Y0
	VPCMPGTQ Y3, Y0, Y1
	VPAND    Y2, Y1, Y1
	VPSUBQ   Y1, Y0, Y0
	VMOVDQU  Y0, (DI)(AX*8)
	NEXT(loop)
	VZEROUPPER
	RET

// func scaleAddAVX2(dst, a *uint64, s uint64, b *uint64, n int)
TEXT ·scaleAddAVX2(SB), NOSPLIT, $0-40
	MOVQ         dst+0(FP), DI
	MOVQ         a+8(FP), SI
	MOVQ         b+24(FP), BX
	MOVQ         n+32(FP), CX
	XORQ         AX, AX
	VPBROADCASTQ s+16(FP), Y4
	VPSRLQ       $32, Y4, Y5

loop:
	VMOVDQU  (SI)(AX*8), Y0
	VPSRLQ   $32, Y0, Y1
	VPMULUDQ Y4, Y1, Y1
	VPMULUDQ Y5, Y0, Y2
	VPMULUDQ Y4, Y0, Y0
	VPADDQ   Y2, Y1, Y1         // the products of a high half and a low one
	VPSLLQ   $32, Y1, Y1
	VPADDQ   (BX)(AX*8), Y0, Y0
	VPADDQ   Y1, Y0, Y0
	VMOVDQU  Y0, (DI)(AX*8)
	NEXT(loop)
	VZEROUPPER
	RET
