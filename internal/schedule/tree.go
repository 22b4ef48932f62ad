package schedule

// Tree is the shape of the collectives.
type Tree int

// The shapes.
const (
	Shifted Tree = iota // binary, over receivers rotated by a pseudo-random offset
	Binary
	Flat
)
