package main

import (
	"fmt"

	"github.com/spf13/pflag"

	"github.com/pselinv/pselinv/internal/matfile"
	"github.com/pselinv/pselinv/internal/solver"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
)

// selecting is what invert and sandwich share: the choice of entries, and their output.
type selecting struct {
	factoring
	diagonal bool
	pattern  destination  // an input, whose name is checked like an output's
	chosen   *sparse.Rows // its positions, once they are read

	patternSkip matfile.TableOptions
}

// defineSelection declares the flags for the entries of the result so named.
func (job *selecting) defineSelection(flags *pflag.FlagSet, result string) {
	flags.VarP(&job.out, "output", "o", "write the entries to `FILE`: .npz, .csv, or else Matrix Market; .gz compresses, and - is standard output")
	flags.BoolVar(&job.diagonal, "diagonal", false, "compute the diagonal of "+result+" only")
	flags.Var(&job.pattern, "pattern", "compute "+result+"[i,j] at the positions (i,j) in `FILE` only")
	defineSkip(flags, &job.patternSkip, "pattern-skip-lines", "the pattern's")
}

// start checks the command line and reserves the output. It is collective.
func (job *selecting) start(s *session, inputs []string) error {
	if job.pattern.path != "" {
		if inputs = append(inputs, job.pattern.path); job.diagonal {
			return usagef("--diagonal and --pattern exclude each other")
		}
	}
	if err := checkGrid(job.options, s.Size()); err != nil {
		return err
	}
	if err := checkInputs(inputs...); err != nil {
		return err
	}
	job.out.vectors = job.diagonal
	return s.reserve(inputs, &job.out)
}

// readPositions reads the pattern, if there is one. It is collective.
func (job *selecting) readPositions(s *session, n int) error {
	if job.pattern.path == "" {
		return nil
	}
	file, err := s.open(job.pattern.path, matfile.Options{Role: matfile.Positions, Rows: n, Table: job.patternSkip})
	if err != nil {
		return err
	}
	positions, err := matfile.Read[struct{}](file, &s.arena)
	if err != nil {
		return err
	}
	if positions.Entries == 0 {
		return fault.New(fault.File, "%s: the pattern has no entries", file.Name)
	}
	job.chosen = &positions.Rows
	return nil
}

// entries are the part of a result that is computed.
type entries struct {
	which   solver.Selection
	rows    *sparse.Rows
	comment string
}

// choose returns the usual entries of the result so named, unless a flag asks for others.
func (job *selecting) choose(result string, usual entries) entries {
	switch {
	case job.diagonal:
		return entries{solver.Diagonal, usual.rows.Identity(), "the diagonal of " + result}
	case job.chosen != nil:
		return entries{solver.Extra, job.chosen, result + "[i,j] on the given pattern"}
	}
	return usual
}

// saveEntries writes the output, if there is one. It is collective.
func saveEntries[T sparse.Scalar](s *session, r *factorReport, out *destination, e entries, values []T) error {
	if out.path == "" {
		return nil
	}
	defer r.timed("write")()
	style := s.style(out, e.comment)
	if e.which == solver.Diagonal && matfile.Extension(out.path) == ".npy" {
		return matfile.SaveVectors(s.Comm, out.output, style, e.rows.N, e.rows.First, 1, values)
	}
	style.Transposed = e.which == solver.Transposed
	return matfile.Save(s.Comm, out.output, style, e.rows, values)
}

// selectionReport holds the keys that invert and sandwich share.
type selectionReport struct {
	factorReport
	Diagonal    bool    `json:"diagonal"`
	Pattern     string  `json:"pattern"`
	Accuracy    float64 `json:"accuracy"`
	InvertFlops float64 `json:"invert_flops"`
}

func (job *selecting) newReport(input string) selectionReport {
	return selectionReport{
		factorReport: factorReport{Input: input, Output: job.out.path, Tolerance: job.options.Tolerance},
		Diagonal:     job.diagonal, Pattern: job.pattern.path,
	}
}

// gatherInversion is collective.
func (r *selectionReport) gatherInversion(c comm.Comm, stats solver.Stats) {
	r.Accuracy, r.InvertFlops = stats.Accuracy, stats.InvertFlops
	r.gather(c, stats, "analyse", "transfer", "factor", "invert", "check")
}

func (r *selectionReport) summary() (s summary) {
	s.add("matrix", "%s: %v", r.Input, r.shape)
	r.describeRun(&s, fmt.Sprintf("%.3g Gflop with the inversion", (r.FactorFlops+r.InvertFlops)/1e9))
	s.add("accuracy", "%.1e (tolerance %.2g, rung %d, %s)", r.Accuracy, r.Tolerance, r.Rung, r.Precision)
	s.addOutput(r.Output)
	return s
}
