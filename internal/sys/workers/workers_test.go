package workers

import (
	"slices"
	"sync/atomic"
	"testing"
)

func TestTasksThatAddTasksAllRun(t *testing.T) {
	for threads := 1; threads <= 4; threads++ {
		var p Pool
		var grow func(depth int)
		leaves := make([]int, threads) // unguarded, since a worker runs one task at a time
		grow = func(depth int) {
			p.Add(func(worker int) {
				if depth == 0 {
					leaves[worker]++
					return
				}
				grow(depth - 1)
				grow(depth - 1)
			})
		}
		grow(10)
		p.Run(threads)
		total := 0
		for _, count := range leaves {
			total += count
		}
		if total != 1024 {
			t.Errorf("%d threads reached %d of 1024 leaves", threads, total)
		}
	}
}

func TestEachDoesEveryPartOnce(t *testing.T) {
	for threads := range 4 {
		done := make([]int, 50)
		Each(threads, len(done), func(_, part int) { done[part]++ })
		if slices.Min(done) != 1 || slices.Max(done) != 1 {
			t.Errorf("%d threads: %v", threads, done)
		}
	}
}

func TestAPanicReachesTheCallerAfterTheOtherTasks(t *testing.T) {
	var running atomic.Int32
	defer func() {
		if cause := recover(); cause != "broken" || running.Load() != 0 {
			t.Errorf("recovered %v with %d tasks running", cause, running.Load())
		}
	}()
	Each(3, 100, func(_, part int) {
		running.Add(1)
		defer running.Add(-1)
		if part == 7 {
			panic("broken")
		}
	})
}
