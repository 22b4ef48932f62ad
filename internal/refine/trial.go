package refine

import (
	"math"
	"slices"

	"github.com/pselinv/pselinv/internal/analysis/symbolic"
	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/numeric/imported"
	"github.com/pselinv/pselinv/internal/numeric/scale"
	"github.com/pselinv/pselinv/internal/sys/comm"
)

// drawSolution sets one x to random numbers that the scaling takes near 1, and multiplies.
func (s *System[T]) drawSolution() {
	clear(s.x)
	for i, exponent := range s.unknowns.exponents {
		dense.Floats(s.x[i:])[0] = scale.TimesTwoTo(s.Space.Probe[i], exponent)
	}
	s.multiply()
}

// Trial returns the backward error of one solve without refinement.
func (s *System[T]) Trial() float64 {
	s.drawSolution()
	s.correct()
	b := Columns[T]{Values: slices.Clone(s.product[s.A.First:][:s.A.Count()])}
	clear(s.x)
	s.keepCorrection()
	return s.judge(b).backward[0]
}

// Distance compares A x with L U x in the factors' own scaling. It is NaN if they hold NaN or Inf.
func (s *System[T]) Distance(given *imported.Checked[T]) float64 {
	s.drawSolution()
	n := s.A.N
	times := func(value T, by float64) T { return value * dense.Real[T](by) }
	x, y, z := make([]imported.Term[T], n), make([]imported.Term[T], n), make([]imported.Term[T], n)
	for j, position := range given.Cols.At {
		value := times(s.x[j], 1/given.Cols.Scale[j])
		x[position] = imported.Term[T]{Value: value, Magnitude: dense.Abs1(value)}
	}
	given.Multiply(symbolic.Upper, y, x)
	s.A.Comm.Allreduce(comm.Bytes(y), comm.SumFloat)
	given.Multiply(symbolic.Lower, z, y)
	s.A.Comm.Allreduce(comm.Bytes(z), comm.SumFloat)
	var difference, terms float64
	for i := s.A.First; i < s.A.First+s.A.Count(); i++ {
		at, by := given.Rows.At[i], given.Rows.Scale[i]
		difference = max(difference, dense.Abs1(y[at].Value+z[at].Value-times(s.product[i], by)))
		terms = max(terms, y[at].Magnitude+z[at].Magnitude+s.magnitude[i]*math.Abs(by))
	}
	largest := []float64{difference, terms}
	s.A.Comm.Allreduce(comm.Bytes(largest), comm.MaxFloat)
	return largest[0] / largest[1]
}
