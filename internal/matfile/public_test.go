package matfile

import (
	"maps"
	"strings"
	"testing"

	"github.com/pselinv/pselinv/internal/sys/comm"
)

func TestPublicInvalidFiles(t *testing.T) {
	for _, pattern := range []string{"invalid/*", "python/long_double/*", "overflow/*_gt_[fc]*", "overflow/*_[di]*_gt_int64*"} {
		for _, data := range shared(t, "formats/matrix-market/"+pattern) {
			expectRefusal(t, data, "line ")
		}
	}
}

func TestPublicSymmetricFilesEqualTheirGeneralTwins(t *testing.T) {
	files, pairs := shared(t, "formats/matrix-market/symmetry*/*"), 0
	for name, data := range files {
		if twin, found := files[strings.Replace(name, ".mtx", "_general.mtx", 1)]; found && !strings.Contains(name, "pattern") {
			got, want := must(loadText(data)).cells, must(loadText(twin)).cells
			if maps.DeleteFunc(want, func(_ [2]int, v complex128) bool { return v == 0 }); !maps.Equal(got, want) {
				t.Errorf("%s: got %v, want %v", name, got, want)
			}
			pairs++
		}
	}
	if pairs < 7 {
		t.Errorf("only %d pairs", pairs)
	}
}

func TestPublicLooseSpellings(t *testing.T) {
	identity := cells{{1, 1}: 1, {2, 2}: 1, {3, 3}: 1}
	nist := cells{{1, 1}: 1, {2, 2}: 10.5, {4, 2}: 250.5, {3, 3}: 0.015, {1, 4}: 6, {4, 4}: -280, {4, 5}: 33.32, {5, 5}: 12}
	for pattern, want := range map[string]cells{
		"*/*eye3.mtx": identity, "python/misc/*": identity, "python/*coordinate_real_general*": identity, "nist*": nist, "permissive/*nist*": nist,
	} {
		for name, data := range shared(t, "formats/matrix-market/"+pattern) {
			expect(t, name, data, want)
		}
	}
}

func TestPublicHarwellBoeingFiles(t *testing.T) {
	files := shared(t, "formats/harwell-boeing/*")
	for name, want := range map[string]struct {
		n, entries int
		last       complex128
	}{
		"arc130.rua": {130, 1282, 1.025157410651445}, "bcsstk01.rsa": {48, 400, .531278103775e9}, "bcsstk02.rsa": {66, 4356, .136307691486e4},
		"fs_183_6.rua": {183, 1069, 2.236184686907e3}, "qc324.cua": {324, 26730, -.4083743855043928 - .1720422819797903e-1i},
		"young3c.csa": {841, 3988, -218.46}, "mahindas.rua": {1258, 7682, 0}, "west0067.rua": {67, 294, 0},
	} {
		got := must(loadSource(comm.Self(), inMemory(files[name]), Options{Symmetry: new(General)}))
		if last := got.cells[[2]int{want.n, want.n}]; got.N != want.n || len(got.cells) != want.entries || want.last != 0 && last != want.last {
			t.Errorf("%s: %d rows, %d entries, the last %v", name, got.N, len(got.cells), last)
		}
	}
	expectRefusal(t, files["can_24.psa"], "line 3", "no values")
	expectRefusal(t, files["lp_afiro.rra"], "line 3", "not square")
}
