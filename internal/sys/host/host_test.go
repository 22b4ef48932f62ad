package host

import (
	"math"
	"runtime"
	"testing"

	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/machine"
	"github.com/pselinv/pselinv/internal/sys/offheap"
	"github.com/pselinv/pselinv/internal/testkit/local"
)

func boundTo(node uint64, first, count int) binding {
	s := binding{node: node}
	for cpu := range count {
		s.cpus.Set(first + cpu)
	}
	return s
}

func TestShare(t *testing.T) {
	socket := boundTo(1, 64, 48)
	for name, c := range map[string]struct {
		all  []binding
		want int
	}{
		"alone":             {[]binding{socket}, 48},
		"three on one":      {[]binding{socket, socket, socket}, 16},
		"another socket":    {[]binding{socket, boundTo(1, 0, 48)}, 48},
		"another node":      {[]binding{socket, boundTo(2, 64, 48)}, 48},
		"partial overlap":   {[]binding{boundTo(1, 0, 4), boundTo(1, 2, 4)}, 3},
		"more than cores":   {[]binding{boundTo(1, 0, 1), boundTo(1, 0, 1)}, 0},
		"mask not readable": {[]binding{{}}, 0},
	} {
		if got := share(c.all[0], c.all); got != c.want {
			t.Errorf("%s: %d, want %d", name, got, c.want)
		}
	}
}

func TestWish(t *testing.T) {
	for _, c := range []struct {
		requested    int
		ours, openMP string
		want         int
	}{
		{0, "", "", 1}, {AllCores, "", "", math.MaxInt}, {AllCores, "", "3", 3}, {0, "", " 4,2", 4},
		{0, "5", "4", 5}, {6, "5", "4", 6}, {0, "-2", "many", 1},
	} {
		t.Setenv("PSELINV_NUM_THREADS", c.ours)
		t.Setenv("OMP_NUM_THREADS", c.openMP)
		if got := wish(c.requested); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}

func TestQuotaIsSharedAmongItsRanks(t *testing.T) {
	type quotas = []machine.Quota
	of := func(group uint64, cpus int) machine.Quota {
		return machine.Quota{Group: [2]uint64{1, group}, CPUs: cpus}
	}
	pod := of(9, 8)
	for name, c := range map[string]struct {
		nodes    []uint64
		quotas   []quotas
		launched string
		want     []int
	}{
		"one container":      {[]uint64{1, 1, 1}, []quotas{{pod}, {pod}, {pod}}, "", []int{2, 2, 2}},
		"one on each node":   {[]uint64{1, 1, 2}, []quotas{{pod}, {pod}, {pod}}, "", []int{4, 4, 8}},
		"one for each rank":  {[]uint64{1, 1}, []quotas{{of(1, 6)}, {of(2, 6)}}, "2", []int{6, 6}},
		"nested":             {[]uint64{1, 1}, []quotas{{of(1, 3), pod}, {of(2, 6), pod}}, "", []int{3, 4}},
		"one rank has none":  {[]uint64{1, 1}, []quotas{nil, {pod}}, "", []int{math.MaxInt, 8}},
		"ranks out of sight": {[]uint64{1, 1}, []quotas{{pod}, {pod}}, "4", []int{2, 2}},
	} {
		t.Setenv("OMPI_COMM_WORLD_LOCAL_SIZE", c.launched)
		local.Run(len(c.nodes), 0, func(ranks comm.Comm) {
			r := ranks.Rank()
			if got := quotaShare(ranks, c.nodes[r], c.quotas[r]); got != c.want[r] {
				t.Errorf("%s: rank %d takes %d, want %d", name, r, got, c.want[r])
			}
		})
	}
}

func TestThreadsNeverOversubscribe(t *testing.T) {
	cpus := runtime.NumCPU()
	for _, quota := range machine.CPUQuotas() {
		cpus = min(cpus, quota.CPUs)
	}
	for _, ranks := range []int{1, 2, 3} {
		local.Run(ranks, 0, func(c comm.Comm) {
			if got, want := Threads(c, 1000), max(1, min(cpus/ranks, runtime.GOMAXPROCS(0))); got != want {
				t.Errorf("%d ranks take %d threads each, want %d", ranks, got, want)
			}
		})
	}
	t.Setenv("OMPI_COMM_WORLD_LOCAL_SIZE", "9999")
	if got := Threads(comm.Self(), 1000); got != 1 {
		t.Errorf("%d threads on a node full of other ranks", got)
	}
}

func TestMemoryIsSharedAmongTheNodesRanks(t *testing.T) {
	near := func(got int64, sharers int) bool {
		return math.Abs(float64(got)/float64(offheap.Room(sharers))-1) < 0.2
	}
	local.Run(3, 0, func(c comm.Comm) {
		if got := MemoryShare(c); !near(got, 3) || got != comm.ReduceInt(c, got, comm.MaxInt) {
			t.Errorf("each of three ranks has %d bytes of %d", got, offheap.Room(1))
		}
	})
	t.Setenv("SLURM_STEP_TASKS_PER_NODE", "8(x2),7")
	if got := MemoryShare(comm.Self()); !near(got, 8) {
		t.Errorf("one of eight ranks has %d bytes of %d", got, offheap.Room(1))
	}
}

var garbage []byte

func leaveGarbage() {
	defer Enter(5)()
	garbage = make([]byte, 8*worthReturning)
	garbage = nil
}

func TestOnlyOurOwnRuntimeIsAdjusted(t *testing.T) {
	const forced = "/gc/cycles/forced:gc-cycles"
	processors, collections := runtime.GOMAXPROCS(0), sum(forced)
	if leaveGarbage(); runtime.GOMAXPROCS(0) != processors || sum(forced) != collections {
		t.Error("a Go program's runtime was adjusted")
	}
	defer runtime.GOMAXPROCS(processors)
	defer ownsRuntime.Store(false)
	OwnRuntime()
	if leaveGarbage(); runtime.GOMAXPROCS(0) != 6 || heapBytes() > worthReturning {
		t.Errorf("%d processors, and the heap holds %d bytes", runtime.GOMAXPROCS(0), heapBytes())
	}
}
