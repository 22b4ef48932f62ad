package layout

import (
	"container/heap"
	"slices"

	"github.com/pselinv/pselinv/internal/symbolic"
)

const (
	// idleShare is the part of all work that lanes may spend waiting for the one with the most subtrees.
	idleShare = 0.01
	// stepEntries is the traffic that sharing one more supernode is worth.
	stepEntries = 4096
)

// cut chooses the subtrees that stay at home. From the roots down, it shares the root of the heaviest subtree until
// the rest can be dealt evenly. It also shares a root whose update to its ancestors outweighs its subtree's factor:
// the 2D layout then moves less data, and needs no buffer for the update.
func cut(f *symbolic.Forest, lanes int) []Subtree {
	subtrees, weight := measure(f)
	var candidates subtreeHeap
	var pending []int32
	total := 0.0
	for k, p := range f.Parent {
		if p < 0 {
			pending = append(pending, int32(k))
			total += subtrees[k].Time
		}
	}
	share := func(root int32) {
		for child := root - 1; child >= subtrees[root].First; child = subtrees[child].First - 1 {
			pending = append(pending, child)
		}
	}
	for splits, nextTrial := 0, 0; ; splits++ {
		for len(pending) > 0 {
			root := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			if f.Touched(f.Shape(root)) > weight[root] {
				share(root)
			} else {
				heap.Push(&candidates, subtrees[root])
			}
		}
		if lanes == 1 || len(candidates) == 0 || candidates[0].Time*float64(lanes) <= idleShare*total {
			return candidates
		}
		if splits >= nextTrial {
			nextTrial = splits + 1 + (splits+len(candidates))/32 // a trial sorts all candidates
			if _, idle := deal(slices.SortedFunc(slices.Values(candidates), heavierFirst), lanes); idle <= idleShare*total {
				return candidates
			}
		}
		share(heap.Pop(&candidates).(Subtree).Root)
	}
}

// measure returns the subtree under each supernode, and the traffic that sharing all of it would cause.
func measure(f *symbolic.Forest) (subtrees []Subtree, weight []float64) {
	subtrees, weight = make([]Subtree, f.Nodes()), make([]float64, f.Nodes())
	for k := range f.Nodes() {
		subtrees[k] = Subtree{First: k, Root: k, Time: f.Time(f.Shape(k))}
		weight[k] = f.Entries(f.Shape(k)) + stepEntries
	}
	for k, p := range f.Parent {
		if p >= 0 {
			subtrees[p].First = min(subtrees[p].First, subtrees[k].First)
			subtrees[p].Time += subtrees[k].Time
			weight[p] += weight[k]
		}
	}
	return subtrees, weight
}

// deal gives each subtree in turn to the lane with the least work. It also returns the time that all lanes then wait.
func deal(subtrees []Subtree, lanes int) (laneOf []int32, idle float64) {
	loads := make(subtreeHeap, lanes) // Root is the lane and Time its negated load, so that the lightest is on top
	for lane := range loads {
		loads[lane].Root = int32(lane)
	}
	laneOf = make([]int32, len(subtrees))
	longest, sum := 0.0, 0.0
	for s, subtree := range subtrees {
		laneOf[s] = loads[0].Root
		loads[0].Time -= subtree.Time
		longest, sum = max(longest, -loads[0].Time), sum+subtree.Time
		heap.Fix(&loads, 0)
	}
	return laneOf, longest*float64(lanes) - sum
}

type subtreeHeap []Subtree

func (h subtreeHeap) Len() int           { return len(h) }
func (h subtreeHeap) Less(i, j int) bool { return heavierFirst(h[i], h[j]) < 0 }
func (h subtreeHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *subtreeHeap) Push(x any)        { *h = append(*h, x.(Subtree)) }
func (h *subtreeHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
