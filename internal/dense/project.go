package dense

import "github.com/pselinv/pselinv/internal/sparse"

// Project sets outLeft -= G·right and outRight -= Gᵀ·left over the patches. A Diagonal square counts
// only in the first product. left may be right and outLeft may be outRight; no output aliases an input.
func Project[T sparse.Scalar](ws *Workspace, store []T, g View, left, right, outLeft, outRight Matrix[T]) {
	ws.poll()
	for k := range g.Patches {
		p := &g.Patches[k]
		rows, cols := g.lists(p)
		a, b, outA, outB := left, right, outLeft, outRight
		if p.Flipped {
			a, b, outA, outB = b, a, outB, outA
		}
		for i, row := range rows {
			for j, col := range cols {
				x := store[p.Offset+int(row)*int(p.Stride)+int(col)]
				r, c := int(p.RowStart)+i, int(p.ColStart)+j
				for k := range a.Cols {
					outA.Data[r*outA.Stride+k] -= x * b.Data[c*b.Stride+k]
					if !p.Diagonal || i >= len(cols) {
						outB.Data[c*outB.Stride+k] -= x * a.Data[r*a.Stride+k]
					}
				}
			}
		}
	}
}
