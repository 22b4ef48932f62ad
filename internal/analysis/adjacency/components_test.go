package adjacency_test

import (
	"slices"
	"testing"

	"github.com/pselinv/pselinv/internal/analysis/adjacency"

	"github.com/pselinv/pselinv/internal/testkit/graphtest"
)

func TestComponentsMatchReachability(t *testing.T) {
	for seed := range 200 {
		r := graphtest.Seeded(seed)
		n := 1 + r.IntN(25)
		lists := make([][]int32, n)
		for range r.IntN(2 * n) {
			u := r.IntN(n)
			lists[u] = append(lists[u], int32(r.IntN(n)))
		}
		reaches := graphtest.Square(n, func(i, j int) bool { return i == j || slices.Contains(lists[i], int32(j)) })
		for k := range n {
			reaches = graphtest.Square(n, func(i, j int) bool { return reaches[i][j] || reaches[i][k] && reaches[k][j] })
		}
		component, count := adjacency.Components(graphtest.FromLists(lists))
		if distinct := slices.Compact(slices.Sorted(slices.Values(component))); !slices.Equal(distinct, adjacency.Identity(nil, count)) {
			t.Fatalf("seed %d: numbers %v for %d components", seed, distinct, count)
		}
		for i := range n {
			for j := range n {
				together := reaches[i][j] && reaches[j][i]
				if together != (component[i] == component[j]) || reaches[i][j] && component[j] > component[i] {
					t.Fatalf("seed %d: vertices %d and %d are in %d and %d", seed, i, j, component[i], component[j])
				}
			}
		}
	}
}

func TestComponentsOfALongCycle(t *testing.T) {
	const n = 300_000
	lists := make([][]int32, n)
	for v := range int32(n) {
		lists[v] = []int32{(v + 1) % n}
	}
	if _, count := adjacency.Components(graphtest.FromLists(lists)); count != 1 {
		t.Errorf("%d components", count)
	}
}
