package main

// move writes a gather, scatter or add: for each row, for each segment.
func (o *output) move(set isa, way string) {
	o.function(way+set.name, 0, "rows *Rows", "packed unsafe.Pointer", "step int")
	o.op("MOVQ rows+0(FP), DI; MOVQ packed+8(FP), R8; MOVQ Rows_Index(DI), R9; MOVQ Rows_Count(DI), R10")
	o.op("IMUL3Q $Segment__size, (Rows_Segments+8)(DI), R11; ADDQ Rows_Segments(DI), R11; LEAQ masks<>(SB), R12")
	o.label("row")
	o.op("MOVLQSX (R9), DX; IMULQ Rows_Step(DI), DX; ADDQ Rows_Base(DI), DX; MOVQ Rows_Segments(DI), SI")
	o.label("segment")
	o.op("MOVLQSX Segment_Store(SI), AX; MOVLQSX Segment_Packed(SI), BX")
	const store, packed = "(DX)(AX*8)", "(R8)(BX*8)"
	from, to := packed, store
	if way == "gather" {
		from, to = to, from
	}
	if set == avx512 {
		o.moveExpanded(way, from, to)
	} else {
		o.moveInPlace(way, from, to)
	}
	o.op("ADDQ $Segment__size, SI; CMPQ SI, R11; JCS segment")
	o.op("ADDQ $4, R9; ADDQ step+16(FP), R8; DECQ R10; JNZ row")
	o.end()
}

func (o *output) moveExpanded(way, from, to string) {
	o.op("KMOVW Segment_StoreMask(SI), K1; KMOVW Segment_PackedMask(SI), K2")
	if way == "gather" {
		o.op("VMOVUPD.Z %s, K1, Z0; VCOMPRESSPD Z0, K1, Z0; VMOVUPD Z0, K2, %s", from, to)
		return
	}
	o.op("VMOVUPD.Z %s, K2, Z0; VEXPANDPD Z0, K1, Z0", from)
	if way == "add" {
		o.op("VADDPD %s, Z0, K1, Z0", to)
	}
	o.op("VMOVUPD Z0, K1, %s", to)
}

func (o *output) moveInPlace(way, from, to string) {
	o.op("MOVWLZX Segment_StoreMask(SI), CX; CMPL CX, $15; JNE partial; VMOVUPD %s, Y0", from)
	if way == "add" {
		o.op("VADDPD %s, Y0, Y0", to)
	}
	o.op("VMOVUPD Y0, %s; JMP moved", to)
	o.label("partial")
	o.op("SHLL $5, CX; VMOVUPD (R12)(CX*1), Y1; VMASKMOVPD %s, Y1, Y0", from)
	if way == "add" {
		o.op("VMASKMOVPD %s, Y1, Y2; VADDPD Y2, Y0, Y0", to)
	}
	o.op("VMASKMOVPD Y0, Y1, %s", to)
	o.label("moved")
}

func (o *output) separate() {
	o.function("separateAVX512", 0, "x *float64", "length int")
	o.op("MOVQ x+0(FP), AX; MOVQ length+8(FP), CX")
	o.label("group")
	o.op("VMOVUPD (AX), Z0; VMOVUPD 64(AX), Z1; VUNPCKLPD Z1, Z0, Z2; VUNPCKHPD Z1, Z0, Z3")
	o.op("VMOVUPD Z2, (AX); VMOVUPD Z3, 64(AX); ADDQ $128, AX; SUBQ $16, CX; JGT group")
	o.end()
}
