package main

import "fmt"

type form string

const (
	realForm     form = "Real"
	complexForm  form = "Complex"
	complex3Form form = "Complex3"
)

// Multiply walks C in strips of rows, and a strip in tiles. Throughout, DI is the Product, SI the next
// segment and R14 the length left in the strip; these are in the frame.
const (
	rowsLeft  = "0(SP)"
	nextIndex = "8(SP)"
	stripOfA  = "16(SP)"
	tileOfB   = "24(SP)"
	ahead     = "32(SP)"
	tailMask  = "40(SP)" // 32 bytes, for AVX2
	rowsAt    = 72       // the strip's rows of C
	frame     = rowsAt + 64

	// prefetchDepth is the depth from which a tile lasts long enough to fetch its part of C.
	prefetchDepth = 12
)

// rowRegisters hold the rows of C while a tile is written, and rowsOfA address A while it is summed.
var (
	rowRegisters = []string{"BX", "DX", "R8", "R9", "R10", "R11", "R12", "R13"}
	rowsOfA      = []string{"(AX)", "(AX)(DX*1)", "(AX)(DX*2)", "(AX)(R8*1)", "(AX)(DX*4)", "(AX)(R9*1)", "(AX)(R8*2)", "(AX)(R10*1)"}
)

// multiplier writes one Multiply kernel.
type multiplier struct {
	*output
	isa
	form form
}

// shape returns the rows of a whole strip, the accumulators of a row, and the vectors of a tile.
func (m multiplier) shape() (rows, sums, vectors int) {
	switch m.form {
	case realForm:
		return m.lanes, 3, 3
	case complexForm:
		return m.lanes / 2, 6, 3
	default:
		return m.lanes / 2, 6, 4
	}
}

// sum returns accumulator j of a row. Before a tile is written, the first ones become its vectors.
func (m multiplier) sum(row, j int) string {
	_, sums, _ := m.shape()
	return m.register(row*sums + j)
}

// spare returns a register that is no accumulator.
func (m multiplier) spare(i int) string { return m.register(3*m.lanes + i) }

func (m multiplier) write() {
	m.function("multiply"+string(m.form)+m.name, frame, "p *Product")
	m.op("MOVQ p+0(FP), DI")
	m.op("MOVQ Rows_Count(DI), AX; MOVQ AX, %s", rowsLeft)
	m.op("MOVQ Rows_Index(DI), AX; MOVQ AX, %s", nextIndex)
	m.op("MOVQ Product_A(DI), AX; MOVQ AX, %s", stripOfA)
	// The mask of the last vector of B.
	m.op("MOVQ Product_Length(DI), CX; DECQ CX; ANDQ $%d, CX; MOVQ $2, AX; SHLQ CX, AX; DECQ AX", m.lanes-1)
	if m.isa == avx512 {
		m.op("KMOVW AX, K1; KMOVW Product_Keep(DI), K4")
	} else {
		m.op("SHLQ $5, AX; LEAQ masks<>(SB), CX; VMOVUPD (CX)(AX*1), Y0; VMOVUPD Y0, %s", tailMask)
	}
	for rows, _, _ := m.shape(); rows > 0; rows /= 2 {
		m.strips(rows)
	}
	m.label("strip0")
	m.end()
}

// strips writes the loop over strips of so many rows.
func (m multiplier) strips(rows int) {
	m.label("strip%d", rows)
	m.op("CMPQ %s, $%d; JLT strip%d", rowsLeft, rows, rows/2)
	m.op("MOVQ %s, CX; MOVQ Rows_Step(DI), DX; MOVQ Rows_Base(DI), BX", nextIndex)
	for i := range rows {
		m.op("MOVLQSX %d(CX), AX; IMULQ DX, AX; ADDQ BX, AX; MOVQ AX, %d(SP)", 4*i, rowsAt+8*i)
	}
	m.op("MOVQ Product_B(DI), AX; MOVQ AX, %s", tileOfB)
	m.op("MOVQ Product_Ahead(DI), AX; ADDQ %s, AX; MOVQ AX, %s", stripOfA, ahead)
	m.op("MOVQ Rows_Segments(DI), SI; MOVQ Product_Length(DI), R14")

	m.label("tile%d", rows)
	m.prefetchTile(rows)
	m.sumTile(rows)
	m.writeTile(rows)
	m.op("MOVQ Product_BTile(DI), AX; ADDQ AX, %s", tileOfB)
	m.op("MOVQ Product_AheadTile(DI), AX; ADDQ AX, %s; JMP tile%d", ahead, rows)

	m.label("stripDone%d", rows)
	m.op("IMUL3Q $%d, Product_ARow(DI), AX; ADDQ AX, %s", rows, stripOfA)
	m.op("ADDQ $%d, %s; SUBQ $%d, %s; JMP strip%d", 4*rows, nextIndex, rows, rowsLeft, rows)
}

