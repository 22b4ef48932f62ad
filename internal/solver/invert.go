package solver

import (
	"cmp"

	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/numeric/route"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
)

// Compute factors, inverts, checks and returns a selection, without copying values. This is the fast way.
// out may be values. If the computation fails, a separate out is filled with NaN.
func Compute[T sparse.Scalar](p *Plan, values []T, which Selection, out []T) (err error) {
	defer fault.Recover(&err)
	err = cmp.Or(p.checkLength("values", Transposed, len(values)), p.checkLength("the result", which, len(out)))
	if err = p.open("compute", err, scalarType[T](), comm.Int("the selection", which)); err != nil {
		return err
	}
	out = out[:p.Entries(which)]
	separate := !overlap(values, out)
	// The check passes over A⁻ᵀ anyway, but must not overwrite values that a higher rung may need.
	onTheWay := !comm.Any(p.c, !separate) && which == Transposed
	if err = compute(p, values, which, out, onTheWay); err != nil && separate {
		fillNaN(out)
	}
	return err
}

func compute[T sparse.Scalar](p *Plan, values []T, which Selection, out []T, onTheWay bool) error {
	m, err := adopt(p, values, p.options.KeepFactor)
	if err != nil {
		return err
	}
	defer func() {
		if !m.kept {
			m.values = nil
		}
	}()
	var direct []T
	if m.needs.Selections |= which; onTheWay {
		direct = out
	}
	switch err = m.reach(which, direct); {
	case fault.CodeOf(err) == fault.Inaccurate && !m.kept:
		// A looser tolerance may still get a result. If there is no room, the first error is the one to report.
		m.failed = m.keep() != nil
	case err == nil && !onTheWay:
		return m.result.Copy(which, out)
	}
	return err
}

// adopt makes new values the plan's latest.
func adopt[T sparse.Scalar](p *Plan, values []T, keep bool) (*matrix[T], error) {
	m, err := begin(p, values)
	if err == nil && keep {
		err = m.keep()
	}
	if err != nil {
		return nil, err
	}
	p.latest = m
	meet(&m.experience, m.a, m.values)
	return m, nil
}

// Factor copies values and factors the matrix.
func Factor[T sparse.Scalar](p *Plan, values []T) (err error) {
	defer fault.Recover(&err)
	if err = p.open("factor", p.checkLength("values", Transposed, len(values)), scalarType[T]()); err != nil {
		return err
	}
	m, err := adopt(p, values, true)
	if err != nil {
		return err
	}
	return m.findPivots()
}

// findPivots climbs to a factor that has all its pivots. The calls that use it judge it.
func (m *matrix[T]) findPivots() error {
	return m.settle(m.climb(anyPivots, func(s step) (attempt, error) {
		_, a, err := m.factorise(s)
		return a, err
	}))
}

// settle notes how a climb has ended.
func (m *matrix[T]) settle(err error) error {
	if code := fault.CodeOf(err); err != nil {
		m.vacate()
		m.failed = code != fault.Inaccurate && code != fault.Interrupted || !m.kept
	}
	return err
}

// Invert turns the factor into the checked inverse, climbing the ladder as needed.
func (p *Plan) Invert() (err error) {
	defer fault.Recover(&err)
	if err = p.resume("invert", nil); err != nil {
		return err
	}
	return p.latest.invert()
}

func (m *matrix[T]) invert() error { return m.have(Transposed) }

// have makes sure of a result in which a selection is within the tolerance.
func (m *matrix[T]) have(which Selection) error {
	if m.failed {
		return errNoFactor()
	}
	if m.result != nil && m.result.Serves(which) {
		report, err := m.result.Judge(which, m.options.Tolerance)
		switch prepared := (m.needs.Selections|Transposed)&which != 0; {
		case err != nil:
			return err
		case report.Passed:
			m.status.accuracy = report.Error
			return nil
		case !m.kept && prepared:
			m.status.accuracy = report.Error
			return fault.New(fault.Inaccurate, "%v; the values were not kept, so compute it again", inaccurate("the inverse", report.Error, m.options.Tolerance))
		}
	}
	if !m.kept {
		return fault.New(fault.Sequence, "this selection was not prepared at analysis, and the values were not kept: compute it, or factor first")
	}
	m.needs.Selections |= which
	return m.reach(which, nil)
}

// reach climbs to an inverse in which a selection passes. If the values are not kept, so do the other prepared ones, where
// they can. Each attempt copies A⁻ᵀ to out, unless that is nil.
func (m *matrix[T]) reach(which Selection, out []T) error {
	climbTo := func(selections Selection) error {
		return m.climb(anyPivots, func(s step) (attempt, error) { return m.tryInverse(s, selections, out) })
	}
	selections := which
	if !m.kept {
		selections |= m.needs.Selections | Transposed
	}
	err := climbTo(selections)
	if fault.CodeOf(err) == fault.Inaccurate && selections != which {
		err = climbTo(which)
	}
	return m.settle(err)
}

// Get returns a selection of the inverse. After Factor it does whatever is still needed;
// after Compute it serves the selections that were prepared.
func Get[T sparse.Scalar](p *Plan, which Selection, out []T) (err error) {
	defer fault.Recover(&err)
	m, err := resumeAs[T](p, "get", p.checkLength("the result", which, len(out)), comm.Int("the selection", which))
	if err == nil {
		err = m.have(which)
	}
	if err != nil {
		return err
	}
	return m.result.Copy(which, out)
}

// Trace returns the sum of b times a selection. That is Tr[B inv(A)] for B stored like A (which = Transposed),
// for a diagonal B, or for B on the transpose of the extra pattern. A stored triangle stands for a symmetric B.
func Trace[T sparse.Scalar](p *Plan, which Selection, b []T) (trace T, err error) {
	defer fault.Recover(&err)
	m, err := resumeAs[T](p, "trace", p.checkLength("B", which, len(b)), comm.Int("the selection", which))
	if err == nil {
		err = m.have(which)
	}
	if err != nil {
		return 0, err
	}
	rows, sums := m.a.Positions(which).Rows, make([]T, m.options.Threads)
	twice := m.a.Triangle && rows == m.a.Rows
	err = m.result.Each(which, func(worker int, lines route.Lines, x []T) {
		var sum T
		for line := lines.First; line < lines.End; line++ {
			for e, index := range rows.Line(line) {
				at := rows.Start[line] + int64(e)
				term := b[at] * x[at-rows.Start[lines.First]]
				if twice && int(index) != rows.First+line {
					term *= 2
				}
				sum += term
			}
		}
		sums[worker] += sum
	})
	if err != nil {
		return 0, err
	}
	for _, sum := range sums[1:] {
		sums[0] += sum
	}
	if comm.Sum(p.c, sums[:1]); sums[0]-sums[0] != 0 {
		return 0, fault.New(fault.NotFinite, "B holds NaN or Inf, or the trace overflows")
	}
	return sums[0], nil
}

func scalarType[T sparse.Scalar]() comm.Argument {
	return comm.Flag("the scalar type", dense.IsComplex[T]())
}
