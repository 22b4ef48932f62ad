package matfile

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// diagonalBoeing returns a diagonal matrix of n rows, whose values start on line 7.
func diagonalBoeing(n int, format, values string) string {
	var indices string
	for k := range n {
		indices += fmt.Sprintf("%3d", k+1)
	}
	return fmt.Sprintf("title\n 3 1 1 1\nRUA %d %[1]d %[1]d 0\n(24I3) (24I3) %s\n%s%3d\n%[3]s\n%[5]s", n, format, indices, n+1, values)
}

func diagonal(values ...float64) cells {
	all := cells{}
	for k, v := range values {
		all[[2]int{k + 1, k + 1}] = complex(v, 0)
	}
	return all
}

func TestFortranFields(t *testing.T) {
	label := func(line, text string) string { return fmt.Sprintf("%-72s%s\n", line, text) }
	for _, c := range []struct {
		format, values string
		want           []float64
	}{
		{"(1P2D12.4)", "  1.5000D+01 -2.5000D-01\n", []float64{15, -0.25}}, // an exponent overrides the scale factor
		{"(1P,2E8.3)", "  15.000  -2.500\n", []float64{1.5, -0.25}},
		{"(-2P2F8.3)", "   1.500    2500\n", []float64{150, 250}},
		{"(2F5.2)", "12345-1234\n", []float64{123.45, -12.34}},
		{"(2(1X,E10.3))", "  0.150E 02 -0.250E 00\n", []float64{15, -0.25}},
		{"(2E10.3)", " 0.150+101-0.250-100\n", []float64{1.5e100, -2.5e-101}},
		{"(2ES12.3E3)", "  1.500E+001 -2.500E-001\n", []float64{15, -0.25}},
		{"(2E11.3)", " 1.500E+01 2.500E-01\n", []float64{15, 0.25}}, // narrower than declared, as SciPy writes
		{"(2E6.1)", "       1.5E+01 -2.5E-01\n", []float64{15, -0.25}},
		{"(1X,2G6.1)", " -1.5E1-2.5E1\n", []float64{-15, -25}},
		{"(E9.2)", "  1.5E+01\n 2.50E+00\n", []float64{15, 2.5}},
		{"(2I3)", "-12345\n", []float64{-12, 345}},
		{"(2E10.3)", label(" 0.150E+02-0.250E+00", "CARD0007"), []float64{15, -0.25}},
		{"(3(E11.4,1X))", " 0.1500E+02 -0.2500E+00  0.3000E+01 \n 0.4000E+01\n", []float64{15, -0.25, 3, 4}},
		{"(3E10.3)", " 0.150E+02          -0.250E+00\n", []float64{15, 0, -0.25}},
		{"(2E10.3)", label("           0.150E+02", "00000007"), []float64{0, 15}},
		{"(3F6.1)", "1.5         - 2 .5\n", []float64{1.5, 0, -2.5}},
		{"(2E8.1)", "   1.5+1  -2.5-1\n", []float64{15, -0.25}},
		{"(2F4.1)", "\n 1.0 2.0\n\n 3.0\n", []float64{1, 2, 3}}, // no line is missing
	} {
		expect(t, c.format, diagonalBoeing(len(c.want), c.format, c.values), diagonal(c.want...))
	}
	expectRefusal(t, diagonalBoeing(2, "(2(F4.1,1X))", "11.5-12.5\n"), "line 7", "skips")
	expectRefusal(t, diagonalBoeing(3, "(2F4.1)", " 1.0 2.0\n"), "truncated")
	expectRefusal(t, diagonalBoeing(2, "(2F4.1)", " 1.0"), "truncated")
	for _, lost := range []string{" 1.0\n", " 1.0      \n", " 1.0\n\n 5.0\n"} {
		expectRefusal(t, diagonalBoeing(2, "(2F4.1)", lost), "line 7", "truncated")
	}
	for _, format := range []string{"(1X)", "(BZ,2F4.1)", "(5X,2(F7.3))", "(F4.1/F4.1)", "(F4.1,1P,F4.1)", "(2F0.1)", "(9999(9999(9999(F4.1))))", "(F4.1,(1X))", "(F4.1,'x')"} {
		expectRefusal(t, diagonalBoeing(1, format, " 1.0\n"), "line 4", "format")
	}
}

