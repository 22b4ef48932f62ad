package verify

import (
	"math"

	"github.com/pselinv/pselinv/internal/analysis/symbolic"
	"github.com/pselinv/pselinv/internal/numeric"
	"github.com/pselinv/pselinv/internal/numeric/route"
	"github.com/pselinv/pselinv/internal/numeric/work"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
)

// Result is an inverse, or a sandwich's product, with what is known of its errors. It lasts until the next factorisation.
type Result[T sparse.Scalar] struct {
	*Evidence[T]
	Inverse *numeric.Inverse[T]

	sums  sums
	model model
	// observed is the error that the sums show. No selection is given a smaller one.
	observed float64
	// floor is the larger of that and the error of a definite matrix's worst variance.
	floor float64
	// proven has the figure of each selection that has passed.
	proven map[sparse.Selection]float64
}

// model estimates the errors of the scaled result: see probe.
type model struct {
	uniform            float64
	factor, recurrence float64 // the weights of the probe's two products
	probe              *probe  // nil if there is only the uniform part
}

// at takes the positions of a row and a column of the stored matrix.
func (m *model) at(row, col int32) float64 {
	if m.probe == nil {
		return m.uniform
	}
	positions := [2]int32{lower: row, upper: col}
	factor, recurrence := m.probe.products(func(r *reach, side symbolic.Side) float64 { return r.at[positions[side]] })
	return finite(m.factor*factor + m.recurrence*recurrence)
}

// largest bounds the estimates of all entries.
func (m *model) largest() float64 {
	if m.probe == nil {
		return m.uniform
	}
	factor, recurrence := m.probe.products(largestOf)
	return finite(m.factor*factor + m.recurrence*recurrence)
}

// NewResult passes over an inverse, and on the way copies A⁻ᵀ to out unless that is nil.
func NewResult[T sparse.Scalar](x *numeric.Inverse[T], e *Evidence[T], out []T) (r *Result[T], err error) {
	f := e.Factor
	defer work.Timed(&f.Space.CheckSeconds)()
	r = &Result[T]{Evidence: e, Inverse: x, proven: map[sparse.Selection]float64{}}
	if e.Probed() {
		r.model = model{factor: probeMargin * e.backward, recurrence: probeMargin * roundingOf(x.Wide) * x.Largest, probe: &e.probe}
	}
	if r.sums, err = r.sumUp(out); err != nil {
		return nil, err
	}
	// The sums are taken in double precision. Beside a wide factor they show only what goes beyond their own rounding.
	if r.observed = finite(max(rounding, r.sums.relative)); !f.Wide {
		r.observed = finite(max(r.observed, localMargin*max(r.sums.deviation, rounding*r.sums.magnitude), coherentMargin*r.sums.coherent()))
	}
	if !e.Probed() {
		r.model.uniform = max(r.observed, e.byGrowth(x.Largest)) * x.Largest
	}
	if r.floor = r.observed; r.sums.definite(f.A.N) && !f.Sandwich {
		r.floor = max(r.floor, r.sums.variance)
	}
	if f.Sandwich {
		err = r.judgeProduct()
	}
	return r, err
}

// LogDetError is relative to the logarithm, or to 1 if that is larger. It is local.
func (r *Result[T]) LogDetError() float64 {
	if r.Factor.Wide {
		return r.Evidence.LogDetError()
	}
	return finite(coherentMargin * r.sums.coherent() / max(1, math.Abs(r.Factor.Determinant().LogAbs)))
}

// Expected takes the margin off an estimate, and adds what a rounding of A's own values would do. It is local.
func (r *Result[T]) Expected(estimate float64) float64 {
	return max(estimate/localMargin, rounding*r.sums.magnitude, rounding*math.Sqrt(r.sums.squares))
}

// Serves reports whether the result holds a selection. It is local.
func (r *Result[T]) Serves(which sparse.Selection) bool { return r.Factor.Serves.Selections&which != 0 }

// Judge reports on some selections that the result holds.
func (r *Result[T]) Judge(selections sparse.Selection, tolerance float64) (Report, error) {
	defer work.Timed(&r.Factor.Space.CheckSeconds)()
	report := Report{Error: r.floor, Refuted: r.observed > tolerance, Overflow: !(r.sums.total <= math.MaxFloat64), Worst: r.sums.worst}
	if r.floor > tolerance {
		return report, nil
	}
	doubts := Doubts{}
	for which := range selections.Each {
		figure, lines, err := r.figure(which, tolerance)
		switch report.Error = max(report.Error, figure); {
		case err != nil:
			return report, err
		case figure <= tolerance:
			r.proven[which] = figure
		case lines == nil || doubts == nil:
			doubts = nil
		default:
			doubts[which] = lines
		}
	}
	if report.Passed = report.Error <= tolerance; !report.Passed {
		report.Doubts = doubts
	}
	return report, nil
}

// figure returns a selection's error, and the lines to measure if that could prove it.
func (r *Result[T]) figure(which sparse.Selection, tolerance float64) (figure float64, doubtful []int32, err error) {
	if figure, ok := r.proven[which]; ok && figure <= tolerance {
		return figure, nil, nil
	}
	entries, err := r.Inverse.ResultAt(positionsOf(r.Factor, which))
	if err != nil {
		return 0, nil, err
	}
	// The sums have seen the diagonal, which is part of these selections and mostly holds their largest entry.
	if s := &r.sums; !r.Factor.Sandwich && which != sparse.Extra && 4*s.diagonal.given >= s.largest && r.trusted() {
		top := comm.ReduceInt(r.Factor.A.Comm, int64(entries.Scaling.Top(entries.Positions, route.Lines{End: entries.Count()})), comm.MaxInt)
		bound := r.model.largest()
		if figure = (size{math.Ldexp(bound, int(top)), bound}).over(s.diagonal); figure <= tolerance {
			return figure, nil, nil
		}
	}
	figure, doubtful = r.weigh(which, entries, tolerance)
	return figure, doubtful, nil
}

// trusted reports whether the estimates hold.
func (r *Result[T]) trusted() bool {
	if r.Probed() {
		return r.Sound()
	}
	return r.byGrowth(r.Inverse.Largest) <= firstOrder
}

// Each hands a selection that the result holds to sink.
func (r *Result[T]) Each(which sparse.Selection, sink numeric.Sink[T]) error {
	entries, err := r.Inverse.ResultAt(positionsOf(r.Factor, which))
	if err == nil {
		entries.Each(sink)
	}
	return err
}

// Copy writes a selection that the result holds to out.
func (r *Result[T]) Copy(which sparse.Selection, out []T) error {
	defer work.Timed(&r.Factor.Space.TransferSeconds)()
	rows := r.Factor.A.Positions(which).Rows
	return r.Each(which, func(_ int, lines route.Lines, x []T) { copy(numeric.Slots(rows, lines, out), x) })
}
