package matfile

import (
	"bufio"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"math"
	"os"
	"strings"

	"github.com/pselinv/pselinv/internal/sys/fault"
)

const (
	headBytes = 16 << 10 // enough to recognise any format
	maxLayers = 4        // of compression
)

// source is an input, or the member that was chosen from it.
type source struct {
	name string
	in   io.Reader   // the content, once
	data io.ReaderAt // the same, if it lies in a file
	size int64       // of data, or else a bound on the content
	head string

	limit    int64 // on the expansion, as the user set it, or 0
	packed   int64 // the file's bytes; for a pipe, those so far
	archived bool
	asked    string     // the name of the matrix, until something has been chosen by it
	files    []*os.File // to close
}

// start opens the file of that name, unless the source has its content.
func (s *source) start(options Options) error {
	if s.in == nil && s.name == "-" {
		s.name, s.in = "standard input", os.Stdin
	} else if s.in == nil {
		file, err := os.Open(s.name)
		if err != nil {
			return s.at().explain(err)
		}
		s.in, s.files = file, []*os.File{file}
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			s.data, s.size = file, info.Size()
		}
	}
	if s.limit, s.packed, s.asked = options.MaxUnpacked, s.size, options.Name; s.data == nil {
		s.in, s.size = bounded{s.in, s, &s.packed}, math.MaxInt64
	}
	return nil
}

func (s *source) at() place { return place{name: s.name} }

// peek sets the head.
func (s *source) peek() error {
	in := bufio.NewReaderSize(s.in, 4*headBytes)
	head, err := in.Peek(headBytes)
	if s.in, s.head = in, string(head); err == io.EOF {
		return nil
	}
	return s.at().explain(err)
}

func (s *source) has(offset int, magic string) bool {
	return strings.HasPrefix(span(s.head, offset, len(s.head)), magic)
}

// decompress removes all layers of compression, and sets the head.
func (s *source) decompress() error {
	const gzipGrowth = 1032 // at most
	for range maxLayers {
		if err := s.peek(); err != nil {
			return err
		}
		switch _, binary := recogniseBinary(s.head); {
		case binary: // its first number can look like any mark
			return nil
		case s.has(0, "\x1f\x8b"):
			inner, err := gzip.NewReader(s.in)
			if err != nil {
				return s.at().explain(err)
			}
			s.in, s.size = inner, min(s.size, math.MaxInt64/gzipGrowth)*gzipGrowth
		case s.has(0, "BZh") && s.has(4, "1AY&SY"):
			s.in, s.size = bzip2.NewReader(s.in), math.MaxInt64
		default:
			return nil
		}
		s.in, s.data = bounded{s.in, s, new(int64)}, nil
	}
	return s.at().errorf("the file has too many layers of compression")
}

// keep makes data hold the content, if need be as a nameless temporary file. That verifies any checksum.
func (s *source) keep() error {
	if s.data != nil {
		return nil
	}
	file, err := os.CreateTemp("", "pselinv-")
	if err == nil {
		s.files = append(s.files, file)
		err = os.Remove(file.Name())
	}
	if err != nil {
		return s.at().errorf("cannot keep a temporary copy: %v", err)
	}
	s.data = file
	s.size, err = io.Copy(file, s.in)
	return s.at().explain(err)
}

// reread needs data.
func (s *source) reread() (io.Reader, error) { return io.NewSectionReader(s.data, 0, s.size), nil }

// explain words an error of the system or of a decompressor.
func (p place) explain(err error) error {
	_, system := errors.AsType[*fs.PathError](err)
	switch {
	case err == nil:
		return nil
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF):
		return p.errorf("the file is truncated: its data end early")
	case system:
		return p.errorf("%v", errors.Unwrap(err))
	case fault.CodeOf(err) == fault.File: // it is worded already
		return p.errorf("%v", err)
	}
	return p.errorf("the data are corrupt (%v)", err)
}
