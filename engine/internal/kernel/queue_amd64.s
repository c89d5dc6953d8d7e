// The kernels of a queue, for AVX-512 and BMI2.
//
// A step is threaded code, as table_avx512_amd64.s explains. Here a piece works on the five rows of
// whole rings, which share their neighbours, so that a jump serves 16 rings.
//
//	Z0-Z10   rows -3 to 7: the rings in Z3 to Z7, and their halo
//	Z11-Z30  the subtrees of heights 0 to 3, five registers each
//	BX       the queue
//	R8       the present entry of its Thread
//
// The leaves read the offsets -1, 0 and 1. The offsets -2, 2, -3 and 3 select at heights 0 to 3.

#include "textflag.h"
#include "go_asm.h"

// SELECT keeps ifSet where selector is 1, and puts ifClear into it elsewhere. SELECT_CLEAR leaves
// the same result in ifClear.
#define SELECT(selector, ifClear, ifSet) VPTERNLOGD $0xe2, ifClear, selector, ifSet
#define SELECT_CLEAR(selector, ifClear, ifSet) VPTERNLOGD $0xb8, ifSet, selector, ifClear

// ROWm is one row of a piece of kind m. It has the row's seven neighbours a to g, and its subtrees.
#define LEAF(n, c, d, e, dst) VMOVDQA32 e, dst; VPTERNLOGD $(n), c, d, dst
#define ROW0(n, a, b, c, d, e, f, g, h0, h1, h2, h3) LEAF(n, c, d, e, h0)
#define ROW1(n, a, b, c, d, e, f, g, h0, h1, h2, h3) LEAF(n, c, d, e, h1); SELECT(b, h0, h1)
#define ROW2(n, a, b, c, d, e, f, g, h0, h1, h2, h3) LEAF(n, c, d, e, h2); SELECT(b, h0, h2); SELECT(f, h1, h2)
#define ROW3(n, a, b, c, d, e, f, g, h0, h1, h2, h3) LEAF(n, c, d, e, h3); SELECT(b, h0, h3); SELECT(f, h1, h3); SELECT(a, h2, h3)
#define ROW4(n, a, b, c, d, e, f, g, h0, h1, h2, h3) ROW3(n, a, b, c, d, e, f, g, h0, h1, h2, Z31); SELECT_CLEAR(g, h3, Z31)

// A piece takes 128 bytes if it is of kind 0 or 1, and otherwise 256.
#define PIECE(ROW, n) \
	ROW(n, Z1, Z2, Z3, Z4, Z5, Z6, Z7, Z12, Z17, Z22, Z27); \
	ROW(n, Z2, Z3, Z4, Z5, Z6, Z7, Z8, Z13, Z18, Z23, Z28); \
	ROW(n, Z3, Z4, Z5, Z6, Z7, Z8, Z9, Z14, Z19, Z24, Z29); \
	ROW(n, Z0, Z1, Z2, Z3, Z4, Z5, Z6, Z11, Z16, Z21, Z26); \
	ROW(n, Z4, Z5, Z6, Z7, Z8, Z9, Z10, Z15, Z20, Z25, Z30); \
	ADDQ $8, R8; JMP (R8); PCALIGN $128

#define TIMES4(ROW, n) PIECE(ROW, n); PIECE(ROW, n+1); PIECE(ROW, n+2); PIECE(ROW, n+3)
#define TIMES16(ROW, n) TIMES4(ROW, n); TIMES4(ROW, n+4); TIMES4(ROW, n+8); TIMES4(ROW, n+12)
#define TIMES64(ROW, n) TIMES16(ROW, n); TIMES16(ROW, n+16); TIMES16(ROW, n+32); TIMES16(ROW, n+48)
#define TIMES256(ROW) TIMES64(ROW, 0); TIMES64(ROW, 64); TIMES64(ROW, 128); TIMES64(ROW, 192)

TEXT queuePieces<>(SB), NOSPLIT|NOFRAME, $0-0
	PCALIGN $128
	TIMES256(ROW0)
	TIMES256(ROW1)
	TIMES256(ROW2)
	TIMES256(ROW3)
	TIMES256(ROW4)
	RET // is never reached

