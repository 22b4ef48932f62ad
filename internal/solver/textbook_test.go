package solver_test

import (
	"flag"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/pselinv/pselinv/internal/analysis/order"
	"github.com/pselinv/pselinv/internal/solver"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/testkit/local"
	"github.com/pselinv/pselinv/internal/testkit/mpitest"
)

var textbookDraws = flag.Uint64("textbook", 3, "matrices of each family for TestTextbookMatrices")

// textbook is a matrix of a family, with its inverse and a way to compute that.
type textbook struct {
	family
	seed     uint64
	m, x     *problem
	options  solver.Options
	triangle sparse.Triangle
}

func newTextbook(t *testing.T, f family, seed uint64, ranks int) textbook {
	r := draws{rand.New(rand.NewPCG(seed, 17))}
	b := textbook{family: f, seed: seed, m: f.draw(r)}
	b.x = b.m.refinedInverse(t)
	b.options = solver.Options{
		Symmetric: b.m.isSymmetric() && r.IntN(4) > 0, Ordering: []order.Method{order.Auto, order.Metis, order.AMD}[r.IntN(3)],
		MaxWidth: []int{0, 0, 5, 24}[r.IntN(4)], KeepFactor: r.IntN(3) == 0, Threads: 1 + r.IntN(2)/ranks,
	}
	if b.options.Symmetric {
		b.triangle = sparse.Triangle(r.IntN(3))
	}
	return b
}

// dealWhole is deal without duplicates, whose sums would round the matrix.
func (m *problem) dealWhole(c comm.Comm, seed uint64, triangle sparse.Triangle) share {
	s := m.deal(c, seed, triangle)
	for e, weight := range s.weights {
		s.weights[e] = math.Round(weight)
	}
	return s
}

// missOf returns the largest error of a selection on all ranks: relative to its largest entry, or with variances to
// the square roots of the diagonal.
func missOf[T sparse.Scalar](c comm.Comm, x *problem, s share, which solver.Selection, got []T, variances bool) float64 {
	rows, cols := s.positions(which)
	var largest [3]float64
	for e, value := range got {
		i, j := rows[e], cols[e]
		miss := cmplx.Abs(widen(value) - x.at(i, j))
		if largest[0], largest[1] = max(largest[0], miss), max(largest[1], cmplx.Abs(x.at(i, j))); variances {
			largest[2] = max(largest[2], miss/math.Sqrt(real(x.at(i, i)*x.at(j, j))))
		}
	}
	c.Allreduce(comm.Bytes(largest[:]), comm.MaxFloat)
	return max(largest[0]/largest[1], largest[2])
}

func (b textbook) run(t *testing.T, c comm.Comm) {
	if b.m.isComplex {
		runTextbook[complex128](t, c, b)
	} else {
		runTextbook[float64](t, c, b)
	}
}

func runTextbook[T sparse.Scalar](t *testing.T, c comm.Comm, b textbook) {
	s := b.m.dealWhole(c, b.seed, b.triangle)
	plan, values := analysed(t, c, s, b.options), valuesIn[T](b.m, s)
	defer plan.Close()
	check := func(what string, x *problem, which solver.Selection, variances bool, call func(out []T) error) {
		out := make([]T, plan.Entries(which))
		must(t, call(out))
		// The oracle has rounding errors of its own.
		if miss, stats := missOf(c, x, s, which, out, variances), plan.Stats(); !(miss <= max(stats.Accuracy, 1e-13) && stats.Accuracy <= 1e-8) {
			t.Errorf("the %s is off by %.1e: %+v", what, miss, stats)
		}
	}
	check("transpose", b.x, solver.Transposed, b.definite, func(out []T) error { return solver.Compute(plan, values, solver.Transposed, out) })
	must(t, solver.Factor(plan, values))
	_, _, err := plan.LogDet()
	must(t, err)
	check("diagonal", b.x, solver.Diagonal, b.definite, func(out []T) error { return solver.Get(plan, solver.Diagonal, out) })
	check("inverse", b.x, solver.Inverse, b.definite, func(out []T) error { return solver.Get(plan, solver.Inverse, out) })
	vector := solver.Columns[T]{Values: slices.Repeat([]T{1}, int(s.Count))}
	must(t, solver.Solve(plan, solver.Operation(b.seed%3), 1, vector, vector, nil))
	if b.definite {
		if b.options.Symmetric {
			checkCovariance(t, plan, s, c, b.x)
		}
		return
	}
	middle := newProblem(b.m.n, false).plus(func(i int) complex128 { return complex(float64(1+i%7), 0) })
	op := []solver.Operation{solver.Plain, solver.ConjugateTranspose}[b.seed%2]
	check("sandwich", b.x.sandwich(middle, op), solver.Inverse, false, func(out []T) error {
		return solver.Sandwich(plan, values, valuesIn[T](middle, s), op, solver.Inverse, out)
	})
}

