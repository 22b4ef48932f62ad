package matfile

// PEXSI's own readers hand over the columns as the file has them: unsorted, and with any duplicates.
// These calls serve that. They are local to rank 0, and need a format that stores columns.

// ColumnStarts returns the N+1 offsets of the columns, from 0.
func (f *File) ColumnStarts() []int64 { return f.parser.(*unpacker).starts }

// NextStored fills rows, counted from 1, and the real parts of values with the file's next entries.
func (f *File) NextStored(rows []int32, values []float64) error {
	u := f.parser.(*unpacker)
	if int64(len(rows)) > u.left {
		return u.at.errorf("%d entries were asked for, and only %d are left", len(rows), u.left)
	}
	for k := 0; k < len(rows) && u.err == nil; k++ {
		e, _ := u.next()
		rows[k], values[k] = e.row+1, real(e.value)
	}
	return u.err
}
