package solver

import (
	"github.com/pselinv/pselinv/internal/analysis/adjacency"
	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/numeric"
	"github.com/pselinv/pselinv/internal/numeric/pivoting"
	"github.com/pselinv/pselinv/internal/numeric/scale"
	"github.com/pselinv/pselinv/internal/numeric/sweep"
	"github.com/pselinv/pselinv/internal/numeric/work"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/verify"
)

// Rows or columns that are 2^wildSpread apart can make any entry look like a good pivot. A matching is blind to scale.
const wildSpread = 200

// matrix is one set of values, and what has been made of them.
type matrix[T sparse.Scalar] struct {
	*problem
	values []T  // the caller's during its call, or a copy
	kept   bool // they are a copy
	// failed says that the latest attempt at a result ended in an error which no other tolerance would mend.
	failed bool
	// takenAsSymmetric says that the call is defined by one triangle, whatever the last digits of the other.
	takenAsSymmetric bool
	// job says what the factors are for, beyond an inverse: a sandwich or an inertia.
	job        numeric.Input[T]
	adjoint    bool      // of a sandwich
	selections Selection // that a sandwich needs beyond the plan's

	choices    map[pivots]*pivoting.Choice
	scaling    *scale.Scaling // the one whose exponents are in the space
	scaledFor  scalingKey
	evidence   *verify.Evidence[T] // on the latest factor, if that had all its pivots
	factorStep step
	result     *verify.Result[T] // the latest, if it passed
}

type scalingKey struct {
	symmetric bool
	chosen    *pivoting.Choice
}

// begin forgets the plan's latest values, and starts on new ones.
func begin[T sparse.Scalar](p *Plan, values []T) (m *matrix[T], err error) {
	p.latest = nil
	c := &p.monitor.Counters
	*c = work.Counters{Analyses: c.Analyses, Factorings: c.Factorings, AnalyseSeconds: c.AnalyseSeconds}
	p.status.isComplex, p.status.imported, p.status.accuracy, p.status.further = dense.IsComplex[T](), false, 0, 0
	p.status.precision = Double
	if p.space == nil {
		if p.space, err = work.New(p.c, &p.arena, &p.monitor, p.a.N, p.options.Threads); err != nil {
			return nil, err
		}
	}
	return &matrix[T]{problem: p.problem, values: values[:len(p.a.Index)]}, nil
}

// keep copies the values, for later calls.
func (m *matrix[T]) keep() error {
	room, _, err := work.Reserve[T](m.space, &m.space.Values, len(m.values))
	if err = comm.Agree(m.a.Comm, err); err != nil {
		return err
	}
	sweep.Copy(m.space.Team, dense.Plain(room), dense.Plain(m.values))
	m.values, m.kept = room, true
	return nil
}

// vacate gives up what lies in the panels, or depends on the scaling.
func (m *matrix[T]) vacate() { m.evidence, m.result = nil, nil }

// factorise returns the evidence on a step's factor, the one in hand if that serves. Without any, the attempt says why.
func (m *matrix[T]) factorise(s step) (e *verify.Evidence[T], a attempt, err error) {
	needs := m.needs
	needs.Selections |= m.selections
	if e = m.evidence; e != nil && e.Factor.Intact() && s.level == m.factorStep.level && e.Factor.Serves.Covers(needs) {
		return e, a, nil
	}
	m.vacate()
	analysis, a, err := m.prepare(s, needs)
	if analysis == nil {
		return nil, a, err
	}
	f, err := m.factor(analysis, s.level)
	if err != nil {
		return nil, a, err
	}
	switch e = verify.Examine(f, 0); {
	case f.Asymmetry > max(m.options.Tolerance, verify.RoundingAsymmetry):
		a = failed(fault.New(fault.Inaccurate, "the matrix differs from its transpose by %.1e", f.Asymmetry))
	case f.NoPivot >= 0:
		near, err := e.Nearness()
		if err != nil || near.Singular() {
			return nil, m.singular(near), err
		}
		a = failed(fault.New(fault.Singular, "%s has no pivot", m.a.Name(f.NoPivot, sparse.AsIndex)))
	default:
		m.evidence, m.factorStep = e, s
		return e, a, nil
	}
	a.asymmetry, a.poorPivots = f.Asymmetry, f.NoPivot >= 0
	return nil, a, nil
}

