package main

import (
	"slices"

	"github.com/pselinv/pselinv/internal/matfile"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

// unite returns the positions that are in any of the patterns, which are ascending and cover the same rows.
func unite(arena *offheap.Arena, patterns ...*sparse.Rows) (*sparse.Rows, error) {
	var line []int32
	merged := func(i int) []int32 {
		line = line[:0]
		for k, p := range patterns {
			if k == 0 || !slices.Equal(line, p.Line(i)) {
				line = append(line, p.Line(i)...)
			}
		}
		slices.Sort(line)
		return slices.Compact(line)
	}
	first := patterns[0]
	union := &sparse.Rows{N: first.N, First: first.First}
	var err error
	if union.Start, err = offheap.Make[int64](arena, len(first.Start)); err != nil {
		return nil, err
	}
	for i := range first.Count() {
		union.Start[i+1] = union.Start[i] + int64(len(merged(i)))
	}
	if union.Index, err = offheap.Make[int32](arena, int(union.Start[first.Count()])); err != nil {
		return nil, err
	}
	for i := range first.Count() {
		copy(union.Line(i), merged(i))
	}
	return union, nil
}

// valuesOn returns a matrix's values on a pattern that contains its own, with zeros at the other positions.
func valuesOn[V any](m *matfile.Matrix[V], wider *sparse.Rows, arena *offheap.Arena) ([]V, error) {
	values, err := offheap.Make[V](arena, len(wider.Index))
	if err != nil {
		return nil, err
	}
	for i := range m.Count() {
		slot := wider.Start[i]
		for k := m.Start[i]; k < m.Start[i+1]; k++ {
			for wider.Index[slot] != m.Index[k] {
				slot++
			}
			values[slot] = m.Values[k]
		}
	}
	return values, nil
}

// denseColumns returns the local rows of the first count columns, dense and one column after another.
func denseColumns[V any](m *matfile.Matrix[V], count int, arena *offheap.Arena) ([]V, error) {
	values, err := offheap.Make[V](arena, count*m.Count())
	for i := 0; i < m.Count() && err == nil; i++ {
		for k := m.Start[i]; k < m.Start[i+1]; k++ {
			values[int(m.Index[k])*m.Count()+i] = m.Values[k]
		}
	}
	return values, err
}
