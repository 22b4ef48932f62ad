package density

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/cast"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

// Random lines are unsorted, have duplicates, lack some mirror images, and reach beyond the rank's share.
func TestAHermitianMatrixComesBackFromItsHalf(t *testing.T) {
	var arena offheap.Arena
	defer arena.Free()
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 0))
		rows := &sparse.Rows{N: 12, First: random.IntN(4), Start: []int64{0}}
		var values []complex128
		for i := range random.IntN(9) {
			for range random.IntN(20) {
				j := random.IntN(rows.N)
				row, col := float64(rows.First+i+1), float64(j+1)
				rows.Index, values = append(rows.Index, int32(j)), append(values, complex(row*col+1/(row+col), row*row-col*col))
			}
			rows.Start = append(rows.Start, int64(len(values)))
		}
		spared := 0
		for i := range rows.Count() {
			for _, j := range rows.Line(i) {
				if other := int(j) - rows.First; other >= 0 && other < i && slices.Contains(rows.Line(other), int32(rows.First+i)) {
					spared++
				}
			}
		}
		h, err := newHalf(&arena, rows, make([]complex128, len(values)))
		if err != nil || h.length != len(values)-spared {
			t.Fatalf("seed %d: %v; the half should spare %d of %d slots, and is %+v", seed, err, spared, len(values), h)
		}
		got := slices.Clone(values)
		h.fold(got, got)
		clear(got[h.length:])
		reals := make([]float64, len(got))
		for k, value := range got {
			reals[k] = real(value)
		}
		h.unfold(cast.Slice[float64](got), 2)
		h.unfold(reals, 1)
		for k, want := range values {
			if got[k] != want || reals[k] != real(want) {
				t.Fatalf("seed %d: slot %d is %v and %v, not %v", seed, k, got[k], reals[k], want)
			}
		}
	}
}
