package static

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/pselinv/pselinv/internal/analysis/adjacency"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/testkit/graphtest"
)

func log2(x float64) float64 { return math.Log(math.Abs(x)) / math.Ln2 }

// bestProduct tries every assignment of the free columns to the rows, and returns the largest log2 of a product.
func bestProduct(rows [][]float64, taken uint) float64 {
	if len(rows) == 0 {
		return 0
	}
	best := math.Inf(-1)
	for j, value := range rows[0] {
		if value != 0 && taken>>j&1 == 0 {
			best = max(best, log2(value)+bestProduct(rows[1:], taken|1<<j))
		}
	}
	return best
}

// wantScaling checks the duals, which also proves the matching optimal.
func wantScaling(t *testing.T, a sparse.CSR[float64], m Matching) (product float64) {
	t.Helper()
	graphtest.WantPermutation(t, m.Row, a.N)
	matched := 0
	for i := range a.N {
		for e := a.Start[i]; e < a.Start[i+1]; e++ {
			j := a.Index[e]
			scaled := log2(a.Values[e]) + m.RowLog2[i] + m.ColLog2[j]
			if int(m.Row[j]) == i {
				matched, product, scaled = matched+1, product+log2(a.Values[e]), math.Abs(scaled)
			}
			if !(scaled < 1e-7) {
				t.Fatalf("entry (%d, %d) is scaled 2^%g off", i, j, scaled)
			}
		}
	}
	if matched != a.N {
		t.Fatalf("%d of %d matched entries exist", matched, a.N)
	}
	return product
}

func TestMatchAgainstBruteForce(t *testing.T) {
	for seed := range 2000 {
		r := graphtest.Seeded(seed)
		density, span := 0.2+0.7*r.Float64(), []float64{0, 1, 300}[seed%3]
		dense := graphtest.Square(1+r.IntN(7), func(_, _ int) float64 {
			if r.Float64() > density {
				return 0
			}
			return float64(1-2*r.IntN(2)) * float64(1+r.IntN(2)) * math.Pow(10, span*(2*r.Float64()-1))
		})
		a, pattern := compressed(dense, func(i, j int) bool { return i == j }), compressed(dense, nil)
		pattern.Values = nil
		m, err := Match(a)
		structural, structuralErr := Match(pattern)
		want := bestProduct(dense, 0)
		if math.IsInf(want, -1) {
			for _, err := range []error{err, structuralErr} {
				if s, ok := errors.AsType[*Singular](err); !ok || !s.Structural || s.Row < 0 || s.Col < 0 {
					t.Fatalf("seed %d: a singular pattern gives %v", seed, err)
				}
			}
			continue
		}
		if got := wantScaling(t, a, graphtest.Must(m, err)(t)); math.Abs(got-want) > 1e-8 {
			t.Fatalf("seed %d: product 2^%g, want 2^%g", seed, got, want)
		}
		graphtest.WantPermutation(t, graphtest.Must(structural, structuralErr)(t).Row, a.N)
		for j, i := range structural.Row {
			if dense[i][j] == 0 {
				t.Fatalf("seed %d: column %d is matched to a gap", seed, j)
			}
		}
	}
}

func TestMatchPrefersTheDiagonalAmongEquals(t *testing.T) {
	a := compressed(graphtest.Square(9, func(_, _ int) float64 { return 3 }), nil)
	for _, values := range [][]float64{a.Values, nil} {
		a.Values = values
		if m := graphtest.Must(Match(a))(t); !slices.Equal(m.Row, adjacency.Identity(nil, 9)) {
			t.Errorf("rows %v", m.Row)
		}
	}
}

func TestMatchScalesASymmetricMatrixSymmetrically(t *testing.T) {
	r := graphtest.Seeded(1)
	half := graphtest.Square(40, func(i, j int) float64 { return math.Pow(10, 100*r.Float64()) * float64(r.IntN(2)) })
	a := compressed(graphtest.Square(40, func(i, j int) float64 {
		if i == j {
			return math.Pow(10, 100+200*r.Float64())
		}
		return half[i][j] + half[j][i]
	}), nil)
	m := graphtest.Must(Match(a))(t)
	wantScaling(t, a, m)
	for i := range a.N {
		if math.Abs(m.RowLog2[i]-m.ColLog2[i]) > 1e-9 {
			t.Fatalf("row %d has exponent %g, its column %g", i, m.RowLog2[i], m.ColLog2[i])
		}
	}
}

func TestMatchSpreadsForcedExponentsEvenly(t *testing.T) {
	// Each row must be scaled 2^-10 below the next, so that the middle row is best left alone.
	a := compressed(graphtest.Square(5, func(i, j int) float64 { return map[int]float64{0: 1, 1: 1024}[j-i] }), nil)
	m := graphtest.Must(Match(a))(t)
	wantScaling(t, a, m)
	if want := []float64{-20, -10, 0, 10, 20}; !slices.Equal(m.RowLog2, want) {
		t.Errorf("row exponents %v, want %v", m.RowLog2, want)
	}
}

// banded returns a matrix with entries at the given offsets, and its rows and columns shuffled.
func banded(n int, offsets ...int) sparse.CSR[float64] {
	r := graphtest.Seeded(n)
	rows, cols := graphtest.Shuffled(r, n), graphtest.Shuffled(r, n)
	a := sparse.CSR[float64]{N: n, Start: []int64{0}}
	for _, i := range rows {
		for _, offset := range offsets {
			if j := int(i) + offset; j >= 0 && j < n {
				a.Index, a.Values = append(a.Index, cols[j]), append(a.Values, math.Exp(r.NormFloat64()))
			}
		}
		a.Start = append(a.Start, int64(len(a.Index)))
	}
	return a
}

func TestMatchOnLargeMatrices(t *testing.T) {
	for _, a := range []sparse.CSR[float64]{banded(100_000, 0, 1, 2, 300), banded(40_000, -200, -1, 0, 1, 200)} {
		wantScaling(t, a, graphtest.Must(Match(a))(t))
	}
}

func compressed[T sparse.Scalar](dense [][]T, stored func(i, j int) bool) sparse.CSR[T] {
	a := sparse.CSR[T]{N: len(dense), Start: []int64{0}, Values: []T{}}
	for i, row := range dense {
		for j, value := range row {
			if value != 0 || stored != nil && stored(i, j) {
				a.Index, a.Values = append(a.Index, int32(j)), append(a.Values, value)
			}
		}
		a.Start = append(a.Start, int64(len(a.Index)))
	}
	return a
}
