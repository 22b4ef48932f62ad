package dense

import (
	"math"
	"math/bits"
	"unsafe"

	"github.com/pselinv/pselinv/internal/dense/simd"
)

// invertSmall is Invert in one kernel call. If it fails, at an unusable pivot, a is unchanged.
func invertSmall(ws *Workspace, a Matrix[float64]) (_ Pivots, ok bool) {
	n, source := a.Rows, operandOf(a)
	stride := roundUp(n, 8)
	result := ws.spare[:n*stride]
	e := simd.Exchange{From: source.base, To: unsafe.Pointer(&result[0]), Step: source.rowStep, Order: n}
	e.Run()

	det, columns := newDeterminant(), e.Columns[:n]
	used, inversions := uint64(0), 0
	for k, column := range columns {
		if !usable(math.Abs(e.Pivots[k])) {
			return Pivots{}, false
		}
		det.times(complex(e.Pivots[k], 0))
		inversions += bits.OnesCount64(used >> column)
		used |= 1 << column
	}
	if inversions%2 == 1 {
		det.Phase = -det.Phase
	}
	for i, row := range columns {
		to, from := a.row(int(row)), result[i*stride:][:n]
		if inversions == 0 {
			copy(to, from)
			continue
		}
		for j, column := range columns {
			to[j] = from[column]
		}
	}
	return det.result(), true
}
