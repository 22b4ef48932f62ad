package numeric

import (
	"slices"

	"github.com/pselinv/pselinv/internal/analysis/layout"
	"github.com/pselinv/pselinv/internal/analysis/order"
	"github.com/pselinv/pselinv/internal/analysis/schedule"
	"github.com/pselinv/pselinv/internal/analysis/scratch"
	"github.com/pselinv/pselinv/internal/analysis/symbolic"
	"github.com/pselinv/pselinv/internal/numeric/pivoting"
	"github.com/pselinv/pselinv/internal/numeric/route"
	"github.com/pselinv/pselinv/internal/numeric/solve"
	"github.com/pselinv/pselinv/internal/numeric/store"
	"github.com/pselinv/pselinv/internal/numeric/sweep"
	"github.com/pselinv/pselinv/internal/numeric/work"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/host"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

// Settings are the choices that all analyses of a pattern share. Only Threads may differ between ranks.
type Settings struct {
	Ordering      order.Method
	Sequence      []int32 // for order.Given
	Calls         int     // that are expected; 0 for many
	Complex       bool
	Grid          layout.Grid
	Tree          schedule.Tree
	PlainLayout   bool
	MaxWidth      int
	Threads       int
	Deterministic bool
}

// Method is a way to factor.
type Method struct {
	Symmetric bool // LDLᵀ
	Adjoint   bool // with room for Aᴴ beside A, for a sandwich
	pivoting.Order
}

// Needs say what a factor is to serve, beside A⁻ᵀ on A's pattern.
type Needs struct {
	Selections sparse.Selection
	// Solves keeps the off-diagonal blocks of the block triangular form. A⁻ᵀ is zero there.
	Solves bool
}

// Covers reports whether other asks for nothing more.
func (n Needs) Covers(other Needs) bool {
	return other.Selections&^n.Selections == 0 && (n.Solves || !other.Solves)
}

// Symbolic is all that the factors of one pattern share under one method. It depends on no values and never changes;
// what few calls need, such as the plan of a solve, it derives on first use. Its users take turns.
type Symbolic struct {
	Method
	A      *sparse.Distributed
	Map    *store.Map
	Serves Needs // at least what was asked for

	settings *Settings
	arena    offheap.Arena
	sweeper  *sweep.Sweeper
	routes   map[routeKey]*route.Route
	solves   *solve.Plan
}

// Config returns the symbolic analysis that a factor needs, on so many ranks and threads.
func Config(a *sparse.Distributed, s *Settings, m Method, needs Needs, ranks, threads int) symbolic.Config {
	config := symbolic.Config{
		Matrix: a.Matrix(), RowTo: m.RowTo, Pairs: m.Pairs, Method: s.Ordering, Sequence: s.Sequence, Calls: s.Calls,
		Symmetric: m.Symmetric, Symmetrise: m.Adjoint, Complex: s.Complex, Coupled: needs.Solves,
		MaxWidth: s.MaxWidth, Ranks: ranks, Threads: threads,
	}
	if m.Sequence != nil {
		config.Method, config.Sequence = order.Given, m.Sequence
	}
	for which := range (needs.Selections &^ sparse.Transposed).Each {
		if which != sparse.Inverse || !m.Symmetric && !a.Triangle {
			config.Wanted = append(config.Wanted, a.Positions(which))
		}
	}
	if m.Adjoint && m.RowTo != nil {
		config.Wanted = append(config.Wanted, sandwichPositions(a, m.RowTo, needs.Selections)...)
	}
	return config
}

// Analyse orders a pattern, finds its supernodes, and fixes their owners, the schedule and the routes of the values.
func Analyse(a *sparse.Distributed, parent *offheap.Arena, monitor *work.Monitor, settings *Settings, m Method, needs Needs) (*Symbolic, error) {
	defer work.Timed(&monitor.AnalyseSeconds)()
	defer host.Tidy()
	monitor.Analyses++
	monitor.Report("analyse", 0)
	c := a.Comm
	threads := int(comm.ReduceInt(c, int64(settings.Threads), comm.MinInt))
	config := Config(a, settings, m, needs, c.Size(), threads)
	config.Scratch = &scratch.Stack{}
	defer config.Scratch.Free()
	structure, err := symbolic.Analyse(c, config)
	if err != nil {
		return nil, err
	}
	monitor.Report("analyse", 0.7)
	if err = comm.Agree(c, monitor.Interrupted()); err != nil {
		return nil, err
	}

	s := &Symbolic{Method: m, A: a, Serves: served(a, structure, m, needs), settings: settings, routes: map[routeKey]*route.Route{}}
	s.arena.Parent = parent
	l := layout.New(structure, settings.Grid, threads, settings.PlainLayout)
	local := schedule.New(l, settings.Tree).Local(c.Rank())
	if s.Map, err = store.New(c, &s.arena, structure, l, local.LookAhead()); err == nil {
		s.sweeper = sweep.New(c, s.Map, local, settings.Threads, settings.Deterministic)
		l.DropStrips()
		err = s.planRoutes(needs.Selections)
	}
	if err != nil {
		s.Free()
		return nil, err
	}
	monitor.Report("analyse", 1)
	return s, nil
}

// served adds to the needs what the structure holds anyway.
func served(a *sparse.Distributed, structure *symbolic.Analysis, m Method, needs Needs) Needs {
	needs.Selections |= sparse.Transposed
	if m.RowTo == nil {
		needs.Selections |= sparse.Diagonal
	}
	if a.Triangle || m.Symmetric || m.RowTo == nil && structure.Mirrored {
		needs.Selections |= sparse.Inverse
	}
	needs.Solves = needs.Solves || slices.Min(structure.Component) == slices.Max(structure.Component)
	return needs
}

// Free is local. It accepts nil.
func (s *Symbolic) Free() {
	if s != nil {
		s.arena.Free()
	}
}

// Traffic returns this rank's messages in the latest factorisation and inversion. It is local.
func (s *Symbolic) Traffic() sweep.Traffic { return s.sweeper.Traffic }

// Flops returns the real operations of a factorisation and an inversion of real values, or of complex ones. It is local.
func (s *Symbolic) Flops(isComplex bool) (entries int64, factorFlops, invertFlops float64) {
	forest := *s.Map.Forest
	forest.Complex = isComplex
	return forest.Totals()
}

// Bytes returns what a factor takes from a space, with so many reals to a number and so many sets of panels. It is local.
func (s *Symbolic) Bytes(reals, panels int) int64 {
	return int64(8*reals*(panels*s.Map.Entries+s.bufferEntries()) + int(s.Map.Nodes())*noteBytes)
}
