package main

// The four rows of a block, in the source and in the destination.
var (
	blockFrom = []string{"(AX)", "(AX)(R8*1)", "(AX)(R8*2)", "(AX)(R9*1)"}
	blockTo   = []string{"(BX)", "(BX)(R10*1)", "(BX)(R10*2)", "(BX)(R11*1)"}
)

// transpose writes a loop over blocks of 4 × 4 entries, the last of which overlap their neighbours.
// R12 and R13 are the first row and column of the last block, CX and DX those of the current one.
func (o *output) transpose(name string, size int, block func()) {
	o.function("transpose"+name+"AVX2", 0, "t *Transposition")
	o.op("MOVQ t+0(FP), DI")
	o.op("MOVQ Transposition_FromStep(DI), R8; LEAQ (R8)(R8*2), R9")
	o.op("MOVQ Transposition_ToStep(DI), R10; LEAQ (R10)(R10*2), R11")
	o.op("MOVQ Transposition_Rows(DI), R12; SUBQ $4, R12; MOVQ Transposition_Cols(DI), R13; SUBQ $4, R13")
	o.op("MOVQ $-4, CX")
	o.label("rows")
	o.op("ADDQ $4, CX; CMPQ CX, R12; CMOVQGT R12, CX")
	o.op("MOVQ CX, SI; IMULQ R8, SI; ADDQ Transposition_From(DI), SI")
	o.op("IMUL3Q $%d, CX, R14; ADDQ Transposition_To(DI), R14; MOVQ $-4, DX", size)
	o.label("block")
	o.op("ADDQ $4, DX; CMPQ DX, R13; CMOVQGT R13, DX")
	o.op("IMUL3Q $%d, DX, AX; ADDQ SI, AX; MOVQ DX, BX; IMULQ R10, BX; ADDQ R14, BX", size)
	block()
	o.op("CMPQ DX, R13; JLT block; CMPQ CX, R12; JLT rows")
	o.end()
}

// loadHalves fills a register with 16 bytes from each of two rows.
func (o *output) loadHalves(register, offset, low, high int) {
	o.op("VMOVUPD %d%s, X%d; VINSERTF128 $1, %[1]d%[4]s, Y%[3]d, Y%[3]d", offset, blockFrom[low], register, blockFrom[high])
}

func (o *output) transposeReals() {
	for j := 0; j < 4; j += 2 {
		o.loadHalves(0, 8*j, 0, 2)
		o.loadHalves(1, 8*j, 1, 3)
		o.op("VUNPCKLPD Y1, Y0, Y2; VUNPCKHPD Y1, Y0, Y3; VMOVUPD Y2, %s; VMOVUPD Y3, %s", blockTo[j], blockTo[j+1])
	}
}

func (o *output) transposeComplexes() {
	for j := range 4 {
		for i := 0; i < 4; i += 2 {
			o.loadHalves(0, 16*j, i, i+1)
			o.op("VMOVUPD Y0, %d%s", 16*i, blockTo[j])
		}
	}
}
