package dense

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/pselinv/pselinv/internal/dense/simd"
	"github.com/pselinv/pselinv/internal/sys/host"
)

// patience is how long a thread spins before it sleeps: longer than the serial steps between products.
const patience = 300 * time.Microsecond

// signal wakes one waiter, which spins before it sleeps.
type signal struct {
	state atomic.Int32
	wake  chan struct{}
	_     [112]byte // keeps signals on separate cache lines
}

const (
	lowered = iota
	raised
	asleep
)

func (s *signal) raise() {
	if s.state.Swap(raised) == asleep {
		s.wake <- struct{}{}
	}
}

// await returns once the signal is raised, and lowers it. With a poll function it keeps calling that.
func (s *signal) await(poll func()) {
	for start := time.Now(); !s.spin(); {
		if poll != nil {
			poll()
		}
		switch {
		case time.Since(start) < patience:
		case poll != nil:
			yield()
		case s.state.CompareAndSwap(lowered, asleep):
			<-s.wake
		}
	}
	s.state.Store(lowered)
}

func (s *signal) spin() bool {
	for range 200 {
		if s.state.Load() == raised {
			return true
		}
		simd.Pause()
	}
	return false
}

// team is the persistent threads behind workers 1 and up.
type team struct {
	starts  []signal
	done    signal
	pending atomic.Int32
	work    func(worker int) // nil tells the threads to end
	running bool
	failure atomic.Pointer[any]
	ended   sync.WaitGroup
}

func newTeam(workers int) *team {
	t := &team{starts: make([]signal, workers-1)}
	t.done.wake = make(chan struct{}, 1)
	for i := range t.starts {
		t.starts[i].wake = make(chan struct{}, 1)
		t.ended.Go(func() { t.serve(i + 1) })
	}
	t.run(func(int) {}, nil) // the threads prepare themselves within the call that makes them
	return t
}

func (t *team) serve(worker int) {
	defer host.Worker()()
	simd.MaskTraps() // a new thread inherits the traps of its creator, which may be the host's
	for {
		t.starts[worker-1].await(nil)
		if t.work == nil {
			return
		}
		t.perform(worker)
	}
}

func (t *team) perform(worker int) {
	defer func() {
		if cause := recover(); cause != nil {
			failure := cause
			t.failure.CompareAndSwap(nil, &failure)
		}
		if t.pending.Add(-1) == 0 {
			t.done.raise()
		}
	}()
	t.work(worker)
}

func (t *team) start(work func(worker int)) {
	t.work = work
	t.pending.Store(int32(len(t.starts)))
	for i := range t.starts {
		t.starts[i].raise()
	}
}

func (t *team) run(work func(worker int), poll func()) {
	t.running = true
	t.start(work)
	defer t.join(poll)
	work(0)
}

// join waits for the other workers, also if poll panics, as it does when MPI has failed.
func (t *team) join(poll func()) {
	joined := false
	defer func() {
		if !joined {
			t.done.await(nil)
		}
		t.running, t.work = false, nil
		if failure := t.failure.Swap(nil); failure != nil {
			panic(*failure)
		}
	}()
	t.done.await(poll)
	joined = true
}

func (t *team) close() {
	t.start(nil)
	t.ended.Wait()
}
