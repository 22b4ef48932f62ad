package matfile

import (
	"encoding/binary"
	"fmt"
	"maps"
	"strings"
	"testing"

	"github.com/pselinv/pselinv/internal/sys/comm"
)

const (
	realTriplets = "1 1 4\n3 1 -1.25e-1\n2 2 -2.5e+01\n1 3 1.5e-3\n3 3 6\n"
	realCSV      = "row,column,value\n1,1,4\n3,1,-0.125\n2,2,-25\n1,3,0.0015\n3,3,6\n"
)

func swap(text string, pairs ...string) string { return strings.NewReplacer(pairs...).Replace(text) }

func octaveText(kind string, entries, rows, cols int) string {
	return fmt.Sprintf("# Created by Octave\n# name: A\n# type: %s\n# nnz: %d\n# rows: %d\n# columns: %d\n", kind, entries, rows, cols)
}

func tableSamples() []sample {
	body := strings.TrimPrefix(realCSV, "row,column,value\n")
	samples := []sample{
		{"parts", "1 1 4 1\n3 1 -.125 2\n2 2 -25 -3\n1 3 1.5e-3 0\n3 3 6 5\n", complexCells},
		{"writematrix", "1+0i,1+0i,4+1i\n3+0i,1+0i,-0.125+2i\n2+0i,2+0i,-25-3i\n1+0i,3+0i,0.0015\n3+0i,3+0i,6 + 5i\n", complexCells},
		{"named parts", "Im(z),j,i,Re(z)\n1,1,1,4\n2,1,3,-.125\n-3,2,2,-25\n0,3,1,1.5e-3\n5,3,3,6\n", complexCells},
		{"CHOLMOD, lower", "3 3 4 -1\n1 1 2\n2 1 1\n2 2 3\n3 3 4\n", cells{{1, 1}: 2, {2, 1}: 1, {1, 2}: 1, {2, 2}: 3, {3, 3}: 4}},
		{"CHOLMOD, triangular", "2 2 3 0\n1 1 4\n2 1 1\n2 2 3\n", cells{{1, 1}: 4, {2, 1}: 1, {2, 2}: 3}},
		{"CHOLMOD, Hermitian", "3 3 4 1\n0 0 2 0\n0 1 1 5\n1 1 3 0\n2 2 4 0\n", cells{{1, 1}: 2, {1, 2}: 1 + 5i, {2, 1}: 1 - 5i, {2, 2}: 3, {3, 3}: 4}},
		{"CHOLMOD, complex", "2 2 4 0\n1 1 2 0\n2 1 1 0\n1 2 1 -1\n2 2 3 0\n", cells{{1, 1}: 2, {2, 1}: 1, {1, 2}: 1 - 1i, {2, 2}: 3}},
		{"Octave, logical", octaveText("sparse bool matrix", 2, 3, 3) + "1 1 1\n2 1 1\n", cells{{1, 1}: 1, {2, 1}: 1}},
		{"Octave, complex", octaveText("sparse complex matrix", 2, 2, 2) + "1 1 (2,-1e-05)\n2 2 (-3,4)\n", cells{{1, 1}: 2 - 1e-5i, {2, 2}: -3 + 4i}},
		{"Octave, dense", "# name: A\n# type: complex matrix\n# rows: 2\n# columns: 2\n (1,2) (0,0)\n (3,0) (4,-5)\n", cells{{1, 1}: 1 + 2i, {1, 2}: 0, {2, 1}: 3, {2, 2}: 4 - 5i}},
		{"numbered columns", "0,1\n2.5,1\n0,3\n", cells{{1, 1}: 2.5, {1, 2}: 1, {2, 1}: 0, {2, 2}: 3}},
		{"thousands", "i;j;v\n1;1;1.234,5\n2;2;1.000\n1;2;−2 000\n2;1;0,5\n", cells{{1, 1}: 1234.5, {2, 2}: 1000, {1, 2}: -2000, {2, 1}: 0.5}},
		{"quoted thousands", "i,j,v\n1,1,\"1,234.5\"\n2,2,\"1,000\"\n", cells{{1, 1}: 1234.5, {2, 2}: 1000}},
	}
	for name, text := range map[string]string{
		"blanks": realTriplets, "CSV": realCSV, "no heading": body, "size": "3 3 5\n" + realTriplets, "CHOLMOD": "3 3 5 0\n" + realTriplets,
		"tabs": swap(realCSV, ",", "\t"), "bars": swap(realCSV, ",", " | "),
		"from 0": "0,0,4\n2,0,-0.125\n1,1,-25\n0,2,0.0015\n2,2,6\n", "comma and blank": swap(realCSV, ",", ", "),
		"semicolons and commas": swap(realCSV, ",", ";", ".", ","), "blanks and commas": swap(realCSV, ",", " ", ".", ","),
		"quoted commas": swap(realCSV, "-0.125", `"-0,125"`, "0.0015", `"0,0015"`), "Excel's hint": "sep=;\n" + swap(realCSV, ",", ";"),
		"titles and empty rows": "Stiffness, run 7,,\n,,\nExported 2024-05-01\n" + swap(realCSV, "\n", "\n,,\n\n"), "numbered title": "3, and the last version\n2024 results\n" + realCSV, "Latin-1": "Gr\xf6\xdfe\n" + realCSV,
		"comments": "%% Matrix\n# made by hand\n" + swap(realTriplets, "\n", "\n% more\n"), "margins": swap(",,"+realCSV, "\n", ",,\n,,"),
		"Octave":        "# name: A\n# type: sparse matrix\n# nnz: 5\n# rows: 3\n# columns: 3\n" + realTriplets,
		"columns first": "# col row value\n1 1 4\n1 3 -0.125\n2 2 -25\n3 1 0.0015\n3 3 6\n",
		"units":         "value,Column index,Row index\nN/m,-,-\n4,1,1\n-0.125,1,3\n-25,2,2\n0.0015,3,1\n6,3,3\n",
		"pandas":        ",row,col,data\n0,0,0,4\n1,2,0,-0.125\n2,1,1,-25\n3,0,2,0.0015\n4,2,2,6\n",
		"bare pandas":   ",0,1,2\n0,0,0,4\n1,2,0,-0.125\n2,1,1,-25\n3,0,2,0.0015\n4,2,2,6\n",
		"notes":         "col,row,value,note,by\n1,1,4,checked more than once by hand\n1,3,-0.125,,me\n2,2,-25\n3,1,0.0015,see 3\n3,3,6\n",
		"wordy heading": "# col row value in N/m\n1 1 4\n1 3 -0.125\n2 2 -25\n3 1 0.0015\n3 3 6\n",
		"counter":       "id,i,j,x\n1,1,1,4\n2,3,1,-0.125\n3,2,2,-25\n4,1,3,0.0015\n5,3,3,6\n",
		"R":             "\"i\" \"j\" \"x\"\n\"1\" 1 1 4\n\"2\" 3 1 -0.125\n\"3\" 2 2 -25\n\"4\" 1 3 0.0015\n\"5\" 3 3 6\n",
	} {
		samples = append(samples, sample{name, text, realCells})
	}
	full := cells{{1, 1}: 4, {1, 2}: 1, {1, 3}: 0, {2, 1}: 2, {2, 2}: 5, {2, 3}: 1, {3, 1}: 0, {3, 2}: 3, {3, 3}: 6}
	for name, text := range map[string]string{
		"dense": "4,1,0\n2,5,1\n0,3,6\n", "dense with a heading": "a b c\n4 1 0\n2 5 1\n0 3 6\n", "dense with labels": ",a,b,c\na,4,1,0\nb,2,5,1\nc,0,3,6\n",
		"dense with a named corner": "site,a,b,c\na,4,1,0\nb,2,5,1\nc,0,3,6\n", "dense pandas": ",0,1,2\n0,4,1,0\n1,2,5,1\n2,0,3,6\n",
		"IDs": ",101,7,103\n101,4,1,0\n7,2,5,1\n103,0,3,6\n", "IDs with a named corner": "animal;101;7;103\n101;4;1;0\n7;2;5;1\n103;0;3;6\n",
		"IDs from write.csv": `"","101","7","103"` + "\n\"101\",4,1,0\n\"7\",2,5,1\n\"103\",0,3,6\n", "IDs above only": `"101","7","103"` + "\n4,1,0\n2,5,1\n0,3,6\n",
		"IDs from write.table": `"101" "7" "103"` + "\n\"101\" 4 1 0\n\"7\" 2 5 1\n\"103\" 0 3 6\n",
		"unquoted IDs":         "101 7 103\n101 4 1 0\n7 2 5 1\n103 0 3 6\n", "writetable": "Row,A1,A2,A3\nx,4,1,0\ny,2,5,1\nz,0,3,6\n",
		"unquoted write.table": "a\tb\tc\na\t4\t1\t0\nb\t2\t5\t1\nc\t0\t3\t6\n", "IDs below a title": "K,,,\n,101,7,103\n101,4,1,0\n7,2,5,1\n103,0,3,6\n",
	} {
		samples = append(samples, sample{name, text, full})
	}
	return samples
}

