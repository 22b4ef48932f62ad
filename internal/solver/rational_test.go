package solver_test

import (
	"math"
	"math/big"
)

// exactInverse inverts in rational arithmetic and rounds once. It returns nil for a singular matrix.
// The elimination is Bareiss's fraction-free Gauss-Jordan, on rows that powers of two have made integers.
func (m *problem) exactInverse() *problem {
	x, _ := m.eliminateExactly()
	return x
}

// exactLogDet returns log |det| of a real matrix.
func (m *problem) exactLogDet() float64 {
	_, logAbs := m.eliminateExactly()
	return logAbs
}

func (m *problem) eliminateExactly() (x *problem, logAbs float64) {
	size, entry := m.n, func(i, j int) float64 { return real(m.at(i, j)) }
	if m.isComplex {
		size, entry = 2*m.n, m.embedded().At
	}
	rows := make([][]big.Int, size)
	for i := range rows {
		rows[i] = make([]big.Int, 2*size)
		lowest := 0
		for j := range size {
			if _, exponent := math.Frexp(entry(i, j)); entry(i, j) != 0 {
				lowest = min(lowest, exponent-53)
			}
		}
		for j := range size {
			value := big.NewFloat(entry(i, j))
			value.SetMantExp(value, -lowest).Int(&rows[i][j])
		}
		logAbs += float64(lowest) * math.Ln2
		rows[i][size+i].Lsh(big.NewInt(1), uint(-lowest))
	}
	previous := big.NewInt(1)
	var left, right big.Int
	for k := range size {
		pivot := k
		for pivot < size && rows[pivot][k].Sign() == 0 {
			pivot++
		}
		if pivot == size {
			return nil, math.Inf(-1)
		}
		rows[k], rows[pivot] = rows[pivot], rows[k]
		for i, row := range rows {
			for j := k + 1; i != k && j < 2*size; j++ {
				left.Sub(left.Mul(&row[j], &rows[k][k]), right.Mul(&row[k], &rows[k][j]))
				row[j].Quo(&left, previous)
			}
		}
		previous = &rows[k][k]
	}
	determinant := new(big.Float).SetInt(previous)
	rounded := func(i, j int) float64 {
		value, _ := new(big.Float).SetPrec(53).Quo(new(big.Float).SetInt(&rows[i][size+j]), determinant).Float64()
		return value
	}
	x = newProblem(m.n, m.isComplex)
	for at := range x.a {
		if x.a[at] = complex(rounded(at/m.n, at%m.n), 0); m.isComplex {
			x.a[at] += complex(0, rounded(m.n+at/m.n, at%m.n))
		}
	}
	var mantissa big.Float
	exponent := determinant.MantExp(&mantissa)
	fraction, _ := mantissa.Float64()
	return x, logAbs + math.Log(math.Abs(fraction)) + float64(exponent)*math.Ln2
}
