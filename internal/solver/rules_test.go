package solver_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/pselinv/pselinv/internal/analysis/order"
	"github.com/pselinv/pselinv/internal/solver"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/testkit/local"
)

// bipartite returns a grid with hoppings between its two sublattices only, plus shift on the diagonal.
func bipartite(side int, shift float64) *problem {
	random, m := rand.New(rand.NewPCG(1, 15)), newProblem(side*side, false)
	for i := range m.n {
		m.set(i, i, complex(shift, 0))
		for _, j := range []int{i + 1, i + side} {
			if j < m.n && (j != i+1 || j%side != 0) {
				m.set(i, j, complex(1+random.Float64(), 0))
				m.set(j, i, m.at(i, j))
			}
		}
	}
	return m
}

func TestAZeroDiagonalIsNotRefused(t *testing.T) {
	// This one's inverse has a zero diagonal through cancellation, not through its pattern.
	hollow := randomProblem(rand.New(rand.NewPCG(2, 15)), 12, 7, false, true)
	for i := range hollow.n {
		hollow.a[i*hollow.n+i] = 0
	}
	cancelling := hollow.inverse(t)
	for at := range cancelling.a {
		cancelling.set(at/12, at%12, cancelling.at(max(at/12, at%12), min(at/12, at%12)))
	}
	for _, m := range []*problem{bipartite(6, 0), cancelling} {
		x := m.inverse(t)
		for seed := range uint64(8) {
			local.Run(1+int(seed%3), seed, func(c comm.Comm) {
				s := m.deal(c, seed, sparse.Full)
				plan := analysed(t, c, s, solver.Options{Symmetric: seed%2 == 0, MaxWidth: int(seed / 2 * 2)})
				defer plan.Close()
				out := make([]float64, s.Count)
				must(t, solver.Compute(plan, valuesIn[float64](m, s), solver.Diagonal, out))
				compare(t, x, s, solver.Diagonal, out, 1e-12)
			})
		}
	}
}

func TestIndefiniteMatricesStaySymmetric(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 15))
	m := randomProblem(random, 60, 0, false, true)
	swapPairs(m, random, 0)
	x := m.inverse(t)
	local.Run(3, 1, func(c comm.Comm) {
		s := m.deal(c, 1, sparse.Lower)
		plan := analysed(t, c, s, solver.Options{MaxWidth: 2})
		defer plan.Close()
		if checkCompute(t, plan, m, x, s); !plan.Stats().Symmetric || plan.Stats().Rung != solver.Matching {
			t.Fatalf("%+v", plan.Stats())
		}
	})
}

// Rank 0 gets a few entries of each row, and those that it lacks are needed here.
func TestMatchingOfLongRows(t *testing.T) {
	random, m := rand.New(rand.NewPCG(4, 15)), newProblem(90, false)
	for at := range m.a {
		size := 1e-9
		if i, j := at/m.n, at%m.n; j < 40 {
			size = 1
		} else if j == 40+(i+7)%50 && i < 50 {
			size = 1e-3
		}
		m.set(at/m.n, at%m.n, m.draw(random)*complex(size, 0))
	}
	x := m.inverse(t)
	local.Run(4, 1, func(c comm.Comm) {
		s := m.deal(c, 1, sparse.Full)
		plan := analysed(t, c, s, solver.Options{MaxWidth: 8, Rung: solver.Matching})
		defer plan.Close()
		checkCompute(t, plan, m, x, s)
	})
}

func TestTheLadderComesDownAgain(t *testing.T) {
	easy := weakDiagonal(40, 100)
	local.Run(2, 1, func(c comm.Comm) {
		s := easy.deal(c, 2, sparse.Full)
		plan := analysed(t, c, s, solver.Options{MaxWidth: 1, Ordering: order.Natural})
		defer plan.Close()
		cost := func(m *problem) (solver.Rung, int64) {
			before := plan.Stats().Factorings
			checkCompute(t, plan, m, m.inverse(t), s)
			return plan.Stats().Rung, plan.Stats().Factorings - before
		}
		cost(weakDiagonal(40, 1e-30))
		if rung, factorings := cost(weakDiagonal(40, 1e-30)); rung != solver.Matching || factorings != 1 {
			t.Fatalf("the same hard values again took %d factorisations, on rung %d", factorings, rung)
		}
		if rung, factorings := cost(easy); rung != solver.Blocks || factorings != 1 {
			t.Fatalf("easy values after hard ones took %d factorisations, on rung %d", factorings, rung)
		}
		var total int64
		for step := range 32 {
			_, factorings := cost(weakDiagonal(40, 1e-30*float64(2+step)))
			total += factorings
		}
		for range 8 {
			cost(easy)
		}
		if stats := plan.Stats(); total > 32*3/2 || stats.Rung != solver.Blocks || stats.Analyses != 2 {
			t.Fatalf("32 hard matrices took %d factorisations, and then easy ones: %+v", total, stats)
		}
	})
}

// nearlySingular has an inverse that double precision gets to about seven digits.
func nearlySingular() *problem {
	m := randomProblem(rand.New(rand.NewPCG(5, 15)), 8, 7, false, false)
	for j := range m.n {
		m.a[j] = m.a[j]*1e-9 + m.at(1, j)/3
	}
	return m
}

