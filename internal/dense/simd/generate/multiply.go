package main

import "fmt"

type form string

const (
	realForm     form = "Real"
	complexForm  form = "Complex"
	complex3Form form = "Complex3"

	wideRealForm    form = "WideReal"
	wideComplexForm form = "WideComplex"
)

// Multiply walks C in strips of rows, and a strip in tiles. Except while a tile is summed, DI is the
// Product, SI the next segment and R14 the length left in the strip. The rest is in the frame.
const (
	firstRow   = "0(SP)" // of the strip
	tileOfB    = "8(SP)"
	segment    = "16(SP)"
	lengthLeft = "24(SP)"
	endOfSteps = "32(SP)"
	fetching   = "40(SP)" // not 0 while the strip has yet to prefetch
	tailMask   = "48(SP)" // 32 bytes, for AVX2

	// The addresses of the strip's rows, and of those of A that it prefetches.
	rowsOfC   = 80
	rowsOfA   = rowsOfC + 64
	rowsAhead = rowsOfA + 64
	frame     = rowsAhead + 64

	// stripsAhead is 2 because the next strip can share its cache lines with this one.
	stripsAhead = 2
	// prefetchDepth is the depth from which a tile lasts long enough to fetch its part of C.
	prefetchDepth = 12
)

// rowRegisters hold the rows of A while a tile is summed, and those of C while it is written.
var rowRegisters = []string{"BX", "DX", "R8", "R9", "R10", "R11", "R12", "R13"}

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
		return m.floats, 3, 3
	case complexForm:
		return m.floats / 2, 6, 3
	case complex3Form:
		return m.floats / 2, 6, 4
	default:
		return map[isa]int{avx2: 1, avx512: 3}[m.isa], 6, 3
	}
}

// sum returns accumulator j of a row. Before a tile is written, the first ones become its vectors.
func (m multiplier) sum(row, j int) string {
	_, sums, _ := m.shape()
	return m.register(row*sums + j)
}

// spare returns a register that is no accumulator.
func (m multiplier) spare(i int) string {
	rows, sums, _ := m.shape()
	return m.register(rows*sums + i)
}

func (m multiplier) write() {
	m.function("multiply"+string(m.form)+m.name, frame, "p *Product")
	m.op("MOVQ p+0(FP), DI")
	m.op("MOVQ $0, %s", firstRow)
	m.op("MOVQ Product_Depth(DI), AX; SHLQ $2, AX; ADDQ Product_ASteps(DI), AX; MOVQ AX, %s", endOfSteps)
	// The mask of the last vector of B.
	m.op("MOVQ Product_Length(DI), CX; DECQ CX; ANDQ $%d, CX; MOVQ $2, AX; SHLQ CX, AX; DECQ AX", m.floats-1)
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
	m.op("MOVQ %s, CX; LEAQ %d(CX), AX; CMPQ AX, Rows_Count(DI); JGT strip%d; MOVQ AX, %[1]s", firstRow, rows, rows/2)
	m.locateRows(rows, "Product_A(DI)", "Product_ARows(DI)", "Product_ARow(DI)", rowsOfA)
	m.locateRows(rows, "Rows_Base(DI)", "Rows_Index(DI)", "Rows_Step(DI)", rowsOfC)
	m.op("MOVQ Product_AListed(DI), AX; MOVQ AX, %s; SUBQ $%d, AX; JLT located%[2]d", fetching, rows)
	m.op("ADDQ $%d, CX; CMPQ CX, AX; CMOVQGT AX, CX", stripsAhead*rows)
	m.locateRows(rows, "Product_A(DI)", "Product_ARows(DI)", "Product_ARow(DI)", rowsAhead)
	m.label("located%d", rows)
	m.op("MOVQ Product_B(DI), AX; MOVQ AX, %s", tileOfB)
	m.op("MOVQ Rows_Segments(DI), SI; MOVQ Product_Length(DI), R14")

	m.label("tile%d", rows)
	m.prefetchTile(rows)
	m.sumTile(rows)
	m.writeTile(rows)
	m.op("MOVQ Product_BTile(DI), AX; ADDQ AX, %s; JMP tile%d", tileOfB, rows)
}

// locateRows puts base + index[i]*step into the frame, for so many i from CX on.
func (m multiplier) locateRows(rows int, base, index, step string, at int) {
	m.op("MOVQ %s, R8; MOVQ %s, DX; MOVQ %s, BX", index, step, base)
	for i := range rows {
		m.op("MOVLQSX %d(R8)(CX*4), AX; IMULQ DX, AX; ADDQ BX, AX; MOVQ AX, %d(SP)", 4*i, at+8*i)
	}
}

