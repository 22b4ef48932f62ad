package main

import (
	"fmt"
	"os"
	"regexp"
	"strconv"
	"time"

	"golang.org/x/term"
)

// progress is one line on standard error that overwrites itself.
type progress struct {
	shown bool
	phase string // on the screen now
	drawn time.Time
}

const (
	eraseLine   = "\r\x1b[K"
	redrawEvery = 100 * time.Millisecond
)

func (p *progress) update(phase string, done float64) {
	if !p.shown || phase == p.phase && time.Since(p.drawn) < redrawEvery {
		return
	}
	p.phase, p.drawn = phase, time.Now()
	fmt.Fprintf(os.Stderr, "%s%3.0f%% %.60s", eraseLine, 100*done, phase) // a line that wrapped could not be erased
}

func (p *progress) of(phase string) func(done float64) {
	return func(done float64) { p.update(phase, done) }
}

func (p *progress) clear() {
	if p.phase != "" {
		p.phase = ""
		fmt.Fprint(os.Stderr, eraseLine)
	}
}

var (
	// launcherStat matches the start of /proc/PID/stat, with the name and the parent.
	launcherStat = regexp.MustCompile(`^\d+ \((mpirun|mpiexec|orterun|prterun|hydra_pmi_proxy)[^)]*\) . (\d+)`)
	terminalName = regexp.MustCompile(`^/dev/(pts/|tty)`)
)

// watched reports whether standard error ends on a terminal. A launcher puts a pipe in between, so its own stream is what counts.
func watched() bool {
	if os.Getenv("TERM") == "dumb" {
		return false
	}
	if term.IsTerminal(int(os.Stderr.Fd())) {
		return true
	}
	if info, err := os.Stderr.Stat(); err != nil || info.Mode()&os.ModeNamedPipe == 0 {
		return false
	}
	for process := strconv.Itoa(os.Getppid()); ; {
		stat, _ := os.ReadFile("/proc/" + process + "/stat") // what cannot be read is no launcher
		match := launcherStat.FindSubmatch(stat)
		if match == nil {
			return false
		}
		if string(match[1]) != "hydra_pmi_proxy" {
			stream, err := os.Readlink("/proc/" + process + "/fd/2")
			return err == nil && terminalName.MatchString(stream)
		}
		process = string(match[2])
	}
}
