package matfile

import (
	"archive/zip"
	"encoding/binary"
	"fmt"
	"io"
	"strings"

	"github.com/pselinv/pselinv/internal/sys/cast"
)

// npyHeader starts an array in version 1 of NumPy's format. The numbers then start on a multiple of 64 bytes.
func npyHeader(descr, shape string) []byte {
	text := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s), }", descr, shape)
	text += strings.Repeat(" ", 63-(10+len(text))%64) + "\n"
	return append(binary.LittleEndian.AppendUint16([]byte(npyMagic+"\x01\x00"), uint16(len(text))), text...)
}

// putBinary cannot fail, since the writer below keeps the error.
func putBinary(to io.Writer, pieces ...any) {
	for _, piece := range pieces {
		_ = binary.Write(to, binary.LittleEndian, piece)
	}
}

// npy writes the values as one array.
func (w *writer[T]) npy(to io.Writer, all pass[T]) {
	shape := fmt.Sprint(w.entries, ",")
	if w.dense && w.cols > 1 {
		shape = fmt.Sprint(w.rows, ", ", w.cols)
	}
	putBinary(to, npyHeader(map[bool]string{false: "<f8", true: "<c16"}[w.complex], shape))
	all(func(letters []letter[T]) {
		values := make([]T, len(letters))
		for k, l := range letters {
			values[k] = l.value
		}
		putBinary(to, cast.Slice[float64](values))
	})
}

// npz writes a sparse matrix as scipy.sparse.save_npz does: CSR, or CSC for the transpose. Computed values would hardly shrink.
func (w *writer[T]) npz(all, last pass[T]) {
	archive := zip.NewWriter(w)
	defer func() { _ = archive.Close() }()
	member := func(name string, pieces ...any) io.Writer {
		to, _ := archive.CreateHeader(&zip.FileHeader{Name: name + ".npy"}) // undated, so that equal results give equal files
		putBinary(to, pieces...)
		return to
	}
	if w.dense {
		w.npy(member("x"), last)
		return
	}
	member("format", npyHeader("|S3", ""), []byte(map[bool]string{false: "csr", true: "csc"}[w.Transposed]))
	member("shape", npyHeader("<i8", "2,"), int64(w.rows), int64(w.cols))
	to, count := member("indices", npyHeader("<i4", fmt.Sprint(w.entries, ","))), int64(0)
	var pointers []int64
	pointTo := func(row int) {
		for len(pointers) <= row && w.c.Rank() == 0 {
			pointers = append(pointers, count)
		}
	}
	all(func(letters []letter[T]) {
		indices := make([]int32, len(letters))
		for k, l := range letters {
			pointTo(int(l.row))
			indices[k], count = l.col(), count+1
		}
		putBinary(to, indices)
	})
	pointTo(w.rows)
	member("indptr", npyHeader("<i8", fmt.Sprint(w.rows+1, ",")), pointers)
	w.npy(member("data"), last)
}
