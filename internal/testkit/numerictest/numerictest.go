package numerictest

import (
	"github.com/pselinv/pselinv/internal/analysis/layout"
	"github.com/pselinv/pselinv/internal/analysis/order"
	"github.com/pselinv/pselinv/internal/numeric"
	"github.com/pselinv/pselinv/internal/numeric/scale"
	"github.com/pselinv/pselinv/internal/numeric/work"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

// Case is a matrix, and how to factor it. It is eliminated in its own order, with no pivoting.
type Case[T sparse.Scalar] struct {
	N int
	// Entry is 0 where nothing is stored, but for the diagonal.
	Entry func(i, j int) T
	// Extra, if set, says which entries of the inverse form the extra selection.
	Extra           func(i, j int) bool
	Symmetric, Wide bool
}

// Must panics at an error.
func Must[V any](value V, err error) V {
	if err != nil {
		panic(err)
	}
	return value
}

// With hands the factor to use, and then frees it. The ranks share the rows evenly. It is collective.
func (m Case[T]) With(c comm.Comm, use func(f *numeric.Numeric[T])) {
	var arena offheap.Arena
	defer arena.Free()
	var values []T
	pattern := m.pattern(c, func(i, j int) bool {
		stored := i == j || m.Entry(i, j) != 0
		if stored {
			values = append(values, m.Entry(i, j))
		}
		return stored
	})
	var extra *sparse.Pattern
	needs := numeric.Needs{Selections: sparse.Inverse | sparse.Diagonal, Solves: true}
	if m.Extra != nil {
		extra, needs.Selections = m.pattern(c, m.Extra), sparse.AllSelections
	}
	a, monitor := Must(sparse.Distribute(c, &arena, pattern, extra)), &work.Monitor{}
	settings := numeric.Settings{Ordering: order.Natural, Grid: layout.SquarestGrid(c.Size()), MaxWidth: 1, Threads: 1}
	analysis := Must(numeric.Analyse(a, &arena, monitor, &settings, numeric.Method{Symmetric: m.Symmetric}, needs))
	space := Must(work.New(c, &arena, monitor, m.N, 1))
	defer space.Free()
	scaling := Must(scale.Equilibrate(a, space, values, scale.Options{Symmetric: m.Symmetric}))
	use(Must(numeric.Factorise(analysis, space, numeric.Input[T]{Values: values, Scaling: scaling, Wide: m.Wide})))
}

func (m Case[T]) pattern(c comm.Comm, stored func(i, j int) bool) *sparse.Pattern {
	first, end := m.N*c.Rank()/c.Size(), m.N*(c.Rank()+1)/c.Size()
	p := &sparse.Pattern{N: int64(m.N), First: int64(first), Count: int64(end - first), Pointers: sparse.Integers{Narrow: []int32{0}}}
	for i := first; i < end; i++ {
		for j := range m.N {
			if stored(i, j) {
				p.Indices.Narrow = append(p.Indices.Narrow, int32(j))
			}
		}
		p.Pointers.Narrow = append(p.Pointers.Narrow, int32(len(p.Indices.Narrow)))
	}
	return p
}

// Chain returns the tridiagonal matrix with one value on its diagonal, and one each below and above it.
func Chain[T sparse.Scalar](n int, below, diagonal, above T) Case[T] {
	return Case[T]{N: n, Symmetric: below == above, Entry: func(i, j int) T { return map[int]T{-1: below, 0: diagonal, 1: above}[j-i] }}
}

// FreeChain returns the Laplacian of a path, which is singular, plus a shift.
func FreeChain(n int, shift float64) Case[float64] {
	m := Chain(n, -1, 2+shift, -1)
	inner := m.Entry
	m.Entry = func(i, j int) float64 {
		if i == j && i%(n-1) == 0 {
			return 1 + shift
		}
		return inner(i, j)
	}
	return m
}
