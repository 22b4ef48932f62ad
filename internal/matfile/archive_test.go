package matfile

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/pselinv/pselinv/internal/sys/comm"
)

// tarred and zipped take names and contents in turn.
func tarred(files ...string) string {
	var data bytes.Buffer
	w := tar.NewWriter(&data)
	for file := range slices.Chunk(files, 2) {
		check(w.WriteHeader(&tar.Header{Name: file[0], Size: int64(len(file[1]))}))
		must(w.Write([]byte(file[1])))
	}
	check(w.Close())
	return data.String()
}

func zipped(method uint16, files ...string) string {
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	for file := range slices.Chunk(files, 2) {
		must(must(w.CreateHeader(&zip.FileHeader{Name: file[0], Method: method})).Write([]byte(file[1])))
	}
	check(w.Close())
	return data.String()
}

func npyOf(descr, shape string, values any) string {
	return string(npyHeader(descr, shape)) + encode(binary.LittleEndian, values)
}

var (
	realValues = []float64{4, -0.125, -25, 1.5e-3, 6}
	realRows   = []int32{0, 2, 1, 0, 2}
	realStarts = []int32{0, 2, 3, 5}
)

func npzOf(method uint16, pointers, rows []int32) string {
	return zipped(method, "format.npy", npyOf("|S3", "", []byte("csc")), "shape.npy", npyOf("<i8", "2,", []int64{3, 3}), "data.npy", npyOf("<f8", "5,", realValues),
		"indptr.npy", npyOf("<i4", fmt.Sprint(len(pointers), ","), pointers), "indices.npy", npyOf("<i4", fmt.Sprint(len(rows), ","), rows))
}

// sparseVector is a one-dimensional array of SciPy, of length 3, that stores a 7.
func sparseVector(format string, indices ...string) string {
	return zipped(zip.Store, append(indices, "format.npy", npyOf("|S3", "", []byte(format)), "shape.npy", npyOf("<i8", "1,", int64(3)), "data.npy", npyOf("<f8", "1,", 7.0))...)
}

func matElement(kind uint32, parts ...any) []byte {
	data := encode(binary.LittleEndian, parts...)
	return []byte(encode(binary.LittleEndian, kind, uint32(len(data)), []byte(data), make([]byte, -len(data)&7)))
}

func matValue(class uint32, rows, cols int32, name string, parts ...any) []byte {
	return matElement(matrixElement, append([]any{matElement(6, class, uint32(0)), matElement(5, rows, cols), matElement(1, []byte(name))}, parts...)...)
}

func matFile(version string, compressed bool, variables ...[]byte) string {
	text := fmt.Sprintf("%-124s%sIM", "MATLAB 5.0 MAT-file", version)
	for _, v := range variables {
		if compressed {
			var data bytes.Buffer
			w := zlib.NewWriter(&data)
			must(w.Write(v))
			check(w.Close())
			v = matElement(compressedElement, data.Bytes())[:8+data.Len()]
		}
		text += string(v)
	}
	return text
}

func containerSamples() []sample {
	const level5 = "\x00\x01"
	matrix := func(name string) []byte {
		return matValue(sparseClass, 3, 3, name, matElement(5, realRows), matElement(5, realStarts), matElement(9, realValues))
	}
	nested := matValue(structClass, 1, 1, "s", matElement(5, int32(2)), matElement(1, []byte("c\x00")), matValue(cellClass, 1, 1, "", matrix("")))
	var samples []sample
	for _, s := range [][2]string{
		{"npz", npzOf(zip.Store, realStarts, realRows)}, {"compressed npz", npzOf(zip.Deflate, realStarts, realRows)},
		{"compressed MAT-file", matFile(level5, true, matrix("A"))}, {"zip", zipped(zip.Deflate, "__MACOSX/._A.csv", "x", "A.csv", realCSV, "README", "x")},
		{"collection", gzipped(tarred("a/", "", "a/a_b.mtx", banner+"3 1 1\n2 1 7\n", "a/a.mtx", realMarket, "a/a_coord.mtx", "x"))},
		{"Rutherford-Boeing collection", gzipped(tarred("./a/a.txt", "notes", "./a/a.rb", realBoeing))},
		{"npz in a tar", tarred("A.npz", npzOf(zip.Store, realStarts, realRows))}, {"gzip in a tar", tarred("A.mtx.gz", gzipped(realMarket))},
		{"MAT-file", matFile(level5, false, nested)},
		{"MAT-file of level 4", encode(binary.BigEndian, []int32{1002, 6, 3, 0, 2}, []byte("A\x00"), []float64{1, 3, 2, 1, 3, 3, 1, 1, 2, 3, 3, 3}, realValues, 0.0)},
	} {
		samples = append(samples, sample{s[0], s[1], realCells})
	}
	return samples
}

// checksummed counts the first of containerSamples, whose every number has a checksum over it.
const checksummed = 7

