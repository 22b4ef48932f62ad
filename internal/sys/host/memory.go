package host

import (
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/machine"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

// MemoryShare returns the bytes that each rank may still take: what its node and its control group have free, divided
// among the node's ranks, within its ulimits. Ranks outside c count where the launcher says how many the node has.
// It is collective, and returns the least share on every rank, so that all decide alike.
func MemoryShare(c comm.Comm) int64 {
	_, neighbours := ranksOnNode(c, machine.Node())
	return comm.ReduceInt(c, offheap.Room(neighbours), comm.MinInt)
}
