package main

import (
	"cmp"
	"fmt"
	"runtime"

	"github.com/spf13/pflag"

	"github.com/pselinv/pselinv/internal/analysis/layout"
	"github.com/pselinv/pselinv/internal/analysis/order"
	"github.com/pselinv/pselinv/internal/analysis/schedule"
	"github.com/pselinv/pselinv/internal/analysis/simulate"
	"github.com/pselinv/pselinv/internal/analysis/symbolic"
	"github.com/pselinv/pselinv/internal/matfile"
	"github.com/pselinv/pselinv/internal/solver"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
)

// mostSimulated keeps a slip of the finger from filling the memory.
const mostSimulated = 1 << 16

var analyzeCommand = subcommand{
	name: "analyse", operands: "MATRIX", least: 1, most: 1,
	summary: "predict the memory, traffic and time of invert on any number of ranks",
	details: `Simulates the engine's own schedule in one process, and needs only the pattern of MATRIX.
Here --threads gives the threads of each simulated rank, and its default is 1.

  pselinv analyse A.mtx --ranks 576 --flop-rate 19 --svg A.svg`,
	define: func(flags *pflag.FlagSet) action {
		job := &forecast{options: solver.Options{ExpectedCalls: 1}}
		flags.Var(count{&job.ranks}, "ranks", "simulate `N` ranks (default: those of --grid, or 1)")
		flags.Var(positive{&job.gigaflops}, "flop-rate", "a thread does `X` Gflop/s in a large product (default: measured here)")
		flags.Var(positive{&job.microseconds}, "latency", "a message takes `X` microseconds (default 1.5)")
		flags.Var(positive{&job.gigabytes}, "bandwidth", "a rank sends and receives `X` GB/s (default: measured if the ranks fit on this machine, else 0.4)")
		flags.Var(&job.picture, "svg", "draw the factor's structure and each rank's traffic in `FILE`")
		flags.BoolVar(&job.options.Complex, "complex", false, "assume complex values, whatever the file holds")
		flags.BoolVar(&job.options.Symmetric, "symmetric", false, "assume symmetric values, whatever the file holds")
		flags.BoolVar(&job.forceLU, "lu", false, "assume LU even if the matrix is symmetric")
		flags.BoolVar(&job.diagonal, "diagonal", false, "assume that only the diagonal is wanted")
		flags.BoolVar(&job.options.Deterministic, "deterministic", false, "assume a run that gives the same bits every time")
		defineLayoutFlags(flags, &job.options)
		return job.run
	},
}

type forecast struct {
	ranks                              int
	gigaflops, microseconds, gigabytes float64 // 0 if not given
	picture                            destination
	forceLU, diagonal                  bool
	options                            solver.Options

	pattern sparse.Pattern
	report  forecastReport
}

// trial is a simulated run on one grid.
type trial struct {
	*simulate.Prediction
	structure *symbolic.Analysis
	layout    *layout.Layout
}

func (job *forecast) run(s *session, operands []string) (report, error) {
	job.ranks = cmp.Or(job.ranks, job.options.GridRows*job.options.GridCols, 1)
	job.options.Threads = cmp.Or(s.askedThreads, 1)
	if err := cmp.Or(checkGrid(job.options, job.ranks), job.checkFlags()); err != nil {
		return nil, err
	}
	if err := s.reserve(operands, &job.picture); err != nil {
		return nil, err
	}
	var err error
	if s.isRoot() {
		err = job.predict(s, operands[0])
	}
	return &job.report, comm.Agree(s.Comm, err)
}

// checkFlags also catches numbers given in the base unit, such as 19e9 for 19 Gflop/s.
func (job *forecast) checkFlags() error {
	switch {
	case job.ranks > mostSimulated:
		return usagef("analyse simulates at most %d ranks, not %d", mostSimulated, job.ranks)
	case job.forceLU && job.options.Symmetric:
		return usagef("--lu and --symmetric exclude each other")
	}
	for _, f := range []struct {
		name, unit       string
		value, low, high float64
	}{
		{"flop-rate", "Gflop/s", job.gigaflops, 1e-3, 1e6},
		{"latency", "microseconds", job.microseconds, 1e-3, 1e7},
		{"bandwidth", "GB/s", job.gigabytes, 1e-6, 1e6},
	} {
		if f.value != 0 && (f.value < f.low || f.value > f.high) {
			return usagef("--%s is in %s, and must be from %g to %g", f.name, f.unit, f.low, f.high)
		}
	}
	return nil
}

