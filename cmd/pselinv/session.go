package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"sync"
	"syscall"
	"time"

	"github.com/spf13/pflag"
	"golang.org/x/term"

	"github.com/pselinv/pselinv/internal/matfile"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/host"
	"github.com/pselinv/pselinv/internal/sys/mpi"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

// session is what every subcommand needs: the ranks, the files, and the ways to tell the user.
type session struct {
	comm.Comm
	name         string
	json, quiet  bool
	threads      int
	askedThreads int // by --threads, or 0
	progress     progress
	started      time.Time
	arena        offheap.Arena

	reading  reading
	inputs   []*matfile.File
	lock     sync.Mutex // guards outputs against a signal
	outputs  []*output  // on rank 0
	warnings []string
}

func (s *session) isRoot() bool { return s.Rank() == 0 }

func (s *session) defineFlags(flags *pflag.FlagSet) {
	if s.name != generateCommand.name {
		s.reading.define(flags)
	}
	flags.Var(count{&s.threads}, "threads", "use at most `N` threads on each rank (default: OMP_NUM_THREADS, or the rank's share of the cores)")
	flags.BoolVar(&s.json, "json", false, "print the summary as JSON")
	flags.BoolVarP(&s.quiet, "quiet", "q", false, "print no summary and no progress")
}

// start is collective. The caller defers what it returns.
func (s *session) start() (leave func()) {
	s.started, s.askedThreads = time.Now(), s.threads
	if s.threads == 0 {
		s.threads = host.AllCores
	}
	s.threads = host.Threads(s.Comm, s.threads)
	if s.isRoot() {
		s.progress.shown = !s.quiet && watched()
		s.discardOnSignal()
	}
	if ranks := mpi.LaunchedRanks(); ranks > 1 && s.Size() == 1 {
		s.warn(fmt.Sprintf("%d ranks were started, but each runs alone: use the launcher of the MPI that pselinv was built with", ranks))
	}
	return host.Enter(s.threads)
}

// discardOnSignal keeps an interrupted run from leaving half a file behind.
func (s *session) discardOnSignal() {
	signals := make(chan os.Signal, 1)
	for _, stop := range []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(stop) { // as under nohup
			signal.Notify(signals, stop)
		}
	}
	go func() {
		received := (<-signals).(syscall.Signal)
		// The lock is kept: a write that now fails must not end the command before the signal does.
		s.lock.Lock()
		s.discardOutputs()
		// Dying of the signal, unlike an exit, also stops a shell's loop.
		signal.Reset()
		if syscall.Kill(os.Getpid(), received) != nil {
			os.Exit(signaled + int(received))
		}
	}()
}

// discardOutputs needs the lock.
func (s *session) discardOutputs() {
	for _, out := range s.outputs {
		out.Discard()
	}
}

func (s *session) close() {
	s.progress.clear()
	s.lock.Lock()
	s.discardOutputs()
	s.lock.Unlock()
	for _, file := range s.inputs {
		file.Close()
	}
	s.arena.Free()
}

// destination is an output that has been found writable. Its path is empty if none was asked for.
type destination struct {
	path    string
	vectors bool    // it gets a dense array
	output  *output // on rank 0
}

func (d *destination) String() string { return d.path }
func (d *destination) Type() string   { return "FILE" }

// Set catches an unset shell variable, which leaves an empty name or puts the next option in its place.
func (d *destination) Set(path string) error {
	switch d.path = path; {
	case path == "":
		return errors.New("the file name is empty")
	case path[0] == '-' && path != "-":
		return fmt.Errorf("expected a file name; if this is one, write ./%s", path)
	}
	return nil
}

// reserve checks the outputs before any long work, also against the inputs and each other. It is collective.
func (s *session) reserve(inputs []string, destinations ...*destination) error {
	var err error
	for k := 0; k < len(destinations) && s.isRoot() && err == nil; k++ {
		if destinations[k].path != "" {
			err = s.reserveOne(inputs, destinations[k])
		}
	}
	return comm.Agree(s.Comm, err)
}

func (s *session) reserveOne(inputs []string, d *destination) (err error) {
	if d.output, err = newOutput(d.path); err != nil {
		return err
	}
	if slices.ContainsFunc(inputs, d.output.Replaces) {
		return fault.New(fault.File, "%s: the output would replace an input; give it another name", d.path)
	}
	if slices.ContainsFunc(s.outputs, func(o *output) bool { return o.Replaces(d.path) || o.IsStdout() && d.output.IsStdout() }) {
		return fault.New(fault.File, "%s: two outputs have this name", d.path)
	}
	if err := d.checkFormat(); err != nil {
		return err
	}
	if d.output.IsStdout() && term.IsTerminal(int(os.Stdout.Fd())) {
		s.progress.shown = false // it would overwrite the matrix's lines
	}
	s.lock.Lock()
	defer s.lock.Unlock()
	s.outputs = append(s.outputs, d.output)
	return nil
}

// warn shows what the user should know of, but does not stop the run.
func (s *session) warn(warnings ...string) {
	s.warnings = append(s.warnings, warnings...)
	for _, warning := range warnings {
		if s.isRoot() {
			s.progress.clear()
			complain("warning: " + warning)
		}
	}
}

// finish commits the outputs, which have all been written by now, and prints the report. It is collective.
func (s *session) finish(result report) error {
	var err error
	if s.isRoot() {
		err = s.publish(result)
	}
	return comm.Agree(s.Comm, err)
}

func (s *session) publish(result report) error {
	s.progress.clear()
	to := os.Stdout
	for _, out := range s.outputs {
		if err := out.Commit(); err != nil {
			return err
		}
		if out.IsStdout() {
			to = os.Stderr
		}
	}
	result.complete(s)
	switch {
	case s.json:
		encoder := json.NewEncoder(to)
		encoder.SetIndent("", "  ")
		encoder.SetEscapeHTML(false)
		return encoder.Encode(result)
	case s.quiet:
		return nil
	}
	_, err := fmt.Fprint(to, result.summary())
	return err
}

// print writes once, not once a rank.
func (s *session) print(text string) (err error) {
	if s.isRoot() {
		_, err = fmt.Print(text)
	}
	return err
}