func TestBlankFieldsInTheHeader(t *testing.T) {
	const rest = "RUA                        1             1             1\n(2I2)           (1I2)           (F4.1)              (F4.1)\n"
	const data, vector = " 1 2\n 1\n 7.0\n", "F                          1\n"
	for _, text := range []string{
		"title\n\n" + strings.Replace(rest, "\n", "   CARD0003\n", 1) + data,
		"title\n\n" + rest + data, "\n\n" + rest + data, "1 2 3 4 5 title\n   \n" + rest + data, "title\n\n" + rest + vector + data + " 9.0\n",
		fmt.Sprintf("title\n%28d%14d%14d%14d\n", 1, 1, 1, 1) + rest + vector + data + " 9.0\n",
	} {
		expect(t, text, text, diagonal(7))
	}
}

// The compiler writes 11 values under each format, and reads them back after some have been blanked at the start of a line.
const fortranOracle = `
program oracle
  implicit none
  character(len=200) :: path, format, action
  double precision :: x(11)
  integer :: status
  do
    read (*, *, iostat=status) action, path, format
    if (status /= 0) exit
    open (10, file=path)
    if (action == 'write') then
      read (*, *) x
      write (10, format) x
    else
      read (10, format) x
      write (*, '(11ES26.17E3)') x
    end if
    close (10)
  end do
end program
`

func TestFormatsAreReadAsAFortranCompilerReadsThem(t *testing.T) {
	compiler, err := exec.LookPath("gfortran")
	if err != nil {
		t.Skip("gfortran is absent")
	}
	t.Chdir(t.TempDir())
	check(os.WriteFile("oracle.f90", []byte(fortranOracle), 0o600))
	must(exec.Command(compiler, "oracle.f90", "-o", "oracle").Output())
	run := func(input string) []string {
		command := exec.Command(must(filepath.Abs("oracle")))
		command.Stdin = strings.NewReader(input)
		return strings.Split(string(must(command.Output())), "\n")
	}
	formats := []string{
		"(3(E11.4,1X))", "(4(1X,1PE10.3))", "(1P,3(D12.4,2X))", "(2X,4F7.3)", "(2P,2F9.3)",
		"(4(E12.4E3,:,1X))", "(SP,3ES12.4)", "(2EN13.3)", "(BN,1P4G11.4)", "( 3 ( E 11.4 , 1X ) )",
	}
	random := rand.New(rand.NewPCG(1, 2))
	var writing, reading string
	var files []string
	for k := range 4 * len(formats) {
		writing += fmt.Sprintf("write f%d '%s'\n", k, formats[k/4])
		reading += fmt.Sprintf("read f%d '%s'\n", k, formats[k/4])
		for j := range 11 {
			x := 80*random.Float64() - 40
			if j == 0 && k%2 == 1 {
				x = 1e300 // to be replaced by blanks
			}
			writing += fmt.Sprintln(x)
		}
	}
	run(writing)
	for k := range 4 * len(formats) {
		text := huge.ReplaceAllStringFunc(string(must(os.ReadFile(fmt.Sprint("f", k)))), func(field string) string { return strings.Repeat(" ", len(field)) })
		check(os.WriteFile(fmt.Sprint("f", k), []byte(text), 0o600))
		files = append(files, text)
	}
	for k, line := range run(reading)[:len(files)] {
		want := make([]float64, 11)
		for j, word := range strings.Fields(line) {
			must(fmt.Sscan(word, &want[j]))
		}
		expect(t, formats[k/4]+"\n"+files[k], diagonalBoeing(11, formats[k/4], files[k]), diagonal(want...))
	}
}

var huge = regexp.MustCompile(`\*+|\+?\d?\.\d+[ED]?\+30[01]`)
