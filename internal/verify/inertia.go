package verify

// clearOfZero is how near zero a pivot may come, and how much rounding may change the matrix, for a count to need no shift.
// It is relative to the scaled matrix, whose entries are near 1.
const clearOfZero = 1e-9

// CountHolds reports whether the signs of the pivots are those of the eigenvalues: of the matrix itself if it was not
// shifted, and else of one that is shifted by at least half as much. It is local.
func (e *Evidence[T]) CountHolds() bool {
	f, change := e.Factor, 0.0
	for _, s := range f.Sizes() {
		change = max(change, 4*roundingOf(f.Wide)*s.Term(true))
	}
	if f.Shift == 0 {
		return f.NoPivot < 0 && change <= clearOfZero && e.growth.inverse*clearOfZero <= 1
	}
	return f.NoPivot < 0 && change <= max(f.Shift, -f.Shift)/2
}
