package order

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/pselinv/pselinv/internal/analysis/scratch"
)

const (
	// coarsest is the number of vertices at which coarsening ends.
	coarsest = 60
	// sources is the number of waves that are tried on the coarsest graph.
	sources = 4
	// Once a graph has shrunk by forkRatio, the rest of the way is cheap enough to go several times.
	forkRatio = 24
	forks     = 4
	// shuffleBlock vertices stay in the cache.
	shuffleBlock = 1024
	// Coarsening also ends once one pair of vertices in denseStop is an edge.
	denseStop = 4
)

// multilevel finds separators after Karypis and Kumar, "A fast and high quality multilevel scheme for partitioning
// irregular graphs" (1998). Unlike METIS it has no global state, so that threads can run it at once.
type multilevel struct {
	work   *scratch.Stack
	random *rand.Rand
	limit  balance
	total  int64 // the graph's weight
}

// level is a graph whose edges stand for edges of the finest one.
type level struct {
	Graph
	multiplicity []int32 // of each edge; nil for all 1
}

// separate splits a connected graph. It forks on the first level that has at most forkAt vertices.
func (m *multilevel) separate(g level, forkAt int) split {
	if g.Size() <= forkAt && g.Size() > coarsest {
		return m.bestOf(g.Size(), forks, func() split { return m.separate(g, 0) })
	}
	if n := g.Size(); n > coarsest && denseStop*len(g.Index) < n*n {
		sides, mark := scratch.Make[side](m.work, n), m.work.Mark()
		if to, members := m.match(g); len(members)/2 < n-n/8 {
			s := m.separate(m.contract(g, to, members), forkAt)
			for v, coarse := range to {
				sides[v] = s.sides[coarse]
			}
			if m.work.Release(mark); !math.IsInf(m.limit.score(s.weights), 1) {
				return refine(m.work, g.Graph, split{sides, s.weights}, m.limit)
			}
		}
	}
	return m.bestOf(g.Size(), sources, func() split {
		front := spread(m.work, g.Graph, int32(m.random.IntN(g.Size())), m.total, m.limit)
		return refine(m.work, g.Graph, front.split(m.work, g.Graph), m.limit)
	})
}

func (m *multilevel) bestOf(n, tries int, try func() split) split {
	if tries == 1 {
		return try()
	}
	best := split{sides: scratch.Make[side](m.work, n)}
	for range tries {
		mark := m.work.Mark()
		if s := try(); m.limit.score(s.weights) < m.limit.score(best.weights) {
			copy(best.sides, s.sides)
			best.weights = s.weights
		}
		m.work.Release(mark)
	}
	return best
}

// match pairs each vertex with the free neighbour to which it is bound most strongly, for that one's weight.
// It returns the coarse vertex of each, and the two members of each coarse vertex, which may be the same.
func (m *multilevel) match(g level) (to, members []int32) {
	n := g.Size()
	// A matched vertex has no weight left. The order is shuffled within blocks only, which stay in the cache.
	mate, free := scratch.Make[int32](m.work, n), scratch.Make[float32](m.work, n)
	for v, w := range g.Weight {
		free[v] = 1 / float32(w)
	}
	block, heaviest := min(shuffleBlock, 1<<bits.Len(uint(n))), int32(2*m.total/int64(coarsest))
	step, offset := m.random.Int()|1, m.random.Int()
	for k := range (n + block - 1) &^ (block - 1) {
		scrambled := (k*step + offset) & (block - 1)
		v := int32(k&^(block-1) | scrambled ^ scrambled>>3)
		if int(v) >= n || free[v] == 0 {
			continue
		}
		best, strongest := v, float32(0)
		for e, u := range g.Neighbours(v) {
			bond := free[u]
			if g.multiplicity != nil {
				bond *= float32(g.multiplicity[g.Start[v]+int64(e)])
			}
			if bond > strongest {
				best, strongest = u, bond
			}
		}
		if g.Weight[best] > heaviest-g.Weight[v] {
			best = v
		}
		mate[v], mate[best], free[v], free[best] = best, v, 0, 0
	}
	to, members = mate, scratch.Make[int32](m.work, 2*n)[:0]
	for v, u := range mate {
		if int(u) < v {
			to[v] = to[u]
		} else {
			to[v], members = int32(len(members)/2), append(members, int32(v), u)
		}
	}
	return to, members
}

func (m *multilevel) contract(g level, to, members []int32) level {
	n, loop := len(members)/2, int32(len(g.Index)) // loops are counted beyond the edges
	start, weight := scratch.Make[int64](m.work, n+1), scratch.Make[int32](m.work, n)
	index, multiplicity := scratch.Make[int32](m.work, len(g.Index)+1), scratch.Make[int32](m.work, len(g.Index)+1)
	at, end := scratch.Filled[int32](m.work, n, none), int32(0) // at is where a coarse vertex was last listed
	for coarse := range n {
		first := end
		at[coarse] = loop
		for i, v := range members[2*coarse:][:2] {
			if i == 1 && v == members[2*coarse] {
				break
			}
			weight[coarse] += g.Weight[v]
			from := g.Start[v]
			for e, u := range g.Neighbours(v) {
				// Whether the neighbour is new cannot be predicted, so this does without a branch.
				neighbour, count := to[u], int32(1)
				if g.multiplicity != nil {
					count = g.multiplicity[from+int64(e)]
				}
				place := at[neighbour]
				isNew := (place - first) >> 31
				place += (end - place) & isNew
				at[neighbour], index[place], end = place, neighbour, end-isNew
				multiplicity[place] += count
			}
		}
		at[coarse], start[coarse+1] = none, int64(end)
	}
	return level{Graph{Start: start, Index: index[:end], Weight: weight}, multiplicity[:end]}
}
