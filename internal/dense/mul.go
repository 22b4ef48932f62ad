package dense

import (
	"github.com/pselinv/pselinv/internal/dense/simd"
	"github.com/pselinv/pselinv/internal/sparse"
)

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

// SubtractFromRows subtracts row i of a·b from row rows[i] of c. The rows ascend.
func SubtractFromRows[T sparse.Scalar](ws *Workspace, c Matrix[T], rows []int32, a, b Matrix[T]) {
	if !a.empty() {
		ws.compute(&product{c.listedRows(rows[:a.Rows]), plain(operandOf(a)), operandOf(b.block(0, 0, a.Cols, c.Cols)), a.Rows, c.Cols, a.Cols, unlimited, c.kind(), Subtract})
	}
}

// GatherRows sets row i of dst to row rows[i] of src. The rows ascend.
func GatherRows[T sparse.Scalar](ws *Workspace, dst, src Matrix[T], rows []int32) {
	if !dst.empty() {
		from := src.listedRows(rows[:dst.Rows])
		from.move(simd.Gather, ws.own().segments, operandOf(dst), dst.Rows, dst.Cols, dst.kind())
	}
}

// listedRows panics unless the ascending rows lie within m.
func (m Matrix[T]) listedRows(rows []int32) listed {
	return listed{operandOf(m.Slice(0, int(rows[len(rows)-1])+1)), rows, consecutive[:m.Cols]}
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
