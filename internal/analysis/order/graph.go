package order

import "github.com/pselinv/pselinv/internal/analysis/adjacency"

// Graph is what gets ordered.
type Graph = adjacency.Graph

const none = adjacency.None

// permute sets list[k] to what list[from[k]] was. It overwrites from.
func permute(list, from []int32) {
	for k, i := range from {
		from[k] = list[i]
	}
	copy(list, from)
}

type integer interface{ ~int32 | ~int64 }

// convert copies integers into a library's index type. Its data pointer is valid even if from is empty.
func convert[To, From integer](from []From) []To {
	to := make([]To, len(from), len(from)+1)
	for i, value := range from {
		to[i] = To(value)
	}
	return to
}
