package solver

import (
	"slices"

	"github.com/pselinv/pselinv/internal/numeric"
	"github.com/pselinv/pselinv/internal/numeric/pivoting"
	"github.com/pselinv/pselinv/internal/numeric/work"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/offheap"
	"github.com/pselinv/pselinv/internal/verify"
)

// problem is a pattern with its options, and all that its sets of values share.
type problem struct {
	arena    offheap.Arena // the root of all the plan's memory
	monitor  *work.Monitor
	a        *sparse.Distributed
	options  Options
	settings numeric.Settings
	needs    numeric.Needs // grow as calls ask for more

	// gaps says that LU would meet gaps in the pattern's diagonal.
	gaps     bool
	analyses map[analysisKind]*numeric.Symbolic
	space    *work.Space // nil until a numeric call, and after Release
	// The experience of inversions and of sandwiches.
	experience, ofSandwiches experience
	status                   status
}

// analysisKind tells apart the analyses that are kept side by side. One with other pivots replaces the last of its kind.
type analysisKind struct{ symmetric, adjoint, pivoted bool }

// newProblem validates the arguments of Analyse.
func newProblem(c comm.Comm, monitor *work.Monitor, a, extra *sparse.Pattern, options Options) (*problem, error) {
	p := &problem{monitor: monitor, analyses: map[analysisKind]*numeric.Symbolic{}}
	err := a.CheckShape()
	if err == nil {
		p.settings, err = options.resolve(a, c.Size())
	}
	if err == nil && extra == nil && options.Prepare&Extra != 0 {
		err = fault.New(fault.Argument, "the extra selection needs an extra pattern")
	}
	shape := []comm.Argument{comm.Int("n", a.N), comm.Int("the triangle", a.Triangle), comm.Flag("the extra pattern", extra != nil)}
	if err = comm.Agree(c, err, slices.Concat(shape, options.arguments(p.settings.Sequence))...); err != nil {
		return nil, err
	}
	p.arena.Limit, p.arena.Parent = options.MemoryLimit, options.Arena
	if p.a, err = sparse.Distribute(c, &p.arena, a, extra); err != nil {
		p.arena.Free()
		return nil, err
	}
	p.options, p.options.Permutation = options, nil
	p.needs = numeric.Needs{Selections: options.Prepare & sparse.AllSelections, Solves: options.Prepare&Solves != 0}
	if extra != nil {
		p.needs.Selections |= Extra
	}
	p.gaps = !options.Symmetric && options.Rung != Blocks && comm.Any(c, p.lacksDiagonal())
	p.status.isComplex = options.Complex
	return p, nil
}

func (p *problem) lacksDiagonal() bool {
	for i := range p.a.Count() {
		if !slices.Contains(p.a.Line(i), int32(p.a.First+i)) {
			return true
		}
	}
	return false
}

// firstMethod returns the method that the first values are likely to need, as far as the pattern tells.
func (p *problem) firstMethod() (first pivots, m numeric.Method, err error) {
	first = ladder[slices.IndexFunc(ladder, func(l pivots) bool { return p.permits(l) && (l.rung > Blocks || !p.gaps) })]
	if m.Symmetric = first.symmetric; p.gaps {
		m.Order, err = pivoting.FillDiagonal(p.a, &p.arena)
	}
	return first, m, err
}

func (p *problem) analyseAhead() error {
	first, m, err := p.firstMethod()
	if err != nil {
		return err
	}
	s, err := p.analysis(m, p.needs)
	if err == nil {
		p.status.symbolic, p.status.rung = s, first.rung
	}
	return err
}

// analysis returns one for a method, and analyses if there is none that serves. No factor may outlive the call.
func (p *problem) analysis(m numeric.Method, needs numeric.Needs) (s *numeric.Symbolic, err error) {
	kind := analysisKind{m.Symmetric, m.Adjoint, !m.Equal(pivoting.Order{})}
	if s = p.analyses[kind]; s == nil || !s.Equal(m.Order) || !s.Serves.Covers(needs) {
		if p.space != nil {
			p.space.DropPanels()
		}
		if s.Free(); p.status.symbolic == s {
			p.status.symbolic = nil
		}
		delete(p.analyses, kind)
		if s, err = numeric.Analyse(p.a, &p.arena, p.monitor, &p.settings, m, needs); err != nil {
			return nil, err
		}
		p.analyses[kind] = s
	}
	if s != p.status.symbolic {
		p.status.predicted = p.predict(s)
	}
	return s, nil
}

// predict returns the most that the plan will hold with an analysis, with a copy of the values.
func (p *problem) predict(s *numeric.Symbolic) int64 {
	const slack = 1 << 20
	reals, panels := 1, 1
	if p.status.isComplex {
		reals = 2
	}
	valueBytes := int64(8 * reals * len(p.a.Index))
	reals *= numeric.Planes(p.status.precision != Double)
	if p.options.KeepFactor {
		panels = 2
	}
	bytes := p.arena.Bytes() + work.Bytes(p.a.N, p.a.Comm.Size(), p.options.Threads) + s.Bytes(reals, panels) + verify.Bytes(s) + valueBytes + slack
	if p.space != nil {
		bytes -= p.space.Arena.Bytes()
	}
	return max(bytes, p.arena.Peak())
}

// explainMemory adds to a refusal how much would have been enough.
func (p *problem) explainMemory(err error, s *numeric.Symbolic) error {
	if fault.CodeOf(err) != fault.Memory {
		return err
	}
	most := comm.ReduceInt(p.a.Comm, p.predict(s), comm.MaxInt)
	return fault.New(fault.Memory, "%v; the fullest rank needs %s in all", err, offheap.Size(most))
}