func TestChoosingAMember(t *testing.T) {
	two := tarred("x/H.mtx", realMarket, "x/S.csv", "i,j,a,b\n1,1,7,8\n")
	expectRefusal(t, two, "of x/H.mtx, x/S.csv", "--matrix")
	for _, c := range []struct {
		data    string
		options Options
		want    string
	}{
		{two, Options{Name: "H"}, fmt.Sprint(realCells)}, {two, Options{Name: "x/S.csv:b"}, "[1 1]:(8+0i)"}, {two, Options{Name: "T"}, "only x/H.mtx, x/S.csv"},
		{two, Options{Name: "H:a"}, "a.dat:x/H.mtx: the file holds one matrix"},
		{containerSamples()[4].data, Options{Role: Vectors, Rows: 3}, "map[[2 1]:(7+0i)]"}, {containerSamples()[5].data, Options{Role: Vectors, Rows: 3}, "no right-hand sides"},
		{tarred("a.tar", tarred("a.mtx", realMarket)), Options{}, "inside an archive"}, {tarred("a\n.mtx", banner+"x"), Options{}, "a.dat:a?.mtx: line 2"},
	} {
		if got, err := loadSource(comm.Self(), inMemory(c.data), c.options); !strings.Contains(fmt.Sprint(got.cells, err), c.want) {
			t.Errorf("%+v: got %v, %v; want %s", c.options, got.cells, err, c.want)
		}
	}
}

func TestOctaveLabelsASparseLogicalMatrixAsDense(t *testing.T) {
	const bytesClass = 9
	mask := matValue(bytesClass|logicalFlag, 2, 2, "A", matElement(5, []int32{1, 0}), matElement(5, []int32{0, 1, 2}), matElement(9, 1.0, 1.0))
	expect(t, "logical", matFile("\x00\x01", true, mask), cells{{2, 1}: 1, {1, 2}: 1})
}

func TestBadContainers(t *testing.T) {
	for _, c := range [][]string{
		{encode(binary.BigEndian, []int32{1211216, 2, 2, 2, 1, 1, 0, 1}, 1.0, 1.0), "PETSc"}, {asUTF16(binary.LittleEndian, realMarket), "UTF-8"},
		{swap(matFile("\x00\x02", false), "5.0", "7.3") + "\x89HDF", "7.3", "-v7"}, {"\x89HDF\r\n\x1a\n\x00", "HDF5"}, {matFile("\x00\x01", false), "no matrix"},
		{zipped(zip.Store, "[Content_Types].xml", "", "xl/workbook.xml", ""), "CSV"}, {zipped(zip.Store), "no matrix"},
		{npzOf(zip.Store, []int32{1, 2, 3, 5}, realRows), "first pointer"}, {npzOf(zip.Store, []int32{0, 3, 2, 5}, realRows), "2 follows 3"},
		{npzOf(zip.Store, []int32{0, 5, 2, 5}, realRows), "2 follows 5"}, {npzOf(zip.Store, []int32{0, 2, 5}, realRows), "3 pointers"},
		{npzOf(zip.Store, []int32{0, 2, 3, 6}, append(realRows[:5:5], 1)), "too few"}, {npzOf(zip.Store, realStarts, []int32{0, 3, 1, 0, 2}), "row 3 is out of range: indices run from 0 to 2"},
		{npyOf("<f8", "2000000000, 2000000000", 1.0), "too large"}, {npyOf("<f8", "2, 2", 1.0), "truncated"},
	} {
		expectRefusal(t, c[0], c[1:]...)
	}
}

func TestDamagedContainersAreNeverMisread(t *testing.T) {
	for k, s := range containerSamples() {
		for at := 0; at < len(s.data); at += 1 + len(s.data)/300 {
			damaged := []string{s.data[:at]}
			if k < checksummed {
				damaged = append(damaged, s.data[:at]+string([]byte{s.data[at] ^ 0x10})+s.data[at+1:])
			}
			for _, data := range damaged {
				if got, err := loadText(data); err == nil && !maps.Equal(got.cells, s.want) {
					t.Errorf("%s, damaged at byte %d, gave %v", s.name, at, got.cells)
				}
			}
		}
	}
}

func TestExpansionIsBounded(t *testing.T) {
	const limit = 1 << 17
	padding, zeros := strings.Repeat("\n", limit), make([]byte, 100*100)
	for name, data := range map[string]string{
		"gzip": gzipped(realMarket + padding), "table": gzipped(gzipped(realCSV + padding)), "zip": zipped(zip.Deflate, "A.mtx", realMarket+padding),
		"tar": gzipped(tarred("README", padding, "A.mtx", realMarket)), "gzip in a tar": tarred("A.gz", gzipped(realMarket+padding)),
		"narrow numbers": zipped(zip.Deflate, "A.npy", npyOf("|u1", "100, 100", zeros)),
		"MAT-file":       matFile("\x00\x01", true, matValue(4, 1, limit, "text", matElement(2, []byte(padding))), matValue(6, 1, 1, "A", matElement(9, 1.0))),
	} {
		for _, piped := range []bool{false, true} {
			for _, allowed := range []int64{limit, 2 * limit} {
				src := inMemory(data)
				if piped {
					src = &source{in: strings.NewReader(data)}
				}
				_, err := loadSource(comm.Self(), src, Options{MaxUnpacked: allowed})
				if refused := err != nil && strings.Contains(err.Error(), "--max-unpacked"); allowed == limit && !refused || allowed > limit && err != nil {
					t.Errorf("%s within %d bytes: %v", name, allowed, err)
				}
			}
		}
	}
	// A declared size is refused before anything is unpacked.
	var data bytes.Buffer
	check(tar.NewWriter(&data).WriteHeader(&tar.Header{Name: "A.mtx", Size: freeExpansion + 1}))
	expectRefusal(t, gzipped(data.String()), "truncated")
}
