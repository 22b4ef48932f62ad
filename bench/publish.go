package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// The results replace what stands between these lines of performance.md.
const (
	resultsBegin = "<!-- results begin -->\n"
	resultsEnd   = "<!-- results end -->\n"
)

func publish(docs, text, picture string) error {
	path := filepath.Join(docs, "performance.md")
	page, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	before, rest, _ := strings.Cut(string(page), resultsBegin)
	_, after, found := strings.Cut(rest, resultsEnd)
	if !found {
		return fmt.Errorf("%s lacks the lines %q and %q", path, resultsBegin, resultsEnd)
	}
	if err = os.WriteFile(filepath.Join(docs, plotName), []byte(picture), 0o666); err != nil {
		return err
	}
	return os.WriteFile(path, []byte(before+resultsBegin+text+"\n"+resultsEnd+after), 0o666)
}
