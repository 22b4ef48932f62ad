package matfile

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const npyMagic = "\x93NUMPY"

// npy is an array in the format of numpy.lib.format: the magic, a version, a length, a Python dictionary, and the numbers.
type npy struct {
	array
	descr    string // the type, as NumPy spells it
	shape    []int64
	byColumn bool
}

var (
	npyDescr   = regexp.MustCompile(`['"]descr['"]: *(?:['"]([<>|=]?)([a-zA-Z])(\d{0,4})[^'"]*['"]|\[)`)
	npyOrder   = regexp.MustCompile(`['"]fortran_order['"]: *(True|False)`)
	npyShape   = regexp.MustCompile(`['"]shape['"]: *\(((?: *\d{1,18}L? *(?:,|\b))*) *\)`)
	npyNumeric = regexp.MustCompile(`^(?:b1|[iu][1248]|f[48]|c8|c16)$`)
	digits     = regexp.MustCompile(`\d+`)
)

func readNPYHeader(at place, m member) (npy, error) {
	a := npy{array: array{name: "numbers in " + m.name, order: binary.LittleEndian, open: m.open}}
	head := make([]byte, headBytes)
	in, err := m.open()
	if err == nil {
		_, err = io.ReadFull(in, head[:min(m.size, headBytes)])
	}
	if a.start = 10 + int64(binary.LittleEndian.Uint16(head[8:])); head[6] > 1 {
		a.start = 12 + int64(binary.LittleEndian.Uint32(head[8:]))
	}
	text := head[:min(a.start, headBytes)]
	descr, order, shape := npyDescr.FindSubmatch(text), npyOrder.FindSubmatch(text), npyShape.FindSubmatch(text)
	if err != nil || !bytes.HasPrefix(text, []byte(npyMagic)) || descr == nil || order == nil || shape == nil {
		return a, cmp.Or(at.explain(err), at.errorf("%s is not an array of NumPy, or its header is damaged", m.name))
	}
	if string(descr[1]) == ">" {
		a.order = binary.BigEndian
	}
	a.descr, a.byColumn = cmp.Or(string(descr[2])+string(descr[3]), "V"), string(order[1]) == "True" // V stands for records
	a.kind = a.descr[0]
	a.size, _ = strconv.Atoi(a.descr[1:]) // a pickle has none
	if a.shape, err = at.integers(digits.FindAllString(string(shape[1]), -1)); err != nil {
		return a, err
	}
	if a.count = product(a.shape...); a.count < 0 || npyNumeric.MatchString(a.descr) && a.count > (m.size-a.start)/int64(a.size) {
		return a, at.errorf("%s claims the shape %v, which is too large for its size: the file is truncated or the header is wrong", m.name, a.shape)
	}
	return a, nil
}

// check fails unless the array holds numbers in one of the given numbers of dimensions.
func (a npy) check(u *unpacker, dimensions ...int) {
	switch {
	case a.kind == 'O':
		u.fail("the array is a pickled Python object: save a sparse matrix with scipy.sparse.save_npz")
	case !npyNumeric.MatchString(a.descr):
		u.fail("the %s have the type %s: convert them to float64 or complex128", a.name, a.descr)
	case !slices.Contains(dimensions, len(a.shape)):
		u.fail("the %s have the shape %v, where %d dimensions are needed", a.name, a.shape, dimensions[len(dimensions)-1])
	}
}

// variable takes a vector for one column.
func (a npy) variable(name string) variable {
	v := variable{name: name, rows: 1, cols: 1}
	switch {
	case a.kind == 'O':
		v.rows, v.cols = -1, -1
	case len(a.shape) == 1:
		v.rows = a.shape[0]
	case len(a.shape) == 2:
		v.rows, v.cols = a.shape[0], a.shape[1]
	}
	v.unpack = func(u *unpacker) {
		if a.check(u, 1, 2); u.err == nil {
			u.dense(v.rows, v.cols, a.byColumn, a.array)
		}
	}
	return v
}

func openNPY(src *source, options Options) (parser, error) {
	a, err := readNPYHeader(src.at(), member{"the file", src.size, src.reread})
	if err != nil {
		return nil, err
	}
	return openVariable(src, []variable{a.variable("")}, options)
}

// openNPZ reads what scipy.sparse.save_npz or numpy.savez wrote.
func openNPZ(src *source, members []member, options Options) (parser, error) {
	arrays := scipyArrays{}
	var variables []variable
	for _, m := range members {
		a, err := readNPYHeader(src.at(), m)
		if err != nil {
			return nil, err
		}
		name := strings.TrimSuffix(m.name, ".npy")
		arrays[name], variables = a, append(variables, a.variable(name))
	}
	if arrays.has("data") && (arrays.has("format", "shape") || arrays.has("indptr") || arrays.has("row", "col")) {
		options.Name = ""
		variables = []variable{{unpack: arrays.unpack}}
	}
	return openVariable(src, variables, options)
}
