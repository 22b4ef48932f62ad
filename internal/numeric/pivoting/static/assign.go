package static

import (
	"math"
	"slices"

	"github.com/pselinv/pselinv/internal/queue"
)

// assignment is a matching with duals: row[i] + col[j] is at most an entry's cost, and equals it where matched.
type assignment struct {
	costed
	pairs
	row, col []float64

	distance []float64 // of each column from the row being matched; infinite between searches
	from     []int32   // the row from which a column was reached
	touched  []int32
	waiting  queue.Queue[float64] // a column whose distance falls is pushed again
}

func (s *assignment) slack(i int32, e int64) float64 { return s.cost[e] - s.col[s.Index[e]] - s.row[i] }

// assign returns the cheapest perfect matching of a pattern that has one, by shortest augmenting paths.
func assign(c costed) *assignment {
	n := c.Size()
	infinite := func() []float64 { return slices.Repeat([]float64{math.Inf(1)}, n) }
	s := &assignment{costed: c, row: infinite(), col: infinite(), distance: infinite(), from: make([]int32, n)}
	for e, j := range c.Index {
		s.col[j] = min(s.col[j], c.cost[e])
	}
	for i := range n {
		for e := c.Start[i]; e < c.Start[i+1]; e++ {
			s.row[i] = min(s.row[i], c.cost[e]-s.col[c.Index[e]])
		}
	}
	s.pairs = transversal(c.filter(func(i int32, e int64) bool { return s.slack(i, e) <= 0 }).Graph)
	for i := range int32(n) {
		if s.colOf[i] == none {
			s.matchRow(i)
		}
	}
	return s
}

func (s *assignment) matchRow(root int32) {
	end := s.nearestFreeColumn(root)
	length := s.distance[end]
	s.row[root] += length
	for _, j := range s.touched {
		if gain := length - s.distance[j]; gain > 0 {
			s.shift(s.rowOf[j], gain)
		}
		s.distance[j] = math.Inf(1)
	}
	for j := end; j != none; {
		i := s.from[j]
		released := s.colOf[i]
		s.join(i, j)
		j = released
	}
}

// nearestFreeColumn is Dijkstra's search along alternating paths, with slacks as lengths.
func (s *assignment) nearestFreeColumn(root int32) int32 {
	s.touched, s.waiting.Entries = s.touched[:0], s.waiting.Entries[:0]
	end, shortest := int32(none), math.Inf(1)
	scan := func(i int32, base float64) {
		for e := s.Start[i]; e < s.Start[i+1]; e++ {
			j, d := s.Index[e], base+max(s.slack(i, e), 0)
			if d >= shortest || d >= s.distance[j] {
				continue
			}
			if math.IsInf(s.distance[j], 1) {
				s.touched = append(s.touched, j)
			}
			s.distance[j], s.from[j] = d, i
			if s.rowOf[j] == none {
				end, shortest = j, d
			} else {
				s.waiting.Push(d, j)
			}
		}
	}
	scan(root, 0)
	for len(s.waiting.Entries) > 0 && s.waiting.Entries[0].Key < shortest {
		if d, j := s.waiting.Pop(); d == s.distance[j] {
			scan(s.rowOf[j], d)
		}
	}
	return end
}
