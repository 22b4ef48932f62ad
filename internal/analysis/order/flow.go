package order

import (
	"math"

	"github.com/pselinv/pselinv/internal/analysis/adjacency"
	"github.com/pselinv/pselinv/internal/analysis/scratch"
)

const (
	// A side lends the band up to bandShare of its weight, and bandWidths times the separator's.
	bandShare  = 0.4
	bandWidths = 16
)

// tighten returns the lightest separator within a band around that of s, if it is a better split. It is a minimum cut, as in
// Ashcraft and Liu, "Applications of the Dulmage-Mendelsohn decomposition and network flow to graph bisection improvement" (1998).
// This straightens a separator over distances that single moves do not see.
func tighten(work *scratch.Stack, g Graph, s split, limit balance) split {
	if math.IsInf(limit.score(s.weights), 1) {
		return s
	}
	defer work.Release(work.Mark())
	source := left // the cut nearest to the heavier side is the most even one
	if s.weights[right] > s.weights[left] {
		source = right
	}
	band, local := s.band(work, g), adjacency.Unset(work, g.Size())
	f := newNetwork(work, g.Induced(work, band, local))
	for _, v := range band {
		local[v] = 0
	}
	for i, v := range band {
		if f.Degree(int32(i)) == g.Degree(v) {
			continue
		}
		var outside [2]bool
		for _, u := range g.Neighbours(v) {
			if local[u] == none {
				outside[s.sides[u]] = true
			}
		}
		if f.drains[i] = outside[1-source]; outside[source] {
			f.sources = append(f.sources, 2*int32(i))
		}
	}
	f.saturate()
	sides, weights := scratch.Make[side](work, len(band)), s.weights
	for i, v := range band {
		switch {
		case f.distance[2*i+1] > 0:
			sides[i] = source
		case f.distance[2*i] > 0:
			sides[i] = between
		default:
			sides[i] = 1 - source
		}
		weights[s.sides[v]] -= int64(g.Weight[v])
		weights[sides[i]] += int64(g.Weight[v])
	}
	if limit.score(weights) < limit.score(s.weights) {
		for i, v := range band {
			s.sides[v] = sides[i]
		}
		s.weights = weights
	}
	return s
}

// band lists the separator and the vertices nearest to it.
func (s split) band(work *scratch.Stack, g Graph) []int32 {
	band, seen := scratch.Make[int32](work, g.Size())[:0], scratch.Make[bool](work, g.Size())
	for v, where := range s.sides {
		if where == between {
			band, seen[v] = append(band, int32(v)), true
		}
	}
	var room [2]int64
	for where := range room {
		room[where] = min(int64(bandShare*float64(s.weights[where])), bandWidths*s.weights[between])
	}
	for head := 0; head < len(band) && max(room[left], room[right]) > 0; head++ {
		for _, u := range g.Neighbours(band[head]) {
			if !seen[u] && room[s.sides[u]] > 0 {
				room[s.sides[u]] -= int64(g.Weight[u])
				band, seen[u] = append(band, u), true
			}
		}
	}
	return band
}

// network carries flow through vertices, up to their weights. Node 2v is the way into vertex v, and 2v+1 the way out.
type network struct {
	Graph
	work    *scratch.Stack
	sources []int32 // nodes
	drains  []bool  // of each vertex
	through []int32
	// The flows into v are a list that starts at inflows[latest[v]]. Number 0 ends it.
	latest  []int32
	inflows []inflow
	// distance is a node's level in this phase, from 1 at the sources. It is 0 if no more flow gets there, or on from there.
	distance []int32
}

type inflow struct{ from, amount, next int32 }

func newNetwork(work *scratch.Stack, g Graph) *network {
	n := g.Size()
	return &network{g, work, scratch.Make[int32](work, n)[:0], scratch.Make[bool](work, n), scratch.Make[int32](work, n),
		scratch.Make[int32](work, n), scratch.Make[inflow](work, n+1)[:1], scratch.Make[int32](work, 2*n)}
}

// saturate finds a maximum flow by Dinic's phases. Then the nodes with a distance are on the sources' side of a minimum cut.
func (f *network) saturate() {
	for queue := scratch.Make[int32](f.work, 2*f.Size()); f.measure(queue[:0]); {
		for _, node := range f.sources {
			f.push(node, f.Weight[node/2])
		}
	}
}

// measure sets the distances, and reports whether a drain was reached.
func (f *network) measure(queue []int32) (open bool) {
	distance := f.distance
	clear(distance)
	reach := func(node, d int32) {
		if distance[node] == 0 {
			distance[node], queue = d, append(queue, node)
		}
	}
	for _, node := range f.sources {
		reach(node, 1)
	}
	for head := 0; head < len(queue); head++ {
		node := queue[head]
		v, d := node/2, distance[node]+1
		switch {
		case node%2 == 0:
			if f.through[v] < f.Weight[v] {
				reach(node+1, d)
			}
			for i := f.latest[v]; i != 0; i = f.inflows[i].next {
				if f.inflows[i].amount > 0 {
					reach(2*f.inflows[i].from+1, d)
				}
			}
		case f.drains[v]:
			open = true
		default:
			if f.through[v] > 0 {
				reach(node-1, d)
			}
			for _, u := range f.Neighbours(v) {
				reach(2*u, d)
			}
		}
	}
	return open
}

// push sends up to most from a node to the drains, a level at a time, and returns how much it sent.
func (f *network) push(node, most int32) (sent int32) {
	v, next := node/2, f.distance[node]+1
	switch {
	case node%2 == 0:
		if room := f.Weight[v] - f.through[v]; room > 0 && f.distance[node+1] == next {
			sent = f.push(node+1, min(most, room))
			f.through[v] += sent
		}
		for i := f.latest[v]; i != 0 && sent < most; i = f.inflows[i].next {
			if in := f.inflows[i]; in.amount > 0 && f.distance[2*in.from+1] == next {
				back := f.push(2*in.from+1, min(most-sent, in.amount))
				f.inflows[i].amount -= back
				sent += back
			}
		}
	case f.drains[v]:
		return most
	default:
		if f.through[v] > 0 && f.distance[node-1] == next {
			sent = f.push(node-1, min(most, f.through[v]))
			f.through[v] -= sent
		}
		for _, u := range f.Neighbours(v) {
			if sent < most && f.distance[2*u] == next {
				sent += f.enter(u, v, f.push(2*u, most-sent))
			}
		}
	}
	if sent < most {
		f.distance[node] = 0
	}
	return sent
}

// enter notes a flow into v, and returns its amount.
func (f *network) enter(v, from, amount int32) int32 {
	if amount == 0 {
		return 0
	}
	for i := f.latest[v]; i != 0; i = f.inflows[i].next {
		if in := &f.inflows[i]; in.from == from || in.amount == 0 {
			in.from, in.amount = from, in.amount+amount
			return amount
		}
	}
	f.inflows = append(scratch.Grow(f.work, f.inflows, 1), inflow{from, amount, f.latest[v]})
	f.latest[v] = int32(len(f.inflows) - 1)
	return amount
}
