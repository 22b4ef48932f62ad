package version

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

func TestInterfacesStateTheSameVersion(t *testing.T) {
	for _, path := range []string{"../../include/pselinv.h", "../../fortran/pselinv_parts/constants.inc"} {
		source, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		var parts []string
		for _, part := range []string{"MAJOR", "MINOR", "PATCH"} {
			match := regexp.MustCompile(`PSELINV_VERSION_` + part + `[ =]+(\d+)`).FindSubmatch(source)
			if match == nil {
				t.Fatalf("%s does not define PSELINV_VERSION_%s", path, part)
			}
			parts = append(parts, string(match[1]))
		}
		if got := strings.Join(parts, "."); got != Number {
			t.Errorf("%s says %s, want %s", path, got, Number)
		}
	}
}
