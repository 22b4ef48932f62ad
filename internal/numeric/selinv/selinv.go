package selinv

import (
	"github.com/pselinv/pselinv/internal/analysis/schedule"
	"github.com/pselinv/pselinv/internal/analysis/symbolic"
	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/numeric/store"
	"github.com/pselinv/pselinv/internal/numeric/sweep"
	"github.com/pselinv/pselinv/internal/sparse"
)

const (
	lower = symbolic.Lower
	upper = symbolic.Upper
)

// Run overwrites the factor in the panels with X, and raises each supernode's element of largest to the largest
// entry that this rank has of it. It is collective.
func Run[T sparse.Scalar](s *sweep.Sweeper, work sweep.Work[T], largest []float64) {
	sweep.Run(s, schedule.Inverting, work, &kernel[T]{work.Panels, largest})
}

type kernel[T sparse.Scalar] struct {
	store.Panels[T]
	largest []float64
}

// terms are the matrices of one supernode's equations, by side.
type terms[T sparse.Scalar] struct {
	operand, result [2]dense.Matrix[T] // L̂ and Ûᵀ; X[R,K] and X[K,C]ᵀ
	diagonal        dense.Matrix[T]
}

func termsOf[T sparse.Scalar](step sweep.Step[T]) (t terms[T]) {
	for side := range t.operand {
		t.operand[side], t.result[side] = step.Matrix(step.Operand[side]), step.Matrix(step.Result[side])
	}
	t.diagonal = step.Matrix(step.Diagonal)
	return t
}

// open moves the operands of a supernode held here to scratch, so that the results can take their place.
func (x *kernel[T]) open(ws *dense.Workspace, k int32, scratch dense.Array[T], t *terms[T]) {
	width := x.Width(k)
	for side := lower; side <= upper; side++ {
		if side == upper && x.Symmetric {
			t.operand[upper], t.result[upper] = t.operand[lower], t.result[lower]
			break
		}
		panel := x.Panel(k, side)
		t.operand[side], t.result[side] = scratch.Packed(panel.Rows, width), panel
		scratch = scratch.From(len(panel.Data))
		sweep.Copy(ws, t.operand[side].Array, panel.Array)
		sweep.Clear(ws, panel.Array)
	}
	t.diagonal = scratch.Packed(width, width)
}

func (x *kernel[T]) Sequential(ws *dense.Workspace, k int32, scratch dense.Array[T]) {
	var t terms[T]
	x.open(ws, k, scratch, &t)
	x.invert(ws, k, &t)
}

func (x *kernel[T]) invert(ws *dense.Workspace, k int32, t *terms[T]) {
	dense.Project(ws, x.Values, x.View(k, store.Trailing), t.operand[lower], t.operand[upper], t.result[lower], t.result[upper])
	x.note(k, t.result[lower].Data)
	if !x.Symmetric {
		x.note(k, t.result[upper].Data)
	}
	x.contract(ws, k, t.diagonal, t.operand[lower], t.result[lower])
	x.keepDiagonal(ws, k, t.diagonal)
}

func (x *kernel[T]) Distributed(ws *dense.Workspace, step sweep.Step[T], op *schedule.Op) {
	switch k := step.Node; op.Kind {
	case schedule.Load:
		sweep.Copy(ws, step.Entries(step.Operand[op.Side]), x.Panel(k, op.Side).Array)
	case schedule.Project:
		dense.Project(ws, x.Values, x.View(k, store.Reach(op.Trailing)), step.Matrix(step.Operand[lower]), step.Matrix(step.Operand[upper]),
			step.Matrix(step.Result[lower]), step.Matrix(step.Result[upper]))
	case schedule.Keep:
		sweep.Copy(ws, x.Panel(k, op.Side).Array, step.Entries(step.Result[op.Side]))
		x.note(k, x.Panel(k, op.Side).Data)
	case schedule.Contract:
		x.contract(ws, k, step.Matrix(step.Diagonal), step.Matrix(step.Operand[lower]), step.Matrix(step.Result[lower]))
	default:
		x.keepDiagonal(ws, k, step.Matrix(step.Diagonal))
	}
}

// note takes in a finished part of X.
func (x *kernel[T]) note(k int32, result []T) {
	x.largest[k] = max(x.largest[k], dense.Largest(result))
}

// contract sets part to this rank's term of X[K,K].
func (x *kernel[T]) contract(ws *dense.Workspace, k int32, part, l, below dense.Matrix[T]) {
	if x.Owns(k) {
		dense.Transpose(part, x.Diagonal(k))
	} else {
		part.Clear()
	}
	dense.Mul(ws, dense.Subtract, part, l, true, below, false)
}

func (x *kernel[T]) keepDiagonal(ws *dense.Workspace, k int32, diagonal dense.Matrix[T]) {
	x.note(k, diagonal.Data)
	if x.Symmetric {
		dense.Symmetrize(diagonal) // computing one triangle alone would cost a digit
	}
	x.Diagonal(k).Set(diagonal.Array)
}
