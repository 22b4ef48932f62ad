package dense

import "github.com/pselinv/pselinv/internal/sparse"

// Mode says what happens to the destination of a product.
type Mode int

// The destination is overwritten without being read, added to, or subtracted from.
const (
	Set Mode = iota
	Add
	Subtract
)

// Mul sets c (=, +=, -=) op(a)·op(b), where op is a plain transpose if asked. c aliases nothing.
func Mul[T sparse.Scalar](ws *Workspace, mode Mode, c, a Matrix[T], transA bool, b Matrix[T], transB bool) {
	rows, depth := a.shape(transA)
	inner, cols := b.shape(transB)
	switch {
	case c.empty():
		return
	case depth == 0:
		if mode == Set {
			Zero(c)
		}
		return
	case rows < c.Rows || cols < c.Cols || inner < depth:
		panic("dense: the shapes of a product disagree")
	case a.kind() != c.kind() || b.kind() != c.kind():
		panic("dense: the precisions of a product disagree")
	}
	p := product{plain(operandOf(c)), plain(operandOf(a)), operandOf(b), c.Rows, c.Cols, depth, unlimited, c.kind(), mode}
	if transA {
		p.a = p.a.transposed()
	}
	if transB {
		p.b = p.b.transposed()
	}
	ws.compute(&p)
}

// MulTriangle is Mul by Set, for a square b that may be triangular. In double-double it repays looking for b's zeros.
func MulTriangle[T sparse.Scalar](ws *Workspace, c, a, b Matrix[T], transB bool) {
	n, width := b.Rows, kernels.level.Tile(c.kind().form())
	if c.Low == 0 || n <= width {
		Mul(ws, Set, c, a, false, b, transB)
		return
	}
	for j := 0; j < n; j += width {
		cols := min(width, n-j)
		band := func(first, depth int) Matrix[T] {
			if transB {
				return b.block(j, first, cols, depth)
			}
			return b.block(first, j, depth, cols)
		}
		first, end := 0, n
		for first < end && band(first, 1).isZero() {
			first++
		}
		for first < end && band(end-1, 1).isZero() {
			end--
		}
		Mul(ws, Set, c.block(0, j, c.Rows, cols), a.block(0, first, a.Rows, end-first), false, band(first, end-first), transB)
	}
}

func (ws *Workspace) compute(p *product) {
	if pieces := ws.piecesFor(p.flops()); pieces > 1 {
		ws.jobs.product = *p
		ws.spread(&ws.jobs.product, pieces)
		return
	}
	ws.own().multiply(p)
}

func (m Matrix[T]) shape(transposed bool) (rows, cols int) {
	if transposed {
		return m.Cols, m.Rows
	}
	return m.Rows, m.Cols
}

// perform computes a range of the rows of c, or of the columns if that saves packing b many times over.
func (p *product) perform(worker *Workspace, piece, pieces int) {
	i, rows, j, cols := 0, p.rows, 0, p.cols
	if p.rows > p.cols || p.cols < 64*pieces && 4*p.rows > p.cols {
		i, rows = share(p.rows, piece, pieces, 8)
	} else {
		j, cols = share(p.cols, piece, pieces, 8)
	}
	if rows > 0 && cols > 0 {
		part := p.part(i, j, rows, cols)
		worker.multiply(&part)
	}
}
