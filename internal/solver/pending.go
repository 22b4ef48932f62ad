// Package solver is the life cycle of a plan: analyse, factor, invert, check, hand back.
//
// Every call but Stats is collective, and returns the same *fault.Error on all ranks. Inputs are validated here
// (lengths, ranges, agreement of ranks on size, type and options) and never changed. A plan stays usable after an error.
package solver

import (
	"github.com/pselinv/pselinv/internal/comm"
	"github.com/pselinv/pselinv/internal/fault"
	"github.com/pselinv/pselinv/internal/sparse"
)

var errPending = fault.New(fault.Internal, "the engine has not landed")

// Plan holds one analysed pattern and its latest factor or inverse.
type Plan struct{}

// New makes an empty plan. It uses c, which must carry no other point-to-point traffic during its calls, and never frees it.
func New(c comm.Comm) *Plan { return &Plan{} }

// Analyse copies and analyses a pattern, replacing any earlier one. extra may be nil; it has a's N, its own split, and no Triangle.
func (p *Plan) Analyse(a sparse.Pattern, extra *sparse.Pattern, options Options) error { return errPending }

// Entries returns the local length of a selection; that of Transposed is also the number of local values. It is 0 before Analyse.
func (p *Plan) Entries(which Selection) int { return 0 }

// SetTolerance changes Options.Tolerance for later calls.
func (p *Plan) SetTolerance(tolerance float64) error { return errPending }

// Compute factors, inverts, checks and returns a selection, without copying values. This is the fast way.
// out may be values. If the computation fails, a separate out is filled with NaN.
func Compute[T sparse.Scalar](p *Plan, values []T, which Selection, out []T) error { return errPending }

// Factor copies values and factors the matrix.
func Factor[T sparse.Scalar](p *Plan, values []T) error { return errPending }

// Invert turns the factor into the checked inverse, climbing the ladder as needed.
func (p *Plan) Invert() error { return errPending }

// Get returns a selection of the inverse. After Factor it does whatever is still needed;
// after Compute it serves the selections that were prepared.
func Get[T sparse.Scalar](p *Plan, which Selection, out []T) error { return errPending }

// Trace returns Tr[B inv(A)], for B stored like A (which = Transposed) or on the transpose of the extra
// pattern (which = Extra: the sum of b times that selection).
func Trace[T sparse.Scalar](p *Plan, which Selection, b []T) (T, error) { return 0, errPending }

// LogDet returns log|det A| and det A / |det A|, from a factorisation whose inverse passed the check.
func (p *Plan) LogDet() (logAbs float64, phase complex128, err error) { return 0, 0, errPending }

// Counts are the numbers of eigenvalues by sign. Zero counts those too near zero for their sign to be known.
type Counts struct{ Negative, Zero, Positive int64 }

// Inertia counts the eigenvalues of a real symmetric or complex Hermitian matrix, on a symmetric plan.
// It discards the plan's factor or inverse.
func Inertia[T sparse.Scalar](p *Plan, values []T) (Counts, error) { return Counts{}, errPending }

// Release frees the factor and its buffers and keeps the analysis. It is local.
func (p *Plan) Release() {}

// Close frees everything. It is local.
func (p *Plan) Close() {}

// Stats is local.
func (p *Plan) Stats() Stats { return Stats{} }
