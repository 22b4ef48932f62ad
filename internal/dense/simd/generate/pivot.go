package main

// largest writes Largest for four floats or more. The last vector overlaps its neighbour. VMAXPD drops
// a NaN, so those are collected apart, as all ones.
func (o *output) largest() {
	o.function("largestAVX2", 0, "x *float64", "length int", "result *float64")
	o.op("MOVQ x+0(FP), AX; MOVQ length+8(FP), CX; LEAQ -32(AX)(CX*8), BX; LEAQ -32(BX), CX")
	o.op("VPCMPEQQ Y0, Y0, Y0; VPSRLQ $1, Y0, Y0; VANDPD (BX), Y0, Y1; VANDPD (AX), Y0, Y2; VCMPPD $3, Y1, Y2, Y3")
	o.op("ADDQ $32, AX; CMPQ AX, BX; JCC reduce")
	o.label("pair")
	o.op("CMPQ AX, CX; CMOVQHI CX, AX; VANDPD (AX), Y0, Y4; VANDPD 32(AX), Y0, Y5")
	o.op("VMAXPD Y4, Y1, Y1; VMAXPD Y5, Y2, Y2; VCMPPD $3, Y4, Y5, Y4; VORPD Y4, Y3, Y3")
	o.op("ADDQ $64, AX; CMPQ AX, BX; JCS pair")
	o.label("reduce")
	o.op("VMAXPD Y2, Y1, Y1; VEXTRACTF128 $1, Y1, X2; VMAXPD X2, X1, X1; VPERMILPD $1, X1, X2; VMAXPD X2, X1, X1")
	o.op("VTESTPD Y3, Y3; JEQ done; VMOVAPD X0, X1")
	o.label("done")
	o.op("MOVQ result+16(FP), AX; VMOVSD X1, (AX)")
	o.end()
}

// eliminator writes Eliminate. SI is the pivot's row, DX the current row and AX the place in both.
// Register 0 holds the factor's real part, and register 1 its imaginary part as (-im, im).
type eliminator struct {
	*output
	form form
}

func (e eliminator) write() {
	e.function("eliminate"+string(e.form)+"AVX2", 0, "e *Elimination")
	e.op("MOVQ e+0(FP), DI; MOVQ Elimination_Pivot(DI), SI; MOVQ Elimination_Column(DI), R8; SHLQ $3, R8")
	e.op("MOVQ Elimination_Length(DI), R9; SHLQ $3, R9; MOVQ R9, R10; ANDQ $-32, R10")
	e.op("VMOVSD Elimination_Reciprocal(DI), X6; VMOVHPD (Elimination_Reciprocal+8)(DI), X6, X6")
	e.op("MOVQ $1, AX; SHLQ $63, AX; VMOVQ AX, X7; VINSERTF128 $1, X7, Y7, Y7")
	e.op("MOVQ SI, DX")
	e.loadFactor("Elimination_Reciprocal(DI)", "(Elimination_Reciprocal+8)(DI)")
	e.sweep("Scale", false)

	e.op("MOVQ Elimination_Base(DI), DX; MOVQ Elimination_Count(DI), CX")
	e.label("row")
	e.op("CMPQ DX, SI; JNE other; VMOVAPD X6, X3; JMP column")
	e.label("other")
	e.loadFactor("(DX)(R8*1)", "8(DX)(R8*1)")
	e.sweep("Subtract", true)
	e.op("VXORPD X3, X3, X3; VMOVAPD X6, X2")
	e.combine("X", true)
	e.label("column")
	if e.form == realForm {
		e.op("VMOVSD X3, (DX)(R8*1)")
	} else {
		e.op("VMOVUPD X3, (DX)(R8*1)")
	}
	e.op("ADDQ Elimination_Step(DI), DX; DECQ CX; JNZ row")
	e.end()
}

func (e eliminator) loadFactor(re, im string) {
	e.op("VBROADCASTSD %s, Y0", re)
	if e.form != realForm {
		e.op("VBROADCASTSD %s, Y1; VXORPD Y7, Y1, Y1", im)
	}
}

// combine sets register 3 to the factor times register 2, or subtracts that from it.
func (e eliminator) combine(width string, subtract bool) {
	first, second := "VMULPD", "VFMADD231PD"
	if subtract {
		first, second = "VFNMADD231PD", "VFNMADD231PD"
	}
	e.op("%s %s0, %[2]s2, %[2]s3", first, width)
	if e.form != realForm {
		e.op("VPERMILPD $5, %s2, %[1]s2; %s %[1]s1, %[1]s2, %[1]s3", width, second)
	}
}

// sweep combines the pivot's row into the current one: by whole vectors, then entry by entry.
func (e eliminator) sweep(name string, subtract bool) {
	loop := func(part, move, width, end string, step int) {
		e.op("CMPQ AX, %s; JGE after%s%s", end, part, name)
		e.label("next%s%s", part, name)
		e.op("%s (SI)(AX*1), %s2", move, width)
		if subtract {
			e.op("%s (DX)(AX*1), %s3", move, width)
		}
		e.combine(width, subtract)
		e.op("%s %s3, (DX)(AX*1); ADDQ $%d, AX; CMPQ AX, %s; JLT next%s%s", move, width, step, end, part, name)
		e.label("after%s%s", part, name)
	}
	e.op("XORL AX, AX")
	loop("Vector", "VMOVUPD", "Y", "R10", 32)
	if e.form == realForm {
		loop("Entry", "VMOVSD", "X", "R9", 8)
	} else {
		loop("Entry", "VMOVUPD", "X", "R9", 16)
	}
}
