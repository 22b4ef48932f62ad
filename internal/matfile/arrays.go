package matfile

import (
	"bufio"
	"encoding/binary"
	"io"
	"math"
)

// array is binary numbers in a NumPy or MATLAB file.
type array struct {
	name  string
	kind  byte // as NumPy has it: b, i, u, f or c
	size  int  // of a number, in bytes
	order binary.ByteOrder
	count int64
	open  func() (io.Reader, error) // from the start of what holds the array; may be called often
	start int64                     // of the first number in that
}

// from returns the array without its first numbers.
func (a array) from(k int64) array {
	a.start, a.count = a.start+k*int64(a.size), a.count-k
	return a
}

func (a array) end() int64 { return a.start + a.count*int64(a.size) }

func (a *array) word(data []byte) uint64 {
	var padded [8]byte
	if copy(padded[:], data); a.order == binary.BigEndian {
		return binary.BigEndian.Uint64(padded[:]) >> (64 - 8*len(data))
	}
	return binary.LittleEndian.Uint64(padded[:])
}

func (a *array) float(data []byte) float64 {
	if len(data) == 4 {
		return float64(math.Float32frombits(a.order.Uint32(data)))
	}
	return math.Float64frombits(a.order.Uint64(data))
}

func (a *array) decode(data []byte) complex128 {
	switch a.kind {
	case 'c':
		return complex(a.float(data[:a.size/2]), a.float(data[a.size/2:]))
	case 'f':
		return complex(a.float(data), 0)
	case 'i':
		unused := 64 - 8*a.size
		return complex(float64(int64(a.word(data)<<unused)>>unused), 0)
	}
	return complex(float64(a.word(data)), 0)
}

// numbers returns a function that reads an array in order.
func (u *unpacker) numbers(a array) func() complex128 {
	var in *bufio.Reader
	if u.err == nil {
		raw, err := a.open()
		if in = bufio.NewReaderSize(raw, headBytes); err == nil {
			_, err = in.Discard(int(a.start))
		}
		u.opened, u.err = append(u.opened, in), u.at.explain(err)
	}
	return func() complex128 {
		if a.count--; a.count < 0 {
			u.fail("there are too few %s", a.name)
		}
		if u.err != nil {
			return 0
		}
		data, err := in.Peek(a.size)
		if u.err = u.at.explain(err); err != nil {
			return 0
		}
		v := a.decode(data)
		_, _ = in.Discard(a.size) // they are in the buffer
		return v
	}
}

func (u *unpacker) integers(a array) func() int64 { return u.whole(u.numbers(a), a.name) }

// whole checks that the numbers so named are indices.
func (u *unpacker) whole(next func() complex128, name string) func() int64 {
	return func() int64 {
		v := next()
		if x := real(v); imag(v) == 0 && x == math.Trunc(x) && math.Abs(x) < 1<<53 {
			return int64(x)
		}
		u.fail("%g, among the %s, is not an index", real(v), name)
		return 0
	}
}
