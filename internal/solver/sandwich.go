package solver

import (
	"cmp"

	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/numeric"
	"github.com/pselinv/pselinv/internal/numeric/scale"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
)

// Sandwich returns a selection of A⁻¹ B op(A)⁻¹, where op is Plain or ConjugateTranspose and B is stored like A.
// It discards the plan's factor or inverse. out may be a or b. If the computation fails, a separate out is filled with NaN.
func Sandwich[T sparse.Scalar](p *Plan, a, b []T, op Operation, which Selection, out []T) (err error) {
	defer fault.Recover(&err)
	err = cmp.Or(p.checkLength("values", Transposed, len(a)), p.checkLength("B", Transposed, len(b)), p.checkLength("the result", which, len(out)))
	if err == nil && op != Plain && op != ConjugateTranspose {
		err = fault.New(fault.Argument, "the operation is %d; a sandwich takes the plain matrix or its conjugate transpose", op)
	}
	if err = p.open("sandwich", err, scalarType[T](), comm.Int("the operation", op), comm.Int("the selection", which)); err != nil {
		return err
	}
	out = out[:p.Entries(which)]
	if err = sandwich(p, a, b, op, which, out); err != nil && !overlap(a, out) && !overlap(b, out) {
		fillNaN(out)
	}
	return err
}

func sandwich[T sparse.Scalar](p *Plan, a, b []T, op Operation, which Selection, out []T) error {
	m, err := begin(p, a)
	if err == nil {
		err = comm.Agree(p.c, scale.CheckFinite(p.a, b, "B's value"))
	}
	if err != nil {
		return err
	}
	// Sandwiches take LU whatever the plan's symmetry, so their experience is apart from that of inversions.
	swap := func() { m.experience, m.ofSandwiches = m.ofSandwiches, m.experience }
	swap()
	defer swap()
	meet(&m.experience, m.a, m.values)

	m.job, m.selections, m.status.further = numeric.Input[T]{Sandwich: true, B: b}, which, 2
	if m.adjoint = op == ConjugateTranspose && (dense.IsComplex[T]() || !m.a.Triangle); m.adjoint {
		m.selections, m.status.further = which|Inverse, 3
	}
	err = m.climb(func(p pivots) bool { return !p.symmetric }, func(s step) (attempt, error) { return m.tryInverse(s, which, nil) })
	if err != nil {
		return err
	}
	return m.result.Copy(which, out)
}
