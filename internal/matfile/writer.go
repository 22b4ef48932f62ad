package matfile

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"io"
	"strings"

	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
)

// writer runs on every rank, but only rank 0 gets entries and writes. Its first error sticks and cuts no pass short,
// so no rank is left waiting.
type writer[T sparse.Scalar] struct {
	Style
	c              comm.Comm
	out            io.WriteCloser
	rows, cols     int
	entries        int64
	dense, complex bool
	err            error
}

// pass gives sink all the entries, in batches and in the order of the file. It can be repeated.
type pass[T sparse.Scalar] = func(sink func([]letter[T]))

func (w *writer[T]) save(mine int64, all pass[T]) error {
	_, w.complex = any(T(0)).(complex128)
	w.entries = comm.ReduceInt(w.c, mine, comm.SumInt)
	var written int64
	last := func(sink func([]letter[T])) {
		all(func(letters []letter[T]) {
			sink(letters)
			if written += int64(len(letters)); w.Progress != nil {
				w.Progress(float64(written) / float64(w.entries))
			}
		})
	}
	switch ending := Extension(w.Name); ending {
	case ".npy":
		w.npy(w, last)
	case ".npz":
		w.npz(all, last)
	default:
		w.text(ending == ".csv", last)
	}
	if w.c.Rank() == 0 {
		w.err = cmp.Or(w.err, w.out.Close())
	}
	return comm.Agree(w.c, w.err)
}

func (w *writer[T]) put(data []byte) {
	if w.err == nil && w.c.Rank() == 0 {
		_, w.err = w.out.Write(data)
	}
}

// Write never fails, since the error sticks.
func (w *writer[T]) Write(data []byte) (int, error) {
	w.put(Pack(w.Name, data))
	return len(data), nil
}

// Pack compresses a piece of a file if its name asks for that. Each becomes a gzip member of its own, so that threads share the work.
func Pack(name string, piece []byte) []byte {
	if !strings.HasSuffix(strings.ToLower(name), ".gz") || len(piece) == 0 {
		return piece
	}
	// The level is valid and a buffer takes all, so nothing here can fail.
	var packed bytes.Buffer
	packer, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed)
	_, _ = packer.Write(piece)
	_ = packer.Close()
	return packed.Bytes()
}
