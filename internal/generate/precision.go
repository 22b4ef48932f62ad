package generate

import (
	"slices"

	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/splitmix"
)

// Field returns (L + 0.01 I)^power, where L is the Laplacian of a box with free ends: the precision of a Matérn field.
// Like all precisions here, it is real, symmetric and positive definite. The power is 1 or 2.
func Field(power int, cells ...int) (*Matrix, error) {
	n, err := countRows(cells, 1)
	if err != nil {
		return nil, err
	}
	if power != 1 && power != 2 {
		return nil, fault.New(fault.Argument, "the power of a field is %d; it must be 1 or 2", power)
	}
	field := laplacian(box(cells...), 0.01)
	if power == 2 {
		field = field.squared()
	}
	return field.precision(n), nil
}

// SpaceTime returns the posterior precision of a square Matérn field that is autoregressive in time.
// Each fixed effect adds a dense row.
func SpaceTime(side, steps, effects int) (*Matrix, error) {
	n, err := countRows([]int{side, side, steps}, 1)
	if err != nil {
		return nil, err
	}
	return laplacian(box(steps), 0.05).kronecker(laplacian(box(side, side), 0.05).squared(), side*side).posterior(n, effects)
}

// Series returns the posterior precision of a random walk. Each fixed effect adds a dense row.
func Series(length, effects int) (*Matrix, error) {
	if _, err := countRows([]int{length}, 1); err != nil {
		return nil, err
	}
	return laplacian(box(length), 0).posterior(length, effects)
}

// operator appends the entries of a row of a real matrix. They come in any order, and those of one column add up.
type operator func(i int, row []entry) []entry

type entry struct {
	column int
	value  float64
}

// laplacian returns the Laplacian of a graph, plus shift on the diagonal.
func laplacian(g graph, shift float64) operator {
	return func(i int, row []entry) []entry {
		diagonal := shift
		for j := range g(i) {
			row, diagonal = append(row, entry{j, -1}), diagonal+1
		}
		return append(row, entry{i, diagonal})
	}
}

// squared keeps a Laplacian exactly symmetric: an entry of the square sums two terms, or equal ones.
func (a operator) squared() operator {
	return func(i int, row []entry) []entry {
		for _, e := range a(i, nil) {
			from := len(row)
			row = a(e.column, row)
			for k := range row[from:] {
				row[from+k].value *= e.value
			}
		}
		return row
	}
}

// kronecker returns a ⊗ b, where b has n rows.
func (a operator) kronecker(b operator, n int) operator {
	return func(i int, row []entry) []entry {
		inner := summed(b(i%n, nil))
		for _, x := range a(i/n, nil) {
			for _, y := range inner {
				row = append(row, entry{x.column*n + y.column, x.value * y.value})
			}
		}
		return row
	}
}

// posterior returns the precision of (x, β) given y = x + Zβ + noise, for random covariates Z and x's prior a of n rows.
func (a operator) posterior(n, effects int) (*Matrix, error) {
	if effects < 0 || effects > n {
		return nil, fault.New(fault.Argument, "there are %d fixed effects; %d observations allow 0 to %[2]d", effects, n)
	}
	if _, err := countRows([]int{n + effects}, 1); err != nil {
		return nil, err
	}
	z := func(i, effect int) float64 { return noise(splitmix.At(uint64(effect), uint64(i))) }
	return operator(func(i int, row []entry) []entry {
		if i < n {
			row = append(a(i, row), entry{i, 1})
			for effect := range effects {
				row = append(row, entry{n + effect, z(i, effect)})
			}
			return row
		}
		gram := make([]float64, effects)
		for j := range n {
			row = append(row, entry{j, z(j, i-n)})
			for effect := range gram {
				gram[effect] += z(j, i-n) * z(j, effect)
			}
		}
		gram[i-n] += 1e-3
		for effect, value := range gram {
			row = append(row, entry{n + effect, value})
		}
		return row
	}).precision(n + effects), nil
}

func (a operator) precision(n int) *Matrix {
	return &Matrix{N: n, Symmetric: true, Hermitian: true, cursor: func() rowMaker {
		var row []entry
		var index []int32
		var values []complex128
		return func(i int, _ bool) ([]int32, []complex128) {
			row, index, values = summed(a(i, row[:0])), index[:0], values[:0]
			for _, e := range row {
				index, values = append(index, int32(e.column)), append(values, complex(e.value, 0))
			}
			return index, values
		}
	}}
}

// summed sorts a row in place, and leaves one entry to a column.
func summed(row []entry) []entry {
	slices.SortFunc(row, func(x, y entry) int { return x.column - y.column })
	sums := row[:0]
	for _, e := range row {
		if last := len(sums) - 1; last >= 0 && sums[last].column == e.column {
			sums[last].value += e.value
		} else {
			sums = append(sums, e)
		}
	}
	return sums
}
