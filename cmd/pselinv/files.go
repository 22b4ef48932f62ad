package main

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/pselinv/pselinv/internal/matfile"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

// reading holds the flags that settle what an input leaves open.
type reading struct {
	name        string
	table       matfile.TableOptions
	symmetry    *matfile.Symmetry
	ones        bool
	maxUnpacked int64
	fromZero    bool // CSV outputs count from 0, like the latest triplets that were read
}

func (r *reading) define(flags *pflag.FlagSet) {
	flags.StringVar(&r.name, "matrix", "", "take the matrix `NAME` from the first input; any input may be written FILE:NAME")
	defineChoice(flags, &r.table.Base, "index-base", "the `BASE` of indices in triplets and CSV", []option[*int64]{
		{"auto", nil}, {"0", new(int64(0))}, {"1", new(int64(1))},
	})
	defineChoice(flags, &r.table.Layout, "table", "the `LAYOUT` of a table of numbers", []option[matfile.Layout]{
		{"auto", 0}, {"triplets", matfile.Triplets}, {"dense", matfile.Full},
	})
	defineChoice(flags, &r.table.Decimal, "decimal", "the decimal `MARK` in a table", []option[byte]{{"auto", 0}, {"point", '.'}, {"comma", ','}})
	defineSkip(flags, &r.table, "skip-lines", "a matrix's")
	defineChoice(flags, &r.symmetry, "symmetry", "mirror a matrix's one triangle as this `KIND` asks", []option[*matfile.Symmetry]{
		{"auto", nil}, {"symmetric", new(matfile.Symmetric)}, {"hermitian", new(matfile.Hermitian)},
		{"skew-symmetric", new(matfile.Skew)}, {"general", new(matfile.General)},
	})
	flags.BoolVar(&r.ones, "ones", false, "take 1 for each entry of a file that holds only a pattern")
	flags.Func("max-unpacked", "let a compressed input expand to `SIZE` (default: 1G, or 100 times its own size)", func(text string) (err error) {
		r.maxUnpacked, err = parseBytes(text)
		return err
	})
}

// defineSkip declares the flag that says where somebody's table starts.
func defineSkip(flags *pflag.FlagSet, table *matfile.TableOptions, name, whose string) {
	flags.Func(name, whose+" table starts after exactly `N` lines (default: after its titles)", func(text string) (err error) {
		if table.Skip, err = strconv.Atoi(text); err != nil || table.Skip < 0 {
			return errors.New("expected a whole number, 0 or above")
		}
		table.Exact = true
		return nil
	})
}

// open reads the header of an input. It is collective.
func (s *session) open(path string, options matfile.Options) (*matfile.File, error) {
	return s.openOn(s.Comm, path, options)
}

// openOn is open for some of the ranks, rank 0 among them.
func (s *session) openOn(c comm.Comm, path string, options matfile.Options) (*matfile.File, error) {
	r := &s.reading
	options.Threads, options.Progress = s.threads, s.progress.of("read "+path)
	own := options.Table
	options.Table, options.Symmetry, options.Ones, options.MaxUnpacked = r.table, r.symmetry, r.ones, r.maxUnpacked
	if len(s.inputs) == 0 {
		options.Name = r.name
	}
	if options.Role != matfile.Square {
		options.Table.Skip, options.Table.Exact = own.Skip, own.Exact
	}
	file, err := matfile.Open(c, path, options)
	if err != nil {
		return nil, err
	}
	if s.inputs = append(s.inputs, file); file.Format == matfile.Table && !file.Dense {
		r.fromZero = file.FromZero
	}
	return file, nil
}

// pair is the matrices of one or two files, on one pattern.
type pair[T sparse.Scalar] struct {
	rows    *sparse.Rows
	pattern sparse.Pattern
	values  [2][]T
}

// readPair is collective. The pattern is the union of the files' and the diagonal.
func readPair[T sparse.Scalar](s *session, files []*matfile.File) (p pair[T], err error) {
	var separate offheap.Arena
	defer separate.Free()
	var matrices []*matfile.Matrix[T]
	var patterns []*sparse.Rows
	for _, file := range files {
		m, err := matfile.Read[T](file, &separate)
		if err != nil {
			return p, err
		}
		matrices, patterns = append(matrices, m), append(patterns, &m.Rows)
	}
	p.rows, err = unite(&s.arena, append(patterns, patterns[0].Identity())...)
	for k := 0; k < len(matrices) && err == nil; k++ {
		p.values[k], err = valuesOn(matrices[k], p.rows, &s.arena)
	}
	if err == nil {
		p.pattern = p.rows.Pattern(1)
	}
	return p, comm.Agree(s.Comm, err)
}

// style describes an output.
func (s *session) style(d *destination, comment string) matfile.Style {
	fromZero := s.reading.fromZero || s.reading.table.Base != nil && *s.reading.table.Base == 0
	return matfile.Style{Name: d.path, Comment: comment, FromZero: fromZero, Threads: s.threads, Progress: s.progress.of("write " + d.path)}
}

// unwritten lists the endings that promise a format which the command does not write.
var unwritten = strings.Fields(`.mat .h5 .hdf5 .xls .xlsx .ods .tsv .json .parquet .pkl .rds .rda .rdata .petsc .csc
	.hb .rb .rua .rsa .cua .csa .zip .tar .tgz .bz2 .xz .zst`)

// checkFormat refuses a name under which Matrix Market would be taken for something else.
func (d *destination) checkFormat() error {
	switch ending := matfile.Extension(d.path); {
	case ending == ".npy" && !d.vectors:
		return fault.New(fault.File, "%s: a .npy file cannot hold a sparse matrix, only a diagonal or solutions: name it .npz, .mtx or .csv", d.path)
	case slices.Contains(unwritten, ending):
		return fault.New(fault.File, "%s: %s files cannot be written: name it .mtx, .csv or .npz, and add .gz to compress it", d.path, ending)
	}
	return nil
}

// checkInputs refuses to read standard input twice.
func checkInputs(inputs ...string) error {
	if k := slices.Index(inputs, "-"); k >= 0 && slices.Contains(inputs[k+1:], "-") {
		return usagef("only one input can be standard input")
	}
	return nil
}
