package pivoting

import (
	"math"
	"slices"

	"github.com/pselinv/pselinv/internal/analysis/adjacency"
	"github.com/pselinv/pselinv/internal/numeric/pivoting/static"
	"github.com/pselinv/pselinv/internal/numeric/route"
	"github.com/pselinv/pselinv/internal/numeric/scale"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

const (
	// firstQuota entries of each row form the first core. The quota doubles in every round.
	firstQuota = 16
	// An entry outside the core may be 2^slack times a matched one, as rounding the exponents allows inside it.
	slack = 1
)

// Options say how to match.
type Options struct {
	// Symmetric pairs columns into 2 × 2 pivots, in place of moving rows, and scales columns like rows.
	Symmetric bool
	// Centre starts from the least-squares scaling even if the matrix is not wildly scaled.
	Centre bool
}

// FillDiagonal returns an order whose diagonal has no gap in the pattern. It is collective.
func FillDiagonal(a *sparse.Distributed, parent *offheap.Arena) (Order, error) {
	chosen, err := matchByCores[float64](a, parent, nil, make([]int32, 2*a.N), func(core sparse.CSR[float64]) (Choice, error) {
		m, err := static.Match(sparse.CSR[float64]{N: core.N, Start: core.Start, Index: core.Index})
		return Choice{Order: Order{RowTo: adjacency.Inverse(nil, m.Row)}}, err
	})
	if err != nil {
		return Order{}, err
	}
	return chosen.Order, nil
}

// Match puts the largest product of entries on the diagonal, and scales them to 1 and all others to at most 2.
// The values are finite, and a scaling of them says which entries to try first. It is collective.
func Match[T sparse.Scalar](a *sparse.Distributed, parent *offheap.Arena, values []T, guide *scale.Scaling, how Options) (*Choice, error) {
	if values == nil {
		values = []T{} // a rank without entries still has values
	}
	return matchByCores(a, parent, values, guide.Exponents, func(core sparse.CSR[float64]) (Choice, error) {
		chosen, err := matchCore(core, how.Centre)
		if err == nil && how.Symmetric {
			chosen = symmetrise(core, chosen)
		}
		return chosen, err
	})
}

// matchByCores never gathers the matrix. Rank 0 matches within a core, whose scaling is the dual solution; the ranks
// price their other entries against it, and add those that are too large. When none is, the matching is the best of all.
func matchByCores[T sparse.Scalar](a *sparse.Distributed, parent *offheap.Arena, values []T, exponents []int32,
	match func(sparse.CSR[float64]) (Choice, error)) (chosen *Choice, singular error) {
	arena := offheap.Arena{Parent: parent}
	defer arena.Free()
	c, err := newCore(a, &arena, values)
	if err != nil {
		return nil, err
	}
	for round, floor := 0, math.Inf(-1); ; round++ {
		grown, err := c.grow(exponents, floor, firstQuota<<min(round, 26))
		if err != nil {
			return nil, err
		}
		if !grown && round > 0 {
			return chosen, singular
		}
		var mine Choice
		if a.Comm.Rank() == 0 {
			mine, err = match(sparse.Assemble(a.N, c.entries))
		}
		switch chosen, singular = share(a, mine, err); {
		case fault.CodeOf(singular) == fault.Singular:
		case singular != nil || values == nil:
			return chosen, singular
		default:
			exponents, floor = chosen.Exponents, slack
		}
	}
}

// matchCore has many scalings to choose from, and keeps near the one it is given. So it first takes out a wild one,
// or with centre any.
func matchCore(a sparse.CSR[float64], centre bool) (Choice, error) {
	exponents := make([]int32, 2*a.N)
	if centre || wildlyScaled(a) {
		for i, exponent := range static.Centre(a) {
			exponents[i] = int32(math.Round(exponent))
		}
		a.Values = slices.Clone(a.Values)
		applyScaling(exponents, a)
		for e, value := range a.Values {
			a.Values[e] = min(max(value, math.SmallestNonzeroFloat64), math.MaxFloat64)
		}
	}
	m, err := static.Match(a)
	for i, exponent := range slices.Concat(m.RowLog2, m.ColLog2) {
		exponents[i] += int32(math.Round(exponent))
	}
	return Choice{Order{RowTo: adjacency.Inverse(nil, m.Row)}, exponents}, err
}

func applyScaling[T sparse.Scalar](exponents []int32, a sparse.CSR[T]) {
	rows := sparse.Positions{Rows: &sparse.Rows{N: a.N, Start: a.Start, Index: a.Index}}
	scale.Apply(&scale.Scaling{Exponents: exponents}, rows, route.Lines{End: a.N}, a.Values, a.Values)
}

// wildlyScaled reports whether the largest entries of the rows and columns are far apart.
func wildlyScaled(magnitudes sparse.CSR[float64]) bool {
	const spread = 1 << 30
	n := magnitudes.N
	largest := make([]float64, 2*n)
	for i := range n {
		for e := magnitudes.Start[i]; e < magnitudes.Start[i+1]; e++ {
			j, value := n+int(magnitudes.Index[e]), magnitudes.Values[e]
			largest[i], largest[j] = max(largest[i], value), max(largest[j], value)
		}
	}
	return slices.Max(largest)/spread > slices.Min(largest)
}

// symmetrise cuts the cycles of a symmetric matrix's matching into pairs. An odd cycle leaves its best diagonal entry alone.
func symmetrise(a sparse.CSR[float64], matched Choice) Choice {
	n := a.N
	pairs, exponents := slices.Repeat([]int32{-1}, n), matched.Exponents
	for i := range n {
		exponents[i] = (exponents[i] + exponents[n+i]) >> 1
		exponents[n+i] = exponents[i]
	}
	diagonal := func(i int32) float64 {
		if at, found := slices.BinarySearch(a.Index[a.Start[i]:a.Start[i+1]], i); found {
			return math.Log2(a.Values[a.Start[i]+int64(at)]) + 2*float64(exponents[i])
		}
		return math.Inf(-1)
	}
	next := matched.RowTo
	for start := range int32(n) {
		if pairs[start] >= 0 {
			continue
		}
		best, odd := start, true
		for i := next[start]; i != start; i, odd = next[i], !odd {
			if diagonal(i) > diagonal(best) {
				best = i
			}
		}
		if odd {
			pairs[best] = best
		}
		for i := next[best]; pairs[i] < 0; i = next[next[i]] {
			pairs[i], pairs[next[i]] = next[i], i
		}
	}
	return Choice{Order{Pairs: pairs}, exponents}
}
