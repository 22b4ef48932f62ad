package comm

import (
	"fmt"
	"math"

	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/splitmix"
)

// Argument is a value that all ranks must pass alike.
type Argument struct {
	name    string
	bits    uint64
	isFloat bool
}

// Int names an integer argument, as in "the number of right-hand sides".
func Int[I ~int | ~int32 | ~int64 | ~uint64](name string, value I) Argument {
	return Argument{name: name, bits: uint64(value)}
}

// Flag names a condition, as in "whether the matrix is symmetric".
func Flag(name string, value bool) Argument {
	if value {
		return Int(name, 1)
	}
	return Int(name, 0)
}

// Float names a real argument. The two zeros are alike.
func Float(name string, value float64) Argument {
	return Argument{name, math.Float64bits(value + 0), true}
}

// Text names an argument that is a short string.
func Text(name, value string) Argument {
	a := Argument{name: name}
	for _, b := range []byte(value) {
		a.bits = splitmix.Hash(a.bits + uint64(b))
	}
	return a
}

// Agree is how ranks agree. It returns, on every rank, the error of the lowest rank that has one, or else an error
// that names the first argument in which they differ. It takes one small reduction when all is well, and its length
// does not depend on the arguments, so ranks that are in different calls still meet.
func Agree(c Comm, err error, arguments ...Argument) error {
	reporter, digest := int64(c.Size()), int64(len(arguments))
	if err != nil {
		reporter = int64(c.Rank())
	}
	for _, a := range arguments {
		digest = int64(splitmix.Hash(uint64(digest)) ^ a.bits)
	}
	least := [3]int64{reporter, digest, ^digest}
	c.Allreduce(Bytes(least[:]), MinInt)
	switch reporter := int(least[0]); {
	case reporter < c.Size():
		return broadcastError(c, err, reporter)
	case least[1] != ^least[2]:
		return Agree(c, compareWithFirst(c, arguments))
	}
	return nil
}

func broadcastError(c Comm, err error, root int) error {
	var text []byte
	if c.Rank() == root {
		text = append([]byte{byte(fault.CodeOf(err))}, err.Error()...)
	}
	text = Broadcast(c, text, root)
	return &fault.Error{Code: fault.Code(text[0]), Message: string(text[1:])}
}

// compareWithFirst returns an error on the ranks whose arguments differ from those of rank 0.
func compareWithFirst(c Comm, arguments []Argument) error {
	mine := make([]uint64, len(arguments))
	for i, a := range arguments {
		mine[i] = a.bits
	}
	first := Broadcast(c, mine, 0)
	for i, a := range arguments[:min(len(mine), len(first))] {
		if a.bits == first[i] {
			continue
		}
		values := ""
		if a.isFloat {
			values = fmt.Sprintf(": %v on rank 0, %v on rank %d", math.Float64frombits(first[i]), math.Float64frombits(a.bits), c.Rank())
		}
		return fault.New(fault.Mismatch, "the ranks disagree about %s%s", a.name, values)
	}
	if len(mine) != len(first) {
		return fault.New(fault.Mismatch, "the ranks disagree about which call to make")
	}
	return nil
}
