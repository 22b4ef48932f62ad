package dense

import "github.com/pselinv/pselinv/internal/sparse"

const (
	invertLeaf  = 8  // rows eliminated one by one
	invertPanel = 64 // rows eliminated before the others are updated
)

// Invert sets a = inv(a), by Gauss-Jordan elimination with partial pivoting. Pivots are sought along
// rows, which are contiguous.
func Invert[T sparse.Scalar](ws *Workspace, a Matrix[T]) Pivots {
	n := a.Rows
	lists := ws.integers(2 * n)
	s := inversion[T]{ws: ws, a: a, swaps: lists[:n], columns: identity(lists[n:]), det: newDeterminant()}
	s.eliminate(0, n)
	for k := n - 1; k >= 0; k-- {
		swapRows(a, k, int(s.swaps[k]))
	}
	return s.det.result()
}

type inversion[T sparse.Scalar] struct {
	ws      *Workspace
	a       Matrix[T]
	swaps   []int32 // step k exchanged columns k and swaps[k]
	columns []int32 // the original number of each column
	det     determinant
}

// eliminate does steps first to last on those rows alone.
func (s *inversion[T]) eliminate(first, last int) {
	if last-first <= invertLeaf {
		for k := first; k < last; k++ {
			s.step(k, first, last)
		}
		return
	}
	width := min(invertPanel, roundUp((last-first)/2, invertLeaf))
	for from := first; from < last; from += width {
		to := min(from+width, last)
		s.eliminate(from, to)
		s.apply(from, to, first, from)
		s.apply(from, to, to, last)
	}
}

// step does step k on rows first to last.
func (s *inversion[T]) step(k, first, last int) {
	row := s.a.row(k)
	at, _ := largest(row[k:])
	at += k
	s.swaps[k] = int32(at)
	if at != k {
		swapColumns(s.a.Slice(first, last-first), k, at)
		s.columns[k], s.columns[at] = s.columns[at], s.columns[k]
		s.det.Phase = -s.det.Phase
	}
	reciprocal := accept(&s.det, row[k], int(s.columns[k]))
	// One outer product clears the column and scales the pivot's own row.
	rows, spare := s.a.Slice(first, last-first), scalars[T](s.ws.spare)
	factors, pivotRow := spare[:rows.Rows], spare[invertLeaf:][:len(row)]
	copy(pivotRow, row)
	clear(row)
	pivotRow[k], row[k] = 1, -1
	for i := range factors {
		entry := &rows.Data[i*rows.Stride+k]
		factors[i], *entry = *entry*reciprocal, 0
	}
	Mul(s.ws, Subtract, rows, Packed(factors, rows.Rows, 1), false, Packed(pivotRow, 1, len(row)), false)
}

// apply does steps from to to, whose own rows are done, on rows first to last.
func (s *inversion[T]) apply(from, to, first, last int) {
	width := to - from
	spare := scalars[T](s.ws.spare)
	for first < last {
		rows := s.a.Slice(first, min(last-first, len(spare)/width))
		factors := Packed(spare, rows.Rows, width)
		for i := range rows.Rows {
			row := rows.row(i)
			for k := from; k < to; k++ {
				at := s.swaps[k]
				spare[i*width+k-from] = row[at]
				row[at] = row[k]
				row[k] = 0
			}
		}
		Mul(s.ws, Subtract, rows, factors, false, s.a.Slice(from, width), false)
		first += rows.Rows
	}
}
