package numeric

import (
	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/numeric/solve"
	"github.com/pselinv/pselinv/internal/numeric/store"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
)

// ScratchRows returns the scratch of a substitution, in rows of the vectors.
func (f *Numeric[T]) ScratchRows() int {
	if f.solves == nil {
		f.solves = solve.New(f.A.Comm, f.Map, f.settings.Tree)
	}
	return f.solves.ScratchRows() * f.Space.Team.Threads()
}

// Substitute overwrites vectors with the scaled matrix's solutions, or with its transpose's. Their rows are in the
// factor's order; each comes on one rank and is zero on the others, and they leave whole on every rank. Neither they nor
// the scratch are Go memory. Vectors in double precision round a wide factor.
// Without Serves.Solves, the matrix is the diagonal blocks of the block triangular form.
func (f *Numeric[T]) Substitute(vectors dense.Matrix[T], scratch dense.Array[T], transposed bool) {
	f.spread(vectors)
	solve.Run(f.solves, f.solving(vectors, scratch), transposed)
	f.join(vectors)
}

// SubstituteOwn is Substitute for rows that come and leave on the owner of their diagonal block.
// With back, it only multiplies by Û⁻¹, or by L̂⁻ᵀ.
func (f *Numeric[T]) SubstituteOwn(vectors dense.Matrix[T], scratch dense.Array[T], transposed, back bool) {
	if back {
		solve.Back(f.solves, f.solving(vectors, scratch), transposed)
	} else {
		solve.Run(f.solves, f.solving(vectors, scratch), transposed)
	}
}

// Colour is Substitute with G in place of A⁻¹, where G Gᵀ = A⁻¹. The factor is symmetric and real.
func Colour(f *Numeric[float64], vectors dense.Matrix[float64], scratch dense.Array[float64]) error {
	var err error
	if f.spread(vectors); !solve.Colour(f.solves, f.solving(vectors, scratch)) {
		err = fault.New(fault.Argument, "a sample needs a positive definite matrix, and this one is not")
	}
	f.join(vectors)
	return comm.Agree(f.A.Comm, err)
}

// join gives every rank all rows. One rank has each, so the sums are exact.
func (f *Numeric[T]) join(vectors dense.Matrix[T]) {
	for plane := range vectors.Planes() {
		comm.Sum(f.A.Comm, vectors.Plane(plane))
	}
}

// spread leaves each row on the owner of its diagonal block alone.
func (f *Numeric[T]) spread(vectors dense.Matrix[T]) {
	if f.A.Comm.Size() == 1 {
		return
	}
	f.join(vectors)
	for k := range f.Map.Nodes() {
		if !f.Map.Owns(k) {
			dense.Zero(vectors.Slice(int(f.Map.First[k]), f.Map.Width(k)))
		}
	}
}

func (f *Numeric[T]) solving(vectors dense.Matrix[T], scratch dense.Array[T]) solve.Work[T] {
	f.Space.SetStable(true) // the three-product complex form has no componentwise error bound
	panels := f.layer(f.panels, f.ofA)
	if vectors.Planes() == 1 {
		panels = panels.Rounded()
	}
	return solve.Work[T]{Panels: store.Panels[T]{Map: f.Map, Values: panels}, Vectors: vectors, Scratch: scratch, Team: f.Space.Team}
}
