package matfile

import "encoding/binary"

const (
	elsiVersion = 170915
	elsiFields  = 16
)

// binaryLayout describes a binary file of PEXSI or ELSI.
type binaryLayout struct {
	format Format
	order  binary.ByteOrder
	width  int // bytes in a number of the header and in a column pointer
}

// field returns a number of the header, or -1 if that is cut short.
func (l binaryLayout) field(head string, k int) int64 {
	switch data := []byte(span(head, k*l.width, (k+1)*l.width)); {
	case len(data) < l.width:
		return -1
	case l.width == 4:
		return int64(int32(l.order.Uint32(data)))
	default:
		return int64(l.order.Uint64(data))
	}
}

func recogniseBinary(head string) (binaryLayout, bool) {
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		// Older versions of ELSI wrote narrow numbers.
		for _, l := range []binaryLayout{{PEXSIBinary, order, 4}, {ELSI, order, 8}, {ELSI, order, 4}} {
			first, third, fourth := l.field(head, 0), l.field(head, 2), l.field(head, 3)
			// PEXSI gives n, the entries, n + 1 and the first pointer. One of 0 gets its own message later.
			pexsi := third == first+1 && (fourth == 1 || fourth == 0)
			elsi := first == elsiVersion && (third == 0 || third == 1)
			if l.format == PEXSIBinary && pexsi || l.format == ELSI && elsi {
				return l, true
			}
		}
	}
	return binaryLayout{}, false
}

func (l binaryLayout) open(src *source, options Options) (parser, error) {
	u := newUnpacker(src, l.format, options)
	field := func(k int) int64 { return l.field(src.head, k) }
	// PEXSI puts its length before each array, and ELSI leaves out the last pointer.
	n, stored, start, gap, count := field(0), field(1), int64(12), int64(4), field(2)
	if l.format == ELSI {
		n, stored, start, gap, count = field(3), field(5), int64(elsiFields*l.width), 0, field(3)
		u.Complex, u.Electrons = field(2) == 1, float64(max(field(4), 0))
	}
	if !u.ok(u.setSize(u.at, n, n, stored, src.size)) {
		return nil, u.err
	}
	pointers := array{"column pointers", 'i', l.width, l.order, count, src.reread, start}
	indices := array{"row indices", 'i', 4, l.order, stored, src.reread, pointers.end() + gap}
	values := array{"values", 'f', 8, l.order, stored, src.reread, indices.end() + gap}
	if u.Complex || l.format == PEXSIBinary && src.size > values.end() {
		values.kind, values.size = 'c', 16
	}
	// ELSI does not shorten a file that it overwrites. Only its length says whether a PEXSI file is complex.
	if src.size < values.end() || src.size > values.end() && l.format == PEXSIBinary {
		u.fail("the file is truncated or too long: it has %d bytes, and %d rows with %d entries need %d", src.size, n, stored, values.end())
	}
	for _, a := range []array{indices, values} {
		if length := u.integers(array{"lengths", 'i', 4, l.order, 1, src.reread, a.start - gap}); gap > 0 {
			if announced := length(); announced != stored {
				u.fail("the file announces %d %s where its header implies %d", announced, a.name, stored)
			}
		}
	}
	pointer := u.integers(pointers)
	u.expect(n, n, stored, []array{values})
	u.declaredColumns(func() int64 {
		if count--; count < 0 {
			return stored + 1
		}
		return pointer()
	}, u.integers(indices))
	u.opened = nil // they have no checksums
	return u, u.err
}
