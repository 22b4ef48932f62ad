package order

import (
	"math"

	"github.com/pselinv/pselinv/internal/analysis/adjacency"
	"github.com/pselinv/pselinv/internal/analysis/scratch"
)

// Cost returns the multiply-adds of an LU factorisation that eliminates g's vertices in the given sequence.
func Cost(g Graph, sequence []int32) float64 { return eliminate(nil, g, sequence).cost() }

// elimination is the elimination forest of a sequence. Its arrays are indexed by place in the sequence.
type elimination struct {
	work   *scratch.Stack
	parent []int32
	weight []int32
	border []int64 // the weight of the later vertices that a vertex meets when it is eliminated
}

// products returns the sum of k² for k from border up to, but without, border + weight.
func products(weight, border float64) float64 {
	return weight * (border*(border+weight-1) + (weight-1)*(2*weight-1)/6)
}

func (e elimination) cost() (total float64) {
	for k, w := range e.weight {
		total += products(float64(w), float64(e.border[k]))
	}
	return total
}

// eliminate takes near-linear time: the borders are the weighted column counts of Gilbert, Ng and Peyton,
// "An efficient algorithm to compute row and column counts for sparse Cholesky factorization" (1994).
func eliminate(work *scratch.Stack, g Graph, sequence []int32) elimination {
	n, place := len(sequence), adjacency.Inverse(work, sequence)
	room := scratch.Make[int32](work, n)
	e := elimination{work, parents(work, g, sequence, place, room), scratch.Make[int32](work, n), scratch.Make[int64](work, n)}
	// A row adds its weight on the paths from its entries up to itself. Successive paths meet at an
	// ancestor, which takes the surplus back.
	previous, set := adjacency.Unset(work, n), adjacency.Identity(work, n)
	listed, first := postorder(work, e.parent)
	for k, v := range sequence {
		e.weight[k] = g.Weight[v]
	}
	for turn, k := range listed {
		if previous[k] != none {
			e.border[k] -= int64(e.weight[k])
		}
		later, added := placesBeyond(g, room, sequence[k], place, 1), int64(0)
		for _, row := range later {
			// An entry above an earlier one of its row adds nothing.
			if before := previous[row]; before == none || before < first[k] {
				added += int64(e.weight[row])
				if before != none {
					e.border[find(set, listed[before])] -= int64(e.weight[row])
				}
			}
			previous[row] = int32(turn)
		}
		e.border[k] += added
		if p := e.parent[k]; p != none {
			set[k] = p
			e.border[p] += e.border[k]
		}
	}
	return e
}

func parents(work *scratch.Stack, g Graph, sequence, place, room []int32) []int32 {
	parent, top := adjacency.Unset(work, len(sequence)), adjacency.Identity(work, len(sequence))
	for k, v := range sequence {
		for _, earlier := range placesBeyond(g, room, v, place, -1) {
			if root := find(top, earlier); int(root) != k {
				parent[root], top[root] = int32(k), int32(k)
			}
		}
	}
	return parent
}

// placesBeyond lists in room the places of v's later neighbours, or with a direction of -1 of its earlier ones.
// It does not branch on them, which would be mispredicted half of the time.
func placesBeyond(g Graph, room []int32, v int32, place []int32, direction int32) []int32 {
	own, count := place[v], 0
	for _, u := range g.Neighbours(v) {
		room[count] = place[u]
		count += int(uint32((own-place[u])*direction) >> 31)
	}
	return room[:count]
}

// find returns the representative of v's set, and halves the path to it.
func find(set []int32, v int32) int32 {
	for set[v] != v {
		set[v] = set[set[v]]
		v = set[v]
	}
	return v
}

// postorder lists a forest, whose parents follow their children, so that every subtree is contiguous.
// The subtree under k starts at listed[first[k]].
func postorder(work *scratch.Stack, parent []int32) (listed, first []int32) {
	n := len(parent)
	size, end, listed := scratch.Make[int32](work, n), scratch.Make[int32](work, n), scratch.Make[int32](work, n)
	for k, p := range parent {
		size[k]++
		if p != none {
			size[p] += size[k]
		}
	}
	rootsEnd := int32(n)
	for k := n - 1; k >= 0; k-- {
		free := &rootsEnd
		if parent[k] != none {
			free = &end[parent[k]]
		}
		end[k] = *free - 1
		listed[end[k]] = int32(k)
		*free -= size[k]
		size[k] = *free
	}
	return listed, size
}

// criticalPath returns the cost of the dearest path from a leaf to a root.
func (e elimination) criticalPath() float64 { return e.longestPath(math.Inf(1)) }

// longestPath counts no more than perRow products for a row.
func (e elimination) longestPath(perRow float64) (longest float64) {
	below := scratch.Make[float64](e.work, len(e.parent))
	for k, p := range e.parent {
		weight := float64(e.weight[k])
		path := below[k] + min(products(weight, float64(e.border[k])), weight*perRow)
		if longest = max(longest, path); p != none {
			below[p] = max(below[p], path)
		}
	}
	return longest
}

const (
	// Up to fewRanks mostly work on subtrees of their own. More share the supernodes of a path,
	// and then wait for the serial part of each row: the products on and next to the diagonal block.
	fewRanks       = 4
	serialProducts = 4e4
)

// Rate returns a sequence's cost plus the work that the ranks lose in waiting for its longest path. Fill minimises it.
func (effort Effort) Rate(g Graph, sequence []int32) float64 {
	defer effort.Scratch.Release(effort.Scratch.Mark())
	return effort.rate(eliminate(effort.Scratch, g, sequence))
}

func (effort Effort) rate(e elimination) float64 {
	ranks := float64(max(effort.Ranks, effort.Parts, 2))
	few := min(ranks, fewRanks)
	rating := e.cost() + few*few/32*e.criticalPath()
	if ranks > few {
		rating += (ranks - few) * e.longestPath(serialProducts)
	}
	return rating
}
