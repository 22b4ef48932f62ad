package dense

import (
	"github.com/pselinv/pselinv/internal/dense/wide"
	"github.com/pselinv/pselinv/internal/sparse"
)

// bunchKaufman is (1+√17)/8, the threshold that minimises the bound on growth.
const bunchKaufman = 0.6403882032022076

// SplitSymmetric factors P·a·Pᵀ = L·D·Lᵀ with rook pivoting and blocks of order 1 and 2 in D, and sets
// w = inv(L)·P and v = wᵀ·inv(D), so that inv(a) = v·w. If hermitian, the transposes are conjugate.
// It reads both triangles of a, and destroys it.
func SplitSymmetric[T sparse.Scalar](ws *Workspace, a, v, w Matrix[T], hermitian bool) Pivots {
	e := symmetricElimination[T]{newElimination(ws, a, v, w, true), hermitian || !IsComplex[T]()}
	for e.k < a.Rows {
		k := e.k
		first, second := e.rookPivot()
		if second < 0 {
			e.exchange(k, first, first)
			e.single()
			continue
		}
		e.exchange(k, first, first)
		if second == k {
			second = first
		}
		e.exchange(k+1, second, second)
		e.pair()
	}
	return e.det.result()
}

type symmetricElimination[T sparse.Scalar] struct {
	elimination[T]
	hermitian bool
}

// rookPivot chooses one row (second is -1) or two, and leaves them loaded. A NaN ends the search.
func (e *symmetricElimination[T]) rookPivot() (first, second int) {
	first = e.k
	diagonal, second, size := e.survey(0, first)
	if !(diagonal < bunchKaufman*size) {
		return first, -1
	}
	for {
		diagonal, next, found := e.survey(1, second)
		alone := !(diagonal < bunchKaufman*found)
		if !alone && (next == first || found <= size) {
			return first, second
		}
		e.u.Row(e.delayed).Set(e.u.Row(e.delayed + 1))
		if alone {
			return second, -1
		}
		first, second, size = second, next, found
	}
}

// survey loads row i, and returns the size of its diagonal entry, and the place and size of its
// largest other entry in the Schur complement.
func (e *symmetricElimination[T]) survey(ahead, i int) (diagonal float64, at int, size float64) {
	row := e.loadRow(ahead, i)
	loaded := e.u.Row(e.delayed + ahead)
	entry := e.diagonal(loaded.Number(i))
	row[i] = 0
	at, size = findLargest(row[e.k:])
	loaded.SetNumber(i, entry)
	return Largest(row[i : i+1]), e.k + at, size
}

// diagonal drops the rounding errors that make a number complex which a Hermitian matrix has real.
func (e *symmetricElimination[T]) diagonal(z wide.Complex) wide.Complex {
	if e.hermitian {
		z.Im = wide.Real{}
	}
	return z
}

// eliminate ends the steps whose pivot is inverted. Their columns mirror their rows.
func (e *symmetricElimination[T]) eliminate(steps int) {
	if e.multiply(e.u.Slice(e.delayed, steps)); e.hermitian {
		e.z.Slice(e.delayed, steps).Conjugate()
	}
	e.finish(steps)
}

func (e *symmetricElimination[T]) single() {
	u := e.u.Row(e.delayed)
	pivot, _ := e.det.acceptWide(u.Number(e.k), int(e.cols[e.k]))
	if e.hermitian && pivot.Re.High < 0 {
		e.det.Negative++
	}
	e.inverse.SetNumber(0, pivot.Reciprocal())
	u.SetNumber(e.k, one)
	e.eliminate(1)
}

// pair eliminates a block of order 2, scaled by its off-diagonal entry so that nothing overflows.
func (e *symmetricElimination[T]) pair() {
	k, u0, u1 := e.k, e.u.Row(e.delayed), e.u.Row(e.delayed+1)
	unit := u0.Number(k + 1).Unit()
	d00, d01, d11 := u0.Number(k).Scale(unit), u0.Number(k+1).Scale(unit), u1.Number(k+1).Scale(unit)
	d10 := d01
	if e.hermitian {
		d10 = d01.Conj()
	}
	det, found := e.det.acceptWide(e.diagonal(d00.Mul(d11).Add(d01.Mul(d10).Neg())), int(e.cols[k]))
	if found {
		e.det.times(complex(1/unit, 0))
		e.det.times(complex(1/unit, 0))
		if e.hermitian {
			e.det.Negative++ // the threshold makes det negative
		}
	} else {
		d00, d01, d10, d11, unit = one, zero, zero, one, 1
	}
	factor := det.Reciprocal().Scale(unit)
	for i, cofactor := range [...]wide.Complex{d11, d01.Neg(), d10.Neg(), d00} {
		e.inverse.SetNumber(i, cofactor.Mul(factor))
	}
	u0.SetNumber(k, one)
	u0.SetNumber(k+1, zero)
	u1.SetNumber(k, zero)
	u1.SetNumber(k+1, one)
	e.eliminate(2)
}
