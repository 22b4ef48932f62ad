package main

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/pflag"

	"github.com/pselinv/pselinv/internal/density"
	"github.com/pselinv/pselinv/internal/matfile"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

var densityCommand = subcommand{
	name: "density", operands: "H [S]", least: 1, most: 2,
	summary: "compute the density matrix of a Hamiltonian and an overlap matrix",
	details: `Computes the Fermi-Dirac density matrix on the pattern of H and S, and writes it as Matrix Market.
It finds the chemical potential by itself, and sums poles or diagonalises, whichever is faster.
H and S are real symmetric or complex Hermitian. Without S the basis is orthonormal.

  mpirun -n 4 pselinv density H.mtx S.mtx --electrons 224 --temperature 0.002 -o DM.mtx`,
	define: func(flags *pflag.FlagSet) action {
		job := &densityJob{request: density.Request{Spin: 2, Lenient: true}, flags: flags}
		request := &job.request
		flags.Var(positive{&request.Electrons}, "electrons", "the number `N` of electrons (default: that in the header of an ELSI file)")
		flags.Var(positive{&request.Temperature}, "temperature", "k_B times the temperature, as an energy `T` in the unit of H (300 K is 0.00095 Ha, 0.0019 Ry or 0.0259 eV)")
		flags.VarP(&job.dm, "output", "o", "write the density matrix to `FILE`; .gz compresses, and - is standard output")
		flags.Var(&job.edm, "edm", "write the energy density matrix to `FILE`")
		flags.Var(&job.fdm, "fdm", "write the free-energy density matrix to `FILE`")
		flags.Func("mu", "fix the chemical potential at `X`, in place of --electrons", func(text string) (err error) {
			request.FixedMu = true
			request.Mu, err = parseFinite(text)
			return err
		})
		flags.Var(positive{&request.Spin}, "spin", "a full state holds `X` electrons")
		flags.Var(positive{&request.Accuracy}, "accuracy", "bound the error of each matrix by `X` times its largest entry (default 1e-8)")
		flags.Var(positive{&request.Tolerance}, "electron-tolerance", "find a mu at which the number of electrons is right to within `X` (default: 1e-8, or that number times --accuracy)")
		defineChoice(flags, &request.Method, "method", "the `ROUTE` to the density matrix", []option[density.Method]{
			{"auto", density.Auto}, {"poles", density.Poles}, {"dense", density.Dense},
		})
		flags.Var(count{&request.Poles}, "poles", "sum at most `N` poles (default: as many as the accuracy needs)")
		flags.Var(count{&job.options.RanksPerPole}, "ranks-per-pole", "let groups of `N` ranks work on different poles (default: by the ranks and the memory)")
		defineSolverFlags(flags, &job.options.Solver)
		return job.run
	},
}

type densityJob struct {
	dm, edm, fdm destination
	flags        *pflag.FlagSet
	request      density.Request
	options      density.Options
	report       densityReport
}

func (job *densityJob) run(s *session, operands []string) (report, error) {
	request, options := &job.request, &job.options
	group := cmp.Or(options.RanksPerPole, s.Size())
	switch {
	case request.Temperature == 0:
		return nil, usagef("density needs --temperature")
	case request.FixedMu && request.Electrons != 0:
		return nil, usagef("give --electrons or --mu, not both")
	case request.Poles > 0 && request.Method == density.Dense:
		return nil, usagef("--poles does not go with --method dense")
	case request.Accuracy >= 1:
		return nil, usagef("--accuracy must be below 1")
	case s.Size()%group != 0:
		return nil, usagef("--ranks-per-pole %d does not divide the number of ranks, %d", group, s.Size())
	}
	if err := checkGrid(options.Solver, group); err != nil {
		return nil, err
	}
	if err := s.reserve(operands, &job.dm, &job.edm, &job.fdm); err != nil {
		return nil, err
	}
	job.report = densityReport{Inputs: operands, Output: job.dm.path, EDM: job.edm.path, FDM: job.fdm.path}
	var files []*matfile.File
	for _, path := range operands {
		file, err := s.open(path, matfile.Options{})
		if err != nil {
			return nil, err
		}
		if files = append(files, file); file.N != files[0].N {
			return nil, fault.New(fault.Argument, "%s has %d rows and %s has %d: H and S must have the same size", files[0].Name, files[0].N, file.Name, file.N)
		}
		job.report.Complex = job.report.Complex || file.Complex
	}
	if request.Electrons = cmp.Or(request.Electrons, files[0].Electrons); request.Electrons == 0 && !request.FixedMu {
		return nil, usagef("density needs --electrons or --mu")
	}
	options.Solver.Threads, options.Solver.Complex, options.Progress = s.threads, job.report.Complex, s.progress.update
	if !job.flags.Changed("tolerance") {
		options.Solver.Tolerance = 0 // which the engine may loosen for an ill-conditioned S
	}
	if job.report.Complex {
		return &job.report, runDensity[complex128](s, job, files)
	}
	return &job.report, runDensity[float64](s, job, files)
}

