package solver_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// summed returns the matrix that a share's slots add up to. Duplicates may round it.
func (m *problem) summed(s share) *problem {
	sum := newProblem(m.n, m.isComplex)
	for e, value := range valuesIn[complex128](m, s) {
		sum.set(s.rows[e], s.cols[e], sum.at(s.rows[e], s.cols[e])+value)
	}
	return sum
}

// oracle solves to rounding up to a condition of about 1e14. It refines the solutions of gonum's dense LU, with residuals
// that are summed in twice the precision (Ogita, Rump and Oishi, 2005).
type oracle struct {
	n       int
	lu      mat.LU
	entries [][]oracleEntry // by row; of the real embedding, if the matrix is complex
}

type oracleEntry struct {
	col   int
	value float64
}

func (m *problem) oracle() *oracle {
	a, o := m.embedded(), &oracle{n: m.n}
	if !m.isComplex {
		a = a.Slice(0, m.n, 0, m.n).(*mat.Dense)
	}
	o.lu.Factorize(a)
	o.entries = make([][]oracleEntry, a.RawMatrix().Rows)
	for i := range o.entries {
		for j, value := range a.RawRowView(i) {
			if value != 0 {
				o.entries[i] = append(o.entries[i], oracleEntry{j, value})
			}
		}
	}
	return o
}

// columns returns some of the inverse.
func (o *oracle) columns(t *testing.T, which []int) [][]complex128 {
	size := len(o.entries)
	x, residual, step := mat.NewDense(size, len(which), nil), mat.NewDense(size, len(which), nil), &mat.Dense{}
	for round := 0; round == 0 || mat.Norm(step, math.Inf(1)) > 1e-15*mat.Norm(x, math.Inf(1)); round++ {
		if round == 30 {
			t.Fatal("the oracle does not converge")
		}
		residual.Apply(func(i, v int, _ float64) float64 {
			var high, low float64
			if i == which[v] {
				high = 1
			}
			for _, e := range o.entries[i] {
				product := float64(-e.value * x.At(e.col, v))
				total := high + product
				added := total - high
				high, low = total, low+(high-(total-added))+(product-added)+math.FMA(-e.value, x.At(e.col, v), -product)
			}
			return high + low
		}, residual)
		_ = o.lu.SolveTo(step, false, residual) // it only warns of the condition
		x.Add(x, step)
	}
	columns := make([][]complex128, len(which))
	for v := range columns {
		for i := range o.n {
			if columns[v] = append(columns[v], complex(x.At(i, v), 0)); size > o.n {
				columns[v][i] += complex(0, x.At(o.n+i, v))
			}
		}
	}
	return columns
}

func (m *problem) refinedInverse(t *testing.T) *problem {
	x, all := newProblem(m.n, m.isComplex), make([]int, m.n)
	for j := range all {
		all[j] = j
	}
	for j, column := range m.oracle().columns(t, all) {
		for i, value := range column {
			x.a[i*m.n+j] = value
		}
	}
	return x
}
