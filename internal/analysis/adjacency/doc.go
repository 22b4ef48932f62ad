// Package adjacency has graphs in compressed rows, and the lists of vertices that orderings and matchings work with.
// A function that takes a scratch stack makes its result there, or with nil on the Go heap.
package adjacency
