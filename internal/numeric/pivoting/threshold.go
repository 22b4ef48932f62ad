package pivoting

import (
	"errors"

	"github.com/pselinv/pselinv/internal/analysis/adjacency"
	"github.com/pselinv/pselinv/internal/analysis/order"
	"github.com/pselinv/pselinv/internal/numeric/pivoting/static"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
)

// mostTrialEntries bounds the trial factor.
const mostTrialEntries = 500_000_000

// Threshold refines a matching by a trial factorisation with threshold pivoting, on rank 0. It takes the columns in the
// given sequence, or without one in COLAMD's order, which bounds the fill for any pivots. It is collective.
func Threshold[T sparse.Scalar](a *sparse.Distributed, values []T, matched *Choice, sequence []int32, threshold float64) (*Choice, error) {
	if err := checkRoom(a, a.Entries*int64(len(a.Matrix())), "rung 3"); err != nil {
		return nil, err
	}
	mine := make([]sparse.Entry[T], 0, len(a.Index)*len(a.Matrix()))
	for line := range a.Count() {
		for e, j := range a.Line(line) {
			mine = appendEntry(mine, a, int32(a.First+line), j, values[a.Start[line]+int64(e)])
		}
	}
	var chosen Choice
	var err error
	if all := comm.Gather(a.Comm, mine, 0); a.Comm.Rank() == 0 {
		chosen, err = tryFactoring(sparse.Assemble(a.N, all), matched, sequence, threshold)
	}
	return share(a, chosen, err)
}

// tryFactoring overwrites a.
func tryFactoring[T sparse.Scalar](a sparse.CSR[T], matched *Choice, sequence []int32, threshold float64) (_ Choice, err error) {
	applyScaling(matched.Exponents, a)
	rowOf := adjacency.Identity(nil, a.N)
	if matched.RowTo != nil {
		rowOf = adjacency.Inverse(nil, matched.RowTo)
	}
	moved := sparse.CSR[T]{N: a.N, Start: make([]int64, 1, a.N+1), Index: make([]int32, 0, len(a.Index)), Values: make([]T, 0, len(a.Index))}
	for _, i := range rowOf {
		moved.Index = append(moved.Index, a.Index[a.Start[i]:a.Start[i+1]]...)
		moved.Values = append(moved.Values, a.Values[a.Start[i]:a.Start[i+1]]...)
		moved.Start = append(moved.Start, int64(len(moved.Index)))
	}
	if sequence == nil {
		if sequence, err = order.Columns(sparse.CSR[float64]{N: a.N, Start: a.Start, Index: a.Index}); err != nil {
			return Choice{}, err
		}
	}
	pivots, err := static.Pivot(moved, sequence, threshold, mostTrialEntries)
	if singular, ok := errors.AsType[*static.Singular](err); ok && singular.Row >= 0 {
		singular.Row = int(rowOf[singular.Row])
	}
	rowTo := make([]int32, a.N)
	for k, row := range pivots {
		rowTo[rowOf[row]] = sequence[k]
	}
	return Choice{Order{RowTo: rowTo, Sequence: sequence}, matched.Exponents}, err
}
