package solver

import (
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/verify"
)

// A wide factor is rounded for the inversion if the probe then promises this part of the tolerance.
const roundedPromise = 1. / 16

// tryInverse factors, gathers evidence, inverts and judges some selections. It copies A⁻ᵀ to out, unless that is nil.
func (m *matrix[T]) tryInverse(s step, selections Selection, out []T) (a attempt, err error) {
	m.result = nil
	e, a, err := m.factorise(s)
	if e == nil {
		return a, err
	}
	f, tolerance := e.Factor, m.options.Tolerance
	defer func() { a.asymmetry = f.Asymmetry }()
	if a, err = m.gather(e, s); a.why != nil || err != nil {
		return a, err
	}
	wide := f.Wide && (s.wideInversion || !e.Sound() || e.RecurrenceError(false) > roundedPromise*tolerance)
	x, err := f.Invert(m.options.KeepFactor && !f.Sandwich, wide)
	if err != nil {
		return a, m.explainMemory(err, f.Symbolic)
	}
	result, err := verify.NewResult(x, e, out)
	if err != nil {
		return a, err
	}
	report, err := result.Judge(selections, tolerance)
	if err != nil {
		return a, err
	}
	if !report.Passed {
		return m.failedInverse(s, result, report), nil
	}
	m.result, m.factorStep = result, s
	if m.status.accuracy, m.status.expected = report.Error, result.Expected(report.Error); wide {
		m.status.precision = Wide
	}
	return a, nil
}

// gather takes the evidence that a step needs before its factor is overwritten. The attempt has a why if that shows an
// inversion to be useless.
func (m *matrix[T]) gather(e *verify.Evidence[T], s step) (a attempt, err error) {
	tolerance := m.options.Tolerance
	if !s.probe {
		if promising, err := e.Promising(tolerance); promising || err != nil {
			return a, err
		}
	}
	if a, err = m.screen(e); a.why != nil || err != nil {
		return a, err
	}
	if err = e.Probe(); err != nil {
		return a, err
	}
	if !e.Factor.Wide && (!e.Sound() || e.RecurrenceError(false) > tolerance) {
		a = m.missed(m.product(), max(e.FactorError(), e.RecurrenceError(false)))
		a.poorPivots = e.RecurrenceError(true) > tolerance
		return a, nil
	}
	return a, e.Measure(s.doubts)
}

// failedInverse says what could still prove a result on its level.
func (m *matrix[T]) failedInverse(s step, result *verify.Result[T], report verify.Report) attempt {
	a, again := m.missed(m.product(), report.Error), s
	if report.Overflow {
		a.why = fault.New(fault.Singular, "the inverse overflows in %s", m.a.RowOrColumn(report.Worst))
	}
	again.probe = true
	switch {
	case s.wide && !result.Inverse.Wide:
		again.wideInversion = true
	case report.Refuted:
		return a
	case s.doubts == nil && report.Doubts != nil:
		again.doubts = report.Doubts
	case result.Probed():
		return a
	}
	a.again = &again
	return a
}

// product names what the call is to return.
func (m *matrix[T]) product() string {
	if m.job.Sandwich {
		return "the product"
	}
	return "the inverse"
}

// tryFactor judges a factor alone, by one of the errors that its probe gives.
func (m *matrix[T]) tryFactor(s step, what string, errorOf func(*verify.Evidence[T]) float64) (a attempt, err error) {
	e, a, err := m.factorise(s)
	if e == nil {
		return a, err
	}
	if a, err = m.screen(e); a.why != nil || err != nil {
		return a, err
	}
	if m.status.accuracy = errorOf(e); m.status.accuracy > m.options.Tolerance || !e.Sound() {
		a = m.missed(what, m.status.accuracy)
	}
	a.asymmetry = e.Factor.Asymmetry
	return a, nil
}
