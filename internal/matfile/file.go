package matfile

import (
	"cmp"

	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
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
	Threads       int
	Progress      func(done float64) // called on rank 0
}

// File is an input whose header has been read.
type File struct {
	Header
	Name string

	c        comm.Comm
	progress func(done float64)
	source   *source
	parser   parser // on rank 0
}

// Open recognises a file by its content and reads its header. The path "-" is standard input, and FILE:NAME is
// a matrix inside a file. It is collective.
func Open(c comm.Comm, path string, options Options) (*File, error) {
	var name string
	if c.Rank() == 0 {
		path, name = SplitName(path)
	}
	options.Name = cmp.Or(name, options.Name)
	return open(c, &source{name: path}, options)
}

func open(c comm.Comm, src *source, options Options) (_ *File, err error) {
	f := &File{c: c, progress: options.Progress, source: src}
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
	if err := src.start(options); err != nil {
		return err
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
	for _, file := range f.source.files {
		_ = file.Close() // nothing written here outlives the reading
	}
}

// Matrix is one rank's rows of a file's matrix, in an even split: both triangles, ascending in each row, duplicates summed.
type Matrix[V any] struct {
	sparse.Rows
	Values    []V
	Entries   int64 // on all ranks
	Symmetric bool  // A = Aᵀ exactly; for a bare pattern, its positions are
}
