//go:build !noasm

#include "go_asm.h"
#include "textflag.h"

#define ROW (8*const_Width)

TEXT ·broadcast(SB), NOSPLIT, $0-40
	MOVQ from_base+0(FP), SI
	MOVQ from_len+8(FP), CX
	MOVQ lanes+24(FP), DX
	MOVQ w+32(FP), DI

step:
	PREFETCHT0 (2*const_Block*weather__size)(SI)
	VBROADCASTSD weather_Precip(SI), Y0
	VBROADCASTSD weather_PET(SI), Y1
	VBROADCASTSD weather_Temp(SI), Y2
	VBROADCASTSD weather_TempMax(SI), Y3
	XORL         AX, AX

four:
	VMOVUPD Y0, Weather_Precip(DI)(AX*8)
	VMOVUPD Y1, Weather_PET(DI)(AX*8)
	VMOVUPD Y2, Weather_Temp(DI)(AX*8)
	VMOVUPD Y3, Weather_TempMax(DI)(AX*8)
	ADDQ    $4, AX
	CMPQ    AX, DX
	JLT     four

	ADDQ $weather__size, SI
	ADDQ $ROW, DI
	DECQ CX
	JNZ  step
	VZEROUPPER
	RET

TEXT ·transpose(SB), NOSPLIT, $0-40
	MOVQ from+0(FP), SI
	MOVQ first+8(FP), R8
	MOVQ second+16(FP), R9
	MOVQ third+24(FP), R10
	MOVQ fourth+32(FP), R11
	PREFETCHT0 (16*const_Block)(R8)
	PREFETCHT0 (16*const_Block)(R9)
	PREFETCHT0 (16*const_Block)(R10)
	PREFETCHT0 (16*const_Block)(R11)
	XORL AX, AX

four:
	// Y0 and Y1 take the first two lanes of steps 0 and 2, and of 1 and 3; Y2 and Y3 the other two.
	VMOVUPD     (SI), X0
	VMOVUPD     ROW(SI), X1
	VMOVUPD     16(SI), X2
	VMOVUPD     (ROW+16)(SI), X3
	VINSERTF128 $1, (2*ROW)(SI), Y0, Y0
	VINSERTF128 $1, (3*ROW)(SI), Y1, Y1
	VINSERTF128 $1, (2*ROW+16)(SI), Y2, Y2
	VINSERTF128 $1, (3*ROW+16)(SI), Y3, Y3
	VUNPCKLPD   Y1, Y0, Y4
	VUNPCKHPD   Y1, Y0, Y5
	VUNPCKLPD   Y3, Y2, Y6
	VUNPCKHPD   Y3, Y2, Y7
	VMOVUPD     Y4, (R8)(AX*8)
	VMOVUPD     Y5, (R9)(AX*8)
	VMOVUPD     Y6, (R10)(AX*8)
	VMOVUPD     Y7, (R11)(AX*8)
	ADDQ        $(4*ROW), SI
	ADDQ        $4, AX
	CMPQ        AX, $const_Block
	JLT         four
	VZEROUPPER
	RET
