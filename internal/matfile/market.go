package matfile

import (
	"io"
	"math"
	"strings"
	"sync"

	"github.com/pselinv/pselinv/internal/sys/host"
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
	entries []entry
	err     error
}

func openMarket(src *source, options Options) (parser, error) {
	m := &market{Header: options.start(MatrixMarket), s: src.scan(src.in), skipValues: options.PatternOnly, pieces: make([]piece, max(options.Threads, 1))}
	if err := m.banner(); err != nil {
		return nil, err
	}
	if err := m.size(src.size); err != nil {
		return nil, err
	}
	m.row, m.lastLine = m.firstRow(), m.s.line
	return m, nil
}

func (m *market) banner() error {
	line, err := m.s.nextLine()
	if err != nil {
		return m.s.early(err, "the banner")
	}
	words := strings.Fields(strings.ToLower(strings.TrimLeft(line, "% \t")))
	if len(words) != 5 || words[0] != "matrixmarket" {
		return m.s.errorf("expected a banner such as %q, found %s", usualBanner, quote(line))
	}
	unknown := func(k int, choices string) error {
		return m.s.errorf("the banner has %s where it needs %s", quote(words[k]), choices)
	}
	switch words[1] {
	case "matrix":
	case "vector":
		return m.s.errorf("the file holds a vector, which is not square; as a right-hand side, declare it a matrix of one column")
	default:
		return unknown(1, "matrix")
	}
	if m.Dense = words[2] == "array"; !m.Dense && words[2] != "coordinate" {
		return unknown(2, "coordinate or array")
	}
	switch m.kindLine = m.s.line; words[3] {
	case "real", "double", "integer", "unsigned-integer":
	case "complex":
		m.Complex = true
	case "pattern":
		m.NoValues = true
	default:
		return unknown(3, "real, integer, complex or pattern")
	}
	if m.Dense && m.NoValues {
		return m.s.errorf("an array has no values if it is a pattern")
	}
	for m.Symmetry = range Hermitian + 1 {
		if strings.EqualFold(words[4], m.Symmetry.String()) {
			return nil
		}
	}
	return unknown(4, "general, symmetric, skew-symmetric or hermitian")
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
	return m.setSize(m.s.place, size[0], size[1], size[2], bound/lineBytes)
}

// firstRow returns where an array's current column starts.
func (m *market) firstRow() int32 {
	switch m.Symmetry {
	case General:
		return 0
	case Skew:
		return m.col + 1
	}
	return m.col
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
	var group sync.WaitGroup
	at := m.s.place
	for k := range m.pieces {
		end := len(text) / (len(m.pieces) - k)
		for end < len(text) && text[end] != '\n' {
			end++
		}
		lines, first := text[:end], at
		group.Go(func() {
			defer host.Worker()()
			m.pieces[k] = m.parseLines(lines, first, m.pieces[k].entries[:0])
		})
		if text = text[end:]; len(text) > 0 {
			at.line += int64(strings.Count(lines, "\n"))
		}
	}
	group.Wait()
}

func (m *market) parseLines(text string, at place, entries []entry) piece {
	indices := 2
	if m.Dense {
		indices = 0
	}
	want := indices + m.parts()
	words := make([]string, 0, 4)
	for ; len(text) > 0; at.line++ {
		var line string
		line, text, _ = strings.Cut(text, "\n")
		line, _, _ = strings.Cut(line, "%")
		if words = appendWords(words[:0], line); len(words) == 0 {
			continue
		}
		if len(words) != want {
			return piece{entries, at.errorf("an entry needs %s, and this line has %d: %s", m.entryShape(), len(words), quote(line))}
		}
		e, err := m.parseEntry(at, words[:indices], words[indices:])
		if err != nil {
			return piece{entries, err}
		}
		entries = append(entries, e)
	}
	return piece{entries, nil}
}

func (m *market) entryShape() string {
	if m.Dense {
		return [...]string{1: "1 number", 2: "2 numbers (real and imaginary part)"}[m.parts()]
	}
	return [...]string{"2 numbers (row, column)", "3 numbers (row, column, value)", "4 numbers (row, column, real and imaginary part)"}[m.parts()]
}

func (m *market) parseEntry(at place, indices, values []string) (e entry, err error) {
	position := [2]int64{1, 1} // an array's is filled in later
	for k := 0; k < len(indices) && err == nil; k++ {
		position[k], err = at.integer(indices[k])
	}
	var parts [2]float64
	for k := 0; k < len(values) && !m.skipValues && err == nil; k++ {
		parts[k], err = at.real(values[k])
	}
	if err != nil {
		return e, err
	}
	return m.entry(at, position[0], position[1], complex(parts[0], parts[1]))
}
