package dense

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/cast"
)

func TestHelpersMatchTheirDefinitions(t *testing.T) {
	onEveryBackend(t, []int{1}, testHelpers[float64], testHelpers[complex128])
}

func testHelpers[T sparse.Scalar](t trial) {
	// check compares a change of m, gaps included, with a formula for its entries.
	check := func(what string, m Matrix[T], change func(Matrix[T]), entry func(i, j int) T) {
		got, want := m.clone(), m.clone()
		want.each(func(i, j int, x *T) { *x = entry(i, j) })
		change(got)
		expectClose(t, what, got.Data, want.Data, 0)
	}
	for n := range 75 {
		cols := t.IntN(75)
		a, b := randomMatrix[T](t.Rand, n, cols), randomMatrix[T](t.Rand, n, cols)
		check("Copy", a, func(m Matrix[T]) { Copy(m, b) }, func(i, j int) T { return *b.at(i, j) })
		check("Zero", a, Zero[T], func(_, _ int) T { return 0 })
		check("Transpose", randomMatrix[T](t.Rand, cols, n), func(m Matrix[T]) { Transpose(m, a) }, func(i, j int) T { return *a.at(j, i) })

		s := randomMatrix[T](t.Rand, n, n)
		check("Symmetrize", s, Symmetrize[T], func(i, j int) T { return (*s.at(i, j) + *s.at(j, i)) / 2 })
		check("Mirror", s, func(m Matrix[T]) { Mirror(m, false) }, func(i, j int) T { return *s.at(max(i, j), min(i, j)) })
		check("Hermitian Mirror", s, func(m Matrix[T]) { Mirror(m, true) }, func(i, j int) T {
			z := cast.ToComplex(*s.at(max(i, j), min(i, j)))
			return cast.FromComplex[T](complex(real(z), imag(z)*float64(min(max(i-j, -1), 1))))
		})

		x, y := Packed(randomSlice[T](t.Rand, n), 1, n), randomSlice[T](t.Rand, n)
		check("Accumulate", x, func(m Matrix[T]) { Accumulate(m.Array, Plain(y)) }, func(_, j int) T { return x.Data[j] + y[j] })
	}
}

func TestReflectAtEveryLength(t *testing.T) {
	test := func(t trial) {
		for n := 1; n < 40; n++ {
			around, v, dot := randomSlice[float64](t.Rand, n+2), randomSlice[float64](t.Rand, n), 0.0
			want := slices.Clone(around)
			for i := range v {
				dot += v[i] * around[1+i]
			}
			for i := range v {
				want[1+i] -= dot * v[i]
			}
			Reflect(around[1:n+1], v)
			if !slices.EqualFunc(around, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-13 }) {
				t.Fatalf("got %v, not %v", around, want)
			}
		}
	}
	onEveryBackend(t, []int{1}, test, test)
}

func TestLargestSeesEveryEntry(t *testing.T) {
	onEveryBackend(t, []int{1}, testLargest[float64], testLargest[complex128])
}

func testLargest[T sparse.Scalar](t trial) {
	if size := Largest[T](nil); size != 0 {
		t.Fatalf("got %v for no entries", size)
	}
	for n := range 40 {
		around := slices.Repeat([]T{9}, n+8)
		x := around[4:][:n]
		for at := range Floats(x) {
			for _, extreme := range []float64{-2, math.Inf(-1), math.NaN()} {
				copy(x, randomSlice[T](t.Rand, n))
				Floats(x)[at] = extreme
				if got := Largest(x); cmp.Compare(got, -extreme) != 0 {
					t.Fatalf("got %v with %v at %d of %d", got, extreme, at, n)
				}
			}
		}
	}
}
