package solve

import (
	"slices"
	"sync/atomic"

	"github.com/pselinv/pselinv/internal/analysis/layout"
	"github.com/pselinv/pselinv/internal/analysis/symbolic"
	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/numeric/store"
	"github.com/pselinv/pselinv/internal/sparse"
)

const (
	lower = symbolic.Lower
	upper = symbolic.Upper
)

// Work is one solve's memory, none of it on the Go heap.
type Work[T sparse.Scalar] struct {
	store.Panels[T]
	// Vectors is packed, with a row for each position. It has the precision of the panels, like the scratch.
	Vectors dense.Matrix[T]
	Scratch dense.Array[T]
	Team    *dense.Workspace
}

type run[T sparse.Scalar] struct {
	*Plan
	Work[T]
	transposed bool
}

// Run overwrites the vectors with the solution. Each of their rows is on the owner of its diagonal block and zero
// on other ranks, both before and after. It is collective.
func Run[T sparse.Scalar](p *Plan, work Work[T], transposed bool) {
	r := run[T]{p, work, transposed}
	r.forward(r.side(!transposed))
	r.backward(r.side(transposed))
}

// Back is the second half of Run alone: it multiplies by Û⁻¹, or by L̂⁻ᵀ.
func Back[T sparse.Scalar](p *Plan, work Work[T], transposed bool) {
	r := run[T]{p, work, transposed}
	r.backward(r.side(transposed))
}

func (r run[T]) side(ofL bool) symbolic.Side {
	if ofL || r.Symmetric {
		return lower
	}
	return upper
}

func (r run[T]) forward(side symbolic.Side) {
	for _, subtree := range r.Subtrees {
		for k := subtree.First; k <= subtree.Root; k++ {
			r.eliminate(k, side)
		}
	}
	for _, l := range slices.Backward(r.levels) {
		r.reduce(l.branches[readers(side)])
		r.broadcast(l.branches[holders(side)])
		for _, k := range l.nodes {
			r.eliminate(k, side)
		}
		r.forget(l.branches[holders(side)])
	}
}

func (r run[T]) backward(side symbolic.Side) {
	for _, l := range r.levels {
		for _, k := range l.nodes {
			r.substitute(k, side)
		}
		r.reduce(l.branches[holders(side)])
		r.broadcast(l.branches[readers(side)])
	}
	if len(r.Subtrees) == 1 {
		r.descend(r.Subtrees[0], side)
	} else {
		// On the way down a subtree writes only its own rows.
		var taken atomic.Int64
		r.Team.Run(func(worker int) {
			own := r
			own.Team, own.Scratch = r.Team.Worker(worker), r.Scratch.From(worker*r.scratch*r.Vectors.Cols)
			for next := taken.Add(1); next <= int64(len(r.Subtrees)); next = taken.Add(1) {
				own.descend(r.Subtrees[next-1], side)
			}
		})
	}
	for _, l := range r.levels {
		r.forget(l.branches[readers(side)])
	}
}

func (r run[T]) descend(subtree layout.Subtree, side symbolic.Side) {
	for k := subtree.Root; k >= subtree.First; k-- {
		if k > subtree.First {
			r.PrefetchPanel(k-1, side) // the processor follows only rising addresses by itself
		}
		r.substitute(k, side)
	}
}

func (r run[T]) rowsOf(k int32) dense.Matrix[T] { return r.Vectors.Slice(int(r.First[k]), r.Width(k)) }

// byLoops reports whether there is one vector in double precision.
func (r run[T]) byLoops() bool { return r.Vectors.Cols*r.Vectors.Planes() == 1 }

// eliminate does this rank's part of a supernode on the way up.
func (r run[T]) eliminate(k int32, side symbolic.Side) {
	own := r.rowsOf(k)
	if r.byLoops() {
		subtractProduct(r.Vectors.Data, r.Held(k, side), r.Panel(k, side), own.Data)
	} else {
		dense.SubtractFromRows(r.Team, r.Vectors, r.Held(k, side), r.Panel(k, side), own)
	}
	if !r.Owns(k) {
		return
	}
	before, d := r.Scratch.Packed(own.Rows, own.Cols), r.Diagonal(k)
	before.Set(own.Array)
	if !r.byLoops() || r.transposed && !r.Symmetric {
		dense.Mul(r.Team, dense.Set, own, d, r.transposed, before, false)
		return
	}
	for i := range own.Rows {
		own.Data[i] = dot(d.Data[i*d.Stride:], before.Data)
	}
}

// substitute does this rank's part of a supernode on the way down.
func (r run[T]) substitute(k int32, side symbolic.Side) {
	positions := r.Held(k, side)
	if r.byLoops() {
		subtractTransposed(r.rowsOf(k).Data, r.Panel(k, side), r.Vectors.Data, positions)
		return
	}
	dense.SubtractRows(r.Team, r.rowsOf(k), r.Panel(k, side), r.Vectors, positions, r.Scratch)
}
