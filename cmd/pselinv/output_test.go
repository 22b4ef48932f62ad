package main

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/pselinv/pselinv/internal/matfile"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/testkit/local"
)

const written = "%%MatrixMarket matrix coordinate real general\n% note\n2 2 1\n1 2 1.0000000000000001e-01\n"

func save(c comm.Comm, out *output) error {
	return matfile.Save(c, out, matfile.Style{Name: out.name, Comment: "note"}, &sparse.Rows{N: 2, Start: []int64{0, 1, 1}, Index: []int32{1}}, []float64{0.1})
}

func saveAndCommit(path string) {
	out := must(newOutput(path))
	check(save(comm.Self(), out))
	check(out.Commit())
	out.Discard()
}

func expectFolder(t *testing.T, content string, names ...string) {
	t.Helper()
	if got := must(filepath.Glob("*")); strings.Join(got, " ") != strings.Join(names, " ") {
		t.Errorf("the folder holds %v, want %v", got, names)
	}
	if got := string(must(os.ReadFile(names[0]))); got != content {
		t.Errorf("%s holds %q, want %q", names[0], got, content)
	}
}

func TestOutputIsReplacedOnlyAtCommit(t *testing.T) {
	t.Chdir(t.TempDir())
	check(os.WriteFile("x", []byte("old"), 0o600))
	check(os.Chmod("x", 0o640))
	out := must(newOutput("x"))
	expectFolder(t, "old", "x")
	check(save(comm.Self(), out))
	out.Discard()
	expectFolder(t, "old", "x")

	saveAndCommit("x")
	expectFolder(t, written, "x")
	if mode := must(os.Stat("x")).Mode(); mode != 0o640 {
		t.Errorf("the mode became %v", mode)
	}
}

func TestNewOutputFollowsTheUmask(t *testing.T) {
	t.Chdir(t.TempDir())
	defer syscall.Umask(syscall.Umask(0o027))
	if saveAndCommit("x"); must(os.Stat("x")).Mode() != 0o640 {
		t.Errorf("the mode is %v", must(os.Stat("x")).Mode())
	}
}

func TestLinksSurvive(t *testing.T) {
	t.Chdir(t.TempDir())
	check(os.Mkdir("b", 0o700))
	check(os.Symlink("../a", "b/link"))
	check(os.Symlink("b/link", "c"))
	for range 2 { // dangling, and then not
		if out := must(newOutput("c")); !out.Replaces("./a") || out.Replaces("d") {
			t.Error("the link's target is not recognised")
		}
		saveAndCommit("c")
		expectFolder(t, written, "a", "b", "c")
		if must(os.Readlink("c")) != "b/link" {
			t.Error("the link changed")
		}
	}
}

func TestPipeIsWrittenInPlace(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	check(syscall.Mkfifo(path, 0o600))
	received := make(chan []byte)
	go func() {
		pipe := must(os.Open(path))
		data := must(io.ReadAll(pipe))
		check(pipe.Close())
		received <- data
	}()
	if saveAndCommit(path); string(<-received) != written || must(os.Stat(path)).Mode()&os.ModeNamedPipe == 0 {
		t.Error("the pipe did not carry the matrix")
	}
}

func TestUnwritableOutputsAreFoundAtOnce(t *testing.T) {
	t.Chdir(t.TempDir())
	check(os.WriteFile("file", nil, 0o400))
	check(os.Mkdir("locked", 0o500))
	check(os.Symlink("loop", "loop"))
	paths := []string{"missing/x", "missing/", "file/x", ".", "loop", strings.Repeat("x", 300)}
	if os.Geteuid() != 0 {
		paths = append(paths, "file", "locked/x")
	}
	for _, path := range paths {
		if _, err := newOutput(path); err == nil || !strings.HasPrefix(err.Error(), path+": cannot write") {
			t.Errorf("%s: %v", path, err)
		}
	}
}

func TestFailedWriteReachesEveryRank(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "gone")
	check(os.Mkdir(folder, 0o700))
	outputs := []*output{must(newOutput(filepath.Join(folder, "x"))), must(newOutput(filepath.Join(folder, "x.npz")))}
	check(os.Remove(folder))
	local.Run(3, 1, func(c comm.Comm) {
		for _, out := range outputs {
			if err := save(c, out); err == nil || !strings.Contains(err.Error(), "cannot write") {
				t.Errorf("rank %d: %v", c.Rank(), err)
			}
		}
	})
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}
