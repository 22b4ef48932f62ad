package matfile

import (
	"io"
	"regexp"
	"slices"
	"strings"
)

var pexsiStart = regexp.MustCompile(`^\s*(?:[+-]?\d+\s+){4}\d`)

// openNumbers reads text that is only numbers. What fits PEXSI's form, with its counts and pointers, is taken for that.
func openNumbers(src *source, options Options) (parser, error) {
	switch like := pexsiStart.MatchString(src.head); {
	case options.RealOnly && !like:
		return nil, src.at().errorf("the file is in neither of PEXSI's formats")
	case !like || options.Role == Vectors || options.Table.Exact:
		return openTable(src, options)
	}
	u := openPEXSIText(src, options)
	// Triplets that start with (1, 1) would leave the first column empty.
	if !options.RealOnly && (u.err != nil || u.starts[1] == 0) && isTabular(src.head) {
		return openTable(src, options)
	}
	return u, u.err
}

// isTabular reports whether the first lines are of one width, or lack the first line of PEXSI's form. A line of sizes may differ.
func isTabular(head string) bool {
	var widths []int
	for line := range strings.Lines(strings.ReplaceAll(head, "\r", "\n")) {
		if width := len(appendWords(nil, line)); width > 0 && strings.HasSuffix(line, "\n") && len(widths) < 4 {
			widths = append(widths, width)
		}
	}
	return len(widths) < 2 || widths[0] != 4 || widths[1] <= 4 && slices.Min(widths[1:]) == slices.Max(widths[1:])
}

// openPEXSIText reads numbers with any white space between them.
func openPEXSIText(src *source, options Options) *unpacker {
	u := newUnpacker(src, PEXSIText, options)
	var size [4]int64 // PEXSI reads only the first and the third
	open := func() func() complex128 {
		s := src.rescan()
		next := func() complex128 {
			word, err := s.nextWord()
			x, bad := s.real(word)
			u.at = s.place
			u.ok(s.early(err, "the last number that its header declares"))
			u.ok(bad)
			return complex(x, 0)
		}
		for k := range size {
			size[k] = u.whole(next, "sizes")()
		}
		return next
	}
	if open(); size[1] == 0 {
		size[1] = size[0]
	}
	u.ok(u.setSize(u.at, size[0], size[1], size[2], src.size/4))
	if u.err == nil && !options.RealOnly {
		u.ok(measurePEXSIText(src.rescan(), &u.Header))
	}
	u.textColumns(open, options.PatternOnly)
	return u
}

// measurePEXSIText tells the kind of the values by their number. A right-hand side may follow them.
func measurePEXSIText(s *scanner, h *Header) error {
	n := int64(h.N)
	values := -(4 + n + 1 + h.Stored)
	_, err := s.nextWord()
	for ; err == nil; _, err = s.nextWord() {
		values++
	}
	isReal, isComplex := values == h.Stored || values == h.Stored+n, values == 2*h.Stored || values == 2*(h.Stored+n)
	switch {
	case err != io.EOF:
		return err
	case values == 0 && h.Stored > 0:
		h.NoValues = true
	case values < h.Stored:
		return s.errorf("the file is truncated: a PEXSI matrix with %d rows and %d entries needs %d more numbers", n, h.Stored, h.Stored-values)
	case isReal && isComplex && h.Stored > 0:
		return s.errorf("cannot tell whether the last %d numbers are complex values, or real ones and a right-hand side: use Matrix Market", values)
	case !isReal && !isComplex:
		return s.errorf("%d numbers follow the row indices, where a PEXSI matrix with %d entries has %[2]d if real and %d if complex", values, h.Stored, 2*h.Stored)
	}
	h.Complex = isComplex && !isReal
	return nil
}
