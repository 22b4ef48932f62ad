package matfile

import (
	"encoding/binary"
	"fmt"
	"maps"
	"regexp"
	"strings"
	"testing"

	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

// The same two matrices in every format.
var (
	realCells    = cells{{1, 1}: 4, {3, 1}: -0.125, {2, 2}: -25, {1, 3}: 1.5e-3, {3, 3}: 6}
	complexCells = cells{{1, 1}: 4 + 1i, {3, 1}: -0.125 + 2i, {2, 2}: -25 - 3i, {1, 3}: 1.5e-3, {3, 3}: 6 + 5i}
)

const (
	banner     = usualBanner + "\n"
	realMarket = banner + "% note\n3 3 5\n3 3 6\n1 1 4.0\n3 1 -1.25e-1\n2 2 -2.5e+01\n1 3 1.5e-3\n"
	realBoeing = `A title                                                                 KEY
             4             1             1             2             0
RUA                        3             3             5             0
(16I5)          (16I5)          (3E12.4)
    1    3    4    6
    1    3    2    1    3
  0.4000e+01 -0.1250e+00 -0.2500e+02
  0.1500e-02  0.6000e+01
`
	// Rutherford-Boeing, with fields that touch.
	complexBoeing = `2 3 4
             6             1             1             4
cua                        3             3             5             0
(4I1)           (5I1)           (3E10.4)
1346
13213
0.4000e+010.1000e+01-.1250e+00
0.2000e+01-.2500e+02-.3000e+01
0.1500e-020.0000e+000.6000e+01
0.5000e+01
`
	pexsiPattern = "3 3 5 0\n1 3 4 6\n1 3 2 1 3\n"
	realPEXSI    = pexsiPattern + "4 -1.25e-1\n-2.5e+01 1.5e-3 6\n"
)

type sample struct {
	name, data string
	want       cells
}

func textSamples() []sample {
	return []sample{
		{"real Matrix Market", realMarket, realCells},
		{"complex Matrix Market", "%%MatrixMarket matrix coordinate complex general\n3 3 5\n1 1 4 1\n3 1 -.125 2\n2 2 -25 -3\n1 3 1.5e-3 0\n3 3 6 5\n", complexCells},
		{"Harwell-Boeing", realBoeing, realCells},
		{"Rutherford-Boeing", complexBoeing, complexCells},
		{"real PEXSI text", realPEXSI, realCells},
		{"PEXSI text with a right-hand side", realPEXSI + "1 2 3\n", realCells},
		{"complex PEXSI text", pexsiPattern + "4 1 -.125 2 -25 -3 1.5e-3 0 6 5\n", complexCells},
	}
}

func binarySamples() (samples []sample) {
	rows := []int32{1, 3, 2, 1, 3}
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		for kind, values := range []any{[]float64{4, -0.125, -25, 1.5e-3, 6}, []complex128{4 + 1i, -0.125 + 2i, -25 - 3i, 1.5e-3, 6 + 5i}} {
			want, name := []cells{realCells, complexCells}[kind], fmt.Sprint(order, kind)
			samples = append(samples,
				sample{"PEXSI " + name, encode(order, []int32{3, 5, 4, 1, 3, 4, 6, 5}, rows, int32(5), values), want},
				sample{"ELSI " + name, encode(order, [16]int64{170915, -910910, int64(kind), 3, 2, 5}, []int64{1, 3, 4}, rows, values), want},
				sample{"old ELSI " + name, encode(order, [16]int32{170915, -910910, int32(kind), 3, 2, 5}, []int32{1, 3, 4}, rows, values), want})
		}
	}
	return samples
}

func allSamples() []sample { return append(textSamples(), binarySamples()...) }

func TestEveryFormatPlainGzippedAndPiped(t *testing.T) {
	for _, s := range append(allSamples(), containerSamples()...) {
		half := len(s.data) / 2
		for _, data := range []string{s.data, gzipped(s.data), gzipped(gzipped(s.data)), gzipped(s.data[:half]) + gzipped(s.data[half:])} {
			got := expect(t, s.name, data, s.want)
			if got.N != 3 || got.Complex != maps.Equal(s.want, complexCells) || got.symmetric || got.Format == ELSI && got.Electrons != 2 {
				t.Errorf("%s: %+v", s.name, got)
			}
			piped, err := loadSource(comm.Self(), &source{in: strings.NewReader(data)}, Options{})
			if err != nil || !maps.Equal(piped.cells, s.want) {
				t.Errorf("%s from a pipe: %v, %v", s.name, piped.cells, err)
			}
		}
	}
}

