package solver_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/pselinv/pselinv/internal/solver"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/testkit/local"
)

// hermitianProblem is indefinite. Its diagonal is random, zero, or not stored.
func hermitianProblem(random *rand.Rand, diagonal int) *problem {
	m := randomProblem(random, 2+random.IntN(70), random.IntN(len(shapes)), random.IntN(2) == 0, true)
	for i := range m.n {
		for j := range i {
			m.a[j*m.n+i] = cmplx.Conj(m.at(i, j))
		}
		m.a[i*m.n+i], m.stored[i*m.n+i] = 0, diagonal < 2
		if diagonal == 0 {
			m.set(i, i, complex(random.NormFloat64(), 0))
		}
	}
	return m
}

// eigenCounts is not sure if an eigenvalue is neither zero nor clear of it. The embedding has each twice.
func eigenCounts(t *testing.T, m *problem) (counts solver.Counts, sure bool) {
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(2*m.n, m.embedded().RawMatrix().Data), false) {
		t.Fatal("no eigenvalues")
	}
	for _, value := range eigen.Values(nil) {
		switch {
		case math.Abs(value) < 1e-13:
			counts.Zero++
		case math.Abs(value) < 1e-4:
			return counts, false
		case value < 0:
			counts.Negative++
		default:
			counts.Positive++
		}
	}
	return solver.Counts{Negative: counts.Negative / 2, Zero: counts.Zero / 2, Positive: counts.Positive / 2}, true
}

func TestInertiaMatchesEigenvalues(t *testing.T) {
	for seed := range seeds(150) {
		random := rand.New(rand.NewPCG(seed, 8))
		var m *problem
		var want solver.Counts
		for sure := false; !sure; {
			m = hermitianProblem(random, int(seed%3))
			want, sure = eigenCounts(t, m)
		}
		options, triangle := solver.Options{Symmetric: true, MaxWidth: []int{0, 1, 3, 8}[seed%4]}, sparse.Triangle(random.IntN(3))
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
			local.Run(1+int(seed%7), seed, func(c comm.Comm) {
				s := m.deal(c, seed, triangle)
				plan := analysed(t, c, s, options)
				defer plan.Close()
				var got solver.Counts
				var err error
				if m.isComplex {
					got, err = solver.Inertia(plan, valuesIn[complex128](m, s), solver.Fine)
				} else {
					got, err = solver.Inertia(plan, valuesIn[float64](m, s), solver.Fine)
				}
				if must(t, err); got != want {
					t.Fatalf("got %+v, want %+v", got, want)
				}
			})
		})
	}
}
