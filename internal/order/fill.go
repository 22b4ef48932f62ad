package order

// Effort says what Fill may use.
type Effort struct {
	Threads     int
	Part, Parts int // the search is dealt over Parts calls, of which this is number Part
}

// Fill returns a sequence of a symmetric graph's vertices that keeps the factorisation cheap.
func Fill(g Graph, method Method, effort Effort) ([]int32, error) {
	if len(g.Index) == 0 {
		return identity(g.size()), nil
	}
	if method == AMD {
		return minimumDegree(g, nil)
	}
	return dissection{seed: effort.Part + 1, imbalance: 200, leaf: 100, waves: true, metis: true}.sequence(g)
}
