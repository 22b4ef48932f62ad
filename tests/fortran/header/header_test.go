package header

import (
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// composed lists the functions that the module builds from others, and does not bind.
var composed = []string{"pselinv_create", "pselinv_once_real", "pselinv_once_complex"}

func find(pattern, text string) [][]string {
	return regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1)
}

func replace(pattern, with, text string) string {
	return regexp.MustCompile(pattern).ReplaceAllString(text, with)
}

// sources returns the header and the module, without comments and continuation marks.
func sources(t *testing.T) (header, module string) {
	read := func(path string) string {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		return string(text)
	}
	module = read("../../../fortran/pselinv.f90")
	for _, part := range find(`include '(.*)'`, module) {
		module = strings.Replace(module, part[0], read("../../../fortran/"+part[1]), 1)
	}
	return replace(`(?s)/\*.*?\*/`, "", read("../../../include/pselinv.h")), replace(`&\s*`, "", replace(`!.*`, "", module))
}

// variable is a field or an argument. Its kind is a C scalar type, or "pointer".
type variable struct{ name, kind string }

func cVariables(text, separator string) (list []variable) {
	for declaration := range strings.SplitSeq(text, separator) {
		for _, m := range find(`^\s*(?:const )?(\w+)\s+([\w\s,*]+)$`, declaration) {
			for _, name := range find(`(\**)(\w+)`, m[2]) {
				kind := m[1]
				if name[1] != "" || kind == "pselinv_progress" {
					kind = "pointer"
				}
				list = append(list, variable{name[2], kind})
			}
		}
	}
	return list
}

func fortranVariables(text string, arguments bool) (list []variable) {
	for _, m := range find(`\w+\((?:kind=)?(?:c_)?([\w*]+)\)(.*?):: (.*)`, text) {
		kind := m[1]
		if strings.HasSuffix(kind, "ptr") || arguments && !strings.Contains(m[2], "value") {
			kind = "pointer"
		}
		for _, name := range find(`(?:^|, )(\w+)`, m[3]) {
			list = append(list, variable{name[1], kind})
		}
	}
	return list
}

func TestConstantsMatch(t *testing.T) {
	header, module := sources(t)
	constants := func(text string) map[string]string {
		values := map[string]string{}
		for _, m := range find(`(PSELINV_\w+)(?: =)? (\d+)`, text) {
			values[m[1]] = m[2]
		}
		return values
	}
	want, got := constants(header), constants(replace(`(?m)^(?:(.*parameter, public.*)|.*)$`, "$1", module))
	if len(want) == 0 || !maps.Equal(got, want) {
		t.Errorf("the module has %v\nthe header has %v", got, want)
	}
}

func TestStructsMatch(t *testing.T) {
	header, module := sources(t)
	structs := find(`(?s)typedef struct pselinv_(\w+) \{(.*?)\}`, header)
	if len(structs) == 0 {
		t.Fatal("no struct in the header")
	}
	for _, s := range structs {
		want := cVariables(s[2], ";")
		mirror := find(`(?s)type, bind\(C\) :: (?:c|pselinv)_`+s[1]+`\n(.*?)end type`, module)
		if len(mirror) != 1 || !slices.Equal(fortranVariables(mirror[0][1], false), want) {
			t.Errorf("pselinv_%s: the module has %v\nthe header has %v", s[1], mirror, want)
		}
		for _, field := range want {
			translation := `c%` + field.name + ` = .*\boptions%` + field.name + `\b`
			if s[1] == "options" && field.name != "size" && field.kind != "pointer" && find(translation, module) == nil {
				t.Errorf("the option %s is not passed on", field.name)
			}
		}
	}
}

func TestEveryFunctionIsBoundAndOffered(t *testing.T) {
	header, module := sources(t)
	functions := find(`(?m)^(?:int |const char \*)(pselinv_\w+)\(([^)]*)\)`, header)
	if len(functions) == 0 {
		t.Fatal("no function in the header")
	}
	for _, f := range functions {
		name := f[1]
		if generic := replace(`_(real|complex|fortran)$`, "", name); find(`public ::.*\b`+generic+`\b`, module) == nil {
			t.Errorf("%s is not public", generic)
		}
		if slices.Contains(composed, name) {
			continue
		}
		if got, want := boundArguments(module, name), cVariables(f[2], ","); !slices.Equal(got, want) {
			t.Errorf("%s: the module has %v\nthe header has %v", name, got, want)
		}
	}
}

// boundArguments returns the arguments, in order, of the interface body bound to a C function.
// A procedure statement does not count: gfortran 12 miscompiles calls through one.
func boundArguments(module, name string) []variable {
	head := `function \w+\(([^)]*)\) bind\(C, name='` + name + `'\)`
	body := find(head+`(?s:(.*?))end function`, module)
	if body == nil {
		return []variable{{"no binding", ""}}
	}
	arguments, order := fortranVariables(body[0][2], true), strings.Split(body[0][1], ", ")
	slices.SortFunc(arguments, func(a, b variable) int { return slices.Index(order, a.name) - slices.Index(order, b.name) })
	return arguments
}
