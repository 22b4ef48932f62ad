package static

import (
	"math"
	"slices"

	"github.com/pselinv/pselinv/internal/analysis/adjacency"
	"github.com/pselinv/pselinv/internal/queue"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

// Matching pairs rows with columns. Scaling row i by 2^RowLog2[i] and column j by 2^ColLog2[j] gives the matched
// entries magnitude 1, and the others at most 1.
type Matching struct {
	Row              []int32 // the row matched to each column
	RowLog2, ColLog2 []float64
}

// Match returns the matching with the largest product of magnitudes, and of all its scalings the one in which
// the exponents of a matched row and column differ least. The values are finite, and zeros count as absent.
// Without values it returns a matching that prefers the diagonal, and zero exponents.
// The error is a *Singular if there is no perfect matching.
func Match(a sparse.CSR[float64]) (Matching, error) {
	if a.N == 0 {
		return Matching{}, nil
	}
	if err := offheap.Probe(48*a.Start[a.N] + 128*int64(a.N)); err != nil {
		return Matching{}, err
	}
	all := costed{Graph: adjacency.Graph{Start: a.Start, Index: a.Index[:a.Start[a.N]]}, cost: a.Values}
	if a.Values != nil {
		all = all.filter(func(_ int32, e int64) bool { return a.Values[e] != 0 })
	}
	p := transversal(all.Graph)
	if row := slices.Index(p.colOf, none); row != none {
		return Matching{}, &Singular{Row: row, Col: slices.Index(p.rowOf, none), Structural: true}
	}
	if a.Values == nil {
		return Matching{p.rowOf, make([]float64, a.N), make([]float64, a.N)}, nil
	}
	for e, value := range all.cost {
		fraction, exponent := math.Frexp(math.Abs(value))
		all.cost[e] = -math.Log2(fraction) - float64(exponent)
	}
	// No perfect matching leaves the diagonal blocks of the block triangular form.
	rowGraph := adjacency.Graph{Start: all.Start, Index: make([]int32, len(all.Index))}
	for e, j := range all.Index {
		rowGraph.Index[e] = p.rowOf[j]
	}
	block, blocks := adjacency.Components(rowGraph)
	s := assign(all.filter(func(i int32, e int64) bool { return block[i] == block[rowGraph.Index[e]] }))
	s.costed = all
	s.coverOffBlocks(block, blocks)
	s.balance()
	return Matching{s.rowOf, s.row, s.col}, nil
}

// costed is a square pattern with a cost for each entry.
type costed struct {
	adjacency.Graph
	cost []float64
}

func (c costed) filter(keep func(row int32, entry int64) bool) costed {
	kept := costed{adjacency.Graph{Start: make([]int64, len(c.Start)), Index: make([]int32, 0, len(c.Index))}, make([]float64, 0, len(c.Index))}
	for i := range int32(c.Size()) {
		for e := c.Start[i]; e < c.Start[i+1]; e++ {
			if keep(i, e) {
				kept.Index, kept.cost = append(kept.Index, c.Index[e]), append(kept.cost, c.cost[e])
			}
		}
		kept.Start[i+1] = int64(len(kept.Index))
	}
	return kept
}

// coverOffBlocks shifts each block's duals so that they also hold for the entries that lead to earlier blocks.
func (s *assignment) coverOffBlocks(block []int32, blocks int) {
	members, start := adjacency.Group(nil, block, blocks)
	for b := range blocks {
		rows, shift := members[start[b]:start[b+1]], 0.0
		for _, i := range rows {
			for e := s.Start[i]; e < s.Start[i+1]; e++ {
				shift = min(shift, s.slack(i, e))
			}
		}
		for _, i := range rows {
			s.shift(i, shift)
		}
	}
}

// shift moves part of a matched column's dual to its row.
func (s *assignment) shift(i int32, amount float64) {
	s.row[i] += amount
	s.col[s.colOf[i]] -= amount
}

// balance minimises the largest difference between the duals of a matched row and column. The shift that would
// make each pair equal may break a bound; the mean of the nearest valid shifts above and below it is the optimum.
func (s *assignment) balance() {
	n := s.Size()
	// An entry of row i, in the column matched to row k, demands shift[i] - shift[k] <= slack.
	forward := costed{adjacency.Graph{Start: s.Start, Index: make([]int32, len(s.Index))}, make([]float64, len(s.Index))}
	below, negatedAbove := make([]float64, n), make([]float64, n)
	for i := range int32(n) {
		below[i] = (s.col[s.colOf[i]] - s.row[i]) / 2
		negatedAbove[i] = -below[i]
		for e := s.Start[i]; e < s.Start[i+1]; e++ {
			forward.Index[e], forward.cost[e] = s.rowOf[s.Index[e]], max(s.slack(i, e), 0)
		}
	}
	backward := costed{adjacency.Graph{Index: s.Index}, s.cost} // the entries have served
	backward.Start = adjacency.Transpose(forward.Start, forward.Index, func(from, to int64, row int32) {
		backward.Index[to], backward.cost[to] = row, forward.cost[from]
	})
	backward.shorten(below)
	forward.shorten(negatedAbove)
	for i := range int32(n) {
		s.shift(i, (below[i]-negatedAbove[i])/2)
	}
}

// shorten lowers distances until no edge offers a shorter way (Dijkstra, from every vertex at once).
func (c costed) shorten(distance []float64) {
	var waiting queue.Queue[float64]
	relax := func(v int32) {
		for e := c.Start[v]; e < c.Start[v+1]; e++ {
			if u, d := c.Index[e], distance[v]+c.cost[e]; d < distance[u] {
				distance[u] = d
				waiting.Push(d, u)
			}
		}
	}
	for v := range int32(c.Size()) {
		relax(v)
	}
	for len(waiting.Entries) > 0 {
		if d, v := waiting.Pop(); d == distance[v] {
			relax(v)
		}
	}
}
