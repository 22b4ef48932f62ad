package matfile

import (
	"bytes"
	"errors"
	"math"
	"regexp"
	"strconv"
	"unsafe"
)

// view avoids a copy for each number. strconv keeps no reference to its argument.
func view(word []byte) string { return unsafe.String(unsafe.SliceData(word), len(word)) }

// quote shows a piece of a file in a message.
func quote(text []byte) string {
	const most = 40
	if text = bytes.TrimSpace(text); len(text) > most {
		return strconv.Quote(string(text[:most])) + "..."
	}
	return strconv.Quote(string(text))
}

// integer reads a whole number. Array languages write those as reals, too.
func (p place) integer(word []byte) (int64, error) {
	number, digits := int64(0), 0
	for ; digits < len(word) && word[digits]-'0' < 10; digits++ {
		number = 10*number + int64(word[digits]-'0')
	}
	if digits == len(word) && digits > 0 && digits < 19 {
		return number, nil
	}
	number, err := strconv.ParseInt(view(word), 10, 64)
	if err == nil {
		return number, nil
	}
	x, err := p.real(word)
	switch {
	case err != nil || x != math.Trunc(x):
		return 0, p.errorf("%s is not a whole number", quote(word))
	case math.Abs(x) >= 1<<53:
		return 0, p.errorf("the number %s is too large", quote(word))
	}
	return int64(x), nil
}

// integers reads all the words as whole numbers.
func (p place) integers(words [][]byte) (numbers []int64, err error) {
	numbers = make([]int64, len(words))
	for k := 0; k < len(words) && err == nil; k++ {
		numbers[k], err = p.integer(words[k])
	}
	return numbers, err
}

// letterless is how Fortran writes an exponent of three digits.
var letterless = regexp.MustCompile(`^([+-]?\d*\.\d*)([+-]\d\d\d)$`)

// real reads a finite number in C's or Fortran's notation.
func (p place) real(word []byte) (float64, error) {
	text := view(word)
	// A failed parse is slow, so look where Fortran's D usually is.
	if k := len(word) - 4; k > 0 && word[k]|0x20 == 'd' && len(word) <= 40 && !bytes.ContainsAny(word, "xX") {
		var room [40]byte
		copy(room[:], word)
		room[k] = 'e'
		text = view(room[:len(word)])
	}
	x, err := strconv.ParseFloat(text, 64)
	if err != nil && errors.Is(err, strconv.ErrSyntax) {
		spelled := letterless.ReplaceAll(word, []byte("${1}e${2}"))
		if k := bytes.IndexAny(spelled, "dDqQ"); k >= 0 {
			spelled[k] = 'e'
		}
		x, err = strconv.ParseFloat(view(spelled), 64)
	}
	switch {
	case err == nil && finite(x):
		return x, nil
	case err == nil:
		return 0, p.errorf("the value %s is not finite (NaN or Inf)", quote(word))
	case errors.Is(err, strconv.ErrRange):
		return 0, p.errorf("the value %s overflows double precision", quote(word))
	case bytes.ContainsRune(word, ','):
		return 0, p.errorf("%s is not a number: write a decimal point, and separate numbers by blanks, not commas", quote(word))
	}
	return 0, p.errorf("%s is not a number", quote(word))
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
