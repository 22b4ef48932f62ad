package machine

// FreeMemory returns the bytes that can still be touched before the kernel kills or throttles a process.
func FreeMemory() int64 {
	meminfo := read("/proc/meminfo")
	return min(nodeRoom(meminfo), groupRoom(groupsRoot, read("/proc/self/cgroup"), meminfo))
}

// ProcessBytes returns a size in /proc/self/status, such as "VmSize:".
func ProcessBytes(label string) int64 {
	kibibytes, _ := numberAfter(read("/proc/self/status"), label)
	return kibibytes << 10
}

func nodeRoom(meminfo string) int64 {
	memory, known := numberAfter(meminfo, "MemAvailable:")
	if !known {
		return Unlimited
	}
	swap, _ := numberAfter(meminfo, "SwapFree:")
	return (memory + swap) << 10
}

// memoryLimits names the files of each limit that a control group can have.
var memoryLimits = []struct {
	limit, usage string
	reclaimable  func(group, meminfo string) int64 // the part of the usage that the kernel drops before the limit bites
}{
	{"memory.max", "memory.current", reclaimableV2},
	{"memory.high", "memory.current", reclaimableV2}, // above it, the kernel stalls the group
	{"memory.limit_in_bytes", "memory.usage_in_bytes", reclaimableV1},
}

func reclaimableV2(group, _ string) int64 {
	return sumAfter(read(group, "memory.stat"), "active_file ", "inactive_file ", "slab_reclaimable ")
}

// Version 1 gives only the total of a group's kernel memory. No more of that can be held fast than is on the whole node,
// so the excess is reclaimable slab.
func reclaimableV1(group, meminfo string) int64 {
	kernel := sumAfter(read(group, "memory.kmem.usage_in_bytes"), "")
	held := sumAfter(meminfo, "SUnreclaim:", "KernelStack:", "PageTables:", "Percpu:", "VmallocUsed:") << 10
	slab := min(max(kernel-held, 0), sumAfter(meminfo, "SReclaimable:")<<10)
	return sumAfter(read(group, "memory.stat"), "total_active_file ", "total_inactive_file ") + slab
}

// noLimitV1 is below what version 1 shows for no limit, which depends on the page size.
const noLimitV1 = 1 << 62

// groupRoom returns the least room in the process's control groups and their ancestors.
func groupRoom(root, membership, meminfo string) int64 {
	room := int64(Unlimited)
	for group := range groups(root, membership, "memory") {
		for _, files := range memoryLimits {
			limit, limited := numberAfter(read(group, files.limit), "")
			if !limited || limit > noLimitV1 {
				continue
			}
			usage := sumAfter(read(group, files.usage), "") - files.reclaimable(group, meminfo)
			room = min(room, limit-max(usage, 0))
		}
	}
	return room
}
