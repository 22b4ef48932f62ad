package command_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// judgeAll runs the yardstick on pairs of a matrix and its inverse, in one process since SciPy is slow to load.
// Its reference columns are most of the cost, so each matrix gets them once.
const judgeAll = `
import sys
sys.path.insert(0, sys.argv[1])
import check_inverse
from check_inverse import TOLERANCE, file_errors, inverse_columns
wrong, kept = False, (None, None)
def columns_once(a, columns):
    global kept
    if kept[0] != matrix:
        kept = matrix, inverse_columns(a, columns)
    return kept[1]
check_inverse.inverse_columns = columns_once
for matrix, inverse in zip(sys.argv[2::2], sys.argv[3::2]):
    errors = file_errors(matrix, inverse)
    print(inverse, "error %.1e identity %.1e" % errors)
    wrong |= not all(error <= TOLERANCE for error in errors)
sys.exit(wrong)
`

// identityError returns how far the diagonals of A·X and X·A are from 1, relative to their terms.
func identityError(a, x matrix) (worst float64) {
	sums, sizes := make([]complex128, 2*a.n), make([]float64, 2*a.n)
	for at, v := range a.cells {
		term := v * x.cells[[2]int{at[1], at[0]}]
		for _, k := range []int{at[0], a.n + at[1]} {
			sums[k], sizes[k] = sums[k]+term, sizes[k]+cmplx.Abs(term)
		}
	}
	for k, sum := range sums {
		worst = max(worst, cmplx.Abs(sum-1)/max(sizes[k], 1))
	}
	return worst
}

func TestPublicMatrices(t *testing.T) {
	for kind, counts := range map[string][]int{"ordinary": {1, 4, 6}, "hard": {1, 4}, "small": {1, 4}} {
		t.Run(kind, func(t *testing.T) {
			if t.Parallel(); os.Getenv("PSELINV_LARGE_TESTS") == "" {
				counts = []int{4}
			}
			f, pairs := newFolder(t), []string{}
			for _, path := range shared(t, "matrices/"+kind+"/*") {
				a := f.parse(string(must(os.ReadFile(path))))
				for _, ranks := range counts {
					output := fmt.Sprintf("%s.%d.mtx", filepath.Base(path), ranks)
					f.succeed(ranks, "invert -o", output, path)
					x := f.parse(f.read(output))
					if worst := identityError(a, x); len(x.cells) != len(a.cells) || !(worst <= 1e-8) {
						t.Errorf("%s: %d entries for %d, and the sums are off by %.1e", output, len(x.cells), len(a.cells), worst)
					}
					pairs = append(pairs, path, output)
				}
			}
			t.Run("yardstick", func(t *testing.T) { folder{t, f.path}.askYardstick(pairs) })
		})
	}
}

func (f folder) askYardstick(pairs []string) {
	const python = "/usr/bin/python3"
	yardstick := filepath.Dir(shared(f.T, "yardstick/check_inverse.py")[0])
	if exec.Command(python, "-c", "import scipy").Run() != nil {
		f.Skip("python3-scipy is absent")
	}
	judge := exec.Command(python, append([]string{"-B", "-c", judgeAll, yardstick}, pairs...)...)
	judge.Dir, judge.Env = f.path, append(os.Environ(), "OPENBLAS_NUM_THREADS=1")
	if got := f.finish(judge); got.status != 0 {
		f.Errorf("%s%s", got.stdout, got.stderr)
	}
}

func TestPublicHarwellBoeingFiles(t *testing.T) {
	f := newFolder(t)
	for _, path := range shared(t, "formats/harwell-boeing/*.[rc][us]a") {
		if r := f.report(alone, "invert --symmetry general", path); r.Accuracy > 1e-8 || strings.HasSuffix(path, ".rsa") && r.Factorisation != "LDLT" {
			t.Errorf("%s: %+v", path, r)
		}
	}
}

func TestPublicInvalidFiles(t *testing.T) {
	f := folder{t, filepath.Dir(shared(t, "formats/matrix-market/invalid/*")[0])}
	for _, name := range f.names() {
		f.refuse(alone, 1, "invert "+name, name, "line ")
	}
}

func TestBandEnergyOfTheELSIPair(t *testing.T) {
	r := newFolder(t).report(2, "density --temperature 1e-4 --ranks-per-pole 1", shared(t, "matrices/dft/[HS]_real.csc")...)
	if math.Abs(r.Electrons-224) > 1e-8 || math.Abs(r.BandEnergy+2622.88214509316) > 1e-6 {
		t.Errorf("%+v", r)
	}
}
