package symbolic

import "github.com/pselinv/pselinv/internal/analysis/scratch"

func identity(work *scratch.Stack, n int) []int32 {
	p := scratch.Make[int32](work, n)
	for i := range p {
		p[i] = int32(i)
	}
	return p
}

// mapped returns to[i], where a nil map is the identity.
func mapped(to []int32, i int32) int32 {
	if to == nil {
		return i
	}
	return to[i]
}

// Inverse returns the inverse of a permutation.
func Inverse(p []int32) []int32 { return invert(make([]int32, len(p)), p) }

func invert(inverse, p []int32) []int32 {
	for i, to := range p {
		inverse[to] = int32(i)
	}
	return inverse
}

// accumulate turns counts into running totals.
func accumulate[I int | int32 | int64](counts []I) {
	var total I
	for i, count := range counts {
		total += count
		counts[i] = total
	}
}
