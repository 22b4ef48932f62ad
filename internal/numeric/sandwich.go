package numeric

import (
	"github.com/pselinv/pselinv/internal/analysis/adjacency"
	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/numeric/factor"
	"github.com/pselinv/pselinv/internal/numeric/route"
	"github.com/pselinv/pselinv/internal/numeric/sweep"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
)

// A sandwich is Y = P⁻¹ B Q⁻¹, the upper right block of the inverse of [P −B; 0 Q]. P is A, and Q is A or with Adjoint Aᴴ.
// Compressed columns transpose the product, and so swap P and Q. The three blocks go through the sweeps as layers on one
// structure, which takes the products of four inversions, or of three where Q is P.

// layersOf returns how many layers a factor has, and which of them is A's.
func (s *Symbolic) layersOf(sandwich bool) (layers, ofA int) {
	switch {
	case !sandwich:
		return 1, sweep.P
	case !s.Adjoint:
		return 2, sweep.P
	case s.A.ByColumn:
		return 3, sweep.Q
	}
	return 3, sweep.P
}

// frames returns where P and Q stand.
func (f *Numeric[T]) frames() (p, q frame) {
	switch {
	case !f.Adjoint:
		return frameOfA, frameOfA
	case f.ofA == sweep.Q:
		return frameOfAdjoint, frameOfA
	}
	return frameOfA, frameOfAdjoint
}

// loadSandwich fills the layers beside A's.
func (f *Numeric[T]) loadSandwich() error {
	if f.Adjoint {
		mirrored, panels := f.A.Matrix(), f.layer(f.panels, sweep.Q-f.ofA).Data
		for i := range mirrored {
			mirrored[i].Flipped = !mirrored[i].Flipped
		}
		if err := f.scatter(panels, f.Values, mirrored, frameOfAdjoint, conjugate); err != nil {
			return err
		}
	}
	p, q := f.frames()
	z := f.layer(f.panels, sweep.Z).Data
	err := f.scatter(z, f.B, f.A.Matrix(), frame{p[0], q[1]}, negate)
	largest := []float64{dense.Largest(z)}
	f.A.Comm.Allreduce(comm.Bytes(largest), comm.MaxFloat)
	f.LargestB = largest[0]
	return err
}

// CouplingSizes returns those of a sandwich's upper right block. It is local.
func (f *Numeric[T]) CouplingSizes() []factor.Sizes { return f.notes[sweep.Z].Sizes }

func negate[T sparse.Scalar](_ route.Lines, values []T) {
	for i, value := range values {
		values[i] = -value
	}
}

// sandwichPositions returns where B and Y = A⁻¹ B A⁻ᴴ stand once A's rows are moved: one has both its indices moved
// like those rows, and the other has neither. The structure is symmetrised, so one of two mirror images is enough.
func sandwichPositions(a *sparse.Distributed, rowTo []int32, selections sparse.Selection) (list []sparse.Positions) {
	rowOf := adjacency.Inverse(nil, rowTo)
	renumbered := func(rows sparse.Rows, to []int32) *sparse.Rows {
		index := make([]int32, len(rows.Index))
		for e, j := range rows.Index {
			index[e] = to[j]
		}
		rows.Index = index
		return &rows
	}
	for which := range (selections&^sparse.Inverse | sparse.Transposed).Each {
		rows := a.Positions(which).Rows
		list = append(list, sparse.Positions{Rows: renumbered(*rows, rowTo)}, sparse.Positions{Rows: renumbered(*rows, rowOf), Flipped: true})
	}
	return list
}
