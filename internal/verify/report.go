package verify

import (
	"math"

	"github.com/pselinv/pselinv/internal/sparse"
)

// Report is the judgement of some selections of a result.
type Report struct {
	Error  float64 // the largest estimate among them
	Passed bool

	// If they did not pass:
	Refuted  bool   // the sums show the error, so no further evidence can help
	Doubts   Doubts // if not nil, measuring these could prove them
	Overflow bool   // an entry is beyond the range of double precision
	Worst    int    // the row, or n + the column, with the largest terms
}

// Doubts lists lines of each selection's pattern.
type Doubts map[sparse.Selection][]int32

// finite replaces NaN, which no comparison would catch, by infinity.
func finite(x float64) float64 {
	if math.IsNaN(x) {
		return math.Inf(1)
	}
	return x
}

// ratio takes an error of nothing in nothing as no error.
func ratio(change, size float64) float64 {
	switch {
	case change == 0:
		return 0
	case math.IsInf(size, 0):
		return size
	}
	return finite(change / size)
}
