package dense

import (
	"math"

	"github.com/pselinv/pselinv/internal/dense/simd"
)

// stageFloats holds a gathered block of a.
const stageFloats = 2 * maxDepth * maxDepth

// worthBLAS reports whether a product repays the call through cgo, and has only steps that BLAS can take.
func worthBLAS(p *product) bool {
	return p.flops() >= 4<<10 && min(p.rows, p.cols, p.depth) > 1 &&
		max(p.a.rowStep, p.a.colStep, p.b.rowStep, p.b.colStep, p.c.rowStep) < math.MaxInt32
}

// multiplyByBLAS computes p in blocks, between which it can poll. A scattered a is gathered
// into the stage, and a scattered c is added to from the panel.
func (ws *Workspace) multiplyByBLAS(p *product) {
	width := evenly(p.cols, maxDepth, 8)
	height := evenly(p.rows, min(maxRows, panelFloats/p.kind.floats(width)&^7), 8)
	if p.a.rows != nil {
		height = min(height, maxDepth)
	}
	depth := evenly(p.depth, maxDepth, 1)
	for k := 0; k < p.depth; k += depth {
		layer := p.layer(k, min(depth, p.depth-k))
		for j := 0; j < p.cols; j += width {
			for i := 0; i < p.rows; i += height {
				rows := min(height, p.rows-i)
				if cols := min(width, p.cols-j, i+rows-1+p.reach-j); cols > 0 {
					block := layer.part(i, j, rows, cols)
					ws.blockByBLAS(&block)
				}
			}
		}
	}
}

func (ws *Workspace) blockByBLAS(p *product) {
	if p.a.rows != nil {
		p.a = plain(ws.gathered(p.a, p.rows, p.depth, p.kind))
	}
	if c := p.c; c.rows == nil {
		gemm(p, p.mode == Subtract, p.mode != Set)
	} else {
		p.c = plain(buffered(ws.panel, p.kind.bytes(p.cols), p.kind))
		gemm(p, p.mode == Subtract, false)
		c.move(simd.Add, ws.segments, p.c.operand, p.rows, p.cols, p.kind)
	}
	ws.account(p.flops())
}

// gathered returns a copy of a in the stage, transposed in storage if a is.
func (ws *Workspace) gathered(a listed, rows, cols int, k kind) operand {
	flip := a.colStep != k.bytes(1)
	if flip {
		a, rows, cols = a.transposed(), cols, rows
	}
	stage := buffered(ws.stage, k.bytes(cols), k)
	if a.move(simd.Gather, ws.segments, stage, rows, cols, k); flip {
		return stage.transposed()
	}
	return stage
}
