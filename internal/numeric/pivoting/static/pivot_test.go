package static

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/pselinv/pselinv/internal/analysis/adjacency"
	"github.com/pselinv/pselinv/internal/analysis/order"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/testkit/graphtest"
)

// largestMultiplier runs a dense LU with the given pivots, and overwrites a.
func largestMultiplier[T sparse.Scalar](a [][]T, rows, columns []int32) (largest float64) {
	for k, j := range columns {
		pivotRow := a[rows[k]]
		for _, i := range rows[k+1:] {
			multiplier := a[i][j] / pivotRow[j]
			largest = max(largest, magnitude(multiplier))
			for c, value := range pivotRow {
				a[i][c] -= multiplier * value
			}
		}
	}
	return largest
}

func checkPivots[T sparse.Scalar](t *testing.T, number func(re, im float64) T) {
	for seed := range 200 {
		r := graphtest.Seeded(seed)
		n := 1 + r.IntN(70)
		hidden, density, threshold := graphtest.Shuffled(r, n), 5*r.Float64()/float64(n), []float64{1, 0.1}[seed%2]
		dense := graphtest.Square(n, func(i, j int) T {
			if int(hidden[i]) != j && r.Float64() > density {
				return 0
			}
			return number(r.NormFloat64(), r.NormFloat64())
		})
		columns := graphtest.Shuffled(r, n)
		rows := graphtest.Must(Pivot(compressed(dense, func(i, j int) bool { return i == j }), columns, threshold, math.MaxInt64))(t)
		graphtest.WantPermutation(t, rows, n)
		if largest := largestMultiplier(dense, rows, columns); !(largest*threshold <= 1+1e-9) {
			t.Fatalf("seed %d: a multiplier of %g at threshold %g", seed, largest, threshold)
		}
	}
}

func TestPivotsBoundTheMultipliers(t *testing.T) {
	checkPivots(t, func(re, _ float64) float64 { return re })
	checkPivots(t, func(re, im float64) complex128 { return complex(re, im) })
}

func TestPivotKeepsAnAdequateDiagonal(t *testing.T) {
	a := compressed([][]float64{{1, 4}, {4, 1}}, nil)
	for threshold, want := range map[float64][]int32{0.1: {1, 0}, 0.5: {0, 1}} {
		if rows := graphtest.Must(Pivot(a, []int32{1, 0}, threshold, 4))(t); !slices.Equal(rows, want) {
			t.Errorf("threshold %g: rows %v, want %v", threshold, rows, want)
		}
	}
}

func TestPivotFailures(t *testing.T) {
	for want, dense := range map[Singular][][]float64{
		{Row: -1, Col: 1}:                   {{1, 2}, {2, 4}},
		{Row: -1, Col: 1, Structural: true}: {{1, 2}, {0, 0}},
	} {
		_, err := Pivot(compressed(dense, nil), adjacency.Identity(nil, 2), 0.1, 100)
		if got, ok := errors.AsType[*Singular](err); !ok || *got != want {
			t.Errorf("error %v, want %v", err, &want)
		}
	}
	if _, err := Pivot(compressed([][]float64{{1, 4}, {4, 1}}, nil), adjacency.Identity(nil, 2), 0.1, 3); fault.CodeOf(err) != fault.Limit {
		t.Errorf("a factor above the limit gives %v", err)
	}
}

func TestColumnsKeepTheFactorSmall(t *testing.T) {
	a := banded(3000, -30, -1, 0, 1, 30)
	columns := graphtest.Must(order.Columns(a))(t)
	graphtest.WantPermutation(t, columns, a.N)
	limit := int64(90 * a.N) // the band itself, with row swaps
	graphtest.WantPermutation(t, graphtest.Must(Pivot(a, columns, 1, limit))(t), a.N)
	if _, err := Pivot(a, adjacency.Identity(nil, a.N), 1, limit); fault.CodeOf(err) != fault.Limit {
		t.Errorf("the shuffled columns give %v", err)
	}
}
