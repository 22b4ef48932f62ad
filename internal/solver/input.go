package solver

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/pselinv/pselinv/internal/comm"
	"github.com/pselinv/pselinv/internal/fault"
	"github.com/pselinv/pselinv/internal/offheap"
	"github.com/pselinv/pselinv/internal/sparse"
)

const (
	largestN = math.MaxInt32 - 1
	// heapPerRow bounds the Go memory that an analysis takes for each row of the whole matrix.
	heapPerRow = 256
)

// input is the checked copy of what the caller gave to Analyse.
type input struct {
	naming
	arena    *offheap.Arena
	rows     *sparse.Rows
	diagonal *sparse.Rows
	extra    sparse.Positions // without Rows if there is none
	triangle bool
	entries  int64   // on all ranks
	sequence []int32 // the caller's order of elimination
}

// naming turns rows and columns back into the caller's words.
type naming struct {
	base     int
	byColumn bool
}

const asLine, asIndex = false, true

func (n naming) word(index bool) string {
	if index != n.byColumn {
		return "column"
	}
	return "row"
}

func (n naming) name(i int, index bool) string { return fmt.Sprintf("%s %d", n.word(index), i+n.base) }

// newInput also fills in the options' defaults.
func newInput(c comm.Comm, parent *offheap.Arena, a sparse.Pattern, extra *sparse.Pattern, options *Options) (*input, error) {
	in := &input{naming: naming{a.Base, a.ByColumn}, arena: &offheap.Arena{Parent: parent}, triangle: a.Triangle != sparse.Full}
	err := checkShape(&a)
	if err == nil {
		err = options.resolve(&a, c.Size())
	}
	if err == nil {
		in.sequence, err = options.sequence(&a)
	}
	if err == nil && extra == nil && options.Prepare&Extra != 0 {
		err = fault.New(fault.Argument, "the extra selection needs an extra pattern")
	}
	options.Permutation = nil
	err = agree(c, err, slices.Concat(shapeSettings(&a), options.settings(in.sequence), []setting{flag("the extra pattern", extra != nil)})...)
	if err == nil {
		in.rows, err = copyPattern(c, in.arena, &a)
	}
	if err == nil && extra != nil {
		options.Prepare |= Extra
		err = in.copyExtra(c, &a, extra)
	}
	if err == nil {
		err = comm.Agree(c, offheap.Probe(a.N*heapPerRow))
	}
	if err != nil {
		in.free()
		return nil, err
	}
	in.diagonal = in.rows.Identity()
	in.entries = comm.ReduceInt(c, int64(len(in.rows.Index)), comm.SumInt)
	return in, nil
}

func (in *input) free() { in.arena.Free() }

func (in *input) copyExtra(c comm.Comm, a, extra *sparse.Pattern) error {
	err := checkShape(extra)
	if err == nil && (extra.N != a.N || extra.Triangle != sparse.Full) {
		err = fault.New(fault.Argument, "it must have the matrix's size, and cannot be marked as a triangle")
	}
	if err = agree(c, err, shapeSettings(extra)...); err == nil {
		in.extra.Flipped = extra.ByColumn == a.ByColumn
		in.extra.Rows, err = copyPattern(c, in.arena, extra)
	}
	if err != nil {
		return fault.New(fault.CodeOf(err), "in the extra pattern: %v", err)
	}
	return nil
}

// positions returns where X holds a selection.
func (in *input) positions(which Selection) sparse.Positions {
	switch which {
	case Transposed, Inverse:
		return sparse.Positions{Rows: in.rows, Flipped: which == Inverse && !in.triangle}
	case Diagonal:
		return sparse.Positions{Rows: in.diagonal}
	case Extra:
		return in.extra
	}
	return sparse.Positions{}
}

// matrix returns the positions of A's entries.
func (in *input) matrix() []sparse.Positions {
	if in.triangle {
		return []sparse.Positions{{Rows: in.rows}, {Rows: in.rows, Flipped: true}}
	}
	return []sparse.Positions{{Rows: in.rows}}
}

func checkShape(a *sparse.Pattern) error {
	switch {
	case a.N < 1:
		return fault.New(fault.Argument, "n is %d; it must be at least 1", a.N)
	case a.N > largestN:
		return fault.New(fault.Limit, "n is %d; it can be at most %d", a.N, largestN)
	case a.Base != 0 && a.Base != 1:
		return fault.New(fault.Argument, "the index base is %d; it must be 0 or 1", a.Base)
	case a.Triangle < sparse.Full || a.Triangle > sparse.Upper:
		return fault.New(fault.Argument, "the triangle is %d, which means nothing", a.Triangle)
	}
	return nil
}

