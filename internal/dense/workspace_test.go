package dense

import (
	"slices"
	"testing"
	"time"

	"github.com/pselinv/pselinv/internal/sparse"
)

// operands are random ones for every kernel that a supernode calls.
type operands[T sparse.Scalar] struct {
	g                       View
	store                   []T
	left, right, out, block Matrix[T]
}

func randomOperands[T sparse.Scalar](t trial, s staircase, width int) operands[T] {
	g, length := s.build(t.Rand)
	return operands[T]{
		g, randomSlice[T](t.Rand, length), randomMatrix[T](t.Rand, s.size, width), randomMatrix[T](t.Rand, s.size, width),
		randomMatrix[T](t.Rand, 2*s.size, width), randomMatrix[T](t.Rand, width, width),
	}
}

func (o *operands[T]) project(ws *Workspace, out Matrix[T]) {
	Project(ws, Plain(o.store), o.g, o.left, o.right, out.Slice(0, o.left.Rows), out.Slice(o.left.Rows, o.left.Rows))
}

func TestRepeatCallsAllocateNothing(t *testing.T) {
	onEveryBackend(t, []int{1, 2}, testAllocations[float64], testAllocations[complex128])
}

func testAllocations[T sparse.Scalar](t trial) {
	if kernels.blas {
		t.Skip("netlib's wrappers allocate")
	}
	for _, width := range []int{5, 70} {
		o := randomOperands[T](t, staircase{2 * width, 40, 9, false}, width)
		packed := make([]T, 4*width*width)
		allocations := testing.AllocsPerRun(2, func() {
			Invert(t.ws, o.block)
			Mul(t.ws, Set, o.out.Slice(0, o.left.Rows), o.left, false, o.block, true)
			Update(t.ws, Plain(o.store), o.g, o.left, o.right)
			o.project(t.ws, o.out)
			Gather(Plain(o.store), o.g, Plain(packed))
			Split(t.ws, o.left.Slice(0, width), o.out.Slice(0, width), o.out.Slice(width, width))
			SplitSymmetric(t.ws, o.right.Slice(0, width), o.out.Slice(0, width), o.out.Slice(width, width), false)
		})
		if allocations != 0 {
			t.Errorf("%v allocations at width %d", allocations, width)
		}
	}
}

func TestPollMayUpdateTheSameStore(t *testing.T) {
	onEveryBackend(t, []int{1}, testPoll[float64], testPoll[complex128])
}

func testPoll[T sparse.Scalar](t trial) {
	const size, width = 300, 100
	o, urgent, polls := randomOperands[T](t, staircase{size, 200, 13, false}, width), workspace(t, 1), 0
	thin := randomMatrix[T](t.Rand, size, 1)
	want, change := slices.Clone(o.store), naiveProduct(o.left, naiveTranspose(o.right))
	t.ws.Poll = func() {
		polls++
		Update(urgent, Plain(o.store), o.g, thin, thin)
	}
	Update(t.ws, Plain(o.store), o.g, o.left, o.right)
	if polls == 0 {
		t.Fatal("Poll was never called")
	}
	o.g.visit(func(at, i, j int, _ bool) {
		want[at] -= *change.at(i, j) + timesReal(*thin.at(i, 0)**thin.at(j, 0), float64(polls))
	})
	expectClose(t, "store", o.store, want, 2e-15*width)
}

// This one is large enough to have more pieces than workers, which take them in any order.
func TestThreadsAgreeWithOneAndWithThemselves(t *testing.T) {
	const size, width = 2100, 100
	r := trial{t, seeded(), workspace(t, 2)}
	o, single := randomOperands[float64](r, staircase{size, 256, 1000, false}, width), workspace(t, 1)
	want, first, second := o.out.clone(), o.out.clone(), o.out.clone()
	o.project(single, want)
	o.project(r.ws, first)
	o.project(r.ws, second)
	expectClose(t, "two threads", first.Data, want.Data, 2e-15*size)
	expectClose(t, "a repeat", second.Data, first.Data, 0)
}

func TestNoWorkerOutlivesARunWhosePollPanics(t *testing.T) {
	ws, polled, finished := workspace(t, 2), make(chan struct{}), false
	ws.Poll = func() {
		close(polled)
		panic("MPI failed")
	}
	defer func() {
		if cause := recover(); cause != "MPI failed" || !finished {
			t.Errorf("recovered %v, and the other worker had finished: %t", cause, finished)
		}
	}()
	ws.Run(func(worker int) {
		if worker == 1 {
			<-polled
			time.Sleep(10 * time.Millisecond)
			finished = true
		}
	})
}

func TestRunRaisesAWorkersPanicAndGoesOn(t *testing.T) {
	ws := workspace(t, 3)
	func() {
		defer func() {
			if cause := recover(); cause != "worker 2" {
				t.Errorf("recovered %v", cause)
			}
		}()
		ws.Run(func(worker int) {
			if worker == 2 {
				panic("worker 2")
			}
		})
	}()
	var ran [3]bool
	if ws.Run(func(worker int) { ran[worker] = true }); ran != [3]bool{true, true, true} {
		t.Errorf("the workers that ran next were %v", ran)
	}
}
