package selinv

import (
	"github.com/pselinv/pselinv/internal/analysis/schedule"
	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/numeric/store"
	"github.com/pselinv/pselinv/internal/numeric/sweep"
	"github.com/pselinv/pselinv/internal/sparse"
)

// RunTriangular is Run for the layers of the factor of [P Z; 0 Q]. P and Q are inverted as if alone,
// and Z becomes the transpose of − P⁻¹ Z Q⁻¹:
//
//	X[K,C].Z = − L̂.Qᵀ X[R,C].Z − L̂.Zᵀ X[R,C].P
//	X[R,K].Z = − X[R,C].Z Û.Pᵀ − X[R,C].Q Û.Zᵀ
//	X[K,K].Z = D⁻ᵀ.Z − L̂.Qᵀ X[R,K].Z − L̂.Zᵀ X[R,K].P
//
// largest has every supernode of every layer, in turn. It is collective.
func RunTriangular[T sparse.Scalar](s *sweep.Sweeper, work sweep.Work[T], largest []float64) {
	x := &triangular[T]{layers: make([]kernel[T], work.Layers), q: work.LayerOfQ()}
	for layer := range x.layers {
		x.layers[layer] = kernel[T]{work.Layer(layer), largest[layer*int(work.Nodes()):]}
	}
	sweep.Run(s, schedule.Inverting, work, x)
}

type triangular[T sparse.Scalar] struct {
	layers []kernel[T]
	q      int // the layer of Q
}

func (x *triangular[T]) Sequential(ws *dense.Workspace, k int32, scratch dense.Array[T]) {
	var t [3]terms[T]
	for layer := range x.layers {
		if x.layers[layer].open(ws, k, scratch.From(layer*(len(scratch.Data)/len(x.layers))), &t[layer]); layer != sweep.Z {
			x.layers[layer].invert(ws, k, &t[layer])
		}
	}
	coupling, z := &x.layers[sweep.Z], &t[sweep.Z]
	x.project(ws, k, store.Trailing, &t)
	coupling.note(k, z.result[lower].Data)
	coupling.note(k, z.result[upper].Data)
	x.contract(ws, k, &t)
	coupling.keepDiagonal(ws, k, z.diagonal)
}

func (x *triangular[T]) Distributed(ws *dense.Workspace, step sweep.Step[T], op *schedule.Op) {
	var t [3]terms[T]
	multiplies := op.Kind == schedule.Project || op.Kind == schedule.Contract
	for layer := range x.layers {
		if t[layer] = termsOf(step.Layer(layer)); layer != sweep.Z || !multiplies {
			x.layers[layer].Distributed(ws, step.Layer(layer), op)
		}
	}
	switch op.Kind {
	case schedule.Project:
		x.project(ws, step.Node, store.Reach(op.Trailing), &t)
	case schedule.Contract:
		x.contract(ws, step.Node, &t)
	}
}

func (x *triangular[T]) project(ws *dense.Workspace, k int32, reach store.ViewKind, t *[3]terms[T]) {
	z, view := &t[sweep.Z], x.layers[sweep.Z].View(k, reach)
	dense.Project(ws, x.layers[sweep.Z].Values, view, t[x.q].operand[lower], t[sweep.P].operand[upper], z.result[lower], z.result[upper])
	dense.ProjectApart(ws, x.layers[x.q].Values, x.layers[sweep.P].Values, view, z.operand[lower], z.operand[upper], z.result[lower], z.result[upper])
}

func (x *triangular[T]) contract(ws *dense.Workspace, k int32, t *[3]terms[T]) {
	z := &t[sweep.Z]
	x.layers[sweep.Z].contract(ws, k, z.diagonal, t[x.q].operand[lower], z.result[lower])
	dense.Mul(ws, dense.Subtract, z.diagonal, z.operand[lower], true, t[sweep.P].result[lower], false)
}
