package symbolic

// mapped returns to[i], where a nil map is the identity.
func mapped(to []int32, i int32) int32 {
	if to == nil {
		return i
	}
	return to[i]
}

// invert writes the inverse of a permutation into an array that is at hand.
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
