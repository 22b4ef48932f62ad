package dense

import (
	"math"
	"unsafe"

	"github.com/pselinv/pselinv/internal/dense/simd"
)

// Only b is packed, in blocks that stay in the second-level cache. The kernels read a where it lies,
// a strip at a time, and write c through its index lists.
const (
	maxDepth    = 256
	panelFloats = 80 << 10 // holds a block of b, with its padding
	smallBytes  = 16 << 10 // a b this small stays in the first-level cache without packing
	fewRows     = 8        // an a this short reads b too few times to repay packing

	// The three-product form repays its extra passes from these sizes on.
	threeRows, threeDepth = 16, 16

	pollFlops = 8 << 20
)

// blockBytes is the size of a block of b: half the second-level cache of a typical processor of each level.
var blockBytes = [...]int{simd.Go: 128 << 10, simd.AVX2: 256 << 10, simd.AVX512: 512 << 10}

// product describes c (=, +=, -=) a·b, where a is rows × depth and b is depth × cols. No size is 0.
type product struct {
	c                 target
	a, b              operand
	rows, cols, depth int
	kind              kind
	mode              Mode
}

func (p *product) flops() int { return p.kind.flops(p.rows * p.cols * p.depth) }

// part returns the product for a block of c.
func (p *product) part(i, j, rows, cols int) product {
	return product{p.c.from(i, j), p.a.from(i, 0), p.b.from(0, j), rows, cols, p.depth, p.kind, p.mode}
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

// multiply computes p on one lane.
func (ws *Workspace) multiply(p *product) {
	if kernels.blas && worthBLAS(p) {
		ws.multiplyByBLAS(p)
		return
	}
	form := ws.formOf(p)
	if p.depth <= maxDepth && p.kind.floats(p.cols) <= maxLength && p.kind.bytes(p.depth*p.cols) <= smallBytes {
		ws.multiplyBlock(p, form)
		return
	}
	_, tile := kernels.level.Tile(form)
	depth := evenly(p.depth, maxDepth, 1)
	length := min(blockBytes[kernels.level]/(8*depth), maxLength/tile*tile)
	cols := evenly(p.kind.floats(p.cols), length, tile) >> p.kind
	for k := 0; k < p.depth; k += depth {
		layer := p.layer(k, min(depth, p.depth-k))
		for j := 0; j < p.cols; j += cols {
			// Rows above the diagonal need nothing from this block.
			if i := max(0, j+1-p.c.reach); i < p.rows {
				block := layer.part(i, j, p.rows-i, min(cols, p.cols-j))
				ws.multiplyBlock(&block, form)
			}
		}
	}
}

func (ws *Workspace) formOf(p *product) simd.Form {
	if p.kind == complexKind && p.rows >= threeRows && p.depth >= threeDepth && !ws.Careful &&
		kernels.level == simd.AVX512 && 3*roundUp(p.cols, 8) < 4*roundUp(p.cols, 4) {
		return simd.Complex3
	}
	return p.kind.form()
}

// multiplyBlock computes a product whose b fits the panel.
func (ws *Workspace) multiplyBlock(p *product, form simd.Form) {
	var call simd.Product
	call.Depth, call.ARow, call.AStep = p.depth, p.a.rowStep, p.a.colStep
	call.Length = p.kind.floats(p.cols)
	if p.mode != Set {
		call.Keep = math.MaxUint64
	}
	if p.mode == Subtract {
		call.Sign = 1 << 63
	}
	ws.supply(&call, p, form)
	call.C.Segments = p.c.segments(ws.segments, p.cols, p.kind)

	strip, tile := kernels.level.Tile(form)
	rowFlops, batch := p.kind.flops(p.depth*p.cols), maxRows
	if rowFlops*p.rows > pollFlops {
		batch = min(maxRows, roundUp(pollFlops/rowFlops, strip))
	}
	if p.kind.bytes(p.rows*p.depth) > smallBytes {
		lookAhead(&call, p.kind, strip, (call.Length+tile-1)/tile)
	}
	for i := 0; i < p.rows; i += call.C.Count {
		count, cols := min(batch, p.rows-i), p.cols
		if i+p.c.reach+8 < p.cols {
			count = min(8, count)
			cols = min(p.cols, roundUp(i+count-1+p.c.reach, 8))
		}
		call.A, call.Length = unsafe.Add(p.a.base, i*p.a.rowStep), p.kind.floats(cols)
		p.c.locateRows(&call.C, i, count)
		kernels.level.Multiply(form, &call)
		ws.account(count * rowFlops)
	}
}

// lookAhead makes the kernel fetch the next strip of a while it works on one.
func lookAhead(call *simd.Product, k kind, strip, tiles int) {
	if call.AStep != k.bytes(1) {
		call.Ahead, call.AheadStep = strip*call.ARow+63, call.AStep
		return
	}
	call.Ahead = strip * call.ARow
	call.AheadStep = min(64, call.Ahead/(tiles*call.Depth)+1)
	call.AheadTile = call.AheadStep * call.Depth
}

// supply points the kernel at b, packed tile by tile unless it serves as it is.
func (ws *Workspace) supply(call *simd.Product, p *product, form simd.Form) {
	_, tile := kernels.level.Tile(form)
	byRows := p.b.colStep == p.kind.bytes(1)
	if byRows && form != simd.Complex3 && (p.rows <= fewRows || p.depth*p.b.rowStep <= smallBytes) {
		call.B, call.BStep, call.BTile = p.b.base, p.b.rowStep, 8*tile
		return
	}
	call.B, call.BStep, call.BTile = unsafe.Pointer(&ws.panel[0]), 8*tile, 8*tile*p.depth
	width, used := tile>>p.kind, 0
	for j := 0; j < p.cols; j += width {
		packed := ws.panel[used:][:tile*p.depth]
		used += len(packed)
		if !byRows {
			transpose(buffered(packed, 8*tile, p.kind), p.b.from(0, j).transposed(), min(width, p.cols-j), p.depth, p.kind)
		}
	}
	if byRows {
		ws.packRows(p, tile)
	}
	if form == simd.Complex3 {
		simd.Separate(ws.panel[:used])
	}
}

// packRows reads b once, row by row, and deals each row out to the tiles.
func (ws *Workspace) packRows(p *product, tile int) {
	source := plain(p.b)
	rows := simd.Rows{Segments: source.segments(ws.segments, p.cols, p.kind)}
	for i, start := 0, 0; i < len(rows.Segments); i++ {
		s := &rows.Segments[i]
		if int(s.Store) == start+tile {
			start += tile
		}
		s.Packed += int32(start * (p.depth - 1))
	}
	source.locateRows(&rows, 0, p.depth)
	kernels.level.Move(simd.Gather, &rows, unsafe.Pointer(&ws.panel[0]), 8*tile)
}
