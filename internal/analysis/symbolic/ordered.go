package symbolic

import (
	"github.com/pselinv/pselinv/internal/analysis/scratch"
	"github.com/pselinv/pselinv/internal/sys/workers"
)

// orderedGraph is a graph whose vertices are numbered, and stored, in a fill-reducing order. Later permutations move
// them only a little, so the passes over it stay in the cache however the caller numbered the rows.
type orderedGraph struct {
	work     *scratch.Stack
	weight   []int32 // of all vertices
	vertices []int32 // the local ones, ascending; vertices[u] has the neighbours index[start[u]:start[u+1]]
	start    []int64
	index    []int32
	sides    []uint8 // as in graph
}

// renumber gives vertex v the number place[v].
func (g *graph) renumber(place []int32, threads int) *orderedGraph {
	owned := int(g.owned())
	o := &orderedGraph{work: g.work, weight: scratch.Make[int32](g.work, len(place)), vertices: scratch.Make[int32](g.work, owned),
		start: scratch.Make[int64](g.work, owned+1), index: scratch.Make[int32](g.work, len(g.index))}
	if g.sides != nil {
		o.sides = scratch.Make[uint8](g.work, len(g.sides))
	}
	defer g.work.Release(g.work.Mark())
	for v, k := range place {
		o.weight[k] = g.weight[v]
	}
	from := scratch.Make[int64](g.work, owned)
	for i, u := range ascending(g.work, place[g.first:][:owned], len(place)) {
		o.vertices[i], from[i] = place[g.first+u], g.start[u]
		o.start[i+1] = o.start[i] + g.start[u+1] - g.start[u]
	}
	workers.Each(threads, threads, func(_, part int) {
		first, end := owned*part/threads, owned*(part+1)/threads
		// Copies that wait for nothing overlap their cache misses, so they get a loop of their own.
		for i := first; i < end; i++ {
			if copy(o.index[o.start[i]:o.start[i+1]], g.index[from[i]:]); g.sides != nil {
				copy(o.sides[o.start[i]:o.start[i+1]], g.sides[from[i]:])
			}
		}
		index := o.index[o.start[first]:o.start[end]]
		for e, v := range index {
			index[e] = place[v]
		}
	})
	return o
}

// ascending returns the indices of distinct keys below limit, by ascending key.
func ascending(work *scratch.Stack, keys []int32, limit int) []int32 {
	at, count := scratch.Make[int32](work, limit), 0
	for i, key := range keys {
		at[key] = int32(i) + 1
	}
	for _, i := range at {
		at[count] = i - 1
		count += int(min(i, 1))
	}
	return at[:count]
}

// lowerNeighbours overwrites buffer with the keys that are below the own of local vertex u, of its neighbours on some sides.
func (g *orderedGraph) lowerNeighbours(buffer []int32, u int32, key []int32, sides uint8) []int32 {
	index, own, count := g.index[g.start[u]:g.start[u+1]], key[g.vertices[u]], 0
	if cap(buffer) < len(index) {
		buffer = make([]int32, len(index))
	}
	buffer = buffer[:len(index)]
	// A branch on the keys would be mispredicted half of the time.
	if g.sides == nil || sides == bothSides {
		for _, v := range index {
			k := key[v]
			buffer[count] = k
			count += int(uint32(k-own) >> 31)
		}
		return buffer[:count]
	}
	for e, has := range g.sides[g.start[u]:g.start[u+1]] {
		k := key[index[e]]
		buffer[count] = k
		count += int(uint32(k-own)>>31) & int(min(has&sides, 1))
	}
	return buffer[:count]
}
