//go:build !nompi

package mpi

import (
	"math/bits"
	"slices"

	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/comm/reduce"
)

// Above halvingBytes, bandwidth counts for more than latency.
const halvingBytes = 8 << 10

// Allreduce implements comm.Comm. MPI's own promises neither equal bits on all ranks nor a fixed order,
// and its maximum may drop a NaN. This is a butterfly over the largest power of two of the ranks, with
// recursive halving and doubling for long buffers (Rabenseifner, "Optimization of collective reduction operations").
// A segment is reduced in the first half of the staging buffer, and a peer's part arrives in the second.
func (c *Comm) Allreduce(buf []byte, op comm.Op) {
	if c.size == 1 {
		return
	}
	core := 1 << (bits.Len(uint(c.size)) - 1)
	for part := range slices.Chunk(buf, stagingBytes/2) {
		segment := c.staging()[:len(part)]
		copy(segment, part)
		switch twin := c.rank ^ core; {
		case c.rank >= core:
			c.swap(twin, segment, nil)
			c.swap(twin, nil, segment)
		case twin < c.size:
			c.absorb(twin, op, nil, segment)
			c.butterfly(segment, op, 1, core)
			c.swap(twin, segment, nil)
		default:
			c.butterfly(segment, op, 1, core)
		}
		copy(part, segment)
	}
}

// butterfly combines buf over the ranks that differ from this one in the bits from step up to core.
func (c *Comm) butterfly(buf []byte, op comm.Op, step, core int) {
	if step == core {
		return
	}
	peer := c.rank ^ step
	if len(buf) <= halvingBytes {
		c.absorb(peer, op, buf, buf)
		c.butterfly(buf, op, 2*step, core)
		return
	}
	middle := len(buf) / (2 * reduce.ElementBytes) * reduce.ElementBytes
	mine, theirs := buf[:middle], buf[middle:]
	if c.rank > peer {
		mine, theirs = theirs, mine
	}
	c.absorb(peer, op, theirs, mine)
	c.butterfly(mine, op, 2*step, core)
	c.swap(peer, mine, theirs)
}

// absorb sends out to a peer, and combines what the peer sends into total.
func (c *Comm) absorb(peer int, op comm.Op, out, total []byte) {
	theirs := c.staging()[stagingBytes/2:][:len(total)]
	c.swap(peer, out, theirs)
	reduce.Combine(op, total, theirs)
}

// swap sends out to a peer while it fills in from the same peer.
func (c *Comm) swap(peer int, out, in []byte) {
	c.post(receiving, in, peer)
	c.post(sending, out, peer)
	c.drain()
}
