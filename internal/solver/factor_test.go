package solver_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/pselinv/pselinv/internal/analysis/order"
	"github.com/pselinv/pselinv/internal/solver"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/testkit/local"
)

func keptFactorTrial[T sparse.Scalar](t *testing.T, c comm.Comm, r trial) {
	r.options.KeepFactor, r.options.Prepare = true, r.options.Prepare|solver.Solves
	r.extra = nil
	plan, s, _ := r.analyse(t, c)
	defer plan.Close()
	out := make([]T, len(s.rows))
	must(t, solver.Compute(plan, valuesIn[T](r.m, s), solver.Transposed, out))
	checkSolves[T](t, plan, s, r.x, solver.Plain, r.seed, 1e-13)
	must(t, solver.Get(plan, solver.Transposed, out))
	if compare(t, r.x, s, solver.Transposed, out, 1e-12); plan.Stats().Factorings != 1 {
		t.Fatalf("the factor was not kept: %+v", plan.Stats())
	}
}

func TestKeptFactorSolvesAfterInversion(t *testing.T) {
	eachTrial(t, keptFactorTrial[float64], keptFactorTrial[complex128])
}

func logDetTrial[T sparse.Scalar](t *testing.T, c comm.Comm, r trial) {
	plan, s, _ := r.analyse(t, c)
	defer plan.Close()
	must(t, solver.Factor(plan, valuesIn[T](r.m, s)))
	logAbs, phase, err := plan.LogDet()
	if must(t, err); !(math.Abs(logAbs-r.logAbs) < 1e-9 && cmplx.Abs(phase-r.phase) < 1e-9) {
		t.Fatalf("log det = %v, %v; want %v, %v", logAbs, phase, r.logAbs, r.phase)
	}
	if stats := plan.Stats(); stats.InvertSeconds != 0 || stats.Factorings != 1 || r.options.Rung < solver.Threshold && stats.Analyses != 1 {
		t.Fatalf("the determinant took more than a factor: %+v", stats)
	}
}

func TestLogDetNeedsNoInversion(t *testing.T) {
	eachTrial(t, logDetTrial[float64], logDetTrial[complex128])
}

func TestLogDetClimbsOrRefuses(t *testing.T) {
	singular := nearlySingular()
	for j := range singular.n {
		singular.a[j] = singular.at(1, j)/3 + singular.at(2, j)*0.7
	}
	for m, code := range map[*problem]fault.Code{weakDiagonal(40, 1e-13): fault.OK, nearlySingular(): fault.OK, singular: fault.Singular} {
		local.Run(2, 1, func(c comm.Comm) {
			s := m.deal(c, 2, sparse.Full)
			plan := analysed(t, c, s, solver.Options{MaxWidth: 1, Ordering: order.Natural})
			defer plan.Close()
			var logAbs float64
			err := solver.Factor(plan, valuesIn[float64](m, s))
			if err == nil {
				logAbs, _, err = plan.LogDet()
			}
			if want := m.exactLogDet(); fault.CodeOf(err) != code || err == nil && math.Abs(logAbs-want) > 1e-10 {
				t.Fatalf("log det = %v, %v; want %v, code %d", logAbs, err, want, code)
			}
		})
	}
}

// The samples of the unit vectors are the columns of a G with G Gᵀ = inv(A).
func TestSamplesHaveTheInverseAsCovariance(t *testing.T) {
	for seed := range seeds(30) {
		random := rand.New(rand.NewPCG(seed, 16))
		m := randomProblem(random, 1+random.IntN(50), random.IntN(len(shapes)), false, true)
		units := make([][]complex128, m.n)
		for i := range m.n {
			m.set(i, i, complex(cmplx.Abs(m.at(i, i)), 0))
			units[i] = make([]complex128, m.n)
			units[i][i] = 1
		}
		for i := 0; i < m.n && seed%2 == 0; i += 3 {
			for j := range m.n {
				m.a[i*m.n+j] *= 100
				m.a[j*m.n+i] *= 100
			}
		}
		x := m.inverse(t)
		local.Run(1+int(seed%6), seed, func(c comm.Comm) {
			s := m.deal(c, seed, sparse.Triangle(seed%3))
			plan := analysed(t, c, s, solver.Options{Symmetric: true, MaxWidth: int(seed % 7)})
			defer plan.Close()
			must(t, solver.Factor(plan, valuesIn[float64](m, s)))
			z := localColumns[float64](s, units, 1)
			must(t, solver.Sample(plan, m.n, z, z))
			g := newProblem(m.n, false)
			for j := range m.n {
				for i, value := range z.Column(j, int(s.Count)) {
					g.a[(int(s.First)-s.Base+i)*m.n+j] = complex(value, 0)
				}
			}
			comm.Sum(c, g.a)
			for j := range m.n {
				for i, value := range g.times(solver.Plain, g.a[j*m.n:][:m.n]) {
					if cmplx.Abs(value-x.at(i, j)) > 1e-12*x.largest() {
						t.Fatalf("seed %d: the covariance of %d and %d is %v, want %v", seed, i, j, value, x.at(i, j))
					}
				}
			}
			m := &problem{m.n, false, m.stored, append([]complex128{-m.a[0]}, m.a[1:]...)}
			must(t, solver.Factor(plan, valuesIn[float64](m, s)))
			wantCode(t, solver.Sample(plan, 1, ones(s), ones(s)), fault.Argument)
		})
	}
}
