package pexsi

import (
	"cmp"

	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/density"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/cast"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

// Columns is one rank's consecutive columns of H and S, counted from 1. An array is empty if its pointer was null.
type Columns[T sparse.Scalar] struct {
	N, Count, Entries int
	Pointers, Rows    []int32
	H, S              []T
	Identity          bool
}

// shape is all that the other pole groups must know to receive a pencil.
type shape struct {
	n, first, count, entries int
	isComplex, identity      bool
}

// loaded is this rank's share of the pencil that every pole group holds.
type loaded struct {
	shape
	valid bool  // the latest Load succeeded
	unfit error // why H is not finite and Hermitian
	arena offheap.Arena
	rows  *sparse.Rows
	h, s  []float64
}

// Load is PPEXSILoad*HSMatrix. All ranks call; only the first pole group's columns are read. An unchanged pattern keeps
// its analyses and the latest result. After a failure nothing counts as loaded, so that no old matrix passes for the new.
func Load[T sparse.Scalar](p *Plan, o *Options, columns Columns[T]) (err error) {
	c, all := p.beginPlain(typed[T]("Load"), o), p.system.All
	p.system.Forget()
	p.loaded.valid, p.route = false, route{}
	if p.First() {
		c.fail(columns.validate())
	}
	if err = c.agree(all); err != nil {
		return err
	}
	var pattern sparse.Pattern
	if p.First() {
		pattern, err = columns.pattern(p.system.Group)
	}
	next := comm.Broadcast(p.system.Across, []shape{{columns.N, int(pattern.First), columns.Count, columns.Entries, dense.IsComplex[T](), columns.Identity}}, 0)[0]
	if err = comm.Agree(all, err, comm.Int("the number of rows", next.n), comm.Flag("whether S is the identity", next.identity)); err != nil {
		return err
	}
	if comm.Any(all, p.First() && !p.loaded.holds(next, pattern)) {
		if err = p.loadPattern(next, pattern); err != nil {
			return err
		}
	}
	p.loaded.shape = next
	return p.loadValues(cast.Slice[float64](columns.H), cast.Slice[float64](columns.S))
}

// holds reports whether the stored pattern is this one.
func (l *loaded) holds(next shape, a sparse.Pattern) bool {
	if l.rows == nil || l.n != next.n || l.first != next.first || l.count != next.count || l.entries != next.entries {
		return false
	}
	for k, row := range a.Indices.Narrow {
		if row-1 != l.rows.Index[k] {
			return false
		}
	}
	for j := 0; j <= l.count && l.count > 0; j++ {
		if a.Pointers.At(j)-1 != l.rows.Start[j] {
			return false
		}
	}
	return true
}

func (p *Plan) unload() {
	p.system.Close()
	p.loaded.arena.Free()
	p.loaded.rows, p.loaded.h, p.loaded.s, p.result, p.spare, p.hasLowest = nil, nil, nil, result{}, result{}, false
}

func (p *Plan) loadPattern(next shape, a sparse.Pattern) (err error) {
	p.unload()
	arena, rows := &p.loaded.arena, &sparse.Rows{N: next.n}
	if next.count > 0 {
		rows.First = next.first - 1
	}
	if !p.First() {
		err = cmp.Or(density.Resize(arena, &rows.Start, next.count+1), density.Resize(arena, &rows.Index, next.entries))
	} else if rows, err = sparse.Validate(p.system.Group, arena, &a); err == nil && len(rows.Index) != next.entries {
		err = fault.New(fault.Pattern, "the pointers describe %d local entries, not %d", len(rows.Index), next.entries)
	}
	if err = comm.Agree(p.system.All, err); err != nil {
		p.unload()
		return err
	}
	p.system.Across.Bcast(comm.Bytes(rows.Start), 0)
	p.system.Across.Bcast(comm.Bytes(rows.Index), 0)
	p.loaded.rows = rows
	p.system.SetPattern(sparse.Pattern{N: int64(next.n), First: int64(next.first), Count: int64(next.count), Base: 1, ByColumn: true, Checked: rows})
	return nil
}

func (p *Plan) loadValues(h, s []float64) (err error) {
	l := &p.loaded
	// Values that have no density matrix can only be meant for selected inversion, which takes its own. They are not kept.
	if p.First() {
		_, err = p.system.Survey("H", h, l.isComplex)
	}
	lengths := [2]int{l.entries, l.entries}
	if l.isComplex {
		lengths = [2]int{2 * l.entries, 2 * l.entries}
	}
	if l.unfit = comm.Agree(p.system.All, err); l.unfit != nil {
		lengths = [2]int{}
	} else if l.identity {
		lengths[1] = 0
	}
	if err = comm.Agree(p.system.All, cmp.Or(density.Resize(&l.arena, &l.h, lengths[0]), density.Resize(&l.arena, &l.s, lengths[1]))); err != nil {
		p.unload()
		return err
	}
	if p.First() {
		copy(l.h, h)
		copy(l.s, s)
	}
	p.system.Across.Bcast(comm.Bytes(l.h), 0)
	p.system.Across.Bcast(comm.Bytes(l.s), 0)
	p.system.SetValues(l.isComplex, l.identity, density.Values{H: l.h, S: l.s, Weight: 1})
	l.valid = true
	return nil
}

func (c Columns[T]) validate() error {
	null := func(name string) error { return fault.New(fault.Argument, "%s is a null pointer", name) }
	switch {
	case c.N < 1 || c.Count < 0 || c.Count > c.N || c.Entries < 0:
		return fault.New(fault.Argument, "nrows is %d, numColLocal is %d and nnzLocal is %d", c.N, c.Count, c.Entries)
	case c.Count > 0 && len(c.Pointers) == 0:
		return null("colptrLocal")
	case len(c.Rows) != c.Entries:
		return null("rowindLocal")
	case len(c.H) != c.Entries:
		return null("HnzvalLocal")
	case !c.Identity && len(c.S) != c.Entries:
		return null("SnzvalLocal")
	}
	return nil
}

// pattern places the ranks' columns one after the other. That is PEXSI's split, and allows any other in rank order.
func (c Columns[T]) pattern(group comm.Comm) (sparse.Pattern, error) {
	a := sparse.Pattern{N: int64(c.N), First: 1, Count: int64(c.Count), Base: 1, ByColumn: true,
		Pointers: sparse.Integers{Narrow: c.Pointers}, Indices: sparse.Integers{Narrow: c.Rows}}
	var total int64
	for rank, count := range comm.Each(group, a.Count) {
		if total += count; rank < group.Rank() {
			a.First += count
		}
	}
	if total != a.N {
		return a, fault.New(fault.Pattern, "numColLocal adds up to %d over the first pole group, but nrows is %d", total, a.N)
	}
	return a, nil
}
