package refine

import (
	"math"
	"slices"

	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/numeric"
	"github.com/pselinv/pselinv/internal/numeric/scale"
	"github.com/pselinv/pselinv/internal/numeric/work"
	"github.com/pselinv/pselinv/internal/sys/comm"
)

const (
	// Refinement goes on while it halves some backward error that is above settled.
	settled         = 4 * numeric.Rounding
	mostRefinements = 12
	// It has converged if all are then within converged, or within the rounding of a sum of n terms.
	converged = 1e-12
	// A solution whose terms in A x outweigh b by more than suspectGrowth may be one of a singular matrix.
	suspectGrowth = 1e12
)

// Outcome describes the solutions of a block.
type Outcome struct {
	Backward []float64 // the componentwise backward error of each
	// Converged says that they are within the tolerance, and as small as rounding makes them.
	Converged bool
	// Suspect says that a solution is large enough to be one of a singular matrix.
	Suspect bool
}

// Solve solves for a block of right-hand sides.
func (s *System[T]) Solve(b Columns[T], tolerance float64) Outcome {
	defer work.Timed(&s.Space.SolveSeconds)()
	s.take(b)
	s.correct()
	s.keepCorrection()
	quality := s.judge(b)
	for range mostRefinements {
		if slices.Max(quality.strict) <= settled {
			break
		}
		s.Space.Refinements++
		s.correct()
		s.keepCorrection()
		before := quality
		if quality = s.judge(b); !gaining(before.backward, quality.backward) && !gaining(before.strict, quality.strict) {
			break
		}
	}
	limit := min(tolerance, max(converged, float64(s.A.N)*numeric.Rounding))
	return Outcome{quality.backward, slices.Max(quality.backward) <= limit, !(slices.Max(quality.growth) <= suspectGrowth)}
}

func gaining(before, after []float64) bool {
	for j, now := range after {
		if now > settled && now <= before[j]/2 {
			return true
		}
	}
	return false
}

// quality describes each solution of a block.
type quality struct {
	strict   []float64 // the largest |b − A x| / (|A| |x| + |b|) of any row
	backward []float64 // the same, with an allowance for vanishing rows
	growth   []float64 // Σ |A| |x| / Σ |b|, over the scaled rows
}

// judge leaves the residuals ready for correct.
//
// A row whose terms all but vanish, as sparse right-hand sides make them, cannot have a small relative residual.
// It is measured against its largest entry times the largest of x. A right-hand side that is only small there gets that
// allowance from a wide factor alone.
func (s *System[T]) judge(b Columns[T]) quality {
	s.multiply()
	count, lines := s.count, s.A.Count()
	errors, sums, sizes := make([]float64, 2*count), make([]float64, 2*count), s.scaledNorms()
	strict, backward := errors[:count], errors[count:]
	vanishing := 1000 * float64(s.A.N) * numeric.Rounding
	for line := range lines {
		i := s.A.First + line
		exponent := s.equations.exponents[i]
		for j := range count {
			given := b.Values[j*b.Stride+line]
			if s.conjugate {
				given = dense.Conj(given)
			}
			residual := given - s.product[i*count+j]
			s.product[i*count+j] = residual
			terms, own := scale.TimesTwoTo(s.magnitude[i*count+j], exponent), scale.TimesTwoTo(dense.Abs1(given), exponent)
			sums[j] += terms
			sums[count+j] += own
			if residual == 0 {
				continue
			}
			bound, miss := terms+own, scale.TimesTwoTo(dense.Abs1(residual), exponent)
			strict[j] = max(strict[j], miss/max(bound, math.SmallestNonzeroFloat64))
			if floor := scale.TimesTwoTo(sizes[j], int32(s.Scaling.Lowest)); bound <= vanishing*floor && (given == 0 || s.Wide) {
				bound += floor
			}
			backward[j] = max(backward[j], miss/bound)
		}
	}
	s.A.Comm.Allreduce(comm.Bytes(errors), comm.MaxFloat)
	comm.Sum(s.A.Comm, sums)
	for j := range count {
		sums[j] /= max(sums[count+j], math.SmallestNonzeroFloat64)
	}
	return quality{strict, backward, sums[:count]}
}

// scaledNorms returns the largest element of each solution of the scaled system.
func (s *System[T]) scaledNorms() []float64 {
	norms := make([]float64, s.count)
	for i, exponent := range s.unknowns.exponents {
		for j, value := range s.row(s.x, i) {
			norms[j] = max(norms[j], scale.TimesTwoTo(dense.Abs1(value), -exponent))
		}
	}
	return norms
}
