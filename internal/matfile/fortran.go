package matfile

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// descriptor is a field of a line, as a Fortran format lays it out.
type descriptor struct {
	start, end int // columns, from 0
	letter     byte
	decimals   int
	scale      int // the k of kP
}

// fortranFormat is the fields of a line.
type fortranFormat []descriptor

var (
	// A group must make up the whole line. Otherwise later lines, which revert to the group, would differ from the first.
	formatText = regexp.MustCompile(`^\(([+-]?\d{1,3}P,?)?(?:(\d{0,3})\(([^()]{1,99})\)|([^()]{1,99}))\)$`)
	editText   = regexp.MustCompile(`^,*(?:([+-]?\d{1,3})([PX])|(\d{0,3})(I|E[SN]?|D|F|G)([1-9]\d{0,2})(?:\.(\d{1,3})(?:E\d)?)?|X|S[PS]?|BN|:)`)
	outerGroup = regexp.MustCompile(`\((?:[^()]|\([^()]*\))*\)`) // a format in a line of them
)

// parseFortranFormat reads a format such as (1P,3(E11.4,1X)). It returns nil for one with other edits.
func parseFortranFormat(text string) (format fortranFormat) {
	const mostFields = 1 << 12
	number := func(digits string) int {
		value, _ := strconv.Atoi(digits) // an absent one counts as 0
		return value
	}
	parts := formatText.FindStringSubmatch(strings.ToUpper(strings.Join(strings.Fields(text), "")))
	if parts == nil {
		return nil
	}
	var d descriptor
	for text = parts[1] + strings.Repeat(","+parts[3]+parts[4], number(cmp.Or(parts[2], "1"))); text != ""; {
		edit := editText.FindStringSubmatch(text)
		switch {
		case edit == nil || len(format) > mostFields:
			return nil
		case edit[2] == "P":
			d.scale = number(edit[1])
		case strings.HasSuffix(edit[0], "X"):
			d.end += number(cmp.Or(edit[1], "1"))
		case edit[4] != "":
			for range number(cmp.Or(edit[3], "1")) {
				d = descriptor{d.end, d.end + number(edit[5]), edit[4][0], number(edit[6]), d.scale}
				format = append(format, d)
			}
		}
		text = text[len(edit[0]):]
	}
	// A scale factor lasts, so one that starts within the line would change the fields before it on later lines.
	if len(format) > 0 && format[0].scale == 0 && d.scale != 0 {
		return nil
	}
	return format
}

// cut returns the first count fields of a line; a blank one is empty. Many writers miss their declared widths,
// so blanks decide where they give that count and the line does not keep to its columns.
func (f fortranFormat) cut(s *scanner, line string, count int) ([]string, error) {
	const cardColumns = 72 // a punched card's label follows
	end := f[count-1].end
	stray := strings.ContainsAny(span(line, end, max(cardColumns, f[len(f)-1].end)), "0123456789*")
	aligned := end >= len(line) || blank[line[end]]
	fields, previous := make([]string, count), 0
	for k, d := range f[:count] {
		word, rest := cutWord(span(line, d.start, d.end))
		aligned = aligned && rest == "" && (word == "" || d.end <= len(line))
		stray = stray || trimLeft(span(line, previous, d.start)) != ""
		fields[k], previous = word+strings.ReplaceAll(rest, " ", ""), d.end // Fortran ignores blanks
	}
	if stray || !aligned {
		if words := appendWords(nil, line); len(words) == count && !slices.ContainsFunc(words, isFragment) {
			return words, nil
		}
	}
	switch {
	case stray:
		return nil, s.errorf("expected %d numbers of %d columns each, found more, or some in columns that the format skips: %s", count, f[0].end-f[0].start, quote(line))
	case s.open && len(line) < end:
		return nil, s.errorf("the file is truncated: it ends inside the line %s", quote(line))
	}
	return fields, nil
}

// isFragment reports whether a word is numbers that touch, or one that lacks its exponent.
func isFragment(word string) bool {
	return strings.Count(word, ".") > 1 || strings.ContainsAny(word[len(word)-1:], exponentLetters)
}

const exponentLetters = "EeDdQq"

// real reads a field as Fortran does. A blank one is 0. An exponent needs no letter. Without an exponent the scale factor applies;
// without a point the last digits are decimals.
func (d descriptor) real(at place, field string) (float64, error) {
	if field == "" {
		return 0, nil
	}
	exponentAt, shift := len(field), -d.scale
	if k := strings.IndexAny(field[1:], "+-"+exponentLetters); k >= 0 && d.letter != 'I' {
		if exponentAt, shift = k+1, 0; field[exponentAt] == '+' || field[exponentAt] == '-' {
			field = field[:exponentAt] + "e" + field[exponentAt:]
		}
	}
	x, err := at.real(field)
	if err != nil || d.letter == 'I' || x == 0 {
		return x, err
	}
	if !strings.Contains(field, ".") {
		// Under F this is a common way to save columns. Elsewhere it may as well be C's %g, which means no such thing.
		if d.letter != 'F' && d.decimals > 0 {
			return 0, at.errorf("%s has no decimal point, so Fortran would take its last %d digits for decimals: write the point", quote(field), d.decimals)
		}
		shift -= d.decimals
	}
	if shift == 0 {
		return x, nil
	}
	exponent, _ := strconv.Atoi(span(field, exponentAt+1, len(field))) // an absent one counts as 0
	return at.real(fmt.Sprintf("%se%d", field[:exponentAt], exponent+shift))
}
