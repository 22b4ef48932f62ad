package dense

import (
	"unsafe"

	"github.com/pselinv/pselinv/internal/dense/simd"
	"github.com/pselinv/pselinv/internal/sparse"
)

// Below the exported functions, which check the bounds, matrices are addresses and steps in bytes, and
// the scalar type is a kind.

// kind has log2 of the floats in a scalar as its lowest bit.
type kind uint

const (
	realKind kind = iota
	complexKind
	wideKind // is added to either

	// wideCost is the time of a double-double product, over that of a plain one.
	wideCost = 7
)

func kindOf[T sparse.Scalar]() kind {
	var x T
	return kind(unsafe.Sizeof(x) / 16)
}

// scalar returns the kind of one plane.
func (k kind) scalar() kind { return k & complexKind }

func (k kind) planes() int { return 1 + int(k/wideKind) }

func (k kind) floats(n int) int { return n << k.scalar() }

func (k kind) bytes(n int) int { return 8 * k.floats(n) }

func (k kind) form() simd.Form { return simd.Form(k) }

// flops returns the plain ones that take as long as so many multiply-adds.
func (k kind) flops(products int) int {
	return 2 * k.floats(k.floats(products)) * (1 + (wideCost-1)*int(k/wideKind))
}

// operand is a matrix that is read, with consecutive entries along either its rows or its columns.
type operand struct {
	base             unsafe.Pointer
	rowStep, colStep int
	low              int // from one plane to the other
}

// operandOf panics unless m, which is not empty, lies within its data.
func operandOf[T sparse.Scalar](m Matrix[T]) operand {
	size := int(unsafe.Sizeof(m.Data[0]))
	last := (m.Rows-1)*m.Stride + m.Cols - 1
	_, _ = m.Data[last], m.Data[:last+1+m.Low]
	return operand{unsafe.Pointer(unsafe.SliceData(m.Data)), m.Stride * size, size, m.Low * size}
}

// buffered returns the matrix that starts a buffer. Each plane has its share of that.
func buffered(buffer []float64, rowStep int, k kind) operand {
	return operand{unsafe.Pointer(unsafe.SliceData(buffer)), rowStep, k.bytes(1), 4 * len(buffer) * (k.planes() - 1)}
}

func (o operand) from(i, j int) operand {
	return operand{unsafe.Add(o.base, i*o.rowStep+j*o.colStep), o.rowStep, o.colStep, o.low}
}

func (o operand) transposed() operand { return operand{o.base, o.colStep, o.rowStep, o.low} }

func (o operand) plane(plane int) operand {
	return operand{unsafe.Add(o.base, plane*o.low), o.rowStep, o.colStep, 0}
}

// maxRows and maxLength, in floats, bound the block that one kernel call covers.
const (
	maxRows   = 1024
	maxLength = 512
)

var consecutive = identity(make([]int32, 2*maxRows))

// listed is a plain matrix, or the listed rows and columns of one.
type listed struct {
	operand
	rows, cols []int32 // both nil if plain
}

func plain(o operand) listed { return listed{operand: o} }

func (t *listed) from(i, j int) listed {
	if t.rows == nil {
		return plain(t.operand.from(i, j))
	}
	return listed{t.operand, t.rows[i:], t.cols[j:]}
}

func (t *listed) transposed() listed { return listed{t.operand.transposed(), t.cols, t.rows} }

// rowsFrom returns a base, and the list that locates rows from first on.
func (t *listed) rowsFrom(first int) (base unsafe.Pointer, index []int32) {
	if t.rows == nil {
		return unsafe.Add(t.base, first*t.rowStep), consecutive
	}
	return t.base, t.rows[first:]
}

// locateRows points r at count rows from first on.
func (t *listed) locateRows(r *simd.Rows, first, count int) {
	base, index := t.rowsFrom(first)
	r.Base, r.Index, r.Step, r.Count, r.Low = base, &index[0], t.rowStep, count, t.low
}

// segments describes the first count columns, in room for maxLength segments.
func (t *listed) segments(room []simd.Segment, count int, k kind) []simd.Segment {
	if t.rows == nil {
		return kernels.level.Span(room, k.floats(count))
	}
	return kernels.level.Segments(room, t.cols[:count], uint(k.scalar()))
}

// move moves the first rows × cols entries of t to or from packed, whose rows are consecutive.
func (t *listed) move(way simd.Way, room []simd.Segment, packed operand, rows, cols int, k kind) {
	width := (len(room) - simd.SegmentSlack) >> k.scalar()
	for j := 0; j < cols; j += width {
		part := t.from(0, j)
		r := simd.Rows{Segments: part.segments(room, min(width, cols-j), k)}
		for i := 0; i < rows; i += maxRows {
			part.locateRows(&r, i, min(maxRows, rows-i))
			moveRows(way, r, packed.from(i, j), k)
		}
	}
}

// moveRows moves plane by plane, unless it adds: a double-double sum needs both at once.
func moveRows(way simd.Way, r simd.Rows, packed operand, k kind) {
	if way == simd.Add && k >= wideKind {
		simd.AddWide(&r, packed.base, packed.rowStep, packed.low)
		return
	}
	for plane := range k.planes() {
		r.Base = unsafe.Add(r.Base, plane*r.Low)
		kernels.level.Move(way, &r, packed.plane(plane).base, packed.rowStep)
	}
}

func roundUp(n, unit int) int { return (n + unit - 1) / unit * unit }

// evenly returns the size, a multiple of unit, of the fewest equal blocks of about limit that cover n.
func evenly(n, limit, unit int) int {
	if n <= limit {
		return n
	}
	blocks := (n + limit - 1) / limit
	return roundUp((n+blocks-1)/blocks, unit)
}

// share returns the range of n things that falls to one of several parts. Inner bounds are multiples of unit.
func share(n, part, parts, unit int) (first, count int) {
	bound := func(part int) int {
		if part == parts {
			return n
		}
		return min(n, (n*part/parts+unit/2)/unit*unit)
	}
	return bound(part), bound(part+1) - bound(part)
}
