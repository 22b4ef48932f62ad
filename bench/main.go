// Bench measures pselinv beside PEXSI, SuperLU_DIST, MUMPS and the system BLAS, and checks that the answers agree.
// Run it from the source tree with `go run ./bench`; docs/performance.md describes it.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/spf13/pflag"
)

func main() {
	s, err := parseSettings(os.Args[1:])
	if errors.Is(err, pflag.ErrHelp) {
		return
	}
	if err == nil {
		ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
		err = benchmark(ctx, s)
		stop()
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func benchmark(ctx context.Context, s settings) error {
	root, err := sourceRoot()
	if err != nil {
		return err
	}
	if s.out == "" {
		s.out = filepath.Join(root, "build-bench")
	}
	if err = os.MkdirAll(s.out, 0o777); err != nil {
		return err
	}
	var r *results
	if s.from != "" {
		r, err = loadResults(s.from)
	} else {
		r, err = measure(ctx, s, root)
	}
	if err != nil {
		return err
	}
	text, picture := tables(r), plot(r)
	fmt.Print(text)
	err = errors.Join(
		os.WriteFile(filepath.Join(s.out, "results.md"), []byte(text), 0o666),
		os.WriteFile(filepath.Join(s.out, plotName), []byte(picture), 0o666),
		r.verdict())
	if err != nil || !s.publish {
		return err
	}
	return publish(filepath.Join(root, "docs"), text, picture)
}

func sourceRoot() (string, error) {
	out, err := exec.Command("go", "list", "-m", "-f", "{{.Dir}}", "github.com/pselinv/pselinv").Output()
	if err != nil {
		return "", fmt.Errorf("run this inside pselinv's source tree: %w", err)
	}
	return strings.TrimSpace(string(out)), nil
}

func progress(format string, arguments ...any) { fmt.Fprintf(os.Stderr, format+"\n", arguments...) }
