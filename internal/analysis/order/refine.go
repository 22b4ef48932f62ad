package order

import (
	"github.com/pselinv/pselinv/internal/analysis/scratch"
	"github.com/pselinv/pselinv/internal/queue"
)

const (
	mostPasses = 12
	// A pass ends after so many moves without a better split, or a few for each vertex of the separator.
	mostIdleMoves = 300
	idleFactor    = 2
)

// refiner improves a split by the method of Fiduccia and Mattheyses, for vertex separators as in Ashcraft and Liu,
// "A partition improvement algorithm for generalized nested dissection" (1994). A pass moves vertices to one side only.
type refiner struct {
	g Graph
	split
	limit     balance
	separator []int32
	// waiting has the separator during a pass, the largest gain first and of equal ones the newest.
	waiting queue.Queue[int64]
	clock   int64
	log     []int32 // of the pass: v joined the separator, or ^v left it
}

func refine(work *scratch.Stack, g Graph, s split, limit balance) split {
	defer work.Release(work.Mark())
	n := g.Size()
	r := refiner{g: g, split: s, limit: limit, waiting: queue.Queue[int64]{Places: scratch.Make[int32](work, n)}}
	for v, where := range s.sides {
		if where == between {
			r.separator = append(scratch.Grow(work, r.separator, 1), int32(v))
		}
	}
	to := left
	if s.weights[left] > s.weights[right] {
		to = right
	}
	for pass, idle := 0, 0; pass < mostPasses && idle < 2; pass, to = pass+1, 1-to {
		if idle++; r.pass(work, to) {
			idle = 0
		}
	}
	return r.split
}

// pass reports whether it found a better split.
func (r *refiner) pass(work *scratch.Stack, to side) bool {
	r.waiting.Entries, r.log, r.clock = scratch.Grow(work, r.waiting.Entries[:0], len(r.separator)), r.log[:0], 0
	for _, v := range r.separator {
		r.insert(v, 1-to, 0)
	}
	best, kept := r.limit.score(r.weights), 0
	for idle, patience := 0, min(mostIdleMoves, idleFactor*len(r.separator)); len(r.waiting.Entries) > 0 && idle < patience && r.weights[1-to] > 0; idle++ {
		_, v := r.waiting.Pop()
		r.waiting.Entries, r.log = scratch.Grow(work, r.waiting.Entries, r.g.Degree(v)), scratch.Grow(work, r.log, r.g.Degree(v)+1)
		r.put(v, to)
		r.log = append(r.log, ^v)
		for _, u := range r.g.Neighbours(v) {
			if r.sides[u] == 1-to {
				r.put(u, between)
				r.log = append(r.log, u)
				r.insert(u, 1-to, int64(r.g.Weight[u]))
			}
		}
		if score := r.limit.score(r.weights); score < best {
			best, kept, idle = score, len(r.log), -1
		}
	}
	for i := len(r.log) - 1; i >= kept; i-- {
		if v := r.log[i]; v < 0 {
			r.put(^v, between)
		} else {
			r.put(v, 1-to)
		}
	}
	still := r.separator[:0]
	for _, list := range [][]int32{r.separator, r.log[:kept]} {
		for _, v := range list {
			if v >= 0 && r.sides[v] == between {
				still = append(scratch.Grow(work, still, 1), v)
			}
		}
	}
	r.separator = still
	return kept > 0
}

func (r *refiner) put(v int32, where side) {
	r.weights[r.sides[v]] -= int64(r.g.Weight[v])
	r.weights[where] += int64(r.g.Weight[v])
	r.sides[v] = where
}

// insert queues v, and adds freed to the gains of its neighbours in the separator.
func (r *refiner) insert(v int32, other side, freed int64) {
	added := -int64(r.g.Weight[v])
	for _, u := range r.g.Neighbours(v) {
		if where := r.sides[u]; where == other {
			added += int64(r.g.Weight[u])
		} else if where == between && freed > 0 {
			r.waiting.Set(r.key(r.waiting.Key(u)>>32-freed), u)
		}
	}
	r.waiting.Push(r.key(added), v)
}

// key has the weight that a move would add to the separator, above 32 bits of a clock that runs backwards.
func (r *refiner) key(added int64) int64 {
	r.clock--
	return added<<32 | r.clock&(1<<32-1)
}
