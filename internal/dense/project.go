package dense

import (
	"sort"
	"unsafe"

	"github.com/pselinv/pselinv/internal/sparse"
)

const (
	// An input with no more floats in a row, or no more rows, than these does not repay packing.
	narrowLength, shortRows = 32, 24
	// narrowHeight rows of a patch stay in cache from one product to the other.
	narrowHeight = 64
)

// Project sets outLeft -= G·right and outRight -= Gᵀ·left over the patches. A Diagonal square counts
// only in the first product. left may be right and outLeft may be outRight; no output aliases an input.
func Project[T sparse.Scalar](ws *Workspace, store Array[T], g View, left, right, outLeft, outRight Matrix[T]) {
	project(ws, store, g, left, right, outLeft, outRight, [2]bool{})
}

// ProjectApart is Project with a store for each of the two products.
func ProjectApart[T sparse.Scalar](ws *Workspace, forLeft, forRight Array[T], g View, left, right, outLeft, outRight Matrix[T]) {
	if unsafe.SliceData(forLeft.Data) == unsafe.SliceData(forRight.Data) {
		Project(ws, forLeft, g, left, right, outLeft, outRight)
		return
	}
	project(ws, forLeft, g, left, right, outLeft, outRight, [2]bool{false, true})
	project(ws, forRight, g, left, right, outLeft, outRight, [2]bool{true, false})
}

func project[T sparse.Scalar](ws *Workspace, store Array[T], g View, left, right, outLeft, outRight Matrix[T], idle [2]bool) {
	if left.empty() || right.empty() {
		return
	}
	p := projection{
		g:     scatteredOf(store, g),
		sides: [2]side{sideOf(left, outLeft, left.Cols), sideOf(right, outRight, left.Cols)},
		width: left.Cols, own: span{0, unlimited},
	}
	p.sides[0].idle, p.sides[1].idle = idle[0], idle[1]
	entries := p.g.checkExtent(p.sides[0].rows, p.sides[1].rows)
	if pieces := ws.piecesFor(p.g.kind.flops(2 * entries * p.width)); pieces > 1 {
		ws.jobs.projection = p
		ws.spread(&ws.jobs.projection, min(pieces, ws.Threads()*max(1, p.height()/maxRows)))
		return
	}
	p.compute(ws.own())
}

// side is the input and the output whose rows go with the rows of G, or with its columns.
type side struct {
	in, out operand
	rows    int
	idle    bool // its output stays as it is
}

func sideOf[T sparse.Scalar](in, out Matrix[T], width int) side {
	in.Cols, out.Cols = width, width
	return side{operandOf(in), operandOf(out), min(in.Rows, out.Rows), false}
}

// projection is the part of a Project that writes a range of the rows of both outputs. Each patch has a
// direct product, over its stored columns, and a mirrored one, over its stored rows. G is never copied.
type projection struct {
	g     scattered
	sides [2]side
	width int
	own   span
}

// span is the range from first to before last.
type span struct{ first, last int }

func (s span) count() int { return max(0, s.last-s.first) }

// within returns the part of s that lies in a range, counted from the start of that.
func (s span) within(start, length int32) span {
	return span{max(s.first-int(start), 0), min(s.last-int(start), int(length))}
}

// written returns the rows of a side's output that this part writes.
func (p *projection) written(s *side) span {
	if s.idle {
		return span{}
	}
	return p.own
}

func (p *projection) height() int { return max(p.sides[0].rows, p.sides[1].rows) }

// sidesOf returns the sides that go with the stored rows and columns of a patch.
func (p *projection) sidesOf(patch *Patch) (down, across *side) {
	if patch.Flipped {
		return &p.sides[1], &p.sides[0]
	}
	return &p.sides[0], &p.sides[1]
}

// firstMirrored returns the first row that counts in the mirrored product.
func (p *Patch) firstMirrored() int {
	if p.Diagonal {
		return int(p.Cols)
	}
	return 0
}

// band returns the projection onto some columns of the outputs.
func (p *projection) band(first, width int) projection {
	band := *p
	band.width = width
	for i := range band.sides {
		s := &band.sides[i]
		s.in, s.out = s.in.from(0, first), s.out.from(0, first)
	}
	return band
}

// perform computes a block of the outputs. It is about square, so that the workers read little twice.
func (p *projection) perform(worker *Workspace, piece, pieces int) {
	bands := 1
	for more := 2; more <= pieces && more*more*p.height() <= pieces*p.width; more++ {
		if pieces%more == 0 {
			bands = more
		}
	}
	block := p.band(share(p.width, piece%bands, bands, 8))
	block.own = span{p.bound(piece/bands, pieces/bands), p.bound(piece/bands+1, pieces/bands)}
	if block.width > 0 {
		block.compute(worker)
	}
}

// bound returns the first row of one of several parts of the outputs that take equal work.
func (p *projection) bound(part, parts int) int {
	const unit = 8
	workBefore := func(row int) (entries int) {
		for i := range p.g.Patches {
			patch, before := &p.g.Patches[i], span{0, row}
			entries += before.within(patch.RowStart, patch.Rows).count() * int(patch.Cols)
			entries += before.within(patch.ColStart, patch.Cols).count() * (int(patch.Rows) - patch.firstMirrored())
		}
		return entries
	}
	if part == parts {
		return unlimited
	}
	goal := workBefore(unlimited) * part / parts
	return unit * sort.Search(p.height()/unit+1, func(i int) bool { return workBefore(i*unit+unit/2) >= goal })
}