func TestVariantsGiveTheCleanResult(t *testing.T) {
	replace := func(from, to string) func(string) string {
		return func(text string) string { return regexp.MustCompile(from).ReplaceAllString(text, to) }
	}
	variants := map[string]func(string) string{
		"CRLF": replace("\n", "\r\n"), "CR": replace("\n", "\r"), "tabs": replace(" +", "\t"), "trailing blanks": replace("\n", "  \n"),
		"blank lines": replace("\n", "\n\n \t\n"), "leading blank line": replace(`\A`, "\n"), "no last newline": replace(`\n\z`, ""),
		"DOS end": replace(`\z`, "\x1a"), "D exponents": replace(`e([+-])`, "D$1"), "d exponents": replace(`e([+-])`, "d$1"),
		"upper case": strings.ToUpper, "lower case": strings.ToLower, "mark": replace(`\A`, "\ufeff"),
		"UTF-16LE": func(text string) string { return asUTF16(binary.LittleEndian, "\ufeff"+text) },
		"UTF-16BE": func(text string) string { return asUTF16(binary.BigEndian, "\ufeff"+text) },
	}
	for _, s := range textSamples() {
		for name, vary := range variants {
			expect(t, s.name+", "+name, vary(s.data), s.want)
			expect(t, s.name+", gzipped "+name, gzipped(vary(s.data)), s.want)
		}
	}
}

func TestMatrixMarketKinds(t *testing.T) {
	for text, want := range map[string]cells{
		"coordinate integer symmetric\n2 2 2\n1 1 1\n2 1 3":                {{1, 1}: 1, {2, 1}: 3, {1, 2}: 3},
		"coordinate real symmetric\n2 2 3\n1 2 1\n1 2 2\n2 2 5":            {{2, 2}: 5, {2, 1}: 3, {1, 2}: 3},
		"coordinate real symmetric\n3 3 2\n2 1 1\n2 3 2":                   {{2, 1}: 1, {1, 2}: 1, {2, 3}: 2, {3, 2}: 2},
		"coordinate real skew-symmetric\n2 2 1\n2 1 3":                     {{2, 1}: 3, {1, 2}: -3},
		"coordinate complex hermitian\n2 2 2\n2 1 3 4\n2 2 1 0":            {{2, 1}: 3 + 4i, {1, 2}: 3 - 4i, {2, 2}: 1},
		"coordinate complex symmetric\n2 2 1\n2 1 3 4":                     {{2, 1}: 3 + 4i, {1, 2}: 3 + 4i},
		"coordinate real general\n2 2 4\n1 2 1\n1 1 0\n1 2 2\n1 2 4":       {{1, 1}: 0, {1, 2}: 7},
		"coordinate real general\n2 2 2\n1.0 2e0 +1.5-100 % x\n%\n2 1 1q2": {{1, 2}: 1.5e-100, {2, 1}: 100},
		"coordinate real general\n2 2 0":                                   {},
		"array real general\n2 2\n1\n2\n0\n4":                              {{1, 1}: 1, {2, 1}: 2, {1, 2}: 0, {2, 2}: 4},
		"array real symmetric\n2 2\n1\n2\n3":                               {{1, 1}: 1, {2, 1}: 2, {1, 2}: 2, {2, 2}: 3},
		"array real skew-symmetric\n3 3\n1\n2\n3":                          {{2, 1}: 1, {3, 1}: 2, {3, 2}: 3, {1, 2}: -1, {1, 3}: -2, {2, 3}: -3},
		"array complex hermitian\n2 2\n1 0\n2 5\n3 0":                      {{1, 1}: 1, {2, 1}: 2 + 5i, {1, 2}: 2 - 5i, {2, 2}: 3},
	} {
		got, symmetric := expect(t, text, "%%MatrixMarket matrix "+text, want), true
		for at, v := range want {
			opposite, stored := want[[2]int{at[1], at[0]}]
			symmetric = symmetric && stored && v == opposite
		}
		if got.symmetric != symmetric {
			t.Errorf("%q: %+v", text, got)
		}
	}
}

func TestSymmetryOfAGeneralFileIsExact(t *testing.T) {
	for entries, want := range map[string]bool{
		"1 2 0.1\n2 1 0.1": true, "1 2 0\n2 1 -0": true, "1 2 0.1\n2 1 0.10000000000000002": false, "1 2 1\n2 1 -1": false, "1 2 0\n1 1 1": false,
	} {
		if got := must(loadText(banner + "2 2 2\n" + entries)); got.symmetric != want {
			t.Errorf("%q: symmetric is %v", entries, got.symmetric)
		}
	}
}

func TestWhatAHeaderContradictsOrLacksNeedsAFlag(t *testing.T) {
	const hermitian = "%%MatrixMarket matrix coordinate complex hermitian\n1 1 1\n"
	expect(t, "rounding", hermitian+"1 1 2 1e-17\n", cells{{1, 1}: 2 + 1e-17i})
	expectSettled(t, hermitian+"1 1 2 3\n", "--symmetry hermitian", Options{Symmetry: new(Hermitian)}, cells{{1, 1}: 2 + 3i})
	expectSettled(t, "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 2\n2 1\n2 2\n", "--ones", Options{Ones: true}, cells{{1, 2}: 1, {2, 1}: 1, {2, 2}: 1})

	const both = "t\n 3 1 1 1\nRSA 2 2 2 0\n(3I2) (2I2) (2F4.1)\n 1 2 3\n 2 1\n"
	expect(t, "whole and symmetric", both+" 5.0 5.0\n", cells{{2, 1}: 5, {1, 2}: 5})
	expectSettled(t, both+" 5.0 7.0\n", "--symmetry general", Options{Symmetry: new(General)}, cells{{2, 1}: 5, {1, 2}: 7})
}

