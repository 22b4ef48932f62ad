package refine

import (
	"cmp"

	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/numeric"
	"github.com/pselinv/pselinv/internal/numeric/scale"
	"github.com/pselinv/pselinv/internal/numeric/work"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
)

// axis says where the factor has the equations of a system, or its unknowns, and how it scales them.
type axis struct{ at, exponents []int32 }

// System is the factored matrix, or its transpose, with a block of vectors. Those have n rows of count elements on
// every rank. The conjugate transpose is taken as the transpose, on conjugated vectors. If the factor does not serve
// solves, the matrix is the diagonal blocks of the block triangular form, which have A's determinant.
type System[T sparse.Scalar] struct {
	*numeric.Numeric[T]
	count                 int
	transposed, conjugate bool
	equations, unknowns   axis

	x          []T
	product    []T             // A x, or the residual; in this rank's rows
	magnitude  []float64       // |A| |x|, likewise
	correction dense.Matrix[T] // scaled, in the factor's order and in its precision
	scratch    dense.Array[T]
}

// NewSystem starts from x = 0. It lives in the factor's space, until the next one is made there.
func NewSystem[T sparse.Scalar](f *numeric.Numeric[T], op Operation, count int) (*System[T], error) {
	s := &System[T]{Numeric: f, count: count, conjugate: op == ConjugateTranspose && dense.IsComplex[T]()}
	s.orient((op != Plain) != f.A.ByColumn)
	entries, planes := f.A.N*count, numeric.Planes(f.Wide)
	scratch := max(count*f.ScratchRows(), tileScratch(count))
	room, _, err := work.Reserve[float64](f.Space, &f.Space.Solutions, work.Reals[T]()*(2*entries+planes*(entries+scratch))+entries)
	if err = comm.Agree(f.A.Comm, cmp.Or(err, f.Space.Interrupted())); err != nil {
		return nil, err
	}
	s.x, s.product = work.Take[T](&room, entries), work.Take[T](&room, entries)
	s.correction = dense.InPlanes(work.Take[T](&room, planes*entries), planes).Packed(f.A.N, count)
	s.scratch, s.magnitude = dense.InPlanes(work.Take[T](&room, planes*scratch), planes), room
	clear(s.x)
	f.Space.SetStable(true)
	return s, nil
}

// orient makes the system's matrix the stored one, or its transpose.
func (s *System[T]) orient(transposed bool) {
	s.transposed = transposed
	s.equations.exponents, s.unknowns.exponents = s.Scaling.Sides(transposed)
	if s.equations.at, s.unknowns.at = s.Map.RowAt, s.Map.ColAt; transposed {
		s.equations.at, s.unknowns.at = s.unknowns.at, s.equations.at
	}
}

// take sets the residuals to the right-hand sides.
func (s *System[T]) take(b Columns[T]) {
	mine := s.product[s.A.First*s.count:][:s.A.Count()*s.count]
	for j := range s.count {
		for line, value := range b.Column(j, s.A.Count()) {
			mine[line*s.count+j] = value
		}
	}
	if s.conjugate {
		dense.Conjugate(mine)
	}
}

// HandBack copies this rank's rows of the solutions to x. It is local.
func (s *System[T]) HandBack(x Columns[T]) {
	for j := range s.count {
		column := x.Column(j, s.A.Count())
		for line := range column {
			column[line] = s.x[(s.A.First+line)*s.count+j]
		}
		if s.conjugate {
			dense.Conjugate(column)
		}
	}
}

func (s *System[T]) row(vectors []T, i int) []T { return vectors[i*s.count:][:s.count] }

// correct sets correction, on all ranks, to the factor's solution for the residuals.
func (s *System[T]) correct() {
	s.correction.Clear()
	for i := s.A.First; i < s.A.First+s.A.Count(); i++ {
		addScaled(s.row(s.correction.Data, int(s.equations.at[i])), s.row(s.product, i), s.equations.exponents[i])
	}
	s.Substitute(s.correction, s.scratch, s.transposed)
}

func (s *System[T]) keepCorrection() {
	for i, position := range s.unknowns.at {
		addScaled(s.row(s.x, i), s.row(s.correction.Data, int(position)), s.unknowns.exponents[i])
	}
}

func addScaled[T sparse.Scalar](to, from []T, exponent int32) {
	sums := dense.Floats(to)
	for i, part := range dense.Floats(from) {
		sums[i] += scale.TimesTwoTo(part, exponent)
	}
}

// Sample sets the solutions to G z, where G Gᵀ = A⁻¹. The factor is symmetric.
func Sample(s *System[float64], z Columns[float64]) error {
	defer work.Timed(&s.Space.SolveSeconds)()
	s.take(z)
	s.correction.Clear()
	for i := s.A.First; i < s.A.First+s.A.Count(); i++ {
		copy(s.row(s.correction.Data, int(s.unknowns.at[i])), s.row(s.product, i))
	}
	err := numeric.Colour(s.Numeric, s.correction, s.scratch)
	s.keepCorrection()
	return err
}
