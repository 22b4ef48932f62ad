package host

import (
	"math"

	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/machine"
)

// quotaShare divides each of this rank's CPU quotas among the ranks that draw on it, and returns the least part.
// The node's ranks outside c are taken to draw on it in the same proportion as those inside. It is collective.
func quotaShare(c comm.Comm, node uint64, quotas []machine.Quota) int {
	type claim struct {
		node  uint64
		group [2]uint64
	}
	var mine []claim
	for _, quota := range quotas {
		mine = append(mine, claim{node, quota.Group})
	}
	claimants := map[claim]int{}
	for _, other := range comm.Join(c, mine) {
		claimants[other]++
	}
	inside, all := ranksOnNode(c, node)
	cpus := math.MaxInt
	for i, quota := range quotas {
		cpus = min(cpus, quota.CPUs*inside/(claimants[mine[i]]*all))
	}
	return cpus
}