// The samples of the unit vectors are the columns of a G with G Gᵀ = inv(A), so its rows give the variances.
func checkCovariance(t *testing.T, plan *solver.Plan, s share, c comm.Comm, x *problem) {
	units := slices.Collect(slices.Chunk(newProblem(x.n, false).shifted(1).a, x.n))
	z, variances := localColumns[float64](s, units, 0), make([]float64, s.Count)
	must(t, solver.Sample(plan, x.n, z, z))
	for e, value := range z.Values {
		variances[e%z.Stride] += value * value
	}
	if miss := missOf(c, x, s, solver.Diagonal, variances, true); !(miss <= 1e-8) {
		t.Errorf("the variances of the samples are off by %.1e", miss)
	}
}

func TestTextbookMatrices(t *testing.T) {
	for number, f := range families {
		for draw := range max(1, seeds(*textbookDraws)) {
			seed := draw*uint64(len(families)) + uint64(number)
			ranks := []int{1, 1, 2, 3, 4, 6, 9}[seed%7]
			t.Run(fmt.Sprintf("%s,seed=%d", f.name, seed), func(t *testing.T) {
				b := newTextbook(t, f, seed, ranks)
				local.Run(ranks, seed, func(c comm.Comm) { b.run(t, c) })
			})
		}
	}
}

func TestTextbookMatricesOnMPI(t *testing.T) {
	mpitest.Run(t, 4, func(c comm.Comm) {
		for _, number := range []int{0, 7, 8, 11} {
			newTextbook(t, families[number], 1, c.Size()).run(t, c)
		}
	})
}

// A lattice with unequal hopping to the two sides is D A D⁻¹ for a symmetric A. Its inverse reaches 1e45 in a corner,
// and is ordinary on the pattern.
func TestDriftLeavesTheSelectedEntriesOrdinary(t *testing.T) {
	const side = 20
	for seed, shift := range []complex128{0.3, 0.3 + 0.1i, 1.1 + 1e-3i} {
		m := box(imag(shift) != 0, hopping, side, side).shifted(shift)
		b := textbook{seed: uint64(seed), m: m, x: m.refinedInverse(t)}
		for at := range m.a {
			i, j := at/m.n, at%m.n
			drift := complex(math.Ldexp(1, 4*(i/side+i%side-j/side-j%side)), 0)
			m.a[at], b.x.a[at] = m.a[at]*drift, b.x.a[at]*drift
		}
		local.Run(1+seed, 1, func(c comm.Comm) { b.run(t, c) })
	}
}

// Far entries of an insulator's Green's function are 1e-100 of its diagonal, and are judged by themselves.
func TestTinyEntriesAreRight(t *testing.T) {
	const length, width = 120, 12
	m := box(true, hopping, width, length).shifted(complex(9, 0.01))
	corner, x := newProblem(m.n, false), newProblem(m.n, true)
	// The modes across the strip decouple, and each is a chain with a known corner.
	for mode := 1; mode <= width; mode++ {
		angle := math.Pi * float64(mode) / (width + 1)
		theta := cmplx.Acosh((complex(9, 0.01) - complex(2*math.Cos(angle), 0)) / 2)
		for at := range width * width {
			i, j := at/width, at%width
			shape := 2 * math.Sin(angle*float64(i+1)) * math.Sin(angle*float64(j+1)) / (width + 1)
			corner.set(i, m.n-width+j, 1)
			x.a[i*m.n+m.n-width+j] += complex(shape, 0) * cmplx.Sinh(theta) / cmplx.Sinh(theta*(length+1))
		}
	}
	for ranks := 1; ranks <= 3; ranks++ {
		local.Run(ranks, 1, func(c comm.Comm) {
			s, extra, plan := m.dealWhole(c, uint64(ranks), sparse.Full), corner.deal(c, 1, sparse.Full), solver.New(c)
			defer plan.Close()
			must(t, plan.Analyse(s.Pattern, &extra.Pattern, solver.Options{Symmetric: ranks < 3}))
			out := make([]complex128, len(extra.rows))
			must(t, solver.Compute(plan, valuesIn[complex128](m, s), solver.Extra, out))
			if miss := missOf(c, x, extra, solver.Extra, out, false); !(miss <= 1e-12) || plan.Stats().Precision != solver.Double {
				t.Errorf("the corner is off by %.1e: %+v", miss, plan.Stats())
			}
		})
	}
}

