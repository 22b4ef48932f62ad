package sparse

import (
	"cmp"
	"math"

	"github.com/pselinv/pselinv/internal/sys/cast"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/splitmix"
)

// Mirrored reports whether every slot has a mirror image with the same value; a stored zero needs one only with zeros.
// It adds a hash of each slot above the diagonal and subtracts that of each one below, so no value has to travel.
// The chance of a false yes is 2⁻⁶⁴. It is collective.
func Mirrored[V any](c comm.Comm, rows *Rows, values []V, zeros bool) bool {
	var sum uint64
	for line := range rows.Count() {
		i := int32(rows.First + line)
		for e, j := range rows.Line(line) {
			if v := cast.ToComplex(values[rows.Start[line]+int64(e)]) + 0; v != 0 || zeros { // adding 0 turns −0 into 0
				hash := splitmix.Hash(uint64(min(i, j))<<32 | uint64(max(i, j)))
				hash = splitmix.Hash(splitmix.Hash(hash^math.Float64bits(real(v))) ^ math.Float64bits(imag(v)))
				sum += hash * uint64(cmp.Compare(j, i))
			}
		}
	}
	return comm.ReduceInt(c, int64(sum), comm.SumInt) == 0
}
