package order

import (
	"math"
	"slices"
	"testing"

	"github.com/pselinv/pselinv/internal/analysis/adjacency"
	"github.com/pselinv/pselinv/internal/testkit/graphtest"
)

// denseCost eliminates the expanded pattern row by row.
func denseCost(g Graph, sequence []int32) (cost float64) {
	var vertex []int32
	for _, v := range sequence {
		vertex = append(vertex, slices.Repeat([]int32{v}, int(g.Weight[v]))...)
	}
	a := graphtest.Square(len(vertex), func(i, j int) bool {
		return vertex[i] == vertex[j] || slices.Contains(g.Neighbours(vertex[i]), vertex[j])
	})
	for k := range a {
		for i := k + 1; i < len(a); i++ {
			for j := k + 1; j < len(a); j++ {
				if a[i][k] && a[k][j] {
					a[i][j] = true
					cost++
				}
			}
		}
	}
	return cost
}

func TestCostMatchesElimination(t *testing.T) {
	for seed := range 200 {
		r := graphtest.Seeded(seed)
		n := 1 + r.IntN(30)
		g, sequence := randomGraph(r, n, r.IntN(3*n), 4), graphtest.Shuffled(r, n)
		if got, want := Cost(g, sequence), denseCost(g, sequence); math.Abs(got-want) > 1e-6 {
			t.Fatalf("seed %d: cost %g, want %g", seed, got, want)
		}
	}
}

func TestCriticalPathOfAPath(t *testing.T) {
	g := undirected(7, 6, func(k int) (int, int) { return k, k + 1 })
	fromOneEnd, fromBoth := eliminate(nil, g, adjacency.Identity(nil, 7)), eliminate(nil, g, []int32{0, 1, 2, 6, 5, 4, 3})
	if one, both := fromOneEnd.criticalPath(), fromBoth.criticalPath(); one != 6 || both != 3 {
		t.Errorf("critical paths %g and %g, want 6 and 3", one, both)
	}
}

func TestRotationsKeepTheTreeExact(t *testing.T) {
	for seed := range 30 {
		r := graphtest.Seeded(seed)
		n := 2 + r.IntN(90)
		g := randomGraph(r, n, r.IntN(3*n), 3)
		tree := newRotor(g, adjacency.Identity(nil, n))
		for range 2000 {
			tree.rotate(int32(r.IntN(n)), 100*r.Float64())
		}
		tracked := elimination{weight: tree.weight, border: tree.height}.cost()
		if want := denseCost(g, tree.list()); math.Abs(tracked-want) > 1e-6 {
			t.Fatalf("seed %d: the tree costs %g, its sequence %g", seed, tracked, want)
		}
	}
}
