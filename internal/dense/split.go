package dense

import "github.com/pselinv/pselinv/internal/sparse"

// Split factors P·a·Q = L·U with rook pivoting and sets v = Q·inv(U) and w = inv(L)·P, so that
// inv(a) = v·w. It destroys a.
func Split[T sparse.Scalar](ws *Workspace, a, v, w Matrix[T]) Pivots {
	e := newElimination(ws, a, v, w, false)
	for e.k < a.Rows {
		k := e.k
		i, j := e.rookPivot()
		e.exchange(k, i, j)
		row, column := e.u.Slice(e.delayed, 1), e.z.Slice(e.delayed+1, 1)
		pivot, _ := e.det.acceptWide(row.Number(k), int(e.cols[k]))
		e.inverse.SetNumber(0, pivot.Reciprocal())
		row.SetNumber(k, one)
		column.SetNumber(k, one)
		e.multiply(column)
		e.finish(1)
	}
	return e.det.result()
}

// rookPivot finds an entry that is largest in its row and its column, and leaves both loaded.
// Every move must raise size, so the search ends whatever the rounding, and at a NaN.
func (e *elimination[T]) rookPivot() (i, j int) {
	k := e.k
	i, size := findLargest(e.loadColumn(k)[k:])
	for {
		at, found := findLargest(e.loadRow(0, k+i)[k:])
		if at == j || !(found > size) {
			return k + i, k + j
		}
		j, size = at, found
		at, found = findLargest(e.loadColumn(k + j)[k:])
		if at == i || !(found > size) {
			return k + i, k + j
		}
		i, size = at, found
	}
}
