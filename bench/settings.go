package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/pflag"
)

// The parts of the benchmark.
const (
	invertPart  = "invert"
	growthPart  = "growth"
	densityPart = "density"
	gemmPart    = "gemm"
)

var (
	allParts = []string{invertPart, growthPart, densityPart, gemmPart}
	allPeers = []string{pexsi, superlu, mumps}
)

type settings struct {
	command                       string
	parts, matrices, peers        []string
	peersNamed                    bool // a peer that is absent is then an error
	layouts                       []layout
	repeats                       int
	mumpsLimit, timeout           time.Duration
	quick, threadedPeers, publish bool
	ours, pexsi, pexsiLibs        string
	compiler, launcher, includes  string
	out, from                     string
}

func parseSettings(arguments []string) (s settings, err error) {
	var names []string
	for _, c := range inversionCases(false) {
		names = append(names, c.Name)
	}
	f := pflag.NewFlagSet("go run ./bench", pflag.ContinueOnError)
	f.SortFlags = false
	f.StringVar(&s.pexsi, "pexsi", "", "compare with the PEXSI installed in `PREFIX`")
	f.BoolVar(&s.quick, "quick", false, "use small matrices")
	f.StringSliceVar(&s.parts, "parts", allParts, "the parts to run")
	f.StringSliceVar(&s.matrices, "matrices", names, "the matrices to invert")
	f.StringSliceVar(&s.peers, "peers", allPeers, "whom to compare with, or none")
	layouts := f.StringSlice("layouts", []string{"1x1", "2x1", "1x2"}, "ranks x threads")
	f.BoolVar(&s.threadedPeers, "threaded-peers", false, "run PEXSI and SuperLU_DIST on the threaded layouts too")
	f.IntVar(&s.repeats, "repeats", 2, "inversions in a run; the fastest counts")
	f.DurationVar(&s.mumpsLimit, "mumps-limit", 30*time.Second, "stop MUMPS's diagonal after about this long")
	f.DurationVar(&s.timeout, "timeout", 5*time.Minute, "count a longer run as failed")
	f.StringVar(&s.out, "out", "", "the `FOLDER` for programs and results (default build-bench)")
	f.BoolVar(&s.publish, "publish", false, "write the results into docs/performance.md")
	f.StringVar(&s.from, "from", "", "measure nothing, and take the results from this `results.json`")
	f.StringVar(&s.ours, "pselinv", "", "use the pselinv built or installed in `PREFIX`, and build none")
	f.StringVar(&s.pexsiLibs, "pexsi-libs", "-lpexsi -lsuperlu_dist -llapack -lblas -lstdc++", "PEXSI's link `FLAGS`")
	f.StringVar(&s.includes, "cflags", "-I/usr/include/superlu-dist", "further `FLAGS` for compiling and linking")
	f.StringVar(&s.compiler, "mpicc", "mpicc", "the MPI compiler `COMMAND`")
	f.StringVar(&s.launcher, "mpiexec", "mpiexec", "the MPI launcher `COMMAND`, with any flags")
	if err = f.Parse(arguments); err != nil {
		return s, err
	}
	s.command, s.peersNamed = commandLine(f), f.Changed("peers")
	for _, text := range *layouts {
		var l layout
		if _, err := fmt.Sscanf(text, "%dx%d", &l.Ranks, &l.Threads); err != nil || l.Ranks < 1 || l.Threads < 1 || l.flag() != text {
			return s, fmt.Errorf("--layouts: %q is not ranks x threads, such as 2x1", text)
		}
		if !slices.Contains(s.layouts, l) {
			s.layouts = append(s.layouts, l)
		}
	}
	switch {
	case f.NArg() > 0:
		return s, fmt.Errorf("unexpected argument %q; see --help", f.Arg(0))
	case s.repeats < 1 || s.timeout <= 0:
		return s, errors.New("--repeats and --timeout must be positive")
	case len(s.layouts) == 0 || len(s.parts) == 0 || len(s.matrices) == 0:
		return s, errors.New("--layouts, --parts and --matrices cannot be empty")
	case strings.TrimSpace(s.compiler) == "" || strings.TrimSpace(s.launcher) == "":
		return s, errors.New("--mpicc and --mpiexec cannot be empty")
	case s.peersNamed && slices.Contains(s.peers, pexsi) && s.pexsi == "":
		return s, errors.New("the peer pexsi needs --pexsi PREFIX")
	}
	return s, errors.Join(among("parts", s.parts, allParts), among("matrices", s.matrices, names),
		among("peers", s.peers, append([]string{"none"}, allPeers...)))
}

func among(flag string, given, known []string) error {
	for _, name := range given {
		if !slices.Contains(known, name) {
			return fmt.Errorf("--%s: %q is not one of %s", flag, name, strings.Join(known, ", "))
		}
	}
	return nil
}

// commandLine restates the flags that bear on the figures, without this machine's paths.
func commandLine(f *pflag.FlagSet) string {
	line := f.Name()
	f.Visit(func(flag *pflag.Flag) {
		switch flag.Name {
		case "pexsi":
			line += " --pexsi PREFIX"
		case "quick", "threaded-peers":
			if flag.Value.String() == "true" {
				line += " --" + flag.Name
			}
		case "parts", "matrices", "peers", "layouts", "repeats", "mumps-limit", "timeout":
			line += " --" + flag.Name + " " + strings.Trim(flag.Value.String(), "[]")
		}
	})
	return line
}

// layoutsFor leaves out the threaded layouts for a peer, where they take long and only its BLAS has threads.
func (s settings) layoutsFor(contender string) []layout {
	switch {
	case contender == counter:
		return s.layouts[:1]
	case contender == mumps: // see clients/mumps.c
		return []layout{oneCore}
	case contender == ours || s.threadedPeers:
		return s.layouts
	}
	unthreaded := slices.DeleteFunc(slices.Clone(s.layouts), func(l layout) bool { return l.Threads > 1 })
	if len(unthreaded) == 0 {
		return s.layouts
	}
	return unthreaded
}
