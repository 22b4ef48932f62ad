package dense

import "github.com/pselinv/pselinv/internal/sparse"

// Matrix has entry (i, j) at element i*Stride+j of its array. Rows or Cols may be 0.
type Matrix[T sparse.Scalar] struct {
	Array[T]
	Rows, Cols, Stride int
}

// Packed returns the matrix in double precision whose rows follow each other in data.
func Packed[T sparse.Scalar](data []T, rows, cols int) Matrix[T] {
	return Plain(data).Packed(rows, cols)
}

// Slice returns the given rows, on the same storage.
func (m Matrix[T]) Slice(firstRow, rows int) Matrix[T] { return m.block(firstRow, 0, rows, m.Cols) }

func (m Matrix[T]) block(firstRow, firstCol, rows, cols int) Matrix[T] {
	if rows == 0 || cols == 0 {
		return Matrix[T]{Array[T]{Low: m.Low}, rows, cols, m.Stride}
	}
	return Matrix[T]{m.Part(firstRow*m.Stride+firstCol, (rows-1)*m.Stride+cols), rows, cols, m.Stride}
}

// plane returns one plane, as a matrix in double precision.
func (m Matrix[T]) plane(plane int) Matrix[T] {
	return Matrix[T]{Plain(m.Plane(plane)), m.Rows, m.Cols, m.Stride}
}

// Row returns a row, on the same storage.
func (m Matrix[T]) Row(i int) Array[T] { return m.Part(i*m.Stride, m.Cols) }

// row returns a row, rounded.
func (m Matrix[T]) row(i int) []T { return m.Data[i*m.Stride:][:m.Cols] }

func (m Matrix[T]) empty() bool { return m.Rows == 0 || m.Cols == 0 }

func (m Matrix[T]) isZero() bool {
	for i := range m.Rows {
		for _, entry := range m.row(i) {
			if entry != 0 {
				return false
			}
		}
	}
	return true
}

// Copy sets dst = src.
func Copy[T sparse.Scalar](dst, src Matrix[T]) {
	switch {
	case src.empty():
	case dst.Stride == src.Cols && src.Stride == src.Cols:
		dst.Part(0, src.Rows*src.Cols).Set(src.Array)
	default:
		for i := range src.Rows {
			dst.Row(i).Set(src.Row(i))
		}
	}
}

// Zero sets m = 0.
func Zero[T sparse.Scalar](m Matrix[T]) {
	switch {
	case m.empty():
	case m.Stride == m.Cols:
		m.Part(0, m.Rows*m.Cols).Clear()
	default:
		for i := range m.Rows {
			m.Row(i).Clear()
		}
	}
}
