package cast

import "unsafe"

// Slice returns as many whole elements as the memory of s holds. Neither type has pointers, and s is aligned for both.
func Slice[To, From any](s []From) []To {
	from := unsafe.SliceData(s)
	to := (*To)(unsafe.Pointer(from))
	return unsafe.Slice(to, uintptr(len(s))*unsafe.Sizeof(*from)/unsafe.Sizeof(*to))
}

// ToComplex returns a complex128, a float64 or an empty struct as a complex number.
func ToComplex[V any](x V) complex128 {
	switch unsafe.Sizeof(x) {
	case 16:
		return *(*complex128)(unsafe.Pointer(&x))
	case 8:
		return complex(*(*float64)(unsafe.Pointer(&x)), 0)
	}
	return 0
}

// FromComplex returns what one of those types keeps of z.
func FromComplex[V any](z complex128) V { return *(*V)(unsafe.Pointer(&z)) }
