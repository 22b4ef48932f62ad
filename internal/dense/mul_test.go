package dense

import (
	"fmt"
	"math"
	"testing"

	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/cast"
)

func TestMulMatchesTheDefinition(t *testing.T) {
	onEveryBackend(t, []int{1, 3}, testMul[float64], testMul[complex128])
}

func testMul[T sparse.Scalar](t trial) {
	for range 400 {
		checkMul[T](t, t.IntN(36), t.IntN(52), t.IntN(24))
	}
	for _, shape := range [][3]int{
		{2100, 5, 3}, {3, 1100, 5}, {1, 1024, 24}, {20, 17, 1030}, {45, 530, 40}, {23, 290, 256}, {131, 77, 270},
	} {
		for range 3 {
			checkMul[T](t, shape[0], shape[1], shape[2])
		}
	}
}

func checkMul[T sparse.Scalar](t trial, rows, cols, depth int) {
	a, b, c := randomMatrix[T](t.Rand, rows, depth), randomMatrix[T](t.Rand, depth, cols), randomMatrix[T](t.Rand, rows, cols)
	mode, transA, transB := Mode(t.IntN(3)), t.IntN(2) == 0, t.IntN(2) == 0
	t.ws.Stable = t.IntN(3) == 0
	want := c.clone()
	naiveProduct(a, b).each(func(i, j int, x *T) {
		switch mode {
		case Set:
			*want.at(i, j), *c.at(i, j) = *x, cast.FromComplex[T](complex(math.NaN(), math.Inf(1)))
		case Add:
			*want.at(i, j) += *x
		case Subtract:
			*want.at(i, j) -= *x
		}
	})
	if transA {
		a = naiveTranspose(a)
	}
	if transB {
		b = naiveTranspose(b)
	}
	Mul(t.ws, mode, c, a, transA, b, transB)
	expectClose(t, fmt.Sprint(rows, cols, depth, mode, transA, transB), c.Data, want.Data, 2e-15*float64(depth))
}

func TestStableKeepsATinyImaginaryPart(t *testing.T) {
	onEveryBackend(t, []int{1, 2}, func(trial) {}, func(t trial) {
		const n, tiny = 64, 1e-30
		a, c := randomMatrix[complex128](t.Rand, n, n), randomMatrix[complex128](t.Rand, n, n)
		a.each(func(_, _ int, x *complex128) { *x = complex(real(*x), tiny*imag(*x)) })
		t.ws.Stable = true
		Mul(t.ws, Set, c, a, false, a, false)
		naiveProduct(a, a).each(func(i, j int, x *complex128) {
			if got := *c.at(i, j); math.Abs(imag(got-*x)) > 1e-13*tiny {
				t.Fatalf("entry %d, %d is %v, want %v", i, j, got, *x)
			}
		})
	})
}
