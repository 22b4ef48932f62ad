package main

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strings"

	"golang.org/x/sys/cpu"

	"github.com/pselinv/pselinv/internal/version"
)

func machine() string {
	processor := cmp.Or(field("/proc/cpuinfo", "model name"), runtime.GOARCH)
	if cpu.X86.HasAVX512F {
		processor += " with AVX-512"
	} else if cpu.X86.HasAVX2 {
		processor += " with AVX2"
	}
	description := fmt.Sprintf("%d cores of %s", runtime.NumCPU(), processor)
	var kilobytes float64
	if _, err := fmt.Sscan(field("/proc/meminfo", "MemTotal"), &kilobytes); err == nil {
		description += fmt.Sprintf(", %.0f GB of memory", kilobytes/(1<<20))
	}
	return description
}

// field returns the first value of a name in a file of "name: value" lines, or "".
func field(path, name string) string {
	text, _ := os.ReadFile(path) // a missing file has no fields
	for line := range strings.Lines(string(text)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == name {
			return strings.TrimSpace(value)
		}
	}
	return ""
}

// software lists the versions that can be told: the launcher's, and those of Debian's packages.
func software(w *workshop) string {
	list := []string{"pselinv " + version.Number, runtime.Version()}
	if banner, err := exec.Command(strings.Fields(w.launcher)[0], "--version").Output(); err == nil {
		line, _, _ := strings.Cut(string(banner), "\n")
		list = append(list, strings.TrimSpace(line))
	}
	for _, p := range []struct{ contender, title, name string }{
		{blas, "OpenBLAS", "libopenblas-dev"}, {superlu, titles[superlu], "libsuperlu-dist-dev"}, {mumps, titles[mumps], "libmumps-dev"},
	} {
		if found, _ := exec.Command("dpkg-query", "-W", "-f", "${source:Upstream-Version}", p.name).Output(); len(found) > 0 && w.has(p.contender) {
			number, _, _ := strings.Cut(string(found), "+")
			list = append(list, p.title+" "+number)
		}
	}
	return strings.Join(list, ", ")
}
