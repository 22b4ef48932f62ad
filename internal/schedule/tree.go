package schedule

import "github.com/pselinv/pselinv/internal/symbolic"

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

// branch finds a rank in the tree from root over the sorted others. The children go into buffer.
func (t Tree) branch(rank, root int32, others []int32, seed uint64, buffer []int32) branch {
	if t == Flat {
		if rank == root {
			return branch{-1, others}
		}
		return branch{parent: root}
	}
	shift := 0
	if t == Shifted && len(others) > 0 {
		shift = int(symbolic.Mix(seed) % uint64(len(others)))
	}
	// The members form a binary heap with the root at place 0.
	at := func(place int) int32 {
		if place == 0 {
			return root
		}
		return others[(place-1+shift)%len(others)]
	}
	b, place := branch{-1, buffer[:0]}, 0
	for i, other := range others {
		if other == rank {
			place = (i-shift+len(others))%len(others) + 1
			b.parent = at((place - 1) / 2)
			break
		}
	}
	for child := 2*place + 1; child <= min(2*place+2, len(others)); child++ {
		b.children = append(b.children, at(child))
	}
	return b
}
