package matfile

import (
	"regexp"
	"strings"
)

// parser yields a file's entries as stored.
type parser interface {
	header() Header
	// read appends a bounded number of entries, or none once the whole file has been checked.
	read(batch []entry) ([]entry, error)
}

// batchEntries is the number of entries in a round of reading or writing.
const batchEntries = 1 << 16

const unknownFormat = "the format is not Matrix Market, Harwell-Boeing, PEXSI, ELSI, NumPy, MATLAB or a table of numbers"

// A damaged or misplaced banner counts too: as a table, the file would lose its symmetry.
var marketBanner = regexp.MustCompile(`(?i)(?:^|[\r\n])[^\w\r\n]*(?:matrixmarket|(?:\w+[ \t]+){0,2}(?:matrix|vector)[ \t]+(?:coordinate|array)[ \t]+(?:real|double|integer|complex|pattern)\b)`)

// foreign lists how the files start that cannot be read.
var foreign = []struct{ magic, advice string }{
	{"MATLAB 7.3 MAT-file", "a MAT-file of version 7.3, which is HDF5 and cannot be read: in MATLAB, save it with save(FILE, NAME, '-v7')"},
	{"MATLAB 5.0 MAT-file", "a MAT-file that is truncated or corrupt in its header"},
	{"\x89HDF", "HDF5, which cannot be read: save the matrix as .npz, as .mat with -v7, or as Matrix Market"},
	{"Octave-1-", "in Octave's binary format, which cannot be read: save it with -v7"},
	{"\x00\x12\x7b", petscAdvice},
	{"\x00\x00\x00\x00\x00\x12\x7b", petscAdvice},
	{"RDX", rAdvice},
	{"X\n\x00\x00\x00", rAdvice},
	{"\xfd7zXZ", "compressed by xz: unpack it first"},
	{"\x28\xb5\x2f\xfd", "compressed by zstd: unpack it first"},
	{"\xd0\xcf\x11\xe0", workbookAdvice},
}

const (
	petscAdvice    = "a PETSc binary, which cannot be read: load it with PetscBinaryIO, and save it with scipy.sparse.save_npz or numpy.save"
	rAdvice        = "R's binary data, which cannot be read: save the matrix with Matrix::writeMM or write.csv"
	workbookAdvice = "a workbook or a document: save the sheet as CSV"
)

// recognise reads the header of a source, whatever its format. Only Matrix Market is read in one pass.
func recognise(src *source, options Options) (parser, error) {
	if err := src.decompress(); err != nil {
		return nil, err
	}
	open := binaryOpener(src)
	if open == nil {
		for _, other := range foreign {
			if src.has(0, other.magic) {
				return nil, src.at().errorf("the file is %s", other.advice)
			}
		}
		src.in = asText(src.in)
		switch err := src.peek(); {
		case err != nil:
			return nil, err
		case boeingStart.MatchString(src.head):
			open = openBoeing
		case marketBanner.MatchString(src.head):
			return openMarket(src, options)
		case trimLeft(src.head) == "" && len(src.head) < headBytes:
			return nil, src.at().errorf("the file is empty")
		case strings.Contains(src.head, "\x00"):
			return nil, src.at().errorf("%s; if it is text in UTF-32, or UTF-16 without a byte-order mark, save it as UTF-8", unknownFormat)
		default:
			open = openNumbers
		}
	}
	if err := src.keep(); err != nil {
		return nil, err
	}
	return open(src, options)
}

// binaryOpener returns nil for any other file.
func binaryOpener(src *source) func(*source, Options) (parser, error) {
	_, level4 := parseMatlab4([]byte(src.head))
	switch layout, columns := recogniseBinary(src.head); {
	case src.has(0, "PK\x03\x04"), src.has(0, "PK\x05\x06"):
		return openZip
	case src.has(0, npyMagic):
		return openNPY
	case src.has(matlabHeader-4, matlabLittle), src.has(matlabHeader-4, matlabBig):
		return openMatlab
	case level4:
		return openMatlab4
	case src.has(257, "ustar\x00"), src.has(257, "ustar  \x00"):
		return openTar
	case columns:
		return layout.open
	}
	return nil
}
