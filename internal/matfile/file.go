package matfile

import (
	"cmp"
	"math"

	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

// Role is what a file is read for.
type Role int

// The roles.
const (
	Square    Role = iota // a matrix
	Positions             // a choice of entries: those stored, or in a dense file those that are not 0. It needs no values
	Vectors               // any number of columns; a single row counts as a column
)

// Options steer the reading.
type Options struct {
	Role        Role
	Rows        int    // that the file must have, or 0; needed for any role but Square
	Name        string // of the matrix, in a file that holds several; FILE:NAME overrides it
	Table       TableOptions
	Symmetry    *Symmetry // of a matrix whose file does not declare one, or nil
	Ones        bool      // a file without values holds ones
	MaxUnpacked int64     // bytes that the file may expand to; 0 for the default

	PatternOnly   bool // skip the values, and accept a file that has none
	MayLackValues bool // accept such a file, but read the values of any other
	RealOnly      bool // take bare numbers for PEXSI text with real values, and ignore what follows those
	Owners        int  // only the first so many ranks get rows; 0 means all
	Threads       int
	Progress      func(done float64) // called on rank 0
}

// File is an input whose header has been read.
type File struct {
	Header
	Name string

	c        comm.Comm
	owners   int
	progress func(done float64)
	source   *source // on rank 0, like the parser
	parser   parser
}

// Open recognises a file by its content and reads its header. The path "-" is standard input, and FILE:NAME is
// a matrix inside a file. It is collective.
func Open(c comm.Comm, path string, options Options) (*File, error) {
	var src *source
	var err error
	if c.Rank() == 0 {
		file, name := splitName(path)
		options.Name = cmp.Or(name, options.Name)
		src, err = openSource(file)
	}
	if err = comm.Agree(c, err); err != nil {
		return nil, err
	}
	return open(c, src, options)
}

func open(c comm.Comm, src *source, options Options) (*File, error) {
	f := &File{c: c, owners: cmp.Or(min(options.Owners, c.Size()), c.Size()), progress: options.Progress, source: src}
	var err error
	if c.Rank() == 0 {
		err = f.readHeader(options)
	}
	if err = comm.Agree(c, err); err != nil {
		f.Close()
		return nil, err
	}
	f.Header = comm.Broadcast(c, []Header{f.Header}, 0)[0]
	f.Name = string(comm.Broadcast(c, []byte(f.Name), 0))
	return f, nil
}

func (f *File) readHeader(options Options) (err error) {
	defer fault.Recover(&err)
	src := f.source
	if src.intake, src.asked = (&intake{options.MaxUnpacked, src.size}), options.Name; src.data == nil {
		src.in, src.size = bounded{src.in, src.intake, &src.packed}, math.MaxInt64
	}
	if f.parser, err = recognise(src, options); err != nil {
		return err
	}
	if f.Header, f.Name = f.parser.header(), src.name; f.turned {
		f.N, f.Cols = f.Cols, f.N
	}
	if f.ones = f.NoValues && options.Ones; f.ones {
		f.NoValues = false
	}
	if told := options.Symmetry; told != nil && f.role == Square {
		f.asStored, f.anyDiagonal = *told == General, *told == f.Symmetry
		f.Symmetry, f.oneTriangle = cmp.Or(f.Symmetry, *told), false
	}
	switch {
	case src.asked != "":
		return src.at().errorf("the file holds one matrix, which has no name: leave out %s", quote(src.asked))
	case f.NoValues && !options.PatternOnly && !options.MayLackValues && f.role != Positions:
		return place{f.Name, f.kindLine}.errorf("the file holds only a pattern: it has no values; if they are all 1, give --ones")
	case f.oneTriangle && f.role == Square:
		return src.at().errorf("all entries lie in one triangle: give --symmetry symmetric or --symmetry hermitian to mirror it, " +
			"or --symmetry general if the matrix is triangular")
	}
	return nil
}

// Close is local.
func (f *File) Close() {
	if f.source != nil {
		f.source.close()
	}
}

// Matrix is one rank's rows of a file's matrix, in an even split: both triangles, ascending in each row, duplicates summed.
type Matrix[V any] struct {
	sparse.Rows
	Values    []V
	Entries   int64 // on all ranks
	Symmetric bool  // A = Aᵀ exactly; for a bare pattern, its positions are
}

// Read returns this rank's rows, with storage from arena. T must be complex if the file is. It is collective, and uses the file up.
func Read[T sparse.Scalar](f *File, arena *offheap.Arena) (*Matrix[T], error) {
	return load(f, arena, scalars[T]())
}

// ReadPattern is Read without the values.
func ReadPattern(f *File, arena *offheap.Arena) (*Matrix[struct{}], error) {
	return load(f, arena, arithmetic[struct{}]{func(complex128) (none struct{}) { return none }, func(struct{}) complex128 { return 0 }})
}

// arithmetic converts between a file's values and those that are kept.
type arithmetic[V any] struct {
	narrow func(complex128) V
	widen  func(V) complex128
}

func scalars[T sparse.Scalar]() arithmetic[T] {
	var a any = arithmetic[float64]{func(v complex128) float64 { return real(v) }, func(v float64) complex128 { return complex(v, 0) }}
	if _, isReal := a.(arithmetic[T]); !isReal {
		same := func(v complex128) complex128 { return v }
		a = arithmetic[complex128]{same, same}
	}
	return a.(arithmetic[T])
}

// Pattern returns rows as the solver takes them, counted from 1 like the file's so that its messages are too.
func Pattern(rows *sparse.Rows, arena *offheap.Arena) (sparse.Pattern, error) {
	p := sparse.Pattern{N: int64(rows.N), First: int64(rows.First) + 1, Count: int64(rows.Count()), Base: 1}
	var err error
	if p.Pointers.Wide, err = countedFromOne(rows.Start, arena); err == nil {
		p.Indices.Narrow, err = countedFromOne(rows.Index, arena)
	}
	return p, err
}

func countedFromOne[I int32 | int64](numbers []I, arena *offheap.Arena) ([]I, error) {
	shifted, err := offheap.Make[I](arena, len(numbers))
	for k := range shifted {
		shifted[k] = numbers[k] + 1
	}
	return shifted, err
}
