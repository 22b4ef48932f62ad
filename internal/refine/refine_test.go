package refine_test

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/pselinv/pselinv/internal/numeric"
	"github.com/pselinv/pselinv/internal/refine"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/testkit/local"
	"github.com/pselinv/pselinv/internal/testkit/numerictest"
)

func onRanks(test func(c comm.Comm)) {
	for _, ranks := range []int{1, 4} {
		local.Run(ranks, 1, test)
	}
}

// A pivot of 1e-9 costs a solve nine digits, and refinement brings them back. One of 1e-25 takes a wide factor.
func TestRefinementMakesUpForSmallPivots(t *testing.T) {
	const n = 24
	for _, test := range []struct {
		pivot           float64
		wide, converges bool
	}{{1e-9, false, true}, {1e-25, false, false}, {1e-25, true, true}} {
		m := numerictest.Case[float64]{N: n, Wide: test.wide, Entry: func(i, j int) float64 {
			if i == 0 && j == 0 {
				return test.pivot
			}
			return math.Sin(float64(1 + i*i + 7*j*j + 3*i*j))
		}}
		onRanks(func(c comm.Comm) {
			m.With(c, func(f *numeric.Numeric[float64]) {
				b := refine.Columns[float64]{Values: make([]float64, f.A.Count())}
				for at := range n * len(b.Values) {
					b.Values[at/n] += m.Entry(at%n, f.A.First+at/n)
				}
				system := numerictest.Must(refine.NewSystem(f, refine.Transpose, 1))
				outcome := system.Solve(b, 1e-8)
				system.HandBack(b)
				right := !slices.ContainsFunc(b.Values, func(x float64) bool { return !(math.Abs(x-1) < 1e-11) })
				if outcome.Converged != test.converges || outcome.Converged && (!right || outcome.Backward[0] > 1e-15 || outcome.Suspect) {
					t.Errorf("%+v: %+v, with the solution %v", test, outcome, b.Values)
				}
			})
		})
	}
}

// chainInverse returns an entry of the inverse of Chain(n, below, diagonal, above).
func chainInverse(n int, below, diagonal, above complex128, i, j int) complex128 {
	minors := []complex128{1, diagonal}
	for k := 2; k <= n; k++ {
		minors = append(minors, diagonal*minors[k-1]-below*above*minors[k-2])
	}
	entry := minors[min(i, j)] * minors[n-1-max(i, j)] / minors[n]
	for ; i < j; i++ {
		entry *= -above
	}
	for ; j < i; j++ {
		entry *= -below
	}
	return entry
}

func TestLinesAreRightHoweverSmall(t *testing.T) {
	const n, below, diagonal, above = 60, 1 + 0.5i, 30 - 2i, -2 + 1i
	m := numerictest.Chain[complex128](n, below, diagonal, above)
	m.Extra = func(_, j int) bool { return j%(n-1) == 0 }
	onRanks(func(c comm.Comm) {
		m.With(c, func(f *numeric.Numeric[complex128]) {
			for _, flipped := range []bool{false, true} {
				rows := f.A.Positions(sparse.Extra).Rows
				truths := numerictest.Must(refine.Lines(f, sparse.Positions{Rows: rows, Flipped: flipped}, []int32{0, 31, n - 1}))
				if count := comm.ReduceInt(c, int64(len(truths)), comm.SumInt); count != 3 {
					t.Errorf("%d lines were found", count)
				}
				for line, slots := range truths {
					for e, truth := range slots {
						i, j := int(rows.Line(line)[e]), rows.First+line
						if flipped {
							i, j = j, i
						}
						if want := chainInverse(n, below, diagonal, above, i, j); !(cmplx.Abs(truth.Value-want)+truth.Doubt < 1e-13*cmplx.Abs(want)) {
							t.Errorf("entry %d, %d is %+v, want %v", i, j, truth, want)
						}
					}
				}
			}
		})
	})
}

// The inverse of this chain has a zero in its corner, through a cancellation that any rounding of the values would undo.
func TestAZeroComesWithItsSensitivity(t *testing.T) {
	m := numerictest.Case[float64]{N: 3, Entry: func(i, j int) float64 { return [3][3]float64{{7, 1, 0}, {1, 3, 3}, {0, 3, 3}}[i][j] }}
	m.With(comm.Self(), func(f *numeric.Numeric[float64]) {
		truth := numerictest.Must(refine.Lines(f, f.A.Positions(sparse.Diagonal), []int32{0}))[0][0]
		if math.Abs(truth.Value)+truth.Doubt > 1e-28 || truth.Sensitivity < 1e-19 || truth.Sensitivity > 1e-14 {
			t.Errorf("got %+v", truth)
		}
	})
}

func TestDistanceToSingular(t *testing.T) {
	// A shift of the Laplacian is undone by changing each entry by a quarter of it.
	for _, shift := range []float64{0, 0x1p-50, 1e-12, 1e-7} {
		m := numerictest.FreeChain(40, shift)
		m.Wide = shift > 0
		onRanks(func(c comm.Comm) {
			m.With(c, func(f *numeric.Numeric[float64]) {
				distance, _, err := refine.DistanceToSingular(f)
				if err != nil || (f.NoPivot >= 0) != (shift == 0) || !(math.Abs(distance-shift/4) <= shift/20+1e-16) {
					t.Errorf("the shift %g gives %g, %v", shift, distance, err)
				}
			})
		})
	}
}

// The inverse of the first has entries of 2^100, and the second has no pivots. Neither is near a singular matrix.
func TestRegularMatricesAreFarFromSingular(t *testing.T) {
	for _, m := range []numerictest.Case[float64]{numerictest.Chain(100, -2., 1, 0), numerictest.Chain(10, 1., 0, 1)} {
		onRanks(func(c comm.Comm) {
			m.With(c, func(f *numeric.Numeric[float64]) {
				if distance, _, err := refine.DistanceToSingular(f); err != nil || !(distance > 1e-3) {
					t.Errorf("got %g, %v", distance, err)
				}
			})
		})
	}
}
