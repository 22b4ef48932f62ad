package main

import (
	"github.com/spf13/pflag"

	"github.com/pselinv/pselinv/internal/matfile"
	"github.com/pselinv/pselinv/internal/solver"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/host"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

// factoring is what invert, solve and sandwich share: one matrix, factored once.
type factoring struct {
	out     destination
	forceLU bool
	options solver.Options
}

func (job *factoring) define(flags *pflag.FlagSet) {
	job.options.ExpectedCalls = 1
	flags.BoolVar(&job.forceLU, "lu", false, "use LU even if the matrix is symmetric")
	defineSolverFlags(flags, &job.options)
}

// checkGrid finds a wrong grid before the file is read.
func checkGrid(o solver.Options, ranks int) error {
	if o.GridRows != 0 && o.GridRows*o.GridCols != ranks {
		return usagef("a %dx%d grid needs %d ranks, not %d", o.GridRows, o.GridCols, o.GridRows*o.GridCols, ranks)
	}
	return nil
}

// analyseOnce analyses a, with an extra pattern unless that is nil. It is collective.
func analyseOnce[T sparse.Scalar](s *session, job *factoring, plan *solver.Plan, a *matfile.Matrix[T], extra *sparse.Rows) error {
	options := job.options
	_, options.Complex = any(T(0)).(complex128)
	options.Symmetric, options.Threads, options.Progress = a.Symmetric && !job.forceLU, s.threads, s.progress.update
	var chosen *sparse.Pattern
	if extra != nil {
		chosen = new(extra.Pattern(1))
	}
	host.Tidy()
	return plan.Analyse(a.Pattern(1), chosen, options)
}

// factorReport holds the keys that invert, solve and sandwich share.
type factorReport struct {
	common
	Input  string `json:"input"`
	Output string `json:"output"`
	shape
	Tolerance     float64   `json:"tolerance"`
	Rung          int       `json:"rung"`
	Precision     string    `json:"precision"`
	Factorisation string    `json:"factorisation"`
	Grid          [2]int    `json:"grid"`
	FactorEntries int64     `json:"factor_entries"`
	Supernodes    int64     `json:"supernodes"`
	FactorFlops   float64   `json:"factor_flops"`
	PerRank       []rankUse `json:"per_rank"`
}

// rankUse is the memory and traffic of one rank.
type rankUse struct {
	PeakBytes        int64 `json:"peak_bytes"`
	PredictedBytes   int64 `json:"predicted_bytes"`
	BytesSent        int64 `json:"bytes_sent"`
	BytesReceived    int64 `json:"bytes_received"`
	MessagesSent     int64 `json:"messages_sent"`
	MessagesReceived int64 `json:"messages_received"`
}

// gather takes the time of each of the phases from the slowest rank. It is collective.
func (r *factorReport) gather(c comm.Comm, stats solver.Stats, phases ...string) {
	r.Rung, r.Precision, r.Factorisation = int(stats.Rung), stats.Precision.String(), "LU"
	if stats.Symmetric {
		r.Factorisation = "LDLT"
	}
	r.Grid, r.FactorEntries, r.Supernodes, r.FactorFlops = [2]int{stats.GridRows, stats.GridCols}, stats.FactorEntries, stats.Supernodes, stats.FactorFlops
	r.PerRank = comm.Gather(c, []rankUse{{
		stats.PeakBytes, stats.PredictedBytes, stats.BytesSent, stats.BytesReceived, stats.MessagesSent, stats.MessagesReceived,
	}}, 0)
	here := map[string]float64{
		"analyse": stats.AnalyseSeconds, "transfer": stats.TransferSeconds, "factor": stats.FactorSeconds,
		"invert": stats.InvertSeconds, "check": stats.CheckSeconds, "solve": stats.SolveSeconds,
	}
	seconds := make([]float64, len(phases))
	for k, phase := range phases {
		seconds[k] = here[phase]
	}
	c.Allreduce(comm.Bytes(seconds), comm.MaxFloat)
	for k, phase := range phases {
		r.record(phase, seconds[k])
	}
}

// describeRun adds the lines about the factor, the ranks and the time.
func (r *factorReport) describeRun(s *summary, work string) {
	var peak int64
	for _, use := range r.PerRank {
		peak = max(peak, use.PeakBytes)
	}
	s.add("factor", "%s, %s, %s", r.Factorisation, plural(r.FactorEntries, "entry", "entries"), work)
	s.add("run", "%s, grid %dx%d, at most %s on a rank", r.workers(), r.Grid[0], r.Grid[1], offheap.Size(peak))
	s.add("time", "%s", r.times("read", "analyse", "factor", "invert", "solve", "write"))
}
