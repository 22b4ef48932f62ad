package solver_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pselinv/pselinv/internal/analysis/order"
	"github.com/pselinv/pselinv/internal/solver"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/testkit/local"
	"github.com/pselinv/pselinv/internal/testkit/mpitest"
)

// times returns op(m) x.
func (m *problem) times(op solver.Operation, x []complex128) []complex128 {
	y := make([]complex128, m.n)
	for i := range m.n {
		for j := range m.n {
			switch op {
			case solver.Plain:
				y[i] += m.at(i, j) * x[j]
			case solver.Transpose:
				y[i] += m.at(j, i) * x[j]
			default:
				y[i] += cmplx.Conj(m.at(j, i)) * x[j]
			}
		}
	}
	return y
}

// localColumns returns this rank's lines of some vectors, with a gap after each.
func localColumns[T sparse.Scalar](s share, vectors [][]complex128, gap int) solver.Columns[T] {
	columns := solver.Columns[T]{Stride: int(s.Count) + gap}
	for _, vector := range vectors {
		for _, value := range vector[int(s.First)-s.Base:][:s.Count] {
			columns.Values = append(columns.Values, narrow[T](value))
		}
		columns.Values = append(columns.Values, slices.Repeat([]T{-7}, gap)...)
	}
	return columns
}

// checkSolves solves for dense, unit and zero vectors, and compares with products by the inverse x.
func checkSolves[T sparse.Scalar](t *testing.T, plan *solver.Plan, s share, x *problem, op solver.Operation, seed uint64, tolerance float64) {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, uint64(op)))
	count, gap, inPlace := []int{1, 1, 2, 3, 9, 70}[random.IntN(6)], random.IntN(3), random.IntN(2) == 0
	var given, wanted [][]complex128
	for j := range count {
		b := make([]complex128, x.n)
		for i := range b {
			if j%4 < 2 || j%4 == 2 && i == j%x.n {
				b[i] = x.draw(random)
			}
		}
		given, wanted = append(given, b), append(wanted, x.times(op, b))
	}
	b, want := localColumns[T](s, given, gap), localColumns[T](s, wanted, gap)
	got, backward := b, make([]float64, count)
	if !inPlace {
		got.Values = slices.Clone(b.Values)
	}
	must(t, solver.Solve(plan, op, count, b, got, backward))
	if !inPlace && !slices.Equal(b.Values, localColumns[T](s, given, gap).Values) {
		t.Fatal("the right-hand sides were changed")
	}
	for e, value := range got.Values {
		size := (&problem{a: wanted[e/got.Stride]}).largest()
		if !(cmplx.Abs(widen(value-want.Values[e])) <= tolerance*size) {
			t.Fatalf("operation %d, vector %d: element %d is %v, want %v", op, e/got.Stride, e%got.Stride, value, want.Values[e])
		}
	}
	if worst := slices.Max(backward); !(worst < 1e-14) {
		t.Fatalf("operation %d: a backward error is %g", op, worst)
	}
}

func solveTrial[T sparse.Scalar](t *testing.T, c comm.Comm, r trial) {
	if r.extra = nil; r.factorsFirst {
		r.options.Prepare |= solver.Solves
	}
	plan, s, _ := r.analyse(t, c)
	defer plan.Close()
	must(t, solver.Factor(plan, valuesIn[T](r.m, s)))
	before := plan.Stats()
	for op := range solver.ConjugateTranspose + 1 {
		checkSolves[T](t, plan, s, r.x, op, r.seed, 1e-13)
		// Refinement and the ladder must not hide a faulty substitution.
		if stats := plan.Stats(); stats.Refinements > 4 || stats.Rung != before.Rung || r.factorsFirst && stats.Factorings != before.Factorings {
			t.Fatalf("the solve took a detour: %+v", stats)
		}
	}
	out := make([]T, len(s.rows))
	must(t, solver.Get(plan, solver.Inverse, out))
	compare(t, r.x, s, solver.Inverse, out, 1e-12)
	checkSolves[T](t, plan, s, r.x, solver.Plain, r.seed+1, 1e-13)
}

