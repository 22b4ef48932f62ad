package numeric

import (
	"math"

	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/splitmix"
)

// ExactlySymmetric reports whether every slot has a mirror image with the same bits. It sums a hash of each value and its
// pair of indices, which the two triangles cancel.
func ExactlySymmetric[T sparse.Scalar](a *sparse.Distributed, values []T) bool {
	if a.Triangle {
		return true
	}
	var sum uint64
	for line := range a.Count() {
		i := int32(a.First + line)
		for e, j := range a.Line(line) {
			value := values[a.Start[line]+int64(e):][:1]
			if i == j || value[0] == 0 {
				continue
			}
			hash := uint64(min(i, j))<<32 | uint64(max(i, j))
			for _, part := range dense.Floats(value) {
				hash = splitmix.Hash(hash) ^ math.Float64bits(part+0)
			}
			if hash = splitmix.Hash(hash); i < j {
				hash = -hash
			}
			sum += hash
		}
	}
	return comm.ReduceInt(a.Comm, int64(sum), comm.SumInt) == 0
}
