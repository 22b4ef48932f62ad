package simd

import (
	"math"
	"unsafe"
)

// Elimination describes a step of Gauss-Jordan inversion on Count rows from Base on, the pivot's among
// them. That row is scaled by Reciprocal and its multiples are subtracted from the others, with the
// pivot's column replaced by the unit vector in both operations.
type Elimination struct {
	Base, Pivot    unsafe.Pointer
	Step, Count    int
	Length, Column int
	Reciprocal     complex128
}

func eliminateGo(form Form, e *Elimination) {
	if form == Real {
		eliminateRows(e, real(e.Reciprocal), e.Length, e.Column)
	} else {
		eliminateRows(e, e.Reciprocal, e.Length/2, e.Column/2)
	}
}

func eliminateRows[T float64 | complex128](e *Elimination, reciprocal T, length, column int) {
	pivot := unsafe.Slice((*T)(e.Pivot), length)
	pivot[column] = 1
	for j := range pivot {
		pivot[j] *= reciprocal
	}
	for i := range e.Count {
		if start := unsafe.Add(e.Base, i*e.Step); start != e.Pivot {
			row := unsafe.Slice((*T)(start), length)
			factor := row[column]
			row[column] = 0
			for j, x := range pivot {
				row[j] -= factor * x
			}
		}
	}
}

// largestGo compares bits, which order magnitudes as numbers do, with NaN above all.
func largestGo(x []float64) float64 {
	var bits uint64
	for _, entry := range x {
		bits = max(bits, math.Float64bits(entry)<<1)
	}
	return math.Float64frombits(bits >> 1)
}
