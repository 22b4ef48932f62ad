package matfile

import (
	"bytes"
	"io"
	"strings"
)

// boeing reads Harwell-Boeing and Rutherford-Boeing files, which differ only in their second line.
type boeing struct {
	*scanner
	in        *stream
	formats   [3]fortranFormat
	vectors   bool // right-hand sides follow the values
	section   section
	left      int64    // numbers of the section on later lines
	fields    [][]byte // of the current line
	taken     int
	completed bool // every value so far had the full length
	values    int64
}

func openBoeing(in *stream, h *Header) (cursor, error) {
	c := &boeing{scanner: newScanner(in), in: in, completed: true}
	h.Format = HarwellBoeing
	// The line counts come just before the type. Only that of the vectors is of use.
	var counts [][]byte
	line, err := c.nextLine()
	for first := true; err == nil && (first || !isLetter(trimLeft(line)[0])); first = false {
		counts = appendWords(nil, bytes.Clone(line))
		line, err = c.nextLine()
	}
	if err != nil {
		return nil, c.early(err, "the matrix type")
	}
	c.vectors = len(counts) > 4 && len(bytes.Trim(counts[4], "0")) > 0
	if err := c.readType(trimLeft(line), h); err != nil {
		return nil, err
	}
	if err := c.readFormats(h); err != nil {
		return nil, err
	}
	if c.vectors {
		_, err = c.nextLine()
	}
	return c, c.early(err, "the end of the header")
}

func isLetter(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' }

func (c *boeing) readType(line []byte, h *Header) error {
	words := appendWords(nil, line[min(3, len(line)):])
	if len(words) < 3 {
		return c.errorf("expected a type such as RUA, then rows, columns and entries; found %s", quote(line))
	}
	kind := strings.ToUpper(string(line[:3]))
	if kind[2] != 'A' {
		return c.errorf("the type %s is elemental; only assembled matrices can be read", quote(line[:3]))
	}
	h.Complex, h.NoValues, h.kindLine = kind[0] == 'C', kind[0] == 'P' || kind[0] == 'Q', c.line
	h.Symmetry = map[byte]Symmetry{'S': Symmetric, 'Z': Skew, 'H': Hermitian}[kind[1]]
	size, err := c.integers(words[:3])
	if err != nil {
		return err
	}
	return h.setSize(c.place, size[0], size[1], size[2], c.in.bound)
}

func (c *boeing) readFormats(h *Header) error {
	line, err := c.nextLine()
	if err != nil {
		return c.early(err, "the line of formats")
	}
	formats, want := cutFormats(line), 2+min(h.numbers(), 1)
	if len(formats) < want {
		return c.errorf("expected %d Fortran formats such as (16I5), found %s", want, quote(line))
	}
	for k, text := range formats[:want] {
		var ok bool
		if c.formats[k], ok = parseFortranFormat(text); !ok {
			return c.errorf("cannot read the Fortran format %s of the %s", quote([]byte(text)), section(k))
		}
	}
	return nil
}

func (c *boeing) begin(s section, count int64) error {
	c.section, c.left = s, count
	return nil
}

func (c *boeing) nextField() ([]byte, error) {
	if c.taken == len(c.fields) {
		line, err := c.nextLine()
		if err != nil {
			return nil, c.early(err, "the last of the "+c.section.String())
		}
		format := c.formats[c.section]
		count := min(c.left, int64(format.perLine))
		c.left, c.taken = c.left-count, 0
		if c.fields, err = format.split(c.place, line, int(count), c.fields); err != nil {
			return nil, err
		}
	}
	c.taken++
	return c.fields[c.taken-1], nil
}

func (c *boeing) integer() (int64, error) {
	field, err := c.nextField()
	if err != nil {
		return 0, err
	}
	return c.place.integer(field)
}

func (c *boeing) real() (float64, error) {
	field, err := c.nextField()
	if err != nil {
		return 0, err
	}
	format := c.formats[valueSection]
	complete := format.complete(field)
	if c.open && c.taken == len(c.fields) && c.values > 0 && c.completed && !complete {
		return 0, c.errorf("the file is truncated: it ends inside the value %s", quote(field))
	}
	c.completed, c.values = c.completed && complete, c.values+1
	return format.real(c.place, field)
}

func (c *boeing) finish() error {
	if c.vectors {
		if c.ended != nil && c.ended != io.EOF {
			return c.explain(c.ended)
		}
		return c.in.drain()
	}
	line, err := c.nextLine()
	switch err {
	case io.EOF:
		return nil
	case nil:
		return c.errorf("too many entries: %s follows the last value that the header declares", quote(line))
	}
	return err
}

func (c *boeing) where() place { return c.place }
