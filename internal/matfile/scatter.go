package matfile

import (
	"cmp"
	"math/cmplx"
	"strings"

	"github.com/pselinv/pselinv/internal/sys/cast"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

// letter is an entry on its way to or from the owner of its row.
type letter[V any] struct {
	value V
	row   int32
	key   uint32 // twice the column, plus 1 if the entry is the mirror image of a stored one
}

func (l letter[V]) col() int32 { return int32(l.key >> 1) }

// firstRow returns the start of a rank's rows in an even split.
func (f *File) firstRow(rank int) int { return f.N * rank / f.c.Size() }

// dealer, on rank 0, sorts batches of entries by owner and adds their mirror images.
type dealer[V any] struct {
	*File
	batch []entry
	parts [][]letter[V]
	count int64
	sides [2]int64 // the first line with an entry below the diagonal, and above it; -1 in a binary file
}

// deal fills parts, and reports whether there was anything left.
func (d *dealer[V]) deal() (more bool, err error) {
	defer fault.Recover(&err)
	for r := range d.parts {
		// Rows often come in order, and each rank in turn would keep room for a whole batch.
		if len(d.parts[r]) == 0 {
			d.parts[r] = nil
		}
		d.parts[r] = d.parts[r][:0]
	}
	if d.batch, err = d.parser.read(d.batch[:0]); err != nil {
		return false, err
	}
	for _, e := range d.batch {
		if d.role == Positions && d.Dense && e.value == 0 {
			continue
		}
		if d.ones {
			e.value = 1
		}
		if d.turned {
			e.row, e.col = e.col, e.row
		}
		d.post(e.row, uint32(e.col)<<1, e.value)
		if err := d.mirror(e); err != nil {
			return false, err
		}
	}
	if d.count += int64(len(d.batch)); d.progress != nil && d.count > 0 {
		d.progress(float64(d.count) / float64(d.Stored))
	}
	return len(d.batch) > 0, nil
}

func (d *dealer[V]) post(row int32, key uint32, value complex128) {
	owner := ((int(row)+1)*len(d.parts) - 1) / d.N
	d.parts[owner] = append(d.parts[owner], letter[V]{cast.FromComplex[V](value), row, key})
}

// mirror posts the image of an entry. One on the diagonal is its own, to within rounding.
func (d *dealer[V]) mirror(e entry) error {
	const rounding = 1e-12
	switch opposite := d.Symmetry.mirror(e.value); {
	case d.Symmetry == General:
	case e.row != e.col:
		side := &d.sides[max(cmp.Compare(e.col, e.row), 0)]
		*side = cmp.Or(*side, e.line, -1)
		d.post(e.col, uint32(e.row)<<1|1, opposite)
	case !d.anyDiagonal && cmplx.Abs(opposite-e.value) > rounding*cmplx.Abs(e.value):
		return place{d.Name, e.line}.errorf("a %s matrix cannot have this value at (%d, %[2]d); if the file declares that symmetry, "+
			"give --symmetry %s to keep the value", d.Symmetry, e.row+1, strings.ToLower(d.Symmetry.String()))
	}
	return nil
}

// scatter streams the file to the owners. It returns this rank's letters in blocks from arena, in the file's order.
func (d *dealer[V]) scatter(arena *offheap.Arena) (blocks [][]letter[V], err error) {
	for {
		var more bool
		if d.c.Rank() == 0 && err == nil {
			more, err = d.deal()
		}
		if err = comm.Agree(d.c, err); err != nil || !comm.Any(d.c, more) {
			return blocks, err
		}
		if arrived, _ := comm.Deliver(d.c, d.parts); len(arrived) > 0 {
			var block []letter[V]
			block, err = offheap.Make[letter[V]](arena, len(arrived))
			blocks = append(blocks, block[:copy(block, arrived)])
		}
	}
}
