package schedule

import (
	"math/bits"

	"github.com/pselinv/pselinv/internal/queue"
	"github.com/pselinv/pselinv/internal/sys/comm"
)

const (
	// maxOpen bounds the open steps, and with them the messages in flight.
	maxOpen = 128
	// tagCycle is the number of steps after which tags repeat. No two open steps are that far apart.
	tagCycle = (comm.MaxTag + 1) / channels
)

// Task names an op of an open step. Of two tasks, the smaller is the more urgent.
type Task int

const (
	opBits           = 24
	trailingBit Task = 1 << 62
)

func (t Task) step() int { return int(t &^ trailingBit >> opBits) }

// Runner keeps track of one rank's way through a program. Its driver carries out the ops, and reports each to Finish.
type Runner struct {
	*Program
	ordered  bool
	transfer func(Task)

	slots       []slot
	first, next int // the open steps
	oldestDone  bool
	planned     *Step // step next, while it waits for room
	end         int   // of the newest buffer, counted on past the end of the window
	waiting     [][2]int32
	updatedUpTo int
	ready       queue.Queue[Task]
}

// slot is an open step. What every op needs comes first, since a simulation finds little of it in the cache.
type slot struct {
	ops      []Op
	step     *Step
	opsLeft  int32
	happened Events
	order    int32
	givers   [eventCount]int32
	start    int
	own      Step
}

// NewRunner returns a runner that calls transfer to start each Send and Receive; transfer does not call back.
// With ordered set, updates reach every block in the same order in every run.
func NewRunner(p *Program, ordered bool, transfer func(Task)) *Runner {
	r := &Runner{Program: p, ordered: ordered, transfer: transfer, slots: make([]slot, p.MostOpen()), waiting: make([][2]int32, p.Steps())}
	if p.steps == nil {
		room := p.usualOps()
		ops := make([]Op, room*len(r.slots))
		for i := range r.slots {
			r.slots[i].own.Ops = ops[i*room : i*room : (i+1)*room]
		}
	}
	return r
}

// MostOpen returns the most steps that are open at once.
func (ls *Local) MostOpen() int { return min(maxOpen, len(ls.localNodes)) }

// usualOps returns the ops of a step on a rank that forwards both operands.
func (p *Program) usualOps() int {
	if p.Direction == Factoring {
		return 10
	}
	return 20
}

// Start begins a run.
func (r *Runner) Start() {
	r.first, r.next, r.updatedUpTo, r.planned, r.ready.Entries = 0, 0, 0, nil, r.ready.Entries[:0]
	clear(r.waiting)
	for i := range r.Steps() {
		r.eachFollower(i, func(follower int) { r.waiting[follower][0]++; r.waiting[follower][1]++ })
	}
	r.slide()
}

// Finished returns how many steps are over. The run is over when all are.
func (r *Runner) Finished() int { return r.first }

// Next takes the most urgent piece of arithmetic that is ready. An interruption of a trailing op takes no other trailing one.
func (r *Runner) Next(interruption bool) (Task, bool) {
	if len(r.ready.Entries) == 0 || interruption && r.ready.Entries[0].Key&trailingBit != 0 {
		return 0, false
	}
	urgent, _ := r.ready.Pop()
	return urgent, true
}

// Op returns a task's op.
func (r *Runner) Op(t Task) *Op { return &r.slot(t.step()).ops[t&(1<<opBits-1)] }

// Task returns a task's step and op, and where the step's buffer starts in the window.
func (r *Runner) Task(t Task) (step *Step, op *Op, base int) {
	s := r.slot(t.step())
	return s.step, r.Op(t), s.start % max(r.Window, 1)
}

// Tag returns the tag of a transfer.
func (r *Runner) Tag(t Task) int {
	return int(r.slot(t.step()).order)%tagCycle*channels + int(r.Op(t).Channel)
}

// Finish records that a task is done, and starts whatever waited for it.
func (r *Runner) Finish(t Task) {
	if r.finish(t.step(), r.Op(t)); r.oldestDone {
		r.slide()
	}
}

