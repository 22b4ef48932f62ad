package matfile

import (
	"io"
	"iter"
	"path/filepath"
	"strings"

	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
)

// Style says how to write a matrix.
type Style struct {
	Name       string // whose ending chooses the format: .npz, .npy, .csv, or else Matrix Market. It is the same on all ranks
	Transposed bool   // write the entry of row i and column j at (j, i)
	FromZero   bool   // count the indices of CSV from 0
	Comment    string // one line, for Matrix Market
	Threads    int
	Progress   func(done float64)
}

// Extension returns the ending that chooses an output's format, in lower case.
func Extension(path string) string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz"))
}

// Save writes the ranks' rows, which ascend with the rank. out is needed on rank 0 only, and is closed. It is collective.
func Save[T sparse.Scalar](c comm.Comm, out io.WriteCloser, style Style, rows *sparse.Rows, values []T) error {
	w := &writer[T]{Style: style, c: c, out: out, rows: rows.N, cols: rows.N}
	return w.save(int64(len(values)), func(sink func([]letter[T])) { funnelRows(c, rows, values, sink) })
}

// SaveVectors is Save for count dense vectors of n elements, which may also go to .npy. Each rank has the same
// rows of each, from first on, one vector after another.
func SaveVectors[T sparse.Scalar](c comm.Comm, out io.WriteCloser, style Style, n, first, count int, values []T) error {
	w := &writer[T]{Style: style, c: c, out: out, rows: n, cols: count, dense: true}
	lines, width := len(values)/count, 1 // Matrix Market goes by columns
	if ending := Extension(style.Name); ending == ".csv" || ending == ".npy" || ending == ".npz" {
		width = count
	}
	return w.save(int64(len(values)), func(sink func([]letter[T])) {
		for from := 0; from < count; from += width {
			funnel(c, lines*width, func(k int) letter[T] {
				i, j := k/width, from+k%width
				return letter[T]{values[j*lines+i], int32(first + i), uint32(j) << 1}
			}, sink)
		}
	})
}

// Stream is Save for one process that makes its rows piece by piece, as often as asked. The pieces hold that many entries in all.
func Stream[T sparse.Scalar](out io.WriteCloser, style Style, n int, entries int64, pieces iter.Seq2[*sparse.Rows, []T]) error {
	w := &writer[T]{Style: style, c: comm.Self(), out: out, rows: n, cols: n}
	return w.save(entries, func(sink func([]letter[T])) {
		for rows, values := range pieces {
			if funnelRows(w.c, rows, values, sink); w.err != nil {
				return
			}
		}
	})
}

// funnel hands every rank's count letters to sink on rank 0, in rank order. It is collective.
func funnel[T sparse.Scalar](c comm.Comm, count int, mine func(k int) letter[T], sink func([]letter[T])) {
	parts := make([][]letter[T], c.Size())
	for from, total := range comm.Each(c, count) {
		for start := 0; start < total; start += batchEntries {
			parts[0] = parts[0][:0]
			for k := start; from == c.Rank() && k < min(start+batchEntries, total); k++ {
				parts[0] = append(parts[0], mine(k))
			}
			if arrived, _ := comm.Deliver(c, parts); c.Rank() == 0 {
				sink(arrived)
			}
		}
	}
}

func funnelRows[T sparse.Scalar](c comm.Comm, rows *sparse.Rows, values []T, sink func([]letter[T])) {
	i := 0
	funnel(c, len(values), func(k int) letter[T] {
		for int64(k) >= rows.Start[i+1] {
			i++
		}
		return letter[T]{values[k], int32(rows.First + i), uint32(rows.Index[k]) << 1}
	}, sink)
}
