package numeric

import (
	"cmp"
	"slices"

	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/numeric/factor"
	"github.com/pselinv/pselinv/internal/numeric/store"
	"github.com/pselinv/pselinv/internal/numeric/sweep"
	"github.com/pselinv/pselinv/internal/numeric/work"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
)

// Rounding is the unit roundoff of double precision.
const Rounding = 0x1p-53

// noteBytes is what the two sweeps note about a supernode.
var noteBytes = work.SizeOf[dense.Pivots]() + work.SizeOf[factor.Sizes]() + work.SizeOf[float64]()

// Numeric is the factor of a scaled matrix.
type Numeric[T sparse.Scalar] struct {
	*Symbolic
	Input[T]
	Space *work.Space
	factor.Summary
	// Asymmetry is by how much the values break a promise of symmetry, relative to their size.
	Asymmetry float64
	// NoPivot is a column that had no pivot, or -1. The factor is then that of a matrix with 1 added there.
	NoPivot int
	// LargestB is the largest entry of a sandwich's scaled B.
	LargestB float64

	panels      dense.Array[T] // of all layers, in turn
	layers, ofA int
	notes       []factor.Notes // by layer
	largest     []float64      // room for the inversion's notes
	spent       bool           // an inverse has taken the factor's place
}

// Factorise factors a matrix in the space's panels.
func Factorise[T sparse.Scalar](s *Symbolic, space *work.Space, in Input[T]) (*Numeric[T], error) {
	f, err := blank(s, space, in)
	if err == nil {
		err = f.load()
	}
	if err != nil {
		return nil, err
	}
	space.Factorings++
	return f, f.eliminate(func(w sweep.Work[T]) {
		if f.Sandwich {
			factor.RunTriangular(s.sweeper, w, f.notes)
		} else {
			factor.Run(s.sweeper, w, f.notes[0], f.Inertia)
		}
	})
}

// blank returns a Numeric with zero panels.
func blank[T sparse.Scalar](s *Symbolic, space *work.Space, in Input[T]) (*Numeric[T], error) {
	defer work.Timed(&space.TransferSeconds)()
	f := &Numeric[T]{Symbolic: s, Input: in, Space: space}
	f.layers, f.ofA = s.layersOf(in.Sandwich)
	nodes, copies := int(s.Map.Nodes()), f.layers*in.planes()
	notes, _, ofNotes := work.Reserve[float64](space, &space.Supernodes, f.layers*nodes*noteBytes/8)
	_, _, ofMessages := work.Reserve[T](space, &space.Messages, copies*s.bufferEntries())
	panels, zero, ofPanels := work.Reserve[T](space, &space.Panels, copies*s.Map.Entries)
	if err := comm.Agree(s.A.Comm, cmp.Or(ofNotes, ofMessages, ofPanels, space.Interrupted())); err != nil {
		space.DropPanels()
		return nil, err
	}
	if f.panels = dense.InPlanes(panels, in.planes()); !zero {
		sweep.Clear(space.Team, f.panels)
	}
	clear(notes)
	for range f.layers {
		f.notes = append(f.notes, factor.Notes{Pivots: work.Take[dense.Pivots](&notes, nodes), Sizes: work.Take[factor.Sizes](&notes, nodes)})
	}
	f.largest = notes
	return f, nil
}

// layer returns one layer of some panels.
func (f *Numeric[T]) layer(panels dense.Array[T], layer int) dense.Array[T] {
	return panels.Part(layer*f.Map.Entries, f.Map.Entries)
}

// sweepOver sets the kernels' mode, and returns the work of a sweep in the precision of some panels.
func (f *Numeric[T]) sweepOver(panels dense.Array[T], phase string) sweep.Work[T] {
	space := f.Space
	space.SetStable(f.Stable())
	buffer, _, _ := work.Reserve[T](space, &space.Messages, panels.Planes()*f.layers*f.sweeper.BufferEntries()) // blank has reserved it
	return sweep.Work[T]{
		Panels: store.Panels[T]{Map: f.Map, Values: panels}, Layers: f.layers, Buffer: dense.InPlanes(buffer, panels.Planes()),
		Team: space.Team, Urgent: space.Urgent, Stable: f.Stable(), Progress: space.Reporter(phase), Stop: &space.Stop,
	}
}

// eliminate runs one of the sweeps that leave a factor in the panels.
func (f *Numeric[T]) eliminate(run func(sweep.Work[T])) error {
	defer work.Timed(&f.Space.FactorSeconds)()
	f.sweeper.Traffic = sweep.Traffic{}
	run(f.sweepOver(f.panels, "factor"))
	if err := f.interrupted(); err != nil {
		return err
	}
	f.NoPivot = -1
	for layer, notes := range f.notes {
		summary := notes.Summarise(f.A.Comm, f.Map)
		if layer == f.ofA {
			f.Summary = summary
		}
		if layer != sweep.Z && summary.Failed >= 0 {
			f.NoPivot = slices.Index(f.Map.ColAt, int32(summary.Failed))
		}
	}
	return nil
}

// Sizes returns those of A's supernodes. It is local.
func (f *Numeric[T]) Sizes() []factor.Sizes { return f.notes[f.ofA].Sizes }

// interrupted returns an error on all ranks if one was told to stop, and so may have skipped its arithmetic.
func (f *Numeric[T]) interrupted() error { return comm.Agree(f.A.Comm, f.Space.Interrupted()) }

// Intact reports whether the factor is still there. It is local, and accepts nil.
func (f *Numeric[T]) Intact() bool { return f != nil && !f.spent }

// Determinant is det A = Phase · exp(LogAbs).
type Determinant struct {
	LogAbs float64
	Phase  complex128
}

// Determinant is local.
func (f *Numeric[T]) Determinant() Determinant {
	return Determinant{f.LogAbs - f.Scaling.LogDet(), f.Phase * complex(f.Sign(), 0)}
}

// Panels returns A's factor, rounded. It is local.
func (f *Numeric[T]) Panels() store.Panels[T] {
	return store.Panels[T]{Map: f.Map, Values: f.layer(f.panels, f.ofA).Rounded()}
}
