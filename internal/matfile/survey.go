package matfile

import (
	"cmp"
	"io"
	"math"
	"slices"
	"strings"
)

// survey is what one pass over a table finds. The first row is kept apart, since it may turn out to be a size or a heading.
type survey struct {
	first    []string
	rows     int64 // the others
	width    int
	labels   []string // the first few
	complex  []bool   // for each column
	fraction bool     // the last two columns cannot be the halves of a number with a decimal comma
	decimals bool     // the last column is not all zeros

	// These hold if the table is triplets.
	unfit          error    // the first cell that is no index
	least          int64    // of all indices
	most           [2]int64 // row and column
	lastDiagonal   int64
	restarts       bool // the second row lies in the matrix's first row or column
	lower, upper   bool
	ambiguousMarks error // the first cell that the other decimal mark would read as another number
}

// nextRow returns the cells of a row, without its margin, and at least one for each name.
func (t *table) nextRow(s *scanner) ([]string, error) {
	for {
		line, err := s.nextLine()
		if err != nil {
			return nil, err
		}
		if name, starts := strings.CutPrefix(line, "# name: "); starts && strings.TrimSpace(name) != t.octave["name"] {
			return nil, s.errorf("the file is Octave's text with several variables: save one alone, or all with -v7")
		}
		if s.line < t.at.line || isComment(line) || isEmptyRow(line) {
			continue
		}
		if strings.Contains(t.octave["type"], "complex") {
			line = octaveComplex.Replace(line)
		}
		cells := t.split(line)
		if left := t.margin - margin(cells); left > 1 || left == 1 && !t.labelled || len(cells) <= t.margin {
			return nil, s.errorf("the row starts or ends further left than the first one: if that has empty cells, write 0 in them")
		}
		if t.labelled && len(t.labels) < len(t.names) {
			t.labels = append(t.labels, strings.Clone(cells[t.margin-1]))
		}
		cells = cells[t.margin:]
		return append(cells, make([]string, max(len(t.names)-len(cells), 0))...), nil
	}
}

// octaveComplex turns (1,-2) into 1-2i.
var octaveComplex = strings.NewReplacer("(", "", ",-", "-", ",", "+", ")", "i")

// look makes the pass.
func (t *table) look() error {
	t.survey = survey{least: math.MaxInt64}
	s := t.src.rescan()
	for count := 0; ; count++ {
		cells, err := t.nextRow(s)
		if err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		if count == 0 {
			t.at, t.first = s.place, slices.Clone(cells)
		}
		if count == 0 || count == 1 && t.mayBeSize() {
			t.width, t.complex = len(cells), make([]bool, len(cells))
		}
		if len(cells) > len(t.names) && t.named {
			return s.errorf("the row has %d numbers under a heading of %d columns: name every column, and use semicolons with decimal commas", len(cells), len(t.names))
		} else if len(cells) != t.width {
			return s.errorf("the row has %d numbers, and line %d has %d; if that is a title or a size, give %s %[2]d", len(cells), t.at.line, t.width, t.skipFlag())
		}
		if t.settleDecimal(s.place, cells); count > 0 {
			t.add(s.place, cells)
		}
	}
}

// settleDecimal takes the mark from the first number that can be read only one way.
func (t *table) settleDecimal(at place, cells []string) {
	for k := 0; k < len(cells) && !t.settled; k++ {
		if !strings.ContainsAny(cells[k], ".,") {
			continue
		}
		x, point := at.cell(cells[k], '.')
		y, comma := at.cell(cells[k], ',')
		if t.settled = (point == nil) != (comma == nil); t.settled && comma == nil {
			t.mark = ','
		}
		// A point is taken for a decimal point, except among semicolons, which go with decimal commas.
		if point == nil && comma == nil && t.ambiguousMarks == nil && (t.Comma == ';' || strings.Contains(cells[k], ",")) {
			t.ambiguousMarks = at.errorf("%s is ambiguous, since it may be %g or %g: give --decimal point or --decimal comma", quote(cells[k]), real(x), real(y))
		}
	}
}

func (t *table) add(at place, cells []string) {
	t.rows++
	for k, cell := range cells {
		t.complex[k] = t.complex[k] || isComplex(cell)
	}
	if last := len(cells) - 1; last > 0 && !t.fraction {
		t.fraction = !isPlain(strings.TrimPrefix(cells[last-1], "-"), cells[last])
		t.decimals = t.decimals || strings.Trim(cells[last], "0") != ""
	}
	if t.unfit != nil {
		return
	}
	i, j, err := t.indices(at, cells)
	if t.unfit = err; t.rows == 1 {
		t.restarts = min(i, j) <= 1
	}
	t.least, t.most = min(t.least, i, j), [2]int64{max(t.most[0], i), max(t.most[1], j)}
	if t.lower, t.upper = t.lower || i > j, t.upper || i < j; i == j {
		t.lastDiagonal = max(t.lastDiagonal, i)
	}
}

// indices reads the position of a triplet.
func (t *table) indices(at place, cells []string) (row, col int64, err error) {
	var position [2]int64
	if len(cells) < 2 {
		return 0, 0, at.errorf("the row has no two indices")
	}
	for axis, k := range t.axes {
		v, bad := at.cell(cells[k], t.mark)
		if x := real(v); x < 0 || x != math.Trunc(x) || x > math.MaxInt32 || imag(v) != 0 {
			bad = at.errorf("%s is not an index, so the table is not triplets (row, column, value); nor is it a square of numbers", quote(cells[k]))
		}
		position[axis], err = int64(real(v)), cmp.Or(err, bad)
	}
	return position[0], position[1], err
}

// mayBeSize reports whether the first row looks like n, n and a count, and perhaps CHOLMOD's stype.
func (t *table) mayBeSize() bool {
	row := t.first
	fits := len(row) == 3 || len(row) == 4 && slices.Contains([]string{"-1", "0", "1"}, row[3])
	return fits && !t.Exact && t.names == nil && t.Layout != Full && t.role != Vectors && row[0] == row[1] && isPlain(row[:3]...)
}
