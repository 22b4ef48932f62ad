package sparse

import (
	"cmp"
	"slices"
)

// Entry is a value at a position, counted from 0.
type Entry[T Scalar] struct {
	Row, Col int32
	Value    T
}

// Assemble returns the n × n matrix of the entries, with sorted rows and duplicates summed in the order given.
func Assemble[T Scalar](n int, entries []Entry[T]) CSR[T] {
	end := make([]int64, n+1)
	for _, e := range entries {
		end[e.Row+1]++
	}
	for i := range n {
		end[i+1] += end[i]
	}
	byRow := make([]Entry[T], len(entries))
	for _, e := range entries {
		byRow[end[e.Row]] = e
		end[e.Row]++
	}
	a := CSR[T]{N: n, Start: make([]int64, n+1), Index: make([]int32, 0, len(entries)), Values: make([]T, 0, len(entries))}
	for i, from := 0, int64(0); i < n; i, from = i+1, end[i] {
		row := byRow[from:end[i]]
		slices.SortStableFunc(row, func(x, y Entry[T]) int { return cmp.Compare(x.Col, y.Col) })
		for at, e := range row {
			if at > 0 && e.Col == row[at-1].Col {
				a.Values[len(a.Values)-1] += e.Value
			} else {
				a.Index, a.Values = append(a.Index, e.Col), append(a.Values, e.Value)
			}
		}
		a.Start[i+1] = int64(len(a.Index))
	}
	return a
}
