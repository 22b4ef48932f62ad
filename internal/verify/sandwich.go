package verify

import (
	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/numeric"
	"github.com/pselinv/pselinv/internal/numeric/route"
	"github.com/pselinv/pselinv/internal/numeric/scale"
	"github.com/pselinv/pselinv/internal/numeric/work"
	"github.com/pselinv/pselinv/internal/sparse"
)

// judgeProduct turns the estimates for a sandwich's inverse into those for its product Y = A⁻¹ B Q⁻¹. Every term of Y is
// a term of the inverse with one factor replaced by its coupling, and so is every error. There is one more test: A Y
// equals B Q⁻¹ on the diagonal.
func (r *Result[T]) judgeProduct() error {
	x := r.Inverse
	residual, err := diagonalResidual(x)
	r.observed = max(r.observed, localMargin*residual)
	r.floor = r.observed
	r.model = model{uniform: finite(2 * r.model.largest() * max(r.growth.coupling, ratio(x.LargestY, x.Largest)))}
	return err
}

// diagonalResidual returns the largest entry on the diagonal of A Y − B Q⁻¹, relative to the largest terms there, in the
// scaled matrices. Where compressed columns have swapped A and Aᴴ, it takes Y A − A⁻ᴴ B, which has the same terms.
func diagonalResidual[T sparse.Scalar](y *numeric.Inverse[T]) (float64, error) {
	f := y.Factor
	a, space, swapped := f.A, f.Space, f.Adjoint && f.A.ByColumn
	reals := a.N * work.SizeOf[tally[T]]() / 8
	space.ClearVectors(reals)
	for _, positions := range a.Matrix() {
		add := func(values []T, sign T, conjugate bool) numeric.Sink[T] {
			return func(worker int, lines route.Lines, x []T) {
				if conjugate {
					dense.Conjugate(x)
				}
				if positions.Flipped {
					numeric.ClearDiagonal(a.Rows, lines, x)
				}
				addTerms(a.Rows, lines, sign, numeric.Slots(a.Rows, lines, values), x, work.Vector[tally[T]](space, worker, a.N), positions.Flipped != swapped)
			}
		}
		ofY, err := y.ResultAt(positions)
		if err != nil {
			return 0, err
		}
		ofY.Each(add(f.Values, 1, false))
		ofQ, err := y.At(sparse.Positions{Rows: a.Rows, Flipped: positions.Flipped != f.Adjoint})
		if err != nil {
			return 0, err
		}
		ofQ.Each(add(f.B, -1, f.Adjoint))
	}
	space.SumVectors(reals)
	own, other := f.Scaling.Sides(swapped)
	var residual, terms float64
	for i, t := range work.Vector[tally[T]](space, 0, a.N) {
		var exponent int32
		if f.Adjoint {
			exponent = own[i] - other[i]
		}
		residual, terms = max(residual, scale.TimesTwoTo(dense.Abs1(t.sum), exponent)), max(terms, scale.TimesTwoTo(t.magnitude, exponent))
	}
	// Where Y and B Q⁻¹ vanish on A's pattern, the terms are only rounding errors of those that an entry could have.
	return ratio(residual, max(terms, f.LargestB*y.Largest)), nil
}

// addTerms adds the products of some lines to the tallies of their lines, or of their indices.
func addTerms[T sparse.Scalar](rows *sparse.Rows, lines route.Lines, sign T, values, x []T, tallies []tally[T], byIndex bool) {
	for line, at := lines.First, 0; line < lines.End; line++ {
		for _, j := range rows.Line(line) {
			t, term := &tallies[rows.First+line], sign*values[at]*x[at]
			if at++; byIndex {
				t = &tallies[j]
			}
			t.sum += term
			t.magnitude += dense.Abs1(term)
		}
	}
}