// factor factors the values under the present scaling.
func (m *matrix[T]) factor(analysis *numeric.Symbolic, l level) (*numeric.Numeric[T], error) {
	in := m.job
	in.Values, in.Scaling, in.Wide, in.Shift = m.values, m.scaling, l.wide, l.shift
	if m.status.symbolic, m.status.rung, m.status.imported, m.status.precision = analysis, l.rung, false, Double; l.wide {
		m.status.precision = WideFactor
		m.status.predicted = m.predict(analysis)
	}
	f, err := numeric.Factorise(analysis, m.space, in)
	return f, m.explainMemory(err, analysis)
}

// prepare chooses a step's pivots, scaling and analysis. Without an analysis, the attempt says why.
func (m *matrix[T]) prepare(s step, needs numeric.Needs) (analysis *numeric.Symbolic, a attempt, err error) {
	mayWait := s.rung == Blocks && m.options.Rung == 0 && !s.lastResort && !m.takenAsSymmetric
	if s.imported {
		return nil, failed(fault.New(fault.Inaccurate, "the imported factor is gone")), nil
	}
	if mayWait && m.gaps {
		return nil, attempt{putOff: true}, nil
	}
	method, chosen := numeric.Method{Symmetric: s.symmetric, Adjoint: m.adjoint}, s.inherited
	if chosen == nil && s.rung > Blocks {
		if chosen, err = m.choose(s.pivots); err != nil {
			return nil, a, err
		}
	}
	if chosen != nil {
		method.Order = chosen.Order
	}
	if err = m.scale(scalingKey{s.symmetric, chosen}); err != nil {
		return nil, a, err
	}
	if mayWait && m.scaling.Spread > wildSpread {
		return nil, attempt{putOff: true}, nil
	}
	analysis, err = m.analysis(method, needs)
	return analysis, a, err
}

// screen probes a factor, and ends the climb if its matrix is singular. The attempt has no why if that goes on.
func (m *matrix[T]) screen(e *verify.Evidence[T]) (a attempt, err error) {
	if err = e.ProbeFactor(); err != nil || !e.Suspect() {
		return a, err
	}
	near, err := e.Nearness()
	if near.Singular() {
		a = m.singular(near)
	}
	return a, err
}

// scale makes the scaling for some pivots, or for none, the present one.
func (m *matrix[T]) scale(key scalingKey) (err error) {
	if m.scaling == nil || m.scaledFor != key {
		how := scale.Options{Symmetric: key.symmetric}
		if key.chosen != nil {
			how.Start = key.chosen.Exponents
		}
		m.scaling, err = scale.Equilibrate(m.a, m.space, m.values, how)
		m.scaledFor = key
	}
	return err
}

// choose returns the pivots of an upper rung for these values.
func (m *matrix[T]) choose(l pivots) (chosen *pivoting.Choice, err error) {
	if chosen = m.choices[l]; chosen != nil {
		return chosen, nil
	}
	if err = m.scale(scalingKey{symmetric: l.symmetric}); err != nil {
		return nil, err
	}
	balanced := m.scaling.Identity
	var columns []int32
	if l.rung == Threshold && l.threshold < 1 {
		// With a low threshold most pivots stay on the diagonal, so the columns keep the order that suits the matching.
		var matched *numeric.Symbolic
		if chosen, err = m.choose(pivots{rung: Matching}); err == nil {
			matched, err = m.analysis(numeric.Method{Order: chosen.Order}, m.needs)
		}
		if err != nil {
			return nil, err
		}
		columns = adjacency.Inverse(nil, matched.Map.ColAt)
	}
	defer work.Timed(&m.monitor.AnalyseSeconds)()
	if chosen == nil {
		chosen, err = pivoting.Match(m.a, &m.arena, m.values, m.scaling, pivoting.Options{Symmetric: l.symmetric, Centre: l.rung == Threshold || l.centred})
	}
	if err == nil && l.rung == Threshold {
		if balanced && !l.centred {
			// The matching's scaling may undo that balance to raise one small pivot, and then misjudges all others.
			chosen = &pivoting.Choice{Order: chosen.Order, Exponents: make([]int32, 2*m.a.N)}
		}
		chosen, err = pivoting.Threshold(m.a, m.values, chosen, columns, l.threshold)
	}
	if m.choices == nil {
		m.choices = map[pivots]*pivoting.Choice{}
	}
	m.choices[l] = chosen
	return chosen, err
}
