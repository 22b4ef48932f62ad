package numeric

import (
	"slices"

	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/numeric/selinv"
	"github.com/pselinv/pselinv/internal/numeric/sweep"
	"github.com/pselinv/pselinv/internal/numeric/work"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
)

// Inverse is A⁻ᵀ wherever the factor had entries, and beside it a sandwich's product.
type Inverse[T sparse.Scalar] struct {
	Factor *Numeric[T] // that it was made from
	Wide   bool        // the inversion was in double-double
	// Largest is the largest entry of the scaled inverse anywhere in the panels, and LargestY that of the product.
	Largest, LargestY float64

	panels dense.Array[T]
}

// Invert overwrites the factor with the inverse. With keep, the factor moves to other panels first.
// A wide factor is rounded, unless the inversion is to be wide too.
func (f *Numeric[T]) Invert(keep, wide bool) (*Inverse[T], error) {
	space, planes := f.Space, f.planes()
	defer work.Timed(&space.InvertSeconds)()
	entries := planes * f.layers * f.Map.Entries
	memory, _, err := work.Reserve[T](space, &space.Panels, entries)
	var kept []T
	if keep && err == nil {
		kept, _, err = work.Reserve[T](space, &space.Kept, entries)
	}
	if err = comm.Agree(f.A.Comm, err); err != nil {
		return nil, err
	}
	for _, to := range [][]T{memory, kept} {
		if len(to) > 0 && &to[0] != &f.panels.Data[0] {
			sweep.Copy(space.Team, dense.InPlanes(to, planes), f.panels)
		}
	}
	f.panels, f.spent = dense.InPlanes(kept, planes), !keep

	x := &Inverse[T]{Factor: f, Wide: wide && f.Wide, panels: dense.InPlanes(memory, planes)}
	if !x.Wide {
		x.panels = x.panels.Rounded()
	}
	clear(f.largest)
	if w := f.sweepOver(x.panels, "invert"); f.Sandwich {
		selinv.RunTriangular(f.sweeper, w, f.largest)
	} else {
		selinv.Run(f.sweeper, w, f.largest)
	}
	var largest [3]float64
	for layer, part := range slices.Collect(slices.Chunk(f.largest, int(f.Map.Nodes()))) {
		largest[layer] = dense.Largest(part)
	}
	f.A.Comm.Allreduce(comm.Bytes(largest[:]), comm.MaxFloat)
	x.Largest, x.LargestY = max(largest[sweep.P], largest[sweep.Q]), largest[sweep.Z]
	return x, f.interrupted()
}

// At prepares the transfer of A⁻ᵀ at some positions, which the analysis serves.
func (x *Inverse[T]) At(positions sparse.Positions) (Entries[T], error) {
	f := x.Factor
	return entries(f.Symbolic, f.Space, f.layer(x.panels, f.ofA).Data, positions, frameOfA, f.Scaling)
}

// ResultAt is At for what the caller gets: A⁻ᵀ, or the transpose of a sandwich's product.
func (x *Inverse[T]) ResultAt(positions sparse.Positions) (Entries[T], error) {
	f := x.Factor
	if !f.Sandwich {
		return x.At(positions)
	}
	p, q := f.frames()
	at := frame{q[0], p[1]}
	return entries(f.Symbolic, f.Space, f.layer(x.panels, sweep.Z).Data, positions, at, at.scaling(f.Scaling))
}
