package command_test

import (
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/pselinv/pselinv/internal/testkit/mpitest"
)

func TestHelpAndVersionArePrintedOnce(t *testing.T) {
	f := newFolder(t)
	for line, phrase := range map[string]string{
		"--help": "Commands:", "-h": "Commands:", "help": "Commands:", "help density": "Usage: pselinv density",
		"invert --help": "--diagonal", "generate -h": "Usage: pselinv generate", "--version": "pselinv ", "invert --version": "pselinv ",
	} {
		if got := f.succeed(alone, line); strings.Count(got.stdout, phrase) != 1 || got.stderr != "" {
			t.Errorf("%s: %+v", line, got)
		}
	}
	if got := f.succeed(3, "--version").stdout; !regexp.MustCompile(`^pselinv \d+\.\d+\.\d+\n$`).MatchString(got) {
		t.Errorf("the version is %q", got)
	}
}

func TestManualListsEveryOptionAndKey(t *testing.T) {
	f, manual := newFolder(t), string(must(os.ReadFile("../../docs/command.md")))
	expect := func(pattern, text string) {
		found := regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1)
		for _, match := range found {
			if !regexp.MustCompile("[` ]" + match[1] + "[` ]").MatchString(manual) {
				t.Errorf("docs/command.md lacks %s", match[1])
			}
		}
		if len(found) == 0 {
			t.Errorf("nothing to look up in %q", text)
		}
	}
	for _, command := range regexp.MustCompile(`(?m)^  (\w+)   `).FindAllStringSubmatch(f.succeed(alone, "--help").stdout, -1) {
		expect(`(?m)^ +(?:-\w, )?(--[\w-]+)`, f.succeed(alone, "help", command[1]).stdout)
	}
	for _, line := range []string{"generate sheet 2 --orbitals 2 -o H.mtx", "invert H.mtx", "solve H.mtx H.mtx", "sandwich H.mtx H.mtx", "analyze H.mtx", "density H.mtx --mu 0 --temperature 0.1"} {
		expect(`"(\w+)":`, f.succeed(alone, line, "--json").stdout)
	}
}

func TestSummary(t *testing.T) {
	f := newFolder(t)
	f.write("A.mtx", small)
	for _, ranks := range []int{alone, 3} {
		if got := f.succeed(ranks, "invert A.mtx"); strings.Count(got.stdout, "accuracy") != 1 || !strings.Contains(got.stdout, "3 x 3, 4 entries") || got.stderr != "" {
			t.Errorf("%d ranks: %+v", ranks, got)
		}
	}
	if got := f.succeed(alone, "invert A.mtx -q"); got != (outcome{}) {
		t.Errorf("quiet: %+v", got)
	}
	f.expectOnly("A.mtx")
}

func TestUsageErrors(t *testing.T) {
	f := newFolder(t)
	f.write("A.mtx", small)
	for line, phrase := range map[string]string{
		"": "name a command", "A.mtx": "not a command", "invert": "needs MATRIX", "invert A.mtx X.mtx": "-o",
		"invert A.mtx --fast": "--fast", "invert A.mtx -o": "-o", "invert A.mtx --output=": "empty", "invert A.mtx --grid 2x2": "4 ranks",
		"invert A.mtx --grid 2": "2x3", "invert A.mtx --tolerance nan": "above 0", "invert A.mtx --threads 0": "above 0",
		"invert A.mtx --ordering best": "amd", "invert A.mtx --memory-limit lots": "500M", "invert A.mtx -o --json": "./--json",
		"invert A.mtx -output=X.mtx": "--output",
		"generate grid":              "-o", "generate ring -o B.mtx": "not a kind", "generate grid 3y3 -o B.mtx": "not a size",
		"generate grid --k-point -o B.mtx": "does not apply", "generate grid 99999x99999 -o B.mtx": "",
	} {
		f.refuse(alone, 2, line, phrase, "--help")
	}
	f.refuse(3, 2, "invert A.mtx --grid 2x2", "not 3")
	f.expectOnly("A.mtx")
}

func TestFailuresLeaveTheOldOutput(t *testing.T) {
	f := newFolder(t)
	f.write("X.mtx", "old")
	for k, c := range [][]string{
		{banner + "2 2 2\n1 1 1\n2 2 x\n", "line 4", "not a number"},
		{banner + "2 2 3\n1 1 1\n2 2 1\n1 2 1e308\n1 2 1e308\n", "too many"},
		{banner + "2 2 4\n1 1 1\n2 2 1\n1 2 1e308\n1 2 1e308\n", "Inf"},
		{banner + "3 3 4\n1 1 1\n2 1 1\n2 3 1\n3 3 1\n", "singular"},
		{banner + "2 2 4\n1 1 1\n1 2 2\n2 1 3\n2 2 6\n", "singular"},
		{banner + "2 2 4\n1 1 1\n1 2 2\n2 1 2\n2 2 4\n", "singular"},
		{banner + "2 2 0\n", "singular"},
		{banner + "2 3 1\n1 1 1\n", "not square"},
		{banner + "2000000000 2000000000 1\n1 1 1\n", "too large"},
		{"%%MatrixMarket matrix coordinate pattern general\n1 1 1\n1 1\n", "no values"},
		{"", "empty"},
	} {
		f.write("A.mtx", c[0])
		f.refuse(alone, 1, "invert A.mtx -o X.mtx", append(c[1:], "A.mtx")...)
		if k%4 == 0 {
			f.refuse(3, 1, "invert A.mtx -o X.mtx", append(c[1:], "A.mtx")...)
		}
	}
	f.succeed(alone, "generate grid 20 -o A.mtx")
	input := f.read("A.mtx")
	for line, phrase := range map[string]string{
		"none.mtx -o X.mtx": "no such file", ". -o X.mtx": "directory", "A.mtx -o none/X.mtx": "cannot write", "A.mtx -o .": "directory",
		"A.mtx -o ./A.mtx": "replace an input", "A.mtx -o X.mtx --tolerance 1e-30": "accura", "A.mtx -o X.mtx --memory-limit 1K": "memory",
		"A.mtx -o /dev/full": "no space",
	} {
		f.refuse(alone, 1, "invert "+line, phrase)
	}
	f.refuse(2, 1, "invert A.mtx -o /dev/full", "no space")
	f.refuse(alone, 1, "generate sheet 2 -o X.mtx --overlap /dev/full", "no space")
	if f.expectOnly("A.mtx", "X.mtx"); f.read("X.mtx") != "old" || f.read("A.mtx") != input {
		t.Error("a file has changed")
	}
}

