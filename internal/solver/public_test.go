package solver_test

import (
	"cmp"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/pselinv/pselinv/internal/matfile"
	"github.com/pselinv/pselinv/internal/solver"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/offheap"
	"github.com/pselinv/pselinv/internal/testkit/local"
)

func publicMatrices(t *testing.T, pattern string) []string {
	paths, _ := filepath.Glob(filepath.Join(cmp.Or(os.Getenv("PSELINV_SHARED_DIR"), "../../../shared"), "matrices", pattern))
	if len(paths) == 0 {
		t.Skip("the public matrices are absent")
	}
	return paths
}

func readFile[T sparse.Scalar](t *testing.T, file *matfile.File) (*matfile.Matrix[T], sparse.Pattern) {
	var arena offheap.Arena
	t.Cleanup(arena.Free)
	m, err := matfile.Read[T](file, &arena)
	must(t, err)
	return m, m.Pattern(1)
}

func readReal(t *testing.T, c comm.Comm, path string) (*matfile.Matrix[float64], sparse.Pattern) {
	file, err := matfile.Open(c, path, matfile.Options{})
	must(t, err)
	defer file.Close()
	return readFile[float64](t, file)
}

// The sums of these matrices look right while entries are wrong.
func TestSmallPublicMatricesAgainstExactInverse(t *testing.T) {
	for _, path := range publicMatrices(t, "small/*.mtx") {
		file, _ := readReal(t, comm.Self(), path)
		m := newProblem(file.N, false)
		for i := range m.n {
			for e, j := range file.Line(i) {
				m.set(i, int(j), complex(file.Values[file.Start[i]+int64(e)], 0))
			}
		}
		x, s := m.exactInverse(), m.deal(comm.Self(), 1, sparse.Full)
		for which := range sparse.AllSelections.Each {
			for trial := range 8 {
				options := solver.Options{Rung: solver.Rung(trial / 2), MaxWidth: trial % 2}
				actual, _, err := wildCase[float64](m, x, s, s, which, options)
				if err != nil && options.Rung == 0 || !(actual <= 1e-8) {
					t.Errorf("%s, selection %d, rung %d, width %d: error %.1e, %v", path, which, options.Rung, options.MaxWidth, actual, err)
				}
			}
		}
	}
}

// A saddle point in unlike units. Entry 43 of its diagonal is small only as the matrix is given.
func TestSmallUnitsCountToo(t *testing.T) {
	path := publicMatrices(t, "small/mixed_units.mtx")[0]
	local.Run(2, 1, func(c comm.Comm) {
		m, pattern := readReal(t, c, path)
		plan, out := solver.New(c), make([]float64, m.Count())
		defer plan.Close()
		must(t, plan.Analyse(pattern, nil, solver.Options{Symmetric: true}))
		must(t, solver.Compute(plan, m.Values, solver.Diagonal, out))
		if entry := comm.Join(c, out)[42]; math.Abs(entry+3.159697e-4) > 1e-10 {
			t.Errorf("it is %g", entry)
		}
	})
}

func TestPublicSaddlePointsStaySymmetric(t *testing.T) {
	for _, name := range []string{"OPF_6000", "hangGlider_2"} {
		path := publicMatrices(t, "hard/"+name+".mtx.gz")[0]
		local.Run(2, 1, func(c comm.Comm) {
			m, pattern := readReal(t, c, path)
			plan := solver.New(c)
			defer plan.Close()
			must(t, plan.Analyse(pattern, nil, solver.Options{Symmetric: true}))
			must(t, solver.Compute(plan, m.Values, solver.Transposed, make([]float64, len(m.Values))))
			if !plan.Stats().Symmetric {
				t.Errorf("%s fell back to LU", name)
			}
		})
	}
}

func TestSolvesPublicMatrices(t *testing.T) {
	for _, path := range publicMatrices(t, "*/*.mtx.gz") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			local.Run(2, 1, func(c comm.Comm) {
				file, err := matfile.Open(c, path, matfile.Options{})
				must(t, err)
				defer file.Close()
				if file.Complex {
					solveFile[complex128](t, c, file)
				} else {
					solveFile[float64](t, c, file)
				}
			})
		})
	}
}

// solveFile works out the backward errors for itself: componentwise for a dense b, and normwise for a unit vector.
func solveFile[T sparse.Scalar](t *testing.T, c comm.Comm, file *matfile.File) {
	m, pattern := readFile[T](t, file)
	plan := solver.New(c)
	defer plan.Close()
	must(t, plan.Analyse(pattern, nil, solver.Options{Symmetric: m.Symmetric, Prepare: solver.Solves}))
	must(t, solver.Factor(plan, m.Values))
	for trial := range 4 {
		op, unit := solver.Operation(trial%2), trial >= 2
		b := make([]T, m.N)
		for i := range b {
			if !unit || i == m.N/2 {
				b[i] = narrow[T](complex(2+math.Sin(float64(i)), 1))
			}
		}
		mine := solver.Columns[T]{Values: slices.Clone(b[m.First:][:m.Count()])}
		must(t, solver.Solve(plan, op, 1, mine, mine, nil))
		x, sums, terms := comm.Join(c, mine.Values), make([]T, m.N), make([]float64, m.N)
		for line := range m.Count() {
			for e, index := range m.Line(line) {
				i, j := m.First+line, int(index)
				if op == solver.Transpose {
					i, j = j, i
				}
				term := m.Values[m.Start[line]+int64(e)] * x[j]
				sums[i] += term
				terms[i] += cmplx.Abs(widen(term))
			}
		}
		comm.Sum(c, sums)
		comm.Sum(c, terms)
		largest := slices.Max(terms)
		for i := range b {
			if unit {
				terms[i] = largest
			}
			if residual := cmplx.Abs(widen(b[i] - sums[i])); !(residual <= 1e-14*(terms[i]+cmplx.Abs(widen(b[i])))) {
				t.Fatalf("trial %d: row %d has the residual %g among terms of %g", trial, i, residual, terms[i])
			}
		}
	}
}
