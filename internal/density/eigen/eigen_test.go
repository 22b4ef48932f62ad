package eigen

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/offheap"
	"github.com/pselinv/pselinv/internal/testkit/local"
	"github.com/pselinv/pselinv/internal/testkit/mpitest"
)

func needLAPACK(t testing.TB) {
	if !Available {
		t.Skip("built without LAPACK")
	}
}

func fermi(mu float64) func(float64) float64 {
	return func(level float64) float64 { return 1 / (1 + math.Exp((level-mu)/0.01)) }
}

// rowsOf gives the rows to the ranks in reverse, and none to rank 0 of several.
func rowsOf(c comm.Comm, n int) (first, last int) {
	holders := max(c.Size()-1, 1)
	if position := c.Size() - 1 - c.Rank(); position < holders {
		return n * position / holders, n * (position + 1) / holders
	}
	return 0, 0
}

// check solves three multiples of a planted pencil, and asks for sums at a μ that rises and then falls.
func check[T sparse.Scalar](t *testing.T, c comm.Comm, n int, o Options) {
	p := plant(n, 3, dense.IsComplex[T](), o.Identity, uint64(n))
	first, last := rowsOf(c, n)
	rows, pencil := shareOf[T](p, first, last, o.OneTriangle)
	factors := []float64{1, 1e-150, 1e150}[:min(c.Size(), 3)]
	var pencils []Pencil[T]
	for _, factor := range factors {
		h := slices.Clone(pencil.H)
		for e := range h {
			h[e] *= dense.Real[T](factor)
		}
		pencils = append(pencils, Pencil[T]{h, pencil.S})
	}
	done := 0.0
	o.Progress = func(now float64) {
		if now < done {
			t.Errorf("progress fell from %v to %v", done, now)
		}
		done = now
	}
	var arena offheap.Arena
	s, err := Diagonalise(c, &arena, rows, pencils, o)
	if err != nil || done != 1 {
		t.Fatalf("error %v at progress %v", err, done)
	}
	for q, factor := range factors {
		if !slices.EqualFunc(s.Levels(q), p.levels, func(x, y float64) bool { return math.Abs(x/factor-y) < 1e-12 }) {
			t.Fatalf("pencil %d has the levels %v", q, s.Levels(q))
		}
		if got := s.Below(q, (-1+1e-6)*factor); got != min(3, n) {
			t.Errorf("%d levels lie below the second", got)
		}
	}
	for _, mu := range []float64{-20, -0.5, 0.7, 20, 0} {
		weights := []func(float64) float64{fermi(mu), func(e float64) float64 { return e * fermi(mu)(e) }}
		var sums []Sum[T]
		for m := range 5 * len(factors) {
			q := m % len(factors)
			sums = append(sums, Sum[T]{q, func(e float64) float64 { return weights[m%2](e / factors[q]) }, make([]T, len(rows.Index))})
		}
		if err := s.Evaluate(sums); err != nil {
			t.Fatal(err)
		}
		for w, weight := range weights {
			exact := make([]float64, n)
			for k, level := range p.levels {
				exact[k] = weight(level)
			}
			for i := range rows.Count() {
				for e, j := range rows.Line(i) {
					want := scalarOf[T](weighted(exact, p.states[first+i], p.states[j]))
					for m := w; m < len(sums); m += 2 {
						if got := sums[m].Out[int(rows.Start[i])+e]; !(dense.Abs1(got-want) < 1e-11) {
							t.Fatalf("sum %d at mu = %v has %v for %v at (%d, %d)", m, mu, got, want, first+i, j)
						}
					}
				}
			}
		}
	}
	if c.Size() == 1 {
		cost := Predict(Problem{n, int64(len(rows.Index)), n, 5, o.Threads, dense.IsComplex[T](), o.Identity})
		if s.Bytes() > cost.KeptBytes || arena.Peak() > cost.Bytes || arena.Peak() < cost.Bytes*3/4 {
			t.Errorf("predicted %+v, but kept %d bytes after a peak of %d", cost, s.Bytes(), arena.Peak())
		}
	}
	if s.Close(); arena.Bytes() != 0 {
		t.Errorf("%d bytes are left", arena.Bytes())
	}
}

