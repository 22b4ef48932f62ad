package main

// rowsPrefetched is how far ahead Pack fetches its source.
const rowsPrefetched = 4

// writePack writes Pack. It reads a row at a time, from SI, and deals it out to the tiles, from R8.
// AX and BX are the places in both, and CX is the length left in the row.
func (m multiplier) writePack() {
	_, _, vectors := m.shape()
	tile := vectors * m.bytes()
	m.function("pack"+string(m.form)+m.name, 0, "p *Packing")
	m.op("MOVQ p+0(FP), DI; MOVQ Packing_From(DI), SI; MOVQ Packing_To(DI), R8; MOVQ Packing_Depth(DI), R9")
	m.op("IMUL3Q $%d, R9, R10; IMUL3Q $%d, Packing_Step(DI), R11", tile, rowsPrefetched)
	// The masks of a last tile that is not whole.
	m.op("MOVQ Packing_Length(DI), AX; XORL DX, DX; MOVL $%d, CX; DIVL CX; VMOVQ DX, X0; VPBROADCASTQ X0, %s", tile/8, m.register(0))
	for j := range vectors {
		if m.isa == avx512 {
			m.op("VPCMPGTQ count<>+%d(SB), Z0, K%d", j*m.bytes(), 1+j)
		} else {
			m.op("VPCMPGTQ count<>+%d(SB), Y0, Y%d", j*m.bytes(), 8+j)
		}
	}
	m.label("row")
	m.op("MOVQ SI, AX; MOVQ R8, BX; MOVQ Packing_Length(DI), CX")
	m.label("tile")
	m.op("CMPQ CX, $%d; JLT tail", tile/8)
	m.packTile(false)
	m.op("ADDQ $%d, AX; ADDQ R10, BX; SUBQ $%d, CX; JNZ tile; JMP next", tile, tile/8)
	m.label("tail")
	m.packTile(true)
	m.label("next")
	m.op("ADDQ Packing_Step(DI), SI; ADDQ $%d, R8; DECQ R9; JNZ row", tile)
	m.end()
}

func (m multiplier) packTile(masked bool) {
	_, _, vectors := m.shape()
	for j := range vectors {
		switch at := j * m.bytes(); {
		case !masked:
			m.op("VMOVUPD %d(AX), %s; PREFETCHT0 %[1]d(AX)(R11*1)", at, m.register(j))
		case m.isa == avx512:
			m.op("VMOVUPD.Z %d(AX), K%d, Z%d", at, 1+j, j)
		default:
			m.op("VMASKMOVPD %d(AX), Y%d, Y%d", at, 8+j, j)
		}
	}
	for j := range vectors {
		from := m.register(j)
		if m.form == complex3Form {
			from = m.register(4)
			m.op("VUNPCK%cPD Z%d, Z%d, %s", "LH"[j%2], j|1, j&^1, from)
		}
		m.op("VMOVUPD %s, %d(BX)", from, j*m.bytes())
	}
}
