package sweep

import (
	"github.com/pselinv/pselinv/internal/analysis/schedule"
	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/numeric/store"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
)

// shared runs this rank's steps. Long products keep messages moving, and trailing ones give way to urgent ops.
func (r *run[T]) shared(progress float64) {
	interruptible := false
	if r.c.Size() > 1 {
		r.Team.Poll = func() {
			r.poll()
			for interruptible {
				task, ok := r.runner.Next(true)
				if !ok {
					return
				}
				r.do(r.Urgent, task)
			}
		}
		if r.Urgent != nil {
			r.Urgent.Poll = r.poll
		}
		defer func() { r.Team.Poll = nil }()
	}
	r.transfer = r.start
	for r.runner.Start(); r.runner.Finished() < r.runner.Steps(); {
		if task, ok := r.runner.Next(false); ok {
			_, op, _ := r.runner.Task(task)
			interruptible = op.Trailing && r.Urgent != nil
			r.do(r.Team, task)
		} else {
			r.finish(r.c.Wait(r.finished[:0]))
		}
		if r.Progress != nil {
			r.Progress(progress + (1-r.subtreeShare)*float64(r.runner.Finished())/float64(r.runner.Steps()))
		}
	}
}

func (r *run[T]) poll() { r.finish(r.c.Poll(r.finished[:0])) }

func (r *run[T]) finish(transfers []int) {
	r.finished = transfers
	for _, task := range transfers {
		if r.pieces > 1 {
			if r.arrived[task]++; r.arrived[task] < r.pieces {
				continue
			}
			delete(r.arrived, task)
		}
		r.runner.Finish(schedule.Task(task))
	}
}

func (r *run[T]) task(t schedule.Task) (Step[T], *schedule.Op) {
	step, op, base := r.runner.Task(t)
	return Step[T]{step, r.Buffer.Part(r.Layers*base, r.Layers*step.Size)}, op
}

func (r *run[T]) start(t schedule.Task) {
	step, op := r.task(t)
	for piece := range r.pieces {
		data := comm.Bytes(step.Layer(piece%r.Layers).Entries(op.Span).Part(0, op.Length(r.Stable)).Plane(piece / r.Layers))
		if op.Kind == schedule.Send {
			r.c.Isend(data, int(op.Peer), r.runner.Tag(t), int(t))
			r.BytesSent += int64(len(data))
			r.MessagesSent++
		} else {
			r.c.Irecv(data, int(op.Peer), r.runner.Tag(t), int(t))
			r.BytesReceived += int64(len(data))
			r.MessagesReceived++
		}
	}
}

func (r *run[T]) do(ws *dense.Workspace, t schedule.Task) {
	switch step, op := r.task(t); {
	case r.Stop.Load():
	case op.Kind == schedule.Sequential:
		r.kernel.Sequential(ws, step.Node, step.buffer.Part(r.Layers*op.At, r.Layers*op.Len))
	case op.Kind > schedule.Sequential:
		r.kernel.Distributed(ws, step, op)
	default:
		for layer := range r.Layers {
			r.carry(ws, r.Layer(layer).Values, step.Layer(layer), op)
		}
	}
	r.runner.Finish(t)
	if r.c.Size() > 1 {
		r.poll()
	}
}

// carry does the ops that are the same for every kernel.
func (r *run[T]) carry(ws *dense.Workspace, panels dense.Array[T], step Step[T], op *schedule.Op) {
	switch span := step.Entries(op.Span); op.Kind {
	case schedule.Clear:
		Clear(ws, span)
	case schedule.Copy:
		Copy(ws, span, step.Entries(op.From))
	case schedule.Sum:
		for parts := step.Entries(op.From); len(parts.Data) > 0; parts = parts.From(op.Len) {
			dense.Accumulate(span, parts.Part(0, op.Len))
		}
	case schedule.Pack:
		move(ws, dense.Gather, panels, r.View(step.Node, store.Contribution), span)
	case schedule.Unpack:
		move(ws, dense.Scatter, panels, r.View(step.Node, store.Contribution), span)
	case schedule.ExtendAdd:
		move(ws, dense.ScatterAdd, panels, r.View(step.Node, store.Ancestors), span)
	case schedule.Fetch:
		move(ws, dense.Gather, panels, r.View(step.Node, store.Ancestors), span)
	}
}

// move deals a view's patches over the threads.
func move[T sparse.Scalar](ws *dense.Workspace, copyView func(dense.Array[T], dense.View, dense.Array[T]),
	panels dense.Array[T], view dense.View, packed dense.Array[T]) {
	if !worthThreads(ws, len(packed.Data)) {
		copyView(panels, view, packed)
		return
	}
	ws.Run(func(worker int) {
		at := 0
		for i, patch := range view.Patches {
			entries := int(patch.Rows) * int(patch.Cols)
			if i%ws.Threads() == worker {
				copyView(panels, dense.View{Patches: view.Patches[i : i+1], Index: view.Index}, packed.Part(at, entries))
			}
			at += entries
		}
	})
}
