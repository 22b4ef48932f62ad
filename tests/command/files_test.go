package command_test

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"math"
	"math/cmplx"
	"strconv"
	"strings"
	"testing"
)

// triplets writes CSV with indices from base on, and with the real parts as values unless only the positions are wanted.
func (m matrix) triplets(base int, values bool) (text string) {
	for _, at := range m.positions() {
		if text += fmt.Sprintf("%d,%d", at[0]+base, at[1]+base); values {
			text += fmt.Sprintf(",%.17g", real(m.cells[at]))
		}
		text += "\n"
	}
	return text
}

// parseCSV reads the command's triplets.
func (f folder) parseCSV(name string, n, base int) matrix {
	m := newMatrix(n)
	for _, line := range strings.Fields(f.read(name))[1:] {
		var i, j int
		var x float64
		must(fmt.Sscanf(line, "%d,%d,%g", &i, &j, &x))
		m.cells[[2]int{i - base, j - base}] = complex(x, 0)
	}
	return m
}

// pack takes names and contents in turn.
func (f folder) pack(name string, files ...string) {
	var data bytes.Buffer
	packer := gzip.NewWriter(&data)
	archive := tar.NewWriter(packer)
	for k := 0; k < len(files); k += 2 {
		check(archive.WriteHeader(&tar.Header{Name: files[k], Size: int64(len(files[k+1]))}))
		must(archive.Write([]byte(files[k+1])))
	}
	check(archive.Close())
	check(packer.Close())
	f.write(name, data.String())
}

func TestCSVComesBackInItsOwnIndexBase(t *testing.T) {
	f, a := newFolder(t), random(3, 30, false, "general", 3)
	for base, ranks := range []int{alone, 3} {
		f.write("A.csv", a.triplets(base, true))
		f.succeed(ranks, "invert A.csv -o X.csv")
		f.expectNear("triplets", f.parseCSV("X.csv", a.n, base), a.selectedInverse(), 1e-12)
	}
	f.succeed(alone, "generate grid 4x3 --upwind 0.5 -o G.mtx")
	f.succeed(alone, "generate grid 4x3 --upwind 0.5 -o G.npz")
	f.succeed(alone, "invert G.npz --index-base 0 -o X.csv")
	f.expectNear("npz", f.parseCSV("X.csv", 12, 0), f.parse(f.read("G.mtx")).selectedInverse(), 1e-12)
}

func TestTheDiagonalIsAVectorInANumPyFile(t *testing.T) {
	f := newFolder(t)
	f.write("A.mtx", banner+"3 3 4\n1 1 2\n1 2 1\n2 2 4\n3 3 -8\n")
	for _, ranks := range []int{alone, 2} {
		f.succeed(ranks, "invert A.mtx --diagonal -o d.npy")
		header, data, _ := strings.Cut(f.read("d.npy")[10:], "\n")
		var got [3]float64
		check(binary.Read(strings.NewReader(data), binary.LittleEndian, &got))
		if !strings.Contains(header, "(3,)") || len(data) != 24 || got != [3]float64{0.5, 0.25, -0.125} {
			t.Errorf("%d ranks: %s%v", ranks, header, got)
		}
	}
}

func TestANameThatPromisesAnotherFormatIsRefused(t *testing.T) {
	f := newFolder(t)
	f.write("A.mtx", small)
	for _, line := range []string{"invert A.mtx -o X.npy", "invert A.mtx --diagonal -o X.MAT", "solve A.mtx A.mtx -o X.mat.gz", "generate grid 3x3 -o X.npy"} {
		f.refuse(alone, 1, line, ".npz")
	}
	f.refuse(2, 1, "invert A.mtx -o X.xlsx", "X.xlsx", ".csv")
	f.expectOnly("A.mtx")
}

func TestFlagsSettleWhatAFileLeavesOpen(t *testing.T) {
	f := newFolder(t)
	f.write("half.csv", "row,column,value\n1,1,2\n2,1,1\n2,2,3\n")
	f.write("ones.mtx", "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 2\n1 1\n2 1\n")
	f.write("b.csv", "0\n3\n4\n")
	f.refuse(2, 1, "invert half.csv", "one triangle", "--symmetry symmetric")
	f.refuse(alone, 1, "invert ones.mtx", "--ones")
	f.refuse(alone, 1, "solve half.csv b.csv --symmetry symmetric", "--rhs-skip-lines 1")
	for line, want := range map[string]map[[2]int]complex128{
		"half.csv --symmetry symmetric --diagonal":                                 {{0, 0}: 0.6, {1, 1}: 0.4},
		"half.csv --symmetry general --diagonal":                                   {{0, 0}: 0.5, {1, 1}: 1.0 / 3},
		"ones.mtx --ones --diagonal":                                               {{0, 0}: 0, {1, 1}: -1},
		"ones.mtx --ones --pattern half.csv --pattern-skip-lines 3 --index-base 1": {{1, 1}: -1},
	} {
		f.expectNear(line, f.parse(f.succeed(2, "invert -o - "+line).stdout), matrix{2, want}, 1e-15)
	}
	f.succeed(alone, "solve half.csv b.csv --symmetry symmetric --rhs-skip-lines 1 -o x.csv")
	var x, y float64
	if must(fmt.Sscan(f.read("x.csv"), &x, &y)); math.Hypot(x-1, y-1) > 1e-14 {
		t.Errorf("the solution is %g, %g", x, y)
	}
}

