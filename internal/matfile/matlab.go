package matfile

import (
	"bufio"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"golang.org/x/sys/unix"

	"github.com/pselinv/pselinv/internal/sys/fault"
)

// MATLAB 5 to 7 write MAT-files of level 5: a header, then an element for each variable. An element is a tag, with a type and a
// length, and data padded to 8 bytes. A matrix is an element made of elements.
const (
	matlabHeader            = 128
	matlabLittle, matlabBig = "\x00\x01IM", "\x01\x00MI" // how it ends

	matrixElement, compressedElement = 14, 15

	cellClass, structClass, sparseClass, lastNumericClass = 1, 2, 5, 15
	complexFlag, logicalFlag                              = 0x800, 0x200

	deepestVariable, mostNames = 16, 1 << 16
)

// matlabTypes are the types of elements that hold numbers or names.
var matlabTypes = map[uint32]array{
	1: {kind: 'i', size: 1}, 2: {kind: 'u', size: 1}, 3: {kind: 'i', size: 2}, 4: {kind: 'u', size: 2}, 5: {kind: 'i', size: 4}, 6: {kind: 'u', size: 4},
	7: {kind: 'f', size: 4}, 9: {kind: 'f', size: 8}, 12: {kind: 'i', size: 8}, 13: {kind: 'u', size: 8}, 16: {kind: 'u', size: 1},
}

var errMatlabStructure = errors.New("the elements of the MAT-file do not fit together")

// matlabWalk passes once over a file, and notes where the arrays of each matrix lie. The first error sticks.
type matlabWalk struct {
	order     binary.ByteOrder
	variables []variable
	err       error

	open   func() (io.Reader, error) // the current variable, decompressed
	in     *bufio.Reader
	offset int64 // of in
}

func openMatlab(src *source, options Options) (parser, error) {
	w := &matlabWalk{in: bufio.NewReader(nil), order: binary.LittleEndian}
	if src.has(matlabHeader-4, matlabBig) {
		w.order = binary.BigEndian
	}
	var expanded int64
	for offset := int64(matlabHeader); offset < src.size && w.err == nil; {
		var tag [8]byte
		_, w.err = src.data.ReadAt(tag[:], offset)
		start, length := offset, 8+int64(w.order.Uint32(tag[4:]))
		w.open = func() (io.Reader, error) { return io.NewSectionReader(src.data, start, length), nil }
		if w.order.Uint32(tag[:]) == compressedElement {
			w.open = func() (io.Reader, error) { return zlib.NewReader(io.NewSectionReader(src.data, start+8, length-8)) }
		}
		if offset += length; w.err == nil {
			w.variable(src, &expanded)
		}
	}
	if w.err != nil {
		return nil, src.at().explain(w.err)
	}
	return openVariable(src, w.variables, options)
}

// variable reads to the variable's end, where a compressed one has its checksum.
func (w *matlabWalk) variable(src *source, expanded *int64) {
	var raw io.Reader
	if raw, w.err = w.open(); w.err != nil {
		return
	}
	w.in.Reset(bounded{raw, src, expanded})
	w.offset = 0
	if w.matrix("", 1<<33, 0); w.err == nil {
		_, w.err = io.Copy(io.Discard, w.in)
	}
}

func (w *matlabWalk) require(condition bool) {
	if w.err == nil && !condition {
		w.err = errMatlabStructure
	}
}

func (w *matlabWalk) bytes(count int64) []byte {
	data := make([]byte, count)
	if w.offset += count; w.err == nil {
		_, w.err = io.ReadFull(w.in, data)
	}
	return data
}

func (w *matlabWalk) skipTo(offset int64) {
	if w.require(offset >= w.offset); w.err == nil {
		_, w.err = w.in.Discard(int(offset - w.offset))
	}
	w.offset = offset
}

// tag starts an element that must end by limit, and returns where the next one starts. Up to 4 bytes of data may share the tag's 8.
func (w *matlabWalk) tag(limit int64) (kind uint32, length, next int64) {
	kind = w.order.Uint32(w.bytes(4))
	if kind>>16 != 0 {
		kind, length, next = kind&0xffff, int64(kind>>16), w.offset+4
	} else {
		length = int64(w.order.Uint32(w.bytes(4)))
		next = w.offset + (length+7)&^7
	}
	next = min(next, limit)
	w.require(w.offset+length <= next)
	return kind, length, next
}

