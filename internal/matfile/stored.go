package matfile

// PEXSI's own readers hand over the columns as the file has them: unsorted, and with any duplicates.
// These calls serve that. They are local to rank 0, and need a format that stores columns.

// ColumnStarts returns the N+1 offsets of the columns, from 0.
func (f *File) ColumnStarts() []int64 {
	return append(f.parser.(*columns).starts[:f.N:f.N], f.Stored)
}

// NextStored fills rows, counted from 1, and the real parts of values with the file's next entries.
func (f *File) NextStored(rows []int32, values []float64) error {
	p := f.parser.(*columns)
	if left := p.Stored - p.count; int64(len(rows)) > left {
		return place{name: f.Name}.errorf("%d entries were asked for, and only %d are left", len(rows), left)
	}
	for k := range rows {
		e, err := p.next()
		if err != nil {
			return err
		}
		rows[k], values[k] = e.row+1, real(e.value)
	}
	return nil
}
