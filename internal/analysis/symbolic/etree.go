package symbolic

import (
	"slices"

	"github.com/pselinv/pselinv/internal/analysis/adjacency"
	"github.com/pselinv/pselinv/internal/analysis/scratch"
	"github.com/pselinv/pselinv/internal/sys/comm"
)

// vertexTree is the elimination tree of the vertices. Its arrays but place are indexed by place, in postorder.
type vertexTree struct {
	work     *scratch.Stack
	place    []int32
	parent   []int32
	weight   []int32
	height   [2][]int64 // the rows of L below each vertex, and the columns of U right of it
	earliest []int64    // the place of its first neighbour, or its own
}

func (g *orderedGraph) eliminationTree(c comm.Comm) *vertexTree {
	place, forest := adjacency.Identity(g.work, len(g.weight)), newForestBuilder(g.work, len(g.weight))
	var lower []int32
	for u, upper := range g.vertices {
		lower = g.lowerNeighbours(lower, int32(u), place, bothSides)
		for _, k := range lower {
			forest.link(k, upper)
		}
	}
	parent := mergeForests(c, forest.parent)
	post := postorder(g.work, parent)

	t := &vertexTree{work: g.work, place: post, parent: forest.ancestor, weight: place}
	for k, p := range parent {
		if p >= 0 {
			p = post[p]
		}
		t.parent[post[k]], t.weight[post[k]] = p, g.weight[k]
	}
	t.countHeights(c, g)
	return t
}

// forestBuilder follows Liu, "The role of elimination trees in sparse factorization" (1990).
// Edges arrive by ascending upper end.
type forestBuilder struct{ parent, ancestor []int32 }

func newForestBuilder(work *scratch.Stack, n int) forestBuilder {
	return forestBuilder{scratch.Filled[int32](work, n, -1), scratch.Filled[int32](work, n, -1)}
}

func (f forestBuilder) link(lower, upper int32) {
	for lower >= 0 && lower < upper {
		next := f.ancestor[lower]
		f.ancestor[lower] = upper
		if next < 0 {
			f.parent[lower] = upper
		}
		lower = next
	}
}

// mergeForests joins the ranks' forests pairwise: the tree of a union of graphs is that of the union of their trees.
func mergeForests(c comm.Comm, parent []int32) []int32 {
	n := len(parent)
	for gap := 1; gap < c.Size(); gap *= 2 {
		send, recv := make([][]byte, c.Size()), make([][]byte, c.Size())
		var other []int32
		switch place := c.Rank() % (2 * gap); {
		case place == gap:
			send[c.Rank()-gap] = comm.Bytes(parent)
		case place == 0 && c.Rank()+gap < c.Size():
			other = make([]int32, n)
			recv[c.Rank()+gap] = comm.Bytes(other)
		}
		c.Exchange(send, recv)
		if other == nil {
			continue
		}
		head, next := scratch.Filled[int32](nil, n, -1), make([]int32, 2*n)
		for e, p := range slices.Concat(parent, other) {
			if p >= 0 {
				next[e], head[p] = head[p], int32(e)
			}
		}
		merged := newForestBuilder(nil, n)
		for p, e := range head {
			for ; e >= 0; e = next[e] {
				merged.link(e%int32(n), int32(p))
			}
		}
		parent = merged.parent
	}
	c.Bcast(comm.Bytes(parent), 0)
	return parent
}

// postorder renumbers a forest whose parents follow their children. Siblings keep their order.
func postorder(work *scratch.Stack, parent []int32) []int32 {
	post := scratch.Make[int32](work, len(parent))
	defer work.Release(work.Mark())
	size, free := scratch.Filled[int32](work, len(parent), 1), scratch.Make[int32](work, len(parent))
	for k, p := range parent {
		if p >= 0 {
			size[p] += size[k]
		}
	}
	rootsFree := int32(len(parent))
	for k, p := range slices.Backward(parent) {
		end := &rootsFree
		if p >= 0 {
			end = &free[p]
		}
		post[k], free[k] = *end-1, *end-1
		*end -= size[k]
	}
	return post
}

// countHeights sums the row subtrees: a row counts on the paths from its entries up to itself. Each rank does its own rows.
func (t *vertexTree) countHeights(c comm.Comm, g *orderedGraph) {
	n := len(t.parent)
	t.earliest = scratch.Make[int64](t.work, n)
	for k := range t.earliest {
		t.earliest[k] = int64(k)
	}
	// A chain is a range of places in which each is the parent of the one before.
	chainOf, chains := scratch.Make[int32](t.work, n), scratch.Make[chain](t.work, n)[:0]
	for k, p := range t.parent {
		if chainOf[k] = int32(len(chains)); int(p) != k+1 {
			chains = append(chains, chain{end: int32(k + 1), parent: p})
		}
	}
	for side := range t.height {
		if side > 0 && g.sides == nil {
			t.height[Upper] = t.height[Lower]
			break
		}
		steps := t.heightSteps(g, 1<<side, chainOf, chains)
		c.Allreduce(comm.Bytes(steps), comm.SumInt)
		accumulate(steps)
		t.height[side] = steps
	}
	c.Allreduce(comm.Bytes(t.earliest), comm.MinInt)
}

type chain struct {
	end, parent int32
	row, low    int32 // the latest row that reached it, and the lowest place at which it did
}

// heightSteps returns the differences of successive heights. A row covers the top of each chain that it reaches,
// so it costs two steps there, whatever the length. It also lowers earliest.
func (t *vertexTree) heightSteps(g *orderedGraph, sides uint8, chainOf []int32, chains []chain) []int64 {
	steps := scratch.Make[int64](t.work, len(t.parent))
	for i := range chains {
		chains[i].row = -1
	}
	var lower []int32
	for u, v := range g.vertices {
		row, weight := t.place[v], int64(g.weight[v])
		earliest := row
		lower = g.lowerNeighbours(lower, int32(u), t.place, sides)
		for _, k := range lower {
			earliest = min(earliest, k)
			for uint32(k) < uint32(row) {
				ch := &chains[chainOf[k]]
				if ch.row == row {
					if k < ch.low {
						steps[k] += weight
						steps[ch.low] -= weight
						ch.low = k
					}
					break
				}
				steps[k] += weight
				steps[min(ch.end, row)] -= weight
				ch.row, ch.low, k = row, k, ch.parent
			}
		}
		t.earliest[row] = min(t.earliest[row], int64(earliest))
	}
	return steps
}
