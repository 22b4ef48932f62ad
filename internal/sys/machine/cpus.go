package machine

import (
	"fmt"
	"hash/fnv"
	"os"
	"runtime"
	"strings"
	"sync"

	"golang.org/x/sys/unix"
)

// CPUs counts the node's processors, whatever this process is bound to.
var CPUs = sync.OnceValue(func() int { return max(strings.Count(read("/proc/stat"), "\ncpu"), runtime.NumCPU()) })

// Quota is a control group's limit on processor time, as of a container. All processes in the group draw on it together.
type Quota struct {
	Group [2]uint64 // its folder's device and inode, which unlike its path are the same inside and outside a container
	CPUs  int       // processors' worth of time, rounded up
}

// CPUQuotas returns the quotas of the process's control groups and of their ancestors.
func CPUQuotas() []Quota { return groupQuotas(groupsRoot, read("/proc/self/cgroup")) }

func groupQuotas(root, membership string) (quotas []Quota) {
	for group := range groups(root, membership, "cpu") {
		var quota, period int
		var folder unix.Stat_t
		// A group has the first file or the other two. No limit is "max" in the one, and -1 in the others.
		text := read(group, "cpu.max") + read(group, "cpu.cfs_quota_us") + read(group, "cpu.cfs_period_us")
		if _, err := fmt.Sscan(text, &quota, &period); err == nil && quota > 0 && period > 0 && unix.Stat(group, &folder) == nil {
			quotas = append(quotas, Quota{[2]uint64{folder.Dev, folder.Ino}, (quota + period - 1) / period})
		}
	}
	return quotas
}

// Node identifies the node. It prefers the kernel's boot id, which containers on one node share, to the host name.
func Node() uint64 {
	name := read("/proc/sys/kernel/random/boot_id")
	if name == "" {
		name, _ = os.Hostname()
	}
	hash := fnv.New64a()
	hash.Write([]byte(name))
	return hash.Sum64()
}
