package pivoting

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/offheap"
	"github.com/pselinv/pselinv/internal/sys/splitmix"
)

const (
	// mostGathered bounds the entries that rank 0 takes, and heapPerGathered the Go memory of each, there and on its way.
	mostGathered    = 100_000_000
	heapPerGathered = 96
)

// candidate is an entry of a local line, its duplicates summed.
type candidate struct {
	col       int32
	sent      bool
	magnitude float64
}

// core is the few entries of each row among which rank 0 matches. The others stay with their ranks, who only check
// that none of them is better.
type core struct {
	a          *sparse.Distributed
	start      []int64 // of each local line in candidates
	candidates []candidate
	entries    []sparse.Entry[float64] // on rank 0
	size       int64                   // of entries, on all ranks
}

// newCore starts empty. Without values, the magnitudes are random, so that the rows do not all choose the same columns.
func newCore[T sparse.Scalar](a *sparse.Distributed, arena *offheap.Arena, values []T) (*core, error) {
	room, err := offheap.Make[candidate](arena, len(a.Index))
	if err = comm.Agree(a.Comm, err); err != nil {
		return nil, err
	}
	c := &core{a: a, start: make([]int64, a.Count()+1), candidates: room[:0]}
	sums, seenIn := make([]T, a.N), make([]int32, a.N)
	for line := range a.Count() {
		first := len(c.candidates)
		for e, j := range a.Line(line) {
			if seenIn[j] != int32(line+1) {
				seenIn[j], sums[j] = int32(line+1), 0
				c.candidates = append(c.candidates, candidate{col: j})
			}
			if values != nil {
				sums[j] += values[a.Start[line]+int64(e)]
			}
		}
		for e := first; e < len(c.candidates); e++ {
			entry := &c.candidates[e]
			if entry.magnitude = magnitude(sums[entry.col]); values == nil {
				entry.magnitude = 1 + float64(splitmix.Hash(uint64(a.First+line)<<32|uint64(entry.col))>>12)/(1<<52)
			}
		}
		c.start[line+1] = int64(len(c.candidates))
	}
	return c, nil
}

func magnitude[T sparse.Scalar](value T) float64 {
	parts := dense.Floats([]T{value, 0})
	return min(cmplx.Abs(complex(parts[0], parts[1])), math.MaxFloat64)
}

// grow adds, from each line, the diagonal and the quota largest of the entries that exceed 2^floor under a scaling.
// It reports whether there were any. It is collective.
func (c *core) grow(exponents []int32, floor float64, quota int) (bool, error) {
	a := c.a
	type offer struct {
		*candidate
		size float64
	}
	var offers []offer
	var mine []sparse.Entry[float64]
	for line := range a.Count() {
		i := int32(a.First + line)
		offers = offers[:0]
		for e := c.start[line]; e < c.start[line+1]; e++ {
			entry := &c.candidates[e]
			if entry.sent || entry.magnitude == 0 {
				continue
			}
			exponent := exponents[i] + exponents[a.N+int(entry.col)]
			if a.Triangle {
				exponent = max(exponent, exponents[entry.col]+exponents[a.N+int(i)])
			}
			if size := math.Log2(entry.magnitude) + float64(exponent); entry.col == i {
				offers = append(offers, offer{entry, math.Inf(1)})
			} else if size > floor {
				offers = append(offers, offer{entry, size})
			}
		}
		if len(offers) > quota {
			slices.SortStableFunc(offers, func(x, y offer) int { return cmp.Compare(y.size, x.size) })
		}
		for _, o := range offers[:min(quota, len(offers))] {
			o.sent = true
			mine = appendEntry(mine, a, i, o.col, o.magnitude)
		}
	}
	added := comm.ReduceInt(a.Comm, int64(len(mine)), comm.SumInt)
	c.size += added
	if err := checkRoom(a, c.size, "the matching"); err != nil {
		return false, err
	}
	c.entries = append(c.entries, comm.Gather(a.Comm, mine, 0)...)
	return added > 0, nil
}

// appendEntry also appends the mirror image that a stored triangle implies.
func appendEntry[T sparse.Scalar](list []sparse.Entry[T], a *sparse.Distributed, i, j int32, value T) []sparse.Entry[T] {
	if list = append(list, sparse.Entry[T]{Row: i, Col: j, Value: value}); a.Triangle && i != j {
		list = append(list, sparse.Entry[T]{Row: j, Col: i, Value: value})
	}
	return list
}

// checkRoom returns an error unless rank 0 can take so many entries. It is collective.
func checkRoom(a *sparse.Distributed, entries int64, what string) error {
	if entries > mostGathered {
		return fault.New(fault.Limit, "%s needs %d entries on one rank, and takes at most %d", what, entries, mostGathered)
	}
	if a.Comm.Rank() != 0 {
		entries = min(entries, int64(len(a.Index)*len(a.Matrix())))
	}
	return comm.Agree(a.Comm, offheap.Probe(entries*heapPerGathered))
}
