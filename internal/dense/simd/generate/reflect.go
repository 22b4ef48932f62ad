package main

// reflect writes Reflect. SI is v, DI is x, and AX the place in both. A pass takes four vectors at a time up to R8,
// then one up to R9, then single floats up to CX.
func (o *output) reflect() {
	o.function("reflectAVX2", 0, "x *float64", "v *float64", "length int")
	o.op("MOVQ x+0(FP), DI; MOVQ v+8(FP), SI; MOVQ length+16(FP), CX")
	o.op("MOVQ CX, R8; ANDQ $-16, R8; MOVQ CX, R9; ANDQ $-4, R9")
	loop := func(name, end string, floats int, step func(vector int)) {
		o.op("CMPQ AX, %s; JGE after%s", end, name)
		o.label("next%s", name)
		for vector := range (floats + 3) / 4 {
			step(vector)
		}
		o.op("ADDQ $%d, AX; CMPQ AX, %s; JLT next%s", floats, end, name)
		o.label("after%s", name)
	}

	o.op("XORL AX, AX; VXORPD X0, X0, X0; VXORPD X1, X1, X1; VXORPD X2, X2, X2; VXORPD X3, X3, X3")
	dot := func(i int) { o.op("VMOVUPD %d(SI)(AX*8), Y4; VFMADD231PD %[1]d(DI)(AX*8), Y4, Y%d", 32*i, i) }
	loop("DotFour", "R8", 16, dot)
	loop("DotOne", "R9", 4, dot)
	o.op("VADDPD Y1, Y0, Y0; VADDPD Y3, Y2, Y2; VADDPD Y2, Y0, Y0; VEXTRACTF128 $1, Y0, X1; VADDPD X1, X0, X0; VHADDPD X0, X0, X0")
	loop("DotFloat", "CX", 1, func(int) { o.op("VMOVSD (SI)(AX*8), X4; VFMADD231SD (DI)(AX*8), X4, X0") })

	o.op("XORL AX, AX; VBROADCASTSD X0, Y0")
	subtract := func(i int) {
		o.op("VMOVUPD %d(DI)(AX*8), Y4; VFNMADD231PD %[1]d(SI)(AX*8), Y0, Y4; VMOVUPD Y4, %[1]d(DI)(AX*8)", 32*i)
	}
	loop("SubtractFour", "R8", 16, subtract)
	loop("SubtractOne", "R9", 4, subtract)
	loop("SubtractFloat", "CX", 1, func(int) { o.op("VMOVSD (DI)(AX*8), X4; VFNMADD231SD (SI)(AX*8), X0, X4; VMOVSD X4, (DI)(AX*8)") })
	o.end()
}
