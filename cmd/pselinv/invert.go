package main

import (
	"fmt"

	"github.com/spf13/pflag"

	"github.com/pselinv/pselinv/internal/matfile"
	"github.com/pselinv/pselinv/internal/solver"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

var invertCommand = subcommand{
	name: "invert", operands: "MATRIX", least: 1, most: 1,
	summary: "compute selected entries of the inverse of a matrix in a file",
	details: `Computes inv(A)[i,j] wherever A[j,i] is stored, and checks the result.
MATRIX is Matrix Market, SciPy's .npz, MATLAB's .mat, triplets or CSV, Harwell-Boeing, PEXSI or ELSI.
It may be compressed, or inside a tar or zip archive.

  mpirun -n 4 pselinv invert A.mtx -o X.mtx
  pselinv invert model.mat:Q --pattern pairs.csv -o covariances.csv`,
	define: func(flags *pflag.FlagSet) action {
		job := new(inversion)
		job.defineSelection(flags, "inv(A)")
		job.define(flags)
		return job.run
	},
}

type inversion struct {
	selecting
	report inversionReport
}

type inversionReport struct {
	selectionReport
	LogAbsDet float64    `json:"log_abs_det"`
	DetPhase  [2]float64 `json:"det_phase"`
}

func (job *inversion) run(s *session, operands []string) (report, error) {
	if err := job.start(s, operands); err != nil {
		return nil, err
	}
	r := &job.report
	r.selectionReport = job.newReport(operands[0])
	endOpening := r.timed("read")
	file, err := s.open(operands[0], matfile.Options{})
	if err != nil {
		return nil, err
	}
	if err := job.readPositions(s, file.N); err != nil {
		return nil, err
	}
	if endOpening(); file.Complex {
		return r, invert[complex128](s, job, file)
	}
	return r, invert[float64](s, job, file)
}

func invert[T sparse.Scalar](s *session, job *inversion, file *matfile.File) error {
	r := &job.report
	endReading := r.timed("read")
	a, err := matfile.Read[T](file, &s.arena)
	if err != nil {
		return err
	}
	endReading()
	r.shape = shape{a.N, a.Entries, file.Complex, a.Symmetric}

	e, result := job.choose("inv(A)", entries{solver.Transposed, &a.Rows, "inv(A)[i,j] wherever A[j,i] is stored"}), a.Values
	if job.options.Prepare = e.which; e.which != solver.Transposed {
		result, err = offheap.Make[T](&s.arena, len(e.rows.Index))
	}
	if err = comm.Agree(s.Comm, err); err == nil {
		err = compute(s, job, a, result)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", file.Name, err)
	}
	return saveEntries(s, &r.factorReport, &job.out, e, result)
}

// compute holds the factor no longer than it must.
func compute[T sparse.Scalar](s *session, job *inversion, a *matfile.Matrix[T], result []T) error {
	plan := solver.New(s.Comm)
	defer plan.Close()
	if err := analyseOnce(s, &job.factoring, plan, a, job.chosen); err != nil {
		return err
	}
	if err := solver.Compute(plan, a.Values, job.options.Prepare, result); err != nil {
		return err
	}
	logAbs, phase, err := plan.LogDet()
	r := &job.report
	r.LogAbsDet, r.DetPhase = logAbs, [2]float64{real(phase), imag(phase)}
	r.gatherInversion(s.Comm, plan.Stats())
	return err
}
