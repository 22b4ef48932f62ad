package dense

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pselinv/pselinv/internal/dense/wide"
	"github.com/pselinv/pselinv/internal/sparse"
)

// Accumulate sets dst += src.
func Accumulate[T sparse.Scalar](dst, src Array[T]) {
	high, terms := Floats(dst.Data[:len(src.Data)]), Floats(src.Data)
	if dst.Low == 0 {
		floats.Add(high, terms)
		return
	}
	low := Floats(dst.Plane(1))
	for i, rest := range Floats(src.Plane(1)) {
		sum := wide.Real{High: high[i], Low: low[i]}.Add(wide.Real{High: terms[i], Low: rest})
		high[i], low[i] = sum.High, sum.Low
	}
}

// Reflect applies the Householder reflector v, of norm √2, to x, which is as long and not empty.
func Reflect(x, v []float64) { kernels.level.Reflect(x, v[:len(x)]) }

// Conjugate replaces every entry of x by its conjugate.
func Conjugate[T sparse.Scalar](x []T) {
	if IsComplex[T]() {
		for i, z := range x {
			x[i] = Conj(z)
		}
	}
}

// Largest returns the largest magnitude among the real and imaginary parts of x: NaN if there is one,
// and 0 if x is empty.
func Largest[T sparse.Scalar](x []T) float64 { return kernels.level.Largest(Floats(x)) }

// findLargest returns Largest(x), and the first entry that has it or a NaN. x is not empty.
func findLargest[T sparse.Scalar](x []T) (at int, size float64) {
	parts := Floats(x)
	size = kernels.level.Largest(parts)
	for math.Abs(parts[at]) != size && !math.IsNaN(parts[at]) {
		at++
	}
	return at >> kindOf[T](), size
}
