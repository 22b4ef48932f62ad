package dense

import (
	"github.com/pselinv/pselinv/internal/dense/simd"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

// spareFloats holds the delayed steps of an elimination: all of them at the usual widths, and two at the largest.
const spareFloats = 32 << 10

// workerFloats returns the length of a worker's buffers. Only the BLAS needs the stage, which comes last.
func workerFloats() int {
	readKernelsVariable()
	if kernels.blas {
		return panelFloats + stripFloats + spareFloats + stageFloats
	}
	return panelFloats + stripFloats + spareFloats
}

// Workspace holds the threads and buffers of the kernels. It serves one operation at a time.
// Operations split large work over its workers, with results that do not depend on timing.
type Workspace struct {
	// Poll, if set, is called every 100 to 200 µs of a long operation, on the calling goroutine only.
	// It must not use the workspace.
	Poll func()
	// Stable forbids the three-product complex form, which can lose a tiny real or imaginary part.
	Stable bool

	workers []*Workspace
	team    *team // nil with one thread
	jobs    *jobs // likewise

	panel    []float64 // a packed block of b
	stage    []float64 // a gathered block of G, for the BLAS
	strip    []float64 // a packed strip of a, and its sums
	spare    []float64 // for the factorisations, which call the products
	segments []simd.Segment
	lists    []int32
	unpolled int // flops since the last call of Poll
}

// WorkspaceBytes returns what NewWorkspace takes from its arena.
func WorkspaceBytes(threads int) int64 { return int64(max(threads, 1) * workerFloats() * 8) }

// NewWorkspace returns a workspace whose buffers live as long as the arena.
func NewWorkspace(arena *offheap.Arena, threads int) (*Workspace, error) {
	workers := make([]*Workspace, max(threads, 1))
	for i := range workers {
		buffer, err := offheap.Make[float64](arena, workerFloats())
		if err != nil {
			return nil, err
		}
		workers[i] = &Workspace{
			workers:  workers[i : i+1],
			panel:    buffer[:panelFloats:panelFloats],
			strip:    buffer[panelFloats:][:stripFloats:stripFloats],
			spare:    buffer[panelFloats+stripFloats:][:spareFloats:spareFloats],
			stage:    buffer[panelFloats+stripFloats+spareFloats:],
			segments: make([]simd.Segment, maxLength+simd.SegmentSlack),
		}
	}
	if len(workers) == 1 {
		return workers[0], nil
	}
	return &Workspace{workers: workers, team: newTeam(len(workers)), jobs: newJobs(workers), spare: workers[0].spare}, nil
}

// Close ends the threads.
func (ws *Workspace) Close() {
	if ws.team != nil {
		ws.team.close()
		ws.team, ws.workers = nil, ws.workers[:1]
	}
}

// Threads returns the number of workers.
func (ws *Workspace) Threads() int { return len(ws.workers) }

// Worker returns the one-thread workspace of a worker, for use inside Run. Every worker inherits Stable,
// and worker 0 inherits Poll.
func (ws *Workspace) Worker(i int) *Workspace {
	if ws.team != nil && !ws.team.running {
		ws.bequeath()
	}
	return ws.workers[i]
}

func (ws *Workspace) bequeath() {
	ws.workers[0].Poll = ws.Poll
	for _, worker := range ws.workers {
		worker.Stable = ws.Stable
	}
}

// Run calls work on every worker at once, worker 0 on the calling goroutine, and waits for all.
// A panic on another worker is raised again on the caller's.
func (ws *Workspace) Run(work func(worker int)) {
	if ws.team == nil {
		work(0)
		return
	}
	ws.bequeath()
	ws.team.run(work, ws.Poll)
}

// own returns the worker of the calling goroutine.
func (ws *Workspace) own() *Workspace {
	worker := ws.workers[0]
	if worker != ws {
		worker.Poll, worker.Stable = ws.Poll, ws.Stable
	}
	return worker
}

// account calls Poll when enough work has been done.
func (ws *Workspace) account(flops int) {
	if ws.unpolled += flops; ws.unpolled >= pollFlops {
		ws.unpolled = 0
		if ws.Poll != nil {
			ws.Poll()
		}
	}
}

// integers returns n integers of scratch.
func (ws *Workspace) integers(n int) []int32 {
	if n > len(ws.lists) {
		ws.lists = make([]int32, 2*n)
	}
	return ws.lists[:n]
}
