package dense

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/pselinv/pselinv/internal/dense/wide"
	"github.com/pselinv/pselinv/internal/sparse"
)

// The oracle of these tests is package wide, one number at a time.

func wideArray[T sparse.Scalar](r *rand.Rand, n int) Array[T] {
	a := InPlanes(make([]T, 2*n), 2)
	for i := range n {
		a.SetNumber(i, wide.Complex{Re: wide.Product(2*r.Float64()-1, 0.9), Im: wide.Product(2*r.Float64()-1, 0.9)})
	}
	return a
}

func wideMatrix[T sparse.Scalar](r *rand.Rand, rows, cols int) Matrix[T] {
	stride := cols + r.IntN(3)
	return Matrix[T]{wideArray[T](r, rows*stride+9), rows, cols, stride}
}

func (m Matrix[T]) number(i, j int) wide.Complex { return m.Number(i*m.Stride + j) }

func (a Array[T]) subtract(i int, z wide.Complex) { a.SetNumber(i, a.Number(i).Add(z.Neg())) }

func wideDot(length int, x, y func(k int) wide.Complex) (sum wide.Complex) {
	for k := range length {
		sum = sum.Add(x(k).Mul(y(k)))
	}
	return sum
}

func expectWide[T sparse.Scalar](t trial, what string, got, want Array[T], tolerance float64) {
	t.Helper()
	for i := range want.Data {
		z := got.Number(i)
		if !(cmplx.Abs(z.Add(want.Number(i).Neg()).High()) <= tolerance) || z.High()+z.Low() != z.High() {
			t.Fatalf("%s: element %d is %v, want %v", what, i, z, want.Number(i))
		}
	}
}

func TestWideMulMatchesTheDefinition(t *testing.T) {
	onEveryBackend(t, []int{1, 3}, testWideMul[float64], testWideMul[complex128])
}

func testWideMul[T sparse.Scalar](t trial) {
	shapes := [][3]int{{1100, 5, 3}, {3, 1100, 5}, {9, 17, 530}, {10, 290, 130}}
	for range 100 {
		shapes = append(shapes, [3]int{t.IntN(20), t.IntN(52), t.IntN(24)})
	}
	for _, shape := range shapes {
		rows, cols, depth := shape[0], shape[1], shape[2]
		a, b, c := wideMatrix[T](t.Rand, rows, depth), wideMatrix[T](t.Rand, depth, cols), wideMatrix[T](t.Rand, rows, cols)
		mode, want := Mode(t.IntN(3)), c.clone()
		c.each(func(i, j int, _ *T) {
			sum := wideDot(depth, func(k int) wide.Complex { return a.number(i, k) }, func(k int) wide.Complex { return b.number(k, j) })
			switch at := i*c.Stride + j; mode {
			case Set:
				want.SetNumber(at, sum)
				c.SetNumber(at, wide.Join(cmplx.NaN(), cmplx.Inf()))
			case Add:
				want.subtract(at, sum.Neg())
			case Subtract:
				want.subtract(at, sum)
			}
		})
		perhapsTransposed := func(m Matrix[T]) (Matrix[T], bool) {
			if t.IntN(2) == 0 {
				return m, false
			}
			other := wideMatrix[T](t.Rand, m.Cols, m.Rows)
			Transpose(other, m)
			return other, true
		}
		a, transA := perhapsTransposed(a)
		b, transB := perhapsTransposed(b)
		Mul(t.ws, mode, c, a, transA, b, transB)
		expectWide(t, fmt.Sprint(shape, mode, transA, transB), c.Array, want.Array, 1e-30*float64(depth))
	}
}

func TestWideViewsMatchTheDefinitions(t *testing.T) {
	onEveryBackend(t, []int{1, 2}, testWideViews[float64], testWideViews[complex128])
}

func testWideViews[T sparse.Scalar](t trial) {
	checkWideView[T](t, staircase{150, 130, 13, t.IntN(2) == 0}, 35)
	checkWideView[T](t, staircase{30, 20, 1000, t.IntN(2) == 0}, 300)
	for range 25 {
		checkWideView[T](t, staircase{t.IntN(50), 1 + t.IntN(40), 1 + t.IntN(20), t.IntN(2) == 0}, t.IntN(30))
	}
}

func checkWideView[T sparse.Scalar](t trial, s staircase, width int) {
	g, length := s.build(t.Rand)
	draw := func() Matrix[T] { return wideMatrix[T](t.Rand, s.size, width) }
	store, left, right, outLeft, outRight := wideArray[T](t.Rand, length+1), draw(), draw(), draw(), draw()
	wantLeft, wantRight, tolerance := outLeft.clone(), outRight.clone(), 1e-30*float64(1+s.size+width)
	g.visit(func(at, i, j int, inSquare bool) {
		for k := range width {
			if wantLeft.subtract(i*outLeft.Stride+k, store.Number(at).Mul(right.number(j, k))); !inSquare {
				wantRight.subtract(j*outRight.Stride+k, store.Number(at).Mul(left.number(i, k)))
			}
		}
	})
	Project(t.ws, store, g, left, right, outLeft, outRight)
	expectWide(t, "outLeft", outLeft.Array, wantLeft.Array, tolerance)
	expectWide(t, "outRight", outRight.Array, wantRight.Array, tolerance)

	want := store.clone()
	Update(t.ws, store, g, left, right)
	g.visit(func(at, i, j int, inSquare bool) {
		want.subtract(at, wideDot(width, func(k int) wide.Complex { return left.number(i, k) }, func(k int) wide.Complex { return right.number(j, k) }))
		if inSquare && j > i {
			want.SetNumber(at, store.Number(at))
		}
	})
	expectWide(t, "Update", store, want, tolerance)

	packed, next := wideArray[T](t.Rand, length+1), 0
	ScatterAdd(store, g, packed)
	g.visit(func(at, _, _ int, _ bool) {
		want.subtract(at, packed.Number(next).Neg())
		next++
	})
	expectWide(t, "ScatterAdd", store, want, tolerance)
	Gather(store, g, packed)
	g.visit(func(at, _, _ int, _ bool) { store.SetNumber(at, zero) })
	Scatter(store, g, packed)
	expectWide(t, "Gather and Scatter", store, want, tolerance)
}