func shapeSettings(a *sparse.Pattern) []setting {
	return []setting{{"n", a.N}, {"the index base", int64(a.Base)}, flag("rows or columns", a.ByColumn), {"the triangle", int64(a.Triangle)}}
}

// copyPattern is collective.
func copyPattern(c comm.Comm, arena *offheap.Arena, a *sparse.Pattern) (*sparse.Rows, error) {
	if err := checkSplit(c, a); err != nil {
		return nil, err
	}
	if a.Checked != nil {
		return a.Checked, nil
	}
	rows := &sparse.Rows{N: int(a.N)}
	if a.Count > 0 {
		rows.First = int(a.First) - a.Base
	}
	err := copyPointers(arena, rows, a)
	if err == nil {
		rows.Index, err = offheap.Make[int32](arena, int(rows.Start[a.Count]))
	}
	if err == nil && a.Indices.Wide != nil {
		err = copyIndices(rows, a, a.Indices.Wide)
	} else if err == nil {
		err = copyIndices(rows, a, a.Indices.Narrow)
	}
	return rows, comm.Agree(c, err)
}

func checkSplit(c comm.Comm, a *sparse.Pattern) error {
	type share struct{ first, count, rank int64 }
	names := naming{a.Base, a.ByColumn}
	shares := slices.DeleteFunc(comm.Each(c, share{a.First - int64(a.Base), a.Count, int64(c.Rank())}), func(s share) bool { return s.count == 0 })
	slices.SortStableFunc(shares, func(x, y share) int { return cmp.Compare(x.first, y.first) })
	for _, s := range shares {
		if s.count < 0 || s.first < 0 || s.first > a.N-s.count {
			return fault.New(fault.Pattern, "rank %d has %d %ss from %d on, which are out of range for n = %d",
				s.rank, s.count, names.word(asLine), s.first+int64(a.Base), a.N)
		}
	}
	covered := int64(0)
	for _, s := range append(shares, share{first: a.N}) {
		if s.first < covered {
			return fault.New(fault.Pattern, "the split overlaps: rank %d and another both have %s", s.rank, names.name(int(s.first), asLine))
		}
		if s.first > covered {
			return fault.New(fault.Pattern, "the split leaves a gap: no rank has %s", names.name(int(covered), asLine))
		}
		covered += s.count
	}
	return nil
}

func copyPointers(arena *offheap.Arena, rows *sparse.Rows, a *sparse.Pattern) (err error) {
	names := naming{a.Base, a.ByColumn}
	if a.Count > 0 && int64(a.Pointers.Len()) <= a.Count {
		return fault.New(fault.Argument, "%d %ss need %d pointers, but there are %d", a.Count, names.word(asLine), a.Count+1, a.Pointers.Len())
	}
	if rows.Start, err = offheap.Make[int64](arena, int(a.Count)+1); err != nil || a.Count == 0 {
		return err
	}
	if first := a.Pointers.At(0); first != int64(a.Base) {
		return fault.New(fault.Pattern, "the pointer of %s is %d; a rank's first must equal the base, %d", names.name(rows.First, asLine), first, a.Base)
	}
	for i := range rows.Count() {
		from, to := a.Pointers.At(i), a.Pointers.At(i+1)
		if to < from {
			return fault.New(fault.Pattern, "the pointers fall from %d to %d at %s", from, to, names.name(rows.First+i, asLine))
		}
		rows.Start[i+1] = to - int64(a.Base)
	}
	if entries := rows.Start[a.Count]; entries > int64(a.Indices.Len()) {
		return fault.New(fault.Pattern, "the pointers count %d entries, but there are %d indices", entries, a.Indices.Len())
	}
	return nil
}

func copyIndices[I int32 | int64](rows *sparse.Rows, a *sparse.Pattern, indices []I) error {
	names, base := naming{a.Base, a.ByColumn}, int64(a.Base)
	for i := range rows.Count() {
		own, lowest, highest := int64(rows.First+i), int64(0), a.N-1
		if a.Triangle != sparse.Full {
			if lowest = own; (a.Triangle == sparse.Lower) != a.ByColumn {
				lowest, highest = 0, own
			}
		}
		line := rows.Line(i)
		for e, given := range indices[rows.Start[i]:rows.Start[i+1]] {
			index := int64(given) - base
			if index < lowest || index > highest {
				fate := "outside the stored triangle"
				if index < 0 || index >= a.N {
					fate = fmt.Sprintf("out of range (%d to %d)", base, a.N-1+base)
				}
				return fault.New(fault.Pattern, "%s has an entry in %s %d, which is %s", names.name(int(own), asLine), names.word(asIndex), given, fate)
			}
			line[e] = int32(index)
		}
	}
	return nil
}
