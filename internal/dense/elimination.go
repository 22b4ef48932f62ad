package dense

import (
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/cast"
)

// delayedSteps is the number of steps whose updates are gathered into one product.
const delayedSteps = 24

// elimination is the state of Split and SplitSymmetric. After k steps the current matrix, which is
// a - zᵀ·u over the delayed steps, holds the Schur complement from (k, k) on, the unfinished rows of
// inv(L) to its left and, unless symmetric, the unfinished columns of inv(U) above it.
type elimination[T sparse.Scalar] struct {
	ws         *Workspace
	a, v, w    Matrix[T]
	u, z       Matrix[T] // a row for each delayed step
	inverse    Array[T]  // of the pivot at hand, which is of order 1 or 2
	rows, cols []int32   // the original number of each row and column
	k, delayed int
	symmetric  bool
	det        determinant
}

func newElimination[T sparse.Scalar](ws *Workspace, a, v, w Matrix[T], symmetric bool) elimination[T] {
	n := a.Rows
	const pivotEntries = 4
	lists, spare := ws.integers(2*n), InPlanes(cast.Slice[T](ws.spare), a.Planes())
	steps := min(delayedSteps, (len(spare.Data)-pivotEntries)/(2*n+1))
	Zero(v)
	Zero(w)
	return elimination[T]{
		ws: ws, a: a, v: v, w: w,
		u: spare.Packed(steps, n), z: spare.From(steps*n).Packed(steps, n), inverse: spare.Part(2*steps*n, pivotEntries),
		rows: identity(lists[:n]), cols: identity(lists[n:]),
		symmetric: symmetric, det: newDeterminant(),
	}
}

// loadRow puts the current row i into u, ahead rows past the delayed steps, and returns it rounded.
func (e *elimination[T]) loadRow(ahead, i int) []T {
	out := e.u.Slice(e.delayed+ahead, 1)
	out.Set(e.a.Row(i))
	Mul(e.ws, Subtract, out, e.z.block(0, i, e.delayed, 1), true, e.u.Slice(0, e.delayed), false)
	return out.Data
}

// loadColumn puts the current column j into z, one row past the delayed steps, and returns it rounded.
func (e *elimination[T]) loadColumn(j int) []T {
	out := e.z.Slice(e.delayed+1, 1)
	Transpose(out, e.a.block(0, j, e.a.Rows, 1))
	Mul(e.ws, Subtract, out, e.u.block(0, j, e.delayed, 1), true, e.z.Slice(0, e.delayed), false)
	return out.Data
}

// exchange swaps row k with row i and column k with column j, also in the loaded rows of u and z.
func (e *elimination[T]) exchange(k, i, j int) {
	const loaded = 2
	if i != k {
		swapRows(e.a, k, i)
		swapColumns(e.z.Slice(0, e.delayed+loaded), k, i)
		e.rows[k], e.rows[i] = e.rows[i], e.rows[k]
		e.det.Phase = -e.det.Phase
	}
	if j != k {
		live := e.a
		if e.symmetric {
			live = live.Slice(k, live.Rows-k)
		}
		swapColumns(live, k, j)
		swapColumns(e.u.Slice(0, e.delayed+loaded), k, j)
		e.cols[k], e.cols[j] = e.cols[j], e.cols[k]
		e.det.Phase = -e.det.Phase
	}
}

// multiply sets the multipliers of the next steps to the inverse of their pivot times some loaded rows.
func (e *elimination[T]) multiply(loaded Matrix[T]) {
	order := loaded.Rows
	Mul(e.ws, Set, e.z.Slice(e.delayed, order), e.inverse.Packed(order, order), false, loaded, false)
}

// finish ends the steps whose pivot rows stand in u, with the identity in place of the pivot block,
// and whose multipliers stand in z. Up to the pivots, those are a row of w and a column of v.
func (e *elimination[T]) finish(steps int) {
	n, next := e.a.Rows, e.k+steps
	for plane := range e.a.Planes() {
		a, v, w, u, z := e.a.Plane(plane), e.v.Plane(plane), e.w.Plane(plane), e.u.Plane(plane), e.z.Plane(plane)
		for step := range steps {
			k, at := e.k+step, (e.delayed+step)*n
			for j := range next {
				w[k*e.w.Stride+int(e.rows[j])] = u[at+j]
				v[int(e.cols[j])*e.v.Stride+k] = z[at+j]
			}
			// The pivot's row and column start afresh, as parts of the inverse factors.
			clear(a[k*e.a.Stride:][:n])
			for i := next; i < n; i++ {
				a[i*e.a.Stride+k] = 0
			}
			for p := range e.delayed {
				u[p*n+k], z[p*n+k] = 0, 0
			}
		}
	}
	e.k, e.delayed = next, e.delayed+steps
	if e.delayed+2 > e.u.Rows {
		e.flush()
	}
}

func (e *elimination[T]) flush() {
	k, rest, steps := e.k, e.a.Rows-e.k, e.delayed
	Mul(e.ws, Subtract, e.a.Slice(k, rest), e.z.block(0, k, steps, rest), true, e.u.Slice(0, steps), false)
	if !e.symmetric {
		Mul(e.ws, Subtract, e.a.block(0, k, k, rest), e.z.block(0, 0, steps, k), true, e.u.block(0, k, steps, rest), false)
	}
	e.delayed = 0
}
