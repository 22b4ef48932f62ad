package verify_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/pselinv/pselinv/internal/numeric"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/testkit/local"
	"github.com/pselinv/pselinv/internal/testkit/numerictest"
	"github.com/pselinv/pselinv/internal/verify"
)

const tolerance = 1e-8

func check(err error) { numerictest.Must(0, err) }

func resultOf[T sparse.Scalar](e *verify.Evidence[T]) *verify.Result[T] {
	return numerictest.Must(verify.NewResult(numerictest.Must(e.Factor.Invert(false, e.Factor.Wide)), e, nil))
}

// lattice is well conditioned, but has a small diagonal. Without pivoting, the recurrence then loses most of its digits.
func lattice(seed uint64, size float64) (numerictest.Case[float64], *mat.Dense) {
	const width, n = 6, 42
	random, a := rand.New(rand.NewPCG(seed, 1)), mat.NewDense(n, n, nil)
	for i := range n {
		a.Set(i, i, size*random.NormFloat64())
		for _, j := range []int{i + 1, i + width} {
			if j < n && (j > i+1 || j%width > 0) {
				a.Set(i, j, 1)
				a.Set(j, i, 1+float64(seed%2)*random.Float64()/4)
			}
		}
	}
	var x mat.Dense
	check(x.Inverse(a))
	return numerictest.Case[float64]{N: n, Entry: a.At, Symmetric: seed%2 == 0}, &x
}

func TestEstimatesCoverTheErrorAndStayNearIt(t *testing.T) {
	var ratios []float64
	for seed := range uint64(60) {
		m, x := lattice(seed, math.Pow(10, -1-float64(seed%5)/2))
		local.Run(1+int(seed%3), seed, func(c comm.Comm) {
			for _, probed := range []bool{false, true} {
				m.With(c, func(f *numeric.Numeric[float64]) {
					e, out := verify.Examine(f, 0), make([]float64, len(f.Values))
					if numerictest.Must(e.Promising(1)); probed {
						check(e.Probe())
					}
					r := resultOf(e)
					report, largest := numerictest.Must(r.Judge(sparse.Inverse, 1)), make([]float64, 2)
					check(r.Copy(sparse.Inverse, out))
					for line := range f.A.Count() {
						for slot, j := range f.A.Line(line) {
							want := x.At(f.A.First+line, int(j))
							largest[0], largest[1] = max(largest[0], math.Abs(out[int(f.A.Start[line])+slot]-want)), max(largest[1], math.Abs(want))
						}
					}
					c.Allreduce(comm.Bytes(largest), comm.MaxFloat)
					if miss := largest[0] / largest[1]; !(miss <= report.Error) {
						t.Errorf("seed %d: the error is %.1e, and the estimate %.1e", seed, miss, report.Error)
					} else if probed && c.Rank() == 0 {
						ratios = append(ratios, report.Error/miss)
					}
				})
			}
		})
	}
	if slices.Sort(ratios); ratios[len(ratios)/2] > 1e4 {
		t.Errorf("the median estimate is %g times the error", ratios[len(ratios)/2])
	}
}

func TestJudgingChangesNothing(t *testing.T) {
	m, _ := lattice(1, 0.1)
	outputs := make([][]float64, 2)
	for examined := range outputs {
		m.With(comm.Self(), func(f *numeric.Numeric[float64]) {
			e := verify.Examine(f, 0)
			if examined == 1 {
				check(e.Probe())
				numerictest.Must(e.Nearness())
				check(e.Measure(verify.Doubts{sparse.Diagonal: {3, 4}}))
			}
			r := resultOf(e)
			if examined == 1 {
				numerictest.Must(r.Judge(sparse.Diagonal|sparse.Inverse, 1e-14))
			}
			outputs[examined] = make([]float64, len(f.Values))
			if check(r.Copy(sparse.Transposed, outputs[examined])); f.Space.Factorings != 1 {
				t.Errorf("there were %d factorisations", f.Space.Factorings)
			}
		})
	}
	if !slices.Equal(outputs[0], outputs[1]) {
		t.Error("the evidence has changed the inverse")
	}
}

func TestTheSumsRefuteAnotherMatrixsInverse(t *testing.T) {
	for _, wide := range []bool{false, true} {
		m := numerictest.Chain(30, -1., 3, -1)
		m.Wide = wide
		m.With(comm.Self(), func(f *numeric.Numeric[float64]) {
			e := verify.Examine(f, 0)
			check(e.Probe())
			f.Values[40] *= 1 + 1e-6
			if report := numerictest.Must(resultOf(e).Judge(sparse.Diagonal, tolerance)); report.Passed || !report.Refuted || report.Error < 1e-7 {
				t.Errorf("got %+v", report)
			}
		})
	}
}

// The first half has variances of 1e9 that double precision gets to six digits. The units of the second make its own larger still.
func TestEachVarianceIsJudgedByItself(t *testing.T) {
	const n = 20
	loose := numerictest.FreeChain(n, 1e-10)
	m := numerictest.Case[float64]{N: 2 * n, Symmetric: true, Entry: func(i, j int) float64 {
		switch {
		case max(i, j) < n:
			return loose.Entry(i, j)
		case i == j:
			return 1e-20
		}
		return 0
	}}
	for _, m.Wide = range []bool{false, true} {
		m.With(comm.Self(), func(f *numeric.Numeric[float64]) {
			e := verify.Examine(f, 0)
			check(e.Probe())
			if report := numerictest.Must(resultOf(e).Judge(sparse.Diagonal, tolerance)); report.Passed != m.Wide {
				t.Errorf("wide is %v: %+v", m.Wide, report)
			}
		})
	}
}

func TestMeasuringProvesSmallEntries(t *testing.T) {
	m := numerictest.Chain(50, -1., 10, -1)
	m.Extra = func(i, j int) bool { return i < 3 && j == m.N-1 }
	local.Run(2, 1, func(c comm.Comm) {
		var doubts verify.Doubts
		for _, measured := range []bool{false, true} {
			m.With(c, func(f *numeric.Numeric[float64]) {
				e := verify.Examine(f, 0)
				check(e.Measure(doubts))
				report := numerictest.Must(resultOf(e).Judge(sparse.Extra, tolerance))
				if doubts = report.Doubts; report.Passed != measured || !measured && len(doubts[sparse.Extra]) != 3 {
					t.Errorf("measured is %v: %+v", measured, report)
				}
			})
		}
	})
}