func (job *forecast) predict(s *session, path string) error {
	r := &job.report
	r.Input, r.Output = path, job.picture.path
	if err := job.read(s, path); err != nil {
		return err
	}
	defer r.timed("simulate")()
	machine, err := job.machine()
	if err != nil {
		return err
	}
	grid := layout.Grid{Rows: job.options.GridRows, Cols: job.options.GridCols}
	rivals := []layout.Grid{layout.SquarestGrid(job.ranks)}
	if grid.Rows == 0 {
		grid, rivals = rivals[0], layout.Rivals(job.ranks)
	}
	s.progress.update("simulate", 0)
	asked, err := job.try(grid, machine)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	r.describe(asked, machine)
	for k, rival := range rivals {
		if rival == grid {
			continue
		}
		s.progress.update("simulate", float64(k+1)/float64(len(rivals)+1))
		other, err := job.try(rival, machine)
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		r.consider(other)
	}
	if job.options.Ordering == order.PTScotch || job.options.Ordering == order.Auto && job.ranks > 1 {
		s.warn("METIS stands in for PT-Scotch, so a run that takes PT-Scotch will have other counts")
	}
	if job.picture.path == "" {
		return nil
	}
	_, err = job.picture.output.Write(matfile.Pack(job.picture.path, draw(path, asked)))
	return cmp.Or(err, job.picture.output.Close())
}

// read looks at the values only to tell, as invert does, whether they are symmetric.
func (job *forecast) read(s *session, path string) error {
	defer job.report.timed("read")()
	told := job.forceLU || job.options.Symmetric
	file, err := s.openOn(comm.Self(), path, matfile.Options{PatternOnly: told, MayLackValues: true})
	if err != nil {
		return err
	}
	job.options.Complex = job.options.Complex || file.Complex
	switch {
	case told || file.NoValues || file.Symmetry == matfile.Symmetric:
		a, err := matfile.Read[struct{}](file, &s.arena)
		if err != nil {
			return err
		}
		if job.options.Symmetric && !a.Symmetric {
			return fmt.Errorf("%s: the pattern is not symmetric, so --symmetric cannot hold", file.Name)
		}
		a.Symmetric = job.options.Symmetric || file.Symmetry == matfile.Symmetric
		return adopt(s, job, a, nil)
	case file.Complex:
		a, err := matfile.Read[complex128](file, &s.arena)
		return adopt(s, job, a, err)
	}
	a, err := matfile.Read[float64](file, &s.arena)
	return adopt(s, job, a, err)
}

func adopt[V any](s *session, job *forecast, a *matfile.Matrix[V], err error) error {
	if err != nil {
		return err
	}
	job.report.shape = shape{a.N, a.Entries, job.options.Complex, a.Symmetric}
	job.options.Symmetric, job.options.Prepare = a.Symmetric && !job.forceLU, solver.Transposed
	if job.diagonal {
		job.options.Prepare = solver.Diagonal
	}
	job.pattern = a.Pattern(1)
	return nil
}

func (job *forecast) machine() (m simulate.Machine, err error) {
	m = simulate.Machine{
		FlopRate: job.gigaflops * 1e9, Latency: cmp.Or(job.microseconds/1e6, simulate.Cluster.Latency),
		Bandwidth: cmp.Or(job.gigabytes*1e9, simulate.Cluster.Bandwidth), Threads: job.options.Threads,
	}
	if job.gigabytes == 0 && job.ranks*m.Threads <= runtime.NumCPU() {
		m.Bandwidth = simulate.MeasureBandwidth()
	}
	if m.FlopRate == 0 {
		m.FlopRate, err = simulate.MeasureFlopRate(job.options.Complex)
	}
	return m, err
}

func (job *forecast) try(grid layout.Grid, m simulate.Machine) (t trial, err error) {
	options := job.options
	options.GridRows, options.GridCols = grid.Rows, grid.Cols
	if t.structure, t.layout, err = solver.Preview(job.pattern, options, grid.Ranks()); err != nil {
		return t, err
	}
	problem := simulate.Problem{Schedule: schedule.New(t.layout, options.Tree), Entries: job.report.Entries, Deterministic: options.Deterministic}
	t.Prediction, err = simulate.Run(problem, m)
	return t, err
}
