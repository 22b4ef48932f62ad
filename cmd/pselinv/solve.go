package main

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/spf13/pflag"

	"github.com/pselinv/pselinv/internal/matfile"
	"github.com/pselinv/pselinv/internal/solver"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

var solveCommand = subcommand{
	name: "solve", operands: "MATRIX RHS", least: 2, most: 2,
	summary: "solve A X = B for one or more right-hand sides",
	details: `Factors the matrix, solves for each column of RHS, and refines the solutions.
Both files may have any format that invert reads. RHS may also be a single row.

  pselinv solve A.npz b.npy -o x.npy
  pselinv solve system.mat:A system.mat:b -o x.csv`,
	define: func(flags *pflag.FlagSet) action {
		job := new(solving)
		flags.VarP(&job.out, "output", "o", "write the solutions to `FILE`: .npy, .npz, .csv, or else Matrix Market; .gz compresses, and - is standard output")
		job.out.vectors = true
		defineSkip(flags, &job.rhsSkip, "rhs-skip-lines", "the right-hand sides'")
		job.define(flags)
		return job.run
	},
}

type solving struct {
	factoring
	rhsSkip matfile.TableOptions
	report  solveReport
}

func (job *solving) run(s *session, operands []string) (report, error) {
	if err := cmp.Or(checkGrid(job.options, s.Size()), checkInputs(operands[0], operands[1])); err != nil {
		return nil, err
	}
	if err := s.reserve(operands, &job.out); err != nil {
		return nil, err
	}
	r := &job.report
	r.Input, r.RHS, r.Output, r.Tolerance = operands[0], operands[1], job.out.path, job.options.Tolerance
	endOpening := r.timed("read")
	matrix, err := s.open(r.Input, matfile.Options{})
	if err != nil {
		return nil, err
	}
	vectors, err := s.open(r.RHS, matfile.Options{Role: matfile.Vectors, Rows: matrix.N, Table: job.rhsSkip})
	if err != nil {
		return nil, err
	}
	if endOpening(); matrix.Complex || vectors.Complex {
		return r, solve[complex128](s, job, matrix, vectors)
	}
	return r, solve[float64](s, job, matrix, vectors)
}

// readVectors is collective.
func readVectors[T sparse.Scalar](s *session, file *matfile.File) ([]T, error) {
	var compressed offheap.Arena
	defer compressed.Free()
	b, err := matfile.Read[T](file, &compressed)
	if err != nil {
		return nil, err
	}
	values, err := denseColumns(b, file.Cols, &s.arena)
	return values, comm.Agree(s.Comm, err)
}

func solve[T sparse.Scalar](s *session, job *solving, matrix, vectors *matfile.File) error {
	r := &job.report
	endReading := r.timed("read")
	a, err := matfile.Read[T](matrix, &s.arena)
	if err != nil {
		return err
	}
	x, err := readVectors[T](s, vectors)
	if err != nil {
		return err
	}
	endReading()
	r.shape, r.Count = shape{a.N, a.Entries, matrix.Complex, a.Symmetric}, vectors.Cols
	if err := solveInPlace(s, job, a, solver.Columns[T]{Values: x, Stride: a.Count()}); err != nil {
		return fmt.Errorf("%s: %w", matrix.Name, err)
	}
	if job.out.path == "" {
		return nil
	}
	defer r.timed("write")()
	return matfile.SaveVectors(s.Comm, job.out.output, s.style(&job.out, "the solution X of A X = B"), a.N, a.First, r.Count, x)
}

func solveInPlace[T sparse.Scalar](s *session, job *solving, a *matfile.Matrix[T], x solver.Columns[T]) error {
	r, plan := &job.report, solver.New(s.Comm)
	defer plan.Close()
	job.options.Prepare = solver.Solves
	if err := analyseOnce(s, &job.factoring, plan, a, nil); err != nil {
		return err
	}
	if err := solver.Factor(plan, a.Values); err != nil {
		return err
	}
	backwardErrors := make([]float64, r.Count)
	if err := solver.Solve(plan, solver.Plain, r.Count, x, x, backwardErrors); err != nil {
		return err
	}
	r.BackwardError = slices.Max(backwardErrors)
	r.gather(s.Comm, plan.Stats(), "analyse", "transfer", "factor", "solve")
	return nil
}

type solveReport struct {
	factorReport
	RHS           string  `json:"rhs"`
	Count         int     `json:"right_hand_sides"`
	BackwardError float64 `json:"backward_error"`
}

func (r *solveReport) summary() (s summary) {
	s.add("matrix", "%s: %v", r.Input, r.shape)
	s.add("vectors", "%s: %s", r.RHS, plural(int64(r.Count), "right-hand side", "right-hand sides"))
	r.describeRun(&s, fmt.Sprintf("%.3g Gflop", r.FactorFlops/1e9))
	s.add("accuracy", "backward error %.1e (rung %d, %s)", r.BackwardError, r.Rung, r.Precision)
	s.addOutput(r.Output)
	return s
}
