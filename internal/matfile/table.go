package matfile

import (
	"cmp"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
)

// Layout is what the rows of a table stand for.
type Layout int

// The layouts. The zero value lets the table decide.
const (
	Triplets Layout = 1 + iota // an entry each: row, column and value
	Full                       // a row of the matrix each
)

// TableOptions settle what a table of numbers, such as a CSV file, may leave open.
type TableOptions struct {
	Layout  Layout
	Base    *int64 // 0 or 1, where the indices start; nil lets the table decide
	Decimal byte   // '.', ',' or 0
	Skip    int    // lines at the top
	Exact   bool   // the numbers start right after those
}

// table parses triplets and CSV. A survey comes first, since such a file says little of itself.
type table struct {
	Header
	TableOptions
	*splitter
	heading
	survey
	src     *source
	at      place             // of the first row
	octave  map[string]string // what Octave's comments declare
	mark    byte              // the decimal one
	settled bool              // the mark is known
	named   bool              // the heading names the axes
	axes    [2]int            // the columns of triplets that hold the indices
	values  []int             // and those that hold the value
	notes   []int             // and those that hold text
	size    [2]int64          // rows and columns as declared, or 0
	whole   bool              // the file declares that no triangle is left out

	in    *scanner
	count int64 // rows read
}

func openTable(src *source, options Options) (parser, error) {
	t := &table{Header: options.start(Table), TableOptions: options.Table, src: src, at: src.at(), octave: map[string]string{}}
	t.mark, t.settled = cmp.Or(t.Decimal, '.'), t.Decimal != 0
	titles, rows, err := t.readOpening()
	if err != nil {
		return nil, err
	}
	separators := ";\t|, "
	if kind := t.octave["type"]; kind != "" && !octaveType.MatchString(kind) {
		return nil, src.at().errorf("the file is Octave's text of the type %s, which cannot be read: save it with -v7", quote(kind))
	} else if kind != "" {
		t.Exact, t.mark, t.settled, separators, titles = true, '.', true, " ", nil
	} else if t.role == Vectors && !strings.Contains(rows[0], `"`) &&
		(t.Decimal == ',' || slices.ContainsFunc(rows, func(row string) bool { return !strings.Contains(row, ",") })) {
		separators = ";\t| " // 1,5 is one number
	}
	t.splitter = newSplitter(findSeparator(rows, separators))
	if t.heading = t.findHeading(titles, rows); t.numeric {
		t.at.line++
	}
	i, j := findAxes(t.names)
	if t.named, t.axes = min(i, j) >= 0, [2]int{0, 1}; t.named {
		t.axes = [2]int{i, j}
	} else if i == 1 || j == 0 {
		t.axes = [2]int{1, 0}
	}
	if err = t.look(); err == nil && t.mark == ',' && t.Decimal == 0 {
		err = t.look() // the cells above the one that settled the mark were read with a point
	}
	if err == nil && !t.settled {
		err = t.ambiguousMarks
	}
	if err == nil {
		err = t.describe(options.Name)
	}
	t.in = src.rescan()
	return t, err
}

func (t *table) skipFlag() string {
	return [...]string{Square: "--skip-lines", Positions: "--pattern-skip-lines", Vectors: "--rhs-skip-lines"}[t.role]
}

func (t *table) describe(name string) (err error) {
	if err = t.takeFirstRow(); err == nil && t.octave["type"] != "" {
		err = t.followOctave()
	}
	if err == nil {
		t.Dense, err = t.isFull()
	}
	if err == nil && t.Dense {
		err = t.describeFull()
	} else if err == nil {
		err = t.describeTriplets(name)
	}
	if name == t.octave["name"] {
		t.src.asked = ""
	}
	return cmp.Or(err, t.checkLabels())
}

// takeFirstRow adds the first row to the survey, unless it is a size or numbers the columns.
func (t *table) takeFirstRow() error {
	width, open := int64(t.width), t.names == nil && t.rows > 0 && !t.Exact
	unsure := func(what string) error {
		return t.at.errorf("it is ambiguous whether this row is data or %s: give %s %d to keep it, or %[2]s %[4]d to drop it", what, t.skipFlag(), t.at.line-1, t.at.line)
	}
	indexed := t.unfit == nil && width <= 4 && t.Layout != Full && t.role != Vectors
	if size, _ := t.at.integers(t.first); open && t.mayBeSize() {
		n, count, most := size[0], size[2], max(t.most[0], t.most[1])
		fits := indexed && n >= most && (t.rows+1 != width || t.Layout == Triplets)
		// As an entry, the row would repeat the last one on the diagonal.
		repeats := t.lastDiagonal == most && n <= most+1
		switch {
		case len(size) != t.width || fits && count == t.rows && repeats:
			return t.followSize(size)
		case fits && (count == t.rows || t.role == Square && count >= n && (t.restarts && count/max(n, 1) <= n || repeats && n == most)):
			return unsure("a size line, perhaps with the wrong number of entries")
		}
	}
	surplus := open && t.rows == cmp.Or(int64(t.wantedRows), width) && isPlain(t.first...) && (!indexed || width == 2 && t.role == Square)
	switch numbers := open && countsUp(t.first, 0); {
	case surplus && numbers && t.role == Square && width > 1: // as pandas writes it; nothing else makes the table square
		t.at.line++
	case surplus && !indexed:
		return t.at.errorf("the table has one row too many; if this one is a heading, give %s %d", t.skipFlag(), t.at.line)
	case numbers && indexed && width > 2 && t.role == Square && t.rows+1 != width:
		return unsure("a heading that numbers the columns")
	default:
		t.add(t.at, t.first)
	}
	return nil
}

