package order

import (
	"math"
	"slices"
	"testing"

	"github.com/pselinv/pselinv/internal/generate"
	"github.com/pselinv/pselinv/internal/testkit/graphtest"
)

// lightestCut tries every set of vertices for one that keeps the sources from the drains.
func lightestCut(f *network) int32 {
	n, lightest := f.Size(), int32(math.MaxInt32)
	for cut := range 1 << n {
		weight, seen, visit := int32(0), make([]uint8, n), make([]int32, n+1)
		for v := range n {
			seen[v] = uint8(cut >> v & 1)
			weight += int32(seen[v]) * f.Weight[v]
		}
		leaks := func(node int32) bool {
			return seen[node/2] == 0 && slices.ContainsFunc(flood(f.Graph, node/2, visit, nil, seen), func(v int32) bool { return f.drains[v] })
		}
		if !slices.ContainsFunc(f.sources, leaks) {
			lightest = min(lightest, weight)
		}
	}
	return lightest
}

func TestFlowFindsTheLightestCut(t *testing.T) {
	for seed := range 300 {
		r := graphtest.Seeded(seed)
		n := 6 + r.IntN(6)
		f := newNetwork(nil, randomGraph(r, n, n+r.IntN(2*n), 1+r.IntN(9)))
		for v := range int32(1 + r.IntN(4)) {
			f.sources, f.drains[n-1-int(v)] = append(f.sources, 2*v), true
		}
		f.saturate()
		weight := int32(0)
		for v, w := range f.Weight {
			if f.distance[2*v] > 0 && f.distance[2*v+1] == 0 {
				weight += w
			}
		}
		if want := lightestCut(f); weight != want {
			t.Fatalf("seed %d: a cut of weight %d, want %d", seed, weight, want)
		}
	}
}

func TestTighteningShortensAFront(t *testing.T) {
	mesh := graphtest.Must(generate.Mesh(60))(t)
	g := fromRows(mesh.Pattern(0, mesh.N), 3)
	front := spread(nil, g, 0, g.TotalWeight(), usualLimit).split(nil, g)
	s := tighten(nil, g, front, usualLimit)
	if wantSeparator(t, g, s); s.weights[between] >= front.weights[between] {
		t.Errorf("a separator of weight %d, from one of %d", s.weights[between], front.weights[between])
	}
}
