package graphtest

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pselinv/pselinv/internal/analysis/adjacency"
)

// Seeded returns a generator.
func Seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 7)) }

// FromLists returns the graph with those neighbours, less loops and repeats, and unit weights.
func FromLists(lists [][]int32) adjacency.Graph {
	g := adjacency.Graph{Start: []int64{0}}
	for v, list := range lists {
		slices.Sort(list)
		g.Index = append(g.Index, slices.DeleteFunc(slices.Compact(list), func(u int32) bool { return int(u) == v })...)
		g.Start, g.Weight = append(g.Start, int64(len(g.Index))), append(g.Weight, 1)
	}
	return g
}

// Must returns a result, or fails the test with the error.
func Must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

// Shuffled returns a random permutation.
func Shuffled(r *rand.Rand, n int) []int32 {
	p := adjacency.Identity(nil, n)
	r.Shuffle(n, func(i, j int) { p[i], p[j] = p[j], p[i] })
	return p
}

// WantPermutation fails the test unless p is one, of n numbers.
func WantPermutation(t testing.TB, p []int32, n int) {
	t.Helper()
	if !slices.Equal(slices.Sorted(slices.Values(p)), adjacency.Identity(nil, n)) {
		t.Fatalf("%d numbers are no permutation of %d", len(p), n)
	}
}

// Square returns a dense matrix.
func Square[T any](n int, entry func(i, j int) T) [][]T {
	a := make([][]T, n)
	for i := range a {
		a[i] = make([]T, n)
		for j := range n {
			a[i][j] = entry(i, j)
		}
	}
	return a
}
