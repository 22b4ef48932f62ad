package order

/*
#cgo !pselinv_custom_libs LDFLAGS: -lmetis
#define _DEFAULT_SOURCE
#include <stdint.h>
#include <stdlib.h>
#include <metis.h>

// The bytes in an index of the METIS that gets our calls, which fills that many options with -1.
static size_t index_bytes(void) {
	int64_t options[2 * METIS_NOPTIONS] = {0};
	METIS_SetDefaultOptions((idx_t *)options);
	return options[METIS_NOPTIONS - 1] ? 8 : 4;
}

// METIS seeds and draws from rand(), so it is lent a state of its own, and the host's stream goes on unchanged.
static int separate(idx_t n, idx_t *start, idx_t *index, idx_t *weight, idx_t seed, idx_t imbalance, idx_t *side) {
	idx_t options[METIS_NOPTIONS], size;
	int32_t state[32];
	METIS_SetDefaultOptions(options);
	options[METIS_OPTION_SEED] = seed;
	options[METIS_OPTION_UFACTOR] = imbalance;
	char *host = initstate(1, (char *)state, sizeof state);
	int status = METIS_ComputeVertexSeparator(&n, start, index, weight, options, &size, side);
	setstate(host);
	return status;
}
*/
import "C"

import (
	"sync"
	"unsafe"

	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

// metisTurn guards the C library's one random state.
var metisTurn sync.Mutex

// metisSides splits a connected graph. The heavier side may exceed half by imbalance thousandths of that half.
//
// METIS_NodeND is avoided because it takes over SIGTERM and SIGABRT while it runs. The separator routine leaves
// them alone, but aborts when an allocation fails, so its memory is tried for first.
func metisSides(g Graph, seed, imbalance int) ([]side, error) {
	start, index, weight := convert[C.idx_t](g.Start), convert[C.idx_t](g.Index), convert[C.idx_t](g.Weight)
	where := make([]C.idx_t, g.Size())
	metisTurn.Lock()
	defer metisTurn.Unlock()
	if found := C.index_bytes(); found != C.sizeof_idx_t {
		return nil, fault.New(fault.Limit, "pselinv was built for a METIS with %d-bit indices, but its calls reach one with %d: "+
			"build it with the program's METIS, or choose the AMD ordering", 8*C.sizeof_idx_t, 8*found)
	}
	if err := offheap.Probe(int64(unsafe.Sizeof(where[0])) * int64(12*len(index)+60*len(where)+1<<18)); err != nil {
		return nil, err
	}
	status := C.separate(C.idx_t(len(where)), &start[0], &index[0], &weight[0], C.idx_t(seed), C.idx_t(imbalance), &where[0])
	if status != C.METIS_OK {
		return nil, fault.New(fault.Internal, "METIS failed with status %d", status)
	}
	sides := make([]side, len(where))
	for v, part := range where {
		sides[v] = side(part)
	}
	return sides, nil
}
