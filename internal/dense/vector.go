package dense

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pselinv/pselinv/internal/sparse"
)

// Accumulate sets dst += src.
func Accumulate[T sparse.Scalar](dst, src []T) { floats.Add(Floats(dst[:len(src)]), Floats(src)) }

// Conjugate replaces every entry of x by its conjugate.
func Conjugate[T sparse.Scalar](x []T) {
	if IsComplex[T]() {
		parts := Floats(x)
		for i := 1; i < len(parts); i += 2 {
			parts[i] = -parts[i]
		}
	}
}

// scale sets x *= factor.
func scale[T sparse.Scalar](x []T, factor T) {
	for i := range x {
		x[i] *= factor
	}
}

// largest returns the position and Abs1 of the first largest entry, or of the first if none is positive.
func largest[T sparse.Scalar](x []T) (at int, size float64) {
	for i, entry := range x {
		if s := Abs1(entry); s > size {
			at, size = i, s
		}
	}
	return at, size
}
