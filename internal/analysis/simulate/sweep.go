package simulate

import (
	"math"

	"github.com/pselinv/pselinv/internal/analysis/schedule"
	"github.com/pselinv/pselinv/internal/queue"
	"github.com/pselinv/pselinv/internal/sys/fault"
)

const never = math.MaxFloat64

const (
	// pollFlops is how often the kernels look for messages in the middle of a long product.
	pollFlops = 8 << 20
	// Where ranks are too many for the cache, each is simulated some microseconds ahead of the others
	// while its data are at hand. It may then notice a message that much late.
	leadPerRank, longestLead = 0.1e-6, 100e-6
)

// sweep is one sweep of all ranks. It drives their runners as package sweep does.
type sweep struct {
	*costs
	machine   Machine
	direction schedule.Direction
	ranks     []rank
	agenda    queue.Queue[float64] // all ranks, by the time at which each next has something to do
}

type rank struct {
	runner *schedule.Runner
	number int32
	now    float64

	running, suspended job // a trailing op is suspended while urgent ones run
	since              float64
	started            bool

	Traffic
	busy, products float64
	port
}

// job is an op with the seconds that it still needs. Without any, there is no job.
type job struct {
	task          schedule.Task
	left          float64
	interruptible bool
}

// run returns the time at which the last rank is done.
func (s *sweep) run(locals []*schedule.Local, ordered bool) (float64, error) {
	inSubtrees, products := s.subtrees(s.direction)
	s.ranks, s.agenda = make([]rank, len(locals)), queue.Queue[float64]{Places: make([]int32, len(locals))}
	for i, ls := range locals {
		r := &s.ranks[i]
		r.number, r.busy, r.products = int32(i), inSubtrees[i], products[i]
		r.runner = schedule.NewRunner(ls.Program(s.direction, false), ordered, func(t schedule.Task) { s.transfer(r, t) })
		if s.agenda.Push(0, r.number); s.direction == schedule.Factoring {
			s.agenda.Set(inSubtrees[i], r.number)
		}
	}
	lead := min(leadPerRank*float64(len(s.ranks)), longestLead)
	for due := s.agenda.Entries[0]; due.Key < never; due = s.agenda.Entries[0] {
		r, next := &s.ranks[due.Item], due.Key
		for next <= due.Key+lead {
			r.now = next
			s.act(r)
			next = s.wake(r)
		}
		s.agenda.Set(next, r.number)
	}
	seconds := 0.0
	for i := range s.ranks {
		r := &s.ranks[i]
		if r.runner.Finished() < r.runner.Steps() {
			return 0, fault.New(fault.Internal, "internal error: simulated rank %d waits for ever in step %d", i, r.runner.Finished())
		}
		if s.direction == schedule.Inverting {
			r.now += inSubtrees[i]
		}
		seconds = max(seconds, r.now)
	}
	return seconds, nil
}

// act ends what is over by now, and starts the next op.
func (s *sweep) act(r *rank) {
	if !r.started {
		r.started = true
		r.runner.Start()
	}
	if r.running.left > 0 && r.now >= r.since+r.running.left {
		r.running.left = 0
		r.runner.Finish(r.running.task)
	}
	for _, q := range [...]*completions{&r.receives, &r.sends} {
		for q.earliest() <= r.now {
			r.runner.Finish(q.take())
		}
	}
	if r.running.left > 0 && !r.running.interruptible {
		return
	}
	task, found := r.runner.Next(r.running.left > 0 || r.suspended.left > 0)
	switch {
	case found && r.running.left > 0:
		r.suspended = r.running
		r.suspended.left = r.since + r.running.left - r.now
		fallthrough
	case found:
		step, op, _ := r.runner.Task(task)
		products, overhead := s.op(step, op, s.direction)
		r.running, r.since = job{task, (products + overhead) * s.team, op.Trailing && s.threads == 1}, r.now
		r.busy += r.running.left
		r.products += products
	case r.running.left == 0:
		r.running, r.since, r.suspended.left = r.suspended, r.now, 0
	}
}

// wake returns when a rank next has something to do.
func (s *sweep) wake(r *rank) float64 {
	arrival, end, poll := r.receives.earliest(), never, pollFlops/s.machine.FlopRate
	if r.running.left > 0 {
		end = r.since + r.running.left
	}
	// The end of a send only makes room, so it can wait for another event that is near.
	if sent := r.sends.earliest(); sent+poll < min(arrival, end) {
		arrival = sent
	}
	if arrival = max(arrival, r.now); arrival >= end || r.running.left == 0 {
		return min(arrival, end)
	}
	return min(end, max(arrival, r.since+math.Ceil((arrival-r.since)/poll)*poll))
}

func (s *sweep) complete(r *rank, q *completions, c completion) {
	if q.add(c); q.earliest() == c.time {
		s.agenda.Set(min(s.wake(r), s.agenda.Key(r.number)), r.number)
	}
}
