package static

import (
	"slices"

	"github.com/pselinv/pselinv/internal/analysis/adjacency"
)

// pairs is a matching of rows to columns; none marks the unmatched.
type pairs struct{ rowOf, colOf []int32 }

func (p pairs) join(row, col int32) { p.rowOf[col], p.colOf[row] = row, col }

func (p pairs) free(row, col int32) bool { return p.colOf[row] == none && p.rowOf[col] == none }

// transversal returns a largest matching in a square pattern, grown from as much of the diagonal as can be.
func transversal(rows adjacency.Graph) pairs {
	p := pairs{adjacency.Unset(nil, rows.Size()), adjacency.Unset(nil, rows.Size())}
	p.joinForced(rows)
	for i := range int32(rows.Size()) {
		if p.free(i, i) && slices.Contains(rows.Neighbours(i), i) {
			p.join(i, i)
		}
	}
	for p.augment(rows) {
	}
	return p
}

// joinForced matches rows that have one column left, which settles a permuted triangle in linear time.
func (p pairs) joinForced(rows adjacency.Graph) {
	cols := adjacency.Graph{Index: make([]int32, len(rows.Index))}
	cols.Start = adjacency.Transpose(rows.Start, rows.Index, func(_, to int64, row int32) { cols.Index[to] = row })
	choices := make([]int32, rows.Size())
	var forced []int32
	for i := range int32(rows.Size()) {
		if choices[i] = int32(rows.Degree(i)); choices[i] == 1 {
			forced = append(forced, i)
		}
	}
	for next := 0; next < len(forced); next++ {
		i := forced[next]
		for _, j := range rows.Neighbours(i) {
			if !p.free(i, j) {
				continue
			}
			p.join(i, j)
			for _, other := range cols.Neighbours(j) {
				if choices[other]--; choices[other] == 1 {
					forced = append(forced, other)
				}
			}
		}
	}
}

// augment is a phase of Hopcroft and Karp that also takes the longer paths. It reports whether it found any.
func (p pairs) augment(rows adjacency.Graph) (grown bool) {
	layer := adjacency.Unset(nil, rows.Size())
	var reached []int32
	for i, j := range p.colOf {
		if j == none {
			layer[i], reached = 0, append(reached, int32(i))
		}
	}
	roots := len(reached)
	for next := 0; next < len(reached); next++ {
		for _, j := range rows.Neighbours(reached[next]) {
			if i := p.rowOf[j]; i != none && layer[i] == none {
				layer[i], reached = layer[reached[next]]+1, append(reached, i)
			}
		}
	}
	edge := slices.Clone(rows.Start)
	var path []int32
	for _, root := range reached[:roots] {
		for path = append(path[:0], root); len(path) > 0; {
			i := path[len(path)-1]
			if edge[i] == rows.Start[i+1] {
				layer[i], path = none, path[:len(path)-1]
				continue
			}
			owner := p.rowOf[rows.Index[edge[i]]]
			edge[i]++
			if owner == none {
				for _, row := range path {
					p.join(row, rows.Index[edge[row]-1])
					layer[row] = none
				}
				grown = true
				break
			}
			if layer[owner] == layer[i]+1 {
				path = append(path, owner)
			}
		}
	}
	return grown
}