func TestTables(t *testing.T) {
	for _, s := range tableSamples() {
		for _, data := range []string{s.data, swap(s.data, "\n", "\r\n"), gzipped("\ufeff" + s.data), asUTF16(binary.LittleEndian, "\ufeff"+s.data)} {
			expect(t, s.name, data, s.want)
		}
		if got, err := loadSource(comm.Self(), &source{in: strings.NewReader(s.data)}, Options{}); err != nil || !maps.Equal(got.cells, s.want) {
			t.Errorf("%s from a pipe: %v, %v", s.name, got.cells, err)
		}
	}
}

func TestAmbiguousTablesNameTheFlagThatSettlesThem(t *testing.T) {
	table := func(o TableOptions) Options { return Options{Table: o} }
	for _, c := range []struct {
		text, flag string
		settled    Options
		want       cells
	}{
		{"1 1 2\n1 2 1\n2 2 4\n", "--table", Options{Table: TableOptions{Layout: Triplets}, Symmetry: new(General)}, cells{{1, 1}: 2, {1, 2}: 1, {2, 2}: 4}},
		{"7\n", "--table", table(TableOptions{Layout: Full}), cells{{1, 1}: 7}},
		{"2 2 1.5\n3 3 1\n", "--index-base", table(TableOptions{Base: new(int64(0))}), cells{{3, 3}: 1.5, {4, 4}: 1}},
		{"1;1;1.250\n2;2;4\n", "--decimal", table(TableOptions{Decimal: ','}), cells{{1, 1}: 1250, {2, 2}: 4}},
		{"1\t1\t1,250\n2\t2\t4\n", "--decimal", table(TableOptions{Decimal: ','}), cells{{1, 1}: 1.25, {2, 2}: 4}},
		{"0,1,2\n0,0,3\n1,1,4\n1,0,5\n0,1,6\n", "--skip-lines 1", table(TableOptions{Skip: 1, Exact: true, Layout: Triplets}), cells{{1, 1}: 3, {2, 2}: 4, {2, 1}: 5, {1, 2}: 6}},
		{"3 3 6\n" + realTriplets, "--skip-lines 1", table(TableOptions{Skip: 1, Exact: true}), realCells},
		{"3 3 6\n1 1 1\n2 2 1\n1 2 1\n2 1 7\n", "--skip-lines 0", table(TableOptions{Exact: true}), cells{{3, 3}: 6, {1, 1}: 1, {2, 2}: 1, {1, 2}: 1, {2, 1}: 7}},
		{"3 3\n" + realTriplets, "--skip-lines 1", table(TableOptions{Skip: 1, Exact: true}), realCells},
		{"3 5\n" + realTriplets, "--skip-lines 1", table(TableOptions{Skip: 1, Exact: true}), realCells},
		{"2024\n" + realTriplets, "--skip-lines 1", table(TableOptions{Skip: 1, Exact: true}), realCells},
		{"i,j,H,S\n1,1,2,1\n2,2,3,1\n", "--matrix", Options{Name: "H"}, cells{{1, 1}: 2, {2, 2}: 3}},
		{"i j v\n1 1 2\n2 1 1\n2 2 3\n", "--symmetry symmetric", Options{Symmetry: new(Symmetric)}, cells{{1, 1}: 2, {2, 1}: 1, {1, 2}: 1, {2, 2}: 3}},
		{"i j v\n1 1 2\n1 2 1+2i\n2 2 3\n", "--symmetry hermitian", Options{Symmetry: new(Hermitian)}, cells{{1, 1}: 2, {1, 2}: 1 + 2i, {2, 1}: 1 - 2i, {2, 2}: 3}},
		{"1,1,2,5\n2,2,3,25\n", "--decimal point", table(TableOptions{Decimal: '.'}), cells{{1, 1}: 2 + 5i, {2, 2}: 3 + 25i}},
		{"101,102\n2.5,1\n0,3\n", "--skip-lines 1", table(TableOptions{Skip: 1, Exact: true}), cells{{1, 1}: 2.5, {1, 2}: 1, {2, 1}: 0, {2, 2}: 3}},
	} {
		expectSettled(t, c.text, c.flag, c.settled, c.want)
	}
}