func TestADeclaredTriangleIsMirroredWhateverTheFlag(t *testing.T) {
	got := must(loadSource(comm.Self(), inMemory("%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 3\n"), Options{Symmetry: new(General)}))
	if !maps.Equal(got.cells, cells{{1, 2}: 3, {2, 1}: 3}) {
		t.Error(got.cells)
	}
	if _, err := loadSource(comm.Self(), inMemory(binarySamples()[0].data), Options{Symmetry: new(Symmetric)}); !strings.Contains(fmt.Sprint(err), "both triangles") {
		t.Errorf("a whole matrix was mirrored: %v", err)
	}
}

func TestOldBytesAfterAnELSIMatrixAreIgnored(t *testing.T) {
	for _, s := range binarySamples() {
		if !strings.Contains(s.name, "ELSI") {
			continue
		}
		for _, data := range []string{s.data + "x", s.data + s.data, gzipped(s.data + strings.Repeat("\xff", 40))} {
			expect(t, s.name, data, s.want)
		}
	}
}

func TestHarwellBoeingKinds(t *testing.T) {
	const lower = " 2 2 2 0\n(3I2) (2I2) (4F4.1)\n 1 3 3\n 1 2\n"
	expect(t, "symmetric", "\n 3 1 1 1 0\nRSA"+lower+" 1.0 2.0\n", cells{{1, 1}: 1, {2, 1}: 2, {1, 2}: 2})
	expect(t, "skew", "%title\n 3 1 1 1\nRZA"+lower+" 0.0 2.0\n", cells{{1, 1}: 0, {2, 1}: 2, {1, 2}: -2})
	expect(t, "Hermitian", "t\n 3 1 1 1\nCHA"+lower+" 1.0 0.0 2.0 3.0\n", cells{{1, 1}: 1, {2, 1}: 2 + 3i, {1, 2}: 2 - 3i})
	expect(t, "right-hand side", "t\n 4 1 1 1 1\nRUA 1 1 1 0\n(2I2) (1I2) (F4.1) (F4.1)\nF 1 0\n 1 2\n 1\n 7.0\n 9.0\n", cells{{1, 1}: 7})
}

// A PEXSI file starts with n, whose bytes may be those of another format's mark.
func TestBinarySizesThatLookLikeMarks(t *testing.T) {
	for _, n := range []int32{0x8b1f, 0xfeff, 0xfffe, '%'} {
		starts := make([]int32, n+1)
		for j := range starts {
			starts[j] = min(int32(j)+1, 2)
		}
		expect(t, fmt.Sprint(n), encode(binary.LittleEndian, n, int32(1), n+1, starts, []int32{1, n, 1}, 2.5), cells{{int(n), 1}: 2.5})
	}
}

func TestPatternOnly(t *testing.T) {
	samples := append(allSamples(),
		sample{name: "Matrix Market pattern", data: "%%MatrixMarket matrix coordinate pattern general\n3 3 6\n1 1\n3 1\n2 2\n1 3\n3 3\n1 1\n"},
		sample{name: "Harwell-Boeing pattern", data: "t\n 2 1 1 0\nPSA 3 3 4 0\n(4I2) (4I2)\n 1 3 4 5\n 1 3 2 3\n"},
		sample{name: "PEXSI pattern", data: pexsiPattern})
	for _, s := range samples {
		var arena offheap.Arena
		m := must(Read[struct{}](must(open(comm.Self(), inMemory(s.data), Options{PatternOnly: true})), &arena))
		if got := fmt.Sprint(m.Start, m.Index, m.Entries, m.Symmetric); got != "[0 2 3 5] [0 2 1 0 2] 5 true" {
			t.Errorf("%s: %s", s.name, got)
		}
		if arena.Free(); s.want == nil {
			expectRefusal(t, s.data, "no values")
		}
	}
}

func TestStoredOrder(t *testing.T) {
	f := must(open(comm.Self(), inMemory("2 2 3 0\n1 4 4\n2 1 2\n5 6 7 and more"), Options{RealOnly: true}))
	rows, values := make([]int32, 3), make([]float64, 3)
	check(f.NextStored(rows[:1], values))
	check(f.NextStored(rows[1:], values[1:]))
	if got := fmt.Sprint(f.ColumnStarts(), rows, values); got != "[0 3 3] [2 1 2] [5 6 7]" || f.NextStored(rows, values) == nil {
		t.Error(got)
	}
}
