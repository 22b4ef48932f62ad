package workers

import (
	"sync"

	"github.com/pselinv/pselinv/internal/sys/host"
)

// Task is a piece of work. No two tasks that run at once get the same worker, a number below the count of threads.
type Task func(worker int)

// Pool holds the tasks that have not started. The newest starts first.
type Pool struct {
	mutex   sync.Mutex
	changed sync.Cond
	waiting []Task
	running int
	failure any
}

// Add queues a task. A running task may call it.
func (p *Pool) Add(task Task) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.waiting = append(p.waiting, task)
	p.changed.Signal()
}

// Run does all tasks, with the caller as worker 0. If one panics, no more start, and Run panics when the others have ended.
func (p *Pool) Run(threads int) {
	p.changed.L = &p.mutex
	var helpers sync.WaitGroup
	for worker := 1; worker < threads; worker++ {
		helpers.Go(func() {
			defer host.Worker()()
			p.serve(worker)
		})
	}
	p.serve(0)
	helpers.Wait()
	if p.failure != nil {
		panic(p.failure)
	}
}

func (p *Pool) serve(worker int) {
	for task := p.take(); task != nil; task = p.take() {
		p.perform(task, worker)
	}
}

func (p *Pool) take() Task {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for len(p.waiting) == 0 && p.running > 0 {
		p.changed.Wait()
	}
	last := len(p.waiting) - 1
	if last < 0 || p.failure != nil {
		return nil
	}
	task := p.waiting[last]
	p.waiting[last], p.waiting = nil, p.waiting[:last]
	p.running++
	return task
}

func (p *Pool) perform(task Task, worker int) {
	defer func() {
		cause := recover()
		p.mutex.Lock()
		defer p.mutex.Unlock()
		if p.failure == nil {
			p.failure = cause
		}
		if p.running--; p.running == 0 {
			p.changed.Broadcast()
		}
	}()
	task(worker)
}

// Each does the parts from 0 up to count, and starts them in that order.
func Each(threads, count int, do func(worker, part int)) {
	if threads = min(threads, count); threads <= 1 {
		for part := range count {
			do(0, part)
		}
		return
	}
	var p Pool
	for part := count - 1; part >= 0; part-- {
		p.Add(func(worker int) { do(worker, part) })
	}
	p.Run(threads)
}