func TestBadTables(t *testing.T) {
	for _, c := range [][]string{
		{swap(realCSV, "1,1,4", "1,1,4.O"), "line 2", "not a number"}, {swap(realCSV, "1,1,4", "l,1,4"), "line 2", "not a number"},
		{swap(realCSV, "1,1,4", "1,1,NaN"), "line 2", "not finite"}, {swap(realCSV, "1,1,4", "1;1;4"), "line 2", "not a number"},
		{swap(realCSV, "1,1,4", "1,1,"), "line 2", "empty"}, {"i,j,re,im\n1,1,4\n2,2,5,1\n", "line 2", "empty"}, {swap(realCSV, "2,2,-25", "2,,-25"), "line 4", "empty"},
		{swap(realCSV, "2,2,-25", "#N/A,2,-25"), "line 4", "not a number"}, {swap(realCSV, "-25", "(25)"), "line 4", "not a number"},
		{swap(realCSV, "-25", "25%"), "line 4", "not a number"}, {swap(realCSV, "2,2", "2.5,2"), "line 4", "not an index"},
		{swap(realCSV, "2,2", "-2,2"), "line 4", "not an index"}, {swap(realCSV, "-0.125", "-0,125"), "line 3", "4 numbers"},
		{swap(realCSV, "1,1,4", "1,n/a,n/a"), "line 2"}, {swap(realCSV, "1,1,4", "#N/A,#N/A,#N/A"), "line 2"},
		{swap(realTriplets, "1 1 4", "1 1 4 is the first of them"), "line 1", "--skip-lines 1"}, {"1,2\n3.5,4\n5,6\n", "one row too many"},
		{realCSV + "Total,,-15\n", "line 7", "not a number"}, {realCSV + realCSV, "line 7"}, {realCSV + "4,1,1\n", "4 x 3", "not square"},
		{realCSV + "2000000000,2000000000,1\n", "too large"}, {"1 2 3 4 5.5\n6 7 8 9 0\n", "2 x 5", "not square"}, {"1,1\n2,2\n3,3\n", "no values"},
		{"1;1;1,5\n2;2;2.5\n", "line 2"}, {",1,2\n3,4.5,5\n6,8,7\n", "line "},
		{"# name: A\n" + realTriplets + "# name: B\n" + realTriplets, "line 7", "Octave"},
		{"0,0,0,4.5\n1,1,0,1\n2,1,1,5\n", "numbers the rows"}, {"0,4,1,0.5\n1,2,5,1\n2,0,3,6\n", "numbers the rows"},
		{"row,column,value\n1,1,2,5\n2,2,3,25\n", "line 2", "3 columns"}, {"i j x\n1 1 1 4\n2 2 2 5\n", "line 2", "3 columns"},
		{octaveText("sparse matrix", 6, 3, 3) + realTriplets, "declares 6 entries"}, {octaveText("sparse matrix", 5, 2, 2) + realTriplets, "out of range"},
		{octaveText("sparse matrix", 5, 4, 3) + realTriplets, "4 x 3"}, {octaveText("matrix", 0, 3, 2) + "1 2\n3 4\n", "declares 3 rows"},
		{octaveText("diagonal matrix", 0, 2, 2) + "1\n2\n", "Octave", "diagonal matrix"}, {"3 3 6 0\n" + realTriplets, "declares 6 entries"},
		{"2 2 5 0\n1 1 2 0\n2 1 1 0\n1 2 1 0\n2 2 3 0\n", "size line"}, {"2 2 5\n2 2 3\n1 2 1\n1 1 2\n2 1 1\n", "size line"},
		{",a,b\nb,1,2.5\na,3,4\n", "another order"},
	} {
		expectRefusal(t, c[0], c[1:]...)
	}
}

