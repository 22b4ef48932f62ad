package dense

import (
	"math"
	"unsafe"

	"github.com/pselinv/pselinv/internal/sparse"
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
func Floats[T sparse.Scalar](x []T) []float64 {
	data := unsafe.SliceData(x)
	return unsafe.Slice((*float64)(unsafe.Pointer(data)), len(x)*int(unsafe.Sizeof(*data)/8))
}

// scalars is the inverse of Floats.
func scalars[T sparse.Scalar](x []float64) []T {
	data := (*T)(unsafe.Pointer(unsafe.SliceData(x)))
	return unsafe.Slice(data, len(x)/int(unsafe.Sizeof(*data)/8))
}

func toComplex[T sparse.Scalar](x T) complex128 {
	if unsafe.Sizeof(x) == 16 {
		return *(*complex128)(unsafe.Pointer(&x))
	}
	return complex(*(*float64)(unsafe.Pointer(&x)), 0)
}

// fromComplex drops the imaginary part if T is real.
func fromComplex[T sparse.Scalar](z complex128) T { return *(*T)(unsafe.Pointer(&z)) }

func timesReal[T sparse.Scalar](x T, factor float64) T {
	z := toComplex(x)
	return fromComplex[T](complex(real(z)*factor, imag(z)*factor))
}
