package order

import (
	"math"

	"github.com/pselinv/pselinv/internal/fault"
	"github.com/pselinv/pselinv/internal/offheap"
)

// Effort says what Fill may use.
type Effort struct {
	Threads     int // they change the time taken, never the result
	Part, Parts int // the search is dealt over Parts calls, of which this is number Part
}

// Fill returns a sequence of a symmetric graph's vertices that keeps the factorisation cheap. The method is
// Metis or AMD. Equal arguments give equal sequences.
func Fill(g Graph, method Method, effort Effort) ([]int32, error) {
	n, edges := int64(g.size()), int64(len(g.Index))
	switch {
	case method != Metis && method != AMD:
		return nil, fault.New(fault.Internal, "ordering %d is not a serial search", method)
	case edges == 0 || edges == n*(n-1):
		return identity(g.size()), nil
	case edges+edges/5+10*n > math.MaxInt32: // the workspace of minimum degree
		return nil, fault.New(fault.Limit, "a graph of %d vertices and %d edges is too large for a serial ordering", n, edges/2)
	}
	if err := offheap.Probe(24*edges + 200*n); err != nil {
		return nil, err
	}
	sequence, err := minimumDegree(g, nil)
	if err != nil || method == AMD {
		return sequence, err
	}
	s := search{g: g, Effort: effort, rating: math.Inf(1)}
	s.offer(sequence)
	if err = s.run(); err != nil {
		return nil, err
	}
	return s.best, nil
}

// The search plans by estimated seconds, never by a clock, so that it is repeatable.
const (
	secondsPerProduct  = 2e-10 // of the factorisation; about what it takes to factor and invert once
	usualSeconds       = 0.3
	longestSeconds     = 3
	secondsPerEdge     = 3e-7 // of one dissection
	secondsPerVertex   = 4e-6
	secondsPerRotation = 6e-8
	secondsPerWord     = 2e-9 // of a rotation's bitsets

	smallestDissected = 16
	largestAnnealed   = 6000
)

// search keeps the best of many sequences.
type search struct {
	g Graph
	Effort
	best         []int32
	cost, rating float64
}

// offer rates a sequence by its cost, plus a share of its critical path that grows with the number of ranks.
func (s *search) offer(sequence []int32) {
	e := eliminate(s.g, sequence)
	cost, workers := e.cost(), float64(max(s.Parts, 2))
	if rating := cost + workers*workers/32*e.criticalPath(); rating < s.rating {
		s.best, s.cost, s.rating = sequence, cost, rating
	}
}

func (s *search) try(d dissection) error {
	sequence, err := d.sequence(s.g, s.Threads)
	if err == nil {
		s.offer(sequence)
	}
	return err
}

// budget returns the seconds that a better order is worth.
func (s *search) budget() float64 {
	return min(s.cost*secondsPerProduct, usualSeconds*max(1, math.Sqrt(s.cost/1e11)), longestSeconds)
}

func (s *search) run() error {
	n := s.g.size()
	if n < smallestDissected {
		return nil
	}
	if err := s.try(dissection{seed: s.Part + 1, imbalance: 200, leaf: min(100, n/4), waves: true}); err != nil {
		return err
	}
	seconds, annealing := s.budget(), 0.0
	if n <= largestAnnealed {
		annealing = seconds / 2
	}
	each := secondsPerEdge*float64(len(s.g.Index)) + secondsPerVertex*float64(n)
	for k := range min(int((seconds-annealing)/each), 64) {
		if err := s.try(recipe(n, k, s.Part+k*max(s.Parts, 1))); err != nil {
			return err
		}
	}
	rotations := min(int(annealing/(secondsPerRotation+secondsPerWord*float64(n)/64)), 10_000*n)
	if rotations > 100*n {
		s.offer(anneal(s.g, s.best, rotations*7/8, 0.2, s.Part))
		s.offer(anneal(s.g, s.best, rotations/8, 0.01, s.Part)) // where the heat undid more than it gained
	}
	return nil
}

// recipe returns a call's k-th further dissection, which is the serial-th of all the calls together.
func recipe(n, k, serial int) dissection {
	if k == 1 {
		return dissection{seed: serial, imbalance: 50, leaf: n / 6, waves: true, banded: true}
	}
	imbalances := []int{20, 1, 100, 5, 50}
	return dissection{seed: 100 + serial, imbalance: imbalances[serial%len(imbalances)], leaf: 30}
}
