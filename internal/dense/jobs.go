package dense

import "sync/atomic"

const (
	// laneFlops is the least work that repays waking a lane and moving the data to its cache.
	laneFlops = 400 << 10
	// pieceFlops is the least work that repays packing once more, for the sake of balance.
	pieceFlops = 400 << 20
	// piecesPerLane bounds the pieces of a very large operation.
	piecesPerLane = 8
)

// job is an operation in pieces that write disjoint entries. The pieces depend only on the operands and
// the number of lanes, so it does not matter which lane takes which.
type job interface {
	perform(lane *Workspace, piece, pieces int)
}

// jobs holds the operation that the lanes share, so that starting one allocates nothing.
type jobs struct {
	product    product
	update     update
	projection projection

	current job
	pieces  int
	claimed atomic.Int64
	work    func(lane int)
}

func newJobs(lanes []*Workspace) *jobs {
	j := new(jobs)
	j.work = func(lane int) {
		for piece := lane; piece < j.pieces; piece = int(j.claimed.Add(1)) - 1 {
			j.current.perform(lanes[lane], piece, j.pieces)
		}
	}
	return j
}

// piecesFor returns into how many pieces an operation should be cut.
func (ws *Workspace) piecesFor(flops int) int {
	lanes := len(ws.lanes)
	if lanes == 1 || flops < lanes*pieceFlops {
		return max(1, min(lanes, flops/laneFlops))
	}
	return lanes * min(piecesPerLane, flops/pieceFlops/lanes)
}

func (ws *Workspace) spread(current job, pieces int) {
	ws.jobs.current, ws.jobs.pieces = current, pieces
	ws.jobs.claimed.Store(int64(len(ws.lanes)))
	ws.Run(ws.jobs.work)
}
