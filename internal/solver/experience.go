package solver

import (
	"slices"

	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/cast"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/splitmix"
)

// longestWait is the most sets of values that skip the lower levels, before those get another chance.
const longestWait = 7

// experience is what earlier values have taught a plan. Starting where they passed saves the attempts that failed, and
// their pivots save an analysis; but one hard matrix must not slow all later ones. So new values try the lower levels
// again: at once, and then less often while that keeps failing.
type experience struct {
	passed     *step  // nil if that was the first level
	digest     uint64 // of the values that had to climb there; 0 if none failed below
	wait, next int    // sets of values, before the lower levels are tried again; and after that
	skipLower  bool   // for the present values
}

// meet decides where new values start.
func meet[T sparse.Scalar](e *experience, a *sparse.Distributed, values []T) {
	switch e.skipLower = e.digest != 0; {
	case !e.skipLower:
		e.next = 0
	case e.digest == digest(a, values):
	case e.wait > 0:
		e.wait--
	default:
		e.skipLower = false
	}
}

// advise puts the step that passed before into a queue of levels.
func (e *experience) advise(queue []step) []step {
	if e.passed == nil {
		return queue
	}
	at := slices.IndexFunc(queue, func(s step) bool { return s.pivots == e.passed.pivots && s.wide == e.passed.wide })
	switch {
	case at < 0:
		return queue
	case e.skipLower:
		return slices.Insert(queue, 0, *e.passed)
	}
	return slices.Insert(queue, at, step{level: e.passed.level})
}

// remember notes a step that has passed, after others failed or as the first.
func (m *matrix[T]) remember(s step, climbed bool) {
	e := &m.experience
	if s.imported {
		return
	}
	if s.inherited == nil {
		s.inherited = m.choices[s.pivots]
	}
	switch {
	case climbed:
		e.digest, e.skipLower = digest(m.a, m.values), true
		e.wait, e.next = e.next, min(2*e.next+1, longestWait)
	case !e.skipLower:
		e.digest = 0
	}
	if e.passed = &s; e.digest == 0 && s.inherited == nil {
		e.passed = nil
	}
}

// digest is never 0. It is collective.
func digest[T sparse.Scalar](a *sparse.Distributed, values []T) uint64 {
	sum, weight := uint64(0), splitmix.Hash(uint64(a.First))|1
	for _, bits := range cast.Slice[uint64](values) {
		sum, weight = sum+(bits^bits>>32)*weight, weight+0x9e3779b97f4a7c16
	}
	return uint64(comm.ReduceInt(a.Comm, int64(sum), comm.SumInt)) | 1
}
