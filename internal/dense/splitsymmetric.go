package dense

import (
	"math"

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
			e.exchange(k, first, first, 1)
			e.single()
			continue
		}
		e.exchange(k, first, first, 2)
		if second == k {
			second = first
		}
		e.exchange(k+1, second, second, 2)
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
		copy(e.u.row(e.delayed), e.u.row(e.delayed+1))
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
	entry := row[i]
	if e.hermitian {
		entry = fromComplex[T](complex(real(toComplex(entry)), 0))
	}
	row[i] = 0
	at, size = findLargest(row[e.k:])
	row[i] = entry
	return Largest(row[i : i+1]), e.k + at, size
}

// reflect copies a loaded row from u to z, as the column that mirrors it.
func (e *symmetricElimination[T]) reflect(ahead int) []T {
	z := e.z.row(e.delayed + ahead)
	copy(z, e.u.row(e.delayed+ahead))
	if e.hermitian {
		Conjugate(z)
	}
	return z
}

func (e *symmetricElimination[T]) single() {
	u := e.u.row(e.delayed)
	reciprocal := accept(&e.det, u[e.k], int(e.cols[e.k]))
	if e.hermitian && real(toComplex(reciprocal)) < 0 {
		e.det.Negative++
	}
	u[e.k] = 1
	scale(e.reflect(0), reciprocal)
	e.finish(1)
}

// pair eliminates a block of order 2, scaled by its off-diagonal entry so that nothing overflows.
func (e *symmetricElimination[T]) pair() {
	k := e.k
	u0, u1 := e.u.row(e.delayed), e.u.row(e.delayed+1)
	size := Abs1(u0[k+1])
	if !usable(size) {
		size = math.NaN()
	}
	d00, d01, d11 := timesReal(u0[k], 1/size), timesReal(u0[k+1], 1/size), timesReal(u1[k+1], 1/size)
	d10 := d01
	if e.hermitian {
		d10 = conjugateOf(d01)
	}
	det := d00*d11 - d01*d10
	if e.hermitian {
		det = fromComplex[T](complex(real(toComplex(det)), 0))
	}
	factor := accept(&e.det, det, int(e.cols[k]))
	if usable(Abs1(det)) {
		e.det.times(complex(size, 0))
		e.det.times(complex(size, 0))
		factor = timesReal(factor, 1/size)
		if e.hermitian {
			e.det.Negative++ // the threshold makes det negative
		}
	} else {
		d00, d01, d10, d11 = 1, 0, 0, 1
	}
	u0[k], u0[k+1], u1[k], u1[k+1] = 1, 0, 0, 1
	e00, e01, e10, e11 := d11*factor, -d01*factor, -d10*factor, d00*factor
	z0, z1 := e.reflect(0), e.reflect(1)
	for i, x := range z0 {
		z0[i], z1[i] = x*e00+z1[i]*e10, x*e01+z1[i]*e11
	}
	e.finish(2)
}
