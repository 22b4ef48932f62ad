package matfile

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// fortranFormat is a format that repeats one edit descriptor, such as (1P,4D20.12).
type fortranFormat struct {
	perLine, width int
	indent         int // columns skipped at the start of a line
	decimals       int
	scale          int // the k of kP
	letter         byte
}

var descriptor = regexp.MustCompile(`^\(` +
	`(?:([+-]?\d{1,3})P,?)?(?:(\d{1,3})X,)?(\d{0,4})` + // scale, indent, repeat
	`\(?(?:([+-]?\d{1,3})P,?)?(?:(\d{1,3})X,)?(\d{0,4})` + // the same inside a group
	`(I|E[SN]?|D|F|G)(\d{1,3})(?:\.(\d{1,3}))?(?:E\d)?\)?\)$`)

func parseFortranFormat(text string) (fortranFormat, bool) {
	match := descriptor.FindStringSubmatch(strings.ToUpper(strings.Join(strings.Fields(text), "")))
	if match == nil {
		return fortranFormat{}, false
	}
	number := func(k int) int {
		value, _ := strconv.Atoi(match[k]) // an absent number counts as 0
		return value
	}
	f := fortranFormat{
		perLine: max(number(3), 1) * max(number(6), 1), width: number(5) + number(8), indent: number(2),
		decimals: number(9), scale: cmp.Or(number(4), number(1)), letter: match[7][0],
	}
	return f, number(8) > 0
}

// cutFormats returns the outermost parentheses of a line.
func cutFormats(line []byte) (formats []string) {
	depth, start := 0, 0
	for k, c := range line {
		switch c {
		case '(':
			if depth++; depth == 1 {
				start = k
			}
		case ')':
			if depth--; depth == 0 {
				formats = append(formats, string(line[start:k+1]))
			}
		}
	}
	return formats
}

func isExponentLetter(c byte) bool { return c|0x20 == 'e' || c|0x20 == 'd' || c|0x20 == 'q' }

// split cuts a line into count fields. Blanks decide where they give that count, since many writers miss their
// declared widths. Otherwise fields touch or hold blanks, and the widths decide.
func (f fortranFormat) split(at place, line []byte, count int, fields [][]byte) ([][]byte, error) {
	fields = appendWords(fields[:0], line)
	separate := len(fields) == count
	for _, word := range fields {
		touching := len(word) > f.width && bytes.Count(word, []byte{'.'}) > 1
		separate = separate && !touching && !isExponentLetter(word[len(word)-1])
	}
	if separate {
		return fields, nil
	}
	fields = fields[:0]
	whole := line
	line = line[min(f.indent, len(line)):]
	for range count {
		if len(line) < f.width {
			return nil, at.errorf("expected %d numbers of %d columns each, found %s", count, f.width, quote(whole))
		}
		field := bytes.TrimSpace(line[:f.width])
		if k := bytes.IndexByte(field, ' '); k > 0 && isExponentLetter(field[k-1]) {
			field[k] = '+' // old compilers leave the sign of an exponent blank
		}
		fields, line = append(fields, field), line[f.width:]
	}
	// Punched cards carry a label from column 73 on.
	if unused := min(max(72-f.indent-count*f.width, (f.perLine-count)*f.width), len(line)); len(trimLeft(line[:unused])) > 0 {
		return nil, at.errorf("expected %d numbers of %d columns each, found more: %s", count, f.width, quote(whole))
	}
	return fields, nil
}

// real reads a field as Fortran does. Without an exponent the scale factor applies; without a point the last digits are decimals.
func (f fortranFormat) real(at place, field []byte) (float64, error) {
	x, err := at.real(field)
	if err != nil || f.letter == 'I' || x == 0 {
		return x, err
	}
	exponentAt, shift := len(field), 0
	if k := bytes.IndexAny(field[1:], "+-EeDdQq"); k >= 0 {
		exponentAt = k + 1
	} else {
		shift = -f.scale
	}
	if bytes.IndexByte(field, '.') < 0 {
		// Under F this is a common way to save columns. Elsewhere it may as well be C's %g, which means no such thing.
		if f.letter != 'F' && f.decimals > 0 {
			return 0, at.errorf("%s has no decimal point, so Fortran would take its last %d digits for decimals: write the point", quote(field), f.decimals)
		}
		shift -= f.decimals
	}
	if shift == 0 {
		return x, nil
	}
	exponent, _ := strconv.Atoi(strings.TrimLeft(string(field[exponentAt:]), "EeDdQq")) // an absent one counts as 0
	return at.real(fmt.Appendf(nil, "%se%d", field[:exponentAt], exponent+shift))
}

// complete reports whether a field has all the decimals, and the exponent, that its format writes.
func (f fortranFormat) complete(field []byte) bool {
	_, tail, found := bytes.Cut(field, []byte{'.'})
	if f.letter == 'F' {
		return found && len(tail) >= f.decimals
	}
	return found && len(tail) >= f.decimals+len("E+00")
}
