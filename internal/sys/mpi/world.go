//go:build !nompi

package mpi

/*
#cgo !pselinv_custom_libs pkg-config: mpi-c
#include "binding.h"
*/
import "C"

import (
	"os"
	"runtime"
	"strings"
	"unsafe"

	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
)

// Linked reports whether this build has MPI.
const Linked = true

// Running returns a fault.MPI error once MPI has been finalised. It is for those who hold a Comm, and so know that it began.
func Running() error {
	if C.pselinv_mpi_state() == C.WORLD_FINALISED {
		return errorOf(C.LINK_FINALISED)
	}
	return nil
}

// Start returns all the ranks of a program of our own, and ties the calling goroutine to its thread.
// If no launcher started the process, that is comm.Self, and MPI, which is slow to start alone, stays off.
// All ranks call stop, on the same goroutine, before they exit.
func Start() (world comm.Comm, stop func(), err error) {
	runtime.LockOSThread()
	if !thisProcess().launched() {
		return comm.Self(), func() {}, nil
	}
	if err := errorOf(C.pselinv_mpi_init()); err != nil {
		return nil, nil, err
	}
	handle := C.pselinv_mpi_world()
	c, err := FromC(unsafe.Pointer(&handle))
	if err != nil {
		return nil, nil, err
	}
	return c, func() {
		c.Free()
		C.pselinv_mpi_finalize()
	}, nil
}

// Abort ends all ranks of a program of our own, when one of them cannot tell the others why. The library never calls it.
func Abort(status int) {
	if C.pselinv_mpi_state() == C.WORLD_RUNNING {
		C.pselinv_mpi_abort(C.int(status))
	}
	os.Exit(status)
}

func errorOf(code C.int) error {
	switch code {
	case C.MPI_SUCCESS:
		return nil
	case C.LINK_NO_MEMORY:
		return fault.New(fault.Memory, "out of memory: no room for more MPI requests")
	case C.LINK_UNSTARTED:
		return fault.New(fault.MPI, "MPI has not been started: call MPI_Init first")
	case C.LINK_FINALISED:
		return fault.New(fault.MPI, "MPI has already been finalised")
	case C.LINK_NULL:
		return fault.New(fault.Argument, "the communicator is MPI_COMM_NULL or not valid")
	case C.LINK_INTER:
		return fault.New(fault.Argument, "the communicator is an intercommunicator")
	case C.LINK_IDLE:
		return fault.New(fault.Internal, "internal error: waiting with no transfer in flight")
	}
	var text [C.MPI_MAX_ERROR_STRING + 1]C.char
	C.pselinv_mpi_describe(code, &text[0])
	return fault.New(fault.MPI, "MPI reported an error: %s", strings.Join(strings.Fields(C.GoString(&text[0])), " "))
}
