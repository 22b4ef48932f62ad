package dense

import (
	"unsafe"

	"github.com/pselinv/pselinv/internal/dense/simd"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/cast"
)

const (
	invertLeaf  = 4    // rows that are always eliminated one by one
	leafFlops   = 1200 // more are, while a step on them takes no more than this
	invertPanel = 64   // rows eliminated before the others are updated
)

// Invert sets a = inv(a), by Gauss-Jordan elimination with partial pivoting. Pivots are sought along
// rows, which are contiguous. It takes double precision only.
func Invert[T sparse.Scalar](ws *Workspace, a Matrix[T]) Pivots {
	n := a.Rows
	if n == 0 {
		return newDeterminant().Pivots
	}
	if !IsComplex[T]() && n <= simd.MaxExchange && kernels.level == simd.AVX512 {
		if pivots, ok := invertSmall(ws, Matrix[float64]{Plain(Floats(a.Data)), n, n, a.Stride}); ok {
			return pivots
		}
	}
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
	if rows := last - first; rows <= invertLeaf || kindOf[T]().flops(rows*s.a.Cols) <= leafFlops {
		s.leaf(first, last)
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

// leaf does steps first to last one by one.
func (s *inversion[T]) leaf(first, last int) {
	rows, scalar := s.a.Slice(first, last-first), kindOf[T]()
	step := simd.Elimination{
		Base: operandOf(rows).base, Step: scalar.bytes(rows.Stride), Count: rows.Rows, Length: scalar.floats(rows.Cols),
	}
	for k := first; k < last; k++ {
		row := rows.row(k - first)
		at, _ := findLargest(row[k:])
		at += k
		s.swaps[k] = int32(at)
		if at != k {
			swapColumns(rows, k, at)
			s.columns[k], s.columns[at] = s.columns[at], s.columns[k]
			s.det.Phase = -s.det.Phase
		}
		step.Pivot, step.Column = unsafe.Pointer(&row[0]), scalar.floats(k)
		step.Reciprocal = reciprocal(s.det.accept(cast.ToComplex(row[k]), int(s.columns[k])))
		kernels.level.Eliminate(scalar.form(), &step)
	}
}

// apply does steps from to to, whose own rows are done, on rows first to last.
func (s *inversion[T]) apply(from, to, first, last int) {
	width := to - from
	spare := cast.Slice[T](s.ws.spare)
	for first < last {
		rows := s.a.Slice(first, min(last-first, len(spare)/width))
		factors := Packed(spare, rows.Rows, width)
		for i := range rows.Rows {
			row := rows.row(i)
			out := spare[i*width:][:width]
			for j, at := range s.swaps[from:to] {
				out[j] = row[at]
				row[at] = row[from+j]
				row[from+j] = 0
			}
		}
		Mul(s.ws, Subtract, rows, factors, false, s.a.Slice(from, width), false)
		first += rows.Rows
	}
}
