package scratch

import (
	"unsafe"

	"github.com/pselinv/pselinv/internal/sys/cast"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

const (
	cacheLine = 64
	// A stack maps nothing until it is asked for smallBytes at once. Then it maps multiples of chunkBytes.
	smallBytes = 64 << 10
	chunkBytes = 8 << 20
)

// Stack is for one goroutine at a time. The zero value is ready, and a nil one lends from the Go heap.
type Stack struct {
	arena  offheap.Arena
	chunks []chunk
	top    Mark
}

type chunk struct {
	memory []byte
	dirty  int // all beyond is still zero
}

// Mark is a height of a stack.
type Mark struct{ chunk, used int }

// Make returns n zeroed elements without pointers. They last until Free, or until the Release of an earlier mark.
// It cannot fail, since ranks could not agree on that: callers probe for their memory first.
func Make[E any](s *Stack, n int) []E {
	var element E
	if s != nil && n > 0 {
		if memory := s.take(n * int(unsafe.Sizeof(element))); memory != nil {
			return cast.Slice[E](memory)[:n:n]
		}
	}
	return make([]E, n)
}

// Filled is Make with a value.
func Filled[E any](s *Stack, n int, value E) []E {
	all := Make[E](s, n)
	for i := range all {
		all[i] = value
	}
	return all
}

// Grow returns list with room for n more elements, in a copy if need be.
func Grow[E any](s *Stack, list []E, n int) []E {
	if n <= cap(list)-len(list) {
		return list
	}
	return append(Make[E](s, max(2*cap(list), len(list)+n))[:0], list...)
}

func (s *Stack) take(bytes int) []byte {
	bytes = (bytes + cacheLine - 1) / cacheLine * cacheLine
	top := s.top
	for top.chunk < len(s.chunks) && top.used+bytes > len(s.chunks[top.chunk].memory) {
		top = Mark{top.chunk + 1, 0}
	}
	if top.chunk == len(s.chunks) {
		if top.chunk == 0 && bytes < smallBytes {
			return nil
		}
		memory, err := offheap.Make[byte](&s.arena, (bytes+chunkBytes-1)/chunkBytes*chunkBytes)
		if err != nil {
			return nil
		}
		s.chunks = append(s.chunks, chunk{memory: memory})
	}
	c, end := &s.chunks[top.chunk], top.used+bytes
	clear(c.memory[top.used:min(end, c.dirty)])
	c.dirty, s.top = max(c.dirty, end), Mark{top.chunk, end}
	return c.memory[top.used:end]
}

// Mark returns the present height.
func (s *Stack) Mark() Mark {
	if s == nil {
		return Mark{}
	}
	return s.top
}

// Release takes back all that was lent since the mark.
func (s *Stack) Release(mark Mark) {
	if s != nil {
		s.top = mark
	}
}

// Free returns all memory to the system. The stack stays usable.
func (s *Stack) Free() {
	s.arena.Free()
	s.chunks, s.top = nil, Mark{}
}
