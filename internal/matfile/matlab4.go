package matfile

import (
	"encoding/binary"
	"io"
	"regexp"

	"golang.org/x/sys/unix"
)

// matlab4 is the header of a variable in a MAT-file of level 4. The file is such variables, one after another.
type matlab4 struct {
	array      // its real parts, from the start of the header
	rows, cols int64
	class      int64 // 0 for dense, 1 for text, 2 for sparse
	parts      int64
}

const matlab4Head = 20 + 256 // five integers and a name

var matlabName = regexp.MustCompile(`^[A-Za-z_][\w ]*\x00+$`)

func parseMatlab4(head []byte) (v matlab4, ok bool) {
	for machine, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		var h struct{ Type, Rows, Cols, Imaginary, NameBytes uint32 }
		length, err := binary.Decode(head, order, &h)
		precision, end := h.Type/10%100, int64(length)+int64(h.NameBytes)
		if err != nil || int(h.Type/1000) != machine || precision > 5 || h.Type%10 > 2 || h.Imaginary > 1 ||
			end > int64(min(len(head), matlab4Head)) || !matlabName.Match(head[length:end]) {
			continue
		}
		v = matlab4{rows: int64(h.Rows), cols: int64(h.Cols), class: int64(h.Type % 10), parts: 1 + int64(h.Imaginary)}
		v.array = array{
			name: unix.ByteSliceToString(head[length:end]), kind: "ffiiuu"[precision], size: [...]int{8, 4, 4, 2, 2, 1}[precision],
			order: order, count: product(v.rows, v.cols), start: end,
		}
		return v, true
	}
	return v, false
}

func openMatlab4(src *source, options Options) (parser, error) {
	at := src.at()
	var variables []variable
	for offset := int64(0); offset < src.size; {
		head := make([]byte, min(matlab4Head, src.size-offset))
		if _, err := src.data.ReadAt(head, offset); err != nil {
			return nil, at.explain(err)
		}
		m, ok := parseMatlab4(head)
		start, length := offset, m.start+m.parts*m.count*int64(m.size)
		if !ok || m.count < 0 || length > src.size-offset || len(variables) == mostNames {
			return nil, at.errorf("the MAT-file is truncated or corrupt in the variable at byte %d", offset)
		}
		m.open = func() (io.Reader, error) { return io.NewSectionReader(src.data, start, length), nil }
		if offset += length; m.class != 1 {
			v, err := m.variable(at)
			if err != nil {
				return nil, err
			}
			variables = append(variables, v)
		}
	}
	return openVariable(src, variables, options)
}

// variable takes a sparse matrix from its table of row, column, real and imaginary part. The last line of that is the size.
func (m matlab4) variable(at place) (variable, error) {
	v := variable{name: m.name, rows: m.rows, cols: m.cols}
	m.name = "numbers"
	pieces, length := m.parts, m.count
	if m.class == 2 {
		if pieces, length = m.cols, m.rows; m.rows == 0 || m.cols != 3 && m.cols != 4 {
			return v, at.errorf("the sparse matrix %s is corrupt", printable(v.name))
		}
	}
	columns := make([]array, pieces)
	for k := range columns {
		columns[k] = m.from(int64(k) * length)
		columns[k].count = length
	}
	if m.class == 0 {
		v.unpack = func(u *unpacker) { u.dense(v.rows, v.cols, true, columns...) }
		return v, nil
	}
	probe := &unpacker{at: at}
	v.rows, v.cols = probe.integers(columns[0].from(length-1))(), probe.integers(columns[1].from(length-1))()
	v.unpack = func(u *unpacker) {
		u.FromZero = false
		u.coordinates(v.rows, v.cols, length-1, u.integers(columns[0]), u.integers(columns[1]), columns[2:]...)
	}
	return v, probe.err
}
