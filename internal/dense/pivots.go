package dense

import (
	"math"
	"math/cmplx"

	"github.com/pselinv/pselinv/internal/dense/wide"
)

// Pivots describes the factorisation of a block.
type Pivots struct {
	LogAbs   float64    // log |det|
	Phase    complex128 // det / |det|
	Negative int        // negative eigenvalues; only from SplitSymmetric, for real or Hermitian input
	Failed   int        // -1, or the first column without a usable pivot, for which 1 was taken
}

var zero, one = wide.Complex{}, wide.Join(1, 0)

// determinant multiplies pivots up, and takes a logarithm only when the product nears the end of the range.
type determinant struct {
	Pivots // Phase is not yet normalised
}

func newDeterminant() determinant { return determinant{Pivots{Phase: 1, Failed: -1}} }

func moderate(z complex128) bool {
	size := math.Abs(real(z)) + math.Abs(imag(z))
	return size > 0x1p-250 && size < 0x1p250
}

func (d *determinant) times(z complex128) {
	if !moderate(z) {
		z = d.shed(z)
	}
	if d.Phase *= z; !moderate(d.Phase) {
		d.Phase = d.shed(d.Phase)
	}
}

// shed moves the modulus of z into LogAbs and returns its phase.
func (d *determinant) shed(z complex128) complex128 {
	size := math.Abs(real(z))
	if imag(z) != 0 {
		size = math.Hypot(real(z), imag(z))
	}
	d.LogAbs += math.Log(size)
	return complex(real(z)/size, imag(z)/size)
}

func (d *determinant) result() Pivots {
	d.Phase = d.shed(d.Phase)
	return d.Pivots
}

// usable reports whether a pivot of this size and its reciprocal are both finite.
func usable(size float64) bool { return size >= 0x1p-1022 && size <= math.MaxFloat64 }

// accept records the pivot of a column and returns it, or 1 if the column has none.
func (d *determinant) accept(pivot complex128, column int) complex128 {
	if usable(Abs1(pivot)) {
		d.times(pivot)
		return pivot
	}
	if d.Failed < 0 {
		d.Failed = column
	}
	return 1
}

// acceptWide is accept in double-double, and also reports whether the column has a pivot.
func (d *determinant) acceptWide(pivot wide.Complex, column int) (_ wide.Complex, found bool) {
	if d.accept(pivot.High(), column) != pivot.High() {
		return one, false
	}
	return pivot, true
}

// reciprocal spares the general complex division where it can.
func reciprocal(z complex128) complex128 {
	switch {
	case imag(z) == 0:
		return complex(1/real(z), 0)
	case moderate(z):
		return timesReal(cmplx.Conj(z), 1/(real(z)*real(z)+imag(z)*imag(z)))
	}
	return 1 / z
}
