package dense

import (
	"github.com/pselinv/pselinv/internal/dense/simd"
	"github.com/pselinv/pselinv/internal/sparse"
)

const (
	// stageFloats holds a block of G of maxDepth rows and columns, with padded rows.
	stageFloats = maxDepth * (2*maxDepth + 8)
	// laneWidth is the fewest columns of the outputs, in floats, that repay a lane its own reading of G.
	laneWidth = 48
)

// Project sets outLeft -= G·right and outRight -= Gᵀ·left over the patches. A Diagonal square counts
// only in the first product. left may be right and outLeft may be outRight; no output aliases an input.
func Project[T sparse.Scalar](ws *Workspace, store []T, g View, left, right, outLeft, outRight Matrix[T]) {
	if left.empty() || right.empty() {
		return
	}
	p := projection{
		g:     scatteredOf(store, g),
		sides: [2]side{sideOf(left, outLeft, left.Cols), sideOf(right, outRight, left.Cols)},
		width: left.Cols,
	}
	entries := p.g.checkExtent(p.sides[0].rows, p.sides[1].rows)
	if pieces := min(ws.Threads(), ws.piecesFor(p.g.kind.flops(2*entries*p.width))); pieces > 1 {
		ws.jobs.projection = p
		ws.spread(&ws.jobs.projection, pieces)
		return
	}
	p.whole(ws.own())
}

// side is the input and the output whose rows go with the rows of G, or with its columns.
type side struct {
	in, out operand
	rows    int
}

func sideOf[T sparse.Scalar](in, out Matrix[T], width int) side {
	in.Cols, out.Cols = width, width
	return side{operandOf(in), operandOf(out), min(in.Rows, out.Rows)}
}

type projection struct {
	g     scattered
	sides [2]side
	width int
}

// span is the range from first to before last.
type span struct{ first, last int }

// sidesOf returns the sides that go with the stored rows and columns of a patch.
func (p *projection) sidesOf(patch *Patch) (down, across *side) {
	if patch.Flipped {
		return &p.sides[1], &p.sides[0]
	}
	return &p.sides[0], &p.sides[1]
}

// firstMirrored returns the first row that counts in the product with the patch's transpose.
func (p *Patch) firstMirrored() int {
	if p.Diagonal {
		return int(p.Cols)
	}
	return 0
}

func (p *projection) whole(lane *Workspace) {
	for i := range p.g.Patches {
		patch := &p.g.Patches[i]
		p.block(lane, patch, span{0, int(patch.Rows)}, span{0, int(patch.Cols)}, true, patch.firstMirrored())
	}
}

// perform computes a range of the outputs' columns and, if those are too few, a range of their rows.
func (p *projection) perform(lane *Workspace, piece, pieces int) {
	bands := max(1, min(pieces, p.g.kind.floats(p.width)/laneWidth))
	for pieces%bands != 0 {
		bands--
	}
	band := *p
	var first int
	first, band.width = share(p.width, piece%bands, bands, 8)
	for i := range band.sides {
		s := &band.sides[i]
		s.in, s.out = s.in.from(0, first), s.out.from(0, first)
	}
	if bands == pieces {
		band.whole(lane)
	} else {
		band.owned(lane, piece/bands, pieces/bands)
	}
}

// owned computes one of several ranges of rows in each output.
func (p *projection) owned(lane *Workspace, part, parts int) {
	own := func(s *side, start, length int32) span {
		first, count := share(s.rows, part, parts, 8)
		return span{max(first-int(start), 0), min(first+count-int(start), int(length))}
	}
	for i := range p.g.Patches {
		patch := &p.g.Patches[i]
		down, across := p.sidesOf(patch)
		p.block(lane, patch, own(down, patch.RowStart, patch.Rows), span{0, int(patch.Cols)}, true, unlimited)
		p.block(lane, patch, span{patch.firstMirrored(), int(patch.Rows)}, own(across, patch.ColStart, patch.Cols), false, 0)
	}
}

// block gathers part of a patch, piece by piece, for the direct product if asked, and for the
// transposed one from row mirrored on.
func (p *projection) block(lane *Workspace, patch *Patch, rows, cols span, direct bool, mirrored int) {
	if rows.first >= rows.last || cols.first >= cols.last {
		return
	}
	k, source := p.g.kind, p.g.target(patch)
	down, across := p.sidesOf(patch)
	width := evenly(cols.last-cols.first, maxDepth, 8)
	height := evenly(rows.last-rows.first, maxDepth, 8)
	stage := buffered(lane.stage, paddedStep(width, k), k)
	for j := cols.first; j < cols.last; j += width {
		n, col := min(width, cols.last-j), int(patch.ColStart)+j
		for i := rows.first; i < rows.last; i += height {
			m, row := min(height, rows.last-i), int(patch.RowStart)+i
			part := source.from(i, j)
			part.move(simd.Gather, lane.segments, stage, m, n, k)
			if direct {
				lane.multiply(&product{plain(down.out.from(row, 0)), stage, across.in.from(col, 0), m, p.width, n, k, Subtract})
			}
			if skip := max(0, mirrored-i); skip < m {
				lane.multiply(&product{
					plain(across.out.from(col, 0)), stage.from(skip, 0).transposed(), down.in.from(row+skip, 0),
					n, p.width, m - skip, k, Subtract,
				})
			}
		}
	}
}

// paddedStep returns an odd number of cache lines, so that a column spreads over all the cache's sets.
func paddedStep(cols int, k kind) int { return (k.bytes(cols)+63)&^63 | 64 }
