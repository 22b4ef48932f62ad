package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/host"
	"github.com/pselinv/pselinv/internal/sys/mpi"
	"github.com/pselinv/pselinv/internal/version"
)

// subcommand is one row of the table of subcommands.
type subcommand struct {
	name, operands string
	least, most    int    // operands
	summary        string // one line
	details        string
	// define declares the flags, and returns what runs once they are parsed.
	define func(flags *pflag.FlagSet) action
}

// action runs on every rank, and returns the same error on all. Rank 0's report is printed.
type action func(s *session, operands []string) (report, error)

var subcommands = []subcommand{invertCommand, solveCommand, sandwichCommand, densityCommand, analyzeCommand, generateCommand}

// The exit statuses besides 0.
const (
	failed   = 1
	misused  = 2
	signaled = 128 // plus the signal's number
)

// usageError is a mistake on the command line.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func main() {
	host.OwnRuntime()
	world, stop, err := mpi.Start()
	if err != nil {
		complain(err.Error())
		os.Exit(failed)
	}
	status := run(world, os.Args[1:])
	stop()
	os.Exit(status)
}

func complain(message string) { fmt.Fprintln(os.Stderr, "pselinv:", message) }

func run(world comm.Comm, args []string) int {
	s := &session{Comm: world}
	err := s.dispatch(args)
	s.close()
	if err == nil {
		return 0
	}
	status := failed
	if _, ok := errors.AsType[usageError](err); ok {
		status, err = misused, fmt.Errorf("%w (see '%s --help')", err, strings.TrimSpace("pselinv "+s.name))
	}
	if s.isRoot() {
		complain(err.Error())
	}
	return status
}

// abortOnPanic ends all ranks, since the others cannot learn of a panic and would wait for ever.
func (s *session) abortOnPanic(panicked *error) {
	if *panicked == nil {
		return
	}
	s.close()
	complain((*panicked).Error())
	if s.Size() > 1 {
		mpi.Abort(failed)
	}
	os.Exit(failed)
}

func (s *session) dispatch(args []string) error {
	var panicked error
	defer s.abortOnPanic(&panicked)
	defer fault.Recover(&panicked)

	if len(args) > 1 && args[0] == "help" {
		args = []string{args[1], "--help"}
	}
	if len(args) == 0 {
		return usagef("name a command: %s", commandNames())
	}
	switch args[0] {
	case "-h", "--help", "help":
		return s.print(overview())
	case "--version", "version":
		return s.print(versionLine)
	}
	k := slices.IndexFunc(subcommands, func(c subcommand) bool { return c.name == strings.Replace(args[0], "analyze", "analyse", 1) })
	if k < 0 {
		return usagef("%q is not a command: start with %s", args[0], commandNames())
	}
	return s.execute(subcommands[k], args[1:])
}

const versionLine = "pselinv " + version.Number + "\n"

func (s *session) execute(command subcommand, args []string) error {
	s.name = command.name
	flags := pflag.NewFlagSet(command.name, pflag.ContinueOnError)
	flags.SortFlags = false
	flags.SetOutput(io.Discard)
	act := command.define(flags)
	s.defineFlags(flags)
	help, showVersion := flags.BoolP("help", "h", false, "show this help"), flags.Bool("version", false, "show the version")
	switch err := parse(flags, args); {
	case err != nil:
		return usageError{err}
	case *help:
		return s.print(fmt.Sprintf("Usage: pselinv %s %s [options]\n\n%s\n\nOptions:\n%s", command.name, command.operands, command.details, flags.FlagUsages()))
	case *showVersion:
		return s.print(versionLine)
	case flags.NArg() < command.least:
		return usagef("%s needs %s", command.name, command.operands)
	case flags.NArg() > command.most:
		return usagef("unexpected %q: %s takes %s, and the name of the output follows -o", flags.Arg(command.most), command.name, command.operands)
	}
	defer s.start()()
	result, err := act(s, flags.Args())
	if err != nil {
		return err
	}
	return s.finish(result)
}

func commandNames() string {
	var names []string
	for _, command := range subcommands {
		names = append(names, command.name)
	}
	return alternatives(names)
}

func overview() string {
	text := "pselinv computes selected entries of the inverse of a sparse matrix.\n\nUsage: [mpirun -n RANKS] pselinv COMMAND [arguments]\n\nCommands:\n"
	for _, command := range subcommands {
		text += fmt.Sprintf("  %-10s %s\n", command.name, command.summary)
	}
	return text + `
Example:
  pselinv generate grid 100x100 -o A.mtx
  mpirun -n 2 pselinv invert A.mtx -o X.mtx

'pselinv COMMAND --help' lists a command's options, and 'pselinv --version' gives the version.
`
}