func (m multiplier) loadRows(rows int) {
	for i := range rows {
		m.op("MOVQ %d(SP), %s", rowsAt+8*i, rowRegisters[i])
	}
}

// prefetchTile fetches the next few segments of C, which are all of the tile's unless it is ragged.
func (m multiplier) prefetchTile(rows int) {
	_, _, vectors := m.shape()
	m.op("CMPQ Product_Depth(DI), $%d; JLT fetched%d", prefetchDepth, rows)
	m.loadRows(rows)
	for j := range vectors + 1 {
		m.op("MOVLQSX (%d*Segment__size+Segment_Store)(SI), AX", j)
		for _, row := range rowRegisters[:rows] {
			m.op("PREFETCHT0 (%s)(AX*8)", row)
		}
	}
	m.label("fetched%d", rows)
}

// sumTile writes a loop over the depth for each length that a tile can have.
func (m multiplier) sumTile(rows int) {
	_, sums, _ := m.shape()
	for i := range rows * sums {
		if i < 16 {
			m.op("VXORPD X%d, X%[1]d, X%[1]d", i)
		} else {
			m.op("VXORPD Z%d, Z%[1]d, Z%[1]d", i)
		}
	}
	m.op("MOVQ %s, AX; MOVQ %s, BX; MOVQ %s, R13", stripOfA, tileOfB, ahead)
	m.op("MOVQ Product_Depth(DI), CX; MOVQ Product_AStep(DI), R11; MOVQ Product_BStep(DI), R12")
	m.op("MOVQ Product_ARow(DI), DX; LEAQ (DX)(DX*2), R8; LEAQ (DX)(DX*4), R9; LEAQ (R8)(DX*4), R10")
	loop := func(longerThan int, step func()) {
		name := fmt.Sprintf("%d_%d", rows, longerThan)
		m.op("CMPQ R14, $%d; JLE shorter%s; PCALIGN $32", longerThan, name)
		m.label("step%s", name)
		step()
		m.op("PREFETCHT1 (R13); ADDQ Product_AheadStep(DI), R13")
		m.op("ADDQ R11, AX; ADDQ R12, BX; DECQ CX; JNZ step%s; JMP summed%d", name, rows)
		m.label("shorter%s", name)
	}
	if m.form == complex3Form {
		loop(2*m.lanes, func() { m.stepOfThree(rows, 2) })
		loop(0, func() { m.stepOfThree(rows, 1) })
	} else {
		loop(3*m.lanes-1, func() { m.step(rows, 3, false) })
		for vectors := 3; vectors > 0; vectors-- {
			loop((vectors-1)*m.lanes, func() { m.step(rows, vectors, true) })
		}
	}
	m.label("summed%d", rows)
}

// step adds a column of A times a row of B. A complex row sums its real and imaginary parts apart.
func (m multiplier) step(rows, vectors int, masked bool) {
	for j := range vectors {
		switch {
		case !masked || j < vectors-1:
			m.op("VMOVUPD %d(BX), %s", j*m.bytes(), m.spare(j))
		case m.isa == avx512:
			m.op("VMOVUPD.Z %d(BX), K1, %s", j*m.bytes(), m.spare(j))
		default:
			m.op("VMOVUPD %s, %s; VMASKMOVPD %d(BX), %[2]s, %[4]s", tailMask, m.spare(3), j*m.bytes(), m.spare(j))
		}
	}
	_, sums, _ := m.shape()
	for i := range rows {
		for part := range sums / 3 {
			m.op("VBROADCASTSD %d%s, %s", 8*part, rowsOfA[i], m.spare(3))
			for j := range vectors {
				m.op("VFMADD231PD %s, %s, %s", m.spare(j), m.spare(3), m.sum(i, 3*part+j))
			}
		}
	}
}

// stepOfThree sums re·re, im·im and (re+im)·(re+im) for groups of eight columns. The additions run on
// units that would idle otherwise, and spare the packing of a third plane.
func (m multiplier) stepOfThree(rows, groups int) {
	re, im := m.spare(6), m.spare(7)
	for j := range groups {
		m.op("VMOVUPD %d(BX), %s; VMOVUPD %d(BX), %s", 128*j, m.spare(j), 128*j+64, m.spare(2+j))
		m.op("VADDPD %s, %s, %s", m.spare(j), m.spare(2+j), m.spare(4+j))
	}
	for i := range rows {
		m.op("VBROADCASTSD %s, %s; VBROADCASTSD 8%[1]s, %[3]s", rowsOfA[i], re, im)
		for plane, factor := range []string{re, im, re} {
			for j := range groups {
				m.op("VFMADD231PD %s, %s, %s", m.spare(2*plane+j), factor, m.sum(i, 2*plane+j))
			}
			if plane == 0 {
				m.op("VADDPD %s, %s, %[2]s", im, re)
			}
		}
	}
}