func (p *projection) compute(worker *Workspace) {
	k := p.g.kind
	form := worker.formOf(k, p.height(), p.width, p.height())
	switch length := k.floats(p.width); {
	case kernels.usesBLAS(k):
		p.direct(worker)
		p.mirroredByPatch(worker)
	case length <= narrowLength && form == k.form() || length <= maxLength && p.height() <= shortRows:
		p.narrow(worker)
	default:
		p.direct(worker)
		width := blockWidth(p.width, maxDepth, k, form)
		for j := 0; j < p.width; j += width {
			band := p.band(j, min(width, p.width-j))
			band.mirrored(worker, &band.sides[0])
			band.mirrored(worker, &band.sides[1])
		}
	}
}

// narrow does both products patch by patch, and packs nothing.
func (p *projection) narrow(worker *Workspace) {
	var call kernelCall
	call.prepare(p.g.kind, Subtract, p.width)
	call.C.Segments = kernels.level.Span(worker.segments, p.g.kind.floats(p.width))
	for i := range p.g.Patches {
		patch := &p.g.Patches[i]
		if patch.empty() {
			continue
		}
		source := p.g.locate(patch)
		down, across := p.sidesOf(patch)
		rows, cols := p.written(down).within(patch.RowStart, patch.Rows), p.written(across).within(patch.ColStart, patch.Cols)
		for first := 0; first < int(patch.Rows); first += narrowHeight {
			last := min(first+narrowHeight, int(patch.Rows))
			if from, to := max(first, rows.first), min(last, rows.last); from < to {
				c, a := plain(down.out.from(int(patch.RowStart)+from, 0)), listed{source.operand, source.rows[from:], source.cols}
				call.useInPlace(across.in.from(int(patch.ColStart), 0))
				worker.apply(&call, &c, &a, to-from, int(patch.Cols))
			}
			if from := max(first, patch.firstMirrored()); from < last && cols.count() > 0 {
				c := plain(across.out.from(int(patch.ColStart)+cols.first, 0))
				a := listed{source.operand.transposed(), source.cols[cols.first:], source.rows[from:]}
				call.useInPlace(down.in.from(int(patch.RowStart)+from, 0))
				worker.apply(&call, &c, &a, cols.count(), last-from)
			}
		}
	}
}

// direct does the direct product of every patch.
func (p *projection) direct(worker *Workspace) {
	for i := range p.g.Patches {
		patch := &p.g.Patches[i]
		down, across := p.sidesOf(patch)
		if rows := p.written(down).within(patch.RowStart, patch.Rows); rows.count() > 0 && !patch.empty() {
			source := p.g.locate(patch)
			worker.multiply(&product{
				plain(down.out.from(int(patch.RowStart)+rows.first, 0)), source.from(rows.first, 0), across.in.from(int(patch.ColStart), 0),
				rows.count(), p.width, int(patch.Cols), unlimited, p.g.kind, Subtract,
			})
		}
	}
}

// mirror returns the mirrored product of a patch over some rows of its input, and the first of them that
// it uses. It fails if that product is empty.
func (p *projection) mirror(patch *Patch, inputs span) (q product, first int, ok bool) {
	down, across := p.sidesOf(patch)
	rows, cols := inputs.within(patch.RowStart, patch.Rows), p.written(across).within(patch.ColStart, patch.Cols)
	if rows.first = max(rows.first, patch.firstMirrored()); rows.count() == 0 || cols.count() == 0 {
		return q, 0, false
	}
	source := p.g.locate(patch)
	source = source.from(rows.first, cols.first)
	first = int(patch.RowStart) + rows.first
	return product{
		plain(across.out.from(int(patch.ColStart)+cols.first, 0)), source.transposed(), down.in.from(first, 0),
		cols.count(), p.width, rows.count(), unlimited, p.g.kind, Subtract,
	}, first, true
}

// mirrored does the mirrored products that read one input. It packs each block of that once for all patches.
func (p *projection) mirrored(worker *Workspace, input *side) {
	var call kernelCall
	call.prepare(p.g.kind, Subtract, p.width)
	call.form = worker.formOf(p.g.kind, p.height(), p.width, input.rows)
	call.C.Segments = kernels.level.Span(worker.segments, p.g.kind.floats(p.width))
	depth := evenly(input.rows, deepestBlock(p.width, p.g.kind, call.form), 1)
	for k := 0; k < input.rows; k += depth {
		block := span{k, min(k+depth, input.rows)}
		var packed unsafe.Pointer
		for i := range p.g.Patches {
			if down, _ := p.sidesOf(&p.g.Patches[i]); down != input {
				continue
			}
			if q, first, ok := p.mirror(&p.g.Patches[i], block); ok {
				if packed == nil {
					worker.supply(&call, input.in.from(k, 0), block.count(), unlimited)
					packed = call.B
				}
				call.B = unsafe.Add(packed, (first-k)*call.BStep)
				worker.apply(&call, &q.c, &q.a, q.rows, q.depth)
			}
		}
	}
}

// mirroredByPatch leaves the packing to the BLAS.
func (p *projection) mirroredByPatch(worker *Workspace) {
	for i := range p.g.Patches {
		if q, _, ok := p.mirror(&p.g.Patches[i], span{0, unlimited}); ok {
			worker.multiply(&q)
		}
	}
}
