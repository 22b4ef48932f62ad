package adjacency

import "github.com/pselinv/pselinv/internal/analysis/scratch"

// None stands for no vertex.
const None = -1

// Graph is a weighted graph in 0-based compressed rows, without loops or repeated edges.
type Graph struct {
	Start  []int64
	Index  []int32
	Weight []int32 // the number of matrix rows behind each vertex
}

// Size returns the number of vertices.
func (g Graph) Size() int { return max(len(g.Start)-1, 0) }

// Neighbours returns those of a vertex.
func (g Graph) Neighbours(v int32) []int32 { return g.Index[g.Start[v]:g.Start[v+1]] }

// Degree returns their number.
func (g Graph) Degree(v int32) int { return int(g.Start[v+1] - g.Start[v]) }

// TotalWeight returns that of all vertices.
func (g Graph) TotalWeight() (total int64) {
	for _, w := range g.Weight {
		total += int64(w)
	}
	return total
}

// Induced returns the subgraph on vertices, numbered as they are listed.
// The workspace local holds None for every vertex, before and after.
func (g Graph) Induced(work *scratch.Stack, vertices, local []int32) Graph {
	edges := 0
	for i, v := range vertices {
		local[v] = int32(i)
		edges += g.Degree(v)
	}
	sub, end := Graph{scratch.Make[int64](work, len(vertices)+1), scratch.Make[int32](work, edges), scratch.Make[int32](work, len(vertices))}, 0
	for i, v := range vertices {
		for _, u := range g.Neighbours(v) {
			sub.Index[end] = local[u]
			end += 1 + int(local[u]>>31)
		}
		sub.Start[i+1], sub.Weight[i] = int64(end), g.Weight[v]
	}
	for _, v := range vertices {
		local[v] = None
	}
	sub.Index = sub.Index[:end]
	return sub
}

// Transpose returns the column offsets of a square pattern in compressed rows, and has move carry each entry over.
func Transpose(start []int64, index []int32, move func(from, to int64, row int32)) []int64 {
	n := len(start) - 1
	next := make([]int64, n+2)
	for _, j := range index[:start[n]] {
		next[j+2]++
	}
	for j := range n {
		next[j+2] += next[j+1]
	}
	for i := range n {
		for from := start[i]; from < start[i+1]; from++ {
			move(from, next[index[from]+1], int32(i))
			next[index[from]+1]++
		}
	}
	return next[:n+1]
}
