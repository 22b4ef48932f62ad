package dense

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/cast"
)

var blockSizes = []int{0, 1, 2, 3, 4, 5, 7, 8, 9, 12, 16, 17, 23, 24, 25, 33, 48, 50, 64, 65, 71, 140}

// factoriser returns the inverse of a, which it may destroy.
type factoriser[T sparse.Scalar] struct {
	name                 string
	symmetric, hermitian bool
	invert               func(t trial, a Matrix[T]) (Matrix[T], Pivots)
}

func factorisers[T sparse.Scalar]() []factoriser[T] {
	joined := func(split func(ws *Workspace, a, v, w Matrix[T]) Pivots) func(trial, Matrix[T]) (Matrix[T], Pivots) {
		return func(t trial, a Matrix[T]) (Matrix[T], Pivots) {
			v, w := randomMatrix[T](t.Rand, a.Rows, a.Rows), randomMatrix[T](t.Rand, a.Rows, a.Rows)
			pivots := split(t.ws, a, v, w)
			return naiveProduct(v, w), pivots
		}
	}
	return []factoriser[T]{
		{"Invert", false, false, func(t trial, a Matrix[T]) (Matrix[T], Pivots) { return a, Invert(t.ws, a) }},
		{"Split", false, false, joined(Split[T])},
		{"symmetric", true, false, joined(func(ws *Workspace, a, v, w Matrix[T]) Pivots { return SplitSymmetric(ws, a, v, w, false) })},
		{"Hermitian", true, true, joined(func(ws *Workspace, a, v, w Matrix[T]) Pivots { return SplitSymmetric(ws, a, v, w, true) })},
	}
}

// input returns a random matrix of the factoriser's kind, with its diagonal multiplied by a weight.
func (f factoriser[T]) input(t trial, n int, weight float64) Matrix[T] {
	a := randomMatrix[T](t.Rand, n, n)
	for i := range n {
		*a.at(i, i) = timesReal(*a.at(i, i), weight)
	}
	if f.symmetric {
		Mirror(a, f.hermitian)
	}
	return a
}

// naiveDeterminant returns log |det| and the phase, by elimination with partial pivoting.
func naiveDeterminant[T sparse.Scalar](a Matrix[T]) (logAbs float64, phase complex128) {
	a, phase = a.clone(), 1
	for k := range a.Rows {
		for i := k + 1; i < a.Rows; i++ {
			if Abs1(*a.at(i, k)) > Abs1(*a.at(k, k)) {
				swapRows(a, i, k)
				phase = -phase
			}
		}
		for i := k + 1; i < a.Rows; i++ {
			factor := *a.at(i, k) / *a.at(k, k)
			for j := k; j < a.Rows; j++ {
				*a.at(i, j) -= factor * *a.at(k, j)
			}
		}
		size, angle := cmplx.Polar(cast.ToComplex(*a.at(k, k)))
		logAbs, phase = logAbs+math.Log(size), phase*cmplx.Rect(1, angle)
	}
	return logAbs, phase
}

// negativeEigenvalues diagonalises the real form of a Hermitian matrix, which has each eigenvalue twice.
func negativeEigenvalues[T sparse.Scalar](t trial, a Matrix[T]) (count int) {
	n := a.Rows
	form := mat.NewSymDense(2*n, nil)
	a.each(func(i, j int, x *T) {
		z := cast.ToComplex(*x)
		form.SetSym(i, j, real(z))
		form.SetSym(n+i, n+j, real(z))
		form.SetSym(n+i, j, imag(z))
	})
	var eigen mat.EigenSym
	if !eigen.Factorize(form, false) {
		t.Fatal("the oracle failed")
	}
	for _, value := range eigen.Values(nil) {
		if value < 0 {
			count++
		}
	}
	return count / 2
}

func TestFactorisationsGiveInverseDeterminantAndInertia(t *testing.T) {
	onEveryBackend(t, []int{2}, testFactorisations[float64], testFactorisations[complex128])
}

