package solver_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pselinv/pselinv/internal/generate"
	"github.com/pselinv/pselinv/internal/solver"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/testkit/local"
)

// hardKinds spoil the pivots of a dominant matrix, and keep it symmetric if it is meant to be.
var hardKinds = []struct {
	name  string
	spoil func(m *problem, random *rand.Rand, symmetric bool)
}{
	{"saddle point", func(m *problem, random *rand.Rand, _ bool) { makeSaddle(m, random, false) }},
	{"saddle point with stored zeros", func(m *problem, random *rand.Rand, _ bool) { makeSaddle(m, random, true) }},
	{"swapped pairs", func(m *problem, random *rand.Rand, _ bool) { swapPairs(m, random, 0) }},
	{"tiny diagonal", func(m *problem, random *rand.Rand, _ bool) {
		swapPairs(m, random, math.Pow(10, -1-14*random.Float64()))
	}},
	{"no dominance", func(m *problem, random *rand.Rand, _ bool) {
		for i := range m.n {
			m.set(i, i, m.draw(random)*complex(math.Pow(10, -6*random.Float64()), 0))
		}
	}},
	{"signs only", func(m *problem, random *rand.Rand, _ bool) {
		for at, value := range m.a {
			if value != 0 {
				m.a[at] = complex(math.Copysign(1, real(value)), 0)
			}
		}
	}},
}

// makeSaddle clears the last third of the rows and columns where they meet, and ties each to an earlier one.
func makeSaddle(m *problem, random *rand.Rand, storeZeros bool) {
	free := m.n - m.n/3
	for i := free; i < m.n; i++ {
		for j := free; j < m.n; j++ {
			m.a[i*m.n+j], m.stored[i*m.n+j] = 0, storeZeros && i == j
		}
		tie := 3 + m.draw(random)/4
		m.set(i, i-free, tie)
		m.set(i-free, i, tie)
	}
}

// swapPairs moves the weight of the diagonal to random pairs of rows, and leaves the given part of it.
func swapPairs(m *problem, random *rand.Rand, left float64) {
	for rows := random.Perm(m.n); len(rows) > 1; rows = rows[2:] {
		i, j := rows[0], rows[1]
		m.set(i, j, m.at(i, i))
		m.set(j, i, m.at(i, i))
		m.set(i, i, m.at(i, i)*complex(left, 0))
		m.set(j, j, m.at(j, j)*complex(left, 0))
	}
}

// hardProblem draws until the matrix is conditioned well enough for the oracle.
func hardProblem(random *rand.Rand, kind int, symmetric bool) *problem {
	for {
		m := randomProblem(random, 10+random.IntN(70), random.IntN(len(shapes)), random.IntN(3) == 0, symmetric)
		if hardKinds[kind].spoil(m, random, symmetric); mat.Cond(m.embedded(), 1) < 1e5 {
			return m
		}
	}
}

func checkCompute(t *testing.T, plan *solver.Plan, m, x *problem, s share) {
	t.Helper()
	if m.isComplex {
		out, err := compute[complex128](plan, m, s)
		must(t, err)
		compare(t, x, s, solver.Transposed, out, 1e-8)
	} else {
		out, err := compute[float64](plan, m, s)
		must(t, err)
		compare(t, x, s, solver.Transposed, out, 1e-8)
	}
}

func TestBadPivots(t *testing.T) {
	for seed := range seeds(300) {
		random := rand.New(rand.NewPCG(seed, 2))
		kind, symmetric := random.IntN(len(hardKinds)), random.IntN(2) == 0
		m := hardProblem(random, kind, symmetric)
		x, options := m.inverse(t), solver.Options{Symmetric: symmetric, MaxWidth: []int{0, 1, 4}[seed%3]}
		t.Run(fmt.Sprintf("seed=%d,%s", seed, hardKinds[kind].name), func(t *testing.T) {
			local.Run(1+int(seed%4), seed, func(c comm.Comm) {
				s := m.deal(c, seed, sparse.Full)
				plan := analysed(t, c, s, options)
				defer plan.Close()
				checkCompute(t, plan, m, x, s)
			})
		})
	}
}

// Tight tolerances put many results in doubt. What is returned after a second factorisation must be what was checked.
func TestReportedAccuracyCoversTheResult(t *testing.T) {
	repeated := 0
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 11))
		m, c := hardProblem(random, 4, false), comm.Self()
		s := m.deal(c, seed, sparse.Full)
		plan := analysed(t, c, s, solver.Options{MaxWidth: 2, Rung: solver.Blocks, Tolerance: math.Pow(10, -6-6*random.Float64())})
		out := make([]complex128, len(s.rows))
		if solver.Factor(plan, valuesIn[complex128](m, s)) == nil && solver.Get(plan, solver.Transposed, out) == nil && plan.Stats().Factorings > 1 {
			repeated++
			compare(t, m.summed(s).refinedInverse(t), s, solver.Transposed, out, 4*plan.Stats().Accuracy)
		}
		plan.Close()
	}
	if repeated < 10 {
		t.Fatalf("only %d trials were factored twice", repeated)
	}
}

