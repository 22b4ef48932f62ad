package dense

import "github.com/pselinv/pselinv/internal/sparse"

// Update sets G -= left·rightᵀ on the patches. Of a Diagonal square only the lower triangle is right
// afterwards.
func Update[T sparse.Scalar](ws *Workspace, store []T, g View, left, right Matrix[T]) {
	ws.poll()
	for k := range g.Patches {
		p := &g.Patches[k]
		rows, cols := g.lists(p)
		a, b := left, right
		if p.Flipped {
			a, b = b, a
		}
		for i, row := range rows {
			for j, col := range cols {
				var sum T
				for k := range a.Cols {
					sum += a.Data[(int(p.RowStart)+i)*a.Stride+k] * b.Data[(int(p.ColStart)+j)*b.Stride+k]
				}
				store[p.Offset+int(row)*int(p.Stride)+int(col)] -= sum
			}
		}
	}
}
