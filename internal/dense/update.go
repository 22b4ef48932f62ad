package dense

import (
	"math"

	"github.com/pselinv/pselinv/internal/sparse"
)

// Update sets G -= left·rightᵀ on the patches. Of a Diagonal square only the lower triangle is right
// afterwards.
func Update[T sparse.Scalar](ws *Workspace, store Array[T], g View, left, right Matrix[T]) {
	if left.empty() || right.empty() {
		return
	}
	right.Cols = left.Cols
	u := update{scatteredOf(store, g), operandOf(left), operandOf(right), left.Cols}
	entries := u.g.checkExtent(left.Rows, right.Rows)
	if pieces := ws.piecesFor(u.g.kind.flops(entries * u.depth)); pieces > 1 {
		ws.jobs.update = u
		ws.spread(&ws.jobs.update, pieces)
		return
	}
	worker := ws.own()
	if u.narrow(worker, left.Rows, right.Rows) {
		return
	}
	for i := range g.Patches {
		u.rows(worker, &g.Patches[i], 0, int(g.Patches[i].Rows))
	}
}

type update struct {
	g           scattered
	left, right operand
	depth       int
}

// narrow updates every patch from one transposed copy of each operand, if those are small.
func (u *update) narrow(worker *Workspace, leftRows, rightRows int) (done bool) {
	k, height := u.g.kind, max(leftRows, rightRows)
	if kernels.usesBLAS(k) || u.depth > maxDepth || k.floats(height) > maxLength || k.bytes(height*u.depth) > 2*smallBytes ||
		worker.formOf(k, height/2, height, u.depth) != k.form() {
		return false
	}
	// An odd number of cache lines spreads a column over all the cache's sets.
	copied := buffered(worker.panel, (k.bytes(height)+63)&^63|64, k)
	a, b, rows, flipped := u.left, u.right, rightRows, false
	transpose(copied, b, rows, u.depth, k)
	var call kernelCall
	for i := range u.g.Patches {
		patch := &u.g.Patches[i]
		if patch.empty() {
			continue
		}
		if patch.Flipped != flipped {
			a, b, rows, flipped = b, a, leftRows+rightRows-rows, patch.Flipped
			transpose(copied, b, rows, u.depth, k)
		}
		c, factors := u.g.locate(patch), plain(a.from(int(patch.RowStart), 0))
		if call.prepare(k, Subtract, int(patch.Cols)); patch.Diagonal {
			call.reach = 1
		}
		call.useInPlace(copied.from(0, int(patch.ColStart)))
		call.C.Segments = c.segments(worker.segments, call.cols, k)
		worker.apply(&call, &c, &factors, int(patch.Rows), u.depth)
	}
	return true
}

// rows updates rows first to last of a patch.
func (u *update) rows(worker *Workspace, patch *Patch, first, last int) {
	if first >= last || patch.Cols == 0 {
		return
	}
	a, b := u.left, u.right
	if patch.Flipped {
		a, b = b, a
	}
	p := product{
		u.g.locate(patch), plain(a.from(int(patch.RowStart)+first, 0)), b.from(int(patch.ColStart), 0).transposed(),
		last - first, int(patch.Cols), u.depth, unlimited, u.g.kind, Subtract,
	}
	p.c.rows = p.c.rows[first:]
	if patch.Diagonal {
		p.reach = first + 1
	}
	worker.multiply(&p)
}

// perform lays the patches end to end and updates one stretch, so that few are packed twice.
func (u *update) perform(worker *Workspace, piece, pieces int) {
	total := 0
	for i := range u.g.Patches {
		total += u.g.Patches[i].area()
	}
	start, count := share(total, piece, pieces, 1)
	for i := range u.g.Patches {
		p := &u.g.Patches[i]
		u.rows(worker, p, p.rowAt(start), p.rowAt(start+count))
		start -= p.area()
	}
}

// skipped returns the entries above the diagonal.
func (p *Patch) skipped() int {
	if p.Diagonal {
		return int(p.Cols) * int(p.Cols) / 2
	}
	return 0
}

func (p *Patch) area() int { return int(p.Rows)*int(p.Cols) - p.skipped() }

// rowAt returns a row before which about so much of the area lies. It never falls as area rises.
func (p *Patch) rowAt(area int) int {
	switch {
	case area <= 0:
		return 0
	case area >= p.area():
		return int(p.Rows)
	case area < p.skipped():
		return int(math.Sqrt(float64(2*area))) &^ 7
	default:
		return (area + p.skipped()) / int(p.Cols) &^ 7
	}
}
