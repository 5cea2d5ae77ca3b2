//go:build !noasm

#include "textflag.h"

// Eight entries on and eight off: a window on it masks those past the end of a list.
DATA window<>+0(SB)/8, $-1
DATA window<>+8(SB)/8, $-1
DATA window<>+16(SB)/8, $-1
DATA window<>+24(SB)/8, $-1
GLOBL window<>(SB), RODATA|NOPTR, $64

// MARK joins to a register the mark of one entry from R13 on, under the window at CX.
#define MARK(offset, marks) \
	MOVL offset(DI)(R13*4), AX; \
	ANDL offset(CX), AX; \
	ORB (BX)(AX*1), marks

// FETCH starts to load the last of the R11 records that are left in ahead.
#define FETCH \
	DECQ R11; \
	MOVL (R10)(R11*4), AX; \
	PREFETCHT1 (DI)(AX*4); \
	PREFETCHT1 39(DI)(AX*4)

// func enter(cells []uint32, marks []uint8, records, ahead []uint32, middle uint32) uint32
TEXT ·enter(SB), NOSPLIT, $0-108
	MOVQ cells_base+0(FP), DI
	MOVQ marks_base+24(FP), BX
	XORL R8, R8
	MOVQ records_base+48(FP), SI
	MOVQ records_len+56(FP), R9
	MOVQ ahead_base+72(FP), R10
	MOVQ ahead_len+80(FP), R11
	LEAQ (SI)(R9*4), R9
	JMP check

record:
	TESTQ R11, R11
	JEQ list
	FETCH

list:
	MOVL (SI), R13
	MOVL (DI)(R13*4), R12
	ADDQ $2, R13

eight:
	// CX = window + 4·max(0, 8 − entries left)
	XORL DX, DX
	LEAQ 8(R13), AX
	SUBQ R12, AX
	CMOVQLT DX, AX
	LEAQ window<>(SB), CX
	LEAQ (CX)(AX*4), CX
	MARK(0, DX)
	MARK(4, DX)
	MARK(8, DX)
	MARK(12, DX)
	MARK(16, DX)
	MARK(20, DX)
	MARK(24, DX)
	MARK(28, DX)
	ADDQ $8, R13
	CMPQ R13, R12
	JGE append
	TESTL DX, DX
	JEQ eight

append:
	MOVL (SI), CX
	MOVL middle+96(FP), AX
	MOVL AX, (DI)(R12*4)
	INCL R12
	MOVL R12, (DI)(CX*4)
	NEGL DX // The carry says that it is not 0.
	ADCL R8, R8
	ADDQ $4, SI

check:
	CMPQ SI, R9
	JCS record

rest:
	TESTQ R11, R11
	JEQ done
	FETCH
	JMP rest

done:
	MOVL R8, ret+104(FP)
	RET
