package factor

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

// Run overwrites the matrix in the panels with its factor. With inertia set, the matrix is real symmetric or complex
// Hermitian, the work is stable, and only the notes are of use. It is collective.
func Run[T sparse.Scalar](s *sweep.Sweeper, work sweep.Work[T], notes Notes, inertia bool) {
	sweep.Run(s, schedule.Factoring, work, &kernel[T]{work.Panels, notes, work.Stable, inertia})
}

type kernel[T sparse.Scalar] struct {
	store.Panels[T]
	Notes
	stable, inertia bool
}

// pivot is V and W.
type pivot[T sparse.Scalar] struct{ v, w dense.Matrix[T] }

func pivotIn[T sparse.Scalar](buffer dense.Array[T], width int) pivot[T] {
	return pivot[T]{buffer.Packed(width, width), buffer.From(width*width).Packed(width, width)}
}

func (f *kernel[T]) operandsIn(scratch dense.Array[T], k int32) (left, right dense.Matrix[T], room pivot[T]) {
	width, rows, cols := f.Width(k), int(f.Height[lower][k]), int(f.Height[upper][k])
	return scratch.Packed(rows, width), scratch.From(rows*width).Packed(cols, width), pivotIn(scratch.From((rows+cols)*width), width)
}

func (f *kernel[T]) Sequential(ws *dense.Workspace, k int32, scratch dense.Array[T]) {
	left, right, room := f.operandsIn(scratch, k)
	p := f.invertDiagonal(ws, k, room)
	f.normaliseLower(ws, k, p, left, right)
	if !f.Symmetric {
		f.normaliseUpper(ws, k, p, right)
	}
	dense.Update(ws, f.Values, f.View(k, store.Trailing), left, right)
}

func (f *kernel[T]) Distributed(ws *dense.Workspace, step sweep.Step[T], op *schedule.Op) {
	k, left, right := step.Node, step.Matrix(step.Operand[lower]), step.Matrix(step.Operand[upper])
	if op.Kind == schedule.Update {
		dense.Update(ws, f.Values, f.View(k, store.Reach(op.Trailing)), left, right)
		return
	}
	switch p := pivotIn(step.Entries(step.Pivot), step.Width); {
	case op.Kind == schedule.Pivot:
		p.v.Set(f.invertDiagonal(ws, k, p).v.Array)
	case op.Side == lower:
		f.normaliseLower(ws, k, p, left, step.Matrix(step.Mirror))
	default:
		f.normaliseUpper(ws, k, p, right)
	}
}

// invertDiagonal overwrites D with its inverse. Only the stable way needs the room it is given for V and W.
func (f *kernel[T]) invertDiagonal(ws *dense.Workspace, k int32, room pivot[T]) pivot[T] {
	d, sizes := f.Diagonal(k), &f.Sizes[k]
	if f.Symmetric {
		dense.Mirror(d, f.inertia)
	}
	sizes.Block = dense.Largest(d.Data)
	switch {
	case !f.stable:
		f.Pivots[k], room = dense.Invert(ws, d), pivot[T]{v: d}
	case f.Symmetric:
		f.Pivots[k] = dense.SplitSymmetric(ws, d, room.v, room.w, f.inertia)
	default:
		f.Pivots[k] = dense.Split(ws, d, room.v, room.w)
	}
	sizes.Inverse = dense.Largest(room.v.Data)
	if f.stable && !f.inertia {
		dense.MulTriangle(ws, d, room.v, room.w, false)
	}
	return room
}

// normaliseLower sets left = E V and overwrites E with L̂. For a symmetric matrix it also sets right.
func (f *kernel[T]) normaliseLower(ws *dense.Workspace, k int32, p pivot[T], left, right dense.Matrix[T]) {
	e, sizes := f.Panel(k, lower), &f.Sizes[k]
	dense.MulTriangle(ws, left, e, p.v, false)
	if f.Symmetric {
		if f.inertia {
			e.Conjugate()
		}
		f.makeRight(ws, k, right, e, p)
	}
	switch {
	case f.stable:
		sizes.Operand[lower] = dense.Largest(left.Data)
	case f.Symmetric:
		sizes.Operand[lower] = sizes.Operand[upper]
	default:
		sizes.Operand[lower] = dense.Largest(e.Data)
	}
	switch {
	case f.inertia:
		return
	case f.stable:
		dense.MulTriangle(ws, e, left, p.w, false)
	default:
		sweep.Copy(ws, e.Array, left.Array)
	}
	sizes.Multiplier[lower] = dense.Largest(e.Data)
}

// normaliseUpper sets right = Bᵀ Wᵀ and overwrites Bᵀ with Ûᵀ.
func (f *kernel[T]) normaliseUpper(ws *dense.Workspace, k int32, p pivot[T], right dense.Matrix[T]) {
	b := f.Panel(k, upper)
	f.makeRight(ws, k, right, b, p)
	dense.MulTriangle(ws, b, right, p.v, true)
	f.Sizes[k].Multiplier[upper] = dense.Largest(b.Data)
}

func (f *kernel[T]) makeRight(ws *dense.Workspace, k int32, right, b dense.Matrix[T], p pivot[T]) {
	if f.stable {
		dense.MulTriangle(ws, right, b, p.w, true)
	} else {
		sweep.Copy(ws, right.Array, b.Array)
	}
	f.Sizes[k].Operand[upper] = dense.Largest(right.Data)
}
