package order

import (
	"cmp"
	"slices"

	"github.com/pselinv/pselinv/internal/analysis/adjacency"
	"github.com/pselinv/pselinv/internal/analysis/scratch"
	"github.com/pselinv/pselinv/internal/sys/workers"
)

const (
	smallestDissected = 16
	largestAnnealed   = 6000
	mostDissections   = 64
	wirePath          = 0.1 // a wire's critical path has less than this share of the cost
	finalists         = 4
	usualLimit        = 0.7
	usualLeaf         = 100
	furtherTries      = 2
	annealShare       = 0.5 // of the spare time
)

// search keeps the best of many sequences.
type search struct {
	g Graph
	Effort
	best []candidate // the finalists, by ascending rating

	// The core is g without its dense vertices, numbered so that neighbours are near each other.
	// Its vertex v is label[v] in g, and the dense ones follow in label.
	core  Graph
	label []int32

	pool    workers.Pool
	workers []worker
}

type candidate struct {
	sequence           []int32
	cost, rating, path float64
}

// worker is the memory of one thread.
type worker struct {
	work  *scratch.Stack
	local []int32 // none for every vertex of the core, between uses
}

func newSearch(g Graph, effort Effort) *search {
	s := &search{g: g, Effort: effort, workers: make([]worker, max(effort.Threads, 1))}
	for i := range s.workers {
		s.workers[i].work = new(scratch.Stack)
	}
	return s
}

func (s *search) free() {
	for _, w := range s.workers {
		w.work.Free()
	}
}

// worker is for the start of a task.
func (s *search) worker(number int) *worker {
	w := &s.workers[number]
	if w.local == nil {
		w.local = adjacency.Unset(w.work, s.g.Size())
	}
	return w
}

func (s *search) findCore(w *worker) {
	g, dense, sparse := s.g, denseDegree(s.g), 0
	seen, last := scratch.Make[uint8](s.Scratch, g.Size()), []int32(nil)
	for v := range int32(g.Size()) {
		if float64(g.Degree(v)) > dense {
			seen[v], last = 1, append(last, v)
		}
	}
	s.label = scratch.Make[int32](s.Scratch, g.Size()+1)
	for v := range int32(g.Size()) {
		if seen[v] == 0 {
			sparse += len(flood(g, v, s.label[sparse:], nil, seen))
		}
	}
	slices.SortStableFunc(last, func(u, v int32) int { return cmp.Compare(g.Degree(u), g.Degree(v)) })
	s.core, s.label = g.Induced(s.Scratch, s.label[:sparse], w.local), append(s.label[:sparse], last...)
}

func (s *search) rated(work *scratch.Stack, sequence []int32) candidate {
	defer work.Release(work.Mark())
	e := eliminate(work, s.g, sequence)
	return candidate{sequence, e.cost(), s.rate(e), e.criticalPath()}
}

func (s *search) offer(candidates ...candidate) {
	s.best = append(s.best, candidates...)
	slices.SortStableFunc(s.best, func(a, b candidate) int { return cmp.Compare(a.rating, b.rating) })
	s.best = s.best[:min(len(s.best), finalists)]
}

// offerEach makes and rates so many sequences on all threads.
func (s *search) offerEach(count int, sequence func(k int) []int32) {
	candidates := make([]candidate, count)
	workers.Each(s.Threads, count, func(worker, k int) { candidates[k] = s.rated(s.worker(worker).work, sequence(k)) })
	s.offer(candidates...)
}

// try offers the dissections of some recipes.
func (s *search) try(recipes []recipe) error {
	dissections := make([]*dissection, len(recipes))
	for k, r := range recipes {
		dissections[k] = s.dissect(r)
	}
	s.pool.Run(s.Threads)
	return s.offerDissections(dissections...)
}

func (s *search) offerDissections(dissections ...*dissection) (err error) {
	sequences := make([][]int32, len(dissections))
	for k, d := range dissections {
		if sequences[k], err = d.result(s.Scratch); err != nil {
			return err
		}
	}
	s.offerEach(len(sequences), func(k int) []int32 { return sequences[k] })
	return nil
}

// begin offers one dissection, and minimum degree's sequence unless that is clearly worse.
// If its estimate is 0, that sequence is still to be found, which a second thread does meanwhile.
func (s *search) begin(byDegree []int32, estimate float64) error {
	if estimate == 0 {
		s.pool.Add(func(worker int) { estimate = minimumDegree(s.worker(worker).work, s.g, byDegree) })
	}
	var first *dissection
	s.pool.Add(func(worker int) {
		s.findCore(s.worker(worker))
		first = s.dissect(recipe{seed: s.Part + 1, limit: usualLimit, leaf: min(usualLeaf, s.g.Size()/4), tries: 1, waves: true})
	})
	s.pool.Run(s.Threads)
	err := s.offerDissections(first)
	// The estimate is rough where weights differ.
	if err == nil && (s.g.Size() <= largestAnnealed || estimate < 1.2*s.best[0].rating || slices.Min(s.g.Weight) < slices.Max(s.g.Weight)) {
		s.offerEach(1, func(int) []int32 { return byDegree })
	}
	return err
}

// improve spends the spare time on other recipes, and on annealing.
func (s *search) improve() error {
	n, first := s.g.Size(), s.best[0]
	seconds, annealing := s.spareSeconds(s.g, first.cost), 0.0
	if n <= largestAnnealed {
		annealing = seconds * annealShare
	}
	var recipes []recipe
	// A banded order saves a fifth on a wire, whatever its length, and is quick to find.
	if first.path < wirePath*first.cost && s.worth(first.cost/5) > dissectionSeconds(s.g) || annealing > dissectionSeconds(s.g) {
		recipes = append(recipes, recipe{seed: s.Part, limit: 0.525, leaf: n / 6, tries: 1, waves: true, banded: true})
	}
	for k := range min(int((seconds-annealing)/(furtherTries*dissectionSeconds(s.g))), mostDissections) {
		recipes = append(recipes, further(n, s.Part+k*max(s.Parts, 1)))
	}
	if err := s.try(recipes); err != nil {
		return err
	}
	s.polish(min(int(annealing/(secondsPerRotation+secondsPerWord*float64(n)/64)), 10_000*n))
	return nil
}

// further returns a recipe by its number among those of all parts.
func further(n, number int) recipe {
	r := recipe{seed: 100 + number, limit: usualLimit, leaf: usualLeaf, tries: furtherTries, waves: true, metis: number%2 == 1}
	if n <= largestAnnealed {
		// Graphs of atoms are periodic, where an even split beats a small separator.
		limits := []balance{0.51, 0.5, 0.525, 0.5, 0.505}
		r.limit, r.leaf, r.waves = limits[number%len(limits)], 40, false
	}
	return r
}

// polish anneals each finalist briefly, since their gains differ, then the winner at length, then quenches it.
func (s *search) polish(rotations int) {
	if rotations < 100*s.g.Size() {
		return
	}
	start := slices.Clone(s.best)
	s.offerEach(len(start), func(k int) []int32 { return anneal(s.g, start[k].sequence, rotations/2/finalists, 0.15, s.Part) })
	s.offerEach(1, func(int) []int32 { return anneal(s.g, s.best[0].sequence, rotations*7/16, 0.2, s.Part) })
	s.offerEach(1, func(int) []int32 { return anneal(s.g, s.best[0].sequence, rotations/16, 0.01, s.Part) })
}
