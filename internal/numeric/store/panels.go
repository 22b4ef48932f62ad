package store

import (
	"github.com/pselinv/pselinv/internal/analysis/symbolic"
	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/sparse"
)

// Panels is a map with its numbers: the matrix at first, then its factor, and at last X.
type Panels[T sparse.Scalar] struct {
	*Map
	Values dense.Array[T]
}

// Diagonal returns the diagonal block of a supernode that this rank owns.
func (p Panels[T]) Diagonal(k int32) dense.Matrix[T] {
	w := p.Width(k)
	return p.Values.From(p.DiagonalOffset(k)).Packed(w, w)
}

// Panel returns what this rank holds on one side of supernode k.
func (p Panels[T]) Panel(k int32, side symbolic.Side) dense.Matrix[T] {
	rows, w := len(p.Held(k, side)), p.Width(k)
	return p.Values.From(p.nodes[k].panel[side]).Packed(rows, w)
}

// prefetchedEntries bounds what Prefetch asks for. A larger supernode computes for much longer than it waits.
const prefetchedEntries = 16 << 10

// Prefetch asks the cache for the values and the views of a supernode of a local subtree.
func (p Panels[T]) Prefetch(k int32) {
	n := &p.nodes[k]
	first, end := p.DiagonalOffset(k), n.panel[upper]
	if !p.Symmetric {
		end += p.Width(k) * int(p.Height[upper][k])
	}
	if end-first <= prefetchedEntries {
		s := &p.sections[n.section]
		dense.Prefetch(s.patches[n.views[0]:n.views[viewKinds]])
		dense.Prefetch(s.index[n.lists[0]:n.lists[1]])
		for plane := range p.Values.Planes() {
			dense.Prefetch(p.Values.Part(first, end-first).Plane(plane))
		}
	}
}

// PrefetchPanel asks the cache for one side of a supernode.
func (p Panels[T]) PrefetchPanel(k int32, side symbolic.Side) {
	if panel := p.Panel(k, side).Data; len(panel) <= prefetchedEntries {
		dense.Prefetch(panel)
	}
}
