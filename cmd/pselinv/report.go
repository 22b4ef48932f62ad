package main

import (
	"fmt"
	"strings"
	"time"

	"github.com/pselinv/pselinv/internal/version"
)

// report is the outcome of a subcommand: a struct that embeds common. Its JSON keys are permanent.
type report interface {
	summary() summary
	complete(s *session)
}

// common holds the keys of every report.
type common struct {
	Version  string             `json:"version"`
	Command  string             `json:"command"`
	Ranks    int                `json:"ranks"`
	Threads  int                `json:"threads"`
	Seconds  map[string]float64 `json:"seconds"`
	Warnings []string           `json:"warnings"`
}

func (c *common) complete(s *session) {
	c.Version, c.Command, c.Ranks, c.Threads = version.Number, s.name, s.Size(), s.threads
	c.Warnings = append([]string{}, s.warnings...)
	c.record("total", time.Since(s.started).Seconds())
}

func (c *common) record(phase string, seconds float64) {
	if c.Seconds == nil {
		c.Seconds = map[string]float64{}
	}
	c.Seconds[phase] += seconds
}

// timed starts a phase, and returns the call that ends it.
func (c *common) timed(phase string) (end func()) {
	start := time.Now()
	return func() { c.record(phase, time.Since(start).Seconds()) }
}

// times lists the total and the phases that ran.
func (c *common) times(phases ...string) string {
	var parts []string
	for _, phase := range phases {
		if seconds, ran := c.Seconds[phase]; ran {
			parts = append(parts, fmt.Sprintf("%s %.2f", phase, seconds))
		}
	}
	return fmt.Sprintf("%.2f s (%s)", c.Seconds["total"], strings.Join(parts, ", "))
}

func (c *common) workers() string {
	return plural(int64(c.Ranks), "rank", "ranks") + " with " + plural(int64(c.Threads), "thread", "threads")
}

// shape describes a matrix.
type shape struct {
	N         int   `json:"n"`
	Entries   int64 `json:"entries"`
	Complex   bool  `json:"complex"`
	Symmetric bool  `json:"symmetric"`
}

func (m shape) String() string {
	kind := "real"
	if m.Complex {
		kind = "complex"
	}
	if m.Symmetric {
		kind += " symmetric"
	}
	return fmt.Sprintf("%d x %[1]d, %s, %s", m.N, plural(m.Entries, "entry", "entries"), kind)
}

// summary is lines with a label each.
type summary string

func (s *summary) add(label, format string, args ...any) {
	*s += summary(fmt.Sprintf("%-12s%s\n", label, fmt.Sprintf(format, args...)))
}

// addOutput names the files that were written.
func (s *summary) addOutput(paths ...string) {
	var written []string
	for _, path := range paths {
		if path != "" {
			written = append(written, path)
		}
	}
	if written == nil {
		written = []string{"none; name a file with -o"}
	}
	s.add("output", "%s", strings.Join(written, ", "))
}

func plural(count int64, one, many string) string {
	if count == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", count, many)
}

// alternatives joins words as "a, b or c".
func alternatives(words []string) string {
	return strings.Join(words[:len(words)-1], ", ") + " or " + words[len(words)-1]
}
