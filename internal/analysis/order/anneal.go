package order

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/pselinv/pselinv/internal/analysis/adjacency"
)

// bitset is a set of vertices.
type bitset []uint64

func (s bitset) has(v int32) bool { return s[v>>6]>>(v&63)&1 != 0 }

func (s bitset) add(v int32) { s[v>>6] |= 1 << (v & 63) }

func (s bitset) join(other bitset) {
	for i, word := range other[:len(s)] {
		s[i] |= word
	}
}

// rotor is an elimination tree in which a vertex can swap places with its parent. Such a rotation changes the
// vertices of only one subtree, so its effect on the cost is cheap to find. It takes n² / 4 bytes.
type rotor struct {
	weight   []int32
	parent   []int32
	children [][]int32
	adjacent []bitset
	border   []bitset // the vertices next to each subtree
	height   []int64  // their weight
	trial    bitset
}

// newRotor numbers the vertices by their place in the sequence.
func newRotor(g Graph, sequence []int32) *rotor {
	n, e, place := g.Size(), eliminate(nil, g, sequence), adjacency.Inverse(nil, sequence)
	words := (n + 63) / 64
	r := &rotor{e.weight, e.parent, make([][]int32, n), make([]bitset, n), make([]bitset, n), e.border, make(bitset, words)}
	for k, v := range sequence {
		r.adjacent[k], r.border[k] = make(bitset, words), make(bitset, words)
		for _, u := range g.Neighbours(v) {
			if r.adjacent[k].add(place[u]); int(place[u]) > k {
				r.border[k].add(place[u])
			}
		}
		for _, c := range r.children[k] {
			r.border[k].join(r.border[c])
		}
		r.border[k][k>>6] &^= 1 << (k & 63)
		if p := r.parent[k]; p != none {
			r.children[p] = append(r.children[p], int32(k))
		}
	}
	return r
}

// try puts into trial the border that v's parent p would have below v, and returns its weight.
func (r *rotor) try(v, p int32) int64 {
	trial := r.trial
	copy(trial, r.adjacent[p])
	for _, c := range r.children[p] {
		if c != v {
			trial.join(r.border[c])
		}
	}
	for _, c := range r.children[v] {
		if r.border[c].has(p) {
			trial.join(r.border[c])
		}
	}
	height := r.height[p] + int64(r.weight[v])
	for i, above := range r.border[p][:len(trial)] {
		trial[i] &= above
		for lost := above ^ trial[i]; lost != 0; lost &= lost - 1 {
			height -= int64(r.weight[i<<6+bits.TrailingZeros64(lost)])
		}
	}
	trial.add(v)
	return height
}

// rotate lifts v above its parent if that adds no more than allowance to the cost.
func (r *rotor) rotate(v int32, allowance float64) bool {
	p := r.parent[v]
	if p == none {
		return false
	}
	height, wv, wp, top := r.try(v, p), float64(r.weight[v]), float64(r.weight[p]), float64(r.height[p])
	if products(wp, float64(height))+products(wv, top)-products(wv, float64(r.height[v]))-products(wp, top) > allowance {
		return false
	}
	r.height[v], r.height[p] = r.height[p], height
	r.border[v], r.border[p], r.trial = r.border[p], r.trial, r.border[v]
	sunk, kept := r.children[p], r.children[v][:0]
	sunk[slices.Index(sunk, v)], sunk = sunk[len(sunk)-1], sunk[:len(sunk)-1]
	for _, c := range r.children[v] {
		if r.border[c].has(p) {
			sunk, r.parent[c] = append(sunk, c), p
		} else {
			kept = append(kept, c)
		}
	}
	r.children[p], r.children[v] = sunk, append(kept, p)
	if q := r.parent[p]; q != none {
		r.children[q][slices.Index(r.children[q], p)] = v
	}
	r.parent[v], r.parent[p] = r.parent[p], v
	return true
}

// anneal improves a sequence by simulated annealing on its elimination tree, with about the given number of
// rotations. The first temperature is heat times the mean cost of a vertex. The result may be worse.
func anneal(g Graph, sequence []int32, rotations int, heat float64, seed int) []int32 {
	// A vertex moves several places at a time, since inside a supernode one place changes nothing.
	const longestMove = 60
	r, random := newRotor(g, sequence), rand.New(rand.NewPCG(uint64(seed), 0))
	cooling := heat * Cost(g, sequence) / float64(g.Size()) / float64(rotations)
	for rotations > 0 {
		v, up, temperature := int32(random.IntN(g.Size())), random.IntN(2) == 0, cooling*float64(rotations)
		for range 1 + random.IntN(longestMove) {
			rotations--
			lifted := v
			if !up {
				if len(r.children[v]) == 0 {
					break
				}
				lifted = r.children[v][random.IntN(len(r.children[v]))]
			}
			if p := r.parent[lifted]; p != none { // one with many children counts as several
				rotations -= (len(r.children[p]) + len(r.children[lifted])) / 4
			}
			if !r.rotate(lifted, temperature*random.ExpFloat64()) {
				break
			}
		}
	}
	r.settle()
	listed := r.list()
	for k, v := range listed {
		listed[k] = sequence[v]
	}
	return listed
}

// settle returns to the first sequence as far as that is free. Free rotations drift away from a balanced tree.
func (r *rotor) settle() {
	for v := int32(len(r.parent)) - 1; v >= 0; v-- {
		for r.parent[v] < v && r.rotate(v, 0.5) {
		}
	}
}

// list returns the vertices, children first.
func (r *rotor) list() (listed []int32) {
	for v, p := range r.parent {
		if p == none {
			listed = append(listed, int32(v))
		}
	}
	for next := 0; next < len(listed); next++ {
		listed = append(listed, r.children[listed[next]]...)
	}
	slices.Reverse(listed)
	return listed
}