func TestAgainstPlantedStates(t *testing.T) {
	needLAPACK(t)
	for i, n := range []int{1, 2, 3, 32, 33, 65, 128, 129, 130, 257, 390} {
		for _, o := range []Options{{Threads: 1 + (i+1)%3}, {Identity: true, OneTriangle: i%2 == 0}, {OneTriangle: true}} {
			if n > 200 && o.Threads == 0 {
				continue
			}
			t.Run(fmt.Sprintf("%d/identity=%v/triangle=%v", n, o.Identity, o.OneTriangle), func(t *testing.T) {
				local.Run(1+i%5, uint64(i), func(c comm.Comm) {
					check[float64](t, c, n, o)
					check[complex128](t, c, n, o)
				})
			})
		}
	}
}

func TestOnMPI(t *testing.T) {
	needLAPACK(t)
	mpitest.Run(t, 3, func(c comm.Comm) { check[complex128](t, c, 140, Options{}) })
}

func TestErrorsReachAllRanksAndLoseNothing(t *testing.T) {
	needLAPACK(t)
	for _, test := range []struct {
		name      string
		h, s      [4]float64
		limit     int64
		interrupt bool
		want      fault.Code
	}{
		{name: "indefinite", s: [4]float64{1, 2, 2, 1}, want: fault.Argument},
		{name: "negative", s: [4]float64{-1, 0, 0, 1}, want: fault.Argument},
		{name: "singular", s: [4]float64{1, 1, 1, 1}, want: fault.Argument},
		{name: "singular but for rounding", s: [4]float64{1, 1, 1, 1 + 1e-15}, want: fault.Singular},
		{name: "badly scaled", s: [4]float64{1e-40, 0.5, 0.5, 1e40}, want: fault.OK},
		{name: "overflow", h: [4]float64{1e300, 0, 0, 1}, s: [4]float64{1e-40, 0, 0, 1}, want: fault.NotFinite},
		{name: "limit", s: [4]float64{1, 0, 0, 1}, limit: 1000, want: fault.Memory},
		{name: "interrupt", s: [4]float64{1, 0, 0, 1}, interrupt: true, want: fault.Interrupted},
	} {
		local.Run(3, 1, func(c comm.Comm) {
			rows, pencils := &sparse.Rows{N: 2, Start: []int64{0}}, make([]Pencil[float64], 2)
			if c.Rank() == 0 {
				rows.Start, rows.Index = []int64{0, 2, 4}, []int32{0, 1, 0, 1}
				pencils = []Pencil[float64]{{test.h[:], []float64{1, 0, 0, 1}}, {test.h[:], test.s[:]}}
			}
			arena := offheap.Arena{Limit: test.limit}
			s, err := Diagonalise(c, &arena, rows, pencils, Options{Interrupted: func() bool { return test.interrupt && c.Rank() == 2 }})
			if err == nil {
				s.Close()
			}
			if fault.CodeOf(err) != test.want || arena.Bytes() != 0 {
				t.Errorf("%s: rank %d has the error %v, and holds %d bytes", test.name, c.Rank(), err, arena.Bytes())
			}
		})
	}
}

func TestCondition(t *testing.T) {
	needLAPACK(t)
	rows := &sparse.Rows{N: 2, Start: []int64{0, 2, 4}, Index: []int32{0, 1, 0, 1}}
	s, err := Diagonalise(comm.Self(), nil, rows, []Pencil[float64]{{make([]float64, 4), []float64{100, 10 - 1e-5, 10 - 1e-5, 1}}}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	if got := s.Condition(0); math.Abs(got/1e6-1) > 1e-3 {
		t.Errorf("the estimate is %v for 1e6", got)
	}
}

func TestWithoutLAPACK(t *testing.T) {
	if Available {
		t.Skip("built with LAPACK")
	}
	if _, err := Diagonalise[float64](comm.Self(), nil, &sparse.Rows{N: 1, Start: []int64{0, 0}}, nil, Options{}); fault.CodeOf(err) != fault.Limit {
		t.Errorf("the error is %v", err)
	}
}