func TestANewToleranceHoldsForTheResultInHand(t *testing.T) {
	m := nearlySingular()
	x := m.exactInverse()
	local.Run(2, 1, func(c comm.Comm) {
		s := m.deal(c, 1, sparse.Full)
		values, out := valuesIn[float64](m, s), make([]float64, len(s.rows))
		for keeps, start := range []func(*solver.Plan) error{
			func(plan *solver.Plan) error { return solver.Compute(plan, values, solver.Transposed, out) },
			func(plan *solver.Plan) error {
				must(t, solver.Factor(plan, values))
				return plan.Invert()
			},
		} {
			plan := analysed(t, c, s, solver.Options{Tolerance: 1e-3})
			must(t, start(plan))
			must(t, plan.SetTolerance(1e-8))
			if err := solver.Get(plan, solver.Transposed, out); keeps == 1 {
				must(t, err)
				compare(t, x, s, solver.Transposed, out, 1e-8)
			} else {
				wantCode(t, err, fault.Inaccurate)
			}
			must(t, plan.SetTolerance(1e-18))
			err := start(plan)
			if wantCode(t, err, fault.Inaccurate); !strings.Contains(err.Error(), "a larger tolerance accepts") {
				t.Fatal(err)
			}
			must(t, plan.SetTolerance(plan.Stats().Accuracy))
			must(t, solver.Get(plan, solver.Transposed, out))
			compare(t, x, s, solver.Transposed, out, 1e-15)
			plan.Close()
		}
	})
}

func TestBadPivotsAreNotBlamedOnTheMatrix(t *testing.T) {
	m, c := weakDiagonal(40, 1e-11), comm.Self()
	s := m.deal(c, 2, sparse.Full)
	plan := analysed(t, c, s, solver.Options{MaxWidth: 1, Ordering: order.Natural, Tolerance: 1e-18})
	defer plan.Close()
	_, err := compute[float64](plan, m, s)
	if wantCode(t, err, fault.Inaccurate); strings.Contains(err.Error(), "singular") {
		t.Fatal(err)
	}
}

// The errors of a long chain add up along its smoothest vector, where no single sum shows them.
func TestErrorsThatAddUpAreSeen(t *testing.T) {
	const n = 200000
	pattern := sparse.Pattern{N: n, Count: n, Triangle: sparse.Lower, Pointers: sparse.Integers{Narrow: []int32{0}}}
	var values []float64
	for i := range int32(n) {
		if i > 0 {
			pattern.Indices.Narrow, values = append(pattern.Indices.Narrow, i-1), append(values, -1)
		}
		pattern.Indices.Narrow, values = append(pattern.Indices.Narrow, i), append(values, 2)
		pattern.Pointers.Narrow = append(pattern.Pointers.Narrow, int32(len(values)))
	}
	plan, out := solver.New(comm.Self()), make([]float64, n)
	defer plan.Close()
	for _, tolerance := range []float64{1e-4, 1e-8} {
		must(t, plan.Analyse(pattern, nil, solver.Options{Ordering: order.Natural, Tolerance: tolerance}))
		must(t, solver.Compute(plan, values, solver.Diagonal, out))
		var miss float64
		for i, value := range out {
			miss = max(miss, math.Abs(value/(float64(i+1)*float64(n-i)/(n+1))-1))
		}
		if reported := plan.Stats().Accuracy; miss > reported || reported > tolerance {
			t.Fatalf("the error is %.1e, and %.1e is reported", miss, reported)
		}
	}
}

func TestMemoryLimitFollowsTheAnalysis(t *testing.T) {
	m := randomProblem(rand.New(rand.NewPCG(6, 15)), 130, 7, false, false)
	x := m.inverse(t)
	local.Run(2, 1, func(c comm.Comm) {
		s := m.deal(c, 1, sparse.Full)
		plan := analysed(t, c, s, solver.Options{})
		defer plan.Close()
		for _, limit := range []int64{plan.Stats().PeakBytes + 1000, 1000} {
			err := plan.Analyse(s.Pattern, nil, solver.Options{MemoryLimit: limit})
			if err == nil {
				_, err = compute[float64](plan, m, s)
			}
			wantCode(t, err, fault.Memory)
			must(t, plan.Analyse(s.Pattern, nil, solver.Options{MemoryLimit: 1 << 30}))
			checkCompute(t, plan, m, x, s)
		}
	})
}

func TestInterruptEndsTheCallOnAllRanks(t *testing.T) {
	m := randomProblem(rand.New(rand.NewPCG(7, 15)), 130, 11, false, false)
	x := m.inverse(t)
	local.Run(4, 1, func(c comm.Comm) {
		s, plan, stopIn := m.deal(c, 1, sparse.Full), solver.New(c), ""
		defer plan.Close()
		options := solver.Options{MaxWidth: 4, Progress: func(phase string, _ float64) {
			if phase == stopIn && c.Rank() == 2 {
				plan.Interrupt()
			}
		}}
		for _, phase := range []string{"analyse", "factor", "invert"} {
			stopIn = phase
			err := plan.Analyse(s.Pattern, nil, options)
			if err == nil {
				_, err = compute[float64](plan, m, s)
			}
			wantCode(t, err, fault.Interrupted)
		}
		stopIn = ""
		plan.Interrupt()
		checkCompute(t, plan, m, x, s)
	})
}
