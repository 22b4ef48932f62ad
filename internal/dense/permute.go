package dense

import "github.com/pselinv/pselinv/internal/sparse"

// identity fills order with 0, 1, 2, ... and returns it.
func identity(order []int32) []int32 {
	for i := range order {
		order[i] = int32(i)
	}
	return order
}

func swapRows[T sparse.Scalar](m Matrix[T], i, j int) {
	for plane := 0; plane < m.Planes() && i != j; plane++ {
		x, y := m.Row(i).Plane(plane), m.Row(j).Plane(plane)
		for k := range x {
			x[k], y[k] = y[k], x[k]
		}
	}
}

func swapColumns[T sparse.Scalar](m Matrix[T], i, j int) {
	for plane := range m.Planes() {
		data := m.Plane(plane)
		for k := range m.Rows {
			row := data[k*m.Stride:]
			row[i], row[j] = row[j], row[i]
		}
	}
}
