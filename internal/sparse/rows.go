package sparse

// Rows is one rank's checked share of an N × N pattern: 0-based compressed rows from First on.
type Rows struct {
	N, First int
	Start    []int64 // Count()+1 offsets, from 0
	Index    []int32
}

// Count returns the number of local rows.
func (r *Rows) Count() int { return len(r.Start) - 1 }

// Line returns the indices of local row i.
func (r *Rows) Line(i int) []int32 { return r.Index[r.Start[i]:r.Start[i+1]] }

// Pattern returns the rows as a caller's pattern that needs no check, whose messages count from base. The rows outlive its users.
func (r *Rows) Pattern(base int) Pattern {
	return Pattern{N: int64(r.N), First: int64(r.First + base), Count: int64(r.Count()), Base: base, Checked: r}
}

// Identity returns the diagonal positions of the local rows.
func (r *Rows) Identity() *Rows {
	return r.identityIn(make([]int64, len(r.Start)), make([]int32, r.Count()))
}

func (r *Rows) identityIn(start []int64, index []int32) *Rows {
	d := &Rows{N: r.N, First: r.First, Start: start, Index: index}
	for i := range d.Index {
		d.Start[i+1], d.Index[i] = int64(i+1), int32(r.First+i)
	}
	return d
}

// Positions are the slots of a pattern, read as (row, index), or as (index, row) if Flipped.
type Positions struct {
	*Rows
	Flipped bool
}
