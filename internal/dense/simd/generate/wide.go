package main

import (
	"fmt"
	"strings"
)

// A double-double tile has a high and a low accumulator for each vector. The high one takes the rounded products, and the
// low one what the products and the sums lost (Ogita, Rump and Oishi, "Accurate sum and dot product", 2005).

func (m multiplier) isWide() bool { return m.form == wideRealForm || m.form == wideComplexForm }

func (m multiplier) low(row, j int) string { return m.sum(row, 3+j) }

// prepareWideSteps puts the distances between the planes of A and of B into R11 and R12.
func (m multiplier) prepareWideSteps() {
	m.op("MOVQ Product_ALow(DI), R11; MOVQ Product_BLow(DI), R12")
}

// wideStep adds a column of A times a row of B. A complex step adds re(a)·b, and then im(a)·(i·b).
func (m multiplier) wideStep(rows, vectors int, masked bool) {
	high, low := m.spare(0), m.spare(1)
	m.op("LEAQ (AX)(R11*1), R10")
	for j := range vectors {
		m.loadB(fmt.Sprintf("%d(SI)", j*m.bytes()), high, masked && j == vectors-1, m.spare(2))
		m.loadB(fmt.Sprintf("%d(SI)(R12*1)", j*m.bytes()), low, masked && j == vectors-1, m.spare(2))
		if m.addProducts(rows, j, 0); m.form == wideComplexForm {
			for _, b := range []string{high, low} {
				m.op("VPERMILPD $0x55, %s, %[1]s; VXORPD turn<>(SB), %[1]s, %[1]s", b)
			}
			m.addProducts(rows, j, 1)
		}
	}
}

// addProducts adds one part of each row's entry of A, times the loaded vector of B. The rows take turns at each
// instruction, since one row's chain is too long for the processor to look past.
func (m multiplier) addProducts(rows, j, part int) {
	for _, instructions := range []string{
		"VBROADCASTSD {restOfA}, {total}; VBROADCASTSD {ofA}, {a}",
		"VFMADD231PD {total}, {b}, {low}; VMULPD {a}, {b}, {total}",
		"VADDPD {sum}, {total}, {total}; VFMADD231PD {a}, {restOfB}, {low}",
		"VSUBPD {sum}, {total}, {added}",
		"VSUBPD {added}, {total}, {lost}; VFMSUB231PD {a}, {b}, {added}",
		"VSUBPD {lost}, {sum}, {lost}; VMOVAPD {total}, {sum}",
		"VADDPD {lost}, {added}, {added}",
		"VADDPD {added}, {low}, {low}",
	} {
		for i, row := range rowRegisters[:rows] {
			m.op("%s", strings.NewReplacer(
				"{ofA}", fmt.Sprintf("%d(%s)(AX*1)", 8*part, row), "{restOfA}", fmt.Sprintf("%d(%s)(R10*1)", 8*part, row),
				"{b}", m.spare(0), "{restOfB}", m.spare(1), "{sum}", m.sum(i, j), "{low}", m.low(i, j),
				"{a}", m.spare(2+4*i), "{total}", m.spare(3+4*i), "{added}", m.spare(4+4*i), "{lost}", m.spare(5+4*i),
			).Replace(instructions))
		}
	}
}

// writeWide adds a segment to both planes of C. AX and CX are its places in them.
func (m multiplier) writeWide(rows, j int, name string) {
	high, low, term, termLow := m.spare(0), m.spare(1), m.spare(2), m.spare(3)
	mask, keep := m.spare(7), m.spare(8)
	if m.isa == avx512 {
		m.expansion()
	} else {
		m.op("MOVWLZX Segment_StoreMask(SI), CX; SHLL $5, CX; LEAQ masks<>(SB), R13; VMOVUPD (R13)(CX*1), %s", mask)
		m.op("VBROADCASTSD Product_Keep(DI), %s; VANDPD %s, %[1]s, %[1]s", keep, mask)
	}
	m.op("MOVQ Rows_Low(DI), CX; LEAQ (CX)(AX*8), CX")
	for i, row := range rowRegisters[:rows] {
		ofHigh, ofLow := "("+row+")(AX*8)", "("+row+")(CX*1)"
		if m.isa == avx512 {
			m.op("VPERMPD %s, %s, %s; VPERMPD %s, %[2]s, %[5]s", m.sum(i, j), m.spare(7), term, m.low(i, j), termLow)
			m.op("VMOVUPD.Z %s, K3, %s; VMOVUPD.Z %s, K3, %s", ofHigh, high, ofLow, low)
			m.addWide(high, low, term, termLow)
			m.op("VMOVUPD %s, K2, %s; VMOVUPD %s, K2, %s", high, ofHigh, low, ofLow)
			continue
		}
		m.op("VMASKMOVPD %s, %s, %s; VMASKMOVPD %s, %[2]s, %[5]s", ofHigh, keep, high, ofLow, low)
		m.addWide(high, low, m.sum(i, j), m.low(i, j))
		// Masked stores are slow, so whole vectors avoid them.
		m.op("CMPW Segment_StoreMask(SI), $15; JNE partial%s_%d", name, i)
		m.op("VMOVUPD %s, %s; VMOVUPD %s, %s; JMP written%s_%d", high, ofHigh, low, ofLow, name, i)
		m.label("partial%s_%d", name, i)
		m.op("VMASKMOVPD %s, %s, %s; VMASKMOVPD %s, %[2]s, %[5]s", high, mask, ofHigh, low, ofLow)
		m.label("written%s_%d", name, i)
	}
}

// addWide is wide.Real.Add on vectors.
func (m multiplier) addWide(high, low, term, termLow string) {
	total, added, lost := m.spare(4), m.spare(5), m.spare(6)
	m.op("VADDPD %s, %s, %s; VSUBPD %[2]s, %[3]s, %s", term, high, total, added)
	m.op("VSUBPD %s, %s, %s; VSUBPD %[3]s, %s, %[3]s; VSUBPD %[1]s, %[5]s, %[1]s", added, total, lost, high, term)
	m.op("VADDPD %s, %s, %[2]s; VADDPD %s, %s, %[4]s; VADDPD %[2]s, %[4]s, %[4]s", added, lost, termLow, low)
	m.op("VADDPD %s, %s, %s; VSUBPD %[2]s, %[3]s, %[2]s; VSUBPD %[2]s, %[1]s, %[1]s", low, total, high)
}
