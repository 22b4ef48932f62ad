package symbolic

import (
	"math"
	"slices"

	"github.com/pselinv/pselinv/internal/analysis/adjacency"
	"github.com/pselinv/pselinv/internal/analysis/order"
	"github.com/pselinv/pselinv/internal/analysis/scratch"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

const (
	// parallelEdges is the size from which order.Auto takes PT-Scotch.
	parallelEdges = 20_000_000
	// Up to sharedEdges, the graph goes to every rank, and up to maxParts of them try different orders.
	sharedEdges = 500_000
	maxParts    = 4
)

// order returns each vertex's place in a fill-reducing order.
func (g *graph) order(c comm.Comm, config *Config) ([]int32, error) {
	if config.fixedOrder() {
		return adjacency.Identity(g.work, len(g.weight)), nil
	}
	edges := comm.ReduceInt(c, int64(len(g.index)), comm.SumInt)
	method := config.Method
	if method == order.Auto && c.Size() > 1 && edges >= parallelEdges && order.HasParallel(c) {
		method = order.PTScotch
	}
	var sequence []int32
	var err error
	switch {
	case method != order.PTScotch:
		sequence, err = g.orderSerially(c, config, method, edges)
	case order.HasParallel(c):
		local := adjacency.Graph{Start: g.start, Index: g.index, Weight: g.weight[g.first:][:g.owned()]}
		sequence, err = order.Parallel(c, int(g.first), local)
		err = comm.Agree(c, err)
	default:
		err = fault.New(fault.Limit, "the PT-Scotch ordering is not available in this build")
	}
	if err != nil {
		return nil, err
	}
	return invert(scratch.Make[int32](g.work, len(sequence)), sequence), nil
}

// orderSerially gives the same order whether the communicator has config.Ranks ranks or one.
func (g *graph) orderSerially(c comm.Comm, config *Config, method order.Method, edges int64) ([]int32, error) {
	var err error
	if c.Rank() == 0 {
		err = offheap.Probe(8 * edges)
	}
	if err = comm.Agree(c, err); err != nil {
		return nil, err
	}
	whole, parts := g.gather(c), 1
	if method != order.AMD && edges <= sharedEdges {
		parts = min(config.Ranks, maxParts)
		whole.Start, whole.Index = comm.Broadcast(c, whole.Start, 0), comm.Broadcast(c, whole.Index, 0)
	}
	var best []int32
	lowest := math.Inf(1)
	for part := c.Rank(); part < parts && err == nil; part += c.Size() {
		var sequence []int32
		effort := order.Effort{Threads: config.Threads, Ranks: config.Ranks, Part: part, Parts: parts,
			Calls: config.Calls, SecondsPerProduct: config.model().secondsPerProduct(), Scratch: g.work}
		sequence, err = order.Fill(whole, method, effort)
		cost := 0.0
		if err == nil && parts > 1 {
			cost = effort.Rate(whole, sequence)
		}
		if cost < lowest {
			best, lowest = sequence, cost
		}
	}
	if err = comm.Agree(c, err); err != nil {
		return nil, err
	}
	costs := comm.Each(c, lowest)
	return comm.Broadcast(c, best, slices.Index(costs, slices.Min(costs))), nil
}
