package matfile

import (
	"fmt"
	"math"
	"strconv"

	"github.com/pselinv/pselinv/internal/sys/cast"
	"github.com/pselinv/pselinv/internal/sys/workers"
)

// text writes Matrix Market or CSV.
func (w *writer[T]) text(csv bool, all pass[T]) {
	w.put(Pack(w.Name, w.heading(csv)))
	pages := make([][]byte, max(w.Threads, 1))
	all(func(letters []letter[T]) {
		workers.Each(len(pages), len(pages), func(_, k int) {
			pages[k] = Pack(w.Name, w.format(csv, pages[k][:0], letters[len(letters)*k/len(pages):len(letters)*(k+1)/len(pages)]))
		})
		for _, page := range pages {
			w.put(page)
		}
	})
}

// heading returns what precedes the entries in Matrix Market or CSV.
func (w *writer[T]) heading(csv bool) []byte {
	field, columns := "real", "value"
	if w.complex {
		field, columns = "complex", "real,imag"
	}
	switch {
	case csv && w.dense:
		return nil
	case csv:
		return []byte("row,column," + columns + "\n")
	case w.dense:
		return fmt.Appendf(nil, "%%%%MatrixMarket matrix array %s general\n%% %s\n%d %d\n", field, w.Comment, w.rows, w.cols)
	}
	return fmt.Appendf(nil, "%%%%MatrixMarket matrix coordinate %s general\n%% %s\n%d %d %d\n", field, w.Comment, w.rows, w.cols, w.entries)
}

// appendReal writes 17 digits, which give back every double exactly.
func appendReal(text []byte, x float64) []byte { return strconv.AppendFloat(text, x, 'e', 16, 64) }

func (w *writer[T]) format(csv bool, text []byte, letters []letter[T]) []byte {
	separator, base := byte(' '), int64(1)
	if csv {
		if separator = ','; w.FromZero {
			base = 0
		}
	}
	grid := w.dense && csv
	for _, l := range letters {
		i, j, v := int64(l.row), int64(l.col()), cast.ToComplex(l.value)
		if w.Transposed {
			i, j = j, i
		}
		if !w.dense {
			text = append(strconv.AppendInt(text, i+base, 10), separator)
			text = append(strconv.AppendInt(text, j+base, 10), separator)
		}
		switch text = appendReal(text, real(v)); {
		case w.complex && grid: // one cell, which NumPy and MATLAB both read
			if !math.Signbit(imag(v)) {
				text = append(text, '+')
			}
			text = append(appendReal(text, imag(v)), 'j')
		case w.complex:
			text = appendReal(append(text, separator), imag(v))
		}
		if grid && j < int64(w.cols)-1 {
			text = append(text, separator)
		} else {
			text = append(text, '\n')
		}
	}
	return text
}
