package matfile

import (
	"bytes"
	"regexp"
)

// parser yields a file's entries as stored.
type parser interface {
	// read appends a bounded number of entries, or none once the whole file has been checked.
	read(batch []entry) ([]entry, error)
}

var (
	marketStart = regexp.MustCompile(`^\s*%`)
	// The title is optional here because it may be blank.
	boeingStart = regexp.MustCompile(`^\s*(?:[^\r\n]*[\r\n]\s*)?\d[\d \t]*[\r\n]\s*(?i:[rcipq][suhzr][ae])[ \t]*[-\d]`)
	bannerless  = regexp.MustCompile(`^\s*\d+[ \t]+\d+[ \t]+\S+[ \t]*[\r\n]`)
	pexsiStart  = regexp.MustCompile(`^\s*(?:[+-]?\d+\s+){4}\d`)
)

// recognise reads the header of a source, whatever its format.
func recognise(src *source, options Options) (*Header, parser, error) {
	in, err := src.stream()
	if err != nil {
		return nil, nil, err
	}
	layout, binary := recogniseBinary(in.head)
	var open func(*stream, *Header) (cursor, error)
	switch {
	case binary:
		open = layout.open
	case boeingStart.Match(in.head):
		open = openBoeing
	case marketStart.Match(in.head):
		return openMarket(in, options)
	case pexsiStart.Match(in.head) && !bannerless.Match(in.head):
		open = openPEXSIText
	default:
		return nil, nil, unrecognised(in)
	}
	if err := src.keep(in); err != nil {
		return nil, nil, err
	}
	return openColumns(src, open, options)
}

func unrecognised(in *stream) error {
	at := place{name: in.name}
	if len(trimLeft(in.head)) == 0 {
		return at.errorf("the file is empty")
	}
	for _, container := range []struct {
		offset      int
		magic, kind string
	}{
		{257, "ustar", "a tar archive"}, {0, "PK\x03\x04", "a zip archive"},
		{0, "\xfd7zXZ", "compressed by xz"}, {0, "\x28\xb5\x2f\xfd", "compressed by zstd"},
	} {
		if len(in.head) > container.offset && bytes.HasPrefix(in.head[container.offset:], []byte(container.magic)) {
			return at.errorf("the file is %s: unpack it first", container.kind)
		}
	}
	const known = "the format is not Matrix Market, Harwell-Boeing, Rutherford-Boeing, PEXSI or ELSI"
	if bytes.IndexByte(in.head, 0) >= 0 {
		return at.errorf(known)
	}
	s := newScanner(in)
	line, err := s.nextLine()
	if err != nil {
		return s.early(err, "the header")
	}
	return s.errorf("%s; expected a banner such as %q, found %s", known, usualBanner, quote(line))
}