func TestWideFactorisationsGiveTheInverse(t *testing.T) {
	onEveryBackend(t, []int{1}, testWideFactorisations[float64], testWideFactorisations[complex128])
}

func testWideFactorisations[T sparse.Scalar](t trial) {
	for _, n := range blockSizes[2:18] {
		for kind, name := range []string{"general", "symmetric", "Hermitian"} {
			a, v, w, x := wideMatrix[T](t.Rand, n, n), wideMatrix[T](t.Rand, n, n), wideMatrix[T](t.Rand, n, n), wideMatrix[T](t.Rand, n, n)
			for i := 0; i < n && n%2 == 0; i++ {
				a.SetNumber(i*a.Stride+i, zero)
			}
			var pivots Pivots
			if kind == 0 {
				pivots = Split(t.ws, a.clone(), v, w)
			} else {
				Mirror(a, kind == 2)
				pivots = SplitSymmetric(t.ws, a.clone(), v, w, kind == 2)
			}
			if Mul(t.ws, Set, x, v, false, w, false); kind == 1 {
				Symmetrize(x)
			}
			x.each(func(i, j int, _ *T) {
				residual := wideDot(n, func(k int) wide.Complex { return a.number(i, k) }, func(k int) wide.Complex { return x.number(k, j) })
				if i == j {
					residual = residual.Add(one.Neg())
				}
				if !(cmplx.Abs(residual.High()) < 1e-26) {
					t.Fatalf("%s, order %d: the residual at %d, %d is %v", name, n, i, j, residual)
				}
			})
			a.Array = a.Rounded()
			if logAbs, phase := naiveDeterminant(a); !(math.Abs(pivots.LogAbs-logAbs) < 1e-9 && cmplx.Abs(pivots.Phase-phase) < 1e-9) {
				t.Fatalf("%s, order %d: got %+v, want %v and %v", name, n, pivots, logAbs, phase)
			}
		}
	}
}

func TestWideTrianglesMatchTheDefinitions(t *testing.T) {
	onEveryBackend(t, []int{1}, testWideTriangles[float64], func(trial) {})
}

func testWideTriangles[T sparse.Scalar](t trial) {
	for _, n := range []int{1, 5, 37, 90} {
		upper, a, got := wideMatrix[T](t.Rand, n, n), wideMatrix[T](t.Rand, n, n), wideMatrix[T](t.Rand, n, n)
		upper.each(func(i, j int, _ *T) {
			if at := i*upper.Stride + j; i > j {
				upper.SetNumber(at, zero)
			} else if i == j {
				upper.subtract(at, wide.Join(complex(-float64(n+1), 0), 0))
			}
		})
		for _, transposed := range []bool{false, true} {
			want := got.clone()
			Mul(t.ws, Set, want, a, false, upper, transposed)
			MulTriangle(t.ws, got, a, upper, transposed)
			expectWide(t, "MulTriangle", got.Array, want.Array, 1e-29*float64(n))
		}

		Mul(t.ws, Set, a, upper, true, upper, false)
		if !Cholesky(t.ws, got, a) {
			t.Fatalf("uᵀ·u of %d rows is not definite", n)
		}
		want := got.clone()
		Copy(want, upper)
		expectWide(t, "Cholesky", got.Array, want.Array, 1e-29*float64(n))
		if a.SetNumber((n-1)*a.Stride+n-1, zero); Cholesky(t.ws, got, a) {
			t.Fatalf("a matrix of %d rows with a zero on its diagonal is definite", n)
		}
	}
}

func TestWideRowsMatchTheDefinitions(t *testing.T) {
	onEveryBackend(t, []int{1}, testWideRows[float64], testWideRows[complex128])
}

func testWideRows[T sparse.Scalar](t trial) {
	for range 30 {
		height, width, count := 1+t.IntN(30), 1+t.IntN(20), 1+t.IntN(20)
		rows := make([]int32, height)
		for i := range rows {
			rows[i] = int32(2*i + t.IntN(2))
		}
		panel, x, vectors := wideMatrix[T](t.Rand, height, width), wideMatrix[T](t.Rand, width, count), wideMatrix[T](t.Rand, 2*height, count)
		want := x.clone()
		x.each(func(k, j int, _ *T) {
			want.subtract(k*x.Stride+j, wideDot(height, func(i int) wide.Complex { return panel.number(i, k) },
				func(i int) wide.Complex { return vectors.number(int(rows[i]), j) }))
		})
		SubtractRows(t.ws, x, panel, vectors, rows, wideArray[T](t.Rand, (height+width)*count))
		expectWide(t, "SubtractRows", x.Array, want.Array, 1e-29*float64(height))

		want = vectors.clone()
		for i, row := range rows {
			for j := range count {
				want.subtract(int(row)*vectors.Stride+j, wideDot(width, func(k int) wide.Complex { return panel.number(i, k) },
					func(k int) wide.Complex { return x.number(k, j) }))
			}
		}
		SubtractFromRows(t.ws, vectors, rows, panel, x)
		expectWide(t, "SubtractFromRows", vectors.Array, want.Array, 1e-28*float64(width))
	}
}
