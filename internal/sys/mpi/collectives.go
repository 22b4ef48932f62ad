//go:build !nompi

package mpi

// #include "binding.h"
import "C"

import "slices"

const (
	// stagingBytes is the least length of the staging buffer, small enough to stay in a cache.
	stagingBytes = 1 << 20
	// Each half of the staging buffer has shortestPart bytes for every rank, at the least.
	shortestPart = 8
)

// Bcast implements comm.Comm.
func (c *Comm) Bcast(buf []byte, root int) {
	if c.size == 1 {
		return
	}
	for part := range slices.Chunk(buf, min(stagingBytes, int(c.link.piece_bytes))) {
		staged := c.staging()[:len(part)]
		if c.rank == root {
			copy(staged, part)
		}
		c.must(C.pselinv_mpi_bcast(c.link, c.pinnable(staged), C.int(len(staged)), C.int(root)))
		if c.rank != root {
			copy(part, staged)
		}
	}
}

// Allgather implements comm.Comm.
func (c *Comm) Allgather(mine, all []byte) {
	c.inRounds(mine, 1, all, func(out, in C.mpi_buffer, bytes C.int) C.int { return C.pselinv_mpi_allgather(c.link, out, in, bytes) })
}

// Alltoall implements comm.Comm.
func (c *Comm) Alltoall(send, recv []byte) {
	c.inRounds(send, c.size, recv, func(out, in C.mpi_buffer, bytes C.int) C.int { return C.pselinv_mpi_alltoall(c.link, out, in, bytes) })
}

// inRounds runs a collective that turns sendParts equal parts of send into one such part of recv from each rank.
// A round takes the same range of every part, as much as fits a half of the staging buffer.
func (c *Comm) inRounds(send []byte, sendParts int, recv []byte, collective func(out, in C.mpi_buffer, bytes C.int) C.int) {
	if c.size == 1 {
		copy(recv, send)
		return
	}
	length, half := len(recv)/c.size, len(c.staging())/2
	step := max(min(half, int(c.link.piece_bytes))/c.size, shortestPart)
	for done := 0; done < length; done += step {
		bytes := min(step, length-done)
		out, in := c.staging()[:sendParts*bytes], c.staging()[half:][:c.size*bytes]
		for r := range sendParts {
			copy(out[r*bytes:][:bytes], send[r*length+done:])
		}
		c.must(collective(c.pinnable(out), c.pinnable(in), C.int(bytes)))
		for r := range c.size {
			copy(recv[r*length+done:][:bytes], in[r*bytes:])
		}
	}
}

// post starts one message of a collective, unless it is empty.
func (c *Comm) post(direction C.int, buf []byte, peer int) {
	if len(buf) > 0 {
		c.start(C.CHANNEL_COLLECTIVES, direction, buf, peer, C.TAG_COLLECTIVE, 0)
	}
}

// drain waits for all that was posted.
func (c *Comm) drain() {
	c.check()
	c.must(C.pselinv_mpi_drain(c.link))
}
