package order

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pselinv/pselinv/internal/generate"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/testkit/graphtest"
)

func undirected(n, edges int, edge func(k int) (u, v int)) Graph {
	lists := make([][]int32, n)
	for k := range edges {
		u, v := edge(k)
		lists[u], lists[v] = append(lists[u], int32(v)), append(lists[v], int32(u))
	}
	return graphtest.FromLists(lists)
}

func randomGraph(r *rand.Rand, n, edges, heaviest int) Graph {
	g := undirected(n, edges, func(int) (int, int) { return r.IntN(n), r.IntN(n) })
	for v := range g.Weight {
		g.Weight[v] = int32(1 + r.IntN(heaviest))
	}
	return g
}

func fromRows(rows *sparse.Rows, weight int32) Graph {
	lists := make([][]int32, rows.N)
	for v := range lists {
		lists[v] = slices.Clone(rows.Line(v))
	}
	g := graphtest.FromLists(lists)
	g.Weight = slices.Repeat([]int32{weight}, rows.N)
	return g
}

func gridGraph(t testing.TB, cells ...int) Graph {
	m := graphtest.Must(generate.Grid{Cells: cells}.Matrix())(t)
	return fromRows(m.Pattern(0, m.N), 1)
}

func atomGraph(t testing.TB, l generate.Lattice) Graph {
	return fromRows(graphtest.Must(l.Atoms())(t), int32(l.Orbitals))
}
