package solver

import (
	"cmp"
	"math"

	"github.com/pselinv/pselinv/internal/analysis/layout"
	"github.com/pselinv/pselinv/internal/analysis/order"
	"github.com/pselinv/pselinv/internal/analysis/schedule"
	"github.com/pselinv/pselinv/internal/numeric"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/splitmix"
)

const (
	defaultTolerance = 1e-8
	widestSupernode  = 1024
	mostThreads      = 1024
)

func checkedTolerance(tolerance float64) (float64, error) {
	if !(tolerance >= 0) {
		return 0, fault.New(fault.Argument, "the tolerance is %g; it must be positive, or 0 for the default", tolerance)
	}
	return cmp.Or(tolerance, defaultTolerance), nil
}

// resolve checks the options, and replaces zeros with the defaults for a pattern on so many ranks.
func (o *Options) resolve(a *sparse.Pattern, ranks int) (s numeric.Settings, err error) {
	for _, field := range []struct {
		name        string
		value, most int64
	}{
		{"the set of prepared selections", int64(o.Prepare &^ (Solves | Imports)), int64(sparse.AllSelections)},
		{"the ordering", int64(o.Ordering), int64(order.Auto)},
		{"the number of grid rows", int64(o.GridRows), int64(ranks)},
		{"the number of grid columns", int64(o.GridCols), int64(ranks)},
		{"the tree", int64(o.Tree), int64(schedule.Flat)},
		{"the widest supernode", int64(o.MaxWidth), widestSupernode},
		{"the number of threads", int64(o.Threads), mostThreads},
		{"the rung", int64(o.Rung), int64(Threshold)},
		{"the number of expected calls", int64(o.ExpectedCalls), math.MaxInt64},
		{"the memory limit", o.MemoryLimit, math.MaxInt64},
	} {
		if field.value < 0 || field.value > field.most {
			return s, fault.New(fault.Argument, "%s is %d; it must be from 0 to %d", field.name, field.value, field.most)
		}
	}
	grid := layout.Grid{Rows: o.GridRows, Cols: o.GridCols}
	switch {
	case grid.Rows == 0 && grid.Cols == 0:
		grid = layout.SquarestGrid(ranks)
	case grid.Rows == 0:
		grid.Rows = ranks / grid.Cols
	case grid.Cols == 0:
		grid.Cols = ranks / grid.Rows
	}
	if grid.Ranks() != ranks {
		return s, fault.New(fault.Argument, "a grid of %d x %d does not fit %d ranks", grid.Rows, grid.Cols, ranks)
	}
	o.GridRows, o.GridCols = grid.Rows, grid.Cols
	o.Symmetric = o.Symmetric || a.Triangle != sparse.Full
	o.MaxWidth = cmp.Or(o.MaxWidth, layout.DefaultWidth(int(a.N), ranks))
	o.Threads = cmp.Or(o.Threads, 1)
	s = numeric.Settings{
		Ordering: o.Ordering, Calls: o.ExpectedCalls, Complex: o.Complex, Grid: grid, Tree: o.Tree, PlainLayout: o.PlainLayout,
		MaxWidth: o.MaxWidth, Threads: o.Threads, Deterministic: o.Deterministic,
	}
	if o.Tolerance, err = checkedTolerance(o.Tolerance); err == nil {
		s.Sequence, err = o.sequence(a)
	}
	return s, err
}

// arguments returns the options that all ranks must pass alike.
func (o *Options) arguments(sequence []int32) []comm.Argument {
	var hash uint64
	for _, row := range sequence {
		hash = splitmix.Hash(hash + uint64(row))
	}
	return []comm.Argument{
		comm.Flag("whether the matrix is symmetric", o.Symmetric),
		comm.Flag("the scalar type", o.Complex),
		comm.Int("the prepared selections", int64(o.Prepare)),
		comm.Int("the ordering", int64(o.Ordering)),
		comm.Int("the permutation", int64(hash)),
		comm.Int("the grid", int64(o.GridRows)),
		comm.Int("the tree", int64(o.Tree)),
		comm.Flag("the plain layout", o.PlainLayout),
		comm.Int("the widest supernode", int64(o.MaxWidth)),
		comm.Float("the tolerance", o.Tolerance),
		comm.Flag("keeping the factor", o.KeepFactor),
		comm.Int("the expected calls", o.ExpectedCalls),
		comm.Int("the rung", int64(o.Rung)),
		comm.Flag("bit-identical results", o.Deterministic),
	}
}

// sequence returns the caller's order of elimination from 0, or nil if there is none.
func (o *Options) sequence(a *sparse.Pattern) ([]int32, error) {
	if o.Ordering != order.Given {
		return nil, nil
	}
	if int64(len(o.Permutation)) != a.N {
		return nil, fault.New(fault.Argument, "the permutation has %d entries, but the matrix has %d rows", len(o.Permutation), a.N)
	}
	sequence, seen := make([]int32, a.N), make([]bool, a.N)
	for k, given := range o.Permutation {
		row := given - int64(a.Base)
		if row < 0 || row >= a.N || seen[row] {
			return nil, fault.New(fault.Argument, "the permutation's entry %d is %d, which is out of range or repeated", k+a.Base, given)
		}
		sequence[k], seen[row] = int32(row), true
	}
	return sequence, nil
}
