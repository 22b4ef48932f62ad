package symbolic

import (
	"slices"

	"github.com/pselinv/pselinv/internal/analysis/adjacency"
	"github.com/pselinv/pselinv/internal/analysis/scratch"
	"github.com/pselinv/pselinv/internal/sys/comm"
)

// graph holds the edges of A + Aᵀ at a range of vertices, each marked with the directions in which A has it.
// The neighbours of vertex first+u are index[start[u]:start[u+1]]. They ascend, so that the order found does not
// depend on how the caller stored A, and there are no loops.
type graph struct {
	work   *scratch.Stack
	weight []int32 // of all vertices
	first  int32
	start  []int64
	index  []int32
	// Bit Lower: A has an entry in this vertex's rows; bit Upper: in its columns. If all have both, it is nil on all ranks.
	sides []uint8
}

const bothSides = 1<<Lower | 1<<Upper

func (g *graph) owned() int32 { return int32(len(g.start) - 1) }

// filter returns the graph with only the edges that pass.
func (g *graph) filter(keep func(u, v int32, sides uint8) bool) *graph {
	f := &graph{work: g.work, weight: g.weight, first: g.first, start: scratch.Make[int64](g.work, len(g.start)),
		index: scratch.Make[int32](g.work, len(g.index))[:0], sides: scratch.Make[uint8](g.work, len(g.index))[:0]}
	for u := range g.owned() {
		for e := g.start[u]; e < g.start[u+1]; e++ {
			if keep(g.first+u, g.index[e], g.sides[e]) {
				f.index, f.sides = append(f.index, g.index[e]), append(f.sides, g.sides[e])
			}
		}
		f.start[u+1] = int64(len(f.index))
	}
	return f
}

// gather returns the whole graph on rank 0.
func (g *graph) gather(c comm.Comm) adjacency.Graph {
	if c.Size() == 1 {
		return adjacency.Graph{Start: g.start, Index: g.index, Weight: g.weight}
	}
	degrees := make([]int64, g.owned())
	for u := range degrees {
		degrees[u] = g.start[u+1] - g.start[u]
	}
	start := append([]int64{0}, comm.Gather(c, degrees, 0)...)
	accumulate(start)
	return adjacency.Graph{Start: start, Index: comm.Gather(c, g.index, 0), Weight: g.weight}
}

// decouple drops the edges between strongly connected components, and returns each vertex's component.
func (g *graph) decouple(c comm.Comm) []int32 {
	directed := g.filter(func(_, _ int32, sides uint8) bool { return sides&(1<<Lower) != 0 }).gather(c)
	var component []int32
	if c.Rank() == 0 {
		component, _ = adjacency.Components(directed)
	}
	if component = comm.Broadcast(c, component, 0); slices.Max(component) > 0 {
		*g = *g.filter(func(u, v int32, _ uint8) bool { return component[u] == component[v] })
	}
	return component
}
