package dense

import "github.com/pselinv/pselinv/internal/dense/simd"

const (
	panelFloats = 96 << 10 // holds a block of b, with its padding
	smallBytes  = 16 << 10 // a b this small stays in the first-level cache without packing
	fewRows     = 8        // an a this short reads b too few times to repay packing
)

// supply points a call at a b that so many rows will be multiplied by: packed into the panel tile by
// tile, unless it serves as it is.
func (ws *Workspace) supply(call *kernelCall, b operand, depth, rows int) {
	if call.form == simd.Planar {
		ws.packPlanes(call, b, depth)
		return
	}
	k := call.kind
	tile := kernels.level.Tile(call.form)
	byRows := b.colStep == k.bytes(1)
	if byRows && call.form != simd.Complex3 && (rows <= fewRows || depth*b.rowStep <= smallBytes || b.rowStep <= 8*tile) {
		call.useInPlace(b)
		return
	}
	packed := buffered(ws.panel, 8*tile, k)
	call.B, call.BStep, call.BTile, call.BLow = packed.base, 8*tile, 8*tile*depth, packed.low
	width, used := tile>>k.scalar(), 0 // rows of the panel
	for j := 0; j < call.cols; j += width {
		if !byRows {
			transpose(packed.from(used, 0), b.from(0, j).transposed(), min(width, call.cols-j), depth, k)
		}
		used += depth
	}
	switch {
	case byRows:
		for plane := range k.planes() {
			kernels.level.Pack(call.form, &simd.Packing{
				To: packed.plane(plane).base, From: b.plane(plane).base, Step: b.rowStep, Depth: depth, Length: k.floats(call.cols),
			})
		}
	case call.form == simd.Complex3:
		simd.Separate(ws.panel[:used*tile])
	}
}

// useInPlace points a call at a b whose rows are consecutive.
func (call *kernelCall) useInPlace(b operand) {
	tile := kernels.level.Tile(call.form)
	call.B, call.BStep, call.BTile, call.BLow = b.base, b.rowStep, 8*tile, b.low
}