// The scaling is undone before the comparison, so that every entry counts and not only the huge ones.
func TestWildScaling(t *testing.T) {
	for seed := range seeds(100) {
		random := rand.New(rand.NewPCG(seed, 3))
		symmetric := seed%3 == 0
		m := randomProblem(random, 60, random.IntN(len(shapes)), seed%4 == 0, symmetric)
		if seed%2 == 1 {
			m = hardProblem(random, random.IntN(len(hardKinds)), symmetric)
		}
		ofRow, ofCol := make([]complex128, m.n), make([]complex128, m.n)
		for i := range m.n {
			ofRow[i], ofCol[i] = complex(math.Pow(10, 200*random.Float64()-100), 0), complex(math.Pow(10, 200*random.Float64()-100), 0)
		}
		if symmetric {
			ofCol = ofRow
		}
		x := m.inverse(t)
		for at := range m.a {
			m.a[at] *= ofRow[at/m.n] * ofCol[at%m.n]
		}
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
			local.Run(1+int(seed%5), seed, func(c comm.Comm) {
				s := m.deal(c, seed, sparse.Full)
				plan := analysed(t, c, s, solver.Options{Symmetric: symmetric, MaxWidth: 6})
				defer plan.Close()
				out, err := compute[complex128](plan, m, s)
				must(t, err)
				for e := range out {
					out[e] *= ofRow[s.rows[e]] * ofCol[s.cols[e]]
				}
				compare(t, x, s, solver.Transposed, out, 1e-8)
			})
		})
	}
}

func TestValuesChangeUnderOnePlan(t *testing.T) {
	for seed := range seeds(24) {
		random, symmetric := rand.New(rand.NewPCG(seed, 4)), seed%2 == 0
		var series, inverses []*problem
		union := newProblem(40, false)
		for step := range 6 {
			m := randomProblem(random, union.n, 1, step%3 == 2, symmetric && step != 4)
			if step%2 == 1 {
				swapPairs(m, random, 0)
			}
			for at, stored := range m.stored {
				if stored {
					union.set(at/m.n, at%m.n, 1)
					union.set(at%m.n, at/m.n, 1)
				}
			}
			series, inverses = append(series, m), append(inverses, m.inverse(t))
		}
		local.Run(1+int(seed%4), seed, func(c comm.Comm) {
			s := union.deal(c, seed, sparse.Full)
			plan := analysed(t, c, s, solver.Options{Symmetric: symmetric, MaxWidth: 4})
			defer plan.Close()
			for step, m := range series {
				checkCompute(t, plan, m, inverses[step], s)
			}
		})
	}
}

// A symmetric plan that is given other values must not invert one triangle of them.
func TestBrokenPromiseOfSymmetry(t *testing.T) {
	m := randomProblem(rand.New(rand.NewPCG(0, 5)), 50, 0, false, true)
	for at := range m.a {
		if at/m.n < at%m.n {
			m.a[at] *= 1 + 1e-5
		}
	}
	x := m.inverse(t)
	local.Run(3, 0, func(c comm.Comm) {
		s := m.deal(c, 0, sparse.Full)
		plan := analysed(t, c, s, solver.Options{Symmetric: true, MaxWidth: 4})
		defer plan.Close()
		if checkCompute(t, plan, m, x, s); plan.Stats().Symmetric {
			t.Fatal("LDLT was kept")
		}
	})
}

