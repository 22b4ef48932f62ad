package main

// exchangeVectors is the most vectors in a row of Exchange, which keeps three registers for each.
const exchangeVectors = 8

// exchange writes Exchange, once for each number of vectors in a row. Z0 on hold the scaled pivot row,
// Z8 on have ones except in the pivot's column, and Z16 on have ones in the columns yet to be used.
func (o *output) exchange() {
	o.function("exchangeAVX512", 0, "e *Exchange")
	o.op("MOVQ e+0(FP), DI; MOVQ Exchange_Order(DI), R8; VPBROADCASTQ R8, Z24")
	o.op("MOVQ $0x800000000000003f, AX; VPBROADCASTQ AX, Z30; MOVQ $0x3ff0000000000000, AX; VPBROADCASTQ AX, Z31")
	for vectors := 1; vectors <= exchangeVectors; vectors++ {
		j := vectors - 1
		o.op("VPCMPGTQ count<>+%d(SB), Z24, K1; VPMOVM2Q K1, Z%d", 64*j, 16+j)
		o.op("CMPQ R8, $%d; JGT longer%d", 8*vectors, vectors)
		o.copyPadded(vectors)
		o.op("MOVQ Exchange_To(DI), SI; XORL R9, R9")
		o.label("step%d", vectors)
		o.choosePivot(vectors)
		o.exchangeRows(vectors)
		o.op("ADDQ $%d, SI; INCQ R9; CMPQ R9, R8; JLT step%d; JMP done", 64*vectors, vectors)
		o.label("longer%d", vectors)
	}
	o.label("done")
	o.end()
}

// copyPadded copies the matrix into rows of whole vectors, the last under K1. R10 is left at their end.
func (o *output) copyPadded(vectors int) {
	o.op("MOVQ Exchange_From(DI), SI; MOVQ Exchange_To(DI), R10; MOVQ R8, CX")
	o.label("copy%d", vectors)
	for j := range vectors - 1 {
		o.op("VMOVUPD %d(SI), Z0; VMOVUPD Z0, %[1]d(R10)", 64*j)
	}
	o.op("VMOVUPD.Z %d(SI), K1, Z0; VMOVUPD Z0, %[1]d(R10)", 64*(vectors-1))
	o.op("ADDQ Exchange_Step(DI), SI; ADDQ $%d, R10; DECQ CX; JNZ copy%d", 64*vectors, vectors)
}

// choosePivot puts the pivot's column for the row at SI into AX and Z25, and its reciprocal into Z26.
// Entries compete as integers, with the complement of their column in the last six bits.
func (o *output) choosePivot(vectors int) {
	for j := range vectors {
		key := min(25+j, 26)
		o.op("VMOVUPD %d(SI), Z%d; VPORQ Z30, Z%[2]d, Z%[3]d; VPXORQ count<>+%[1]d(SB), Z%[3]d, Z%[3]d", 64*j, j, key)
		if o.op("VPANDQ Z%d, Z%d, Z%[2]d", 16+j, key); j > 0 {
			o.op("VPMAXUQ Z26, Z25, Z25")
		}
	}
	for _, shuffle := range []string{"VSHUFI64X2 $0x4e, Z25,", "VPERMQ $0x4e,", "VPSHUFD $0x4e,"} {
		o.op("%s Z25, Z26; VPMAXUQ Z26, Z25, Z25", shuffle)
	}
	o.op("VMOVQ X25, AX; NOTL AX; ANDL $63, AX; VPBROADCASTQ AX, Z25; MOVB AX, Exchange_Columns(DI)(R9*1)")
	o.op("VBROADCASTSD (SI)(AX*8), Z26; VMOVSD X26, Exchange_Pivots(DI)(R9*8); VDIVPD Z26, Z31, Z26")
}

// exchangeRows does the step on every row. That spoils the pivot's own, which is written last.
func (o *output) exchangeRows(vectors int) {
	for j := range vectors {
		o.op("VPCMPUQ $4, count<>+%d(SB), Z25, K2; VPMOVM2Q K2, Z%d; VPANDQ Z%[2]d, Z%d, Z%[3]d", 64*j, 8+j, 16+j)
		o.op("VMOVAPD Z26, Z27; VMULPD Z26, Z%d, K2, Z27; VMOVAPD Z27, Z%[1]d", j)
	}
	o.op("MOVQ Exchange_To(DI), DX")
	o.label("row%d", vectors)
	o.op("VBROADCASTSD (DX)(AX*8), Z28")
	for j := range vectors {
		o.op("VANDPD %d(DX), Z%d, Z27; VFNMADD231PD Z%d, Z28, Z27; VMOVUPD Z27, %[1]d(DX)", 64*j, 8+j, j)
	}
	o.op("ADDQ $%d, DX; CMPQ DX, R10; JCS row%d", 64*vectors, vectors)
	for j := range vectors {
		o.op("VMOVUPD Z%d, %d(SI)", j, 64*j)
	}
}
