package dense

import (
	"math"
	"unsafe"

	"github.com/pselinv/pselinv/internal/dense/simd"
)

// Only b is packed, in blocks that stay in the second-level cache. The kernels read a and write c where
// they lie, through their index lists, a strip of rows at a time.
const (
	maxDepth = 256
	// minDepth is the depth that a block of b keeps however wide b is.
	minDepth = 128

	// The three-product forms repay their extra passes from these sizes on.
	threeRows, threeDepth  = 16, 12
	planarRows, planarSide = 20, 24

	// cachedBytes bounds a plain a that is likely to be in cache, and is not prefetched.
	cachedBytes = 128 << 10

	pollFlops = 8 << 20
	unlimited = math.MaxInt / 2
)

// blockBytes is the size of a block of b: half the second-level cache of a typical processor of each level.
var blockBytes = [...]int{simd.Go: 128 << 10, simd.AVX2: 256 << 10, simd.AVX512: 512 << 10}

func planeBytes(k kind) int { return blockBytes[kernels.level] >> (k.planes() - 1) }

// product describes c (=, +=, -=) a·b, where a is rows × depth and b is depth × cols. No size is 0.
type product struct {
	c, a              listed
	b                 operand
	rows, cols, depth int
	reach             int // row i of c needs only the columns before i+reach
	kind              kind
	mode              Mode
}

func (p *product) flops() int { return p.kind.flops(p.rows * p.cols * p.depth) }

// part returns the product for a block of c.
func (p *product) part(i, j, rows, cols int) product {
	return product{p.c.from(i, j), p.a.from(i, 0), p.b.from(0, j), rows, cols, p.depth, p.reach + i - j, p.kind, p.mode}
}

// layer returns the product over a range of the depth. Those of all ranges, in order, make up p.
func (p *product) layer(first, depth int) product {
	q := *p
	q.a, q.b, q.depth = p.a.from(0, first), p.b.from(first, 0), depth
	if first > 0 && q.mode == Set {
		q.mode = Add
	}
	return q
}

// blockWidth returns the columns of each block of a b with so many.
func blockWidth(cols, depth int, k kind, form simd.Form) int {
	tile := kernels.level.Tile(form)
	if form == simd.Planar {
		return evenly(cols, min(planeFloats/min(depth, minPlaneDepth), simd.MaxStripCols)&^(simd.TileCols-1), simd.TileCols)
	}
	length := min(planeBytes(k)/(8*min(depth, minDepth)), maxLength/tile*tile)
	return evenly(k.floats(cols), length, tile) >> k.scalar()
}

// deepestBlock returns the most rows that a block of b with so many columns may have.
func deepestBlock(cols int, k kind, form simd.Form) int {
	if form == simd.Planar {
		return min(maxDepth, planeFloats/roundUp(cols, simd.TileCols))
	}
	return min(maxDepth, planeBytes(k)/k.bytes(cols))
}

// multiply computes p on one worker.
func (ws *Workspace) multiply(p *product) {
	if kernels.usesBLAS(p.kind) && worthBLAS(p) {
		ws.multiplyByBLAS(p)
		return
	}
	form := ws.formOf(p.kind, p.rows, p.cols, p.depth)
	if p.depth <= maxDepth && p.kind.floats(p.cols) <= maxLength && p.kind.bytes(p.depth*p.cols) <= smallBytes {
		ws.multiplyBlock(p, form)
		return
	}
	cols := blockWidth(p.cols, p.depth, p.kind, form)
	depth := evenly(p.depth, deepestBlock(cols, p.kind, form), 1)
	for k := 0; k < p.depth; k += depth {
		layer := p.layer(k, min(depth, p.depth-k))
		for j := 0; j < p.cols; j += cols {
			// Rows above the diagonal need nothing from this block.
			if i := max(0, j+1-p.reach); i < p.rows {
				block := layer.part(i, j, p.rows-i, min(cols, p.cols-j))
				ws.multiplyBlock(&block, form)
			}
		}
	}
}

func (ws *Workspace) formOf(k kind, rows, cols, depth int) simd.Form {
	switch {
	case k != complexKind || ws.Stable:
	case kernels.level == simd.AVX512 && rows >= threeRows && depth >= threeDepth && 3*roundUp(cols, 8) < 4*roundUp(cols, 4):
		return simd.Complex3
	case kernels.level == simd.AVX2 && rows >= planarRows && min(cols, depth) >= planarSide:
		return simd.Planar
	}
	return k.form()
}

// multiplyBlock computes a product whose b fits the panel.
func (ws *Workspace) multiplyBlock(p *product, form simd.Form) {
	var call kernelCall
	call.prepare(p.kind, p.mode, p.cols)
	call.form, call.reach = form, p.reach
	ws.supply(&call, p.b, p.depth, p.rows)
	call.C.Segments = p.c.segments(ws.segments, p.cols, p.kind)
	ws.apply(&call, &p.c, &p.a, p.rows, p.depth)
}

// kernelCall is the arguments of the kernel, which products with the same b or the same columns share.
type kernelCall struct {
	simd.Product
	form        simd.Form
	kind        kind
	cols, reach int
	plane       int // the bytes between the planes of a packed b
}

func (call *kernelCall) prepare(k kind, mode Mode, cols int) {
	call.form, call.kind, call.cols, call.reach = k.form(), k, cols, unlimited
	if mode != Set {
		call.Keep = math.MaxUint64
	}
	if mode == Subtract {
		call.Sign = 1 << 63
	}
}

// apply runs a call that has its b and its segments over the rows of c and a, and polls between batches.
func (ws *Workspace) apply(call *kernelCall, c, a *listed, rows, depth int) {
	if call.form == simd.Planar {
		ws.applyStrips(call, c, a, rows, depth)
		return
	}
	call.Depth, call.ARow, call.AStep, call.ASteps = depth, a.rowStep, a.colStep, &consecutive[0]
	call.ALow = a.low
	if a.cols != nil {
		call.ASteps = &a.cols[:depth][0]
	}
	rowFlops, batch := call.kind.flops(depth*call.cols), maxRows
	if rowFlops*rows > pollFlops {
		batch = min(maxRows, roundUp(pollFlops/rowFlops, 8))
	}
	for i := 0; i < rows; i += call.C.Count {
		count, cols := min(batch, rows-i), call.cols
		if i+call.reach+8 < cols {
			count = min(8, count)
			cols = min(cols, roundUp(i+count-1+call.reach, 8))
		}
		var index []int32
		call.A, index = a.rowsFrom(i)
		call.ARows, call.AListed, call.Length = unsafe.SliceData(index[:count]), 0, call.kind.floats(cols)
		if a.rows != nil || call.kind.bytes(rows*depth) > cachedBytes {
			call.AListed = len(index)
		}
		c.locateRows(&call.C, i, count)
		kernels.level.Multiply(call.form, &call.Product)
		ws.account(count * rowFlops)
	}
}