// func queuePieceAddresses() (first, last uintptr)
TEXT ·queuePieceAddresses(SB), NOSPLIT, $0-16
	LEAQ queuePieces<>(SB), AX
	MOVQ AX, first+0(FP)
	LEAQ betweenSteps<>(SB), AX
	MOVQ AX, last+8(FP)
	RET

DATA one<>+0(SB)/4, $1
GLOBL one<>(SB), RODATA|NOPTR, $4

#define EACH_ROW(DO) DO(0, Z26); DO(1, Z27); DO(2, Z28); DO(3, Z29); DO(4, Z30)
#define LOAD_ROW(j, z) VMOVDQU32 (queueFields_Rows+64*j)(BX), z
#define STORE_ROW(j, z) VMOVDQU32 z, (queueFields_Rows+64*j)(BX)
#define RELEASE_ROW(j, z) MOVL (queueFields_Rows+64*j)(BX)(DX*4), R8; MOVL R8, (4*j)(R10)(AX*1)
#define TAKE_ROW(j, z) VPBROADCASTD (4*j)(R10)(AX*1), K3, z

// func settleQueueAVX512(q *simd.Queue)
TEXT ·settleQueueAVX512(SB), NOSPLIT|NOFRAME, $0-8
	MOVQ  q+0(FP), BX
	MOVQ  queueFields_Budget(BX), CX
	MOVQ  queueFields_Next(BX), R9
	MOVQ  queueFields_Rings(BX), R10
	KMOVW queueFields_Taken(BX), K1
	KMOVW queueFields_CanEnd(BX), K4
	XORL  R11, R11
	EACH_ROW(LOAD_ROW)
	JMP   betweenSteps<>(SB)

// HALO_BEFORE makes the row that lies so far before a column as ofLong and ofShort do before the
// end of the previous one. Z31 has the long columns.
#define HALO_BEFORE(ofLong, ofShort, dst) VMOVDQA32 ofLong, dst; SELECT(Z31, ofShort, dst); VPROLD $1, dst, dst

// betweenSteps finds the new rows in Z26 to Z30. K1 is the lanes that have a ring, K4 is CanEnd, CX
// the budget, R9 Next and R10 Rings.
//
// R11 is the lanes whose ring has ended. No processor can predict that branch, and it recovers much
// sooner if the answer is ready. So R11 is worked out a step ahead: it has the rings that were
// absorbed before the step, which left them as they were, and those for which it was the last.
TEXT betweenSteps<>(SB), NOSPLIT|NOFRAME, $0-8
	VMOVDQU32    queueFields_Steps(BX), Z21
	VPBROADCASTD queueFields_Long(BX), Z31
	TESTL        R11, R11
	JNZ          ended

step:
	DECQ         CX
	JLT          done
	VMOVDQA32    Z26, Z3
	VMOVDQA32    Z27, Z4
	VMOVDQA32    Z28, Z5
	VMOVDQA32    Z29, Z6
	VPRORD       $1, Z26, Z8
	VPRORD       $1, Z27, Z9
	VPRORD       $1, Z28, Z10
	VMOVDQA32    Z8, Z11
	VMOVDQA32    Z30, Z7
	SELECT(Z31, Z8, Z7)
	SELECT(Z31, Z9, Z8)
	SELECT(Z31, Z10, Z9)
	HALO_BEFORE(Z30, Z29, Z2)
	HALO_BEFORE(Z29, Z28, Z1)
	HALO_BEFORE(Z28, Z27, Z0)

	// A ring is uniform if its rows equal each other, and row 0 moved by one column.
	VPBROADCASTD    queueFields_Keep(BX), Z12
	VPTERNLOGD.BCST $0xea, queueFields_Force(BX), Z12, Z11
	VMOVDQA32       Z5, Z12
	VPTERNLOGD      $0x7e, Z3, Z4, Z12
	VPTERNLOGD      $0x7e, Z3, Z7, Z11
	VPTERNLOGD      $0xf6, Z3, Z6, Z12
	VPORD           Z11, Z12, Z12
	VPTESTNMD       Z12, Z12, K4, K2
	KNOTW           K2, K3
	VPSUBD.BCST     one<>(SB), Z21, K3, Z21
	VMOVDQU32       Z21, queueFields_Steps(BX)
	VPTESTMD        Z21, Z21, K3, K3
	KANDNW          K1, K3, K3
	KMOVW           K3, R11
	LEAQ            queueFields_Thread(BX), R8
	JMP             (R8)

