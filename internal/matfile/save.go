package matfile

import (
	"iter"
	"path/filepath"
	"strings"

	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
)

// Style says how to write a matrix. Only rank 0's counts.
type Style struct {
	Transposed bool   // write the entry of row i and column j at (j, i)
	FromZero   bool   // count the indices of CSV from 0
	Comment    string // one line, for Matrix Market
	Threads    int
	Progress   func(done float64)
}

// encoding is a format that can be written.
type encoding int

const (
	asMarket encoding = iota
	asCSV
	asNPZ
	asNPY
)

// content describes what is written.
type content struct {
	encoding       encoding
	rows, cols     int
	entries        int64
	dense, complex bool
}

// Extension returns the ending that chooses an output's format, in lower case.
func Extension(path string) string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz"))
}

// describe takes the encoding from the name of rank 0's output. It is collective.
func describe[T sparse.Scalar](c comm.Comm, out *Output, rows, cols int, entries int64, dense bool) content {
	var e encoding
	if c.Rank() == 0 {
		e = map[string]encoding{".csv": asCSV, ".npz": asNPZ, ".npy": asNPY}[Extension(out.name)]
	}
	_, isComplex := any(T(0)).(complex128)
	return content{comm.Broadcast(c, []encoding{e}, 0)[0], rows, cols, comm.ReduceInt(c, entries, comm.SumInt), dense, isComplex}
}

// passes returns how often the entries are needed: SciPy keeps pointers, indices and values apart.
func (c content) passes() int {
	if c.encoding == asNPZ && !c.dense {
		return 3
	}
	return 1
}

// pass yields all the entries on rank 0, in batches and in the order of the file. It can be repeated.
type pass[T sparse.Scalar] = iter.Seq[[]letter[T]]

// Save writes the ranks' rows, which ascend with the rank, in the format that the output's name asks for: .npz, .csv,
// or else Matrix Market. out is needed on rank 0 only, and the caller commits it. It is collective.
func Save[T sparse.Scalar](c comm.Comm, out *Output, style Style, rows *sparse.Rows, values []T) error {
	what := describe[T](c, out, rows.N, rows.N, int64(len(values)), false)
	return saveAll(c, out, style, what, func(yield func([]letter[T]) bool) { funnel(c, len(values), lettersOf(rows, values), yield) })
}

// SaveVectors is Save for count dense vectors of n elements, which may also go to .npy. Each rank has the same
// rows of each, from first on, one vector after another.
func SaveVectors[T sparse.Scalar](c comm.Comm, out *Output, style Style, n, first, count int, values []T) error {
	what, lines := describe[T](c, out, n, count, int64(len(values)), true), len(values)/count
	width := count
	if what.encoding == asMarket {
		width = 1 // it goes by columns
	}
	return saveAll(c, out, style, what, func(yield func([]letter[T]) bool) {
		for from := 0; from < count; from += width {
			funnel(c, lines*width, func(k int) letter[T] {
				i, j := k/width, from+k%width
				return letter[T]{values[j*lines+i], int32(first + i), uint32(j) << 1}
			}, yield)
		}
	})
}

// saveAll never cuts a pass short, so no rank is left waiting.
func saveAll[T sparse.Scalar](c comm.Comm, out *Output, style Style, what content, entries pass[T]) (err error) {
	if c.Rank() == 0 {
		err = write(out, style, what, entries)
	} else {
		for range what.passes() {
			entries(nil)
		}
	}
	return comm.Agree(c, err)
}

// funnel hands every rank's count letters to sink on rank 0, in rank order, and returns its last answer. It is collective.
func funnel[T sparse.Scalar](c comm.Comm, count int, mine func(k int) letter[T], sink func([]letter[T]) bool) bool {
	parts, wanted := make([][]letter[T], c.Size()), true
	for from, total := range comm.Each(c, count) {
		for start := 0; start < total; start += batchEntries {
			parts[0] = parts[0][:0]
			for k := start; from == c.Rank() && k < min(start+batchEntries, total); k++ {
				parts[0] = append(parts[0], mine(k))
			}
			if arrived, _ := comm.Deliver(c, parts); c.Rank() == 0 {
				wanted = sink(arrived)
			}
		}
	}
	return wanted
}

// Stream is Save for one process that makes its rows piece by piece, as often as asked. The pieces hold that many entries in all.
func Stream[T sparse.Scalar](out *Output, style Style, n int, entries int64, pieces iter.Seq2[*sparse.Rows, []T]) error {
	return write(out, style, describe[T](comm.Self(), out, n, n, entries, false), func(yield func([]letter[T]) bool) {
		for rows, values := range pieces {
			if !funnel(comm.Self(), len(values), lettersOf(rows, values), yield) {
				return
			}
		}
	})
}

// lettersOf must be asked for its entries in order.
func lettersOf[T sparse.Scalar](rows *sparse.Rows, values []T) func(k int) letter[T] {
	i := 0
	return func(k int) letter[T] {
		for int64(k) >= rows.Start[i+1] {
			i++
		}
		return letter[T]{values[k], int32(rows.First + i), uint32(rows.Index[k]) << 1}
	}
}
