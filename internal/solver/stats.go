package solver

import (
	"github.com/pselinv/pselinv/internal/numeric"
	"github.com/pselinv/pselinv/internal/numeric/sweep"
	"github.com/pselinv/pselinv/internal/numeric/work"
)

// Stats describe a plan and its latest calls. Fields marked "here" concern this rank; the others are equal on all.
type Stats struct {
	N, Entries    int64 // of A, as stored
	FactorEntries int64
	Supernodes    int64
	GridRows      int
	GridCols      int
	Threads       int  // here
	Symmetric     bool // the latest factorisation was LDLᵀ
	Imported      bool // the latest factor came from another solver
	Rung          Rung // 0 for an imported factor
	Precision     Precision
	Accuracy      float64 // the estimated error of the latest result, or of the best one that was refused
	// Expected is the likely error of the latest inverse, for a caller whose values are rounded themselves.
	Expected float64

	FactorFlops, InvertFlops float64 // real operations on all ranks; a complex multiply-add counts 8

	PredictedBytes int64 // the peak here, as the analysis predicts it
	PeakBytes      int64 // the most the plan has held here

	work.Counters // the seconds are those here
	sweep.Traffic // here, in the latest factorisation and inversion
}

// Precision says how much of the latest result was computed in double-double.
type Precision int

// The precisions.
const (
	Double     Precision = iota
	WideFactor           // the factor, and any substitution with it; an inversion took it rounded
	Wide                 // the inversion too
)

func (p Precision) String() string {
	return [...]string{"double", "double-double factor", "double-double"}[p]
}

// status describes the latest factorisation.
type status struct {
	symbolic  *numeric.Symbolic
	rung      Rung
	precision Precision
	imported  bool
	isComplex bool
	further   int // the inversions that a sandwich is worth, beyond one
	accuracy  float64
	expected  float64
	predicted int64
}

// Stats is local.
func (p *Plan) Stats() Stats {
	s := Stats{Counters: p.monitor.Counters, PeakBytes: p.peak}
	if p.problem == nil {
		return s
	}
	s.N, s.Entries, s.Threads = int64(p.a.N), p.a.Entries, p.options.Threads
	s.Accuracy, s.Imported, s.PredictedBytes, s.PeakBytes = p.status.accuracy, p.status.imported, p.status.predicted, max(p.peak, p.arena.Peak())
	s.Expected = p.status.expected
	if a := p.status.symbolic; a != nil {
		s.Supernodes, s.GridRows, s.GridCols = int64(a.Map.Nodes()), a.Map.Rows, a.Map.Cols
		s.Symmetric, s.Rung, s.Precision, s.Traffic = a.Symmetric, p.status.rung, p.status.precision, a.Traffic()
		s.FactorEntries, s.FactorFlops, s.InvertFlops = a.Flops(p.status.isComplex)
		s.FactorFlops, s.InvertFlops = s.FactorFlops*float64(1+p.status.further), s.InvertFlops*float64(1+p.status.further)
	}
	return s
}
