//go:build !noasm

#include "textflag.h"

// func prefetchEntries(base unsafe.Pointer, size uintptr, at []uint32)
TEXT ·prefetchEntries(SB), NOSPLIT, $0-40
	MOVQ base+0(FP), SI
	MOVQ size+8(FP), DX
	MOVQ at_base+16(FP), DI
	MOVQ at_len+24(FP), CX
	JMP  test

next:
	MOVL       (DI), AX
	IMULQ      DX, AX
	PREFETCHT1 (SI)(AX*1)
	ADDQ       $4, DI

test:
	DECQ CX
	JGE  next
	RET
