package matfile

import (
	"fmt"
	"math"
	"math/cmplx"

	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/fault"
)

// Format is a kind of file.
type Format int

// The formats.
const (
	MatrixMarket Format = iota
	HarwellBoeing
	PEXSIText
	PEXSIBinary
	ELSI
	Arrays // of NumPy, SciPy or MATLAB
	Table  // triplets and CSV
)

// Symmetry says how a file's entries stand for those that it leaves out.
type Symmetry int

// The symmetries.
const (
	General Symmetry = iota
	Symmetric
	Skew
	Hermitian
)

func (s Symmetry) String() string {
	return [...]string{"general", "symmetric", "skew-symmetric", "Hermitian"}[s]
}

// mirror returns the value opposite v.
func (s Symmetry) mirror(v complex128) complex128 {
	switch s {
	case Skew:
		return -v
	case Hermitian:
		return cmplx.Conj(v)
	}
	return v
}

// Header is what a file says of itself.
type Header struct {
	Format    Format
	N, Cols   int   // equal, except for Vectors
	Stored    int64 // entries in the file
	Complex   bool
	NoValues  bool
	Dense     bool // every position is stored
	FromZero  bool // the file's indices count from 0
	Symmetry  Symmetry
	Electrons float64 // in an ELSI file; else 0

	kindLine    int64 // says what the values are; 0 if none does
	role        Role
	wantedRows  int  // or 0
	oneTriangle bool // and the file cannot say whether it stands for both
	ones        bool // stand for the values that the file lacks
	asStored    bool // both triangles may be stored, whatever the file declares
	anyDiagonal bool // will do, whatever the symmetry
	turned      bool // the file holds one row, which stands for a column
}

// start returns the Header that a parser starts from.
func (o Options) start(format Format) Header {
	return Header{Format: format, role: o.Role, wantedRows: o.Rows}
}

func (h *Header) header() Header { return *h }

// base returns the file's first index.
func (h *Header) base() int64 {
	if h.FromZero {
		return 0
	}
	return 1
}

// parts returns how many real numbers make an entry's value.
func (h *Header) parts() int {
	switch {
	case h.NoValues:
		return 0
	case h.Complex:
		return 2
	}
	return 1
}

// modest is a size that costs little. Up to it, a wrong header is left to the more exact messages that come later.
const modest = 1 << 20

// setSize checks a header's sizes before anything is allocated for them. room is the most entries that the file could hold.
func (h *Header) setSize(at place, rows, cols, stored, room int64) error {
	filled := 2 * min(stored, math.MaxInt32) // with mirror images
	wanted := int64(h.wantedRows)
	h.turned = h.role == Vectors && rows == 1 && cols == wanted && wanted > 1
	switch {
	case rows < 0 || cols < 0 || stored < 0:
		return at.errorf("the header has a negative size: %d x %d with %d entries", rows, cols, stored)
	case rows != cols && (h.role != Vectors || h.Symmetry != General):
		return at.errorf("the matrix is %d x %d, which is not square", rows, cols)
	case rows == 0 || cols == 0:
		return at.errorf("the matrix is empty (%d x %d)", rows, cols)
	case wanted != 0 && rows != wanted && !h.turned:
		return at.errorf("this is %d x %d, but the matrix has %d rows", rows, cols, wanted)
	case rows > sparse.LargestN:
		return at.errorf("the header claims %d rows, which is too large: the limit is %d", rows, sparse.LargestN)
	case stored > modest && stored > room:
		return at.errorf("the header claims %d entries, which is too large for a file of this size: the file is truncated or the header is wrong", stored)
	case cols != rows && !h.turned && (cols > math.MaxInt32 || cols > modest && cols > filled):
		return at.errorf("the header claims %d columns for %d entries, which is too large", cols, stored)
	case rows > modest && rows > filled && wanted == 0:
		return at.errorf("the header claims %d rows but only %d entries: the size is too large, or some row is empty and the matrix is singular", rows, stored)
	}
	h.N, h.Cols, h.Stored = int(rows), int(cols), stored
	return nil
}

// entry checks a position as the file gives it, and counts it from 0.
func (h *Header) entry(at place, row, col int64, value complex128) (entry, error) {
	base := h.base()
	switch {
	case row < base || row-base >= int64(h.N):
		return entry{}, at.errorf("row %d is out of range: indices run from %d to %d", row, base, int64(h.N)-1+base)
	case col < base || col-base >= int64(h.Cols):
		return entry{}, at.errorf("column %d is out of range: indices run from %d to %d", col, base, int64(h.Cols)-1+base)
	}
	return entry{int32(row - base), int32(col - base), at.line, value}, nil
}

// entry is a stored entry, and the line that gave its position.
type entry struct {
	row, col int32
	line     int64
	value    complex128
}

// place is a file and a line in it; 0 stands for no line.
type place struct {
	name string
	line int64
}

func (p place) errorf(format string, args ...any) error {
	if p.line == 0 {
		return fault.New(fault.File, "%s: %s", p.name, fmt.Sprintf(format, args...))
	}
	return fault.New(fault.File, "%s: line %d: %s", p.name, p.line, fmt.Sprintf(format, args...))
}
