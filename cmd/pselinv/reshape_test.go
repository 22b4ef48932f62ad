package main

import (
	"slices"
	"testing"

	"github.com/pselinv/pselinv/internal/matfile"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

func TestUnion(t *testing.T) {
	var arena offheap.Arena
	defer arena.Free()
	a := &matfile.Matrix[float64]{Rows: sparse.Rows{N: 5, First: 1, Start: []int64{0, 2, 2}, Index: []int32{0, 4}}, Values: []float64{7, 8}}
	b := &sparse.Rows{N: 5, First: 1, Start: []int64{0, 2, 3}, Index: []int32{3, 4, 0}}
	union := must(unite(&arena, &a.Rows, b, a.Identity()))
	if !slices.Equal(union.Start, []int64{0, 4, 6}) || !slices.Equal(union.Index, []int32{0, 1, 3, 4, 0, 2}) {
		t.Fatalf("union: %+v", union)
	}
	if got := must(valuesOn(a, union, &arena)); !slices.Equal(got, []float64{7, 0, 0, 8, 0, 0}) {
		t.Errorf("values: %v", got)
	}
}