// followSize takes n, n, the entries and CHOLMOD's stype, under which one triangle stands for a symmetric or Hermitian matrix.
func (t *table) followSize(size []int64) error {
	if size[2] != t.rows {
		return t.at.errorf("the line declares %d entries, but %d follow; if it is no size line, give %s %d", size[2], t.rows, t.skipFlag(), t.at.line)
	}
	t.size, t.Layout, t.whole = [2]int64{size[0], size[1]}, Triplets, len(size) == 4
	if t.whole && size[3] != 0 {
		if t.Symmetry = Symmetric; t.width == 4 {
			t.Symmetry = Hermitian
		}
	}
	t.at.line++
	return nil
}

var octaveType = regexp.MustCompile(`^(?:global )?(?:(?:sparse |float )?(?:complex )?|sparse bool )matrix$`)

// followOctave takes the layout and the size from the comments, and checks them.
func (t *table) followOctave() error {
	at := t.src.at()
	size, err := at.integers([]string{t.octave["rows"], t.octave["columns"], cmp.Or(t.octave["nnz"], "0")})
	if err != nil {
		return at.errorf("the file is Octave's text, but does not declare its rows and columns: save a matrix with -v7")
	}
	t.size, t.Layout, t.Base, t.whole = [2]int64{size[0], size[1]}, Triplets, new(int64(1)), true
	if !strings.Contains(t.octave["type"], "sparse") {
		if t.Layout = Full; t.size != [2]int64{t.rows, int64(t.width)} {
			return at.errorf("the file declares %d rows and %d columns, but has %d and %d", size[0], size[1], t.rows, t.width)
		}
	} else if size[2] != t.rows {
		return at.errorf("the file declares %d entries (nnz), but has %d: it is truncated, or was edited", size[2], t.rows)
	}
	return nil
}

// isFull decides the layout. Only a square of up to four columns can have either. A wider one may just have letters above its columns.
func (t *table) isFull() (bool, error) {
	width := int64(t.width)
	square := t.rows == width && (t.wantedRows == 0 || t.wantedRows == t.width)
	switch {
	case t.role == Vectors && t.size[0] == 0:
		return !t.named, nil
	case t.Layout != 0:
		return t.Layout == Full, nil
	case t.rows == 1 && width == 1: // more likely what is left of some other file
		return false, t.at.errorf("the file holds a single number: if that is the matrix, give --table dense")
	case !square || t.labelled && slices.Equal(t.labels, t.names):
		return square, nil
	case t.named:
		return width > 4 && isNumber(t.first[width-1]), nil
	case width > 4 || t.unfit != nil || max(t.most[0], t.most[1]) > width || t.role == Square && (width == 2 || t.most[0] != t.most[1]):
		return true, nil
	}
	return false, t.src.at().errorf("it is ambiguous whether the table is a %d x %[1]d matrix or %[1]d entries with their indices: give --table dense or --table triplets", width)
}

// splitDecimals reports whether the last two columns could be one, with decimal commas that nothing marks as such.
func (t *table) splitDecimals() bool {
	return t.Comma == ',' && t.Decimal != '.' && t.names == nil && !t.fraction && t.decimals
}

func (t *table) describeFull() error {
	at, width := t.src.at(), int64(t.width)
	if t.role == Vectors && width == 2 && t.rows == int64(t.wantedRows) && t.splitDecimals() {
		return at.errorf("it is ambiguous whether the rows hold two numbers, or one with a decimal comma: give --decimal point or --decimal comma")
	}
	t.Complex = slices.Contains(t.complex, true)
	return t.setSize(at, t.rows, width, t.rows*width, math.MaxInt64)
}

