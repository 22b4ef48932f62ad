package factor

import (
	"github.com/pselinv/pselinv/internal/analysis/schedule"
	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/numeric/store"
	"github.com/pselinv/pselinv/internal/numeric/sweep"
	"github.com/pselinv/pselinv/internal/sparse"
)

// RunTriangular is Run for the layers of [P Z; 0 Q]. Every block of the factor is such a triangle too, so P and Q are
// factored as if alone, and each product has two terms in Z:
//
//	(a b).Z = a.P b.Z + a.Z b.Q
//
// Each layer has its notes. It is collective.
func RunTriangular[T sparse.Scalar](s *sweep.Sweeper, work sweep.Work[T], notes []Notes) {
	f := &triangular[T]{layers: make([]kernel[T], work.Layers), q: work.LayerOfQ()}
	for layer := range f.layers {
		f.layers[layer] = kernel[T]{Panels: work.Layer(layer), Notes: notes[layer], stable: work.Stable}
	}
	sweep.Run(s, schedule.Factoring, work, f)
}

type triangular[T sparse.Scalar] struct {
	layers []kernel[T]
	q      int // the layer of Q
}

// operands are those of one supernode, by layer. W.Z is zero.
type operands[T sparse.Scalar] [3]struct {
	left, right dense.Matrix[T]
	pivot[T]
}

func (f *triangular[T]) Sequential(ws *dense.Workspace, k int32, scratch dense.Array[T]) {
	var o operands[T]
	for layer := range f.layers {
		o[layer].left, o[layer].right, o[layer].pivot = f.layers[layer].operandsIn(scratch.From(layer*(len(scratch.Data)/len(f.layers))), k)
	}
	f.invertDiagonal(ws, k, &o)
	f.normaliseLower(ws, k, &o)
	f.normaliseUpper(ws, k, &o)
	f.update(ws, k, store.Trailing, &o)
}

func (f *triangular[T]) Distributed(ws *dense.Workspace, step sweep.Step[T], op *schedule.Op) {
	var o operands[T]
	for layer := range f.layers {
		s := step.Layer(layer)
		if o[layer].left, o[layer].right = s.Matrix(s.Operand[lower]), s.Matrix(s.Operand[upper]); op.Kind != schedule.Update {
			o[layer].pivot = pivotIn(s.Entries(s.Pivot), s.Width)
		}
	}
	switch k := step.Node; {
	case op.Kind == schedule.Update:
		f.update(ws, k, store.Reach(op.Trailing), &o)
	case op.Kind == schedule.Pivot:
		f.invertDiagonal(ws, k, &o)
	case op.Side == lower:
		f.normaliseLower(ws, k, &o)
	default:
		f.normaliseUpper(ws, k, &o)
	}
}

// invertDiagonal sets V.Z = − V.P W.P D.Z V.Q, and overwrites D with V W.
func (f *triangular[T]) invertDiagonal(ws *dense.Workspace, k int32, o *operands[T]) {
	for layer := sweep.P; layer < len(f.layers); layer += sweep.Q {
		o[layer].v.Set(f.layers[layer].invertDiagonal(ws, k, o[layer].pivot).v.Array)
	}
	p, z, q, d := &o[sweep.P], &o[sweep.Z], &o[f.q], f.layers[sweep.Z].Diagonal(k)
	dense.Mul(ws, dense.Set, z.w, d, false, q.v, false)
	f.product(ws, d, p.w, z.w, z.w)
	dense.Zero(z.v)
	dense.Mul(ws, dense.Subtract, z.v, p.v, false, d, false)
	f.product(ws, d, z.v, q.w, z.v)
	f.layers[sweep.Z].Sizes[k].Inverse = dense.Largest(d.Data)
}

// product sets c = a b, where one of the two is a W. The fast way has W = I, and copies the other.
func (f *triangular[T]) product(ws *dense.Workspace, c, a, b, other dense.Matrix[T]) {
	if f.layers[sweep.Z].stable {
		dense.Mul(ws, dense.Set, c, a, false, b, false)
	} else {
		sweep.Copy(ws, c.Array, other.Array)
	}
}

// normaliseLower does Z first, while E.P is still there.
func (f *triangular[T]) normaliseLower(ws *dense.Workspace, k int32, o *operands[T]) {
	z, q, e := &o[sweep.Z], &o[f.q], f.layers[sweep.Z].Panel(k, lower)
	dense.Mul(ws, dense.Set, z.left, e, false, q.v, false)
	dense.Mul(ws, dense.Add, z.left, f.layers[sweep.P].Panel(k, lower), false, z.v, false)
	f.product(ws, e, z.left, q.w, z.left)
	f.layers[sweep.Z].Sizes[k].Multiplier[lower] = dense.Largest(e.Data)
	for layer := sweep.P; layer < len(f.layers); layer += sweep.Q {
		f.layers[layer].normaliseLower(ws, k, o[layer].pivot, o[layer].left, o[layer].right)
	}
}

// normaliseUpper does Z last, since it needs Q's right operand.
func (f *triangular[T]) normaliseUpper(ws *dense.Workspace, k int32, o *operands[T]) {
	for layer := sweep.P; layer < len(f.layers); layer += sweep.Q {
		f.layers[layer].normaliseUpper(ws, k, o[layer].pivot, o[layer].right)
	}
	z, coupling := &o[sweep.Z], &f.layers[sweep.Z]
	coupling.normaliseUpper(ws, k, o[sweep.P].pivot, z.right)
	dense.Mul(ws, dense.Add, coupling.Panel(k, upper), o[f.q].right, false, z.v, true)
	coupling.Sizes[k].Multiplier[upper] = dense.Largest(coupling.Panel(k, upper).Data)
}

func (f *triangular[T]) update(ws *dense.Workspace, k int32, reach store.ViewKind, o *operands[T]) {
	coupling := &f.layers[sweep.Z]
	view := coupling.View(k, reach)
	for layer := sweep.P; layer < len(f.layers); layer += sweep.Q {
		dense.Update(ws, f.layers[layer].Values, view, o[layer].left, o[layer].right)
	}
	dense.Update(ws, coupling.Values, view, o[sweep.P].left, o[sweep.Z].right)
	dense.Update(ws, coupling.Values, view, o[sweep.Z].left, o[f.q].right)
}
