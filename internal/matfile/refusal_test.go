package matfile

import (
	"encoding/binary"
	"maps"
	"math"
	"runtime"
	"strings"
	"testing"
)

func TestBadFilesNameTheCauseAndTheLine(t *testing.T) {
	const symmetric = "%%MatrixMarket matrix coordinate real symmetric\n"
	boeing := func(from, to string) string { return strings.Replace(realBoeing, from, to, 1) }
	little := func(parts ...any) string { return encode(binary.LittleEndian, parts...) }
	for _, c := range [][]string{
		{"", "empty"}, {" \n\n", "empty"}, {gzipped(""), "empty"},
		{"hello\n", "line 1", "Matrix Market"},
		{"% note\n" + realMarket, "line 1", "banner"},
		{"\x00\x01\x02\x03\x04", "format"},
		{"PK\x03\x04rest", "zip"}, {gzipped(strings.Repeat("x", 257) + "ustar\x00" + strings.Repeat("x", 300)), "tar"},
		{"%%MatrixMarket matrix coordinate real\n", "line 1", "banner"},
		{"%%MatrixMarket matrix coordinate quaternion general\n", "line 1", "quaternion"},
		{"%%MatrixMarket vector array real general\n1\n1\n", "line 1", "not square"},
		{"%%MatrixMarket matrix coordinate pattern general\n1 1 1\n1 1\n", "line 1", "no values"},
		{banner + "%\n", "line 2", "size line"},
		{banner + "2 2\n", "line 2", "size line"},
		{banner + "2 3 1\n1 1 1\n", "line 2", "not square"},
		{banner + "0 0 0\n", "line 2", "empty"},
		{banner + "2 2 -1\n", "line 2", "negative"},
		{banner + "2 2 2\n1 1 1\n2 2 x\n", "line 4", `"x" is not a number`},
		{banner + "2 2 2\r\n\r\n1 1 1\r\n2 2 1,5\r\n", "line 5", "decimal point"},
		{banner + "2 2 2\n1 1 1\n3 2 1\n", "line 4", "row 3 is out of range"},
		{banner + "2 2 2\n1 0 1\n2 2 1\n", "line 3", "column 0 is out of range"},
		{banner + "2 2 1\n4294967297 1 1\n", "line 3", "out of range"},
		{banner + "2 2 1\n18446744073709551617 1 1\n", "line 3", "too large"},
		{banner + "2 2 1\n1.5 1 1\n", "line 3", "whole number"},
		{banner + "2 2 1\n1 1 1e309\n", "line 3", "overflows"},
		{banner + "2 2 1\n1 1 1D+309\n", "line 3", "overflows"},
		{banner + "2 2 1\n1 1 NaN\n", "line 3", "not finite"},
		{banner + "2 2 1\n1 1 -Infinity\n", "line 3", "not finite"},
		{banner + "2 2 1\n1 1 1.5-2\n", "line 3", "not a number"},
		{banner + "2 2 1\n1 1 1.5\x00\x00", "line 3", "not a number"},
		{banner + "2 2 1\n1 1 1 0\n", "line 3", "3 numbers"},
		{banner + "2 2 2\n1 1 1\n2 2\n", "line 4", "3 numbers"},
		{banner + "2 2 3\n1 1 1\n2 2 1\n\n", "line 4", "2 of the 3"},
		{banner + "2 2 1\n1 1 1\n\n2 2 1\n", "line 5", "too many"},
		{banner + "2 2 1\n" + strings.Repeat("1", longestLine+1), "line 3", "too long"},
		{"%%MatrixMarket matrix array real general\n2 2\n1 2\n3 4\n", "line 3", "1 number"},
		{symmetric + "2 2 3\n1 1 1\n2 1 5\n1 2 5\n", "line 5", "both triangles", "(1, 2) and (2, 1)"},
		{boeing("RUA", "RUE"), "line 3", "elemental"},
		{boeing("3             5", "4             5"), "line 3", "not square"},
		{boeing("(3E12.4)", "(3A12)"), "line 4", "format"},
		{boeing("(3E12.4)", ""), "line 4", "formats"},
		{boeing("1    3    4    6", "0    2    3    5"), "line 5", "first pointer"},
		{boeing("3    4    6", "4    3    6"), "line 5", "fall"},
		{boeing("4    6", "4    5"), "line 5", "declares 5"},
		{boeing("2    1    3", "2    1    4"), "line 6", "out of range"},
		{boeing("2    1    3", "2    1    3    3"), "line 6", "found more"},
		{boeing("2    1    3", "2         3"), "line 6", "expected 5 numbers"},
		{boeing(" -0.2500e+02", "************"), "line 7", "not a number"},
		{boeing("e+01\n", "e+0"), "line 8", "truncated"},
		{realBoeing + "  0.1000e+01\n", "line 9", "too many"},
		{diagonalBoeing(2, "(2E12.4)", "           1           2\n"), "line 7", "decimal point"},
		{pexsiPattern + "1 2 3 4\n", "line 4", "truncated"},
		{pexsiPattern + "1 2 3 4 5 6\n", "line 4", "6 numbers", "5 entries has 5 if real and 10 if complex"},
		{pexsiPattern + "1 2\n3 y 5\n", "line 5", "not a number"},
		{"2 2 2 0\n1 2 3\n1 2\n1 2 3 4\n", "line 4", "cannot tell"},
		{"2 3 2 0\n1 2 3\n1 2\n1 2\n", "line 1", "not square"},
		{little([]int32{1, 1, 2, 1, 2, 1, 1, 1}, math.NaN()), "row 1 and column 1", "not finite"},
		{little([]int32{1, 1, 2, 1, 2, 7, 1, 1}, 1.0), "announces 7 row indices"},
		{little([]int32{1, 1, 2, 1, 2, 1, 2, 1}, 1.0), "out of range"},
		{little([]int32{1, 1, 2, 1, 2, 1, 1, 1}, 1.0, 2.0, 3.0), "too long"},
	} {
		expectRefusal(t, c[0], c[1:]...)
	}
}

