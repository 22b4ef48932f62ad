package sweep_test

import (
	"math"
	"slices"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/pselinv/pselinv/internal/analysis/layout"
	"github.com/pselinv/pselinv/internal/analysis/schedule"
	"github.com/pselinv/pselinv/internal/analysis/symbolic"
	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/numeric"
	"github.com/pselinv/pselinv/internal/numeric/factor"
	"github.com/pselinv/pselinv/internal/numeric/selinv"
	"github.com/pselinv/pselinv/internal/numeric/store"
	"github.com/pselinv/pselinv/internal/numeric/sweep"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/offheap"
	"github.com/pselinv/pselinv/internal/sys/splitmix"
	"github.com/pselinv/pselinv/internal/testkit/local"
	"github.com/pselinv/pselinv/internal/testkit/patterntest"
)

// trial is both sweeps over a matrix that fills the whole structure of a factor. Its ranks write disjoint entries.
type trial struct {
	*testing.T
	patterntest.Case
	tree            schedule.Tree
	ordered, stable bool
	wide            bool
	stopped         bool // on the last rank, from the start

	a, x    *mat.Dense // by position
	traffic []sweep.Traffic
}

func newTrial(t *testing.T, seed int) *trial {
	return &trial{T: t, Case: patterntest.Draw(seed), tree: schedule.Tree(seed % 3), stable: seed%4 == 0, wide: seed%8 == 0}
}

func must[V any](value V, err error) V {
	if err != nil {
		panic(err)
	}
	return value
}

// eachEntry visits what a rank stores.
func eachEntry(m *store.Map, visit func(row, col, offset int)) {
	at := func(row, col int32) {
		offset, _, _ := m.Locate(row, col)
		visit(int(row), int(col), offset)
	}
	for k := range m.Nodes() {
		for j := m.First[k]; j < m.First[k+1]; j++ {
			for i := m.First[k]; i < m.First[k+1] && m.Owns(k); i++ {
				at(i, j)
			}
			for _, i := range m.Held(k, symbolic.Lower) {
				at(i, j)
			}
			for _, i := range m.Held(k, symbolic.Upper) {
				at(j, i)
			}
		}
	}
}

// value makes the matrix diagonally dominant.
func (p *trial) value(row, col int) float64 {
	if row == col {
		return float64(len(p.Lines))
	}
	if p.Symmetric {
		row, col = max(row, col), min(row, col)
	}
	return float64(splitmix.Hash(uint64(row<<16+col))%2001)/1000 - 1
}

func (p *trial) run(delivery int) {
	n := len(p.Lines)
	p.a, p.x, p.traffic = mat.NewDense(n, n, nil), mat.NewDense(n, n, nil), make([]sweep.Traffic, p.Ranks)
	local.Run(p.Ranks, uint64(delivery), p.onRank)
}

func (p *trial) onRank(c comm.Comm) {
	var arena offheap.Arena
	defer arena.Free()
	analysis := must(p.Analyse(c))
	l := layout.New(analysis, p.Grid, p.Threads, p.Plain)
	steps := schedule.New(l, p.tree).Local(c.Rank())
	m := must(store.New(c, &arena, analysis, l, steps.LookAhead()))
	s := sweep.New(c, m, steps, p.Threads, p.ordered)

	var progress []float64
	planes := numeric.Planes(p.wide)
	buffer := must(offheap.Make[float64](&arena, planes*s.BufferEntries()))
	work := sweep.Work[float64]{
		Panels: store.Panels[float64]{Map: m, Values: dense.InPlanes(make([]float64, planes*m.Entries), planes)}, Layers: 1,
		Buffer: dense.InPlanes(buffer, planes), Team: must(dense.NewWorkspace(&arena, p.Threads)),
		Stable: p.stable, Progress: func(done float64) { progress = append(progress, done) }, Stop: new(atomic.Bool),
	}
	defer work.Team.Close()
	if p.Threads == 1 {
		work.Urgent = must(dense.NewWorkspace(&arena, 1))
	}
	work.Stop.Store(p.stopped && c.Rank() == c.Size()-1)
	eachEntry(m, func(row, col, offset int) {
		work.Values.Data[offset] = p.value(row, col)
		p.a.Set(row, col, work.Values.Data[offset])
	})
	for _, pass := range []func(){
		func() {
			factor.Run(s, work, factor.Notes{Pivots: make([]dense.Pivots, m.Nodes()), Sizes: make([]factor.Sizes, m.Nodes())}, false)
		},
		func() { selinv.Run(s, work, make([]float64, m.Nodes())) },
	} {
		for i := range buffer {
			buffer[i] = math.NaN() // a step must not read what it has not written
		}
		progress = nil
		pass()
		p.checkProgress(progress)
		comm.ReduceInt(c, 0, comm.SumInt) // a collective parts the sweeps
	}
	eachEntry(m, func(row, col, offset int) { p.x.Set(row, col, work.Values.Data[offset]) })
	p.traffic[c.Rank()] = s.Traffic
}

func (p *trial) checkProgress(progress []float64) {
	for i, done := range progress[1:] {
		if !(done >= progress[i]-1e-12) || progress[0] != 0 || progress[len(progress)-1] != 1 {
			p.Errorf("the progress is %v", progress)
			return
		}
	}
}

func TestSweepsGiveTheInverse(t *testing.T) {
	for seed := range 80 {
		p := newTrial(t, seed)
		p.run(seed)
		whole := mat.DenseCopyOf(p.a)
		if p.Symmetric {
			whole.Apply(func(i, j int, _ float64) float64 { return p.a.At(max(i, j), min(i, j)) }, p.a)
		}
		var inverse mat.Dense
		if err := inverse.Inverse(whole); err != nil {
			t.Fatal(err)
		}
		for i := range p.Lines {
			for j := range p.Lines {
				if got, want := p.x.At(i, j), inverse.At(j, i); p.a.At(i, j) != 0 && !(math.Abs(got-want) <= 1e-14) {
					t.Fatalf("seed %d: entry %d, %d is %g, want %g", seed, i, j, got, want)
				}
			}
		}
	}
}

func TestOrderedSweepsDoNotDependOnDelivery(t *testing.T) {
	for seed := range 30 {
		p := newTrial(t, seed)
		p.ordered = true
		p.run(1)
		first := p.x
		if p.run(2); !mat.Equal(p.x, first) {
			t.Fatalf("seed %d: two runs differ", seed)
		}
	}
}

func TestAStoppedRankStillSendsEveryMessage(t *testing.T) {
	for seed := range 20 {
		p := newTrial(t, seed)
		p.run(seed)
		usual, unmatched := p.traffic, int64(0)
		for _, rank := range usual {
			unmatched += rank.BytesSent - rank.BytesReceived
		}
		p.stopped = true
		if p.run(seed); !slices.Equal(p.traffic, usual) || unmatched != 0 {
			t.Fatalf("seed %d: the traffic is %v, and %v without a stop", seed, p.traffic, usual)
		}
		if p.Ranks == 1 && !mat.Equal(p.x, p.a) {
			t.Fatalf("seed %d: a stopped rank has computed", seed)
		}
	}
}
