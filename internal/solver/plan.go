package solver

import (
	"time"

	"github.com/pselinv/pselinv/internal/numeric/work"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
)

// Plan holds one analysed pattern, and what is known of its latest values.
type Plan struct {
	c        comm.Comm
	monitor  work.Monitor
	*problem         // nil until Analyse
	peak     int64   // of earlier problems
	latest   current // nil until a numeric call, and after Release
}

// current is a matrix of either scalar type.
type current interface {
	invert() error
	logDet() (logAbs float64, phase complex128, err error)
}

// New makes an empty plan. It uses c, which must carry no other point-to-point traffic during its calls, and never frees it.
func New(c comm.Comm) *Plan { return &Plan{c: c} }

// open begins every collective call, with the error of this rank's arguments. A plan that one rank has released
// is released on all.
func (p *Plan) open(call string, err error, arguments ...comm.Argument) error {
	p.monitor.Stop.Store(false)
	err = comm.Agree(p.c, err, append([]comm.Argument{comm.Text("which call to make", call)}, arguments...)...)
	if comm.Any(p.c, p.problem == nil || p.space == nil) {
		p.Release()
	}
	return err
}

// Analyse copies and analyses a pattern, replacing any earlier one unless the arguments are at fault.
// extra may be nil; it has a's N, its own split, and no Triangle.
func (p *Plan) Analyse(a sparse.Pattern, extra *sparse.Pattern, options Options) (err error) {
	defer fault.Recover(&err)
	start := time.Now()
	if err := p.open("analyse", nil); err != nil {
		return err
	}
	next, err := newProblem(p.c, &p.monitor, &a, extra, options)
	if err != nil {
		return err
	}
	p.Close()
	p.problem, p.monitor.Progress = next, options.Progress
	p.monitor.Counters = work.Counters{Analyses: p.monitor.Analyses, Factorings: p.monitor.Factorings}
	if options.Prepare&Imports == 0 {
		if err = p.analyseAhead(); err != nil {
			p.Close()
		}
	}
	p.monitor.AnalyseSeconds = time.Since(start).Seconds()
	return err
}

// Entries returns the local length of a selection; that of Transposed is also the number of local values.
// It is local, and 0 before Analyse.
func (p *Plan) Entries(which Selection) int {
	if p.problem == nil || p.a.Positions(which).Rows == nil {
		return 0
	}
	return len(p.a.Positions(which).Index)
}

// SetTolerance changes Options.Tolerance. It also holds for results that are yet to be handed out.
func (p *Plan) SetTolerance(tolerance float64) (err error) {
	defer fault.Recover(&err)
	tolerance, err = checkedTolerance(tolerance)
	if err = p.open("set tolerance", err, comm.Float("the tolerance", tolerance)); err == nil && p.problem != nil {
		p.options.Tolerance = tolerance
	}
	return err
}

// Interrupt makes the running call return fault.Interrupted on all ranks, as soon as it can. It is local, and any
// goroutine may call it. It does nothing between calls.
func (p *Plan) Interrupt() { p.monitor.Stop.Store(true) }

// Release frees the factor and its buffers and keeps the analysis. It is local; the other ranks follow at their next call.
func (p *Plan) Release() {
	if p.latest = nil; p.problem != nil && p.space != nil {
		p.space.Free()
		p.space = nil
	}
}

// Close frees everything. It is local.
func (p *Plan) Close() {
	if p.Release(); p.problem != nil {
		p.peak = max(p.peak, p.arena.Peak())
		p.arena.Free()
		p.problem = nil
	}
}
