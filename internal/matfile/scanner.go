package matfile

import (
	"bufio"
	"bytes"
	"io"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// longestLine bounds a line, or a word where lines mean nothing.
const longestLine = 4 << 20

// asText follows a byte-order mark. Other bytes pass as they are, since numbers are ASCII in every code page.
func asText(in io.Reader) io.Reader {
	return transform.NewReader(in, unicode.BOMOverride(transform.Nop))
}

// scanner cuts text into lines or words. Its place is the line of the latest piece. At the end of the text it returns io.EOF.
type scanner struct {
	place
	in     *bufio.Reader
	unread string // with LF for CR and CRLF
	passed int64  // line ends before unread
	open   bool   // the latest line had no line end
}

func (s *source) scan(text io.Reader) *scanner {
	return &scanner{place: s.at(), in: bufio.NewReaderSize(text, headBytes+int(min(s.size, longestLine-headBytes)))}
}

// rescan needs data.
func (s *source) rescan() *scanner { return s.scan(asText(io.NewSectionReader(s.data, 0, s.size))) }

// fill makes unread hold some text, which ends with the file or with one of the breaks.
func (s *scanner) fill(breaks string) error {
	if s.unread != "" {
		return nil
	}
	here := place{s.name, s.passed + 1}
	block, err := s.in.Peek(s.in.Size())
	switch {
	case err == nil:
		end := bytes.LastIndexAny(bytes.TrimSuffix(block, []byte{'\r'}), breaks) // an LF may follow
		if block = block[:end+1]; end < 0 {
			return here.errorf("the line is too long (over %d bytes)", longestLine)
		}
	case err != io.EOF:
		return here.explain(err)
	case len(block) == 0:
		return io.EOF
	}
	s.unread = strings.ReplaceAll(strings.ReplaceAll(string(block), "\r\n", "\n"), "\r", "\n")
	_, err = s.in.Discard(len(block))
	return err
}

// nextLine returns the next line that is not blank.
func (s *scanner) nextLine() (line string, err error) {
	for trimLeft(line) == "" {
		if err := s.fill("\r\n"); err != nil {
			return "", err
		}
		var ended bool
		line, s.unread, ended = strings.Cut(s.unread, "\n")
		s.passed++
		s.line, s.open = s.passed, !ended
	}
	return line, nil
}

// nextLines returns as many whole lines as are at hand. Its place is the first of them.
func (s *scanner) nextLines() (text string, err error) {
	err = s.fill("\r\n")
	text, s.unread, s.line = s.unread, "", s.passed+1
	s.passed += int64(strings.Count(text, "\n"))
	return text, err
}

// nextWord returns the next word, on whichever line.
func (s *scanner) nextWord() (word string, err error) {
	for word == "" {
		if err := s.fill("\r\n \t"); err != nil {
			return "", err
		}
		text := s.unread
		word, s.unread = cutWord(text)
		s.passed += int64(strings.Count(text[:len(text)-len(s.unread)], "\n"))
	}
	s.line = s.passed + 1
	return word, nil
}

// early turns the end of the text into an error that says what is missing.
func (s *scanner) early(err error, missing string) error {
	if err == io.EOF {
		return s.errorf("the file is truncated: it ends before %s", missing)
	}
	return err
}

var blank = [256]bool{' ': true, '\t': true, '\n': true, '\r': true, '\v': true, '\f': true, 0x1a: true} // 0x1a ends a DOS file

func trimLeft(text string) string {
	for text != "" && blank[text[0]] {
		text = text[1:]
	}
	return text
}

// cutWord returns the first word, which is empty if there is none, and the text after it.
func cutWord(text string) (word, rest string) {
	text = trimLeft(text)
	for k := range len(text) {
		if blank[text[k]] {
			return text[:k], text[k:]
		}
	}
	return text, ""
}

// appendWords appends the words of a line.
func appendWords(words []string, line string) []string {
	for word, rest := cutWord(line); word != ""; word, rest = cutWord(rest) {
		words = append(words, word)
	}
	return words
}

// span is text[from:to], without what lies beyond the text's end.
func span(text string, from, to int) string {
	return text[min(from, len(text)):min(max(from, to), len(text))]
}
