package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"slices"

	"github.com/pselinv/pselinv/internal/sys/cast"
)

// answer holds one value for each slot of a matrix, as a client wrote them.
type answer struct {
	numbers   []float64
	isComplex bool
}

// takeNumbers reads a file of doubles, and removes it before the kernel spends time on writing it out.
func takeNumbers(path string) ([]float64, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	numbers := cast.Slice[float64](data)
	for _, x := range numbers {
		if math.IsNaN(x) || math.IsInf(x, 0) {
			err = errors.New("the answer is not finite")
		}
	}
	return numbers, errors.Join(err, os.Remove(path))
}

func takeAnswer(path string, m *matrixFile) (answer, error) {
	numbers, err := takeNumbers(path)
	if want := m.entries * int(1+truth(m.isComplex)); err == nil && len(numbers) != want {
		err = fmt.Errorf("the answer has %d numbers, not %d", len(numbers), want)
	}
	return answer{numbers, m.isComplex}, err
}

func (a answer) slots() int { return len(a.numbers) >> truth(a.isComplex) }

func (a answer) at(slot int) complex128 {
	if a.isComplex {
		return complex(a.numbers[2*slot], a.numbers[2*slot+1])
	}
	return complex(a.numbers[slot], 0)
}

func squared(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

// distance returns the largest difference between two answers, and the largest entry of the first.
func (a answer) distance(b answer) (difference, largest float64) {
	for slot := range a.slots() {
		difference, largest = max(difference, squared(a.at(slot)-b.at(slot))), max(largest, squared(a.at(slot)))
	}
	return math.Sqrt(difference), math.Sqrt(largest)
}

// diagonalDistance returns the largest difference from a peer's diagonal entries, each relative to its own size.
// A record is a row, a real and an imaginary part.
func (a answer) diagonalDistance(m *matrixFile, records []float64) (float64, error) {
	if len(records) == 0 || len(records)%3 != 0 {
		return 0, fmt.Errorf("the diagonal has %d numbers", len(records))
	}
	worst := 0.0
	for record := range slices.Chunk(records, 3) {
		if record[0] < 0 || record[0] >= float64(m.rows) {
			return 0, fmt.Errorf("the diagonal has a row %g", record[0])
		}
		worst = max(worst, relativeDistance(a.at(m.diagonal[int(record[0])]), complex(record[1], record[2])))
	}
	return worst, nil
}

func relativeDistance(a, b complex128) float64 {
	if a == b {
		return 0
	}
	return math.Sqrt(squared(a-b) / max(squared(a), squared(b)))
}

// reference is the first answer for a matrix, with which the later ones are compared.
type reference struct {
	path   string // where the programs write
	matrix *matrixFile
	answer
}

// unbounded is the tolerance of an answer whose error is only shown.
const unbounded = math.MaxFloat64

// within returns the check of a whole answer. The tolerance is relative to the largest entry.
func (r *reference) within(tolerance float64) func(metrics) error {
	return func(found metrics) error {
		given, err := takeAnswer(r.path, r.matrix)
		if err == nil && r.numbers == nil {
			r.answer = given
		} else if err == nil {
			difference, largest := r.distance(given)
			found.compared(difference/largest, tolerance)
		}
		return err
	}
}

func (r *reference) checkDiagonal(found metrics) error {
	records, err := takeNumbers(r.path)
	if err != nil || r.numbers == nil {
		return err
	}
	difference, err := r.diagonalDistance(r.matrix, records)
	found.compared(difference, inverseTolerance)
	return err
}