func (m multiplier) loadRows(rows, at int) {
	for i := range rows {
		m.op("MOVQ %d(SP), %s", at+8*i, rowRegisters[i])
	}
}

// prefetchTile fetches the next few segments of C, which are all of the tile's unless it is ragged.
func (m multiplier) prefetchTile(rows int) {
	_, _, vectors := m.shape()
	m.op("CMPQ Product_Depth(DI), $%d; JLT fetched%d", prefetchDepth, rows)
	m.loadRows(rows, rowsOfC)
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
	m.loadRows(rows, rowsOfA)
	m.op("MOVQ SI, %s; MOVQ R14, %s; MOVQ %s, SI; MOVQ Product_ASteps(DI), CX", segment, lengthLeft, tileOfB)
	if m.isWide() {
		m.prepareWideSteps()
	}
	m.op("MOVQ Product_BStep(DI), R15; MOVQ Product_AStep(DI), DI")
	// In the loop, CX walks the steps, AX is the step's offset in a row of A, and SI its row of B.
	loop := func(longerThan int, step func()) {
		name := fmt.Sprintf("%d_%d", rows, longerThan)
		m.op("CMPQ R14, $%d; JLE shorter%s", longerThan, name)
		defer m.label("shorter%s", name)
		if !m.isWide() {
			m.op("CMPQ %s, $0; JNE startFetching%s", fetching, name)
		}
		m.op("MOVQ %s, R14; PCALIGN $32", endOfSteps)
		m.label("step%s", name)
		m.op("MOVL (CX), AX; IMULQ DI, AX")
		step()
		m.op("ADDQ R15, SI; ADDQ $4, CX; CMPQ CX, R14; JNE step%s; JMP summed%d", name, rows)
		if m.isWide() {
			return // its arithmetic outlasts the wait for A
		}

		m.label("startFetching%s", name)
		m.op("MOVQ $0, %s; PCALIGN $32", fetching)
		m.label("fetch%s", name)
		m.op("MOVL (CX), AX; IMULQ DI, AX")
		step()
		// The rows take turns. A line holds as many entries as a strip has rows, so none is missed.
		m.op("MOVL CX, R14; ANDL $%d, R14; MOVQ %d(SP)(R14*2), R14; PREFETCHT0 (R14)(AX*1)", 4*(rows-1), rowsAhead)
		m.op("ADDQ R15, SI; ADDQ $4, CX; CMPQ CX, %s; JNE fetch%s; JMP summed%d", endOfSteps, name, rows)
	}
	step := m.step
	if m.isWide() {
		step = m.wideStep
	}
	if m.form == complex3Form {
		loop(2*m.floats, func() { m.stepOfThree(rows, 2) })
		loop(0, func() { m.stepOfThree(rows, 1) })
	} else {
		loop(3*m.floats-1, func() { step(rows, 3, false) })
		for vectors := 3; vectors > 0; vectors-- {
			loop((vectors-1)*m.floats, func() { step(rows, vectors, true) })
		}
	}
	m.label("summed%d", rows)
	m.op("MOVQ p+0(FP), DI; MOVQ %s, SI; MOVQ %s, R14", segment, lengthLeft)
}

// loadB loads a vector of B. Masked, it is the last of its row; AVX2 then needs a register for the mask.
func (m multiplier) loadB(from, to string, masked bool, mask string) {
	switch {
	case !masked:
		m.op("VMOVUPD %s, %s", from, to)
	case m.isa == avx512:
		m.op("VMOVUPD.Z %s, K1, %s", from, to)
	default:
		m.op("VMOVUPD %s, %s; VMASKMOVPD %s, %[2]s, %[4]s", tailMask, mask, from, to)
	}
}

// step adds a column of A times a row of B. A complex row sums its real and imaginary parts apart.
func (m multiplier) step(rows, vectors int, masked bool) {
	for j := range vectors {
		m.loadB(fmt.Sprintf("%d(SI)", j*m.bytes()), m.spare(j), masked && j == vectors-1, m.spare(3))
	}
	_, sums, _ := m.shape()
	for i := range rows {
		for part := range sums / 3 {
			m.op("VBROADCASTSD %d(%s)(AX*1), %s", 8*part, rowRegisters[i], m.spare(3))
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
		m.op("VMOVUPD %d(SI), %s; VMOVUPD %d(SI), %s", 128*j, m.spare(j), 128*j+64, m.spare(2+j))
		m.op("VADDPD %s, %s, %s", m.spare(j), m.spare(2+j), m.spare(4+j))
	}
	for i := range rows {
		m.op("VBROADCASTSD (%s)(AX*1), %s; VBROADCASTSD 8(%[1]s)(AX*1), %[3]s", rowRegisters[i], re, im)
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