func testFactorisations[T sparse.Scalar](t trial) {
	for _, f := range factorisers[T]() {
		for _, n := range blockSizes {
			weight := []float64{0, 1e-3, 1, 100}[t.IntN(4)]
			if n == 1 {
				weight = 1
			}
			f.check(t, f.input(t, n, weight), []float64{1, 1e-200, 1e200}[t.IntN(3)])
		}
	}
}

// check factors a multiple of a.
func (f factoriser[T]) check(t trial, a Matrix[T], factor float64) {
	n, scaled := a.Rows, a.clone()
	scaled.each(func(_, _ int, x *T) { *x = timesReal(*x, factor) })
	inverse, pivots := f.invert(t, scaled)
	naiveProduct(a, inverse).each(func(i, j int, x *T) {
		residual := timesReal(*x, factor)
		if i == j {
			residual--
		}
		if !(Abs1(residual) < 1e-10) {
			t.Fatalf("%s, order %d: the residual at %d, %d is %v", f.name, n, i, j, residual)
		}
	})
	logAbs, phase := naiveDeterminant(a)
	logAbs += float64(n) * math.Log(factor)
	if pivots.Failed != -1 || !(math.Abs(pivots.LogAbs-logAbs) < 1e-9) || !(cmplx.Abs(pivots.Phase-phase) < 1e-10) {
		t.Fatalf("%s, order %d: got %+v, want %v and %v", f.name, n, pivots, logAbs, phase)
	}
	if n > 0 && f.symmetric && (f.hermitian || !IsComplex[T]()) {
		if want := negativeEigenvalues(t, a); pivots.Negative != want {
			t.Fatalf("%s, order %d: %d negative eigenvalues, want %d", f.name, n, pivots.Negative, want)
		}
	}
}

func TestFactorisationsNameAColumnWithoutAPivot(t *testing.T) {
	onEveryBackend(t, []int{1}, testBadPivots[float64], testBadPivots[complex128])
}

func testBadPivots[T sparse.Scalar](t trial) {
	for _, f := range factorisers[T]() {
		for _, n := range blockSizes[1:17] {
			a, empty := f.input(t, n, 1), t.IntN(n)
			for i := range n {
				*a.at(i, empty), *a.at(empty, i) = 0, 0
			}
			if _, pivots := f.invert(t, a); pivots.Failed != empty {
				t.Fatalf("%s, order %d: Failed is %d, want %d", f.name, n, pivots.Failed, empty)
			}
			for _, bad := range []float64{math.NaN(), math.Inf(1)} {
				a, i, j := f.input(t, n, 1), t.IntN(n), t.IntN(n)
				*a.at(i, j), *a.at(j, i) = cast.FromComplex[T](complex(bad, 0)), cast.FromComplex[T](complex(bad, 0))
				if _, pivots := f.invert(t, a); pivots.Failed < 0 || pivots.Failed >= n {
					t.Fatalf("%s, order %d with %v: Failed is %d", f.name, n, bad, pivots.Failed)
				}
			}
		}
	}
}

func TestWidestBlocks(t *testing.T) {
	const n = 1024
	r := trial{t, seeded(), workspace(t, 2)}
	a, v, w := randomMatrix[complex128](r.Rand, n, n), randomMatrix[complex128](r.Rand, n, n), randomMatrix[complex128](r.Rand, n, n)
	Mirror(a, true)
	x := randomMatrix[complex128](r.Rand, n, 1)
	b := naiveProduct(a, x)
	want := naiveTranspose(x).Data

	inverse := a.clone()
	Invert(r.ws, inverse)
	expectClose(t, "Invert", naiveProduct(inverse, b).Data, want, 1e-9)
	Split(r.ws, a.clone(), v, w)
	expectClose(t, "Split", naiveProduct(v, naiveProduct(w, b)).Data, want, 1e-9)
	SplitSymmetric(r.ws, a, v, w, true)
	expectClose(t, "SplitSymmetric", naiveProduct(v, naiveProduct(w, b)).Data, want, 1e-9)
}