func TestInterruptLeavesNothingBehind(t *testing.T) {
	f := newFolder(t)
	f.write("H.mtx", "old")
	// Nobody reads the second output, so the command waits with the first one written but not in place.
	check(syscall.Mkfifo(f.join("S.mtx"), 0o600))
	command := f.command(alone, "generate sheet 3 -o H.mtx --overlap S.mtx")
	check(command.Start())
	written := func() bool {
		info, err := os.Stat(f.join(f.names()[0]))
		return err == nil && strings.HasPrefix(info.Name(), ".") && info.Size() > 0
	}
	for start := time.Now(); !written(); time.Sleep(5 * time.Millisecond) {
		if time.Since(start) > time.Minute {
			t.Fatal("the command wrote nothing")
		}
	}
	time.Sleep(100 * time.Millisecond) // so that it has reached the pipe
	check(command.Process.Signal(syscall.SIGTERM))
	if err := command.Wait(); command.ProcessState.Sys().(syscall.WaitStatus).Signal() != syscall.SIGTERM {
		t.Errorf("the command ended with %v", err)
	}
	if f.expectOnly("H.mtx", "S.mtx"); f.read("H.mtx") != "old" {
		t.Error("the old output has changed")
	}
}

// onTerminal returns what the command shows on a terminal.
func (f folder) onTerminal(ranks int, line string) string {
	screen, err := os.OpenFile("/dev/ptmx", os.O_RDWR|syscall.O_NOCTTY, 0)
	if err != nil {
		f.Skip("there are no terminals:", err)
	}
	defer func() { check(screen.Close()) }()
	check(unix.IoctlSetPointerInt(int(screen.Fd()), unix.TIOCSPTLCK, 0))
	terminal := must(os.OpenFile(fmt.Sprint("/dev/pts/", must(unix.IoctlGetInt(int(screen.Fd()), unix.TIOCGPTN))), os.O_RDWR|syscall.O_NOCTTY, 0))
	command := f.command(ranks, line)
	command.Env, command.Stdout, command.Stderr = append(command.Environ(), "TERM=xterm"), terminal, terminal
	check(command.Start())
	check(terminal.Close())
	shown, _ := io.ReadAll(screen) // a closed terminal ends with an error
	if err := command.Wait(); err != nil {
		f.Fatalf("%v: %q", err, shown)
	}
	return string(shown)
}

func TestProgressOnATerminal(t *testing.T) {
	const erase = "\r\x1b[K"
	f := newFolder(t)
	f.succeed(alone, "generate grid 30 -o A.mtx")
	for _, ranks := range []int{alone, 2} {
		shown := f.onTerminal(ranks, "invert A.mtx -o X.mtx")
		for _, phase := range []string{"read A.mtx", "analyse", "factor", "invert", "write X.mtx"} {
			if !strings.Contains(shown, "% "+phase) {
				t.Errorf("%d ranks: no progress of %q in %q", ranks, phase, shown)
			}
		}
		if last := shown[max(strings.LastIndex(shown, erase), 0):]; !strings.HasPrefix(last, erase+"matrix ") {
			t.Errorf("%d ranks: the summary does not replace the progress: %q", ranks, shown)
		}
	}
	if shown := f.onTerminal(alone, "invert A.mtx -q"); shown != "" {
		t.Errorf("quiet: %q", shown)
	}
	if shown := f.onTerminal(alone, "invert A.mtx -o -"); strings.Contains(shown, erase) {
		t.Errorf("progress is mixed with the matrix: %.300q", shown)
	}
}

func TestWarningIsPrintedOnceAndReported(t *testing.T) {
	f := newFolder(t)
	f.write("A.mtx", small)
	const line = "analyse A.mtx --ranks 2 --flop-rate 1 --bandwidth 1"
	if got := f.succeed(2, line+" -q"); strings.Count(got.stderr, "pselinv: warning: ") != 1 {
		t.Errorf("%+v", got)
	}
	if r := f.report(2, line); len(r.Warnings) != 1 {
		t.Errorf("%+v", r)
	}
}

// Under another MPI's launcher every rank believes that it is the only one.
func TestAnotherLauncherGetsAWarning(t *testing.T) {
	f := newFolder(t)
	f.write("A.mtx", small)
	got := f.finish(mpitest.Command(t, 1, "env", "OMPI_COMM_WORLD_SIZE=4", program(), "invert", f.join("A.mtx")))
	if got.status != 0 || !strings.Contains(got.stderr, "warning: 4 ranks were started") {
		t.Errorf("%+v", got)
	}
}
