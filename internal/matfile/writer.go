package matfile

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"path/filepath"
	"strings"
	"sync"

	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/host"
)

// writer puts entries into an output, on rank 0. Its first error sticks, and close returns it.
type writer[T sparse.Scalar] struct {
	Style
	content
	out     *Output
	pages   [][]byte // one for each thread
	written int64    // letters, over all passes
	err     error
}

// pack compresses a piece of the file if its name asks for that. Each becomes a gzip member of its own, so that threads share the work.
func (o *Output) pack(text []byte) []byte {
	if !strings.EqualFold(filepath.Ext(o.name), ".gz") || len(text) == 0 {
		return text
	}
	// The level is valid and a buffer takes all, so nothing here can fail.
	var packed bytes.Buffer
	packer, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed)
	_, _ = packer.Write(text)
	_ = packer.Close()
	return packed.Bytes()
}

// WriteDocument writes a whole file that is not a matrix. The caller commits it.
func (o *Output) WriteDocument(text []byte) error {
	err := o.create()
	if err == nil {
		_, err = o.file.Write(o.pack(text))
		err = cmp.Or(err, o.close())
	}
	return o.failure(err)
}

// write fills the output. It makes just the passes that the content needs, even after an error, since other ranks feed them.
func write[T sparse.Scalar](out *Output, style Style, c content, pass pass[T]) error {
	w := &writer[T]{Style: style, content: c, out: out, pages: make([][]byte, max(style.Threads, 1)), err: out.create()}
	counted := func(sink func([]letter[T])) {
		pass(func(letters []letter[T]) bool {
			if w.err == nil {
				sink(letters)
			}
			if w.written += int64(len(letters)); w.Progress != nil {
				w.Progress(float64(w.written) / float64(c.entries) / float64(c.passes()))
			}
			return w.err == nil
		})
	}
	switch c.encoding {
	case asNPZ, asNPY:
		w.numpy(counted)
	default:
		w.put(out.pack(w.heading()))
		counted(w.lines)
	}
	if w.err == nil {
		w.err = out.close()
	}
	return out.failure(w.err)
}

func (w *writer[T]) put(data []byte) {
	if w.err == nil {
		_, w.err = w.out.file.Write(data)
	}
}

// Write never fails, since the error sticks.
func (w *writer[T]) Write(data []byte) (int, error) {
	w.put(w.out.pack(data))
	return len(data), nil
}

func (w *writer[T]) lines(letters []letter[T]) {
	var group sync.WaitGroup
	count := len(w.pages)
	finished := make([][]byte, count)
	for k := range count {
		group.Go(func() {
			defer host.Worker()()
			w.pages[k] = w.format(w.pages[k][:0], letters[len(letters)*k/count:len(letters)*(k+1)/count])
			finished[k] = w.out.pack(w.pages[k])
		})
	}
	group.Wait()
	for _, data := range finished {
		w.put(data)
	}
}
