package eigen

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/netlib/blas/netlib"

	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/cast"
)

// routines are those of the BLAS and LAPACK for one scalar type, on row-major storage.
type routines[T sparse.Scalar] struct {
	axpy  func(n int, alpha T, x []T, incX int, y []T, incY int)
	dotc  func(n int, x []T, incX int, y []T, incY int) T
	nrm2  func(n int, x []T, incX int) float64
	gemv  func(t blas.Transpose, m, n int, alpha T, a []T, lda int, x []T, incX int, beta T, y []T, incY int)
	hemv  func(u blas.Uplo, n int, alpha T, a []T, lda int, x []T, incX int, beta T, y []T, incY int)
	trsv  func(u blas.Uplo, t blas.Transpose, d blas.Diag, n int, a []T, lda int, x []T, incX int)
	trsm  func(s blas.Side, u blas.Uplo, t blas.Transpose, d blas.Diag, m, n int, alpha T, a []T, lda int, b []T, ldb int)
	potrf func(triangle byte, n int, a []T, lda int) bool
	larfg func(n int, alpha, x []T, incX int, tau []T) bool
}

func routinesFor[T sparse.Scalar]() routines[T] {
	var b netlib.Implementation
	var chosen any = routines[float64]{b.Daxpy, b.Ddot, b.Dnrm2, b.Dgemv, b.Dsymv, b.Dtrsv, b.Dtrsm, dpotrf, dlarfg}
	if dense.IsComplex[T]() {
		chosen = routines[complex128]{b.Zaxpy, b.Zdotc, b.Dznrm2, b.Zgemv, b.Zhemv, b.Ztrsv, b.Ztrsm, zpotrf, zlarfg}
	}
	return chosen.(routines[T])
}

func realPart[T sparse.Scalar](x T) float64 { return real(cast.ToComplex(x)) }
