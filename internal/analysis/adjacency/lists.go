package adjacency

import "github.com/pselinv/pselinv/internal/analysis/scratch"

// Unset returns n times None.
func Unset(work *scratch.Stack, n int) []int32 { return scratch.Filled[int32](work, n, None) }

// Identity returns the numbers below n.
func Identity(work *scratch.Stack, n int) []int32 {
	p := scratch.Make[int32](work, n)
	for i := range p {
		p[i] = int32(i)
	}
	return p
}

// Inverse returns that of a permutation.
func Inverse(work *scratch.Stack, p []int32) []int32 {
	q := scratch.Make[int32](work, len(p))
	for i, to := range p {
		q[to] = int32(i)
	}
	return q
}

// Group lists the elements by key, for keys below count. Key k has members[start[k]:start[k+1]].
func Group[K ~uint8 | ~int32](work *scratch.Stack, key []K, count int) (members, start []int32) {
	members, start = scratch.Make[int32](work, len(key)), scratch.Make[int32](work, count+2)
	for _, k := range key {
		start[k+2]++
	}
	for k := range count {
		start[k+2] += start[k+1]
	}
	for element, k := range key {
		members[start[k+1]] = int32(element)
		start[k+1]++
	}
	return members, start[:count+1]
}
