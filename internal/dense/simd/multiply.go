package simd

import "unsafe"

// Form is a way to multiply.
type Form int

// Complex3 and Planar take three real products in place of four (Higham, "Stability of a method for multiplying complex
// matrices with three real matrix multiplications", 1992). Only AVX512 has the registers for Complex3, whose B must have
// passed through Pack or Separate. Planar goes through StripProduct, and the others through Multiply.
// The wide forms are double-double, with every matrix in two planes.
const (
	Real Form = iota
	Complex
	WideReal
	WideComplex
	Complex3
	Planar
)

// Tile returns the floats in a row of the block of C that stays in registers.
func (l Level) Tile(form Form) int {
	switch form {
	case Planar:
		return 2 * TileCols
	case Complex3:
		return 4 * l.VectorLength()
	default:
		return 3 * l.VectorLength()
	}
}

// Rows locates row i of a matrix at Base + Index[i]*Step, and its entries by Segments.
type Rows struct {
	Base     unsafe.Pointer
	Index    *int32
	Step     int
	Count    int
	Segments []Segment
	Low      int // from one plane to the other, in a wide form
}

func (r *Rows) row(i int) unsafe.Pointer {
	return unsafe.Add(r.Base, int(unsafe.Slice(r.Index, r.Count)[i])*r.Step)
}

// Product describes C = C&Keep + (A·B)^Sign, bitwise. C.Count, Length and Depth are positive.
// The rounding of an entry does not depend on its place in C.
type Product struct {
	C             Rows
	Length, Depth int
	Keep, Sign    uint64

	A             unsafe.Pointer // entry (i, k) is at A + ARows[i]*ARow + ASteps[k]*AStep
	ARows, ASteps *int32
	ARow, AStep   int
	AListed       int // 0 for no prefetching, or the length of ARows, which may pass C.Count

	B            unsafe.Pointer // row k of the part under tile t is at B + t*BTile + k*BStep
	BTile, BStep int

	ALow, BLow int // like C.Low
}

func float(base unsafe.Pointer, i int32) *float64 { return (*float64)(unsafe.Add(base, 8*int(i))) }
