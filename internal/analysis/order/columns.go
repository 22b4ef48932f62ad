package order

/*
#cgo !pselinv_custom_libs CFLAGS: -I/usr/include/suitesparse
#cgo !pselinv_custom_libs LDFLAGS: -lcamd -lamd -lcolamd
#include <colamd.h>
*/
import "C"

import (
	"math"
	"unsafe"

	"github.com/pselinv/pselinv/internal/analysis/adjacency"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

func ints(s []int32) *C.int { return (*C.int)(unsafe.Pointer(unsafe.SliceData(s))) }

// Columns returns a sequence of a's columns that keeps the fill low whichever rows become pivots (COLAMD).
// It reads the pattern only.
func Columns(a sparse.CSR[float64]) ([]int32, error) {
	if a.N == 0 || a.Start[a.N] == 0 {
		return adjacency.Identity(nil, a.N), nil
	}
	entries, n := a.Start[a.N], C.int(a.N)
	var length C.size_t
	if entries <= math.MaxInt32 {
		length = C.colamd_recommended(C.int(entries), n, n)
	}
	if length == 0 || length > math.MaxInt32 {
		return nil, fault.New(fault.Limit, "%d entries are too many for the column ordering", entries)
	}
	var arena offheap.Arena
	defer arena.Free()
	rows, err := offheap.Make[int32](&arena, int(length))
	if err != nil {
		return nil, err
	}
	start := convert[int32](adjacency.Transpose(a.Start, a.Index, func(_, to int64, row int32) { rows[to] = row }))
	var stats [C.COLAMD_STATS]C.int
	if C.colamd(n, n, C.int(length), ints(rows), ints(start), nil, &stats[0]) == 0 {
		return nil, fault.New(fault.Internal, "the column ordering failed with status %d", stats[C.COLAMD_STATUS])
	}
	return start[:a.N], nil
}
