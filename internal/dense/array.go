package dense

import (
	"github.com/pselinv/pselinv/internal/dense/wide"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/cast"
)

// Array is numbers in double precision, or in double-double. The latter lie in two planes: Data has them rounded, and
// the rests lie Low elements further on, within Data's capacity. So dropping Low rounds an array, and whatever only
// moves numbers does so plane by plane. The operands of one operation have one precision.
type Array[T sparse.Scalar] struct {
	Data []T
	Low  int // 0 in double precision
}

// Plain returns an array in double precision.
func Plain[T sparse.Scalar](data []T) Array[T] { return Array[T]{Data: data} }

// InPlanes returns the array whose one or two planes fill some memory.
func InPlanes[T sparse.Scalar](memory []T, planes int) Array[T] {
	length := len(memory) / planes
	return Array[T]{memory[:length], (planes - 1) * max(length, 1)}
}

// Planes returns 1 in double precision, and 2 in double-double.
func (a Array[T]) Planes() int { return 1 + min(a.Low, 1) }

// Plane returns Data, or for 1 the rests.
func (a Array[T]) Plane(plane int) []T {
	if len(a.Data) == 0 {
		return nil
	}
	return a.Data[plane*a.Low : plane*a.Low+len(a.Data)]
}

// Rounded returns the array in double precision, on the same storage.
func (a Array[T]) Rounded() Array[T] { return Plain(a.Data) }

// From returns the elements from one on.
func (a Array[T]) From(first int) Array[T] { return Array[T]{a.Data[first:], a.Low} }

// Part returns so many elements from one on.
func (a Array[T]) Part(first, length int) Array[T] { return Array[T]{a.Data[first:][:length], a.Low} }

// Packed returns the matrix whose rows follow each other from the array's start.
func (a Array[T]) Packed(rows, cols int) Matrix[T] {
	return Matrix[T]{a.Part(0, rows*cols), rows, cols, cols}
}

// Number returns an element.
func (a Array[T]) Number(i int) wide.Complex {
	if a.Low == 0 {
		return wide.Join(cast.ToComplex(a.Data[i]), 0)
	}
	return wide.Join(cast.ToComplex(a.Data[i]), cast.ToComplex(a.Plane(1)[i]))
}

// SetNumber sets an element to as much of z as it can hold.
func (a Array[T]) SetNumber(i int, z wide.Complex) {
	if a.Data[i] = cast.FromComplex[T](z.High()); a.Low != 0 {
		a.Plane(1)[i] = cast.FromComplex[T](z.Low())
	}
}

// Clear sets a = 0.
func (a Array[T]) Clear() {
	for plane := range a.Planes() {
		clear(a.Plane(plane))
	}
}

// Set sets the start of a to src.
func (a Array[T]) Set(src Array[T]) {
	for plane := range a.Planes() {
		copy(a.Plane(plane), src.Plane(plane))
	}
}

// Conjugate replaces every element by its conjugate.
func (a Array[T]) Conjugate() {
	for plane := range a.Planes() {
		Conjugate(a.Plane(plane))
	}
}

func (a Array[T]) kind() kind { return kindOf[T]() | kind(min(a.Low, 1))*wideKind }

// lowBytes returns the distance between the planes.
func (a Array[T]) lowBytes() int { return kindOf[T]().bytes(a.Low) }
