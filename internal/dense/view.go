package dense

import (
	"unsafe"

	"github.com/pselinv/pselinv/internal/dense/simd"
	"github.com/pselinv/pselinv/internal/sparse"
)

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

// scattered is a view with its store.
type scattered struct {
	View
	store []float64
	low   int // bytes
	kind  kind
}

func scatteredOf[T sparse.Scalar](store Array[T], g View) scattered {
	return scattered{g, Floats(store.Data), store.lowBytes(), store.kind()}
}

func (p *Patch) empty() bool { return p.Rows == 0 || p.Cols == 0 }

// locate finds a patch that is not empty, and panics unless it lies within the store.
func (g *scattered) locate(p *Patch) listed {
	rows, cols := g.Index[p.RowsAt:][:p.Rows], g.Index[p.ColsAt:][:p.Cols]
	panel := g.store[g.kind.floats(p.Offset):]
	_ = &panel[g.kind.floats(int(rows[len(rows)-1])*int(p.Stride)+int(cols[len(cols)-1]))]
	return listed{operand{unsafe.Pointer(&panel[0]), g.kind.bytes(int(p.Stride)), g.kind.bytes(1), g.low}, rows, cols}
}

// checkExtent returns the entries of the patches, and panics unless they lie within a rows × cols matrix.
func (g *scattered) checkExtent(rows, cols int) (entries int) {
	for i := range g.Patches {
		p := &g.Patches[i]
		down, across := int(p.RowStart+p.Rows), int(p.ColStart+p.Cols)
		if p.Flipped {
			down, across = across, down
		}
		if !p.empty() && (down > rows || across > cols) {
			panic("dense: a patch lies outside its operands")
		}
		entries += int(p.Rows) * int(p.Cols)
	}
	return entries
}

// Gather copies G into packed: patch after patch, each Rows × Cols in storage order.
func Gather[T sparse.Scalar](store Array[T], g View, packed Array[T]) {
	transfer(simd.Gather, scatteredOf(store, g), packed)
}

// Scatter is the inverse of Gather.
func Scatter[T sparse.Scalar](store Array[T], g View, packed Array[T]) {
	transfer(simd.Scatter, scatteredOf(store, g), packed)
}

// ScatterAdd adds packed, laid out as by Gather, to G.
func ScatterAdd[T sparse.Scalar](store Array[T], g View, packed Array[T]) {
	transfer(simd.Add, scatteredOf(store, g), packed)
}

func transfer[T sparse.Scalar](way simd.Way, g scattered, packed Array[T]) {
	var room [maxLength/2 + simd.SegmentSlack]simd.Segment
	for i := range g.Patches {
		if p := &g.Patches[i]; !p.empty() {
			rows, cols, patch := int(p.Rows), int(p.Cols), g.locate(p)
			patch.move(way, room[:], operandOf(packed.Packed(rows, cols)), rows, cols, g.kind)
			packed = packed.From(rows * cols)
		}
	}
}
