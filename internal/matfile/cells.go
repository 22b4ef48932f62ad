package matfile

import (
	"encoding/csv"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// splitter cuts lines into cells, one at a time so that a stray quote cannot swallow the lines below.
// The separator ' ' stands for any run of blanks.
type splitter struct {
	*csv.Reader
	line strings.Reader
}

func newSplitter(separator rune) *splitter {
	s := new(splitter)
	s.Reader = csv.NewReader(&s.line)
	s.Comma, s.FieldsPerRecord, s.LazyQuotes, s.TrimLeadingSpace, s.ReuseRecord = separator, -1, true, separator != '\t', true
	return s
}

// split drops the empty cells at a line's end. The slice lasts until the next call.
func (s *splitter) split(line string) []string {
	if s.Comma == ' ' {
		line = strings.ReplaceAll(line, "\t", " ")
	}
	s.line.Reset(strings.TrimSuffix(line, "\x1a"))
	cells, _ := s.Read() // with lazy quotes, only an empty line fails
	for k := range cells {
		cells[k] = strings.TrimSpace(cells[k])
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// margin counts the empty cells that a row starts with.
func margin(cells []string) int {
	return max(slices.IndexFunc(cells, func(cell string) bool { return cell != "" }), 0)
}

// findSeparator returns the one of the separators under which the rows have the most numbers and the fewest other cells.
func findSeparator(rows []string, separators string) rune {
	scores := map[rune]int{}
	for _, separator := range separators {
		s := newSplitter(separator)
		for _, row := range rows {
			cells := s.split(row)
			for _, cell := range cells[margin(cells):] {
				if isNumber(cell) {
					scores[separator] += 2
				} else if len(cells) == 1 || cell == "" || separator == ' ' {
					scores[separator]--
				}
			}
		}
	}
	used := slices.DeleteFunc([]rune(separators), func(r rune) bool { return r != ' ' && !strings.ContainsRune(strings.Join(rows, ""), r) })
	return slices.MaxFunc(used, func(a, b rune) int { return scores[a] - scores[b] })
}

// grouped matches a number with marks between its thousands, by its decimal mark. U+FFFD is a no-break space in a legacy code page.
var grouped = map[byte]*regexp.Regexp{
	'.': regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(?:[, '’\x{a0}\x{2009}\x{202f}\x{fffd}]\d{3})+(?:\.\d*)?$`),
	',': regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(?:[. '’\x{a0}\x{2009}\x{202f}\x{fffd}]\d{3})+(?:,\d+)?$`),
}

// spacedSign is the sign in 1 + 2i.
var spacedSign = regexp.MustCompile(` ([+-]) ([^ ]+[ij]\)?)$`)

// isComplex reports whether a cell is written like 1+2i, or (1+2j).
func isComplex(cell string) bool {
	cell = strings.TrimSuffix(cell, ")")
	return len(cell) > 1 && (cell[len(cell)-1] == 'i' || cell[len(cell)-1] == 'j')
}

// cell reads a number that has the given decimal mark.
func (p place) cell(cell string, decimal byte) (complex128, error) {
	text, other := cell, rune('.'+','-decimal)
	unusual := func(c rune) bool { return c == other || c == ' ' || c == '\'' || c >= utf8.RuneSelf }
	if strings.ContainsFunc(text, unusual) {
		if text = strings.ReplaceAll(text, "−", "-"); grouped[decimal].MatchString(text) {
			text = strings.Join(strings.FieldsFunc(text, unusual), "")
		}
		if text = spacedSign.ReplaceAllString(text, "$1$2"); strings.ContainsFunc(text, unusual) {
			return 0, p.errorf("%s is not a number with a decimal %s", quote(cell), map[byte]string{'.': "point", ',': "comma"}[decimal])
		}
	}
	if decimal == ',' && !strings.HasSuffix(text, ",") {
		text = strings.Replace(text, ",", ".", 2)
	}
	if cell == "" {
		return 0, p.errorf("a cell is empty: write 0 if that is meant")
	}
	if isComplex(text) {
		if v, err := strconv.ParseComplex(strings.Replace(text, "j", "i", 1), 128); err == nil && finite(real(v)) && finite(imag(v)) {
			return v, nil
		}
	}
	x, err := p.real(text)
	return complex(x, 0), err
}

// isNumber reports whether a cell is a number under either decimal mark.
func isNumber(cell string) bool {
	return slices.ContainsFunc([]byte(".,"), func(mark byte) bool {
		_, err := place{}.cell(cell, mark)
		return err == nil
	})
}

// punctuation is what may stand between cells under any separator.
const punctuation = " \t\v\f\x1a,;|\"\u00a0"

// spreadsheetError is what a spreadsheet shows in place of a number, such as #N/A, #REF! or ####.
var spreadsheetError = regexp.MustCompile(`^#(?:N/?[AV]|[A-Z/0]+[!?]|#*[,;|\t] *[-\d#])`)

func isComment(line string) bool {
	line = trimLeft(line)
	return line[0] == '%' || line[0] == '#' && !spreadsheetError.MatchString(line)
}

func isEmptyRow(line string) bool {
	return line[0]-'0' >= 10 && strings.Trim(line, punctuation) == ""
}
