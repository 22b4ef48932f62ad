package dense

import "github.com/pselinv/pselinv/internal/sparse"

// Patch is the part of a View that lies in one panel of a store. With the strictly ascending lists
// rows = Index[RowsAt:][:Rows] and cols = Index[ColsAt:][:Cols], store[Offset+rows[i]*Stride+cols[j]]
// is G[RowStart+i, ColStart+j], or G[ColStart+j, RowStart+i] if Flipped.
type Patch struct {
	Offset, RowsAt, ColsAt                 int
	Stride, Rows, Cols, RowStart, ColStart int32
	Flipped                                bool
	// Diagonal says that the leading Cols × Cols square lies on the diagonal of a symmetric G.
	Diagonal bool
}

// View is a matrix G scattered over a store, as disjoint patches that need not cover it. Unflipped
// patches come first, and ColStart ascends within each kind. A symmetric G has only its lower staircase.
type View struct {
	Patches []Patch
	Index   []int32
}

func (g View) lists(p *Patch) (rows, cols []int32) {
	return g.Index[p.RowsAt:][:p.Rows], g.Index[p.ColsAt:][:p.Cols]
}

// Gather copies G into packed: patch after patch, each Rows × Cols in storage order.
func Gather[T sparse.Scalar](store []T, g View, packed []T) { transfer(store, g, packed, gathering) }

// Scatter is the inverse of Gather.
func Scatter[T sparse.Scalar](store []T, g View, packed []T) { transfer(store, g, packed, scattering) }

// ScatterAdd adds packed, laid out as by Gather, to G.
func ScatterAdd[T sparse.Scalar](store []T, g View, packed []T) { transfer(store, g, packed, adding) }

type direction int

const (
	gathering direction = iota
	scattering
	adding
)

func transfer[T sparse.Scalar](store []T, g View, packed []T, way direction) {
	for k := range g.Patches {
		p := &g.Patches[k]
		rows, cols := g.lists(p)
		for _, row := range rows {
			at := p.Offset + int(row)*int(p.Stride)
			for j, col := range cols {
				switch way {
				case gathering:
					packed[j] = store[at+int(col)]
				case scattering:
					store[at+int(col)] = packed[j]
				case adding:
					store[at+int(col)] += packed[j]
				}
			}
			packed = packed[len(cols):]
		}
	}
}