// eachTrial runs a generic test on many trials, in process and on MPI.
func eachTrial(t *testing.T, forReal, forComplex func(*testing.T, comm.Comm, trial)) {
	run := func(t *testing.T, c comm.Comm, r trial) {
		if r.m.isComplex {
			forComplex(t, c, r)
		} else {
			forReal(t, c, r)
		}
	}
	t.Run("local", func(t *testing.T) {
		rankCounts := []int{1, 2, 3, 4, 6, 9, 12}
		for seed := range seeds(35) {
			ranks := rankCounts[seed%uint64(len(rankCounts))]
			r := newTrial(t, seed, ranks)
			t.Run(r.name, func(t *testing.T) { local.Run(ranks, seed, func(c comm.Comm) { run(t, c, r) }) })
		}
	})
	for synchronous, ranks := range []int{4, 6} {
		t.Run(fmt.Sprintf("mpi=%d", ranks), func(t *testing.T) {
			t.Setenv("PSELINV_SYNCHRONOUS_SENDS", fmt.Sprint(synchronous))
			mpitest.Run(t, ranks, func(c comm.Comm) {
				for seed := range uint64(4) {
					run(t, c, newTrial(t, uint64(1000*ranks)+seed, ranks))
				}
			})
		})
	}
}

func TestSolveMatchesDenseInverse(t *testing.T) {
	eachTrial(t, solveTrial[float64], solveTrial[complex128])
}

// Scaling rows and columns by up to 2^±200 and shuffling the rows must change nothing but the rung.
func TestSolveIgnoresScalingAndRowOrder(t *testing.T) {
	for seed := range seeds(40) {
		random := rand.New(rand.NewPCG(seed, 5))
		const n = 50
		base, m := randomProblem(random, n, int(seed)%len(shapes), true, false), newProblem(n, true)
		rowTo, scales := random.Perm(n), make([]complex128, 2*n)
		for i := range scales {
			scales[i] = complex(math.Exp2(400*random.Float64()-200), 0)
		}
		want := make([]complex128, n)
		for at, stored := range base.stored {
			if i, j := at/n, at%n; stored {
				m.set(rowTo[i], j, scales[i]*base.a[at]*scales[n+j])
				want[j] = 1 / scales[n+j]
			}
		}
		local.Run(3, seed, func(c comm.Comm) {
			s := m.deal(c, seed, sparse.Full)
			plan := analysed(t, c, s, solver.Options{MaxWidth: 4})
			defer plan.Close()
			must(t, solver.Factor(plan, valuesIn[complex128](m, s)))
			x := localColumns[complex128](s, [][]complex128{m.times(solver.Plain, want)}, 0)
			must(t, solver.Solve(plan, solver.Plain, 1, x, x, nil))
			for i, value := range x.Values {
				if ratio := value / want[int(s.First)-s.Base+i]; !(cmplx.Abs(ratio-1) < 1e-11) {
					t.Fatalf("seed %d: an element is off by the factor %v", seed, ratio)
				}
			}
		})
	}
}

// weakDiagonal is well conditioned, but elimination on its diagonal makes entries grow by 1/pivot.
func weakDiagonal(n int, pivot float64) *problem {
	random := rand.New(rand.NewPCG(3, 4))
	strong, m := randomProblem(random, n, 0, false, false), newProblem(n, false)
	for at, stored := range strong.stored {
		if stored {
			m.set(at/n^1, at%n, strong.a[at])
		}
	}
	for i := range n {
		m.set(i, i, complex(pivot*(1+random.Float64()), 0))
	}
	return m
}

func TestSolveRefinesOrClimbs(t *testing.T) {
	for _, test := range []struct {
		pivot float64
		rung  solver.Rung
	}{{1e-6, solver.Blocks}, {1e-30, solver.Matching}} {
		m := weakDiagonal(40, test.pivot)
		x := m.inverse(t)
		local.Run(4, 1, func(c comm.Comm) {
			s := m.deal(c, 2, sparse.Full)
			plan := analysed(t, c, s, solver.Options{MaxWidth: 1, Ordering: order.Natural})
			defer plan.Close()
			must(t, solver.Factor(plan, valuesIn[float64](m, s)))
			checkSolves[float64](t, plan, s, x, solver.Plain, 1, 1e-13)
			if stats := plan.Stats(); stats.Rung != test.rung || test.rung == solver.Blocks && stats.Refinements == 0 {
				t.Fatalf("pivots of %g: %+v", test.pivot, stats)
			}
		})
	}
}

func ones(s share) solver.Columns[float64] {
	return solver.Columns[float64]{Values: slices.Repeat([]float64{1}, int(s.Count))}
}

// factorAndSolve returns the first error, and the solution for b = 1.
func factorAndSolve(t *testing.T, c comm.Comm, m *problem, options solver.Options) ([]float64, error) {
	s := m.deal(c, 2, sparse.Full)
	plan := analysed(t, c, s, options)
	defer plan.Close()
	x := solver.Columns[float64]{Values: slices.Repeat([]float64{math.NaN()}, int(s.Count))}
	if err := solver.Factor(plan, valuesIn[float64](m, s)); err != nil {
		return x.Values, err
	}
	clear(x.Values)
	return x.Values, solver.Solve(plan, solver.Plain, 1, ones(s), x, nil)
}