func TestPositionsAndVectors(t *testing.T) {
	positions, vectors := Options{Role: Positions, Rows: 3}, Options{Role: Vectors, Rows: 3}
	with := func(o Options, table TableOptions) Options {
		o.Table = table
		return o
	}
	const column = "map[[1 1]:(1.5+0i) [2 1]:(2+0i) [3 1]:(3+0i)]"
	for _, c := range []struct {
		options    Options
		text, want string // the cells, or a phrase of the error
	}{
		{positions, "1,3\n2,2\n", "map[[1 3]:(0+0i) [2 2]:(0+0i)]"}, {positions, "0 1\n1 1\n", "map[[1 2]:(0+0i) [2 2]:(0+0i)]"},
		{positions, "0 1\n1 1\n0 2\n2 2\n", "map[[1 2]:(0+0i) [1 3]:(0+0i) [2 2]:(0+0i) [3 3]:(0+0i)]"},
		{positions, "1,2\n", "--index-base"}, {with(positions, TableOptions{Base: new(int64(1))}), "1,2\n", "map[[1 2]:(0+0i)]"},
		{positions, "0,3\n", "out of range"}, {positions, "0 1 0\n0 0 0\n0 0 1\n", "--table"},
		{with(positions, TableOptions{Layout: Full}), "0 1 0\n0 0 0\n0 0 1\n", "map[[1 2]:(1+0i) [3 3]:(1+0i)]"},
		{positions, banner + "4 4 1\n1 1 1\n", "has 3 rows"},
		{Options{Role: Positions, Rows: 2 * modest}, "0 7\n", "map[[1 8]:(0+0i)]"},
		{vectors, "1.5\n2\n3\n", column}, {vectors, "1.5, 2, 3\n", column}, {vectors, "b\n1,5\n2\n3\n", column}, {vectors, "0\n1.5\n2\n3\n", "--rhs-skip-lines 1"},
		{vectors, ",0\n0,1.5\n1,2\n2,3\n", column}, {vectors, "%%MatrixMarket matrix array real general\n1 3\n1.5\n2\n3\n", column},
		{vectors, "t\n 3 1 1 1\nRRA 3 1 3 0\n(2I2) (3I2) (3F4.1)\n 1 4\n 1 2 3\n 1.5 2.0 3.0\n", column},
		{vectors, "1,5\n2,0\n3,0\n", "--decimal"}, {with(vectors, TableOptions{Decimal: ','}), "1,5\n2,0\n3,0\n", column},
		{vectors, "i,j,v\n3,2,7\n", "map[[3 2]:(7+0i)]"}, {vectors, "1\n2\n", "has 3 rows"}, {vectors, "1\n1\n2\n3\n", "one row too many"},
		{vectors, octaveText("sparse matrix", 1, 3, 1) + "2 1 7\n", "map[[2 1]:(7+0i)]"},
		{vectors, sparseVector("csr", "indptr.npy", npyOf("<i4", "2,", []int32{0, 1}), "indices.npy", npyOf("<i4", "1,", int32(1))), "map[[2 1]:(7+0i)]"},
		{vectors, sparseVector("coo", "coords.npy", npyOf("<i4", "1, 1", int32(1))), "map[[2 1]:(7+0i)]"},
		{vectors, sparseVector("coo", "row.npy", npyOf("<i4", "1,", int32(0)), "col.npy", npyOf("<i4", "1,", int32(1))), "map[[2 1]:(7+0i)]"},
		{vectors, banner + "3 2000000000 1\n1 1 1\n", "too large"},
	} {
		got, err := loadSource(comm.Self(), inMemory(c.text), c.options)
		if !strings.Contains(fmt.Sprint(got.cells, err), c.want) {
			t.Errorf("%q: got %v, %v; want %s", c.text, got.cells, err, c.want)
		}
	}
}
