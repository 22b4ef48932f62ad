package solver

import (
	"github.com/pselinv/pselinv/internal/numeric"
	"github.com/pselinv/pselinv/internal/numeric/scale"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/verify"
)

// inertiaSteps are the inertia's way up the ladder. Pivots are sought inside diagonal blocks only. If one of those is
// nearly singular, the count is taken with the scaled matrix shifted both ways, far enough to outweigh the rounding errors.
// Eigenvalues between the two shifts count as zero. The first shift in double-double is that of the last digits.
var inertiaSteps = []struct {
	wide  bool
	shift float64
}{{false, 0}, {false, Rough}, {true, 0x1p-45}, {true, 1e-10}, {true, 1e-6}, {true, 1e-4}}

// The resolutions of an inertia: how near zero an eigenvalue of the scaled matrix may be counted as zero.
const (
	Fine  = 0    // only where no precision tells its sign
	Rough = 1e-7 // which double precision mostly reaches
)

// mostAsymmetry is that of a matrix that is still taken as Hermitian.
const mostAsymmetry = 1e-5

// Counts are the numbers of eigenvalues by sign. Zero counts those too near zero for their sign to be known.
type Counts struct{ Negative, Zero, Positive int64 }

// Inertia counts the eigenvalues of a real symmetric or complex Hermitian matrix by the signs of its pivots
// (Sylvester's law), on a symmetric plan. It discards the plan's factor or inverse.
func Inertia[T sparse.Scalar](p *Plan, values []T, resolution float64) (counts Counts, err error) {
	defer fault.Recover(&err)
	if err = p.checkLength("values", Transposed, len(values)); err == nil && !p.options.Symmetric {
		err = fault.New(fault.Sequence, "the inertia needs a plan that was analysed as symmetric")
	}
	if err = p.open("inertia", err, scalarType[T]()); err != nil {
		return counts, err
	}
	m, err := begin(p, values)
	if err != nil {
		return counts, err
	}
	m.job.Inertia, m.takenAsSymmetric = true, true
	if m.scaling, err = scale.Equilibrate(m.a, m.space, m.values, scale.Options{Symmetric: true, Tight: true, ZeroRows: true}); err != nil {
		return counts, err
	}
	analysis, err := m.analysis(numeric.Method{Symmetric: true}, m.needs)
	if err != nil {
		return counts, err
	}
	var queue []step
	for _, s := range inertiaSteps {
		if s.shift == 0 || s.shift >= resolution {
			queue = append(queue, step{level: level{pivots: ladder[0], wide: s.wide, shift: s.shift}})
		}
	}
	_, _, err = climb(m, queue, func(s step) (a attempt, err error) {
		var holds bool
		if counts, holds, err = m.count(analysis, s.level); !holds || counts.Zero > 0 && !s.wide && s.shift > resolution {
			a = failed(fault.New(fault.Inaccurate, "the factor grows too much to show the inertia"))
		}
		return a, err
	})
	if err != nil {
		return Counts{}, err
	}
	return counts, nil
}

// count factors with a level's shift both ways, and reports whether the counts hold.
func (m *matrix[T]) count(analysis *numeric.Symbolic, l level) (counts Counts, holds bool, err error) {
	negative, holds, err := m.countBelow(analysis, l)
	notPositive := negative
	if l.shift = -l.shift; holds && l.shift != 0 {
		notPositive, holds, err = m.countBelow(analysis, l)
	}
	return Counts{negative, notPositive - negative, int64(m.a.N) - notPositive}, holds && negative <= notPositive, err
}

// countBelow returns the number of the shifted matrix's negative pivots, and whether that is the number of its eigenvalues.
func (m *matrix[T]) countBelow(analysis *numeric.Symbolic, l level) (negative int64, holds bool, err error) {
	f, err := m.factor(analysis, l)
	if err != nil {
		return 0, false, err
	}
	if f.Asymmetry > mostAsymmetry {
		return 0, false, fault.New(fault.Argument, "the inertia needs a real symmetric or complex Hermitian matrix; this one is off by %.1e", f.Asymmetry)
	}
	return f.Negative, verify.Examine(f, 0).CountHolds(), nil
}