ended:
	VPANDD Z31, Z30, Z30
	EACH_ROW(STORE_ROW)

lane: // DX is the first lane of R11, and K3 its bit
	TZCNTL R11, DX
	BLSIL  R11, AX
	KMOVW  AX, K3
	MOVL   queueFields_Index(BX)(DX*4), AX
	SHLQ   $5, AX
	EACH_ROW(RELEASE_ROW)
	MOVL   queueFields_Steps(BX)(DX*4), R8
	MOVQ   R8, waitingFields_Steps(R10)(AX*1)

	CMPQ         R9, queueFields_N(BX)
	JEQ          empty
	MOVL         R9, queueFields_Index(BX)(DX*4)
	MOVQ         R9, AX
	SHLQ         $5, AX
	INCQ         R9
	EACH_ROW(TAKE_ROW)
	VPBROADCASTD waitingFields_Steps(R10)(AX*1), K3, Z21

nextLane:
	BLSRL    R11, R11
	JNZ      lane
	KORTESTW K1, K1
	JNZ      step

done:
	VPANDD    Z31, Z30, Z30
	EACH_ROW(STORE_ROW)
	VMOVDQU32 Z21, queueFields_Steps(BX)
	KMOVW     K1, AX
	MOVQ      AX, queueFields_Taken(BX)
	MOVQ      R9, queueFields_Next(BX)
	VZEROUPPER
	RET

empty:
	KANDNW K1, K3, K1
	CMPB   queueFields_Drain(BX), $0
	JNE    nextLane
	XORL   CX, CX // so no further step is taken
	JMP    nextLane

// MOVE adds to dst those cells of src that word i and row j share. from is 0 if src is the word.
#define SHARED(i, j, side) (queueFields_Shared+80*i+16*j+8*(side))(BX)
#define MOVE(i, j, from, src, dst) PEXTQ SHARED(i, j, from), src, AX; PDEPQ SHARED(i, j, 1-from), AX, AX; ORQ AX, dst

#define FOLD_ROW(j, z) XORL DX, DX; MOVE(0, j, 0, R8, DX); MOVE(1, j, 0, R9, DX); MOVE(2, j, 0, R10, DX); MOVL DX, (4*j)(SI)
#define UNFOLD_ROW(j, z) MOVL (4*j)(SI), DX; MOVE(0, j, 1, DX, R8); MOVE(1, j, 1, DX, R9); MOVE(2, j, 1, DX, R10)

// func foldBMI2(q *simd.Queue)
TEXT ·foldBMI2(SB), NOSPLIT, $0-8
	MOVQ q+0(FP), BX
	MOVQ queueFields_Rings(BX), SI
	MOVQ queueFields_N(BX), CX

ring:
	MOVQ (SI), R8
	MOVQ 8(SI), R9
	MOVQ 16(SI), R10
	EACH_ROW(FOLD_ROW)
	ADDQ $waitingFields__size, SI
	DECQ CX
	JNZ  ring
	RET

// func unfoldBMI2(q *simd.Queue)
TEXT ·unfoldBMI2(SB), NOSPLIT, $0-8
	MOVQ q+0(FP), BX
	MOVQ queueFields_Rings(BX), SI
	MOVQ queueFields_N(BX), CX

ring:
	XORL R8, R8
	XORL R9, R9
	XORL R10, R10
	EACH_ROW(UNFOLD_ROW)
	MOVQ R8, (SI)
	MOVQ R9, 8(SI)
	MOVQ R10, 16(SI)
	ADDQ $waitingFields__size, SI
	DECQ CX
	JNZ  ring
	RET
