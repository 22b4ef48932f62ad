package cast

import "unsafe"

// Slice returns as many whole elements as the memory of s holds. Neither type has pointers, and s is aligned for both.
func Slice[To, From any](s []From) []To {
	from := unsafe.SliceData(s)
	to := (*To)(unsafe.Pointer(from))
	return unsafe.Slice(to, uintptr(len(s))*unsafe.Sizeof(*from)/unsafe.Sizeof(*to))
}
