package matfile

import (
	"cmp"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// What the columns of triplets are called.
var (
	rowName       = regexp.MustCompile(`^(?i:(?:i|ii|r|rows?|zeile|ligne|fila|riga)` + indexSuffix)
	columnName    = regexp.MustCompile(`^(?i:(?:j|jj|c|cols?|columns?|spalte|colonne|columna|colonna)` + indexSuffix)
	imaginaryName = regexp.MustCompile(`(?i)imag|(?:^|[\W_])im(?:$|[\W_])`)
	labelName     = regexp.MustCompile(`^(?i:|index|id|no\.?|#|unnamed: 0)$`)
	defaultName   = regexp.MustCompile(`^(?:(?i:v|x|var|col|column|\w+_)? ?\d+)?$`) // what a program calls a column that has no name
)

const indexSuffix = `[ _.-]?(?:index|indices|idx|ind|id|number|no)?(?: *[(\[].*[)\]])?)$`

// findAxes returns the columns that are named as the row and the column of an entry, or -1.
func findAxes(names []string) (row, col int) {
	return slices.IndexFunc(names, rowName.MatchString), slices.IndexFunc(names, columnName.MatchString)
}

var (
	dataStart = regexp.MustCompile(`^[\s",;|]*[-+]?\d[\d.]*"?(?: *[,;|\t] *[^ ]*$|[,;|\t][^ ]| +"?[-+]?\d+"? )`)
	notFinite = regexp.MustCompile(`^[-+]?(?i:nan|inf)$`)
	octaveKey = regexp.MustCompile(`^[#%] (name|type|nnz|rows|columns): (.*\S)`)
)

// isData tells a row of data, even one with bad cells or a long note, from a title.
func isData(line string, belowHeading bool) bool {
	cells, numbers := looseCells(line), 0
	for _, cell := range cells {
		if isNumber(cell) || notFinite.MatchString(cell) {
			numbers++
		}
	}
	return 2*numbers > len(cells) || belowHeading && numbers > 1 || dataStart.MatchString(line) || spreadsheetError.MatchString(trimLeft(line))
}

// looseCells cuts a line at all separators.
func looseCells(line string) []string {
	return strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(punctuation, r) })
}

// readOpening returns the lines of text above the numbers, and the first rows. It notes where those start, and what Octave declares.
func (t *table) readOpening() (titles, rows []string, err error) {
	const mostTitles, sampleBytes = 100, 1 << 10
	s, texts, headed, sampled := t.src.rescan(), 0, false, 0
	var none error
	for texts <= mostTitles && (len(rows) < 2 || sampled < sampleBytes) {
		line, err := s.nextLine()
		if err == io.EOF {
			break
		} else if err != nil {
			return nil, nil, err
		}
		if key := octaveKey.FindStringSubmatch(line); key != nil && rows == nil {
			t.octave[key[1]] = key[2]
		}
		switch {
		case s.line <= int64(t.Skip) || isEmptyRow(line) || isComment(line) && rows != nil:
		case rows != nil || !isComment(line) && (t.Exact || t.octave["type"] != "" || isData(line, headed)):
			rows, sampled, t.at.line = append(rows, line), sampled+len(line), cmp.Or(t.at.line, s.line)
		default:
			none = cmp.Or(none, s.errorf("%s: it has no banner such as %q and no row of numbers, and starts with %s", unknownFormat, usualBanner, quote(line)))
			if titles = append(titles[max(len(titles)-8, 0):], line); !isComment(line) {
				i, j := findAxes(looseCells(line))
				texts, headed = texts+1, headed || min(i, j) >= 0
			}
		}
	}
	if rows == nil {
		return nil, nil, cmp.Or(none, s.errorf("the table is empty"))
	}
	return titles, rows, nil
}

// heading is the names above a table's columns, and where those columns start.
type heading struct {
	names    []string
	margin   int  // columns on the left that are empty, or hold labels
	labelled bool // the last of those holds labels
	numeric  bool // the names look like a row
}

// align puts a line above a row, and reports whether it has a name for each column.
// The first column holds labels if the corner above it is empty, missing or named so, or if it starts with the next one's name.
func (t *table) align(title, line string) (h heading, aligned bool) {
	names := slices.Clone(t.split(title))
	row := t.split(line)
	h.margin = margin(row)
	if len(row) == 0 || len(names) <= h.margin {
		return h, false
	}
	first, quoted := row[h.margin], strings.HasPrefix(line, `"`) && strings.Count(line, `"`) == 2
	if len(names) == len(row)-1 && (quoted && strings.HasPrefix(title, `"`) || names[h.margin] == first && !slices.Contains(names[h.margin+1:], first)) {
		names = slices.Insert(names, h.margin, "") // R's write.table leaves the corner out
	}
	corner := names[h.margin]
	rowNames := corner == "Row" && !isNumber(first) && !slices.ContainsFunc(names, columnName.MatchString) // of MATLAB's writetable
	if len(names) > h.margin+1 && (labelName.MatchString(corner) || rowNames || names[h.margin+1] == first && !isNumber(corner)) {
		h.margin, h.labelled = h.margin+1, true
	}
	h.names = names[h.margin:]
	return h, len(names) == len(row)
}

// findHeading takes the last title that names the axes. Next comes a first row that shows by its labels or its quotes
// to be a heading of numbers, and last the title just above the first row.
func (t *table) findHeading(titles, rows []string) heading {
	found := heading{margin: margin(t.split(rows[0]))}
	for k, title := range slices.Backward(titles) {
		h, aligned := t.align(strings.TrimLeft(title, "%# "), rows[0])
		// Between blanks a name may be several words, so only the first two are sure to be above their columns.
		if i, j := findAxes(h.names); min(i, j) >= 0 && (aligned || t.Comma != ' ' || max(i, j) == 1) {
			return h
		}
		if aligned && k == len(titles)-1 && (h.labelled || !isComment(title)) {
			found = h
		}
	}
	if len(rows) > 1 && !t.Exact && !found.labelled {
		h, aligned := t.align(rows[0], rows[1])
		quoted := strings.Count(rows[0], `"`) == 2*len(h.names) && !strings.Contains(rows[1], `"`) && isPlain(h.names...)
		if h.numeric = aligned && (h.labelled || quoted); h.numeric {
			return h
		}
	}
	return found
}

// isPlain reports whether cells hold only digits.
func isPlain(cells ...string) bool { return strings.Trim(strings.Join(cells, ""), "0123456789") == "" }

// countsUp reports whether cells number their places.
func countsUp(cells []string, first int) bool {
	for k, cell := range cells {
		if cell != strconv.Itoa(first+k) {
			return false
		}
	}
	return true
}

// checkLabels refuses rows in another order than the columns, and a heading that may be a row whose first cell was lost.
func (t *table) checkLabels() error {
	switch {
	case !t.labelled || t.role == Vectors || slices.Equal(t.labels, t.names):
	case t.Dense && slices.Equal(slices.Sorted(slices.Values(t.labels)), slices.Sorted(slices.Values(t.names))):
		return t.at.errorf("the rows have the labels of the columns in another order: sort both alike")
	case t.numeric && isNumber(t.labels[0]) && !countsUp(t.names, 0) && !countsUp(t.labels, 0) && !countsUp(t.labels, 1):
		return t.at.errorf("the line above lacks its first number; if it is a heading, give the rows the same labels as the columns")
	}
	return nil
}
