package eigen

import (
	"math"

	"gonum.org/v1/gonum/blas"

	"github.com/pselinv/pselinv/internal/dense"
)

const (
	// delayed reflectors are applied to the trailing matrix together.
	delayed = 32
	// sharedRows is the size from which a product with a vector repays waking the threads.
	sharedRows = 384
	// stripBytes of a matrix stay in cache between a product and the one with their adjoint.
	stripBytes = 256 << 10
)

// tridiagonalise reduces the Hermitian matrix in a's upper triangle to Qᴴ·a·Q, with diagonal d and off-diagonal e, as in
// Dongarra, Hammarling and Sorensen, "Block reduction of matrices to condensed forms for eigenvalue computations" (1989).
// Q is the product of the reflectors I − tau[k]·v·vᴴ, in order, whose v is left in row k, right of the diagonal.
func (p *panels[T]) tridiagonalise(a dense.Matrix[T], d, e []float64, tau []T) error {
	n := a.Rows
	for first := 0; first < n; first += delayed {
		// The matrix is a − Σ (v·wᴴ + w·vᴴ), where v and w are rows 2i and 2i+1 of pairs.
		last := min(first+delayed, n)
		pairs := dense.Packed(p.first, 2*(last-first), n)
		for k := first; k < last; k++ {
			d[k], e[k] = p.reflect(a, pairs.Slice(0, 2*(k-first)+2), k, tau[k:])
		}
		partners := dense.Packed(p.second, pairs.Rows, n)
		for q := range pairs.Rows {
			copy(row(partners, q)[last:], row(pairs, q^1)[last:])
			dense.Conjugate(row(partners, q)[last:])
		}
		for i := last; i < n; i += panelWidth {
			w := min(panelWidth, n-i)
			dense.Mul(p.ws, dense.Subtract, block(a, last, i, i+w-last, w),
				block(pairs, 0, last, pairs.Rows, i+w-last), true, block(partners, 0, i, pairs.Rows, w), false)
		}
		left := float64(n-first) / float64(n)
		if err := p.advance(3 * tridiagonalWork * left * left * float64(last-first)); err != nil {
			return err
		}
	}
	return nil
}

// reflect makes the reflector of column k, and with it the last two rows of pairs.
func (p *panels[T]) reflect(a, pairs dense.Matrix[T], k int, tau []T) (diagonal, offDiagonal float64) {
	earlier, m := pairs.Rows-2, a.Rows-k-1
	coefficients, swapped := p.second[:earlier], p.second[earlier:2*earlier]
	// subtract takes from x, which starts at the given row, each earlier vector times its partner's conjugate coefficient.
	subtract := func(x []T, from int) {
		for q := range swapped {
			swapped[q] = dense.Conj(coefficients[q^1])
		}
		p.gemv(blas.Trans, earlier, len(x), -1, pairs.Data[from:], pairs.Stride, swapped, 1, 1, x, 1)
	}
	column := row(a, k)[k:]
	dense.Conjugate(column)
	for q := range coefficients {
		coefficients[q] = row(pairs, q)[k]
	}
	subtract(column, k)
	if m == 0 {
		return realPart(column[0]), 0
	}
	v, w := column[1:], row(pairs, earlier+1)[k+1:]
	p.larfg(m, v[:1], v[1:], 1, tau)
	offDiagonal, v[0] = realPart(v[0]), 1
	copy(row(pairs, earlier)[k+1:], v)

	copy(w, v)
	dense.Conjugate(w)
	p.gemv(blas.NoTrans, earlier, m, 1, pairs.Data[k+1:], pairs.Stride, w, 1, 0, coefficients, 1)
	product := p.times(block(a, k+1, k+1, m, m), v)
	subtract(product, k+1)
	clear(w)
	p.axpy(m, tau[0], product, 1, w, 1)
	p.axpy(m, -tau[0]/2*p.dotc(m, w, 1, v, 1), v, 1, w, 1)
	return realPart(column[0]), offDiagonal
}

// times returns a·v for the Hermitian matrix in a's upper triangle. It is valid until the next call.
func (p *panels[T]) times(a dense.Matrix[T], v []T) []T {
	m, threads := a.Rows, p.ws.Threads()
	sum := row(p.partial, 0)[:m]
	if m < sharedRows || threads == 1 {
		p.addRows(sum, a, v, 0, m)
		return sum
	}
	// The threads get equal areas of the triangle.
	start := func(worker int) int { return m - int(float64(m)*math.Sqrt(1-float64(worker)/float64(threads))) }
	p.ws.Run(func(worker int) { p.addRows(row(p.partial, worker)[:m], a, v, start(worker), start(worker+1)) })
	for worker := 1; worker < threads; worker++ {
		dense.Accumulate(dense.Plain(sum), dense.Plain(row(p.partial, worker)[:m]))
	}
	return sum
}

// addRows sets y to the part of a·v that is stored in the rows from first up to last.
func (p *panels[T]) addRows(y []T, a dense.Matrix[T], v []T, first, last int) {
	clear(y)
	for i := first; i < last; {
		// The BLAS has a fast symv, but its hemv is slower than two passes of gemv.
		rows := min(last-i, max(stripBytes/((a.Cols-i)*scalarBytes[T]())&^7, 8), 32)
		if last == a.Rows && !dense.IsComplex[T]() {
			rows = last - i
		}
		p.hemv(blas.Upper, rows, 1, a.Data[i*a.Stride+i:], a.Stride, v[i:], 1, 1, y[i:], 1)
		if strip := block(a, i, i+rows, rows, a.Cols-i-rows); strip.Cols > 0 {
			p.gemv(blas.NoTrans, rows, strip.Cols, 1, strip.Data, strip.Stride, v[i+rows:], 1, 1, y[i:], 1)
			p.gemv(blas.ConjTrans, rows, strip.Cols, 1, strip.Data, strip.Stride, v[i:], 1, 1, y[i+rows:], 1)
		}
		i += rows
	}
}

// applyReflectors sets c = Q·c for the Q of tridiagonalise. A panel's reflectors make up I − V·U⁻¹·Vᴴ, where U is the upper
// triangle of Vᴴ·V with 1/tau on its diagonal: Joffrain and others, "Accumulating Householder transformations, revisited" (2006).
func (p *panels[T]) applyReflectors(c, a dense.Matrix[T], tau []T) error {
	n := a.Rows
	triangle := make([]T, min(panelWidth, n)*min(panelWidth, n))
	for last := n - 1; last > 0; last -= panelWidth {
		first := max(last-panelWidth, 0)
		w, m := last-first, n-first-1
		v, u, y := dense.Packed(p.first, w, m), dense.Packed(triangle, w, w), dense.Packed(p.second, w, c.Cols)
		dense.Zero(v)
		for i := range w {
			if tau[first+i] != 0 {
				copy(row(v, i)[i:], row(a, first+i)[first+i+1:])
			}
		}
		adjoint, rows := p.conjugated(v), c.Slice(first+1, m)
		dense.Mul(p.ws, dense.Set, u, adjoint, false, v, true)
		for i := range w {
			if row(u, i)[i] = 1; tau[first+i] != 0 {
				row(u, i)[i] /= tau[first+i]
			}
		}
		dense.Mul(p.ws, dense.Set, y, adjoint, false, rows, false)
		p.solveTriangle(blas.Left, blas.Upper, blas.NoTrans, u, y)
		dense.Mul(p.ws, dense.Subtract, rows, v, true, y, false)
		if err := p.advance(0); err != nil {
			return err
		}
	}
	return nil
}
