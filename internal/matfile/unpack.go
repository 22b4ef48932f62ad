package matfile

import (
	"io"
	"math"
)

// unpacker parses a matrix that is stored as arrays. Each has a reader of its own, so that only the pointers are held.
// The first error sticks, and the readers then return zeros.
type unpacker struct {
	Header
	src    *source
	at     place
	err    error
	opened []io.Reader

	starts   []int64                 // of compressed lines, from 0
	left     int64                   // positions to come
	position func() (row, col int64) // of the next value, counted as in the file
	value    func() complex128       // nil for a bare pattern
	padded   bool                    // zeros, and values outside the matrix, are only padding
	zeros    *unpacker               // further positions, where 0 is stored
}

func newUnpacker(src *source, format Format, options Options) *unpacker {
	return &unpacker{Header: options.start(format), src: src, at: src.at()}
}

// ok keeps the first error, and reports whether there is none.
func (u *unpacker) ok(err error) bool {
	if u.err == nil {
		u.err = err
	}
	return u.err == nil
}

func (u *unpacker) fail(format string, args ...any) { u.ok(u.at.errorf(format, args...)) }

// expect sets the size, and the values: one array, or the real and the imaginary parts.
func (u *unpacker) expect(rows, cols, stored int64, values []array) {
	const entryBytes = 16 // in memory, however narrow in the file
	if u.ok(u.setSize(u.at, rows, cols, stored, values[0].count)) && stored > u.src.packed {
		u.err = u.at.explain(u.src.admit(entryBytes * stored))
	}
	u.left, u.value, u.Complex = stored, u.numbers(values[0]), values[0].kind == 'c' || len(values) > 1
	if len(values) > 1 {
		re, im := u.value, u.numbers(values[1])
		u.value = func() complex128 { return complex(real(re()), real(im())) }
	}
}

// product returns the number of elements of a shape, or -1 if that is absurd.
func product(shape ...int64) int64 {
	count := int64(1)
	for _, side := range shape {
		if side < 0 || side > 0 && count > math.MaxInt64>>8/side {
			return -1
		}
		count *= side
	}
	return count
}

// inOrder returns the positions of a dense array, one after another.
func inOrder(rows, cols int64, byColumn bool) func() (row, col int64) {
	k := int64(-1)
	return func() (row, col int64) {
		if k++; byColumn {
			return k % rows, k / rows
		}
		return k / cols, k % cols
	}
}

func (u *unpacker) dense(rows, cols int64, byColumn bool, values ...array) {
	stored := product(rows, cols)
	if stored != values[0].count {
		u.fail("a %d x %d matrix has %d values", rows, cols, values[0].count)
	}
	u.expect(rows, cols, stored, values)
	u.Dense, u.position = true, inOrder(rows, cols, byColumn)
}

func (u *unpacker) coordinates(rows, cols, stored int64, i, j func() int64, values ...array) {
	u.expect(rows, cols, stored, values)
	u.position = func() (row, col int64) { return i(), j() }
}

// lines reads the pointers of count compressed lines, and sets the positions. It returns how many there are.
func (u *unpacker) lines(count int64, byColumn bool, pointer, index func() int64) int64 {
	base := u.base()
	if first := pointer(); first != base {
		u.fail("the first pointer is %d, not %d", first, base)
	}
	u.starts = []int64{0}
	for k := int64(0); k < count && u.err == nil; k++ {
		if u.starts = append(u.starts, pointer()-base); u.starts[k+1] < u.starts[k] {
			u.fail("the pointers fall: %d follows %d", u.starts[k+1]+base, u.starts[k]+base)
		}
	}
	var line, k int64
	u.position = func() (row, col int64) {
		for k++; u.starts[line+1] < k; {
			line++
		}
		if byColumn {
			return index(), line + base
		}
		return line + base, index()
	}
	return u.starts[len(u.starts)-1]
}

// compressed reads CSR or CSC whose pointers give the number of entries.
func (u *unpacker) compressed(rows, cols int64, byColumn bool, pointers, indices array, values ...array) {
	count := rows
	if byColumn {
		count = cols
	}
	if pointers.count != count+1 {
		u.fail("there are %d pointers where the shape needs %d", pointers.count, count+1)
	}
	u.expect(rows, cols, u.lines(count, byColumn, u.integers(pointers), u.integers(indices)), values)
}

// declaredColumns reads the pointers of CSC whose header has given the number of entries.
func (u *unpacker) declaredColumns(pointer, index func() int64) {
	if u.left = u.lines(int64(u.Cols), true, pointer, index); u.left != u.Stored {
		u.fail("the last pointer is %d, but the header declares %d entries", u.left+1, u.Stored)
	}
}

// textColumns is declaredColumns for text. Each call of open gives the numbers from the first pointer on.
func (u *unpacker) textColumns(open func() func() complex128, skipValues bool) {
	if u.err != nil {
		return
	}
	index := u.whole(open(), "pointers and indices")
	if u.declaredColumns(index, index); skipValues || u.NoValues || u.err != nil {
		return
	}
	next := open()
	for k := int64(u.Cols) + 1 + u.Stored; k > 0 && u.err == nil; k-- {
		next()
	}
	if u.value = next; u.Complex {
		u.value = func() complex128 { return complex(real(next()), real(next())) }
	}
}

// next returns an entry, unless it is padding.
func (u *unpacker) next() (e entry, stored bool) {
	u.left--
	i, j := u.position()
	at, v := u.at, complex128(0)
	if u.value != nil {
		v = u.value()
	}
	if u.padded && (v == 0 || i < 0 || i >= int64(u.N) || j >= int64(u.Cols)) {
		return e, false
	}
	e, err := u.entry(at, i, j, v)
	if u.ok(err) && !(finite(real(v)) && finite(imag(v))) {
		u.fail("the value in row %d and column %d, counted from 1, is not finite (NaN or Inf)", e.row+1, e.col+1)
	}
	return e, true
}

func (u *unpacker) read(batch []entry) ([]entry, error) {
	for u.left > 0 && u.err == nil && len(batch) < batchEntries {
		if e, stored := u.next(); stored {
			batch = append(batch, e)
		}
	}
	// A checksum is verified only at the end of its data.
	for ; u.left == 0 && len(u.opened) > 0; u.opened = u.opened[1:] {
		_, err := io.Copy(io.Discard, u.opened[0])
		u.ok(u.at.explain(err))
	}
	if len(batch) > 0 || u.err != nil || u.zeros == nil {
		return batch, u.err
	}
	return u.zeros.read(batch)
}
