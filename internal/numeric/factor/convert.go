package factor

import (
	"math"
	"math/cmplx"

	"github.com/pselinv/pselinv/internal/analysis/schedule"
	"github.com/pselinv/pselinv/internal/analysis/symbolic"
	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/numeric/store"
	"github.com/pselinv/pselinv/internal/numeric/sweep"
	"github.com/pselinv/pselinv/internal/sparse"
)

// Convert overwrites triangular factors in the panels with the block form:
//
//	D⁻¹ = U[K,K]⁻¹ L[K,K]⁻¹,   L̂ = L[R,K] L[K,K]⁻¹,   Û = U[K,K]⁻¹ U[K,C]
//
// The factor on the side unit has ones on its diagonal, which are not stored. It is collective.
func Convert[T sparse.Scalar](s *sweep.Sweeper, work sweep.Work[T], notes Notes, unit symbolic.Side) {
	work.Stable = true // so that both triangles reach the holders of the panels
	sweep.Run(s, schedule.Factoring, work, &converter[T]{work.Panels, notes, unit})
}

// converter follows the factorisation's schedule, without the updates. Its pivots are V = U[K,K]⁻¹ and W = L[K,K]⁻ᵀ.
type converter[T sparse.Scalar] struct {
	store.Panels[T]
	Notes
	unit symbolic.Side
}

func (f *converter[T]) Sequential(ws *dense.Workspace, k int32, scratch dense.Array[T]) {
	width := f.Width(k)
	p := pivotIn(scratch, width)
	f.invertDiagonal(ws, k, p)
	f.normalise(ws, k, lower, p, scratch.From(2*width*width))
	f.normalise(ws, k, upper, p, scratch.From(2*width*width))
}

func (f *converter[T]) Distributed(ws *dense.Workspace, step sweep.Step[T], op *schedule.Op) {
	if op.Kind == schedule.Update {
		return
	}
	if p := pivotIn(step.Entries(step.Pivot), step.Width); op.Kind == schedule.Pivot {
		f.invertDiagonal(ws, step.Node, p)
	} else {
		f.normalise(ws, step.Node, op.Side, p, step.Entries(step.Operand[op.Side]))
	}
}

func (f *converter[T]) invertDiagonal(ws *dense.Workspace, k int32, p pivot[T]) {
	d := f.Diagonal(k)
	f.Pivots[k], f.Sizes[k].Block = diagonalProduct(d), dense.Largest(d.Data)
	dense.Transpose(p.v, d)
	invertUpper(ws, p.w, p.v, f.unit == lower)
	invertUpper(ws, p.v, d, f.unit == upper)
	dense.Mul(ws, dense.Set, d, p.v, false, p.w, true)
	f.Sizes[k].Inverse = dense.Largest(d.Data)
}

func (f *converter[T]) normalise(ws *dense.Workspace, k int32, side symbolic.Side, p pivot[T], room dense.Array[T]) {
	panel, inverse := f.Panel(k, side), p.w
	if side == upper {
		inverse = p.v
	}
	given := room.Packed(panel.Rows, panel.Cols)
	sweep.Copy(ws, given.Array, panel.Array)
	dense.Mul(ws, dense.Set, panel, given, false, inverse, true)
	f.Sizes[k].Multiplier[side] = dense.Largest(panel.Data)
}

// invertUpper sets z to the inverse of the upper triangle of t, by back substitution. Both are packed.
func invertUpper[T sparse.Scalar](ws *dense.Workspace, z, t dense.Matrix[T], unit bool) {
	n := t.Rows
	dense.Zero(z)
	for i := n - 1; i >= 0; i-- {
		at, rest := i*n+i, n-1-i
		row := z.Data[at:][:1+rest]
		row[0] = 1
		if rest > 0 {
			below := dense.Matrix[T]{Array: z.From(at + n + 1), Rows: rest, Cols: rest, Stride: n}
			dense.Mul(ws, dense.Subtract, dense.Packed(row[1:], 1, rest), dense.Packed(t.Data[at+1:], 1, rest), false, below, false)
		}
		if !unit {
			reciprocal := 1 / t.Data[at]
			for j := range row {
				row[j] *= reciprocal
			}
		}
	}
}

func diagonalProduct[T sparse.Scalar](d dense.Matrix[T]) dense.Pivots {
	product := dense.Pivots{Phase: 1, Failed: -1}
	for i := range d.Rows {
		parts := dense.Floats([]T{d.Data[i*d.Stride+i], 0})
		pivot := complex(parts[0], parts[1])
		size := cmplx.Abs(pivot)
		if !(size > 0 && size <= math.MaxFloat64) {
			product.Failed = i
			break
		}
		product.LogAbs += math.Log(size)
		product.Phase *= complex(real(pivot)/size, imag(pivot)/size)
	}
	return product
}
