package command_test

import (
	"fmt"
	"maps"
	"math"
	"os"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// states are the eigenpairs of an embedded pencil, so each level appears twice.
type states struct {
	levels  []float64
	vectors mat.Dense
}

func diagonalise(h, s matrix) (found states) {
	n := 2 * h.n
	var cholesky mat.Cholesky
	var lower, undo mat.TriDense
	var reduced, vectors mat.Dense
	var eigen mat.EigenSym
	if !cholesky.Factorize(mat.NewSymDense(n, s.embedded().RawMatrix().Data)) {
		panic("S is not positive definite")
	}
	cholesky.LTo(&lower)
	check(undo.InverseTri(&lower))
	reduced.Product(&undo, h.embedded(), undo.T())
	if !eigen.Factorize(mat.NewSymDense(n, reduced.RawMatrix().Data), true) {
		panic("no convergence")
	}
	eigen.VectorsTo(&vectors)
	found.levels = eigen.Values(nil)
	found.vectors.Mul(undo.T(), &vectors)
	return found
}

// sum returns Σ w(ε) c cᴴ on a pattern, and Σ w(ε).
func (s *states) sum(pattern matrix, weight func(level float64) float64) (matrix, float64) {
	weights, total := make([]float64, len(s.levels)), 0.0
	for k, level := range s.levels {
		weights[k] = weight(level)
		total += weights[k] / 2
	}
	var product mat.Dense
	product.Product(&s.vectors, mat.NewDiagDense(len(weights), weights), s.vectors.T())
	return pattern.pick(&product), total
}

// expectDensity runs the command, and compares all that it gives with diagonalisation.
func (f folder) expectDensity(ranks int, arguments string, h, s matrix, spin float64) report {
	f.Helper()
	const temperature = 0.05
	r := f.report(ranks, fmt.Sprintf("density %s --temperature %g --spin %g -o DM.mtx --edm EDM.mtx --fdm FDM.mtx", arguments, temperature, spin))
	pattern, exact := identity(h.n), diagonalise(h, s)
	for _, m := range []matrix{h, s} {
		maps.Copy(pattern.cells, m.cells)
	}
	occupation := func(e float64) float64 { return spin / (1 + math.Exp((e-r.Mu)/temperature)) }
	for _, c := range []struct {
		file   string
		weight func(float64) float64
		total  float64
	}{
		{"DM.mtx", occupation, r.Electrons},
		{"EDM.mtx", func(e float64) float64 { return e * occupation(e) }, r.BandEnergy},
		{"FDM.mtx", func(e float64) float64 { return -spin * temperature * math.Log1p(math.Exp((r.Mu-e)/temperature)) }, r.FreeEnergy - r.Mu*r.Electrons},
	} {
		name := fmt.Sprintf("%s on %d ranks, %s", arguments, ranks, c.file)
		want, total := exact.sum(pattern, c.weight)
		if f.expectNear(name, f.parse(f.read(c.file)), want, 1e-7); !(math.Abs(c.total-total) <= 1e-6) {
			f.Errorf("%s: the trace is %v, want %v", name, c.total, total)
		}
	}
	if r.Spectrum[0] > exact.levels[0] || r.Spectrum[1] < exact.levels[len(exact.levels)-1] {
		f.Errorf("%s: %v does not hold the spectrum", arguments, r.Spectrum)
	}
	return r
}

// pencil returns an H and an S whose patterns differ.
func pencil(isComplex bool) (h, s matrix) {
	h, s = random(3, 40, isComplex, "hermitian", 0.3), random(4, 40, isComplex, "hermitian", 20)
	for at := range s.cells {
		s.cells[at] /= 20
	}
	return h, s
}

func TestDensityMatchesDiagonalisation(t *testing.T) {
	for _, isComplex := range []bool{false, true} {
		f := newFolder(t)
		h, s := pencil(isComplex)
		f.write("H.mtx", h.market("general"))
		f.write("S.mtx", s.market(map[bool]string{false: "symmetric", true: "hermitian"}[isComplex]))
		for options, ranks := range map[string]int{"": alone, "--method auto": 2, "--method poles": 2, "--method poles --grid 1x2": 2, "--method poles --ranks-per-pole 2": 4} {
			if r := f.expectDensity(ranks, "H.mtx S.mtx --electrons 31 "+options, h, s, 2); math.Abs(r.Electrons-31) > 1e-8 {
				t.Errorf("%v electrons", r.Electrons)
			}
		}
		if r := f.expectDensity(alone, "H.mtx --mu -0.4", h, identity(h.n), 1); r.Mu != -0.4 {
			t.Errorf("mu is %v", r.Mu)
		}
	}
}

func TestDensityOfAComplexHamiltonianWithNoDiagonalAndARealOverlap(t *testing.T) {
	f, h := newFolder(t), random(5, 40, true, "hermitian", 0)
	_, s := pencil(false)
	f.write("H.mtx", h.market("hermitian"))
	f.write("S.mtx", s.market("symmetric"))
	f.expectDensity(alone, "H.mtx S.mtx --electrons 12.5", h, s, 2)
	f.expectDensity(alone, "H.mtx --electrons 12.5", h, identity(h.n), 2)
}

// Programs that drop small entries can keep one and drop its mirror image.
func TestDensityForgivesRounding(t *testing.T) {
	for _, isComplex := range []bool{false, true} {
		f := newFolder(t)
		h, s := pencil(isComplex)
		h.cells[[2]int{0, 1}] *= 1 + 1e-14
		for j := 2; j < h.n; j++ {
			if at := [2]int{0, j}; h.cells[at] == 0 && s.cells[at] == 0 && j%2 == 0 {
				h.cells[at] = 1e-14
			}
		}
		f.write("H.mtx", h.market("general"))
		f.write("S.mtx", s.market("general"))
		f.expectDensity(alone, "H.mtx S.mtx --electrons 31", h, s, 2)
		f.expectDensity(3, "H.mtx S.mtx --electrons 31", h, s, 2)
	}
}

func TestDensityRefusals(t *testing.T) {
	f := newFolder(t)
	h, s := pencil(false)
	f.write("H.mtx", h.market("general"))
	f.write("S.mtx", s.market("general"))
	f.write("half.mtx", strings.Replace(h.market("symmetric"), "symmetric", "general", 1))
	f.write("small.mtx", small)
	for line, phrase := range map[string]string{
		"H.mtx S.mtx --electrons 81": "electron", "S.mtx H.mtx --electrons 9": "positive definite",
		"half.mtx S.mtx --electrons 9": "not symmetric", "H.mtx small.mtx --electrons 2": "same size",
		"H.mtx none.mtx --electrons 2": "none.mtx", "H.mtx --electrons 2 --edm DM.mtx": "two outputs",
	} {
		f.refuse(alone, 1, "density --temperature 0.1 -o DM.mtx "+line, phrase)
	}
	f.refuse(4, 1, "density S.mtx H.mtx --electrons 9 --temperature 0.1 --ranks-per-pole 2 -o DM.mtx", "positive definite")
	f.refuse(alone, 2, "density H.mtx --electrons 9", "--temperature")
	f.refuse(alone, 2, "density H.mtx --temperature 0.1", "--electrons")
	f.refuse(alone, 2, "density H.mtx --temperature 0.1 --electrons 9 --mu 0", "not both")
	f.refuse(alone, 2, "density H.mtx --temperature 0.1 --electrons 9 --ranks-per-pole 2", "divide")
	f.expectOnly("H.mtx", "S.mtx", "half.mtx", "small.mtx")
}

func TestDensitySaysWhyItFallsShort(t *testing.T) {
	f := newFolder(t)
	h, s := pencil(false)
	f.write("H.mtx", h.market("general"))
	f.write("S.mtx", s.market("general"))
	singular := identity(h.n)
	singular.cells[[2]int{0, 1}], singular.cells[[2]int{1, 0}] = 1, 1
	f.write("singular.mtx", singular.market("general"))
	const density = "density --temperature 0.05 --electrons 13 -o DM.mtx H.mtx "
	f.refuse(alone, 1, density+"S.mtx --poles 3", "3 poles are too few")
	f.refuse(alone, 1, density+"S.mtx --accuracy 1e-17", "rounding")
	f.refuse(alone, 1, density+"singular.mtx", "singular")
	f.refuse(2, 1, density+"singular.mtx --method poles", "singular")
	f.expectOnly("H.mtx", "S.mtx", "singular.mtx")
}

// The spectrum is deep here, and the first poles fall just short. At one temperature no few more poles help,
// and at the other they come so near the first that plain least squares would magnify the rounding errors.
func TestPolesReachTheDefaultAccuracyOnAnAllElectronMatrix(t *testing.T) {
	f, files := newFolder(t), shared(t, "matrices/dft/[HS]_real.csc")
	temperatures := []string{"0.00095"}
	if os.Getenv("PSELINV_LARGE_TESTS") != "" {
		temperatures = append(temperatures, "0.00186")
	}
	for _, temperature := range temperatures {
		line := "density --threads 1 --temperature " + temperature
		if r := f.report(alone, line+" --method poles -o DM.mtx", files...); len(r.Warnings) > 0 || !(r.Accuracy <= 1e-8) {
			t.Errorf("at %s the accuracy is %g, with the warnings %q", temperature, r.Accuracy, r.Warnings)
		}
		f.succeed(alone, line+" -o diagonalised.mtx", files...)
		f.expectNear(temperature, f.parse(f.read("DM.mtx")), f.parse(f.read("diagonalised.mtx")), 1e-8)
	}
}
