package order

import (
	"github.com/pselinv/pselinv/internal/analysis/adjacency"
	"github.com/pselinv/pselinv/internal/queue"
)

// sweep orders a connected graph in the manner of King and Sloan: from a far vertex on, it takes next the vertex
// of the front that brings the least new weight into it, and the oldest of those.
// On a wire this keeps two cross-sections in the front, where nested dissection keeps up to three.
func sweep(g Graph, far int32) []int32 {
	n := g.Size()
	growth, arrival, done := make([]float64, n), adjacency.Unset(nil, n), make([]bool, n)
	for v := range int32(n) {
		for _, u := range g.Neighbours(v) {
			growth[v] += float64(g.Weight[u])
		}
	}
	sequence := make([]int32, 0, n)
	var front queue.Queue[float64]
	offer := func(v int32) {
		if arrival[v] != none && !done[v] {
			front.Push(growth[v]+float64(arrival[v])/float64(n), v)
		}
	}
	enter := func(v int32) {
		if arrival[v] != none {
			return
		}
		arrival[v] = int32(len(sequence))
		offer(v)
		for _, u := range g.Neighbours(v) {
			growth[u] -= float64(g.Weight[v])
			offer(u)
		}
	}
	enter(far)
	for len(sequence) < n {
		if _, v := front.Pop(); !done[v] {
			done[v], sequence = true, append(sequence, v)
			for _, u := range g.Neighbours(v) {
				enter(u)
			}
		}
	}
	return sequence
}
