package order

import (
	"math"

	"github.com/pselinv/pselinv/internal/analysis/adjacency"
	"github.com/pselinv/pselinv/internal/analysis/scratch"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

// Effort says what Fill may use, and what a better order is worth.
type Effort struct {
	Threads     int // they change the time taken, never the result
	Ranks       int // that will share the factorisation; more of them favour a shallow elimination tree
	Part, Parts int // the search is dealt over Parts calls, of which this is number Part

	Calls             int     // the inversions expected; 0 for many
	SecondsPerProduct float64 // what one of them takes, for each product that Cost counts

	Scratch *scratch.Stack // lends the temporary arrays, and the result
}

// Fill returns a sequence of a symmetric graph's vertices that keeps the factorisation cheap. The method is
// Metis, AMD or Auto.
func Fill(g Graph, method Method, effort Effort) ([]int32, error) {
	n, edges := int64(g.Size()), int64(len(g.Index))
	switch {
	case method != Metis && method != AMD && method != Auto:
		return nil, fault.New(fault.Internal, "ordering %d is not a serial search", method)
	case edges == 0 || edges == n*(n-1):
		return adjacency.Identity(effort.Scratch, g.Size()), nil
	case edges+edges/5+10*n > math.MaxInt32: // the workspace of minimum degree
		return nil, fault.New(fault.Limit, "a graph of %d vertices and %d edges is too large for a serial ordering", n, edges/2)
	}
	if err := offheap.Probe(48*edges + (300+4*int64(effort.Threads))*n); err != nil {
		return nil, err
	}
	sequence := scratch.Make[int32](effort.Scratch, g.Size())
	if method == AMD || n < smallestDissected {
		minimumDegree(effort.Scratch, g, sequence)
		return sequence, nil
	}
	estimate := 0.0
	if method == Auto {
		if estimate = minimumDegree(effort.Scratch, g, sequence); !effort.worthDissecting(g, estimate) {
			return sequence, nil
		}
	}
	s := newSearch(g, effort)
	defer s.free()
	err := s.begin(sequence, estimate)
	if err == nil {
		err = s.improve()
	}
	if err != nil {
		return nil, err
	}
	copy(sequence, s.best[0].sequence)
	return sequence, nil
}
