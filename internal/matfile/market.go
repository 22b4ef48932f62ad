package matfile

import (
	"io"
	"math"
	"slices"
	"strings"

	"github.com/pselinv/pselinv/internal/sys/workers"
)

const usualBanner = "%%MatrixMarket matrix coordinate real general"

// market parses Matrix Market.
type market struct {
	Header
	s          *scanner
	skipValues bool
	pieces     []piece // one for each thread
	count      int64   // entries so far
	row, col   int32   // of an array's next entry
	lastLine   int64
}

// piece is the entries of some lines, up to the first bad one.
type piece struct {
	text    string
	at      place
	entries []entry
	err     error
}

func openMarket(src *source, options Options) (parser, error) {
	m := &market{Header: options.start(MatrixMarket), s: src.scan(src.in), skipValues: options.PatternOnly, pieces: make([]piece, max(options.Threads, 1))}
	if err := m.banner(); err != nil {
		return nil, err
	}
	return m, m.size(src.size)
}

// bannerWords are the choices for each word after the first. The symmetries are in the order of their constants.
var bannerWords = [][]string{
	{"matrix"}, {"coordinate", "array"}, {"real", "double", "integer", "unsigned-integer", "complex", "pattern"},
	{"general", "symmetric", "skew-symmetric", "hermitian"},
}

func (m *market) banner() error {
	line, err := m.s.nextLine()
	words := strings.Fields(strings.ToLower(strings.TrimLeft(line, "% \t")))
	switch {
	case err != nil:
		return m.s.early(err, "the banner")
	case len(words) != 5 || words[0] != "matrixmarket":
		return m.s.errorf("expected a banner such as %q, found %s", usualBanner, quote(line))
	case words[1] == "vector":
		return m.s.errorf("the file holds a vector, which is not square; as a right-hand side, declare it a matrix of one column")
	}
	for k, choices := range bannerWords {
		if !slices.Contains(choices, words[k+1]) {
			return m.s.errorf("the banner has %s where it needs %s", quote(words[k+1]), strings.Join(choices, " or "))
		}
	}
	m.Dense, m.Complex, m.NoValues = words[2] == "array", words[3] == "complex", words[3] == "pattern"
	m.Symmetry, m.kindLine = Symmetry(slices.Index(bannerWords[3], words[4])), m.s.line
	if m.Dense && m.NoValues {
		return m.s.errorf("an array has no values if it is a pattern")
	}
	return nil
}

func (m *market) size(bound int64) error {
	var words []string
	for len(words) == 0 {
		line, err := m.s.nextLine()
		if err != nil {
			return m.s.early(err, "the size line")
		}
		line, _, _ = strings.Cut(line, "%")
		words = appendWords(nil, line)
	}
	want, meaning, lineBytes := 3, "rows, columns and entries", int64(4)
	if m.Dense {
		want, meaning, lineBytes = 2, "rows and columns", 2
	}
	if len(words) != want {
		return m.s.errorf("the size line needs %d numbers (%s), and has %d", want, meaning, len(words))
	}
	size, err := m.s.integers(words)
	if err != nil {
		return err
	}
	if m.Dense {
		n, cols := min(max(size[0], 0), math.MaxInt32), min(max(size[1], 0), math.MaxInt32)
		size = append(size, [...]int64{General: n * cols, Symmetric: n * (n + 1) / 2, Skew: n * (n - 1) / 2, Hermitian: n * (n + 1) / 2}[m.Symmetry])
	}
	m.row, m.lastLine = m.firstRow(), m.s.line
	return m.setSize(m.s.place, size[0], size[1], size[2], bound/lineBytes)
}

// firstRow returns where an array's current column starts.
func (m *market) firstRow() int32 {
	return [...]int32{General: 0, Symmetric: m.col, Skew: m.col + 1, Hermitian: m.col}[m.Symmetry]
}

func (m *market) read(batch []entry) ([]entry, error) {
	for len(batch) == 0 {
		text, err := m.s.nextLines()
		if err == io.EOF && m.count < m.Stored {
			return nil, place{m.s.name, m.lastLine}.errorf("the file is truncated: it ends after %d of the %d entries that its header declares", m.count, m.Stored)
		} else if err == io.EOF {
			break
		} else if err != nil {
			return nil, err
		}
		m.parseInPieces(text)
		for _, p := range m.pieces {
			if left := m.Stored - m.count; int64(len(p.entries)) > left {
				return nil, place{m.s.name, p.entries[left].line}.errorf("too many entries: the header declares %d", m.Stored)
			}
			if p.err != nil {
				return nil, p.err
			}
			batch, m.count = append(batch, p.entries...), m.count+int64(len(p.entries))
		}
	}
	if len(batch) > 0 {
		m.lastLine = batch[len(batch)-1].line
	}
	for k := 0; m.Dense && k < len(batch); k++ {
		batch[k].row, batch[k].col = m.row, m.col
		if m.row++; int(m.row) == m.N {
			m.col++
			m.row = m.firstRow()
		}
	}
	return batch, nil
}

func (m *market) parseInPieces(text string) {
	at := m.s.place
	for k := range m.pieces {
		end := len(text) / (len(m.pieces) - k)
		for end < len(text) && text[end] != '\n' {
			end++
		}
		m.pieces[k] = piece{text: text[:end], at: at, entries: m.pieces[k].entries[:0]}
		text, at.line = text[end:], at.line+int64(strings.Count(text[:end], "\n"))
	}
	workers.Each(len(m.pieces), len(m.pieces), func(_, k int) { m.pieces[k] = m.parse(m.pieces[k]) })
}

func (m *market) parse(p piece) piece {
	words := make([]string, 0, 4)
	for line := range strings.Lines(p.text) {
		line, _, _ = strings.Cut(line, "%")
		if words = appendWords(words[:0], line); len(words) > 0 {
			var e entry
			if e, p.err = m.parseEntry(p.at, words); p.err != nil {
				break
			}
			p.entries = append(p.entries, e)
		}
		p.at.line++
	}
	return p
}

func (m *market) parseEntry(at place, words []string) (e entry, err error) {
	shape := []string{"row", "column", "value", "imaginary part"}[:2+m.parts()]
	if m.Dense {
		shape = shape[2:]
	}
	if len(words) != len(shape) {
		return e, at.errorf("an entry needs %d numbers (%s), and this line has %d: %s", len(shape), strings.Join(shape, ", "), len(words), quote(strings.Join(words, " ")))
	}
	position, indices := [2]int64{1, 1}, len(words)-m.parts() // an array's position is filled in later
	for k := 0; k < indices && err == nil; k++ {
		position[k], err = at.integer(words[k])
	}
	var parts [2]float64
	for k := indices; k < len(words) && !m.skipValues && err == nil; k++ {
		parts[k-indices], err = at.real(words[k])
	}
	if err != nil {
		return e, err
	}
	return m.entry(at, position[0], position[1], complex(parts[0], parts[1]))
}
