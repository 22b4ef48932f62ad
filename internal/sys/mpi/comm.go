//go:build !nompi

package mpi

/*
#include <stdlib.h>
#include "binding.h"
*/
import "C"

import (
	"strconv"
	"unsafe"

	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/env"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

// Longer messages go in pieces, since MPI counts in an int.
const longestPiece, shortestPiece = 1 << 30, 1 << 10

// Comm is a private copy of an MPI communicator.
type Comm struct {
	*family
	link       *C.mpi_link
	rank, size int
}

// FromFortran duplicates the communicator with that Fortran handle. It is collective.
func FromFortran(handle int) (*Comm, error) {
	var converted C.MPI_Comm
	if err := errorOf(C.pselinv_mpi_from_fortran(C.int(handle), &converted)); err != nil {
		return nil, err
	}
	return FromC(unsafe.Pointer(&converted))
}

// FromC duplicates the MPI_Comm that handle points to. It is collective.
func FromC(handle unsafe.Pointer) (*Comm, error) {
	link := newLink()
	if link == nil {
		return nil, errorOf(C.LINK_NO_MEMORY)
	}
	if code := C.pselinv_mpi_adopt((*C.MPI_Comm)(handle), link); code != C.MPI_SUCCESS {
		if code < 0 { // otherwise an unfinished duplication may yet write to it
			C.free(unsafe.Pointer(link))
		}
		return nil, errorOf(code)
	}
	c := (&family{root: link, members: map[*Comm]struct{}{}, arena: offheap.Arena{Essential: true}}).join(link)
	if err := c.prepare(); err != nil {
		c.Free()
		return nil, err
	}
	return c, nil
}

func newLink() *C.mpi_link { return (*C.mpi_link)(C.calloc(1, C.sizeof_mpi_link)) }

func (f *family) join(link *C.mpi_link) *Comm {
	c := &Comm{family: f, link: link, rank: int(link.rank), size: int(link.size)}
	f.members[c] = struct{}{}
	return c
}

// prepare completes the first member of a family.
func (c *Comm) prepare() (err error) {
	defer fault.Recover(&err)
	c.link.piece_bytes = longestPiece
	if env.Get("PSELINV_SYNCHRONOUS_SENDS") == "1" {
		c.link.synchronous = 1
	}
	if c.size > 1 {
		if c.stagingBuffer, err = offheap.Make[byte](&c.arena, max(stagingBytes, 2*shortestPart*c.size)); err != nil {
			c.fail(err, C.LINK_NO_MEMORY)
		}
	}
	// Both ends must cut alike, and a launcher may pass a variable to some ranks only.
	c.link.piece_bytes = C.size_t(comm.ReduceInt(c, wantedPieceBytes(), comm.MinInt))
	return nil
}

func wantedPieceBytes() int64 {
	bytes, err := strconv.ParseInt(env.Get("PSELINV_MAX_MESSAGE_BYTES"), 10, 64)
	if err != nil || bytes <= 0 {
		return longestPiece
	}
	return min(max(bytes, shortestPiece), longestPiece)
}

// Handle points to an MPI_Comm of the same ranks, for a library that calls MPI itself and leaves no message behind.
// That library must be given no Go memory. From now on the communicator has the host's error handler, so lend one from
// Split. It is valid until Free. Other packages reach it through interface{ Handle() unsafe.Pointer }.
func (c *Comm) Handle() unsafe.Pointer { return unsafe.Pointer(C.pselinv_mpi_lend(c.link)) }

// Rank implements comm.Comm.
func (c *Comm) Rank() int { return c.rank }

// Size implements comm.Comm.
func (c *Comm) Size() int { return c.size }

// Split implements comm.Comm.
func (c *Comm) Split(color, key int) comm.Comm {
	c.check()
	link := newLink()
	if link == nil {
		c.must(C.LINK_NO_MEMORY)
	}
	c.must(C.pselinv_mpi_split(c.link, C.int(color), C.int(key), link))
	return c.join(link)
}

// Free implements comm.Comm. It may be called twice, and after MPI has been finalised.
func (c *Comm) Free() {
	if c.link != nil {
		c.leave(c)
		c.link = nil
	}
}

// Isend implements comm.Comm.
func (c *Comm) Isend(buf []byte, to, tag, id int) {
	c.start(C.CHANNEL_TRANSFERS, sending, buf, to, tag, id)
}

// Irecv implements comm.Comm.
func (c *Comm) Irecv(buf []byte, from, tag, id int) {
	c.start(C.CHANNEL_TRANSFERS, receiving, buf, from, tag, id)
}

// Poll implements comm.Comm.
func (c *Comm) Poll(done []int) []int {
	if c.check(); c.link.channels[C.CHANNEL_TRANSFERS].count == 0 {
		return done
	}
	return c.test(done, 0)
}

// Wait implements comm.Comm.
func (c *Comm) Wait(done []int) []int { return c.test(done, 1) }

const receiving, sending = 0, 1

func (c *Comm) start(channel, direction C.int, buf []byte, peer, tag, id int) {
	c.must(C.pselinv_mpi_start(c.link, channel, direction, c.pinnable(buf), C.size_t(len(buf)), C.int(peer), C.int(tag), C.int64_t(id)))
}

// pinnable is the only way for a buffer to reach MPI, and lets none through but an arena's.
func (c *Comm) pinnable(buf []byte) C.mpi_buffer {
	if c.check(); !offheap.Holds(buf) {
		c.fail(fault.New(fault.Internal, "internal error: a transfer's buffer is not from an arena"), C.MPI_ERR_BUFFER)
	}
	if len(buf) == 0 {
		return C.mpi_buffer{}
	}
	return C.mpi_buffer{address: C.uintptr_t(uintptr(unsafe.Pointer(&buf[0])))}
}

func (c *Comm) test(done []int, blocking C.int) []int {
	c.check()
	c.must(C.pselinv_mpi_test(c.link, blocking))
	channel := &c.link.channels[C.CHANNEL_TRANSFERS]
	for _, id := range unsafe.Slice(channel.finished, channel.finished_count) {
		done = append(done, int(id))
	}
	return done
}