func TestPatternGivesTheChosenEntries(t *testing.T) {
	f := newFolder(t)
	chosen := random(9, 40, false, "general", 0)
	f.write("P.csv", chosen.triplets(1, false))
	f.write("P.mtx", chosen.market("general"))
	for k, symmetry := range []string{"general", "symmetric"} {
		a := random(4, 40, k == 0, symmetry, 9)
		f.write("A.mtx", a.market(symmetry))
		for pattern, ranks := range map[string]int{"P.csv": alone, "P.mtx": 3} {
			f.succeed(ranks, "invert A.mtx -o X.mtx --pattern", pattern)
			f.expectNear(symmetry+" "+pattern, f.parse(f.read("X.mtx")), chosen.pick(a.inverse()), 1e-12)
		}
	}
	// The inverse of a triangular matrix fills in, and most ranks own no chosen entry.
	f.write("A.mtx", banner+"3 3 5\n1 1 2\n1 2 1\n2 2 4\n2 3 1\n3 3 1\n")
	f.write("P.csv", "1,3\n")
	f.succeed(3, "invert A.mtx --pattern P.csv -o X.mtx")
	f.expectNear("corner", f.parse(f.read("X.mtx")), matrix{3, map[[2]int]complex128{{0, 2}: 0.125}}, 1e-15)

	f.write("P.csv", "1,2\n")
	f.refuse(2, 1, "invert A.mtx --pattern P.csv", "P.csv", "--index-base")
	f.refuse(alone, 1, "invert A.mtx --pattern P.mtx", "P.mtx", "has 3 rows")
	f.refuse(alone, 1, "invert A.mtx --pattern P.csv -o P.csv", "replace an input")
	f.refuse(alone, 2, "invert A.mtx --pattern P.csv --diagonal", "exclude")
}

func TestSolve(t *testing.T) {
	for k, c := range []struct {
		complexA, complexB bool
		symmetry           string
		diagonal           float64
		count, ranks       int
	}{{false, false, "general", 0, 1, alone}, {false, true, "symmetric", 9, 3, alone}, {true, false, "general", 3, 2, 3}} {
		f, a := newFolder(t), random(uint64(k), 30, c.complexA, c.symmetry, c.diagonal)
		want := func(i, j int) complex128 { return complex(float64(i-7*j), 0) }
		if c.complexB {
			want = func(i, j int) complex128 { return complex(float64(i), float64(j+1)) }
		}
		b := make([]complex128, a.n*c.count)
		for at, v := range a.cells {
			for j := range c.count {
				b[at[0]*c.count+j] += v * want(at[1], j)
			}
		}
		var text string
		for k, v := range b {
			if imag(v) == 0 {
				text += fmt.Sprint(real(v))
			} else {
				text += fmt.Sprint(v)
			}
			text += map[bool]string{false: ",", true: "\n"}[(k+1)%c.count == 0]
		}
		f.write("A.mtx", a.market(c.symmetry))
		f.write("B.csv", text)
		r := f.report(c.ranks, "solve A.mtx B.csv -o X.csv")
		lines := strings.Fields(f.read("X.csv"))
		if r.RightHandSides != c.count || r.BackwardError > 1e-14 || len(lines) != a.n {
			t.Fatalf("%+v: %d lines, %+v", c, len(lines), r)
		}
		for i, line := range lines {
			for j, cell := range strings.Split(line, ",") {
				if got := must(strconv.ParseComplex(strings.Replace(cell, "j", "i", 1), 128)); !(cmplx.Abs(got-want(i, j)) < 1e-9) {
					t.Errorf("%+v: x[%d, %d] is %v, want %v", c, i, j, got, want(i, j))
				}
			}
		}
	}
}

func TestArchivesAndNames(t *testing.T) {
	f := newFolder(t)
	f.pack("a.tar.gz", "a/a_b.mtx", "%%MatrixMarket matrix array real general\n3 1\n3\n4\n-6\n", "a/a.mtx", small)
	f.succeed(5, "solve a.tar.gz a.tar.gz -o x.mtx")
	if x := f.read("x.mtx"); !strings.HasSuffix(x, "\n3 1\n1.0000000000000000e+00\n1.0000000000000000e+00\n2.0000000000000000e+00\n") {
		t.Errorf("the solution is\n%s", x)
	}
	f.pack("two:one.tgz", "A.mtx", small, "singular.mtx", banner+"3 3 5\n1 1 1\n1 2 2\n2 1 3\n2 2 6\n3 3 1\n")
	for _, input := range []string{"two:one.tgz:A", "two:one.tgz --matrix A.mtx"} {
		f.expectNear(input, f.parse(f.succeed(alone, "invert -o - "+input).stdout), smallInverse, 1e-15)
	}
	f.refuse(alone, 1, "analyze two:one.tgz", "A.mtx, singular.mtx", "--matrix")
	f.refuse(alone, 1, "invert two:one.tgz:A -o two:one.tgz", "replace an input")
	f.refuse(alone, 1, "invert a.tar.gz --max-unpacked 1K", "--max-unpacked")
	f.refuse(2, 1, "solve two:one.tgz:singular a.tar.gz -o y.mtx", "singular.mtx")
	f.refuse(alone, 2, "solve - -", "standard input")
	f.expectOnly("a.tar.gz", "two:one.tgz", "x.mtx")
}
