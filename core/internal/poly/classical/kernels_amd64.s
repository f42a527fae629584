#include "textflag.h"

// func addQuadsAVX2(sums *uint64, size int, base uint64, tops *uint64, a uint64, b *uint64, n int) int
TEXT ·addQuadsAVX2(SB), NOSPLIT, $0-64
	MOVQ         sums+0(FP), DI
	MOVQ         size+8(FP), R8
	MOVQ         base+16(FP), R9
	MOVQ         tops+24(FP), SI
	VPBROADCASTQ a+32(FP), Y0
	MOVQ         b+40(FP), BX
	MOVQ         n+48(FP), CX
	XORQ         AX, AX
	PCALIGN      $64

quad:
	MOVQ    (SI)(AX*8), DX
	ADDQ    R9, DX
	CMPQ    DX, R8
	JAE     done
	VPMULDQ (BX), Y0, Y1
	VPADDQ  (DI)(DX*8), Y1, Y1
	VMOVDQU Y1, (DI)(DX*8)
	ADDQ    $32, BX
	INCQ    AX
	CMPQ    AX, CX
	JB      quad

done:
	MOVQ AX, ret+56(FP)
	VZEROUPPER
	RET

// COLLECT writes the terms of a vector of sums, whose last key fills Y4, from term AX on. It moves both on.
#define COLLECT(sums) \
	VPCMPEQQ  sums, Y6, Y7;        \
	VMOVMSKPD Y7, DX;              \
	SHLL      $6, DX;              \
	VMOVDQU   (R8)(DX*1), Y7;      \
	VPERMD    sums, Y7, Y7;        \
	VMOVDQU   Y7, (BX)(AX*8);      \
	VPSUBQ    32(R8)(DX*1), Y4, Y7; \
	VMOVDQU   Y7, (DI)(AX*8);      \
	VPSUBQ    Y5, Y4, Y4;          \
	XORL      $(15<<6), DX;        \
	POPCNTL   DX, DX;              \
	ADDQ      DX, AX

// func collectAVX2(keys, coeffs, sums *uint64, n int, top uint64) int
TEXT ·collectAVX2(SB), NOSPLIT, $0-48
	MOVQ         keys+0(FP), DI
	MOVQ         coeffs+8(FP), BX
	MOVQ         sums+16(FP), SI
	MOVQ         n+24(FP), CX
	VPBROADCASTQ top+32(FP), Y4
	LEAQ         ·selections(SB), R8
	MOVQ         $4, AX
	VMOVQ        AX, X5
	VPBROADCASTQ X5, Y5       // the keys of a vector
	VPSLLQ       $2, Y5, Y8   // those of four
	VPXOR        Y6, Y6, Y6
	XORQ         AX, AX

vectors:
	VMOVDQU -32(SI)(CX*8), Y0
	VMOVDQU -64(SI)(CX*8), Y1
	VMOVDQU -96(SI)(CX*8), Y2
	VMOVDQU -128(SI)(CX*8), Y3
	VPOR    Y0, Y1, Y7
	VPOR    Y2, Y3, Y9
	VPOR    Y7, Y9, Y7
	VPTEST  Y7, Y7
	JZ      zeros
	COLLECT(Y0)
	COLLECT(Y1)
	COLLECT(Y2)
	COLLECT(Y3)
	JMP     next

zeros:
	VPSUBQ Y8, Y4, Y4

next:
	SUBQ $16, CX
	JNZ  vectors
	MOVQ AX, ret+40(FP)
	VZEROUPPER
	RET

// RANK sets DX to 1 more than the rank of product R13, and stores its key. R10 is ^top, so CX is ^(top − key).
#define RANK \
	MOVQ    (SI)(R13*8), AX;  \
	ADDQ    R11, AX;          \
	LEAQ    (R10)(AX*1), CX;  \
	MOVQ    CX, R14;          \
	NOTQ    R14;              \
	SHRQ    $6, R14;          \
	ADDQ    R14, R14;         \
	MOVQ    (R9)(R14*8), DX;  \
	SHLQ    CX, DX;           \
	POPCNTQ DX, DX;           \
	ADDQ    8(R9)(R14*8), DX; \
	MOVQ    AX, -8(DI)(DX*8)

// func addRankedAMD64(keys, sums *uint64, limbs int, bitmap *cell, top, aKey uint64, bKeys *uint64, a uint64, b *uint64, n int)
TEXT ·addRankedAMD64(SB), NOSPLIT, $0-80
	MOVQ keys+0(FP), DI
	MOVQ sums+8(FP), R8
	MOVQ bitmap+24(FP), R9
	MOVQ top+32(FP), R10
	NOTQ R10
	MOVQ aKey+40(FP), R11
	MOVQ bKeys+48(FP), SI
	MOVQ a+56(FP), R12
	MOVQ b+64(FP), BX
	MOVQ n+72(FP), R13
	LEAQ (SI)(R13*8), SI // the products count up to 0
	LEAQ (BX)(R13*8), BX
	NEGQ R13
	CMPQ limbs+16(FP), $1
	JNE  pair

word:
	RANK
	MOVQ  (BX)(R13*8), AX
	IMULQ R12, AX
	ADDQ  AX, -8(R8)(DX*8)
	INCQ  R13
	JNZ   word
	RET

pair:
	RANK
	LEAQ  (DX)(DX*1), CX
	MOVQ  (BX)(R13*8), AX
	IMULQ R12
	ADDQ  AX, -16(R8)(CX*8)
	ADCQ  DX, -8(R8)(CX*8)
	INCQ  R13
	JNZ   pair
	RET
