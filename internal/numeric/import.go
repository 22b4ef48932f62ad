package numeric

import (
	"github.com/pselinv/pselinv/internal/analysis/symbolic"
	"github.com/pselinv/pselinv/internal/numeric/factor"
	"github.com/pselinv/pselinv/internal/numeric/imported"
	"github.com/pselinv/pselinv/internal/numeric/pivoting"
	"github.com/pselinv/pselinv/internal/numeric/store"
	"github.com/pselinv/pselinv/internal/numeric/sweep"
	"github.com/pselinv/pselinv/internal/numeric/work"
	"github.com/pselinv/pselinv/internal/sparse"
)

// ImportedOrder returns the order of another solver's pivots. It is local.
func ImportedOrder[T sparse.Scalar](a *sparse.Distributed, given *imported.Checked[T]) pivoting.Order {
	if a.ByColumn {
		return pivoting.Given(given.Cols.At, given.Rows.At)
	}
	return pivoting.Given(given.Rows.At, given.Cols.At)
}

// Import is Factorise from another solver's L and U. The analysis has their order, and serves solves.
func Import[T sparse.Scalar](s *Symbolic, space *work.Space, in Input[T], given *imported.Checked[T]) (*Numeric[T], error) {
	f, err := blank(s, space, in)
	if err != nil {
		return nil, err
	}
	stop := work.Timed(&space.TransferSeconds)
	target := imported.Target[T]{Panels: store.Panels[T]{Map: s.Map, Values: f.panels}, Transposed: s.A.ByColumn}
	target.RowExponents, target.ColExponents = in.Scaling.Sides(s.A.ByColumn)
	imported.Place(s.A.Comm, given, target)
	stop()
	unit := symbolic.Lower
	if s.A.ByColumn {
		unit = symbolic.Upper
	}
	return f, f.eliminate(func(w sweep.Work[T]) { factor.Convert(s.sweeper, w, f.notes[0], unit) })
}