func TestSolveReportsWhatItCannotSolve(t *testing.T) {
	// The Laplacian of a weighted graph is singular, but rounding leaves its last pivot near 1e-16.
	laplacian := randomProblem(rand.New(rand.NewPCG(1, 1)), 81, 11, false, true)
	for i := range laplacian.n {
		var sum complex128
		for j := range laplacian.n {
			if i != j && laplacian.stored[i*laplacian.n+j] {
				laplacian.set(i, j, complex(-cmplx.Abs(laplacian.at(i, j)), 0))
				sum -= laplacian.at(i, j)
			}
		}
		laplacian.set(i, i, sum)
	}
	local.Run(2, 1, func(c comm.Comm) {
		x, err := factorAndSolve(t, c, laplacian, solver.Options{})
		wantCode(t, err, fault.Singular)
		pinned, err := factorAndSolve(t, c, weakDiagonal(40, 1e-60), solver.Options{MaxWidth: 1, Ordering: order.Natural, Rung: solver.Blocks})
		wantCode(t, err, fault.Inaccurate)
		if slices.ContainsFunc(slices.Concat(x, pinned), func(value float64) bool { return !math.IsNaN(value) }) {
			t.Fatal("a failed solve left numbers behind")
		}
	})
}

// x[i] = 2^(i+1) − 1 outgrows b by 1e30, and is exact all the same.
func TestSolveAcceptsHonestGrowth(t *testing.T) {
	m := newProblem(100, false)
	for i := range m.n {
		if m.set(i, i, 1); i > 0 {
			m.set(i, i-1, -2)
		}
	}
	local.Run(1, 1, func(c comm.Comm) {
		x, err := factorAndSolve(t, c, m, solver.Options{})
		must(t, err)
		for i, value := range x {
			if want := math.Ldexp(1, i+1) - 1; !(math.Abs(value/want-1) < 1e-13) {
				t.Fatalf("x[%d] = %g, want %g", i, value, want)
			}
		}
	})
}

func TestSolveRefusesBadCalls(t *testing.T) {
	m := randomProblem(rand.New(rand.NewPCG(1, 2)), 30, 0, false, false)
	x := m.inverse(t)
	local.Run(3, 1, func(c comm.Comm) {
		s := m.deal(c, 4, sparse.Full)
		b, values := ones(s), valuesIn[float64](m, s)
		wantCode(t, solver.Solve(solver.New(c), solver.Plain, 1, b, b, nil), fault.Sequence)
		plan := analysed(t, c, s, solver.Options{})
		defer plan.Close()
		wantCode(t, solver.Solve(plan, solver.Plain, 1, b, b, nil), fault.Sequence)
		_, err := compute[float64](plan, m, s)
		must(t, err)
		wantCode(t, solver.Solve(plan, solver.Plain, 1, b, b, nil), fault.Sequence)
		must(t, solver.Factor(plan, values))

		wantCode(t, solver.Solve(plan, 3, 1, b, b, nil), fault.Argument)
		wantCode(t, solver.Solve(plan, solver.Plain, -1, b, b, nil), fault.Argument)
		wantCode(t, solver.Solve(plan, solver.Plain, 2, b, b, nil), fault.Argument)
		wantCode(t, solver.Solve(plan, solver.Operation(c.Rank()), 1, b, b, nil), fault.Mismatch)
		wantCode(t, solver.Solve(plan, solver.Plain, c.Rank()%2, b, b, nil), fault.Mismatch)
		wide := solver.Columns[complex128]{Values: make([]complex128, s.Count)}
		wantCode(t, solver.Solve(plan, solver.Plain, 1, wide, wide, nil), fault.Argument)
		poisoned := ones(s)
		if s.Count > 0 && int(s.First) == s.Base {
			poisoned.Values[0] = math.Inf(1)
		}
		wantCode(t, solver.Solve(plan, solver.Plain, 1, poisoned, b, nil), fault.NotFinite)
		if !slices.Equal(b.Values, ones(s).Values) {
			t.Fatal("a refused call changed its vectors")
		}
		must(t, solver.Solve(plan, solver.Plain, 0, solver.Columns[float64]{}, solver.Columns[float64]{}, nil))
		checkSolves[float64](t, plan, s, x, solver.Plain, 1, 1e-13)

		if c.Rank() == 1 {
			plan.Release()
		}
		wantCode(t, solver.Solve(plan, solver.Plain, 1, b, b, nil), fault.Sequence)
		must(t, solver.Factor(plan, values))
		checkSolves[float64](t, plan, s, x, solver.Transpose, 1, 1e-13)
	})
}
