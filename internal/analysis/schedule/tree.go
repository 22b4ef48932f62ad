package schedule

import (
	"slices"

	"github.com/pselinv/pselinv/internal/sys/splitmix"
)

// Tree is the shape of the collectives.
type Tree int

// The shapes.
const (
	Shifted Tree = iota // binary, over receivers rotated by a pseudo-random offset
	Binary
	Flat
)

// branch is one rank's place in a tree.
type branch struct {
	parent   int32 // -1 at the root
	children []int32
}

// branch finds a rank in the tree from root over the others. The first few of them, the leaders, are not rotated,
// and stay next to the root. The children go into buffer.
func (t Tree) branch(rank, root int32, others []int32, leaders int, seed uint64, buffer []int32) branch {
	if t == Flat {
		if rank == root {
			return branch{-1, others}
		}
		return branch{parent: root}
	}
	shift, rotated := 0, len(others)-leaders
	if t == Shifted && rotated > 0 {
		shift = int(splitmix.Hash(seed) % uint64(rotated))
	}
	// The members form a binary heap with the root at place 0.
	at := func(place int) int32 {
		switch {
		case place == 0:
			return root
		case place <= leaders:
			return others[place-1]
		}
		return others[leaders+(place-1-leaders+shift)%rotated]
	}
	b, place := branch{-1, buffer[:0]}, slices.Index(others, rank)+1
	if place > leaders {
		place = leaders + (place-1-leaders-shift+rotated)%rotated + 1
	}
	if place > 0 {
		b.parent = at((place - 1) / 2)
	}
	for child := 2*place + 1; child <= min(2*place+2, len(others)); child++ {
		b.children = append(b.children, at(child))
	}
	return b
}
