package matfile

import (
	"os"
	"regexp"
	"slices"
	"strings"
)

// SplitName parts FILE:NAME. The longest path that exists wins, so a colon may also be part of a file's name.
func SplitName(path string) (file, name string) {
	for end := len(path); end > 0; end = strings.LastIndexByte(path[:end], ':') {
		if info, err := os.Stat(path[:end]); err == nil && (end == len(path) || !info.IsDir()) {
			return path[:end], path[min(end+1, len(path)):]
		}
	}
	return path, ""
}

// candidate is something in a file that may be the matrix.
type candidate struct {
	name    string
	aliases []string // shorter names that will do
	rank    int      // without a name, the one candidate of the highest rank is taken
}

// choose returns the index of the candidate that is asked for by name, or else of the only likely one.
func choose(at place, asked string, candidates []candidate) (int, error) {
	if len(candidates) == 0 {
		return 0, at.errorf("the file holds no matrix of numbers")
	}
	var best []int
	var names, all []string
	top := 0
	for k, c := range candidates {
		score := c.rank + 1
		switch {
		case asked == "":
		case c.name == asked:
			score = 2
		case slices.Contains(c.aliases, asked):
			score = 1
		default:
			score = 0
		}
		if score > top {
			top, best, names = score, nil, nil
		}
		if all = append(all, c.name); score == top {
			best, names = append(best, k), append(names, c.name)
		}
	}
	switch {
	case top == 0:
		return 0, at.errorf("the file holds no matrix named %s, only %s", quote(asked), printable(strings.Join(all, ", ")))
	case len(best) > 1:
		return 0, at.errorf("it is ambiguous which matrix to take, of %s: give --matrix NAME for the first input, or write any input as FILE:NAME", printable(strings.Join(names, ", ")))
	}
	return best[0], nil
}

// printable keeps a name from a file from breaking a message's line, or steering the terminal.
func printable(name string) string {
	const most = 500
	if len(name) > most {
		name = name[:most] + "..."
	}
	return unprintable.ReplaceAllString(name, "?")
}

var unprintable = regexp.MustCompile(`[\pC\p{Zl}\p{Zp}]`)

// variable is a named matrix of a NumPy or MATLAB file.
type variable struct {
	name       string
	rows, cols int64 // -1 if unknown
	unpack     func(u *unpacker)
}

func (v variable) open(src *source, options Options) *unpacker {
	u := newUnpacker(src, Arrays, options)
	u.FromZero = true
	v.unpack(u)
	return u
}

// The collection's MATLAB files hold a matrix, its stored zeros and its right-hand sides under these names.
const collectionMatrix, collectionZeros, collectionVectors = "Problem.A", "Problem.Zeros", "Problem.b"

// rank orders variables by how well they suit what is wanted. Scalars lie beside the matrix in many files.
func (v variable) rank(options Options) int {
	n, square := int64(options.Rows), v.rows == v.cols
	switch vectors := options.Role == Vectors; {
	case vectors && v.name == collectionVectors, !vectors && v.name == collectionMatrix:
		return 3
	case v.rows < 0:
		return 2
	case vectors && !square && (v.rows == n || v.rows == 1 && v.cols == n):
		return 2
	case !vectors && square && v.rows > 1 && (n == 0 || v.rows == n):
		return 2
	case vectors && v.rows == n, !vectors && v.rows*v.cols > 1:
		return 1
	}
	return 0
}

// openVariable chooses among a file's variables.
func openVariable(src *source, variables []variable, options Options) (parser, error) {
	candidates := make([]candidate, len(variables))
	for k, v := range variables {
		candidates[k] = candidate{v.name, []string{v.name[strings.LastIndexByte(v.name, '.')+1:]}, v.rank(options)}
	}
	k, err := choose(src.at(), options.Name, candidates)
	if err != nil {
		return nil, err
	}
	chosen := variables[k]
	if chosen.name != "" {
		src.name, src.asked = src.name+":"+printable(chosen.name), ""
	}
	u := chosen.open(src, options)
	zeros := slices.IndexFunc(variables, func(v variable) bool { return v.name == collectionZeros })
	if chosen.name == collectionMatrix && zeros >= 0 && u.err == nil {
		options.Role, options.Rows = Positions, u.N
		u.zeros = variables[zeros].open(src, options)
		u.Stored, u.err, u.zeros.value = u.Stored+u.zeros.Stored, u.zeros.err, nil
	}
	return u, u.err
}
