package main

import (
	"fmt"

	"github.com/spf13/pflag"

	"github.com/pselinv/pselinv/internal/matfile"
	"github.com/pselinv/pselinv/internal/solver"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

var sandwichCommand = subcommand{
	name: "sandwich", operands: "A B", least: 2, most: 2,
	summary: "compute selected entries of inv(A) B inv(A), or of inv(A) B inv(A)^H",
	details: `Computes Y = inv(A) B inv(A) on the diagonal and wherever A or B stores an entry, and checks it.
-Y is the derivative of inv(A + t B) at t = 0. With --adjoint, Y is a lesser Green's function.

  pselinv sandwich Q.npz dQ.npz --diagonal -o slopes.csv
  mpirun -n 4 pselinv sandwich A.mtx Sigma.mtx --adjoint -o G.mtx`,
	define: func(flags *pflag.FlagSet) action {
		job := new(sandwiching)
		job.defineSelection(flags, "Y")
		flags.BoolVar(&job.adjoint, "adjoint", false, "take the conjugate transpose of the inverse on the right")
		job.options.ExpectedCalls = 1
		defineSolverFlags(flags, &job.options)
		return job.run
	},
}

type sandwiching struct {
	selecting
	adjoint bool
	report  sandwichReport
}

type sandwichReport struct {
	selectionReport
	B       string `json:"b"`
	Adjoint bool   `json:"adjoint"`
}

func (job *sandwiching) run(s *session, operands []string) (report, error) {
	if err := job.start(s, operands); err != nil {
		return nil, err
	}
	r := &job.report
	*r = sandwichReport{job.newReport(operands[0]), operands[1], job.adjoint}
	endOpening := r.timed("read")
	var files []*matfile.File
	for _, path := range operands {
		file, err := s.open(path, matfile.Options{})
		if err != nil {
			return nil, err
		}
		if files = append(files, file); file.N != files[0].N {
			return nil, fault.New(fault.Argument, "%s has %d rows and %s has %d: A and B must have the same size", files[0].Name, files[0].N, file.Name, file.N)
		}
		r.Complex = r.Complex || file.Complex
	}
	if err := job.readPositions(s, files[0].N); err != nil {
		return nil, err
	}
	if endOpening(); r.Complex {
		return r, sandwich[complex128](s, job, files)
	}
	return r, sandwich[float64](s, job, files)
}

func sandwich[T sparse.Scalar](s *session, job *sandwiching, files []*matfile.File) error {
	r := &job.report
	endReading := r.timed("read")
	p, err := readPair[T](s, files)
	if err != nil {
		return err
	}
	endReading()
	r.N, r.Entries = p.rows.N, comm.ReduceInt(s.Comm, int64(len(p.rows.Index)), comm.SumInt)

	op, name := solver.Plain, "(inv(A) B inv(A))"
	if job.adjoint {
		op, name = solver.ConjugateTranspose, "(inv(A) B inv(A)^H)"
	}
	e := job.choose(name, entries{solver.Inverse, p.rows, name + "[i,j] on the diagonal and wherever A or B stores [i,j]"})
	job.options.Prepare = e.which
	result, err := offheap.Make[T](&s.arena, len(e.rows.Index))
	if err = comm.Agree(s.Comm, err); err != nil {
		return err
	}
	plan := solver.New(s.Comm)
	if err = analyseOnce(s, &job.factoring, plan, &matfile.Matrix[T]{Rows: *p.rows}, job.chosen); err == nil {
		err = solver.Sandwich(plan, p.values[0], p.values[1], op, e.which, result)
	}
	stats := plan.Stats()
	if plan.Close(); err != nil {
		return fmt.Errorf("%s: %w", files[0].Name, err)
	}
	r.gatherInversion(s.Comm, stats)
	return saveEntries(s, &r.factorReport, &job.out, e, result)
}
