package solver

import (
	"math"

	"github.com/pselinv/pselinv/internal/analysis/symbolic"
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
	// unsymmetric rules out the symmetric levels.
	unsymmetric bool

	choices    map[level]*pivoting.Choice // by level.choice()
	scaling    *scale.Scaling             // the one whose exponents are in the space
	scaledFor  scalingKey
	factor     *numeric.Numeric[T] // the latest, if it had all its pivots
	factorStep step
	result     *verify.Result[T] // the latest that passed

	vouchedFor *numeric.Numeric[T] // the factor whose trial solve had the error forward
	forward    float64
}

type scalingKey struct {
	symmetric bool
	pivots    *pivoting.Choice
}

// begin forgets the plan's latest values, and starts on new ones.
func begin[T sparse.Scalar](p *Plan, values []T) (m *matrix[T], err error) {
	p.forget()
	c := &p.monitor.Counters
	*c = work.Counters{Analyses: c.Analyses, Factorings: c.Factorings, AnalyseSeconds: c.AnalyseSeconds}
	p.status.isComplex, p.status.imported, p.status.accuracy, p.status.further = dense.IsComplex[T](), false, 0, 0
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
	sweep.Copy(m.space.Team, room, m.values)
	m.values, m.kept = room, true
	return nil
}

func (m *matrix[T]) free() {
	m.result.Free()
	m.factor, m.result = nil, nil
}

// vacate gives up what lies in the panels, or depends on the scaling.
func (m *matrix[T]) vacate() {
	if m.factor = nil; m.result.InPanels() {
		m.free()
	}
}

// factorise returns the factor of a step, the one in hand if that serves. Without one, the attempt says why.
func (m *matrix[T]) factorise(s step) (f *numeric.Numeric[T], a attempt, err error) {
	if f = m.factor; f.Intact() && s == m.factorStep && f.Serves.Covers(m.needs) {
		return f, attempt{factored: true, asymmetry: f.Asymmetry}, nil
	}
	analysis, in, a, err := m.prepare(s, false, m.needs)
	if analysis == nil {
		return nil, a, err
	}
	if f, err = numeric.Factorise(analysis, m.space, in); err != nil {
		return nil, a, m.explainMemory(err, analysis)
	}
	if a = m.inspect(f); !a.factored {
		return nil, a, nil
	}
	m.factor, m.factorStep = f, s
	return f, a, nil
}

// prepare chooses a step's pivots, scaling and analysis. Without an analysis, the attempt says why.
func (m *matrix[T]) prepare(s step, adjoint bool, needs numeric.Needs) (analysis *numeric.Symbolic, in numeric.Input[T], a attempt, err error) {
	m.vacate()
	mayWait := s.rung == Blocks && m.options.Rung == 0 && !s.lastResort
	if s.imported {
		return nil, in, attempt{Report: verify.Report{Error: math.Inf(1)}, why: fault.New(fault.Inaccurate, "the imported factor is gone")}, nil
	}
	if mayWait && m.gaps {
		return nil, in, attempt{putOff: true}, nil
	}
	method, pivots := numeric.Method{Symmetric: s.symmetric, Adjoint: adjoint}, s.inherited
	if pivots == nil && s.rung > Blocks {
		if pivots, err = m.choose(s.choice()); err != nil {
			return nil, in, a, err
		}
	}
	if pivots != nil {
		method.Order = pivots.Order
	}
	if err = m.scale(scalingKey{s.symmetric, pivots}); err != nil {
		return nil, in, a, err
	}
	if mayWait && m.scaling.Spread > wildSpread {
		return nil, in, attempt{putOff: true}, nil
	}
	if analysis, err = m.analysis(method, needs); err == nil {
		m.status.symbolic, m.status.rung, m.status.imported = analysis, s.rung, false
	}
	return analysis, numeric.Input[T]{Values: m.values, Scaling: m.scaling, Mode: work.Mode{Stable: s.stable}}, a, err
}

// inspect says whether a factor is worth going on with.
func (m *matrix[T]) inspect(f *numeric.Numeric[T]) attempt {
	a := attempt{Report: verify.Report{Error: math.Inf(1)}, asymmetry: f.Asymmetry}
	switch {
	case f.Asymmetry > max(m.options.Tolerance, verify.RoundingAsymmetry):
		a.why = fault.New(fault.Inaccurate, "the matrix differs from its transpose by %.1e", f.Asymmetry)
	case f.NoPivot >= 0:
		a.Singular, a.why = true, fault.New(fault.Singular, "%s has no pivot", m.a.Name(f.NoPivot, sparse.AsIndex))
	default:
		a.factored = true
	}
	return a
}

// scale makes the scaling for some pivots, or for none, the present one.
func (m *matrix[T]) scale(key scalingKey) (err error) {
	if m.scaling == nil || m.scaledFor != key {
		how := scale.Options{Symmetric: key.symmetric}
		if key.pivots != nil {
			how.Start = key.pivots.Exponents
		}
		m.scaling, err = scale.Equilibrate(m.a, m.space, m.values, how)
		m.scaledFor = key
	}
	return err
}

// choice returns the part of a level that decides its pivots.
func (l level) choice() level {
	l.stable = false
	return l
}

// choose returns the pivots of an upper level for these values.
func (m *matrix[T]) choose(l level) (chosen *pivoting.Choice, err error) {
	if chosen = m.choices[l]; chosen != nil {
		return chosen, nil
	}
	var columns []int32
	if l.rung == Threshold && l.threshold < 1 {
		// With a low threshold most pivots stay on the diagonal, so the columns keep the order that suits the matching.
		var matched *numeric.Symbolic
		if chosen, err = m.choose(level{rung: Matching}); err == nil {
			matched, err = m.analysis(numeric.Method{Order: chosen.Order}, m.needs)
		}
		if err != nil {
			return nil, err
		}
		columns = symbolic.Inverse(matched.Map.ColAt)
	} else if err = m.scale(scalingKey{symmetric: l.symmetric}); err != nil {
		return nil, err
	}
	defer work.Timed(&m.monitor.AnalyseSeconds)()
	if chosen == nil {
		chosen, err = pivoting.Match(m.a, &m.arena, m.values, m.scaling, pivoting.Options{Symmetric: l.symmetric, Centre: l.rung == Threshold})
	}
	if err == nil && l.rung == Threshold {
		chosen, err = pivoting.Threshold(m.a, m.values, chosen, columns, l.threshold)
	}
	if m.choices == nil {
		m.choices = map[level]*pivoting.Choice{}
	}
	m.choices[l] = chosen
	return chosen, err
}