// With a condition of 1e13, a triangle that differs in its last digit belongs to another inverse.
func TestLastDigitsOfTheOtherTriangleCount(t *testing.T) {
	m := box(false, hopping, 10, 10).laplacian().shifted(1e-12)
	for at, value := range m.a {
		if at/m.n < at%m.n {
			m.a[at] = value * (1 - 0x1p-52)
		}
	}
	x := m.refinedInverse(t)
	local.Run(2, 1, func(c comm.Comm) {
		s := m.dealWhole(c, 1, sparse.Full)
		plan := analysed(t, c, s, solver.Options{Symmetric: true})
		defer plan.Close()
		checkCompute(t, plan, m, x, s)
	})
}

func TestSingularMatricesAreRefusedEarly(t *testing.T) {
	r := draws{rand.New(rand.NewPCG(1, 18))}
	weight := func(_, _ int) complex128 { return complex(-r.decades(-1, 1), 0) }
	for name, m := range map[string]*problem{
		"Laplacian":          box(false, hopping, 8, 8, 8).laplacian(),
		"chain":              box(false, hopping, 500).laplacian(),
		"weighted Laplacian": box(false, weight, 20, 25).laplacian(),
		"thin plate":         box(false, hopping, 20, 20).laplacian().gram(1),
		"many components":    box(false, func(i, _ int) complex128 { return complex(-float64(min(i%5, 1)), 0) }, 501).laplacian().plus(func(i int) complex128 { return complex(float64(1-min(i, 1)), 0) }),
	} {
		for seed := range uint64(4) {
			local.Run(1+int(seed%3), seed, func(c comm.Comm) {
				s := m.dealWhole(c, seed, sparse.Full)
				plan := analysed(t, c, s, solver.Options{Symmetric: seed < 3})
				defer plan.Close()
				_, err := compute[float64](plan, m, s)
				if stats := plan.Stats(); fault.CodeOf(err) != fault.Singular || !strings.Contains(err.Error(), "Remove") || stats.Factorings > 2 || stats.Analyses > 1 {
					t.Errorf("%s, seed %d: %v, after %+v", name, seed, err, stats)
				}
			})
		}
	}
}

func TestWideFactorsCountAgainstTheMemoryLimit(t *testing.T) {
	m := box(false, hopping, 30, 30).laplacian().shifted(1e-10)
	c := comm.Self()
	s := m.dealWhole(c, 1, sparse.Full)
	plan := analysed(t, c, s, solver.Options{})
	defer plan.Close()
	plain := plan.Stats().PredictedBytes
	_, err := compute[float64](plan, m, s)
	must(t, err)
	stats := plan.Stats()
	if stats.Precision != solver.WideFactor || stats.PredictedBytes < plain+8*stats.FactorEntries || stats.PeakBytes > stats.PredictedBytes {
		t.Fatalf("%d bytes were predicted at first: %+v", plain, stats)
	}
	must(t, plan.Analyse(s.Pattern, nil, solver.Options{MemoryLimit: stats.PeakBytes - 4*stats.FactorEntries}))
	_, err = compute[float64](plan, m, s)
	wantCode(t, err, fault.Memory)
}

func TestInertiaResolvesTinyEigenvalues(t *testing.T) {
	plate := func(shift complex128) *problem { return box(false, hopping, 9, 9).laplacian().gram(1).shifted(shift) }
	for m, want := range map[*problem]solver.Counts{
		plate(1e-11): {Positive: 81}, plate(0): {Zero: 1, Positive: 80}, plate(-1e-11): {Negative: 1, Positive: 80},
		box(false, hopping, 9, 9): {Negative: 36, Zero: 9, Positive: 36},
	} {
		local.Run(3, 1, func(c comm.Comm) {
			s := m.dealWhole(c, 1, sparse.Lower)
			plan := analysed(t, c, s, solver.Options{})
			defer plan.Close()
			got, err := solver.Inertia(plan, valuesIn[float64](m, s), solver.Fine)
			if must(t, err); got != want {
				t.Errorf("got %+v, want %+v", got, want)
			}
		})
	}
}
