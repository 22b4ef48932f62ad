package solver

import (
	"github.com/pselinv/pselinv/internal/numeric"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/verify"
)

// LogDet returns log|det A| and det A / |det A|. The logarithm's error is within the tolerance, relative to it or to 1.
// A probe vouches for the factor, and nothing is inverted.
func (p *Plan) LogDet() (logAbs float64, phase complex128, err error) {
	defer fault.Recover(&err)
	if err = p.resume("log det", nil); err != nil {
		return 0, 0, err
	}
	return p.latest.logDet()
}

func (m *matrix[T]) logDet() (float64, complex128, error) {
	d, err := m.determinant()
	return d.LogAbs, d.Phase, err
}

func (m *matrix[T]) determinant() (d numeric.Determinant, err error) {
	switch tolerance := m.options.Tolerance; {
	case m.failed:
		return d, errNoFactor()
	case m.result != nil && m.result.LogDetError() <= tolerance:
		return m.result.Factor.Determinant(), nil
	case !m.kept:
		return d, inaccurate("the log-determinant", m.result.LogDetError(), tolerance)
	}
	err = m.settle(m.climb(anyPivots, func(s step) (attempt, error) {
		return m.tryFactor(s, "the log-determinant", (*verify.Evidence[T]).LogDetError)
	}))
	if err != nil {
		return d, err
	}
	return m.evidence.Factor.Determinant(), nil
}
