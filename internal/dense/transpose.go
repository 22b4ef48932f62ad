package dense

import (
	"github.com/pselinv/pselinv/internal/dense/simd"
	"github.com/pselinv/pselinv/internal/sparse"
)

// transposeTile rows stay in cache together, even at a stride that is a power of two.
const transposeTile = 8

// transposeBand is the side of a square that stays in the first-level cache with its transpose.
const transposeBand = 32

// Transpose sets dst = srcᵀ. They must not overlap.
func Transpose[T sparse.Scalar](dst, src Matrix[T]) {
	if !src.empty() {
		transpose(operandOf(dst.block(0, 0, src.Cols, src.Rows)), operandOf(src), src.Rows, src.Cols, src.kind())
	}
}

func transpose(dst, src operand, rows, cols int, k kind) {
	t := simd.Transposition{ToStep: dst.rowStep, FromStep: src.rowStep}
	for plane := range k.planes() {
		for i := 0; i < rows; i += transposeBand {
			for j := 0; j < cols; j += transposeBand {
				t.To, t.From = dst.plane(plane).from(j, i).base, src.plane(plane).from(i, j).base
				t.Rows, t.Cols = min(transposeBand, rows-i), min(transposeBand, cols-j)
				kernels.level.Transpose(k.scalar().form(), &t)
			}
		}
	}
}

// Mirror copies the lower triangle of a onto the upper. With conjugate it makes a Hermitian.
func Mirror[T sparse.Scalar](a Matrix[T], conjugate bool) {
	for plane := range a.Planes() {
		mirror(a.plane(plane), conjugate)
	}
}

func mirror[T sparse.Scalar](a Matrix[T], conjugate bool) {
	for first := 0; first < a.Rows; first += transposeTile {
		last := min(first+transposeTile, a.Rows)
		Transpose(a.block(0, first, first, last-first), a.block(first, 0, last-first, first))
		for i := first; i < last; i++ {
			for j := first; j < i; j++ {
				a.Data[j*a.Stride+i] = a.Data[i*a.Stride+j]
			}
		}
	}
	if conjugate && IsComplex[T]() {
		for i := range a.Rows {
			upper := a.row(i)[i:]
			Conjugate(upper)
			Floats(upper)[1] = 0
		}
	}
}

// Symmetrize sets a = (a + aᵀ)/2.
func Symmetrize[T sparse.Scalar](a Matrix[T]) {
	if a.Low != 0 {
		symmetrizeWide(a)
		return
	}
	for first := 0; first < a.Rows; first += transposeTile {
		last := min(first+transposeTile, a.Rows)
		for j := range last {
			upper := a.row(j)
			for i := max(first, j+1); i < last; i++ {
				lower := &a.Data[i*a.Stride+j]
				*lower = timesReal(*lower+upper[i], 0.5)
				upper[i] = *lower
			}
		}
	}
}

func symmetrizeWide[T sparse.Scalar](a Matrix[T]) {
	for i := range a.Rows {
		for j := range i {
			a.SetNumber(i*a.Stride+j, a.Number(i*a.Stride+j).Add(a.Number(j*a.Stride+i)).Scale(0.5))
		}
	}
	Mirror(a, false)
}
