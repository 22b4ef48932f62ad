package solver_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pselinv/pselinv/internal/solver"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/testkit/local"
)

// sandwich returns x b op(x).
func (x *problem) sandwich(b *problem, op solver.Operation) *problem {
	n, y := x.n, newProblem(x.n, x.isComplex)
	for j := range n {
		unit := make([]complex128, n)
		unit[j] = 1
		for i, value := range x.times(solver.Plain, b.times(solver.Plain, x.times(op, unit))) {
			y.a[i*n+j] = value
		}
	}
	return y
}

// filled draws new values on m's pattern, and leaves some of them zero.
func (m *problem) filled(random *rand.Rand, symmetric bool) *problem {
	b := newProblem(m.n, m.isComplex)
	for at, stored := range m.stored {
		if i, j := at/m.n, at%m.n; stored && (at == 0 || random.IntN(4) > 0) {
			if b.set(i, j, b.draw(random)); symmetric {
				b.set(j, i, b.at(i, j))
			}
		}
	}
	return b
}

func sandwichTrial[T sparse.Scalar](t *testing.T, c comm.Comm, r trial) {
	plan, s, extra := r.analyse(t, c)
	defer plan.Close()
	b := r.m.filled(rand.New(rand.NewPCG(r.seed, 13)), r.triangle != sparse.Full)
	ofA, ofB := valuesIn[T](r.m, s), valuesIn[T](b, s)
	for _, op := range []solver.Operation{solver.Plain, solver.ConjugateTranspose} {
		which, selected := r.computeChoice, s
		if r.extra != nil {
			which, selected = solver.Extra, extra
		}
		out, before := make([]T, plan.Entries(which)), plan.Stats().Factorings
		must(t, solver.Sandwich(plan, ofA, ofB, op, which, out))
		compare(t, r.x.sandwich(b, op), selected, which, out, 1e-12)
		// A wrong first answer must not hide behind the ladder.
		if stats := plan.Stats(); stats.Rung != max(r.options.Rung, solver.Blocks) || r.extra == nil && stats.Factorings != before+1 {
			t.Fatalf("operation %d took a detour: %+v", op, stats)
		}
	}
	if !slices.Equal(ofA, valuesIn[T](r.m, s)) || !slices.Equal(ofB, valuesIn[T](b, s)) {
		t.Fatal("the values were changed")
	}
}

func TestSandwichMatchesDenseProducts(t *testing.T) {
	eachTrial(t, sandwichTrial[float64], sandwichTrial[complex128])
}

// Rows and columns are moved and scaled apart here, so that A, Aᴴ, B and Y each stand in the factor in a way of their own.
func TestSandwichOfHardMatrices(t *testing.T) {
	for seed := range seeds(80) {
		random := rand.New(rand.NewPCG(seed, 14))
		m, wanted := hardProblem(random, random.IntN(len(hardKinds)), false), solver.Selection(1<<random.IntN(4))
		x, b, others := m.inverse(t), m.filled(random, false), randomProblem(random, m.n, 1, false, false)
		for i := 0; i < m.n && seed%2 == 0; i++ {
			ofRow, ofCol := complex(math.Exp2(float64(random.IntN(16))), 0), complex(math.Exp2(float64(random.IntN(16))), 0)
			for j := range m.n {
				m.a[i*m.n+j] *= ofRow
				m.a[j*m.n+i] *= ofCol
				x.a[j*m.n+i] /= ofRow
				x.a[i*m.n+j] /= ofCol
			}
		}
		op := []solver.Operation{solver.Plain, solver.ConjugateTranspose, solver.ConjugateTranspose}[seed%3]
		y := x.sandwich(b, op)
		local.Run(1+int(seed%5), seed, func(c comm.Comm) {
			s, extra := m.deal(c, seed, sparse.Full), others.deal(c, ^seed, sparse.Full)
			plan := solver.New(c)
			defer plan.Close()
			must(t, plan.Analyse(s.Pattern, &extra.Pattern, solver.Options{MaxWidth: 4}))
			out := make([]complex128, plan.Entries(wanted))
			must(t, solver.Sandwich(plan, valuesIn[complex128](m, s), valuesIn[complex128](b, s), op, wanted, out))
			if wanted == solver.Extra {
				s = extra
			}
			compare(t, y, s, wanted, out, 1e-8)
		})
	}
}

func TestSandwichRefusesBadCalls(t *testing.T) {
	m := randomProblem(rand.New(rand.NewPCG(1, 2)), 30, 0, true, false)
	local.Run(3, 1, func(c comm.Comm) {
		s := m.deal(c, 4, sparse.Full)
		plan := analysed(t, c, s, solver.Options{})
		defer plan.Close()
		a, out := valuesIn[complex128](m, s), make([]complex128, len(s.rows))
		wantCode(t, solver.Sandwich(plan, a, a, solver.Transpose, solver.Inverse, out), fault.Argument)
		wantCode(t, solver.Sandwich(plan, a, a, solver.Operation(c.Rank()%2*2), solver.Inverse, out), fault.Mismatch)
		wantCode(t, solver.Sandwich(plan, a, slices.Repeat([]complex128{cmplx.NaN()}, len(a)), solver.Plain, solver.Inverse, out), fault.NotFinite)
		wantCode(t, solver.Sandwich(plan, make([]complex128, len(a)), a, solver.Plain, solver.Inverse, out), fault.Singular)
		if slices.ContainsFunc(out, func(value complex128) bool { return !cmplx.IsNaN(value) }) {
			t.Fatal("a failed call left numbers in its result")
		}
		must(t, solver.Sandwich(plan, a, make([]complex128, len(a)), solver.ConjugateTranspose, solver.Inverse, out))
		compare(t, newProblem(m.n, true), s, solver.Inverse, out, 0)
		must(t, solver.Sandwich(plan, a, a, solver.Plain, solver.Inverse, a))
		compare(t, m.inverse(t), s, solver.Inverse, a, 1e-13)
	})
}

func TestASandwichCountsItsFlops(t *testing.T) {
	m, c := randomProblem(rand.New(rand.NewPCG(1, 2)), 30, 0, true, true), comm.Self()
	s := m.deal(c, 4, sparse.Full)
	plan := analysed(t, c, s, solver.Options{})
	defer plan.Close()
	a, out := valuesIn[complex128](m, s), make([]complex128, len(s.rows))
	flops := func(err error) float64 {
		must(t, err)
		return plan.Stats().FactorFlops + plan.Stats().InvertFlops
	}
	three := flops(solver.Sandwich(plan, a, a, solver.Plain, solver.Transposed, out))
	four := flops(solver.Sandwich(plan, a, a, solver.ConjugateTranspose, solver.Transposed, out))
	if one := flops(solver.Compute(plan, a, solver.Transposed, out)); three != 3*one || four != 4*one {
		t.Errorf("an inversion takes %g flops, and the sandwiches %g and %g", one, three, four)
	}
}
