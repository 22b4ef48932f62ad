package command_test

import (
	"compress/gzip"
	"fmt"
	"io"
	"maps"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"
)

// matrix is sparse, and counts from 0. It shares no code with the command's readers.
type matrix struct {
	n     int
	cells map[[2]int]complex128
}

func newMatrix(n int) matrix { return matrix{n, map[[2]int]complex128{}} }

func (m matrix) positions() [][2]int {
	return slices.SortedFunc(maps.Keys(m.cells), func(a, b [2]int) int { return slices.Compare(a[:], b[:]) })
}

// market writes Matrix Market; for any symmetry but general, the lower triangle.
func (m matrix) market(symmetry string) string {
	field := "real"
	for _, v := range m.cells {
		if imag(v) != 0 {
			field = "complex"
		}
	}
	var lines []string
	for _, at := range m.positions() {
		line := fmt.Sprintf("%d %d %.17g", at[0]+1, at[1]+1, real(m.cells[at]))
		if field == "complex" {
			line += fmt.Sprintf(" %.17g", imag(m.cells[at]))
		}
		if symmetry == "general" || at[0] >= at[1] {
			lines = append(lines, line+"\n")
		}
	}
	return fmt.Sprintf("%%%%MatrixMarket matrix coordinate %s %s\n%d %[3]d %d\n%s", field, symmetry, m.n, len(lines), strings.Join(lines, ""))
}

// parse reads the command's output, and other tidy files in coordinate form.
func (f folder) parse(text string) matrix {
	f.Helper()
	if strings.HasPrefix(text, "\x1f\x8b") {
		text = string(must(io.ReadAll(must(gzip.NewReader(strings.NewReader(text))))))
	}
	lines := strings.Split(strings.TrimSuffix(text, "\n"), "\n")
	var field, symmetry string
	must(fmt.Sscanf(lines[0], "%%%%MatrixMarket matrix coordinate %s %s", &field, &symmetry))
	lines = slices.DeleteFunc(lines, func(line string) bool { return strings.HasPrefix(line, "%") })
	var rows, cols, entries int
	if must(fmt.Sscan(lines[0], &rows, &cols, &entries)); rows != cols || len(lines)-1 != entries {
		f.Fatalf("%d lines follow the size line %q", len(lines)-1, lines[0])
	}
	m := newMatrix(rows)
	for _, line := range lines[1:] {
		words, x := strings.Fields(line), [4]float64{}
		if len(words) != map[string]int{"real": 3, "complex": 4}[field] {
			f.Fatalf("the line %q does not fit the banner", line)
		}
		for k, word := range words {
			x[k] = must(strconv.ParseFloat(word, 64))
		}
		i, j, v := int(x[0])-1, int(x[1])-1, complex(x[2], x[3])
		if _, repeated := m.cells[[2]int{i, j}]; repeated {
			f.Fatalf("the line %q repeats a position", line)
		}
		if m.cells[[2]int{i, j}] = v; symmetry != "general" {
			m.cells[[2]int{j, i}] = mirrors[symmetry](v)
		}
	}
	return m
}

// expectNear wants the same positions, and values within a part of the largest.
func (f folder) expectNear(name string, got, want matrix, tolerance float64) {
	f.Helper()
	if got.n != want.n || !slices.Equal(got.positions(), want.positions()) {
		f.Errorf("%s: the %d positions are not the expected %d", name, len(got.cells), len(want.cells))
		return
	}
	var worst, largest float64
	for at, v := range want.cells {
		worst, largest = max(worst, cmplx.Abs(got.cells[at]-v)), max(largest, cmplx.Abs(v))
	}
	if !(worst <= tolerance*largest) {
		f.Errorf("%s: the error is %.1e, and the largest entry %.1e", name, worst, largest)
	}
}

// embedded returns the real matrix [Re −Im; Im Re], since gonum's LAPACK is real.
func (m matrix) embedded() *mat.Dense {
	d := mat.NewDense(2*m.n, 2*m.n, nil)
	for at, v := range m.cells {
		i, j := at[0], at[1]
		d.Set(i, j, real(v))
		d.Set(m.n+i, m.n+j, real(v))
		d.Set(m.n+i, j, imag(v))
		d.Set(i, m.n+j, -imag(v))
	}
	return d
}

// pick reads an embedded matrix at m's positions.
func (m matrix) pick(d mat.Matrix) matrix {
	picked := newMatrix(m.n)
	for at := range m.cells {
		picked.cells[at] = complex(d.At(at[0], at[1]), d.At(m.n+at[0], at[1]))
	}
	return picked
}

func (m matrix) transposed() matrix {
	t := newMatrix(m.n)
	for at, v := range m.cells {
		t.cells[[2]int{at[1], at[0]}] = v
	}
	return t
}

func (m matrix) inverse() *mat.Dense {
	var inverse mat.Dense
	check(inverse.Inverse(m.embedded()))
	return &inverse
}

func (m matrix) selectedInverse() matrix { return m.transposed().pick(m.inverse()) }

func identity(n int) matrix {
	m := newMatrix(n)
	for i := range n {
		m.cells[[2]int{i, i}] = 1
	}
	return m
}

// mirrors give the value opposite v, for each symmetry of Matrix Market.
var mirrors = map[string]func(v complex128) complex128{
	"symmetric": func(v complex128) complex128 { return v }, "skew-symmetric": func(v complex128) complex128 { return -v }, "hermitian": cmplx.Conj,
}

// random has a band, some scattered entries, and a diagonal of about the given size.
func random(seed uint64, n int, isComplex bool, symmetry string, diagonal float64) matrix {
	source, m := rand.New(rand.NewPCG(seed, 1)), newMatrix(n)
	for i := range n {
		for _, j := range []int{(i + 1) % n, source.IntN(n), source.IntN(n)} {
			v := complex(source.Float64()+0.5, 0)
			if isComplex {
				v *= cmplx.Rect(1, 2*math.Pi*source.Float64())
			}
			if i == j {
				continue
			}
			if m.cells[[2]int{i, j}] = v; symmetry != "general" {
				m.cells[[2]int{j, i}] = mirrors[symmetry](v)
			}
		}
		if diagonal != 0 {
			m.cells[[2]int{i, i}] = complex(diagonal*(1+source.Float64()), 0)
		}
	}
	return m
}