// findValues sets the columns of triplets that hold the value: none, one, or the real and the imaginary part.
func (t *table) findValues(name string) error {
	var candidates []candidate
	for k := range t.width {
		switch {
		case k == t.axes[0] || k == t.axes[1]:
		case t.named && !imaginaryName.MatchString(t.names[k]) && k > 2 && !isNumber(t.first[k]):
			t.notes = append(t.notes, k)
		default:
			if t.values = append(t.values, k); t.names != nil {
				candidates = append(candidates, candidate{name: t.names[k]})
			}
		}
	}
	is := func(pattern *regexp.Regexp, k int) bool { return pattern.MatchString(candidates[k].name) }
	switch {
	case t.names == nil, name == "" && len(t.values) < 2:
		return nil
	case name != "" || len(t.values) > 2:
	case is(imaginaryName, 0) && !is(imaginaryName, 1):
		slices.Reverse(t.values)
		return nil
	case is(imaginaryName, 1) && !is(imaginaryName, 0), is(defaultName, 0) && is(defaultName, 1):
		return nil
	}
	k, err := choose(t.src.at(), name, candidates)
	if err == nil {
		t.values, t.src.asked = t.values[k:k+1], ""
	}
	return err
}

// describeTriplets takes the size from the file, the caller, or the largest indices.
func (t *table) describeTriplets(name string) (err error) {
	at := t.src.at()
	if t.width < 2 || t.width > 4 && !t.named {
		return at.errorf("the table is %d x %d, which is not square; nor is it triplets (row, column, value)%s", t.rows, t.width, t.numberedHint())
	}
	if t.role != Positions {
		err = t.findValues(name)
	}
	written, parts := slices.ContainsFunc(t.values, func(k int) bool { return t.complex[k] }), len(t.values) == 2
	t.NoValues, t.Complex = len(t.values) == 0, parts || written
	size, rows, cols := cmp.Or(t.size[0], int64(t.wantedRows)), t.most[0], t.most[1]
	// Without a size, the first row of a matrix is taken to hold something: otherwise it is singular.
	switch t.FromZero = *cmp.Or(t.Base, &t.least) == 0; {
	case t.unfit != nil || err != nil:
		return cmp.Or(t.unfit, err)
	case parts && written:
		return at.errorf("two columns follow the indices, so they should be a real and an imaginary part, but they hold complex numbers")
	case parts && t.splitDecimals():
		return at.errorf("it is ambiguous whether the last two columns are real and imaginary parts or numbers with decimal commas: " +
			"give --decimal point for the first, or separate the columns by semicolons")
	case t.Base == nil && !t.FromZero && (size == 0 && t.least > 1 || size > 0 && rows < size && (cols < size || t.role == Vectors)):
		return at.errorf("it is ambiguous whether the indices count from 0 or from 1, since they run from %d to %d: give --index-base 0 or --index-base 1", t.least, max(rows, cols))
	}
	if rows, cols = cmp.Or(size, rows+1-t.base()), cols+1-t.base(); t.role != Vectors {
		cols = cmp.Or(size, cols)
	}
	if cols = cmp.Or(t.size[1], cols); rows != cols && t.role != Vectors {
		return at.errorf("the matrix is %d x %d, which is not square%s", rows, cols, t.numberedHint())
	}
	t.oneTriangle = t.lower != t.upper && !t.whole
	return t.setSize(at, rows, cols, t.rows, math.MaxInt64)
}

// numberedHint is for a first column that may count the rows, as pandas and R do.
func (t *table) numberedHint() string {
	if t.most[0] == t.rows || t.most[0] == t.rows-1 {
		return "; if the first column only numbers the rows, save the table without it"
	}
	return ""
}

func (t *table) read(batch []entry) ([]entry, error) {
	for ; len(batch) < batchEntries; t.count++ {
		cells, err := t.nextRow(t.in)
		if err == io.EOF && t.count == t.rows {
			break
		} else if err == io.EOF || err == nil && (t.count == t.rows || len(cells) != t.width) {
			return nil, t.in.errorf("the file changed while it was read")
		}
		for k := 0; t.Dense && k < t.width && err == nil; k++ {
			e := entry{row: int32(t.count), col: int32(k), line: t.in.line}
			e.value, err = t.in.cell(cells[k], t.mark)
			batch = append(batch, e)
		}
		if !t.Dense && err == nil {
			batch, err = t.appendTriplet(batch, t.in.place, cells)
		}
		if err != nil {
			return nil, err
		}
	}
	return batch, nil
}

func (t *table) appendTriplet(batch []entry, at place, cells []string) ([]entry, error) {
	i, j, err := t.indices(at, cells)
	var parts [2]complex128
	for k := 0; k < len(t.values) && err == nil; k++ {
		parts[k], err = at.cell(cells[t.values[k]], t.mark)
	}
	for _, k := range t.notes {
		if cells[k] != "" && isNumber(cells[k]) {
			return nil, at.errorf("%s stands in a column that has text or an empty cell in line %d", quote(cells[k]), t.at.line)
		}
	}
	if len(t.values) == 2 {
		parts[0] = complex(real(parts[0]), real(parts[1]))
	}
	e, outside := t.entry(at, i, j, parts[0])
	return append(batch, e), cmp.Or(err, outside)
}
