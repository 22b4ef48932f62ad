package host

import (
	"cmp"
	"math"
	"runtime"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"

	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/env"
	"github.com/pselinv/pselinv/internal/sys/machine"
)

// AllCores asks Threads for the rank's whole share of the node, unless the environment names a number.
const AllCores = -1

// binding is where a rank may run.
type binding struct {
	node uint64
	cpus unix.CPUSet
}

// Threads returns the number of threads that this rank should compute on. It is collective.
//
// The wish is requested if that is positive, else PSELINV_NUM_THREADS, else OMP_NUM_THREADS, else one:
// a host that says nothing has a rank on every core, also if c shows only some of them.
// The wish is then cut to the rank's share of the CPUs that it may run on, and of its control groups' quotas.
func Threads(c comm.Comm, requested int) int {
	mine := binding{machine.Node(), findCPUs()}
	threads := min(wish(requested), share(mine, comm.Each(c, mine)), launcherShare(), quotaShare(c, mine.node, machine.CPUQuotas()))
	if !ownsRuntime.Load() {
		threads = min(threads, runtime.GOMAXPROCS(0))
	}
	return max(1, threads)
}

func wish(requested int) int {
	if requested > 0 {
		return requested
	}
	if threads := firstNumber("PSELINV_NUM_THREADS", "OMP_NUM_THREADS"); threads > 0 {
		return threads
	}
	if requested == AllCores {
		return math.MaxInt
	}
	return 1
}

// share divides each of a rank's CPUs evenly among the ranks that may run on it.
func share(mine binding, all []binding) int {
	total := 0.0
	for cpu, left := 0, mine.cpus.Count(); left > 0; cpu++ {
		if !mine.cpus.IsSet(cpu) {
			continue
		}
		left--
		users := 0
		for i := range all {
			if all[i].node == mine.node && all[i].cpus.IsSet(cpu) {
				users++
			}
		}
		total += 1 / float64(users)
	}
	return int(total + 1e-9)
}

// launcherShare allows for ranks outside the communicator, where the launcher says how many the node has.
func launcherShare() int {
	ranks := launchedOnNode()
	if ranks == 0 {
		return math.MaxInt
	}
	return machine.CPUs() / ranks
}

// ranksOnNode counts the ranks on this rank's node: those of c, and all, as far as the launcher tells. It is collective.
func ranksOnNode(c comm.Comm, node uint64) (inside, all int) {
	for _, other := range comm.Each(c, node) {
		if other == node {
			inside++
		}
	}
	return inside, max(inside, cmp.Or(launchedOnNode(), firstNumber("SLURM_STEP_TASKS_PER_NODE")))
}

// launchedOnNode returns the number of ranks that the launcher has started on this node, or 0 if it does not say.
func launchedOnNode() int {
	return firstNumber("OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS", "PMI_LOCAL_SIZE", "PALS_LOCAL_SIZE")
}

// firstNumber returns the first positive value among the variables, or 0. Of a list such as "4,2" or "4(x2),3"
// it takes the head.
func firstNumber(variables ...string) int {
	for _, name := range variables {
		head, _, _ := strings.Cut(env.Get(name), ",")
		head, _, _ = strings.Cut(head, "(")
		if number, err := strconv.Atoi(strings.TrimSpace(head)); err == nil && number > 0 {
			return number
		}
	}
	return 0
}
