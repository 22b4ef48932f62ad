package matfile

import "io"

// pexsiText reads PEXSI's text form: numbers with any white space between them.
type pexsiText struct {
	*scanner
	missing string
}

func openPEXSIText(in *stream, h *Header) (cursor, error) {
	c := &pexsiText{newScanner(in), "the end of the header"}
	var size [4]int64 // PEXSI reads only the first and the third
	for k := range size {
		var err error
		if size[k], err = c.integer(); err != nil {
			return nil, err
		}
	}
	if size[1] == 0 {
		size[1] = size[0]
	}
	h.Format = PEXSIText
	return c, h.setSize(c.place, size[0], size[1], size[2], in.bound/4)
}

// measure counts the numbers. A right-hand side may follow the values.
func (c *pexsiText) measure(h *Header) (bool, error) {
	n := int64(h.N)
	values := -(n + 1 + h.Stored)
	_, err := c.nextWord()
	for ; err == nil; _, err = c.nextWord() {
		values++
	}
	isReal, isComplex := values == h.Stored || values == h.Stored+n, values == 2*h.Stored || values == 2*(h.Stored+n)
	switch {
	case err != io.EOF:
		return false, err
	case values == 0 && h.Stored > 0:
		h.NoValues = true
	case values < h.Stored:
		return false, c.errorf("the file is truncated: a PEXSI matrix with %d rows and %d entries needs %d more numbers", n, h.Stored, h.Stored-values)
	case isReal && isComplex && h.Stored > 0:
		return false, c.errorf("cannot tell whether the last %d numbers are complex values, or real ones and a right-hand side: use Matrix Market", values)
	case !isReal && !isComplex:
		return false, c.errorf("%d numbers follow the row indices, where a PEXSI matrix with %d entries has %[2]d if real and %d if complex", values, h.Stored, 2*h.Stored)
	}
	return isComplex && !isReal, nil
}

func (c *pexsiText) begin(s section, _ int64) error {
	c.missing = "the last of the " + s.String()
	return nil
}

func (c *pexsiText) integer() (int64, error) {
	word, err := c.nextWord()
	if err != nil {
		return 0, c.early(err, c.missing)
	}
	return c.place.integer(word)
}

func (c *pexsiText) real() (float64, error) {
	word, err := c.nextWord()
	if err != nil {
		return 0, c.early(err, c.missing)
	}
	return c.place.real(word)
}

// finish has nothing to add to measure.
func (c *pexsiText) finish() error { return nil }

func (c *pexsiText) where() place { return c.place }
