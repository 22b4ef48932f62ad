package simd

import "unsafe"

// Way is the direction of a move between a store and a packed matrix.
type Way int

// Add adds the packed matrix to the store.
const (
	Gather Way = iota
	Scatter
	Add
)

// Transposition describes To = Fromᵀ, where From has Rows × Cols entries.
type Transposition struct {
	To, From         unsafe.Pointer
	ToStep, FromStep int
	Rows, Cols       int
}
