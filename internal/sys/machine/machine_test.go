package machine

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func folderOf(t *testing.T, files map[string]string) string {
	root := t.TempDir()
	for name, text := range files {
		name = filepath.Join(root, name)
		if err := os.MkdirAll(filepath.Dir(name), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return root
}

func TestFreeMemory(t *testing.T) {
	root := folderOf(t, map[string]string{
		"job/memory.max": "1000\n", "job/memory.high": "max\n", "job/memory.current": "700\n",
		"job/memory.stat":     "anon 1\ninactive_file 50\nactive_file 25\n",
		"job/step/memory.max": "max\n", "job/step/memory.current": "600\n",
		"job/slowed/memory.max": "900\n", "job/slowed/memory.high": "650\n", "job/slowed/memory.current": "600\n",
		"memory/memory.limit_in_bytes":   "9223372036854771712\n",
		"memory/a/memory.limit_in_bytes": "500\n", "memory/a/memory.usage_in_bytes": "400\n",
		"memory/a/memory.stat": "inactive_file 1\ntotal_inactive_file 10\n",
		"slab/memory.max":      "1000\n", "slab/memory.current": "900\n",
		"slab/memory.stat":                  "slab_unreclaimable 40\nslab_reclaimable 600\nslab 640\n",
		"memory/slab/memory.limit_in_bytes": "9000\n", "memory/slab/memory.usage_in_bytes": "8900\n",
		"memory/slab/memory.kmem.usage_in_bytes": "8192\n",
	})
	const meminfo = "SReclaimable: 20 kB\nSUnreclaim: 2 kB\nPageTables: 1 kB\n"
	for membership, want := range map[string]int64{
		"0::/job/step\n": 375, "0::/job/slowed/task\n": 50, "5:cpu:/job\n4:memory:/a/b\n": 110,
		"4:memory:/\n0::/other\n": Unlimited, "": Unlimited,
		"0::/slab\n": 700, "4:memory:/slab\n": 100 + 8192 - 3072,
	} {
		if got := groupRoom(root, membership, meminfo); got != want {
			t.Errorf("%q leaves %d, want %d", membership, got, want)
		}
	}
	if got := nodeRoom("MemFree:  1 kB\nMemAvailable:    3 kB\nSwapFree: 2 kB\n"); got != 5120 || nodeRoom("") != Unlimited {
		t.Errorf("the node leaves %d", got)
	}
}

func TestCPUQuota(t *testing.T) {
	root := folderOf(t, map[string]string{
		"pod/cpu.max": "250000 100000\n", "pod/box/cpu.max": "max 100000\n",
		"pod/a/cpu.max": "200000 100000\n", "pod/b/cpu.max": "200000 100000\n",
		"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n",
		"cpu/a/cpu.cfs_quota_us": "400000\n", "cpu/a/cpu.cfs_period_us": "100000\n",
	})
	for membership, want := range map[string][]int{
		"0::/pod/box\n": {3}, "0::/pod/a\n": {2, 3}, "3:cpu,cpuacct:/a\n": {4}, "3:cpu,cpuacct:/\n2:cpuset:/a\n": nil, "": nil,
	} {
		got := groupQuotas(root, membership)
		if !slices.EqualFunc(got, want, func(q Quota, cpus int) bool { return q.CPUs == cpus }) {
			t.Fatalf("%q allows %v, want %v", membership, got, want)
		}
	}
	a, b := groupQuotas(root, "0::/pod/a\n"), groupQuotas(root, "0::/pod/b\n")
	inside := groupQuotas(filepath.Join(root, "pod/a"), "0::/\n")
	if a[0] == b[0] || a[1] != b[1] || inside[0] != a[0] {
		t.Errorf("two containers of a pod have %v and %v, and the first sees %v", a, b, inside)
	}
}
