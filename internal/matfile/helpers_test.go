package matfile

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"io"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

// cells maps a row and a column, from 1, to a value.
type cells map[[2]int]complex128

type loaded struct {
	Header
	cells     cells
	symmetric bool
}

func inMemory(data string) *source {
	return &source{name: "a.dat", in: strings.NewReader(data), data: strings.NewReader(data), size: int64(len(data))}
}

func loadSource(c comm.Comm, src *source, options Options) (loaded, error) {
	f, err := open(c, src, options)
	if err != nil {
		return loaded{}, err
	}
	return loadFile(f)
}

func loadFile(f *File) (loaded, error) {
	defer f.Close()
	var arena offheap.Arena
	defer arena.Free()
	m, err := Read[complex128](f, &arena)
	if err != nil {
		return loaded{}, err
	}
	result := loaded{f.Header, cells{}, m.Symmetric}
	for i := range m.Count() {
		for k := m.Start[i]; k < m.Start[i+1]; k++ {
			if k > m.Start[i] && m.Index[k] <= m.Index[k-1] {
				panic("a row does not ascend")
			}
			result.cells[[2]int{m.First + i + 1, int(m.Index[k]) + 1}] = m.Values[k]
		}
	}
	return result, nil
}

func loadText(data string) (loaded, error) {
	return loadSource(comm.Self(), inMemory(data), Options{Threads: 3})
}

func expect(t *testing.T, name, data string, want cells) loaded {
	t.Helper()
	got, err := loadText(data)
	if err != nil {
		t.Errorf("%s: %v", name, err)
	} else if !maps.Equal(got.cells, want) {
		t.Errorf("%s: got %v, want %v", name, got.cells, want)
	}
	return got
}

func expectRefusal(t *testing.T, data string, phrases ...string) {
	t.Helper()
	_, err := loadText(data)
	if fault.CodeOf(err) != fault.File || !strings.HasPrefix(err.Error(), "a.dat: ") || strings.Contains(err.Error(), "\n") {
		t.Errorf("%.200q: got %v, want one line about the file", data, err)
		return
	}
	for _, phrase := range phrases {
		if !strings.Contains(err.Error(), phrase) {
			t.Errorf("%.200q: %q lacks %q", data, err, phrase)
		}
	}
}

// expectSettled wants a refusal that names the flag, and the cells under the options that the flag stands for.
func expectSettled(t *testing.T, data, flag string, settled Options, want cells) {
	t.Helper()
	expectRefusal(t, data, flag)
	if got, err := loadSource(comm.Self(), inMemory(data), settled); err != nil || !maps.Equal(got.cells, want) {
		t.Errorf("%q with %s: %v, %v", data, flag, got.cells, err)
	}
}

// created is the output of rank 0.
func created(c comm.Comm, path string) io.WriteCloser {
	if c.Rank() != 0 {
		return nil
	}
	return must(os.Create(path))
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func gzipped(data string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	must(w.Write([]byte(data)))
	check(w.Close())
	return packed.String()
}

func encode(order binary.ByteOrder, parts ...any) string {
	var data []byte
	for _, part := range parts {
		data = must(binary.Append(data, order, part))
	}
	return string(data)
}

func asUTF16(order binary.ByteOrder, text string) string {
	return encode(order, utf16.Encode([]rune(text)))
}

// shared returns the content of the public files that match, by name.
func shared(t *testing.T, pattern string) map[string]string {
	files := map[string]string{}
	for _, path := range must(filepath.Glob(filepath.Join("../../../shared", pattern))) {
		files[filepath.Base(path)] = string(must(os.ReadFile(path)))
	}
	if len(files) == 0 {
		t.Skipf("../shared/%s is absent", pattern)
	}
	return files
}
