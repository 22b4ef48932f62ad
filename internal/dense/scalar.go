package dense

import (
	"math"
	"unsafe"

	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/cast"
)

// IsComplex reports whether T is complex128.
func IsComplex[T sparse.Scalar]() bool {
	var x T
	return unsafe.Sizeof(x) == 16
}

// Abs1 returns |re x| + |im x|.
func Abs1[T sparse.Scalar](x T) float64 {
	if unsafe.Sizeof(x) == 16 {
		z := *(*complex128)(unsafe.Pointer(&x))
		return math.Abs(real(z)) + math.Abs(imag(z))
	}
	return math.Abs(*(*float64)(unsafe.Pointer(&x)))
}

// Floats returns the storage of x as real numbers.
func Floats[T sparse.Scalar](x []T) []float64 { return cast.Slice[float64](x) }

// Real returns a real number as a scalar.
func Real[T sparse.Scalar](x float64) T { return cast.FromComplex[T](complex(x, 0)) }

// Conj returns the conjugate of x.
func Conj[T sparse.Scalar](x T) T {
	z := cast.ToComplex(x)
	return cast.FromComplex[T](complex(real(z), -imag(z)))
}

func timesReal[T sparse.Scalar](x T, factor float64) T {
	z := cast.ToComplex(x)
	return cast.FromComplex[T](complex(real(z)*factor, imag(z)*factor))
}
