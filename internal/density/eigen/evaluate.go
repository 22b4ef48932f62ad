package eigen

import (
	"math"
	"slices"

	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

// together is the most sums that share a pass over the states.
const together = 4

// Sum asks for Σ Weight(ε)·c[i]·dense.Conj(c[j]), over the states of a pencil, in the slot of row i and index j.
type Sum[T sparse.Scalar] struct {
	Pencil int
	Weight func(level float64) float64 // called on the pencil's owner only
	Out    []T                         // one element for each local slot
}

// Evaluate fills the sums. It is collective, and all ranks list the same pencils. An error leaves s usable.
// Its cost grows with the highest state whose weight is not lost in rounding beside the largest.
func (s *Spectra[T]) Evaluate(sums []Sum[T]) error {
	temporary := offheap.Arena{Parent: &s.arena}
	defer temporary.Free()
	var err error
	whole := slices.Clone(sums)
	same := []comm.Argument{comm.Int("the number of sums", len(sums))}
	for i, sum := range sums {
		same = append(same, comm.Int("the pencil of a sum", sum.Pencil))
		if slots := s.shares[s.c.Rank()].slots; int64(len(sum.Out)) != slots || sum.Pencil < 0 || sum.Pencil >= len(s.solutions) {
			err = fault.New(fault.Argument, "a sum names no pencil, or lacks one element for each of the %d local slots", slots)
		} else if err == nil {
			whole[i].Out, err = wholeValues(s.gathered, &temporary, s.owner(sum.Pencil), sum.Out)
		}
	}
	if err = comm.Agree(s.c, err, same...); err != nil {
		return err
	}
	pace := &pacer{c: s.c, options: s.options}
	pace.options.Progress = nil
	err = s.onOwners(pace, func(work *panels[T], owned []int) error {
		for _, p := range owned {
			mine := slices.DeleteFunc(slices.Clone(whole), func(sum Sum[T]) bool { return sum.Pencil != p })
			for group := range slices.Chunk(mine, together) {
				if err := work.evaluate(&s.arena, s.whole, s.solutions[p], group); err != nil {
					return err
				}
			}
		}
		return nil
	})
	for i := 0; i < len(sums) && err == nil; i++ {
		move(s.gathered, fromOwner, s.owner(sums[i].Pencil), sums[i].Out, whole[i].Out)
	}
	return err
}

// weigh returns the weights of the levels, and how many of the lowest matter.
func weigh(levels []float64, weight func(float64) float64) (weights []float64, count int) {
	weights = make([]float64, len(levels))
	for k, level := range levels {
		weights[k] = weight(level)
	}
	negligible := dense.Largest(weights) * epsilon / 16
	for count = len(weights); count > 0 && math.Abs(weights[count-1]) <= negligible; count-- {
		weights[count-1] = 0
	}
	return weights, count
}

// evaluate fills a few sums of one pencil on the whole pattern. For some rows at a time it multiplies their weighted
// states with the states of the columns in which they have slots.
func (p *panels[T]) evaluate(arena *offheap.Arena, pattern *sparse.Rows, s *solution[T], sums []Sum[T]) error {
	weights, count := make([][]float64, len(sums)), 1
	for m, sum := range sums {
		var needed int
		weights[m], needed = weigh(s.levels, sum.Weight)
		count = max(count, needed)
	}
	if err := p.needStates(arena, s, count); err != nil {
		return err
	}
	n, height := pattern.N, panelWidth/len(sums)
	states := block(s.states, 0, 0, n, count)
	var columns []int32
	place := make([]int32, n) // columns[place[j]] = j for the columns of the current rows; other elements are stale
	for first := 0; first < n; first += height {
		rows := min(height, n-first)
		columns = columns[:0]
		for _, j := range pattern.Index[pattern.Start[first]:pattern.Start[first+rows]] {
			if at := int(place[j]); at >= len(columns) || columns[at] != j {
				place[j], columns = int32(len(columns)), append(columns, j)
			}
		}
		// Row i of sum m is row m·rows + i. It is conjugated, since the products take plain transposes.
		weighted, product := dense.Packed(p.first, len(sums)*rows, count), dense.Packed(p.second, len(sums)*rows, len(columns))
		for r := range weighted.Rows {
			line, weight := row(weighted, r), weights[r/rows]
			for k, c := range row(states, first+r%rows) {
				line[k] = c * dense.Real[T](weight[k])
			}
		}
		dense.Conjugate(weighted.Data)
		for at := 0; at < len(columns); at += panelWidth {
			chosen := dense.Packed(p.third, min(panelWidth, len(columns)-at), count)
			for q := range chosen.Rows {
				copy(row(chosen, q), row(states, int(columns[at+q])))
			}
			dense.Mul(p.ws, dense.Set, block(product, 0, at, product.Rows, chosen.Rows), weighted, false, chosen, true)
		}
		dense.Conjugate(product.Data)
		for r := range product.Rows {
			i := first + r%rows
			out, line := sums[r/rows].Out[pattern.Start[i]:], row(product, r)
			for e, j := range pattern.Line(i) {
				if out[e] = line[place[j]]; int(j) == i {
					out[e] = dense.Real[T](realPart(out[e]))
				}
			}
		}
		if err := p.advance(0); err != nil {
			return err
		}
	}
	return nil
}
