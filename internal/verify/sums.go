package verify

import (
	"math"

	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/numeric"
	"github.com/pselinv/pselinv/internal/numeric/route"
	"github.com/pselinv/pselinv/internal/numeric/scale"
	"github.com/pselinv/pselinv/internal/numeric/work"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
)

// tally is a row or column sum, and the sum of its terms' magnitudes.
type tally[T sparse.Scalar] struct {
	sum       T
	magnitude float64
}

// sums describes the row and column sums of A ∘ A⁻ᵀ, each of which should be 1. No scaling changes them.
type sums struct {
	deviation float64 // the largest |sum − 1|
	relative  float64 // the same over the sum's magnitude, which makes it a backward error
	magnitude float64 // the largest of any sum: a lower bound on the condition number under every scaling
	worst     int     // the row, or n + the column, that has it

	// Means of a sum over the rows and the same over the columns:
	total, squares float64    // of the magnitudes, and of their squares
	trace          complex128 // of sum − 1. To first order that is the error of log det

	largest  float64 // entry of A⁻ᵀ on A's pattern
	diagonal size    // the same on the stored part of its diagonal

	// After a probe:
	variance float64 // the largest estimate for a diagonal entry, relative to that entry
	positive int     // lines whose diagonal entry could be a variance
}

// definite reports whether the diagonal is like that of a definite matrix, which has A[i,i] A⁻¹[i,i] ≥ 1.
func (s *sums) definite(n int) bool { return s.positive == n }

// coherent estimates the errors that add up over all rows, as they do along a vector that A nearly annihilates.
func (s *sums) coherent() float64 { return max(dense.Abs1(s.trace), rounding*math.Sqrt(s.squares)) }

func (s *sums) join(other *sums) {
	if !(other.magnitude <= s.magnitude) {
		s.worst = other.worst
	}
	s.deviation, s.relative, s.magnitude = max(s.deviation, other.deviation), max(s.relative, other.relative), max(s.magnitude, other.magnitude)
	s.total, s.squares, s.trace = s.total+other.total, s.squares+other.squares, s.trace+other.trace
	s.largest, s.variance = max(s.largest, other.largest), max(s.variance, other.variance)
	s.positive += other.positive
	s.diagonal.join(other.diagonal)
}

// note takes in one sum, which counts by a weight. A NaN shows in the total.
func note[T sparse.Scalar](s *sums, t tally[T], index int, weight float64) {
	parts := dense.Floats([]T{t.sum - 1, 0})
	deviation := math.Abs(parts[0]) + math.Abs(parts[1])
	if !(t.magnitude <= s.magnitude) {
		s.magnitude, s.worst = max(s.magnitude, t.magnitude), index
	}
	if deviation > s.relative {
		s.deviation, s.relative = max(s.deviation, deviation), max(s.relative, deviation/max(t.magnitude, 1))
	}
	s.total += weight * t.magnitude
	s.squares += weight * t.magnitude * t.magnitude
	s.trace += complex(weight*parts[0], weight*parts[1])
}

// sumUp passes over A⁻ᵀ, and on the way copies it to out unless that is nil.
func (r *Result[T]) sumUp(out []T) (all sums, err error) {
	a, space, values := r.Factor.A, r.Factor.Space, r.Factor.Values
	entries, err := r.Inverse.At(a.Positions(sparse.Transposed))
	if err != nil {
		return all, err
	}
	reals := a.N * work.SizeOf[tally[T]]() / 8
	space.ClearVectors(reals)
	ofRows := make([]sums, space.Team.Threads())
	entries.Each(func(worker int, lines route.Lines, x []T) {
		part := r.tallyLines(lines, numeric.Slots(a.Rows, lines, values), x, work.Vector[tally[T]](space, worker, a.N))
		if ofRows[worker].join(&part); out != nil {
			copy(numeric.Slots(a.Rows, lines, out), x)
		}
	})
	space.SumVectors(reals)
	var mine sums
	for i := range ofRows {
		mine.join(&ofRows[i])
	}
	weight := 0.5
	if a.Triangle {
		weight = 1
	}
	for j, t := range work.Vector[tally[T]](space, 0, a.N)[a.First:][:a.Count()] {
		note(&mine, t, a.N+a.First+j, weight)
	}
	for _, part := range comm.Each(a.Comm, mine) {
		all.join(&part)
	}
	return all, nil
}

// tallyLines adds the terms of some lines to their columns' tallies, and notes their rows.
// A stored triangle's rows end in the columns of equal number, so they are added there.
func (r *Result[T]) tallyLines(lines route.Lines, values, x []T, cols []tally[T]) (s sums) {
	a := r.Factor.A
	s.largest = dense.Largest(x)
	for line := lines.First; line < lines.End; line++ {
		i, indices := a.First+line, a.Line(line)
		var row tally[T]
		before := cols[i]
		entries, inverse, diagonal := values[:len(indices)], x[:len(indices)], -1
		for e, j := range indices {
			term := entries[e] * inverse[e]
			magnitude, col := dense.Abs1(term), &cols[j]
			row.sum += term
			row.magnitude += magnitude
			col.sum += term
			col.magnitude += magnitude
			if int(j) == i {
				diagonal = e
			}
		}
		if diagonal >= 0 {
			r.noteDiagonal(&s, i, entries[diagonal], inverse[diagonal])
		}
		values, x = values[len(indices):], x[len(indices):]
		if a.Triangle {
			cols[i] = tally[T]{before.sum + row.sum, before.magnitude + row.magnitude}
		} else {
			note(&s, row, i, 0.5)
		}
	}
	return s
}

// noteDiagonal takes in a diagonal slot of A, and the inverse's entry there.
func (r *Result[T]) noteDiagonal(s *sums, i int, value, inverse T) {
	f, entry := r.Factor, atLeast(inverse)
	scaled := entry
	if !f.Scaling.Identity {
		scaled = scale.TimesTwoTo(entry, -f.Scaling.Exponents[i]-f.Scaling.Exponents[f.A.N+i])
	}
	if s.diagonal.join(size{entry, scaled}); r.model.probe == nil {
		return
	}
	if dense.Floats([]T{value * inverse})[0] > 0 && 4*scaled*r.entry >= 1 {
		s.positive++
		s.variance = max(s.variance, r.model.at(f.Map.RowAt[i], f.Map.ColAt[i])/scaled)
	}
}
