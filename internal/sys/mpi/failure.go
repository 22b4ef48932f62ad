//go:build !nompi

package mpi

// #include "binding.h"
import "C"

import (
	"fmt"
	"unsafe"

	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

// family is a Comm that was made from the host's communicator, and all that were split from it. They fail together,
// since a rank may be waiting in any of them.
type family struct {
	root    *C.mpi_link
	members map[*Comm]struct{} // those that have not been freed
	failure error

	stagingBuffer []byte
	arena         offheap.Arena
}

// staging returns where the collectives copy memory that MPI must not see. It holds nothing between calls, but after
// a failure another rank may still be receiving from it, and would take whatever we wrote there for good data.
func (f *family) staging() []byte {
	f.check()
	return f.stagingBuffer
}

// check panics if the family has failed. It precedes every operation.
func (f *family) check() {
	if f.failure != nil {
		panic(f.failure)
	}
}

// must makes the family fail on all ranks, unless the code is success.
func (f *family) must(code C.int) {
	switch code {
	case C.MPI_SUCCESS:
	case C.LINK_NOTIFIED:
		f.giveUp(&f.root.received)
	default:
		f.fail(errorOf(code), code)
	}
}

// fail tells the other ranks of this rank's error, and panics. The code is for the host's error handler.
func (f *family) fail(err error, code C.int) {
	notice := &f.root.sent
	notice.code = C.int(fault.CodeOf(err))
	text := unsafe.Slice((*byte)(unsafe.Pointer(&notice.message)), len(notice.message)-1)
	copy(text, fmt.Sprintf("%v (on rank %d)", err, f.root.rank))
	C.pselinv_mpi_announce(f.root, code)
	f.giveUp(notice)
}

// giveUp ends all transfers, and panics. MPI may yet touch their buffers, so those stay mapped for good.
func (f *family) giveUp(notice *C.mpi_notice) {
	f.failure = &fault.Error{Code: fault.Code(notice.code), Message: C.GoString(&notice.message[0])}
	if f.stagingBuffer != nil {
		offheap.Abandon(uintptr(unsafe.Pointer(&f.stagingBuffer[0])))
	}
	for member := range f.members {
		for i := range member.link.channels {
			channel := &member.link.channels[i]
			for _, piece := range unsafe.Slice(channel.pieces, channel.count) {
				offheap.Abandon(uintptr(piece.address))
			}
		}
		C.pselinv_mpi_drop_requests(member.link)
	}
	panic(f.failure)
}

// leave frees a member's link, and with the last member the root's. A family that has failed keeps its communicators:
// MPI would reuse their contexts, and hand a stray message of ours to whoever came next.
func (f *family) leave(member *Comm) {
	delete(f.members, member)
	if member.link != f.root && f.failure == nil {
		C.pselinv_mpi_free(member.link)
	}
	if len(f.members) == 0 {
		f.arena.Free()
		if f.failure == nil {
			C.pselinv_mpi_free(f.root)
		}
	}
}
