//go:build ptscotch && !nompi

package order

/*
#cgo !pselinv_custom_libs pkg-config: mpi-c
#cgo !pselinv_custom_libs CFLAGS: -I/usr/include/scotch
#cgo !pselinv_custom_libs LDFLAGS: -lptscotch -lscotch -lptscotcherr
#include "parallel.h"
*/
import "C"

import (
	"cmp"
	"unsafe"

	"github.com/pselinv/pselinv/internal/analysis/adjacency"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

// overMPI is a communicator whose handle points to an MPI_Comm.
type overMPI interface{ Handle() unsafe.Pointer }

// HasParallel reports whether Parallel can run on the communicator.
func HasParallel(c comm.Comm) bool {
	_, ok := c.(overMPI)
	return ok
}

// Parallel orders a distributed symmetric graph with PT-Scotch, and returns the whole sequence on every rank.
// This rank holds the vertices from first on, perhaps none, and their neighbours by global number. It is collective.
func Parallel(c comm.Comm, first int, local Graph) ([]int32, error) {
	if !HasParallel(c) {
		return nil, fault.New(fault.Limit, "the PT-Scotch ordering needs MPI")
	}
	n := comm.ReduceInt(c, int64(local.Size()), comm.SumInt)
	edges := comm.ReduceInt(c, int64(len(local.Index)), comm.SumInt)
	if edges == 0 {
		return adjacency.Identity(nil, int(n)), nil
	}
	if edges > C.SCOTCH_NUMMAX {
		return nil, fault.New(fault.Limit, "a graph of %d edges needs a PT-Scotch with 64-bit integers", edges/2)
	}
	// PT-Scotch may hang when only some ranks run out of memory, so all try for it first.
	var arena offheap.Arena
	defer arena.Free()
	arrays, err := offheap.Make[C.SCOTCH_Num](&arena, len(local.Start)+len(local.Index)+2*local.Size()+1)
	err = cmp.Or(checkScotch(), err, offheap.Probe(64*int64(len(local.Index))+256*int64(local.Size())+16*n))
	if err = comm.Agree(c, err); err != nil {
		return nil, err
	}
	// It numbers the vertices in rank order.
	holders := c.Split(min(local.Size(), 1), first)
	defer holders.Free()
	var place []int32
	if local.Size() > 0 {
		place, err = scotchPlaces(holders, local, arrays)
		place = comm.Gather(holders, place, 0)
	}
	if err = comm.Agree(c, err); err != nil {
		return nil, err
	}
	return adjacency.Inverse(nil, comm.Join(c, place)), nil
}

// checkScotch fails if our calls reach a host's Scotch that differs from the header's.
func checkScotch() error {
	var version, release, patch C.int
	C.SCOTCH_version(&version, &release, &patch)
	if size := C.SCOTCH_numSizeof(); size != C.sizeof_SCOTCH_Num || version != C.SCOTCH_VERSION {
		return fault.New(fault.Limit, "pselinv was built for Scotch %d with %d-bit integers, but its calls reach Scotch %d with %d: "+
			"build it with the program's Scotch, or choose another ordering", C.SCOTCH_VERSION, 8*C.sizeof_SCOTCH_Num, version, 8*size)
	}
	return nil
}

// scotchPlaces returns the place of each local vertex. PT-Scotch hands its arguments to MPI, so they are laid out in
// arrays, which is not Go memory.
func scotchPlaces(c comm.Comm, local Graph, arrays []C.SCOTCH_Num) ([]int32, error) {
	start, arrays := layOut(local.Start, arrays)
	index, arrays := layOut(local.Index, arrays)
	weight, place := layOut(local.Weight, arrays)
	if C.order_with_scotch(c.(overMPI).Handle(), C.SCOTCH_Num(local.Size()), start, index, weight, &place[0]) != 0 {
		return nil, fault.New(fault.Memory, "the PT-Scotch ordering failed, most likely for lack of memory")
	}
	return convert[int32](place[:local.Size()]), nil
}

// layOut copies values to the start of room, and returns that and the rest of room.
func layOut[T ~int | ~int32 | ~int64](values []T, room []C.SCOTCH_Num) (*C.SCOTCH_Num, []C.SCOTCH_Num) {
	for i, value := range values {
		room[i] = C.SCOTCH_Num(value)
	}
	return &room[0], room[len(values):]
}
