package layers

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"regexp"
	"strings"
	"testing"
)

const module = "github.com/pselinv/pselinv/"

// depths returns the row of each folder in the table of packages.
func depths(t *testing.T, root fs.FS) map[string]int {
	text, err := fs.ReadFile(root, "docs/architecture.md")
	if err != nil {
		t.Fatal(err)
	}
	_, table, _ := strings.Cut(string(text), "\n## Packages\n")
	rows, name := map[string]int{}, regexp.MustCompile("`(\\w+)`")
	for row, cell := range regexp.MustCompile(`(?m)^\|[^|]*`).FindAllString(table, -1) {
		for _, found := range name.FindAllStringSubmatch(cell, -1) {
			rows[found[1]] = row
		}
	}
	return rows
}

// folder returns the one under internal that a path leads to, or "".
func folder(path string) string {
	rest, inside := strings.CutPrefix(path, "internal/")
	if first, _, _ := strings.Cut(rest, "/"); inside {
		return first
	}
	return ""
}

func TestImportsPointDown(t *testing.T) {
	root, checked := os.DirFS("../.."), 0
	depth := depths(t, root)
	check := func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), "../../"+name, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		from := folder(name)
		if from != "" && depth[from] == 0 {
			t.Errorf("the table lacks %s", from)
		}
		for _, spec := range file.Imports {
			path, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module)
			if to := folder(path); ours && from != "testkit" && to != from && (depth[to] <= depth[from] || to == "testkit") {
				t.Errorf("%s imports %s", name, path)
			}
			checked++
		}
		return nil
	}
	for _, top := range []string{"internal", "libpselinv", "cmd"} {
		if err := fs.WalkDir(root, top, check); err != nil || checked == 0 {
			t.Fatal(checked, err)
		}
	}
}
