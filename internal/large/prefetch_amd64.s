//go:build !noasm

#include "textflag.h"

// func PrefetchRows(entries, start, rows, later []int32)
TEXT ·PrefetchRows(SB), NOSPLIT, $0-96
	MOVQ entries_base+0(FP), DI
	MOVQ start_base+24(FP), BX
	MOVQ rows_base+48(FP), SI
	MOVQ rows_len+56(FP), CX

row:
	DECQ CX
	JLT ahead
	MOVL (SI)(CX*4), AX
	MOVL (BX)(AX*4), AX
	PREFETCHT0 (DI)(AX*4)
	PREFETCHT0 60(DI)(AX*4)
	JMP row

ahead:
	MOVQ later_base+72(FP), SI
	MOVQ later_len+80(FP), CX

place:
	DECQ CX
	JLT done
	MOVL (SI)(CX*4), AX
	PREFETCHT0 (BX)(AX*4)
	JMP place

done:
	RET
