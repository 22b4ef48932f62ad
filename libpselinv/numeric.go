package main

// #include "bridge.h"
import "C"

import (
	"cmp"
	"unsafe"

	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/solver"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/host"
	"github.com/pselinv/pselinv/internal/sys/mpi"
)

// selected views an array with one element for each local entry of a selection.
func selected[T sparse.Scalar](a *arguments, p *plan, which solver.Selection, pointer unsafe.Pointer, name string) []T {
	return hostArray[T](a, pointer, p.Entries(which), name)
}

//export pselinvGoCompute
func pselinvGoCompute(token C.uintptr_t, scalar C.int, values unsafe.Pointer, selection C.int, out unsafe.Pointer) C.int {
	return collectiveCall(token, func(p *plan) error {
		return byScalar(scalar, computeAs[float64], computeAs[complex128])(p, "pselinv_compute", values, selection, out)
	})
}

func computeAs[T sparse.Scalar](p *plan, stem string, values unsafe.Pointer, selection C.int, out unsafe.Pointer) error {
	a := typedCall[T](stem)
	which := a.selection(selection)
	matrix, result := selected[T](a, p, solver.Transposed, values, "values"), selected[T](a, p, which, out, "out")
	return a.then(p, func() error { return p.noteType(dense.IsComplex[T](), solver.Compute(p.Plan, matrix, which, result)) })
}

func (p *plan) noteType(isComplex bool, err error) error {
	if err == nil {
		p.complex = isComplex
	}
	return err
}

//export pselinvGoFactor
func pselinvGoFactor(token C.uintptr_t, scalar C.int, values unsafe.Pointer) C.int {
	return collectiveCall(token, func(p *plan) error { return byScalar(scalar, factorAs[float64], factorAs[complex128])(p, values) })
}

func factorAs[T sparse.Scalar](p *plan, values unsafe.Pointer) error {
	a := typedCall[T]("pselinv_factor")
	matrix := selected[T](a, p, solver.Transposed, values, "values")
	return a.then(p, func() error { return p.noteType(dense.IsComplex[T](), solver.Factor(p.Plan, matrix)) })
}

//export pselinvGoInvert
func pselinvGoInvert(token C.uintptr_t) C.int {
	return collectiveCall(token, func(p *plan) error { return (&arguments{call: "pselinv_invert"}).then(p, p.Invert) })
}

//export pselinvGoGet
func pselinvGoGet(token C.uintptr_t, scalar, selection C.int, out unsafe.Pointer) C.int {
	return collectiveCall(token, func(p *plan) error { return byScalar(scalar, getAs[float64], getAs[complex128])(p, selection, out) })
}

func getAs[T sparse.Scalar](p *plan, selection C.int, out unsafe.Pointer) error {
	a := typedCall[T]("pselinv_get")
	which := a.selection(selection)
	result := selected[T](a, p, which, out, "out")
	return a.then(p, func() error { return solver.Get(p.Plan, which, result) })
}

//export pselinvGoTrace
func pselinvGoTrace(token C.uintptr_t, scalar, selection C.int, b, trace unsafe.Pointer) C.int {
	return collectiveCall(token, func(p *plan) error {
		return byScalar(scalar, traceAs[float64], traceAs[complex128])(p, selection, b, trace)
	})
}

func traceAs[T sparse.Scalar](p *plan, selection C.int, b, trace unsafe.Pointer) error {
	a := typedCall[T]("pselinv_trace")
	which := a.selection(selection)
	weights := selected[T](a, p, which, b, "b")
	a.require(trace, "trace")
	return a.then(p, func() error {
		sum, err := solver.Trace(p.Plan, which, weights)
		if err == nil {
			*(*T)(trace) = sum
		}
		return err
	})
}

