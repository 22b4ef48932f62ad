package main

import "fmt"

// writeTile adds the accumulators to C, vector by vector, and leaves the strip when its length is used up.
func (m multiplier) writeTile(rows int) {
	_, _, vectors := m.shape()
	m.loadRows(rows, rowsOfC)
	if m.form == complex3Form {
		m.combineThree(rows)
	}
	for j := range vectors {
		if m.form == complexForm {
			m.combineFour(rows, j)
		}
		m.op("VBROADCASTSD Product_Sign(DI), %s", m.spare(0))
		for i := range rows {
			if m.op("VXORPD %s, %s, %[2]s", m.spare(0), m.sum(i, j)); m.isWide() {
				m.op("VXORPD %s, %s, %[2]s", m.spare(0), m.low(i, j))
			}
		}
		name := fmt.Sprintf("%d_%d", rows, j)
		m.label("segment%s", name)
		m.op("MOVLQSX Segment_Store(SI), AX")
		switch {
		case m.isWide():
			m.writeWide(rows, j, name)
		case m.isa == avx512:
			m.writeExpanded(rows, j)
		default:
			m.writeInPlace(rows, j, name)
		}
		m.op("ADDQ $Segment__size, SI; CMPL (Segment_Last-Segment__size)(SI), $0; JEQ segment%s", name)
		m.op("SUBQ $%d, R14; JLE strip%d", m.floats, rows)
	}
}

// combineFour forms vector j from re(a)·b and im(a)·b.
func (m multiplier) combineFour(rows, j int) {
	one := m.spare(0)
	m.op("MOVQ $0x3ff0000000000000, AX; VMOVQ AX, X%d; VBROADCASTSD X%[1]d, %s", 3*m.floats, one)
	for i := range rows {
		m.op("VPERMILPD $0x55, %s, %[1]s; VFMADDSUB213PD %[1]s, %s, %s", m.sum(i, 3+j), one, m.sum(i, j))
	}
}

// combineThree forms all four vectors from the three products, undoing the order of Separate.
func (m multiplier) combineThree(rows int) {
	for i := range rows {
		for j := range 2 {
			re, im := m.spare(2*j), m.spare(2*j+1)
			m.op("VSUBPD %s, %s, %s", m.sum(i, 2+j), m.sum(i, j), re)
			m.op("VSUBPD %s, %s, %s; VSUBPD %s, %[3]s, %[3]s", m.sum(i, j), m.sum(i, 4+j), im, m.sum(i, 2+j))
		}
		for j := range 2 {
			re, im := m.spare(2*j), m.spare(2*j+1)
			m.op("VUNPCKLPD %s, %s, %s; VUNPCKHPD %[1]s, %[2]s, %[4]s", im, re, m.sum(i, 2*j), m.sum(i, 2*j+1))
		}
	}
}

// writeExpanded spreads a segment's elements over its mask. All loads come before all stores, because the
// rows of a narrow panel share vectors, and a load cannot be served from a masked store.
func (m multiplier) writeExpanded(rows, j int) {
	order := m.expansion()
	for i, row := range rowRegisters[:rows] {
		m.op("VPERMPD %s, %s, %s; VADDPD (%s)(AX*8), %[3]s, K3, %[3]s", m.sum(i, j), order, m.spare(i), row)
	}
	for i, row := range rowRegisters[:rows] {
		m.op("VMOVUPD %s, K2, (%s)(AX*8)", m.spare(i), row)
	}
}

// expansion returns a register with the permutation that spreads a segment. K2 gets its mask, and K3 what is kept of C.
func (m multiplier) expansion() (order string) {
	order = m.spare(7)
	m.op("KMOVW Segment_StoreMask(SI), K2; KANDW K2, K4, K3")
	m.op("MOVL Segment_Packed(SI), CX; ANDL $7, CX; VPBROADCASTQ CX, %s", order)
	m.op("VPADDQ count<>(SB), %s, %[1]s; VPEXPANDQ.Z %[1]s, K2, %[1]s", order)
	return order
}

// writeInPlace writes a segment whose elements need not move. Masked stores are slow, so whole vectors avoid them.
func (m multiplier) writeInPlace(rows, j int, name string) {
	keep, mask, value := m.spare(0), m.spare(1), m.spare(2)
	m.op("VBROADCASTSD Product_Keep(DI), %s", keep)
	m.op("MOVWLZX Segment_StoreMask(SI), CX; CMPL CX, $15; JNE partial%s", name)
	for i, row := range rowRegisters[:rows] {
		m.op("VANDPD (%s)(AX*8), %s, %s; VADDPD %s, %[3]s, %[3]s; VMOVUPD %[3]s, (%[1]s)(AX*8)", row, keep, value, m.sum(i, j))
	}
	m.op("JMP written%s", name)
	m.label("partial%s", name)
	m.op("SHLL $5, CX; LEAQ masks<>(SB), R13; VMOVUPD (R13)(CX*1), %s; VANDPD %[1]s, %s, %[2]s", mask, keep)
	for i, row := range rowRegisters[:rows] {
		m.op("VMASKMOVPD (%s)(AX*8), %s, %s; VADDPD %s, %[3]s, %[3]s", row, keep, value, m.sum(i, j))
		m.op("VMASKMOVPD %s, %s, (%s)(AX*8)", value, mask, row)
	}
	m.label("written%s", name)
}
