package eigen

import (
	"gonum.org/v1/gonum/blas"

	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

// panelWidth is the width of the panels in which matrices are swept.
const panelWidth = 128

// panels holds the threads and buffers of one call.
type panels[T sparse.Scalar] struct {
	routines[T]
	*pacer
	arena offheap.Arena
	ws    *dense.Workspace
	// Each has room for panelWidth × n. The third belongs to conjugated.
	first, second, third []T
	partial              dense.Matrix[T] // a row of length n for each thread
}

func newPanels[T sparse.Scalar](parent *offheap.Arena, n, threads int, pace *pacer) (*panels[T], error) {
	p := &panels[T]{routines: routinesFor[T](), pacer: pace, arena: offheap.Arena{Parent: parent}}
	size := panelWidth * n
	buffer, err := offheap.Make[T](&p.arena, 3*size)
	if err == nil {
		p.first, p.second, p.third = buffer[:size], buffer[size:2*size], buffer[2*size:]
		p.partial, err = newMatrix[T](&p.arena, max(threads, 1), n)
	}
	if err == nil {
		p.ws, err = dense.NewWorkspace(&p.arena, threads)
	}
	if err != nil {
		p.arena.Free()
		return nil, err
	}
	return p, nil
}

func (p *panels[T]) close() {
	p.ws.Close()
	p.arena.Free()
}

// strideFor returns an odd multiple of 8, so that rows start on cache lines and do not compete for the same sets.
func strideFor(cols int) int { return ((cols+7)/8 | 1) * 8 }

func newMatrix[T sparse.Scalar](arena *offheap.Arena, rows, cols int) (dense.Matrix[T], error) {
	data, err := offheap.Make[T](arena, rows*strideFor(cols))
	return dense.Matrix[T]{Array: dense.Plain(data), Rows: rows, Cols: cols, Stride: strideFor(cols)}, err
}

func block[T sparse.Scalar](m dense.Matrix[T], firstRow, firstCol, rows, cols int) dense.Matrix[T] {
	part := dense.Matrix[T]{Rows: rows, Cols: cols, Stride: m.Stride}
	if rows > 0 && cols > 0 {
		part.Data = m.Data[firstRow*m.Stride+firstCol:]
	}
	return part
}

func row[T sparse.Scalar](m dense.Matrix[T], i int) []T { return m.Data[i*m.Stride:][:m.Cols] }

// conjugated returns the complex conjugate of a panel, which is valid until the next call.
func (p *panels[T]) conjugated(m dense.Matrix[T]) dense.Matrix[T] {
	if !dense.IsComplex[T]() {
		return m
	}
	result := dense.Packed(p.third, m.Rows, m.Cols)
	dense.Copy(result, m)
	dense.Conjugate(result.Data)
	return result
}

// solveTriangle sets b = op(t)⁻¹·b on the left, or b·op(t)⁻¹ on the right.
func (p *panels[T]) solveTriangle(side blas.Side, triangle blas.Uplo, op blas.Transpose, t, b dense.Matrix[T]) {
	threads := p.ws.Threads()
	p.ws.Run(func(worker int) {
		share := func(length int) (first, count int) {
			first = length * worker / threads
			return first, length*(worker+1)/threads - first
		}
		i, rows, j, cols := 0, b.Rows, 0, b.Cols
		if side == blas.Left {
			j, cols = share(cols)
		} else {
			i, rows = share(rows)
		}
		if part := block(b, i, j, rows, cols); part.Data != nil {
			p.trsm(side, triangle, op, blas.NonUnit, rows, cols, 1, t.Data, t.Stride, part.Data, part.Stride)
		}
	})
}
