package pivoting

import (
	"errors"
	"slices"

	"github.com/pselinv/pselinv/internal/numeric/pivoting/static"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
)

// Order is what an analysis must respect. A nil field asks for nothing.
type Order struct {
	RowTo    []int32 // moves row i to row RowTo[i]
	Pairs    []int32 // keeps column i in one pivot block with column Pairs[i], whose partner is i in turn
	Sequence []int32 // the columns in order of elimination
}

// Equal reports whether two orders lead to the same analysis.
func (o Order) Equal(other Order) bool {
	return slices.Equal(o.RowTo, other.RowTo) && slices.Equal(o.Pairs, other.Pairs) && slices.Equal(o.Sequence, other.Sequence)
}

// Choice is an order and a scaling that suit some values.
type Choice struct {
	Order
	Exponents []int32 // of the n rows, then of the n columns
}

// share hands rank 0's choice, or its error, to all ranks.
func share(a *sparse.Distributed, chosen Choice, err error) (*Choice, error) {
	if err = comm.Agree(a.Comm, explain(a, err)); err != nil {
		return nil, err
	}
	for _, list := range []*[]int32{&chosen.RowTo, &chosen.Pairs, &chosen.Sequence, &chosen.Exponents} {
		*list = comm.Broadcast(a.Comm, *list, 0)
		if movesNothing := (list == &chosen.RowTo || list == &chosen.Pairs) && slices.IsSorted(*list); movesNothing || len(*list) == 0 {
			*list = nil
		}
	}
	return &chosen, nil
}

// explain puts a singular matrix in the caller's words.
func explain(a *sparse.Distributed, err error) error {
	singular, ok := errors.AsType[*static.Singular](err)
	if !ok {
		return err
	}
	how, where := "numerically", a.Name(singular.Col, sparse.AsIndex)
	if singular.Structural {
		how = "structurally"
	}
	if singular.Col < 0 {
		where = a.Name(singular.Row, sparse.AsLine)
	}
	return fault.New(fault.Singular, "the matrix is %s singular: %s has no pivot", how, where)
}

// Given returns the order that pairs rows with columns, and eliminates them, by their positions in another factor.
func Given(rowAt, colAt []int32) Order {
	o := Order{Sequence: make([]int32, len(colAt)), RowTo: make([]int32, len(rowAt))}
	for j, position := range colAt {
		o.Sequence[position] = int32(j)
	}
	for i, position := range rowAt {
		o.RowTo[i] = o.Sequence[position]
	}
	if slices.IsSorted(o.RowTo) {
		o.RowTo = nil
	}
	return o
}

// Sign returns the determinant of the permutation of the rows.
func (o Order) Sign() float64 {
	seen, result := make([]bool, len(o.RowTo)), 1.0
	for start := range o.RowTo {
		if seen[start] {
			continue
		}
		for i := o.RowTo[start]; int(i) != start; i = o.RowTo[i] {
			seen[i], result = true, -result
		}
	}
	return result
}
