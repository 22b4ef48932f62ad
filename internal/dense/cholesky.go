package dense

import (
	"github.com/pselinv/pselinv/internal/dense/wide"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/cast"
)

// Cholesky sets u to the upper triangle with uᵀ·u = a, row by row. It reports whether the real symmetric a is positive definite.
func Cholesky[T sparse.Scalar](ws *Workspace, u, a Matrix[T]) (definite bool) {
	n, spare := a.Rows, InPlanes(cast.Slice[T](ws.spare), a.Planes())
	Zero(u)
	for k := range n {
		reciprocal, row := spare.Packed(1, 1), spare.From(1).Packed(1, n-k)
		Copy(row, a.block(k, k, 1, n-k))
		Mul(ws, Subtract, row, u.block(0, k, k, 1), true, u.block(0, k, k, n-k), false)
		pivot := row.Number(0).Re
		if !usable(pivot.High) {
			return false
		}
		reciprocal.SetNumber(0, wide.Complex{Re: pivot.Sqrt().Reciprocal()})
		Mul(ws, Set, u.block(k, k, 1, n-k), reciprocal, false, row, false)
	}
	return true
}
