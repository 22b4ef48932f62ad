package verify

import (
	"cmp"
	"math"
	"slices"

	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/numeric"
	"github.com/pselinv/pselinv/internal/numeric/route"
	"github.com/pselinv/pselinv/internal/numeric/scale"
	"github.com/pselinv/pselinv/internal/refine"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/splitmix"
)

// size is a magnitude as the caller gets it, and as the scaled matrix has it. A selection must pass in both.
type size struct{ given, scaled float64 }

// raise takes in a magnitude of the caller's, which the scaling has multiplied by 2^exponent.
func (s *size) raise(given float64, exponent int32) {
	s.join(size{given, scale.TimesTwoTo(given, -exponent)})
}

func (s *size) join(other size) {
	s.given, s.scaled = max(s.given, other.given), max(s.scaled, other.scaled)
}

func (s size) over(other size) float64 {
	return max(ratio(s.given, other.given), ratio(s.scaled, other.scaled))
}

// atLeast returns a lower bound on |x|, as dense.Abs1 is an upper one.
func atLeast[T sparse.Scalar](x T) float64 {
	parts := dense.Floats([]T{x, 0})
	return max(math.Abs(parts[0]), math.Abs(parts[1]))
}

// survey has the largest of each figure over some lines of a selection.
type survey struct {
	entry, estimate   size
	miss, sensitivity size // where the truth is known
}

func (s *survey) join(other survey) {
	s.entry.join(other.entry)
	s.estimate.join(other.estimate)
	s.miss.join(other.miss)
	s.sensitivity.join(other.sensitivity)
}

// doubt is a line whose estimate is above the tolerance.
type doubt struct {
	line   int32
	weight float64
}

// surveyLines hands visit the survey of each line. A line that was measured has no estimate.
func (r *Result[T]) surveyLines(entries numeric.Entries[T], truths map[int][]refine.Truth[T], visit func(worker, line int, s survey)) {
	ofLine, ofIndex := entries.Scaling.Sides(entries.Flipped)
	m := r.Factor.Map
	entries.Each(func(worker int, lines route.Lines, x []T) {
		for line := lines.First; line < lines.End; line++ {
			var s survey
			i, truth := int32(entries.First+line), truths[line]
			for e, j := range entries.Line(line) {
				exponent, row, col := ofLine[i]+ofIndex[j], i, j
				if s.entry.raise(atLeast(x[e]), exponent); truth != nil {
					s.miss.raise(dense.Abs1(x[e]-truth[e].Value)+truth[e].Doubt, exponent)
					s.sensitivity.raise(truth[e].Sensitivity, exponent)
					continue
				}
				if entries.Flipped {
					row, col = j, i
				}
				estimate := r.model.at(m.RowAt[row], m.ColAt[col])
				s.estimate.join(size{scale.TimesTwoTo(estimate, exponent), estimate})
			}
			visit(worker, line, s)
			x = x[len(entries.Line(line)):]
		}
	})
}

// weigh judges a selection entry by entry.
func (r *Result[T]) weigh(which sparse.Selection, entries numeric.Entries[T], tolerance float64) (figure float64, doubtful []int32) {
	c, threads := r.Factor.A.Comm, r.Factor.Space.Team.Threads()
	truths, measured := r.measured[which]
	parts := make([]survey, threads)
	r.surveyLines(entries, truths, func(worker, _ int, s survey) { parts[worker].join(s) })
	for _, part := range parts {
		parts[0].join(part)
	}
	c.Allreduce(comm.Bytes(parts[:1]), comm.MaxFloat)
	all := parts[0]

	figure = all.estimate.over(all.entry)
	if !r.trusted() && all.estimate.scaled > 0 {
		figure = math.Inf(1)
	}
	if measured {
		miss := r.missOf(which, all)
		if figure > tolerance && r.maySample(tolerance) {
			figure = sampleMargin * miss
		}
		return max(figure, miss), nil
	}
	if figure <= tolerance || !r.Factor.Wide && !r.normwiseWithin(tolerance) {
		return figure, nil
	}
	return figure, r.worstLines(entries, all.entry, tolerance)
}

// missOf returns the measured error. That of an answer which is zero to within its own sensitivity to rounding, like the
// diagonal of a bipartite matrix's inverse, is taken relative to the whole result.
func (r *Result[T]) missOf(which sparse.Selection, all survey) float64 {
	of := func(miss, entry, sensitivity float64) float64 {
		if which != sparse.Transposed && max(miss, entry) <= zeroWithin*sensitivity {
			return min(ratio(miss, entry), ratio(all.miss.scaled, r.largest()))
		}
		return ratio(miss, entry)
	}
	return max(of(all.miss.given, all.entry.given, all.sensitivity.given), of(all.miss.scaled, all.entry.scaled, all.sensitivity.scaled))
}

// largest returns the largest entry of the whole scaled result.
func (r *Result[T]) largest() float64 {
	if r.Factor.Sandwich {
		return r.Inverse.LargestY
	}
	return r.Inverse.Largest
}

// normwiseWithin reports whether the estimates prove the result as a whole, so that only small entries are in doubt.
func (r *Result[T]) normwiseWithin(tolerance float64) bool {
	return r.trusted() && ratio(r.model.largest(), r.largest()) <= tolerance
}

// maySample reports whether some lines may stand for all: the entries must be in doubt only for being small. In double
// precision they must also be scaled alike.
func (r *Result[T]) maySample(tolerance float64) bool {
	return r.normwiseWithin(tolerance) && (r.Inverse.Wide || r.Factor.Scaling.Identity)
}

// worstLines returns the lines to measure, or nil if too many are in doubt. They are ranked by their estimates and
// their entries, and a sample takes them ever further apart down that list.
func (r *Result[T]) worstLines(entries numeric.Entries[T], largest size, tolerance float64) (lines []int32) {
	const leastShare = 0x1p-20
	most, found := mostLines, make([][]doubt, r.Factor.Space.Team.Threads())
	if r.Factor.Wide {
		most = mostWideLines
	}
	r.surveyLines(entries, nil, func(worker, line int, s survey) {
		if figure := s.estimate.over(largest); figure > tolerance || !r.trusted() && len(entries.Line(line)) > 0 {
			found[worker] = append(found[worker], doubt{int32(entries.First + line), figure * max(s.entry.over(largest), leastShare)})
		}
	})
	doubts := comm.Join(r.Factor.A.Comm, slices.Concat(found...))
	if len(doubts) > most && !r.maySample(tolerance) {
		return nil
	}
	slices.SortFunc(doubts, func(a, b doubt) int {
		return cmp.Or(cmp.Compare(b.weight, a.weight), cmp.Compare(splitmix.Hash(uint64(a.line)), splitmix.Hash(uint64(b.line))))
	})
	for i := range min(len(doubts), most) {
		beyond := max(0, len(doubts)-most) >> (most - 1 - i) >> (most - 1 - i)
		lines = append(lines, doubts[i+beyond].line)
	}
	return lines
}