func runDensity[T sparse.Scalar](s *session, job *densityJob, files []*matfile.File) error {
	r := &job.report
	endReading := r.timed("read")
	p, err := readPair[T](s, files)
	if err != nil {
		return err
	}
	endReading()
	r.N, r.Entries = p.rows.N, comm.ReduceInt(s.Comm, int64(len(p.rows.Index)), comm.SumInt)

	var out density.Matrices[T]
	results := []struct {
		*destination
		values  *[]T
		meaning string
	}{{&job.dm, &out.DM, "density matrix"}, {&job.edm, &out.EDM, "energy density matrix"}, {&job.fdm, &out.FDM, "free-energy density matrix"}}
	for _, result := range results {
		if result.path != "" && err == nil {
			*result.values, err = offheap.Make[T](&s.arena, len(p.rows.Index))
		}
	}
	if err = comm.Agree(s.Comm, err); err != nil {
		return err
	}
	endComputing := r.timed("compute")
	engine := density.NewEngine(s.Comm)
	var found density.Report
	if err = engine.Analyse(p.pattern, job.options); err == nil {
		found, err = density.Step(engine, job.request, []density.Channel[T]{{H: p.values[0], S: p.values[1], Identity: len(files) == 1, Weight: 1, Matrices: out}})
	}
	engine.Close()
	if err != nil {
		return fmt.Errorf("%s: %w", strings.Join(r.Inputs, ", "), err)
	}
	endComputing()
	s.warn(found.Warnings...)
	r.fill(job.request, found)
	r.PeakBytes = comm.ReduceInt(s.Comm, found.PeakBytes, comm.MaxInt)

	for _, result := range results {
		if result.path == "" {
			continue
		}
		endWriting := r.timed("write")
		comment := fmt.Sprintf("%s at mu = %.17g and temperature = %g", result.meaning, r.Mu, r.Temperature)
		if err := matfile.Save(s.Comm, result.output, s.style(result.destination, comment), p.rows, *result.values); err != nil {
			return err
		}
		endWriting()
	}
	return nil
}

type densityReport struct {
	common
	Inputs      []string   `json:"inputs"`
	Output      string     `json:"output"`
	EDM         string     `json:"edm"`
	FDM         string     `json:"fdm"`
	N           int        `json:"n"`
	Entries     int64      `json:"entries"`
	Complex     bool       `json:"complex"`
	Temperature float64    `json:"temperature"`
	Spin        float64    `json:"spin"`
	Mu          float64    `json:"mu"`
	Electrons   float64    `json:"electrons"`
	BandEnergy  float64    `json:"band_energy"`
	FreeEnergy  float64    `json:"free_energy"`
	Spectrum    [2]float64 `json:"spectrum"`
	Method      string     `json:"method"`
	Accuracy    float64    `json:"accuracy"`
	Poles       int        `json:"poles"`
	PoleError   float64    `json:"pole_error"`
	Inversions  int        `json:"inversions"`
	Counts      int        `json:"inertia_counts"`
	PeakBytes   int64      `json:"peak_bytes"`
}

func (r *densityReport) fill(request density.Request, found density.Report) {
	r.Temperature, r.Spin = request.Temperature, request.Spin
	r.Mu, r.Electrons, r.BandEnergy, r.FreeEnergy = found.Mu, found.Electrons, found.BandEnergy, found.FreeEnergy()
	r.Spectrum, r.Poles, r.PoleError = [2]float64{found.Lowest, found.Highest}, found.Poles, found.PoleError
	r.Method, r.Accuracy = found.Method.String(), found.Error
	r.Inversions, r.Counts = found.Inversions, found.Counts
}

func (r *densityReport) summary() (s summary) {
	s.add("matrices", "%s: %v", strings.Join(r.Inputs, ", "), shape{N: r.N, Entries: r.Entries, Complex: r.Complex})
	s.add("spectrum", "within %.4g to %.4g", r.Spectrum[0], r.Spectrum[1])
	if r.Method == density.Poles.String() {
		s.add("method", "%d poles, from %d inversions and %d inertia counts", r.Poles, r.Inversions, r.Counts)
	} else {
		s.add("method", "dense diagonalisation")
	}
	s.add("accuracy", "%.0e", r.Accuracy)
	s.add("mu", "%.12g", r.Mu)
	s.add("electrons", "%.12g", r.Electrons)
	s.add("band energy", "%.12g", r.BandEnergy)
	s.add("free energy", "%.12g", r.FreeEnergy)
	s.add("time", "%s on %s", r.times("read", "compute", "write"), r.workers())
	s.addOutput(r.Output, r.EDM, r.FDM)
	return s
}
