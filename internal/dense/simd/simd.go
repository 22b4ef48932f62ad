// Package simd holds the innermost loops of package dense, in assembly with plain Go twins.
// Nothing here checks bounds. Lengths count float64s and steps count bytes.
package simd

//go:generate go run ./generate

// Level is an instruction set.
type Level int

// The instruction sets, from the plainest. A processor that has one has all before it.
const (
	Go Level = iota
	AVX2
	AVX512
)

func (l Level) String() string { return [...]string{"go", "avx2", "avx512"}[l] }

// Lanes returns the length of a vector.
func (l Level) Lanes() int {
	if l == AVX512 {
		return 8
	}
	return 4
}