func (r *Runner) slot(i int) *slot { return &r.slots[uint(i)%maxOpen] }

func (r *Runner) order(i int) int { return int(r.localNodes[r.flip(i)].order) }

// slide retires the oldest steps, and opens new ones while there is room.
func (r *Runner) slide() {
	for {
		r.oldestDone = false
		for r.first < r.next && r.slot(r.first).opsLeft == 0 {
			r.first++
		}
		if r.next == r.Steps() || r.next-r.first == len(r.slots) {
			return
		}
		if gap := r.order(r.next) - r.order(r.first); max(gap, -gap) >= tagCycle {
			return
		}
		if r.planned == nil {
			r.planned = r.step(r.next, &r.slot(r.next).own)
		}
		start, fits := r.place(r.planned.Size)
		if !fits {
			return
		}
		r.open(start)
	}
}

// place finds room in the window, which is a ring.
func (r *Runner) place(size int) (start int, fits bool) {
	if r.first == r.next {
		return 0, true
	}
	start = r.end
	if used := start % max(r.Window, 1); used+size > r.Window {
		start += r.Window - used
	}
	return start, start+size-r.slot(r.first).start <= r.Window
}

func (r *Runner) open(start int) {
	i, s := r.next, r.slot(r.next)
	s.step, s.ops, s.start = r.planned, r.planned.Ops, start
	s.opsLeft, s.order = int32(len(s.ops)), int32(r.order(i))
	r.next, r.planned, r.end = i+1, nil, start+s.step.Size
	clear(s.givers[:])
	var awaited Events
	for o := range s.ops {
		awaited |= s.ops[o].Gives
		for gives := s.ops[o].Gives; gives != 0; gives &= gives - 1 {
			s.givers[bits.TrailingZeros32(uint32(gives))]++
		}
	}
	for gate, count := range r.waiting[i] {
		if count > 0 {
			awaited |= releasedBefore << gate
		}
	}
	if r.ordered && r.updatedUpTo < i {
		awaited |= turn
	}
	s.happened = ^awaited
	for o := range s.ops {
		if s.ops[o].Needs&awaited == 0 {
			r.launch(i, o)
		}
	}
}

func (r *Runner) launch(i, o int) {
	op, task := &r.slot(i).ops[o], Task(i<<opBits|o)
	switch {
	case op.Kind == Join:
		r.finish(i, op)
	case op.Kind == Send || op.Kind == Receive:
		r.transfer(task)
	case op.Trailing:
		r.ready.Push(task|trailingBit, 0)
	default:
		r.ready.Push(task, 0)
	}
}

func (r *Runner) finish(i int, op *Op) {
	s := r.slot(i)
	if s.opsLeft--; s.opsLeft == 0 && i == r.first {
		r.oldestDone = true
	}
	var events Events
	for gives := op.Gives; gives != 0; gives &= gives - 1 {
		event := bits.TrailingZeros32(uint32(gives))
		if s.givers[event]--; s.givers[event] == 0 {
			events |= 1 << event
		}
	}
	if events != 0 {
		r.happen(i, events)
	}
}

// happen launches the ops for which these events were the last ones missing, and tells the steps that follow.
func (r *Runner) happen(i int, events Events) {
	if i >= r.next {
		return
	}
	s := r.slot(i)
	s.happened |= events
	happened := s.happened
	for o := range s.ops {
		if needs := s.ops[o].Needs; needs&events != 0 && needs&^happened == 0 {
			r.launch(i, o)
		}
	}
	for gate := range 2 {
		if events&(released<<gate) == 0 {
			continue
		}
		r.eachFollower(i, func(follower int) {
			if r.waiting[follower][gate]--; r.waiting[follower][gate] == 0 {
				r.happen(follower, releasedBefore<<gate)
			}
		})
	}
	if r.ordered && events&updated != 0 {
		r.updatedUpTo = i + 1
		r.happen(i+1, turn)
	}
}
