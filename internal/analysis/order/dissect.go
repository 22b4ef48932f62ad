package order

import (
	"math"
	"math/rand/v2"
	"sync/atomic"

	"github.com/pselinv/pselinv/internal/analysis/adjacency"
	"github.com/pselinv/pselinv/internal/analysis/scratch"
)

const (
	// maxDepth bounds the recursion where separators only chip pieces off.
	maxDepth = 100
	// After this many wins in a row, one kind of separator is trusted on the pieces below.
	trustAfter = 2
	// Fronts are smoother, which pays further down, so they win up to this ratio of scores.
	tie = 1.05
)

// recipe describes a nested dissection, the method of George, "Nested dissection of a regular finite element mesh" (1973).
type recipe struct {
	seed   int
	limit  balance
	leaf   int  // pieces of up to this many vertices are not split
	tries  int  // the most runs of the multilevel method on one piece
	waves  bool // wave fronts compete with the multilevel method
	metis  bool // that method is METIS's
	banded bool // leaves are swept from end to end, not ordered by minimum degree
}

// frontLimit lets a front cut off a corner, which pays on stencils. The parts of a banded order must be even.
func (r recipe) frontLimit() balance {
	if r.banded {
		return r.limit
	}
	return 1
}

// dissection is a recipe at work. Each piece is a range of the sequence, which one task at a time reorders.
type dissection struct {
	recipe
	*search
	sequence []int32 // of the core's vertices
	failure  atomic.Pointer[error]
}

// piece is the vertices at some places of the sequence.
type piece struct {
	first, end int
	depth      int
	streak     int   // wins in a row above it: positive for waves, negative for the multilevel method
	width      int64 // of the separator above it
}

// dissect queues the tasks of a dissection.
func (s *search) dissect(r recipe) *dissection {
	d := &dissection{recipe: r, search: s, sequence: adjacency.Identity(s.Scratch, s.core.Size())}
	s.pool.Add(func(worker int) { d.divide(s.worker(worker), piece{end: len(d.sequence), width: s.core.TotalWeight()}) })
	return d
}

// result returns the sequence of the whole graph, once the tasks are done.
func (d *dissection) result(work *scratch.Stack) ([]int32, error) {
	if err := d.failure.Load(); err != nil {
		return nil, *err
	}
	whole := append(scratch.Make[int32](work, len(d.label))[:0], d.label...)
	for k, v := range d.sequence {
		whole[k] = d.label[v]
	}
	return whole, nil
}

// add queues a piece, as a leaf if it is too small to repay another separator.
func (d *dissection) add(p piece) {
	isLeaf := p.end-p.first <= d.leaf || p.depth == maxDepth || !d.worthDividing(p)
	if isLeaf && !d.banded {
		d.addLeaf(p)
	} else {
		d.pool.Add(func(worker int) { d.divide(d.worker(worker), p) })
	}
}

func (d *dissection) addLeaf(p piece) {
	if p.end-p.first > 1 {
		d.pool.Add(func(worker int) {
			w := d.worker(worker)
			orderLeaf(w.work, d.core, d.sequence[p.first:p.end], w.local)
		})
	}
}

// divide puts a separator at the end of the piece, and queues the two sides.
func (d *dissection) divide(w *worker, p piece) {
	defer w.work.Release(w.work.Mark())
	vertices, g := d.sequence[p.first:p.end], d.core
	if len(vertices) < g.Size() {
		g = g.Induced(w.work, vertices, w.local)
	}
	total := g.TotalWeight()
	first := spread(w.work, g, 0, total, d.frontLimit())
	if len(first.visit) < g.Size() {
		d.addComponents(w.work, g, p)
		return
	}
	if d.banded && (len(vertices) <= d.leaf || p.depth == maxDepth) {
		permute(vertices, sweep(g, first.visit[g.Size()-1]))
		return
	}
	best := d.separate(w.work, g, &p, first, total)
	if math.IsInf(d.limit.score(best.weights), 1) {
		d.addLeaf(p)
		return
	}
	members, start := adjacency.Group(w.work, best.sides, 3)
	permute(vertices, members)
	p.depth, p.width = p.depth+1, best.weights[between]
	sides := [2]piece{p.part(start[left], start[right]), p.part(start[right], start[between])}
	if best.weights[left] > best.weights[right] {
		sides[0], sides[1] = sides[1], sides[0] // the pool starts the larger one first
	}
	d.add(sides[0])
	d.add(sides[1])
}

func (p piece) part(from, to int32) piece {
	p.first, p.end = p.first+int(from), p.first+int(to)
	return p
}

// addComponents queues each large component of a piece, and all small ones as one leaf.
func (d *dissection) addComponents(work *scratch.Stack, g Graph, p piece) {
	component, count := scratch.Make[int32](work, g.Size()), 1
	visit, seen := scratch.Make[int32](work, g.Size()+1), scratch.Make[uint8](work, g.Size())
	for source := range int32(g.Size()) {
		if seen[source] != 0 {
			continue
		}
		if reached := flood(g, source, visit, nil, seen); len(reached) > smallestDissected {
			for _, v := range reached {
				component[v] = int32(count)
			}
			count++
		}
	}
	members, start := adjacency.Group(work, component, count)
	permute(d.sequence[p.first:p.end], members)
	d.addLeaf(p.part(0, start[1]))
	for k := 1; k < count; k++ {
		d.add(p.part(start[k], start[k+1]))
	}
}

// separate returns the best split of a connected piece, and notes which kind won.
func (d *dissection) separate(work *scratch.Stack, g Graph, p *piece, first wave, total int64) split {
	var front split
	if d.waves && p.streak > -trustAfter {
		front = waveSplit(work, g, first, total, d.frontLimit())
	}
	if p.depth == 0 && front.sides != nil {
		p.width = front.weights[between] // for want of a separator above
	}
	// Separators shrink with their pieces; one that grows gets a rival.
	if p.streak >= trustAfter && front.weights[between] <= p.width+p.width/4 {
		return front
	}
	cut := d.multilevelSplit(work, g, p, total)
	switch ratio := d.frontLimit().score(front.weights) / d.frontLimit().score(cut.weights); {
	case ratio <= tie:
		p.streak = max(p.streak, 0) + 1
		return front
	case ratio > 1.25:
		p.streak = min(p.streak, 0) - 1
	default:
		p.streak = 0
	}
	return cut
}

func (d *dissection) multilevelSplit(work *scratch.Stack, g Graph, p *piece, total int64) split {
	if d.metis {
		sides, err := metisSides(g, d.seed, max(1, int(2000*d.limit)-1000))
		if err != nil {
			d.failure.Store(&err)
			return split{}
		}
		return weigh(g, sides)
	}
	m := multilevel{work, rand.New(rand.NewPCG(uint64(d.seed), uint64(p.first)<<32+uint64(p.end))), d.limit, total}
	if !d.worthPerfecting(g, p) {
		return m.separate(level{Graph: g}, 0)
	}
	return m.bestOf(g.Size(), d.attempts(g, p), func() split {
		return tighten(work, g, m.separate(level{Graph: g}, g.Size()/forkRatio), d.limit)
	})
}
