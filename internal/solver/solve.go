package solver

import (
	"math"
	"slices"

	"github.com/pselinv/pselinv/internal/numeric"
	"github.com/pselinv/pselinv/internal/refine"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/offheap"
	"github.com/pselinv/pselinv/internal/verify"
)

// Operation is the matrix of a solve.
type Operation = refine.Operation

// The operations.
const (
	Plain              = refine.Plain
	Transpose          = refine.Transpose
	ConjugateTranspose = refine.ConjugateTranspose
)

// Columns is vectors with one element for each local line of the pattern.
type Columns[T sparse.Scalar] = refine.Columns[T]

// Solve sets x to the refined solutions of op(A) x = b for count vectors, after Factor or Import. It factors again if
// it must. x may overlap b; if the computation fails, a separate x is filled with NaN. backwardErrors is empty,
// or gets each vector's componentwise backward error on every rank.
func Solve[T sparse.Scalar](p *Plan, op Operation, count int, b, x Columns[T], backwardErrors []float64) (err error) {
	defer fault.Recover(&err)
	switch err = checkVectors(p, count, b, x); {
	case err != nil:
	case op < Plain || op > ConjugateTranspose:
		err = fault.New(fault.Argument, "the operation is %d, which means nothing", op)
	case len(backwardErrors) != 0 && len(backwardErrors) < count:
		err = fault.New(fault.Argument, "the number of right-hand sides is %d, with room for %d backward errors", count, len(backwardErrors))
	}
	m, err := resumeAs[T](p, "solve", err, comm.Int("the operation", op), comm.Int("the number of right-hand sides", count))
	if err != nil {
		return err
	}
	return m.transform(count, b, x, func(x Columns[T]) error { return m.solve(op, count, b, x, backwardErrors) })
}

// transform has fill compute x from b, in other memory if the two overlap.
func (m *matrix[T]) transform(count int, b, x Columns[T], fill func(x Columns[T]) error) (err error) {
	if !m.kept {
		return fault.New(fault.Sequence, "this call needs the matrix's values: factor it or import its factors first")
	}
	if count == 0 {
		return nil
	}
	m.needs.Solves, m.monitor.SolveSeconds, m.monitor.Refinements = true, 0, 0
	lines := m.a.Count()
	arena := offheap.Arena{Parent: &m.arena}
	defer arena.Free()
	result, separate := x, !overlap(b.Values, x.Values)
	if !separate {
		result.Stride = lines
		result.Values, err = offheap.Make[T](&arena, count*lines)
	}
	if err = comm.Agree(m.a.Comm, err); err == nil {
		err = fill(result)
	}
	for j := range count {
		if column := x.Column(j, lines); err == nil && !separate {
			copy(column, result.Column(j, lines))
		} else if err != nil && separate {
			fillNaN(column)
		}
	}
	return err
}

// A plain factor shows a matrix to be regular if it lies so many backward errors from a singular one.
const clearOfSingular = 1000

// solve takes the vectors a block at a time, and climbs the ladder when a block does not converge.
func (m *matrix[T]) solve(op Operation, count int, b, x Columns[T], backwardErrors []float64) error {
	done, lines := 0, m.a.Count()
	return m.settle(m.climb(anyPivots, func(s step) (attempt, error) {
		e, a, err := m.factorise(s)
		for e != nil && done < count {
			system, err := refine.NewSystem(e.Factor, op, refine.BlockWidth(m.a.N, count-done))
			if err != nil {
				return a, err
			}
			outcome := system.Solve(b.From(done, lines), m.options.Tolerance)
			system.HandBack(x.From(done, lines))
			if a, err = m.judgeSolutions(e, outcome); a.why != nil || err != nil {
				return a, err
			}
			copy(backwardErrors[min(done, len(backwardErrors)):], outcome.Backward)
			done += len(outcome.Backward)
		}
		return a, err
	}))
}

func (m *matrix[T]) judgeSolutions(e *verify.Evidence[T], outcome refine.Outcome) (a attempt, err error) {
	if outcome.Converged && !outcome.Suspect {
		return a, nil
	}
	near, err := e.Nearness()
	switch worst := slices.Max(outcome.Backward); {
	case near.Singular():
		a = m.singular(near)
	case !(worst <= math.MaxFloat64):
		a = failed(fault.New(fault.Singular, "a solution overflows"))
	case !outcome.Converged:
		a = failed(fault.New(fault.Inaccurate, "iterative refinement reaches a backward error of only %.1e", worst))
	case !e.Factor.Wide && near.Distance <= clearOfSingular*max(worst, numeric.Rounding):
		a = failed(fault.New(fault.Inaccurate, "a solution may be one of a singular matrix"))
	}
	a.asymmetry = e.Factor.Asymmetry
	return a, err
}

// Sample sets x to count vectors with the covariance inv(A), from as many standard normal ones z. It follows Factor
// of a positive definite matrix, on a symmetric plan. x may overlap z; if the call fails, a separate x is filled with NaN.
func Sample(p *Plan, count int, z, x Columns[float64]) (err error) {
	defer fault.Recover(&err)
	if err = checkVectors(p, count, z, x); err == nil && (!p.options.Symmetric || p.options.Rung == Threshold) {
		err = fault.New(fault.Sequence, "a sample needs a plan that was analysed as symmetric, and is not pinned to rung 3")
	}
	m, err := resumeAs[float64](p, "sample", err, comm.Int("the number of right-hand sides", count))
	if err != nil {
		return err
	}
	return m.transform(count, z, x, func(x Columns[float64]) error {
		f, err := m.symmetricFactor()
		for done, lines := 0, m.a.Count(); err == nil && done < count; done += refine.BlockWidth(m.a.N, count-done) {
			var system *refine.System[float64]
			if system, err = refine.NewSystem(f, Plain, refine.BlockWidth(m.a.N, count-done)); err == nil {
				err = refine.Sample(system, z.From(done, lines))
			}
			if err == nil {
				system.HandBack(x.From(done, lines))
			}
		}
		return err
	})
}

// symmetricFactor climbs to an LDLᵀ whose inverse is within the tolerance in every direction, since a sample cannot be refined.
func (m *matrix[T]) symmetricFactor() (*numeric.Numeric[T], error) {
	m.takenAsSymmetric = true
	defer func() { m.takenAsSymmetric = false }()
	err := m.climb(func(p pivots) bool { return p.symmetric }, func(s step) (attempt, error) {
		a, err := m.tryFactor(s, "a sample", (*verify.Evidence[T]).FactorError)
		if a.why != nil && !a.conclusive && !(a.estimate < 1) {
			a.why = fault.New(fault.Argument, "a sample needs a symmetric positive definite matrix, and this one is not")
		}
		return a, err
	})
	if err != nil {
		m.vacate()
		return nil, err
	}
	return m.evidence.Factor, nil
}
