package matfile

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/offheap"
	"github.com/pselinv/pselinv/internal/testkit/local"
)

// held is what SciPy says that a file holds.
type held struct {
	Path    string
	Shape   [2]int
	Complex bool
	Entries [][4]float64
}

func (h held) cells() cells {
	all := cells{}
	for _, e := range h.Entries {
		all[[2]int{int(e[0]), int(e[1])}] += complex(e[2], e[3])
	}
	return all
}

func askSciPy(t *testing.T, args ...string) (files []held) {
	const python = "/usr/bin/python3"
	if exec.Command(python, "-c", "import scipy").Run() != nil {
		t.Skip("python3-scipy is absent")
	}
	command := exec.Command(python, append([]string{"-B", "testdata/scipy_files.py"}, args...)...)
	command.Env, command.Stderr = append(os.Environ(), "OPENBLAS_NUM_THREADS=1"), os.Stderr
	check(json.Unmarshal(must(command.Output()), &files))
	return files
}

func loadPath(path string, options Options) (loaded, error) {
	f, err := Open(comm.Self(), path, options)
	if err != nil {
		return loaded{}, err
	}
	return loadFile(f)
}

func TestWhatSciPyAndMATLABWrite(t *testing.T) {
	folder := t.TempDir()
	files := askSciPy(t, "write", folder)
	for _, want := range files {
		var options Options
		if want.Shape[0] != want.Shape[1] {
			options = Options{Role: Vectors, Rows: want.Shape[0]}
		}
		got, err := loadPath(want.Path, options)
		if err != nil || [2]int{got.N, got.Cols} != want.Shape || got.Complex != want.Complex || !maps.Equal(got.cells, want.cells()) {
			t.Errorf("%s: %v, %+v; want %v", want.Path, err, got, want.cells())
		}
	}
	if t.Log(len(files), "matrices"); len(files) < 150 {
		t.Error("too few")
	}
	for name, phrase := range map[string]string{
		"pickled.npz": "save_npz", "formless.npz": "CSR or CSC", "nan.npz": "not finite", "oblong.npz": "4 x 6", "half.npy": "float64",
		"several.npz": "of A, B: give --matrix", "pencil.mat": "of H, S: give --matrix", "pencil.mat:T": "only H, S", "text.mat": "no matrix", "csr_f8.npz:data": "no name",
	} {
		if _, err := loadPath(filepath.Join(folder, name), Options{}); err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("%s: got %v, want %q", name, err, phrase)
		}
	}
	// savemat writes a vector as a row.
	for _, name := range []string{"sparse_f8_v4.mat", "dense_f8_v7.mat", "problem.mat", "several.npz"} {
		if got, err := loadPath(filepath.Join(folder, name), Options{Role: Vectors, Rows: 6}); err != nil || got.Cols != 1 || got.cells[[2]int{6, 1}] == 0 && name != "several.npz" {
			t.Errorf("the right-hand side in %s: %v, %v", name, got.cells, err)
		}
	}
}

func firstColumns[T sparse.Scalar](m *Matrix[T], count int) []T {
	values := make([]T, m.N*m.Count())
	for i := range m.Count() {
		for k := m.Start[i]; k < m.Start[i+1]; k++ {
			values[int(m.Index[k])*m.Count()+i] = m.Values[k]
		}
	}
	return values[:count*m.Count()]
}

// saveEveryWay writes a matrix, its transpose and its first columns from three ranks, and notes what each file should hold.
func saveEveryWay[T sparse.Scalar](folder, text string, matrix cells, want map[string]cells) {
	for _, name := range []string{"a.npz", "a.csv", "turned.npz", "turned.csv", "vectors1.npy", "vectors2.npy", "vectors2.npz", "vectors1.csv", "vectors2.csv", "vectors2.mtx"} {
		path, turned, count := filepath.Join(folder, fmt.Sprintf("%T_%s", T(0), name)), strings.HasPrefix(name, "turned"), strings.Count(name, "1")+2*strings.Count(name, "2")
		local.Run(3, 1, func(c comm.Comm) {
			var arena offheap.Arena
			defer arena.Free()
			m, out := must(Read[T](must(open(c, inMemory(text), Options{})), &arena)), created(c, path)
			if count == 0 {
				check(Save(c, out, Style{Name: path, Transposed: turned, Threads: 2}, &m.Rows, m.Values))
			} else {
				check(SaveVectors(c, out, Style{Name: path, Threads: 2}, m.N, m.First, count, firstColumns(m, count)))
			}
		})
		want[path] = cells{}
		for k := range 3 * count {
			at := [2]int{k%3 + 1, k/3 + 1}
			want[path][at] = matrix[at]
		}
		for at, v := range matrix {
			if turned {
				want[path][[2]int{at[1], at[0]}] = v
			} else if count == 0 {
				want[path][at] = v
			}
		}
	}
}

func TestSciPyAndOurselvesReadWhatIsWritten(t *testing.T) {
	folder, want, args := t.TempDir(), map[string]cells{}, []string{"read"}
	saveEveryWay[float64](folder, realMarket, realCells, want)
	saveEveryWay[complex128](folder, complexBoeing, complexCells, want)
	for path := range want {
		var options Options
		if args = append(args, path); strings.Contains(filepath.Base(path), "vectors") {
			options = Options{Role: Vectors, Rows: 3}
		}
		if got, err := loadPath(path, options); err != nil || !maps.Equal(got.cells, want[path]) {
			t.Errorf("%s: %v, %v; want %v", path, err, got.cells, want[path])
		}
	}
	for _, got := range askSciPy(t, args...) {
		if !maps.Equal(got.cells(), want[got.Path]) || got.Complex != strings.Contains(got.Path, "complex128") {
			t.Errorf("%s: SciPy reads %v, want %v", got.Path, got.cells(), want[got.Path])
		}
	}
}
