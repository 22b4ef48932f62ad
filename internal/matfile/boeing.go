package matfile

import (
	"io"
	"math"
	"regexp"
	"strings"
)

// Harwell-Boeing and Rutherford-Boeing files differ only in their second line. The title and the line counts may be blank.
var (
	boeingStart = regexp.MustCompile(`^\s*(?:[^\r\n]*[\r\n]\s*)??(?:(\d[\d \t]*)[\r\n]\s*)?((?i:[rcipq][suhzr][ae]))[ \t]*([-\d][-\d \t]*)[^\r\n]*[\r\n]\s*(\([^\r\n]*)`)
	vectorType  = regexp.MustCompile(`^\s*(?i:[fm][ gn]?[ xn]?)\s*\d`)
)

var boeingSections = [3]string{"column pointers", "row indices", "values"}

// boeing is what the header says of the numbers.
type boeing struct {
	*unpacker
	formats [3]fortranFormat
	counts  [3]int64
	skipped int64 // lines before the numbers
	vectors bool  // right-hand sides follow the values
}

func openBoeing(src *source, options Options) (parser, error) {
	b := &boeing{unpacker: newUnpacker(src, HarwellBoeing, options)}
	header, s := boeingStart.FindStringSubmatch(src.head), src.rescan()
	kind, sizes, formats := strings.ToUpper(header[2]), strings.Fields(header[3]), outerGroup.FindAllString(header[4], -1)
	for line := ""; !strings.HasSuffix(line, header[4]) && b.err == nil; {
		var err error
		b.at = s.place
		line, err = s.nextLine()
		b.ok(s.early(err, "the line of formats"))
	}
	size, err := b.at.integers(sizes)
	switch {
	case !b.ok(err):
		return nil, b.err
	case len(size) < 3:
		return nil, b.at.errorf("expected rows, columns and entries after the type, found %s", quote(header[3]))
	case kind[2] != 'A':
		return nil, b.at.errorf("the type %s is elemental; only assembled matrices can be read", kind)
	}
	b.Complex, b.NoValues, b.kindLine = kind[0] == 'C', kind[0] == 'P' || kind[0] == 'Q', b.at.line
	b.Symmetry = map[byte]Symmetry{'S': Symmetric, 'Z': Skew, 'H': Hermitian}[kind[1]]
	b.ok(b.setSize(b.at, size[0], size[1], size[2], src.size))
	b.counts, b.skipped = [3]int64{size[1] + 1, b.Stored, b.Stored * int64(b.parts())}, s.line
	for k := range 2 + min(b.parts(), 1) {
		if k >= len(formats) {
			b.ok(s.errorf("the line of formats has none for the %s", boeingSections[k]))
		} else if b.formats[k] = parseFortranFormat(formats[k]); b.formats[k] == nil {
			b.ok(s.errorf("cannot read the Fortran format %s of the %s", quote(formats[k]), boeingSections[k]))
		}
	}
	// A blank count shifts the others, so the vectors' own line of the header, which starts with their type, counts too.
	counts := strings.Fields(header[1])
	line, _ := s.nextLine() // the readers meet any error again
	if b.vectors = len(counts) > 4 && strings.Trim(counts[4], "0") != "" || vectorType.MatchString(line); b.vectors {
		b.skipped = s.line
	}
	b.textColumns(b.open, options.PatternOnly)
	return b.unpacker, b.err
}

// open returns the numbers of all three sections, each of which starts on a new line.
func (b *boeing) open() func() complex128 {
	s, section, left := b.src.rescan(), 0, b.counts
	var fields []string
	var taken int
	least, most := math.MaxInt, 0 // of the section's tails so far
	return func() complex128 {
		if taken == len(fields) && b.err == nil {
			for left[section] == 0 {
				section, least, most = section+1, math.MaxInt, 0
			}
			fields, taken = b.record(s, section, int(min(left[section], int64(len(b.formats[section]))))), 0
		}
		if b.at = s.place; b.err != nil {
			return 0
		}
		field := fields[taken]
		x, err := b.formats[section][taken].real(s.place, field)
		tail := len(strings.TrimLeft(field, "+-0123456789")) // from the point on
		if taken++; s.open && taken == len(fields) && least == most && tail < least {
			b.fail("the file is truncated: it ends inside the value %s", quote(field))
		}
		least, most = min(least, tail), max(most, tail)
		if left[section]--; b.ok(err) && section == 2 && left[section] == 0 && !b.vectors {
			if line, err := s.nextLine(); err != io.EOF && b.ok(err) {
				b.ok(s.errorf("too many entries: %s follows the last value that the header declares", quote(line)))
			}
		}
		return complex(x, 0)
	}
}

// record returns the count fields of the next line. Fortran would read lost values as zeros, so a blank one needs another after it.
func (b *boeing) record(s *scanner, section, count int) []string {
	line, err := s.nextLine()
	for err == nil && s.line <= b.skipped {
		line, err = s.nextLine()
	}
	if !b.ok(s.early(err, "the last of the "+boeingSections[section])) {
		return nil
	}
	fields, err := b.formats[section].cut(s, line, count)
	b.ok(err)
	for k, field := range fields {
		if field == "" && (section < 2 || k == count-1) {
			b.ok(s.errorf("expected %d numbers, found %s: the %s are truncated, or a 0 among them needs writing out", count, quote(line), boeingSections[section]))
		}
	}
	return fields
}
