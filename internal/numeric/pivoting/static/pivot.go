package static

import (
	"math/cmplx"
	"slices"

	"github.com/pselinv/pselinv/internal/analysis/adjacency"
	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/cast"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

// Pivot factors a with threshold partial pivoting, taking the columns in the given sequence, and returns the
// pivot row of each. The diagonal is kept while it reaches threshold times the largest candidate.
// The error is a *Singular if a column has no pivot, and fault.Limit if L and U pass maxEntries together.
//
// The method is Gilbert and Peierls's, with Eisenstat and Liu's pruning. It reads only L again, so U is not stored.
func Pivot[T sparse.Scalar](a sparse.CSR[T], columns []int32, threshold float64, maxEntries int64) (rows []int32, err error) {
	if a.N == 0 {
		return nil, nil
	}
	if err = offheap.Probe(128 * int64(a.N)); err != nil {
		return nil, err
	}
	f := &leftLooking[T]{lower: make([]column[T], a.N), x: make([]T, a.N), pivotal: make([]bool, a.N), seen: adjacency.Unset(nil, a.N)}
	defer f.arena.Free()
	entries, err := f.allocate(int(a.Start[a.N]))
	if err != nil {
		return nil, err
	}
	start := adjacency.Transpose(a.Start, a.Index, func(from, to int64, row int32) {
		entries.rows[to], entries.values[to] = row, a.Values[from]
	})
	diagonal := pairs{adjacency.Identity(nil, a.N), adjacency.Identity(nil, a.N)}
	rows = make([]int32, a.N)
	for k, j := range columns {
		f.solve(j, entries.rows[start[j]:start[j+1]], entries.values[start[j]:start[j+1]])
		if f.entries += int64(len(f.upper) + len(f.candidates)); f.entries > maxEntries {
			return nil, fault.New(fault.Limit, "the search for pivots needs a factor of more than %d entries", maxEntries)
		}
		rows[k] = f.choose(diagonal.rowOf[j], threshold)
		if rows[k] == none {
			return nil, &Singular{Row: none, Col: int(j), Structural: len(f.candidates) == 0}
		}
		// The column that loses its diagonal row takes this column's instead.
		diagonal.join(diagonal.rowOf[j], diagonal.colOf[rows[k]])
		if err = f.store(rows[k]); err != nil {
			return nil, err
		}
		f.prune(rows[k])
	}
	return rows, nil
}

// column is a column of L, without its unit diagonal.
type column[T sparse.Scalar] struct {
	rows   []int32
	values []T
	search int32 // the leading rows that a search must follow
	pruned bool
}

type leftLooking[T sparse.Scalar] struct {
	arena   offheap.Arena
	spare   column[T]   // allocated and not yet used
	lower   []column[T] // by pivot row
	pivotal []bool
	entries int64

	x          []T     // the current column; zero between columns
	seen       []int32 // the last column that reached each row
	upper      []int32 // the current column's pivotal rows, each after those it updates
	candidates []int32 // its other rows
	path       []searchStep
}

type searchStep struct{ row, next int32 }

func (f *leftLooking[T]) allocate(count int) (c column[T], err error) {
	if count > len(f.spare.rows) {
		chunk := max(count, int(min(f.entries, 1<<22)), 1<<12)
		if f.spare.rows, err = offheap.Make[int32](&f.arena, chunk); err != nil {
			return c, err
		}
		if f.spare.values, err = offheap.Make[T](&f.arena, chunk); err != nil {
			return c, err
		}
	}
	c.rows, f.spare.rows = f.spare.rows[:count], f.spare.rows[count:]
	c.values, f.spare.values = f.spare.values[:count], f.spare.values[count:]
	return c, nil
}

// solve sets x to L⁻¹ times column j.
func (f *leftLooking[T]) solve(j int32, rows []int32, values []T) {
	f.upper, f.candidates = f.upper[:0], f.candidates[:0]
	x := f.x
	for e, i := range rows {
		if values[e] != 0 {
			x[i] += values[e]
			f.reach(j, i)
		}
	}
	for k := len(f.upper) - 1; k >= 0; k-- {
		c, u := &f.lower[f.upper[k]], x[f.upper[k]]
		x[f.upper[k]] = 0
		multipliers := c.values[:len(c.rows)]
		for e, i := range c.rows {
			x[i] -= multipliers[e] * u
		}
	}
}

// reach adds the rows that an entry in the given row fills, depth first.
func (f *leftLooking[T]) reach(j, row int32) {
	for {
		if f.seen[row] != j {
			if f.seen[row] = j; f.pivotal[row] {
				f.path = append(f.path, searchStep{row, 0})
			} else {
				f.candidates = append(f.candidates, row)
			}
		}
		for row = none; row == none; {
			if len(f.path) == 0 {
				return
			}
			top := &f.path[len(f.path)-1]
			if c := &f.lower[top.row]; top.next < c.search {
				row = c.rows[top.next]
				top.next++
			} else {
				f.upper, f.path = append(f.upper, top.row), f.path[:len(f.path)-1]
			}
		}
	}
}

func magnitude[T sparse.Scalar](value T) float64 {
	if dense.IsComplex[T]() {
		return cmplx.Abs(cast.ToComplex(value))
	}
	return dense.Abs1(value)
}

// choose returns the pivot row, or none.
func (f *leftLooking[T]) choose(preferred int32, threshold float64) int32 {
	best, largest := int32(none), 0.0
	for _, i := range f.candidates {
		if size := magnitude(f.x[i]); size > largest {
			best, largest = i, size
		}
	}
	if size := magnitude(f.x[preferred]); size > 0 && size >= threshold*largest {
		return preferred
	}
	return best
}

func (f *leftLooking[T]) store(pivot int32) error {
	c, err := f.allocate(len(f.candidates) - 1)
	if err != nil {
		return err
	}
	divisor := f.x[pivot]
	for _, i := range f.candidates {
		if i != pivot {
			c.rows[c.search], c.values[c.search] = i, f.x[i]/divisor
			c.search++
		}
		f.x[i] = 0
	}
	f.lower[pivot], f.pivotal[pivot] = c, true
	return nil
}

// prune shortens the search of each column that updated the new one and holds its pivot row: the rows that are
// not yet pivotal are reached through the new column.
func (f *leftLooking[T]) prune(pivot int32) {
	for _, row := range f.upper {
		c := &f.lower[row]
		if c.pruned || !slices.Contains(c.rows, pivot) {
			continue
		}
		c.pruned, c.search = true, 0
		for e, i := range c.rows {
			if f.pivotal[i] {
				c.rows[e], c.rows[c.search] = c.rows[c.search], i
				c.values[e], c.values[c.search] = c.values[c.search], c.values[e]
				c.search++
			}
		}
	}
}