func TestAbsurdHeadersAllocateNothing(t *testing.T) {
	for _, data := range []string{
		banner + "2000000000 2000000000 3\n1 1 1\n2 2 1\n3 3 1\n",
		banner + "2000000000 2000000000 9000000000000\n1 1 1\n",
		banner + "3 3 9223372036854775807\n1 1 1\n",
		banner + "4294967299 4294967299 1\n1 1 1\n",
		"%%MatrixMarket matrix array real general\n2000000000 2000000000\n1\n",
		"t\n 3 1 1 1\nRUA 2000000000 2000000000 2000000000 0\n(3I2) (2I2) (2F4.1)\n 1 2 3\n",
		"2000000000 2000000000 2000000000 0\n1 2 3 4 5\n",
		encode(binary.LittleEndian, []int32{2e9, 2e9, 2e9 + 1, 1, 2}),
		encode(binary.LittleEndian, [16]int64{170915, 0, 0, 2e9, 0, math.MaxInt64}),
	} {
		for _, data := range []string{data, gzipped(data)} {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			expectRefusal(t, data, "too large")
			if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 2<<20 {
				t.Errorf("%q: allocated %d bytes", data, after.TotalAlloc-before.TotalAlloc)
			}
		}
	}
}

func TestDamagedGzipIsNeverMisread(t *testing.T) {
	for _, s := range append(textSamples(), binarySamples()[:2]...) {
		packed := gzipped(s.data)
		for k := 1; k < len(packed); k += 3 {
			expectRefusal(t, packed[:k])
			flipped := packed[:k] + string([]byte{packed[k] ^ 0x10}) + packed[k+1:]
			if got, err := loadText(flipped); err == nil && !maps.Equal(got.cells, s.want) {
				t.Errorf("%s: a flip in byte %d gave %v", s.name, k, got.cells)
			}
		}
	}
}

// The damage lies beyond what is read to recognise the format.
func TestLongGzipIsCheckedToItsEnd(t *testing.T) {
	padding := strings.Repeat("\n", 8*headBytes)
	for _, data := range []string{realMarket, realBoeing, realPEXSI, "t\n 4 1 1 1 1\nRUA 1 1 1 0\n(2I2) (1I2) (F4.1) (F4.1)\nF 1 0\n 1 2\n 1\n 7.0\n 9.0\n"} {
		packed := gzipped(data + padding)
		expectRefusal(t, packed[:len(packed)-1], "truncated")
		expectRefusal(t, packed[:len(packed)-8]+"junkjunk", "corrupt")
	}
}

func TestTruncatedFilesAreRefused(t *testing.T) {
	for _, s := range append(binarySamples(), sample{data: strings.TrimSpace(realBoeing)}, sample{data: strings.TrimSpace(complexBoeing)}) {
		for k := range len(s.data) {
			// Only its length tells a complex PEXSI file from a real one.
			if !strings.HasPrefix(s.name, "PEXSI") || k != 56+5*8 {
				expectRefusal(t, s.data[:k])
			}
		}
	}
}