//export pselinvGoLogDet
func pselinvGoLogDet(token C.uintptr_t, scalar C.int, logAbs *C.double, phase unsafe.Pointer) C.int {
	return collectiveCall(token, func(p *plan) error {
		a := byScalar(scalar, typedCall[float64], typedCall[complex128])("pselinv_log_det")
		return a.then(p, func() error {
			magnitude, direction, err := p.LogDet()
			switch {
			case err != nil:
				return err
			case scalar == C.BRIDGE_COMPLEX:
				setOptional((*complex128)(phase), direction)
			case p.complex:
				return fault.New(fault.Argument, "%s: the matrix is complex, so call pselinv_log_det_complex", a.call)
			default:
				setOptional((*float64)(phase), real(direction))
			}
			setOptional(logAbs, C.double(magnitude))
			return nil
		})
	})
}

//export pselinvGoInertia
func pselinvGoInertia(token C.uintptr_t, scalar C.int, values unsafe.Pointer, negative, zero, positive *C.int64_t) C.int {
	return collectiveCall(token, func(p *plan) error {
		counts, err := byScalar(scalar, inertiaAs[float64], inertiaAs[complex128])(p, values)
		if err == nil {
			setOptional(negative, C.int64_t(counts.Negative))
			setOptional(zero, C.int64_t(counts.Zero))
			setOptional(positive, C.int64_t(counts.Positive))
		}
		return err
	})
}

func inertiaAs[T sparse.Scalar](p *plan, values unsafe.Pointer) (solver.Counts, error) {
	a := typedCall[T]("pselinv_inertia")
	matrix := selected[T](a, p, solver.Transposed, values, "values")
	if err := a.agree(p.comm); err != nil {
		return solver.Counts{}, err
	}
	return solver.Inertia(p.Plan, matrix, solver.Fine)
}

//export pselinvGoSandwich
func pselinvGoSandwich(token C.uintptr_t, scalar C.int, values, b unsafe.Pointer, operation, selection C.int, out unsafe.Pointer) C.int {
	return collectiveCall(token, func(p *plan) error {
		return byScalar(scalar, sandwichAs[float64], sandwichAs[complex128])(p, values, b, solver.Operation(operation), selection, out)
	})
}

func sandwichAs[T sparse.Scalar](p *plan, values, b unsafe.Pointer, op solver.Operation, selection C.int, out unsafe.Pointer) error {
	a := typedCall[T]("pselinv_sandwich")
	which := a.selection(selection)
	matrix, middle := selected[T](a, p, solver.Transposed, values, "values"), selected[T](a, p, solver.Transposed, b, "b")
	result := selected[T](a, p, which, out, "out")
	return a.then(p, func() error { return solver.Sandwich(p.Plan, matrix, middle, op, which, result) })
}

//export pselinvGoOnce
func pselinvGoOnce(handle unsafe.Pointer, scalar C.int, pattern *C.pselinv_pattern, options *C.pselinv_options,
	values unsafe.Pointer, selection C.int, out unsafe.Pointer, stats *C.pselinv_stats) C.int {
	return statusOf(func() error {
		c, err := mpi.FromC(handle)
		if err != nil {
			return err
		}
		p := newPlan(c)
		defer p.destroy()

		const stem = "pselinv_once"
		a := byScalar(scalar, typedCall[float64], typedCall[complex128])(stem)
		ofA := a.pattern(pattern, "pattern")
		settings := a.options(options, ofA.N)
		settings.Complex, settings.ExpectedCalls = scalar == C.BRIDGE_COMPLEX, cmp.Or(settings.ExpectedCalls, 1)
		if settings.Prepare = a.selection(selection); settings.Prepare == solver.Extra {
			a.fail(fault.Argument, "PSELINV_SELECT_EXTRA needs a plan, whose analysis takes the extra pattern")
		}
		if stats != nil {
			sized(a, stats, "stats")
		}
		if err := p.analyse(a, ofA, nil, settings); err != nil {
			return err
		}
		defer host.Enter(p.threads)()
		err = byScalar(scalar, computeAs[float64], computeAs[complex128])(p, stem, values, selection, out)
		setOptional(stats, statsOf(p.Stats()))
		return err
	})
}
