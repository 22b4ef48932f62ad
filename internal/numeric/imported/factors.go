package imported

import (
	"math"

	"github.com/pselinv/pselinv/internal/analysis/symbolic"
	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/splitmix"
)

// Factors is one rank's share of L and U, unchecked, as the caller gave it. Only the blocks differ between ranks.
type Factors[T sparse.Scalar] struct {
	Base               int             // of all positions, 0 or 1
	RowAt, ColAt       sparse.Integers // n each, or empty for the identity
	RowScale, ColScale []float64       // n each, or empty for ones
	Blocks             int
	Block              func(i int) Block[T]
}

// Block is a dense part of L and U. Blocks that overlap add up.
type Block[T sparse.Scalar] struct {
	Rows, Cols Span
	Values     []T // by columns
	Stride     int
}

// Span is the positions of a block's rows or columns: those in List, or without one Count from First on.
type Span struct {
	First int64
	Count int
	List  sparse.Integers
}

func (s *Span) at(i int) int64 {
	if s.List.Len() > 0 {
		return s.List.At(i)
	}
	return s.First + int64(i)
}

// Axis says what became of A's rows, or of its columns.
type Axis struct {
	At    []int32 // the position of each, from 0
	Scale []float64
}

// Checked is factors that are safe to read.
type Checked[T sparse.Scalar] struct {
	Rows, Cols Axis
	given      *Factors[T]
}

// Check is local.
func Check[T sparse.Scalar](f *Factors[T], n int) (c Checked[T], err error) {
	if c.given = f; f.Base != 0 && f.Base != 1 {
		return c, fault.New(fault.Argument, "the factors' index base is %d; it must be 0 or 1", f.Base)
	}
	if c.Rows, err = checkAxis("row", f.RowAt, f.RowScale, n, f.Base); err != nil {
		return c, err
	}
	if c.Cols, err = checkAxis("column", f.ColAt, f.ColScale, n, f.Base); err != nil {
		return c, err
	}
	for i := range f.Blocks {
		if err = checkBlock(f.Block(i), n, f.Base); err != nil {
			return c, fault.New(fault.CodeOf(err), "the factors' block %d %v", i+f.Base, err)
		}
	}
	return c, nil
}

func checkAxis(word string, at sparse.Integers, scale []float64, n, base int) (Axis, error) {
	if at.Len() != 0 && at.Len() != n || len(scale) != 0 && len(scale) != n {
		return Axis{}, fault.New(fault.Argument, "the factors need a position and a scale for each of %d %ss", n, word)
	}
	axis, taken := Axis{make([]int32, n), make([]float64, n)}, make([]bool, n)
	positions := Span{First: int64(base), Count: n, List: at}
	for i := range n {
		position := positions.at(i) - int64(base)
		if position < 0 || position >= int64(n) || taken[position] {
			return axis, fault.New(fault.Argument, "the position of %s %d is %d, which is out of range or repeated", word, i+base, positions.at(i))
		}
		axis.At[i], axis.Scale[i], taken[position] = int32(position), 1, true
		if len(scale) > 0 {
			axis.Scale[i] = scale[i]
		}
		if size := math.Abs(axis.Scale[i]); !(size > 0 && size <= math.MaxFloat64) {
			return axis, fault.New(fault.Argument, "the scale of %s %d is %g; it must be finite and not 0", word, i+base, scale[i])
		}
	}
	return axis, nil
}

func checkBlock[T sparse.Scalar](b Block[T], n, base int) error {
	rows, cols := b.Rows.Count, b.Cols.Count
	switch {
	case rows < 0 || cols < 0:
		return fault.New(fault.Argument, "has %d rows and %d columns", rows, cols)
	case rows == 0 || cols == 0:
		return nil
	case cols > 1 && b.Stride < rows || len(b.Values) < (cols-1)*b.Stride+rows:
		return fault.New(fault.Argument, "has %d x %d entries, which do not fit a stride of %d and %d values", rows, cols, b.Stride, len(b.Values))
	}
	for _, span := range []*Span{&b.Rows, &b.Cols} {
		if listed := span.List.Len(); listed != 0 && listed != span.Count {
			return fault.New(fault.Argument, "lists %d positions in place of %d", listed, span.Count)
		}
		for i := range span.Count {
			if position := span.at(i); position < int64(base) || position >= int64(n+base) {
				return fault.New(fault.Pattern, "has the position %d, which is out of range (%d to %d)", position, base, n-1+base)
			}
		}
	}
	return nil
}

// Hash sums up all on which the ranks must agree.
func (c *Checked[T]) Hash() (hash uint64) {
	for _, axis := range []Axis{c.Rows, c.Cols} {
		for i, position := range axis.At {
			hash = splitmix.Hash(splitmix.Hash(hash+uint64(position)) + math.Float64bits(axis.Scale[i]))
		}
	}
	return hash
}

// Term is an entry of a product, and the sum of the magnitudes that went into it.
type Term[T sparse.Scalar] struct {
	Value     T
	Magnitude float64
}

// Multiply adds this rank's part of U x to y; or, for the lower side, its part of (L − I) x.
func (c *Checked[T]) Multiply(side symbolic.Side, y, x []Term[T]) {
	base := int64(c.given.Base)
	for number := range c.given.Blocks {
		b := c.given.Block(number)
		for j := range b.Cols.Count {
			for i := range b.Rows.Count {
				if row, col := b.Rows.at(i)-base, b.Cols.at(j)-base; (row > col) == (side == symbolic.Lower) {
					entry := b.Values[j*b.Stride+i]
					y[row].Value += entry * x[col].Value
					y[row].Magnitude += dense.Abs1(entry) * x[col].Magnitude
				}
			}
		}
	}
}
