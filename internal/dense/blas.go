package dense

// #cgo !pselinv_custom_libs LDFLAGS: -lopenblas
import "C"

import (
	"unsafe"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/netlib/blas/netlib"

	"github.com/pselinv/pselinv/internal/sys/cast"
)

const haveBLAS = true

// gemm has the system BLAS write a·b to a plain c, negated and added to it if asked.
func gemm(p *product, negate, keep bool) {
	alpha, beta := 1.0, 0.0
	if negate {
		alpha = -1
	}
	if keep {
		beta = 1
	}
	transA, a, lda := stored(p.a.operand, p.rows, p.depth, p.kind)
	transB, b, ldb := stored(p.b, p.depth, p.cols, p.kind)
	_, c, ldc := stored(p.c.operand, p.rows, p.cols, p.kind)
	if p.kind == realKind {
		netlib.Implementation{}.Dgemm(transA, transB, p.rows, p.cols, p.depth, alpha, a, lda, b, ldb, beta, c, ldc)
		return
	}
	netlib.Implementation{}.Zgemm(transA, transB, p.rows, p.cols, p.depth, complex(alpha, 0),
		cast.Slice[complex128](a), lda, cast.Slice[complex128](b), ldb, complex(beta, 0), cast.Slice[complex128](c), ldc)
}

// stored returns an operand as BLAS takes it.
func stored(o operand, rows, cols int, k kind) (trans blas.Transpose, data []float64, stride int) {
	trans = blas.NoTrans
	if o.colStep != k.bytes(1) {
		trans, o, rows, cols = blas.Trans, o.transposed(), cols, rows
	}
	stride = o.rowStep / k.bytes(1)
	return trans, unsafe.Slice((*float64)(o.base), k.floats((rows-1)*stride+cols)), max(stride, cols)
}
