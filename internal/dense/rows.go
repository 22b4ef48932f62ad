package dense

import (
	"github.com/pselinv/pselinv/internal/dense/simd"
	"github.com/pselinv/pselinv/internal/sparse"
)

// These are the products of a substitution, in which a panel meets some ascending rows of the vectors.

// SubtractFromRows subtracts row i of panel·x from row rows[i] of vectors.
func SubtractFromRows[T sparse.Scalar](ws *Workspace, vectors Matrix[T], rows []int32, panel, x Matrix[T]) {
	if !panel.empty() {
		ws.compute(&product{
			vectors.listedRows(rows[:panel.Rows]), plain(operandOf(panel)), operandOf(x.block(0, 0, panel.Cols, vectors.Cols)),
			panel.Rows, vectors.Cols, panel.Cols, unlimited, vectors.kind(), Subtract,
		})
	}
}

// SubtractRows subtracts panelᵀ times those rows from x. The scratch has room for them, and for x.
func SubtractRows[T sparse.Scalar](ws *Workspace, x, panel, vectors Matrix[T], rows []int32, scratch Array[T]) {
	if panel.empty() {
		return
	}
	known := vectors.listedRows(rows[:panel.Rows])
	if x.Cols > fewRows {
		gathered := scratch.Packed(panel.Rows, x.Cols)
		known.move(simd.Gather, ws.own().segments, operandOf(gathered), panel.Rows, x.Cols, x.kind())
		Mul(ws, Subtract, x, panel, true, gathered, false)
		return
	}
	// Few vectors fill the kernel's tile only in the transposed product, which also reads them in place.
	transposed := scratch.Packed(x.Cols, panel.Cols)
	Transpose(transposed, x)
	ws.compute(&product{
		plain(operandOf(transposed)), known.transposed(), operandOf(panel), x.Cols, panel.Cols, panel.Rows, unlimited, x.kind(), Subtract,
	})
	Transpose(x, transposed)
}

// listedRows panics unless the rows lie within m.
func (m Matrix[T]) listedRows(rows []int32) listed {
	return listed{operandOf(m.Slice(0, int(rows[len(rows)-1])+1)), rows, consecutive[:m.Cols]}
}
