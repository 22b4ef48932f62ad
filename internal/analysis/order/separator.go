package order

import (
	"math"

	"github.com/pselinv/pselinv/internal/analysis/scratch"
)

// side says where a vertex lies in a split. The values are those of METIS.
type side uint8

const (
	left side = iota
	right
	between
)

// split is a vertex separator: no edge joins left and right.
type split struct {
	sides   []side
	weights [3]int64
}

func weigh(g Graph, sides []side) split {
	s := split{sides: sides}
	for v, where := range sides {
		s.weights[where] += int64(g.Weight[v])
	}
	return s
}

// balance is the share of both sides' weight that the heavier one may have without a penalty.
type balance float64

// penalty is what weight beyond the balance counts for.
const penalty = 8.0

// score rates a split by the weights of its parts; lower is better.
func (limit balance) score(weights [3]int64) float64 {
	a, b := float64(weights[left]), float64(weights[right])
	if a == 0 || b == 0 {
		return math.Inf(1)
	}
	total, excess := a+b, float64(max(weights[left], weights[right]))-float64(limit)*(a+b)
	if excess > 0 {
		total += penalty * excess
	}
	return float64(weights[between]) * total / (a * b)
}

// wave is a breadth-first search. At each step its queue separates the visited vertices from the unseen.
type wave struct {
	visit      []int32
	head, tail int // the best queue is visit[head:tail]
	score      float64
}

// flood lists the vertices that a source reaches, by distance, and marks them as seen. visit has room for one more.
// If ends is not nil, ends[k] becomes the length of the list once visit[k] has been read.
func flood(g Graph, source int32, visit, ends []int32, seen []uint8) []int32 {
	visit[0], seen[source] = source, 1
	tail := 1
	for head := 0; head < tail; head++ {
		for _, u := range g.Neighbours(visit[head]) {
			visit[tail] = u
			tail += int(1 - seen[u])
			seen[u] = 1
		}
		if ends != nil {
			ends[head] = int32(tail)
		}
	}
	return visit[:tail]
}

func spread(work *scratch.Stack, g Graph, source int32, total int64, limit balance) wave {
	w := wave{visit: scratch.Make[int32](work, g.Size()+1), score: math.Inf(1)}
	defer work.Release(work.Mark())
	ends, before := scratch.Make[int32](work, g.Size()), scratch.Make[int32](work, g.Size()+1)
	w.visit = flood(g, source, w.visit, ends, scratch.Make[uint8](work, g.Size()))
	for k, v := range w.visit {
		before[k+1] = before[k] + g.Weight[v]
	}
	for k, tail := range ends[:len(w.visit)] {
		behind, reached := int64(before[k+1]), int64(before[tail])
		if s := limit.score([3]int64{behind, total - reached, reached - behind}); s < w.score {
			w.head, w.tail, w.score = k+1, int(tail), s
		}
	}
	return w
}

func (w wave) split(work *scratch.Stack, g Graph) split {
	sides := scratch.Make[side](work, len(w.visit))
	for _, v := range w.visit[w.head:w.tail] {
		sides[v] = between
	}
	for _, v := range w.visit[w.tail:] {
		sides[v] = right
	}
	return weigh(g, sides)
}

// waveSplit returns the best front of a few waves through a connected graph, of which first is one: the level structures
// of George and Liu, "An automatic nested dissection algorithm for irregular finite element problems" (1978).
// On stencils the fronts run diagonally, and take half the flops of the separators that a multilevel method finds.
func waveSplit(work *scratch.Stack, g Graph, first wave, total int64, limit balance) split {
	best, last := first, first
	for try := range 3 {
		source := last.visit[len(last.visit)-1]
		if try == 2 {
			source = best.visit[best.head] // across the direction of the others
		}
		if last = spread(work, g, source, total, limit); last.score < best.score {
			best = last
		}
	}
	return best.split(work, g)
}