// short returns the data of an element of a matrix's header, which has at least so many bytes.
func (w *matlabWalk) short(limit, least int64) []byte {
	const longest = 1 << 22
	_, length, next := w.tag(limit)
	if w.require(length >= least && length <= longest); w.err != nil {
		return make([]byte, least)
	}
	defer w.skipTo(next)
	return w.bytes(length)
}

// array passes over an element of numbers.
func (w *matlabWalk) array(name string, limit int64, logical bool) array {
	kind, length, next := w.tag(limit)
	a, known := matlabTypes[kind]
	// MATLAB labels the bytes of a sparse logical matrix as doubles. The first bytes of a true 1.0 are never a lone 1.
	if first, _ := w.in.Peek(1); logical && len(first) == 1 && first[0] == 1 {
		a = array{kind: 'u', size: 1}
	}
	w.require(known)
	a.name, a.order, a.count, a.open, a.start = name, w.order, length/int64(max(a.size, 1)), w.open, w.offset
	w.skipTo(next)
	return a
}

// matrix walks an element that holds any MATLAB value. Only the outermost has a name of its own.
func (w *matlabWalk) matrix(name string, limit int64, depth int) {
	kind, length, _ := w.tag(limit)
	end := w.offset + length
	if w.require(kind == matrixElement); length == 0 || w.err != nil {
		return
	}
	defer w.skipTo(end)
	flags := w.order.Uint32(w.short(end, 8))
	class := flags & 0xff
	if class != cellClass && class != structClass && (class < sparseClass || class > lastNumericClass) || depth > deepestVariable {
		return
	}
	var shape []int64
	for sides := w.short(end, 8); len(sides) >= 4; sides = sides[4:] {
		shape = append(shape, int64(int32(w.order.Uint32(sides))))
	}
	if own := w.short(end, 0); depth == 0 {
		name = printable(unix.ByteSliceToString(own))
	}
	count := product(shape...)
	switch w.require(count >= 0 || class == sparseClass || flags&logicalFlag != 0); {
	case name == "": // the workspace of function handles
	case class == cellClass:
		for k := int64(1); k <= count && w.err == nil; k++ {
			w.matrix(fmt.Sprintf("%s{%d}", name, k), end, depth+1)
		}
	case class == structClass:
		w.fields(name, count, end, depth)
	case len(shape) == 2 && count != 0:
		w.numeric(variable{name: name, rows: shape[0], cols: shape[1]}, flags, end)
	}
}

func (w *matlabWalk) fields(name string, count, end int64, depth int) {
	width := int(w.order.Uint32(w.short(end, 4)))
	names := w.short(end, 0)
	for k := int64(1); k <= count && width > 0 && len(names) >= width && w.err == nil; k++ {
		owner := name
		if count > 1 {
			owner = fmt.Sprintf("%s(%d)", name, k)
		}
		for rest := names; len(rest) >= width && w.err == nil; rest = rest[width:] {
			w.matrix(owner+"."+printable(unix.ByteSliceToString(rest[:width])), end, depth+1)
		}
	}
}

func (w *matlabWalk) numeric(v variable, flags uint32, end int64) {
	logical := flags&logicalFlag != 0
	values := []array{w.array("values", end, false)}
	// Octave gives a sparse logical matrix the class of a dense one, so only its further arrays show it.
	sparse := flags&0xff == sparseClass || logical && end-w.offset >= 8
	var indices, pointers array
	if sparse {
		indices, pointers = values[0], w.array("column pointers", end, false)
		indices.name, values[0] = "row indices", w.array("values", end, logical)
	}
	if flags&complexFlag != 0 {
		values = append(values, w.array("imaginary parts", end, false))
	}
	v.unpack = func(u *unpacker) {
		if sparse {
			u.compressed(v.rows, v.cols, true, pointers, indices, values...)
		} else {
			u.dense(v.rows, v.cols, true, values...)
		}
	}
	if w.variables = append(w.variables, v); len(w.variables) > mostNames {
		w.err = fault.New(fault.File, "the file holds more than %d matrices: save the one that is wanted by itself", mostNames)
	}
}
