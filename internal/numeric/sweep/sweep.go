package sweep

import (
	"sync/atomic"

	"github.com/pselinv/pselinv/internal/analysis/layout"
	"github.com/pselinv/pselinv/internal/analysis/schedule"
	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/numeric/store"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
)

// Kernel is the arithmetic of one sweep.
type Kernel[T sparse.Scalar] interface {
	// Sequential does all of a supernode that this rank holds alone.
	Sequential(ws *dense.Workspace, k int32, scratch dense.Array[T])
	// Distributed does one op of a shared supernode.
	Distributed(ws *dense.Workspace, step Step[T], op *schedule.Op)
}

// Step is an open step with its buffer.
type Step[T sparse.Scalar] struct {
	*schedule.Step
	buffer dense.Array[T] // Size entries for each layer
}

// Layer returns the step as it concerns one layer. Without it, a step concerns the first.
func (s Step[T]) Layer(layer int) Step[T] { return Step[T]{s.Step, s.buffer.From(layer * s.Size)} }

// Entries returns a span of the buffer.
func (s Step[T]) Entries(span schedule.Span) dense.Array[T] { return s.buffer.Part(span.At, span.Len) }

// Matrix returns a span of the buffer, as rows of the supernode's width.
func (s Step[T]) Matrix(span schedule.Span) dense.Matrix[T] {
	return s.Entries(span).Packed(span.Len/s.Width, s.Width)
}

// Traffic counts messages and their bytes.
type Traffic struct{ BytesSent, BytesReceived, MessagesSent, MessagesReceived int64 }

// Sweeper holds what one rank needs to run both sweeps again and again.
type Sweeper struct {
	Traffic

	c             comm.Comm
	store         *store.Map
	runners       [2]*schedule.Runner
	workerScratch int
	buffer        int
	transfer      func(schedule.Task) // of the sweep that is running
	finished      []int
	subtreeShare  float64 // of this rank's work
}

// New plans both sweeps. With ordered set, their results do not depend on when messages arrive.
func New(c comm.Comm, m *store.Map, ls *schedule.Local, threads int, ordered bool) *Sweeper {
	s := &Sweeper{c: c, store: m}
	local, shared := 0.0, 0.0
	for k := range m.Nodes() {
		switch m.SubtreeRank[k] {
		case int32(c.Rank()):
			s.workerScratch = max(s.workerScratch, (schedule.Scratch(m.Forest, k)+7)/8*8)
			local += m.Time(m.Shape(k))
		case layout.Shared:
			shared += m.Time(m.Shape(k)) / float64(c.Size())
		}
	}
	s.subtreeShare = local / max(local+shared, 1)
	s.buffer = s.workerScratch * min(threads, len(m.Subtrees))
	for direction := range s.runners {
		program := ls.Program(schedule.Direction(direction), true)
		s.runners[direction] = schedule.NewRunner(program, ordered, func(t schedule.Task) { s.transfer(t) })
		s.buffer = max(s.buffer, program.Window)
	}
	return s
}

// BufferEntries returns the length of the buffer that a sweep needs.
func (s *Sweeper) BufferEntries() int { return s.buffer }

// Work is one sweep's memory and settings.
type Work[T sparse.Scalar] struct {
	store.Panels[T]
	// Layers is how many matrices are swept together, at least 1. Values holds the panels of each in turn,
	// and the buffer and a kernel's scratch are that many times as long.
	Layers int
	// Buffer has the precision of Values, which is that of the sweep.
	Buffer dense.Array[T]
	Team   *dense.Workspace
	// Urgent, if set, serves ops that other ranks wait for while Team is in the middle of one that can wait.
	Urgent *dense.Workspace
	// Stable says that a pivot has two factors.
	Stable bool
	// Progress, if set, gets the part of the sweep that is done.
	Progress func(done float64)
	// Stop, once it is set, skips the arithmetic. The messages still go, so that no rank waits for ever.
	Stop *atomic.Bool
}

// The layers of a block triangular matrix [P Z; 0 Q], whose three blocks have one structure.
// With two layers only, Q is P.
const (
	P = iota
	Z
	Q
)

// LayerOfQ returns the layer that holds Q.
func (w Work[T]) LayerOfQ() int {
	if w.Layers > Q {
		return Q
	}
	return P
}

// Layer returns the panels of one layer.
func (w Work[T]) Layer(layer int) store.Panels[T] {
	return store.Panels[T]{Map: w.Map, Values: w.Values.Part(layer*w.Entries, w.Entries)}
}

// Run does a whole sweep. It is collective.
func Run[T sparse.Scalar](s *Sweeper, direction schedule.Direction, work Work[T], kernel Kernel[T]) {
	r := run[T]{Sweeper: s, Work: work, kernel: kernel, runner: s.runners[direction], pieces: work.Layers * work.Buffer.Planes()}
	if r.pieces > 1 {
		r.arrived = map[int]int{}
	}
	if work.Progress != nil {
		work.Progress(0)
		defer work.Progress(1)
	}
	if direction == schedule.Factoring {
		r.subtrees(0)
		r.shared(s.subtreeShare)
	} else {
		r.shared(0)
		r.subtrees(1 - s.subtreeShare)
	}
}

type run[T sparse.Scalar] struct {
	*Sweeper
	Work[T]
	kernel Kernel[T]
	runner *schedule.Runner
	// A transfer has a piece for each plane of each layer. arrived counts those that have come or gone, while some have not.
	pieces  int
	arrived map[int]int
}

// subtrees sweeps the local subtrees. Each has its own contribution block, so threads take them in any order.
func (r *run[T]) subtrees(progress float64) {
	subtrees := r.Subtrees
	scratch := r.Layers * r.workerScratch
	var taken atomic.Int64
	total, done := 0.0, 0.0
	for _, subtree := range subtrees {
		total += subtree.Time / float64(min(r.Team.Threads(), len(subtrees)))
	}
	sweep := func(ws *dense.Workspace, worker int) {
		for next := taken.Add(1); next <= int64(len(subtrees)); next = taken.Add(1) {
			subtree := subtrees[next-1]
			for k := subtree.First; k <= subtree.Root && !r.Stop.Load(); k++ {
				node := k
				if r.runner.Direction == schedule.Inverting {
					node = subtree.First + subtree.Root - k
				}
				if k < subtree.Root {
					r.prefetchAfter(node)
				}
				r.kernel.Sequential(ws, node, r.Buffer.Part(worker*scratch, scratch))
				if worker == 0 && r.Progress != nil {
					done += r.Time(r.Shape(node))
					r.Progress(progress + r.subtreeShare*min(done/total, 1))
				}
			}
		}
	}
	if len(subtrees) == 1 {
		sweep(r.Team, 0)
		return
	}
	r.Team.Run(func(worker int) {
		if worker < len(subtrees) {
			sweep(r.Team.Worker(worker), worker)
		}
	})
}

// prefetchAfter asks the cache for what the supernode after k in its subtree will be the first to touch.
// Narrow supernodes would otherwise spend much of their time waiting for memory.
func (r *run[T]) prefetchAfter(k int32) {
	if r.runner.Direction == schedule.Inverting {
		r.Prefetch(k - 1)
		return
	}
	r.Prefetch(k + 1)
	if parent := r.Parent[k+1]; parent >= 0 && r.SubtreeRank[parent] != layout.Shared {
		r.Prefetch(parent)
	}
}