func TestSingularMatricesAreRefused(t *testing.T) {
	spoilers := map[string]func(m *problem){
		"a zero row": func(m *problem) { clear(m.a[7*m.n:][:m.n]) },
		"equal rows": func(m *problem) { copy(m.a[3*m.n:][:m.n], m.a[20*m.n:]) },
		"a row that combines others": func(m *problem) {
			for j := range m.n {
				m.a[5*m.n+j] = m.at(11, j)/3 + m.at(29, j)*0.7
			}
		},
		"rows that sum to zero": func(m *problem) {
			for i := range m.n {
				var sum complex128
				for j := range m.n {
					sum += m.at(i, j)
				}
				m.a[i*m.n+i] -= sum
			}
		},
	}
	for name, spoil := range spoilers {
		for seed := range uint64(12) {
			good := randomProblem(rand.New(rand.NewPCG(seed, 6)), 36, []int{0, 7, 11}[seed%3], seed%2 == 0, false)
			bad := newProblem(good.n, good.isComplex)
			copy(bad.a, good.a)
			spoil(bad)
			for at, value := range bad.a {
				good.stored[at] = good.stored[at] || value != 0
			}
			x := good.inverse(t)
			t.Run(fmt.Sprintf("%s,seed=%d", name, seed), func(t *testing.T) {
				local.Run(1+int(seed%4), seed, func(c comm.Comm) {
					s := good.deal(c, seed, sparse.Full)
					plan := analysed(t, c, s, solver.Options{MaxWidth: 5})
					defer plan.Close()
					_, err := compute[complex128](plan, bad, s)
					wantCode(t, err, fault.Singular)
					if text := err.Error(); !strings.Contains(text, "singular") || !strings.Contains(text, "row ") && !strings.Contains(text, "column ") {
						t.Fatal(err)
					}
					checkCompute(t, plan, good, x, s)
				})
			})
		}
	}
}

func TestPinnedRungFailsRatherThanClimbs(t *testing.T) {
	random := rand.New(rand.NewPCG(0, 7))
	m := randomProblem(random, 40, 8, false, false)
	swapPairs(m, random, 0)
	local.Run(2, 0, func(c comm.Comm) {
		s := m.deal(c, 0, sparse.Full)
		plan := analysed(t, c, s, solver.Options{MaxWidth: 1, Rung: solver.Blocks})
		defer plan.Close()
		out, err := compute[float64](plan, m, s)
		wantCode(t, err, fault.Inaccurate)
		for _, value := range out {
			if !math.IsNaN(value) {
				t.Fatal("a failed call left numbers in its result")
			}
		}
	})
}

// On a large grid, a scaling by largest entries leaves factors that multiply up along its paths.
func TestWildlyScaledGrid(t *testing.T) {
	m, err := generate.Grid{Cells: []int{70, 70}}.Matrix()
	must(t, err)
	for name, power := range map[string]func(random *rand.Rand, i int) float64{
		"random": func(random *rand.Rand, _ int) float64 { return 200*random.Float64() - 100 },
		"ramp":   func(_ *rand.Rand, i int) float64 { return 200*float64(min(i, m.N))/float64(m.N) - 100 },
	} {
		random, scales := rand.New(rand.NewPCG(0, 9)), make([]float64, 2*m.N)
		for i := range scales {
			scales[i] = math.Pow(10, power(random, i))
		}
		local.Run(2, 0, func(c comm.Comm) {
			pattern, rows := generated(m, c)
			plan, values := solver.New(c), generate.Values[float64](m, rows)
			defer plan.Close()
			must(t, plan.Analyse(pattern, nil, solver.Options{}))
			want, got, factors := make([]float64, len(values)), make([]float64, len(values)), make([]float64, 0, len(values))
			must(t, solver.Compute(plan, values, solver.Transposed, want))
			for line := range rows.Count() {
				for _, j := range rows.Line(line) {
					factors = append(factors, scales[rows.First+line]*scales[m.N+int(j)])
				}
			}
			floats.Mul(values, factors)
			must(t, solver.Compute(plan, values, solver.Transposed, got))
			if floats.Mul(got, factors); !floats.EqualApprox(got, want, 1e-9) {
				t.Fatalf("%s: off by %.1e", name, floats.Distance(got, want, math.Inf(1)))
			}
		})
	}
}

// In double precision, the inverse of the block [1 1; 1 1+2⁻³⁴] would have six digits. They count even where a scaling
// makes the block's entries too small to matter beside the others.
func TestIllConditionedPart(t *testing.T) {
	for _, size := range []float64{1, 0x1p66} {
		m := randomProblem(rand.New(rand.NewPCG(0, 10)), 24, 4, false, false)
		x := m.inverse(t)
		const gap = 0x1p-34
		for at, value := range []float64{1, 1, 1, 1 + gap} {
			m.set(22+at/2, 22+at%2, complex(size*value, 0))
			x.set(22+at/2, 22+at%2, complex([]float64{1 + gap, -1, -1, 1}[at]/gap/size, 0))
		}
		local.Run(2, 0, func(c comm.Comm) {
			s := m.deal(c, 0, sparse.Full)
			plan := analysed(t, c, s, solver.Options{})
			defer plan.Close()
			if checkCompute(t, plan, m, x, s); plan.Stats().Precision == solver.Double {
				t.Fatalf("%+v", plan.Stats())
			}
		})
	}
}
