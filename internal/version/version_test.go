package version

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

func TestHeaderStatesTheSameVersion(t *testing.T) {
	header, err := os.ReadFile("../../include/pselinv.h")
	if err != nil {
		t.Fatal(err)
	}
	var parts []string
	for _, part := range []string{"MAJOR", "MINOR", "PATCH"} {
		match := regexp.MustCompile(`#define\s+PSELINV_VERSION_` + part + `\s+(\d+)`).FindSubmatch(header)
		if match == nil {
			t.Fatalf("pselinv.h does not define PSELINV_VERSION_%s", part)
		}
		parts = append(parts, string(match[1]))
	}
	if got := strings.Join(parts, "."); got != Number {
		t.Errorf("pselinv.h says %s, want %s", got, Number)
	}
}
