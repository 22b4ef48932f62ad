package work

import (
	"cmp"
	"unsafe"

	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/cast"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/offheap"
	"github.com/pselinv/pselinv/internal/sys/splitmix"
)

// realsPerRow is the most that a pass over the entries adds up for each row, on each worker.
const realsPerRow = 3

// Space is one rank's threads and buffers for matrices of one size.
type Space struct {
	*Monitor
	Arena offheap.Arena
	Team  *dense.Workspace
	// Urgent serves ops that other ranks wait for while Team is busy. With more threads they could collide with the op
	// that they interrupt, so it is nil then.
	Urgent *dense.Workspace

	// Panels holds a matrix, then its factor, then its inverse. Kept holds the factor when that must outlive the inversion.
	Panels, Kept Buffer
	Messages     Buffer // the sweeps and the routes take turns with it
	Supernodes   Buffer // notes on each
	Evidence     Buffer // what a probe has found for each row and column
	Values       Buffer // a copy of the caller's
	Solutions    Buffer
	Exponents    []int32   // 2n, for a scaling
	Probe        []float64 // n random weights between 1/2 and 1, of either sign

	c       comm.Comm
	vectors []float64 // realsPerRow·n for each worker
}

func hasUrgent(ranks, threads int) bool { return ranks > 1 && threads == 1 }

// Bytes returns what New takes from its arena.
func Bytes(n, ranks, threads int) int64 {
	bytes := dense.WorkspaceBytes(threads) + int64(8*n*(2+realsPerRow*threads))
	if hasUrgent(ranks, threads) {
		bytes += dense.WorkspaceBytes(1)
	}
	return bytes
}

// New is collective.
func New(c comm.Comm, parent *offheap.Arena, monitor *Monitor, n, threads int) (*Space, error) {
	s := &Space{Monitor: monitor, Arena: offheap.Arena{Parent: parent}, c: c}
	var errs [5]error
	if s.Team, errs[0] = dense.NewWorkspace(&s.Arena, threads); hasUrgent(c.Size(), threads) {
		s.Urgent, errs[1] = dense.NewWorkspace(&s.Arena, 1)
	}
	s.Exponents, errs[2] = offheap.Make[int32](&s.Arena, 2*n)
	s.Probe, errs[3] = offheap.Make[float64](&s.Arena, n)
	s.vectors, errs[4] = offheap.Make[float64](&s.Arena, realsPerRow*n*threads)
	if err := comm.Agree(c, cmp.Or(errs[:]...)); err != nil {
		s.Free()
		return nil, err
	}
	for i := range s.Probe {
		hash := splitmix.Hash(uint64(i))
		s.Probe[i] = (float64(hash>>12)/(1<<53) + 0.5) * (1 - 2*float64(hash&1))
	}
	return s, nil
}

// Free ends the threads and frees the arena.
func (s *Space) Free() {
	for _, ws := range []*dense.Workspace{s.Team, s.Urgent} {
		if ws != nil {
			ws.Close()
		}
	}
	s.Arena.Free()
}

// SetStable says whether the kernels must do complex products with four real ones.
func (s *Space) SetStable(stable bool) {
	if s.Team.Stable = stable; s.Urgent != nil {
		s.Urgent.Stable = stable
	}
}

// Buffer is memory that only grows, so that real and complex calls can take turns. It lives in a Space's arena.
type Buffer struct {
	reals []float64
	used  bool // it may hold something else than zeros
}

// Reserve returns n elements of a buffer, and whether they are known to be zero. Growing loses the contents. It is local.
func Reserve[E any](s *Space, b *Buffer, n int) (elements []E, zero bool, err error) {
	if reals := (n*SizeOf[E]() + 7) / 8; len(b.reals) < reals {
		s.drop(b)
		if b.reals, err = offheap.Make[float64](&s.Arena, reals); err != nil {
			return nil, false, err
		}
	}
	zero, b.used = !b.used, true
	return cast.Slice[E](b.reals)[:n], zero, nil
}

func (s *Space) drop(b *Buffer) {
	offheap.Release(&s.Arena, b.reals)
	*b = Buffer{}
}

// DropPanels frees what is as large as a factor.
func (s *Space) DropPanels() {
	for _, b := range []*Buffer{&s.Panels, &s.Kept, &s.Messages} {
		s.drop(b)
	}
}

// Vector returns the first n elements of a worker's vector, which has room for three reals a row.
func Vector[E any](s *Space, worker, n int) []E {
	return cast.Slice[E](s.vectors[worker*realsPerRow*len(s.Probe):])[:n]
}

// ClearVectors zeroes the first reals of every worker's vector.
func (s *Space) ClearVectors(reals int) {
	for worker := range s.Team.Threads() {
		clear(Vector[float64](s, worker, reals))
	}
}

// SumVectors adds the first reals of the vectors of all workers and ranks, into worker 0's. It is collective.
func (s *Space) SumVectors(reals int) {
	total := Vector[float64](s, 0, reals)
	for worker := 1; worker < s.Team.Threads(); worker++ {
		dense.Accumulate(dense.Plain(total), dense.Plain(Vector[float64](s, worker, reals)))
	}
	comm.Sum(s.c, total)
}

// Take cuts n elements of another type off the start of some reals.
func Take[E any](reals *[]float64, n int) []E {
	length := (n*SizeOf[E]() + 7) / 8
	elements := cast.Slice[E]((*reals)[:length])[:n]
	*reals = (*reals)[length:]
	return elements
}

// SizeOf returns the bytes of an element.
func SizeOf[E any]() int {
	var element E
	return int(unsafe.Sizeof(element))
}

// Reals returns the real numbers in a scalar.
func Reals[T sparse.Scalar]() int { return SizeOf[T]() / 8 }
