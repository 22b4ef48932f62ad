package matfile

import (
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// quote shows a piece of a file in a message.
func quote(text string) string {
	const most = 40
	if text = strings.TrimSpace(text); len(text) > most {
		return strconv.Quote(text[:most]) + "..."
	}
	return strconv.Quote(text)
}

// integer reads a whole number. Array languages write those as reals, too.
func (p place) integer(word string) (int64, error) {
	if number, err := strconv.Atoi(word); err == nil {
		return int64(number), nil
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
func (p place) integers(words []string) (numbers []int64, err error) {
	numbers = make([]int64, len(words))
	for k := 0; k < len(words) && err == nil; k++ {
		numbers[k], err = p.integer(words[k])
	}
	return numbers, err
}

// fortranExponent has its own letters, or none before three digits.
var fortranExponent = regexp.MustCompile(`^([+-]?\d*\.\d*|[+-]?\d+\B)(?:[dDqQ]([+-]?\d+)|([+-]\d\d\d))$`)

// real reads a finite number in C's or Fortran's notation.
func (p place) real(word string) (float64, error) {
	text := word
	// A failed parse is slow, so look where Fortran's D usually is.
	if k := len(word) - 4; k > 0 && word[k]|0x20 == 'd' && !strings.ContainsAny(word, "xX") {
		text = word[:k] + "e" + word[k+1:]
	}
	x, err := strconv.ParseFloat(text, 64)
	if err != nil && errors.Is(err, strconv.ErrSyntax) {
		x, err = strconv.ParseFloat(fortranExponent.ReplaceAllString(word, "${1}e${2}${3}"), 64)
	}
	switch {
	case err == nil && finite(x):
		return x, nil
	case err == nil:
		return 0, p.errorf("the value %s is not finite (NaN or Inf)", quote(word))
	case errors.Is(err, strconv.ErrRange):
		return 0, p.errorf("the value %s overflows double precision", quote(word))
	case strings.ContainsRune(word, ','):
		return 0, p.errorf("%s is not a number: write a decimal point, and separate numbers by blanks, not commas", quote(word))
	}
	return 0, p.errorf("%s is not a number", quote(word))
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
