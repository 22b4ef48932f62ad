package matfile

import (
	"cmp"
	"math"
	"slices"

	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/cast"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

// Read returns this rank's rows, with storage from arena. V is float64, complex128 if the file is complex, or struct{} for
// the pattern alone. It is collective, and uses the file up.
func Read[V any](f *File, arena *offheap.Arena) (*Matrix[V], error) {
	c := f.c
	var scratch offheap.Arena
	defer scratch.Free()
	d := &dealer[V]{File: f, parts: make([][]letter[V], c.Size())}
	blocks, err := d.scatter(&scratch)
	if err != nil {
		return nil, err
	}
	first := f.firstRow(c.Rank())
	a := &Matrix[V]{Rows: sparse.Rows{N: f.N, First: first}}
	if err := comm.Agree(c, a.collect(blocks, f.firstRow(c.Rank()+1)-first, arena, &scratch)); err != nil {
		return nil, err
	}
	a.sort() // until merge, Index holds the letters' keys
	var clash error
	if comm.Any(c, d.sides[0] != 0 && d.sides[1] != 0) {
		clash = a.findClash(f, max(d.sides[0], d.sides[1], 0))
	}
	a.merge(clash == nil)
	a.Entries = comm.ReduceInt(c, int64(len(a.Index)), comm.SumInt)
	a.Symmetric = f.Symmetry == Symmetric && clash == nil || sparse.Mirrored(c, &a.Rows, a.Values, true)
	// The Harwell-Boeing collection itself has whole matrices that are labelled symmetric. If they are so, all readings agree.
	if clash != nil && !f.asStored && (f.Format != HarwellBoeing || f.Symmetry != Symmetric || !a.Symmetric) {
		return nil, clash
	}
	return a, nil
}

// collect groups the letters by row, and frees their blocks as it goes.
func (a *Matrix[V]) collect(blocks [][]letter[V], rows int, arena, scratch *offheap.Arena) (err error) {
	if a.Start, err = offheap.Make[int64](arena, rows+2); err != nil {
		return err
	}
	for _, block := range blocks {
		for _, l := range block {
			a.Start[int(l.row)-a.First+2]++
		}
	}
	for i := range rows {
		a.Start[i+2] += a.Start[i+1]
	}
	total := int(a.Start[rows+1])
	if a.Index, err = offheap.Make[int32](arena, total); err != nil {
		return err
	}
	if a.Values, err = offheap.Make[V](arena, total); err != nil {
		return err
	}
	for _, block := range blocks {
		for _, l := range block {
			next := &a.Start[int(l.row)-a.First+1]
			a.Index[*next], a.Values[*next] = int32(l.key), l.value
			*next++
		}
		offheap.Release(scratch, block)
	}
	a.Start = a.Start[:rows+1]
	return nil
}

// sort orders each row by key. Duplicates keep the file's order, so their sum is the same on any number of ranks.
func (a *Matrix[V]) sort() {
	var order []uint64
	var old []V
	for i := range a.Count() {
		keys := a.Line(i)
		if slices.IsSortedFunc(keys, func(x, y int32) int { return cmp.Compare(uint32(x), uint32(y)) }) {
			continue
		}
		values := a.Values[a.Start[i]:a.Start[i+1]]
		order, old = order[:0], append(old[:0], values...)
		for k, key := range keys {
			order = append(order, uint64(uint32(key))<<32|uint64(k))
		}
		slices.Sort(order)
		for k, o := range order {
			keys[k], values[k] = int32(o>>32), old[uint32(o)]
		}
	}
}

// findClash looks at a file that should hold one triangle and has entries in both, from the given line on.
// That is harmless if no entry meets a mirror image. It is collective.
func (a *Matrix[V]) findClash(f *File, line int64) error {
	example := int64(math.MaxInt64)
	for i := range a.Count() {
		keys := a.Line(i)
		for k, key := range keys {
			if k > 0 && key&1 == 1 && keys[k-1] == key-1 {
				example = min(example, int64(a.First+i+1)<<32|(int64(uint32(key)>>1)+1))
			}
		}
	}
	if example = comm.ReduceInt(f.c, example, comm.MinInt); example == math.MaxInt64 {
		return nil
	}
	at := place{f.Name, comm.ReduceInt(f.c, line, comm.MaxInt)}
	return at.errorf("the matrix is said to be %s, but both triangles are stored, such as (%d, %d) and (%[3]d, %[2]d): "+
		"keep one triangle, or give --symmetry general to read it as stored", f.Symmetry, example>>32, example&math.MaxUint32)
}

// merge turns keys into columns, and sums duplicates.
func (a *Matrix[V]) merge(keepMirrored bool) {
	end, from := int64(0), int64(0)
	for i := range a.Count() {
		for ; from < a.Start[i+1]; from++ {
			key := uint32(a.Index[from])
			switch col := int32(key >> 1); {
			case key&1 == 1 && !keepMirrored:
			case end > a.Start[i] && a.Index[end-1] == col:
				a.Values[end-1] = cast.FromComplex[V](cast.ToComplex(a.Values[end-1]) + cast.ToComplex(a.Values[from]))
			default:
				a.Index[end], a.Values[end] = col, a.Values[from]
				end++
			}
		}
		a.Start[i+1] = end
	}
	a.Index, a.Values = a.Index[:end], a.Values[:end]
}
