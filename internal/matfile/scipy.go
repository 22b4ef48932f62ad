package matfile

import "slices"

// scipyArrays are the arrays of a sparse matrix, under the names that scipy.sparse.save_npz gives them.
type scipyArrays map[string]npy

func (s scipyArrays) has(names ...string) bool {
	return !slices.ContainsFunc(names, func(name string) bool { return s[name].open == nil })
}

func (s scipyArrays) get(u *unpacker, name string, dimensions int) npy {
	if !s.has(name) {
		u.fail("the sparse matrix lacks its array %q: save it with scipy.sparse.save_npz", name)
	}
	s[name].check(u, dimensions)
	return s[name]
}

// format reads its three letters, in bytes or in UTF-32.
func (s scipyArrays) format(u *unpacker) string {
	a, found := s["format"]
	switch {
	case !found && s.has("row", "col"):
		return "coo"
	case !found:
		u.fail("the file does not say whether its arrays are CSR or CSC: save the matrix with scipy.sparse.save_npz")
	}
	text := a.array
	if text.count, text.size, text.kind = 3, 1, 'u'; a.kind == 'U' {
		text.size = 4
	}
	letter := u.integers(text)
	return string([]rune{rune(letter()), rune(letter()), rune(letter())})
}

func (s scipyArrays) unpack(u *unpacker) {
	format, shape := s.format(u), s.get(u, "shape", 1)
	side := u.integers(shape.array)
	rows, cols := int64(1), side() // SciPy stores a vector as a row
	if shape.count == 2 {
		rows, cols = cols, side()
	} else if shape.count != 1 {
		u.fail("the sparse array has %d dimensions, not 1 or 2", shape.count)
	}
	switch format {
	case "csr", "csc":
		u.compressed(rows, cols, format == "csc", s.get(u, "indptr", 1).array, s.get(u, "indices", 1).array, s.get(u, "data", 1).array)
	case "coo":
		s.coordinates(u, rows, cols)
	case "bsr":
		s.blocks(u, rows, cols)
	case "dia":
		s.diagonals(u, rows, cols)
	default:
		u.fail("the sparse format %s is not csr, csc, coo, bsr or dia", quote(format))
	}
}

// coordinates reads COO, whose indices newer versions of SciPy may stack in one array.
func (s scipyArrays) coordinates(u *unpacker, rows, cols int64) {
	data := s.get(u, "data", 1)
	if !s.has("coords") {
		i, j := s.get(u, "row", 1), s.get(u, "col", 1)
		if i.count != data.count || j.count != data.count {
			u.fail("there are %d rows and %d columns for %d values", i.count, j.count, data.count)
		}
		u.coordinates(rows, cols, data.count, u.integers(i.array), u.integers(j.array), data.array)
		return
	}
	all, axes := s.get(u, "coords", 2), s["shape"].count
	if u.err == nil && (all.shape[0] != axes || all.shape[1] != data.count || all.byColumn && axes > 1) {
		u.fail("the coordinates are not a row for each axis in C's order: save the matrix with scipy.sparse.save_npz")
	}
	i := func() int64 { return 0 }
	if axes > 1 {
		i = u.integers(all.array)
	}
	u.coordinates(rows, cols, data.count, i, u.integers(all.from(all.count-data.count)), data.array)
}

// blocks reads BSR, whose data[k, r, c] is row r and column c of block k.
func (s scipyArrays) blocks(u *unpacker, rows, cols int64) {
	data := s.get(u, "data", 3)
	if u.err != nil {
		return
	}
	room, height, width := data.shape[0], data.shape[1], data.shape[2]
	if height == 0 || width == 0 || rows%height != 0 || cols%width != 0 {
		u.fail("blocks of %d x %d do not tile a matrix of %d x %d", height, width, rows, cols)
		return
	}
	pointers := s.get(u, "indptr", 1)
	count := u.lines(rows/height, false, u.integers(pointers.array), u.integers(s.get(u, "indices", 1).array))
	next := u.position
	if count > room || pointers.count != rows/height+1 || data.byColumn && count != room {
		u.fail("the pointers cover %d blocks, and the data hold %d", count, room)
	}
	u.expect(rows, cols, count*height*width, []array{data.array})
	corner := func() [2]int64 {
		i, j := next()
		if j < 0 || j >= cols/width {
			u.fail("block column %d is out of range: there are %d", j, cols/width)
		}
		return [2]int64{i * height, j * width}
	}
	var corners [][2]int64 // all of them only in Fortran's order, where k runs fastest
	slot := inOrder(count, height*width, data.byColumn)
	u.position = func() (row, col int64) {
		k, inner := slot()
		r, c := inner%height, inner/height
		if !data.byColumn {
			k, r, c = 0, inner/width, inner%width
		}
		if inner == 0 {
			corners = append(corners[:k], corner())
		}
		return corners[k][0] + r, corners[k][1] + c
	}
}

// diagonals reads DIA, whose data[k, j] lies in column j of the diagonal offsets[k].
func (s scipyArrays) diagonals(u *unpacker, rows, cols int64) {
	data, given := s.get(u, "data", 2), s.get(u, "offsets", 1)
	if u.err == nil && given.count != data.shape[0] {
		u.fail("there are %d offsets for %d diagonals", given.count, data.shape[0])
	}
	if u.expect(rows, cols, data.count, []array{data.array}); u.err != nil {
		return
	}
	var offsets []int64
	offset, slot := u.integers(given.array), inOrder(data.shape[0], data.shape[1], data.byColumn)
	u.padded, u.position = true, func() (row, col int64) {
		k, j := slot()
		if j == 0 {
			offsets = append(offsets, offset())
		}
		return j - offsets[k], j
	}
}
