package symbolic

import (
	"math/bits"
	"slices"

	"github.com/pselinv/pselinv/internal/analysis/order"
	"github.com/pselinv/pselinv/internal/analysis/scratch"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/splitmix"
)

const (
	// maxVertexWeight keeps vertices small enough to split supernodes evenly between them.
	maxVertexWeight = 48
	// Groups that spare less than one vertex in leastSaving do not repay a pass over the entries.
	leastSaving = 32
	// A sample of the rows tells whether they do. Long rows may form a few large groups, and are all taken.
	leastSampled, entriesPerSample = 1 << 12, 128
)

// grouping assigns columns, and the rows of equal number, to vertices.
type grouping struct {
	vertex   []int32 // of each column; nil if that is its own number
	weight   []int32 // the columns of each vertex
	sequence []int32 // the columns, in the order that they keep within a vertex; nil for ascending
}

func (config *Config) fixedOrder() bool {
	return config.Method == order.Given || config.Method == order.Natural
}

// compress groups indices whose rows are equal and whose columns are too, as in Ashcraft, "Compressed graphs and the
// minimum degree algorithm" (1995), and then those that nearly are. It compares hashes only: the graph is then built
// from the real entries, so a collision could cost fill but not correctness.
func compress(c comm.Comm, config *Config) grouping {
	sources := config.sources(config.Matrix)
	work, mark := config.Scratch, config.Scratch.Mark()
	keys := signatures(c, work, sources)
	n, entries := len(keys), comm.ReduceInt(c, int64(len(sources[0].Index)), comm.SumInt)
	sampled := int(max(leastSampled, entries/entriesPerSample))
	distinct := countDistinct(work, keys, sampled)
	if n < goodWeight*distinct && entries >= shortestMerged*int64(n) {
		mergeNearlyEqual(c, work, sources[0], keys)
		distinct = countDistinct(work, keys, sampled)
	}
	if config.Sequence != nil || config.Pairs != nil || n-distinct > n/leastSaving {
		return groupByKey(keys, config)
	}
	work.Release(mark)
	return grouping{weight: scratch.Filled[int32](work, n, 1)}
}

// countDistinct estimates the number of distinct keys. Its sample is picked by value, so it has all copies of a key or none.
func countDistinct(work *scratch.Stack, keys []uint64, sampled int) int {
	defer work.Release(work.Mark())
	sample, mask := scratch.Make[uint64](work, len(keys))[:0], uint64(1)<<bits.Len(uint(len(keys)/sampled/2))-1
	for _, key := range keys {
		if key&mask == 0 {
			sample = append(sample, key)
		}
	}
	slices.Sort(sample)
	return len(keys) * max(len(slices.Compact(sample)), 1) / max(len(sample), 1)
}

// groupByKey groups only neighbours under a fixed order, and numbers the vertices in that order.
func groupByKey(keys []uint64, config *Config) grouping {
	n, work := int32(len(keys)), config.Scratch
	g := grouping{vertex: scratch.Make[int32](work, len(keys)), weight: scratch.Make[int32](work, len(keys))[:0], sequence: config.pairedSequence()}
	limit, fixed := int32(min(config.MaxWidth, maxVertexWeight)), config.fixedOrder()
	// The keys are hashes already, so a flat table beats a map several times. A slot has the upper half of a key,
	// and one more than the latest vertex with that key. Its place in the table vouches for more bits.
	defer work.Release(work.Mark())
	table := scratch.Make[uint64](work, len(keys)+len(keys)/2+1)
	for k := int32(0); k < n; {
		j := mapped(g.sequence, k)
		partner := mapped(config.Pairs, j)
		key, weight := keys[j], int32(1)
		if partner != j {
			key, weight = key+keys[partner], 2
		}
		slot, _ := bits.Mul64(key<<32, uint64(len(table)))
		for table[slot] != 0 && table[slot]>>32 != key>>32 {
			if slot++; slot == uint64(len(table)) {
				slot = 0
			}
		}
		v := int32(table[slot]) - 1
		if v < 0 || g.weight[v]+weight > limit || fixed && int(v) != len(g.weight)-1 {
			v, g.weight = int32(len(g.weight)), append(g.weight, 0)
		}
		table[slot] = key>>32<<32 | uint64(v+1)
		g.vertex[j], g.vertex[partner] = v, v
		g.weight[v] += weight
		k += weight
	}
	return g
}

// pairedSequence returns the fixed order, or the natural one, with the second of each pair moved up behind the first.
func (config *Config) pairedSequence() []int32 {
	if config.Pairs == nil {
		return config.Sequence
	}
	sequence, listed := make([]int32, 0, len(config.Pairs)), make([]bool, len(config.Pairs))
	for k := range int32(len(config.Pairs)) {
		first := mapped(config.Sequence, k)
		for _, j := range [2]int32{first, config.Pairs[first]} {
			if !listed[j] {
				sequence, listed[j] = append(sequence, j), true
			}
		}
	}
	return sequence
}

// signatures hashes each index's row and column, both taken to include the diagonal.
func signatures(c comm.Comm, work *scratch.Stack, sources []source) []uint64 {
	n := sources[0].N
	length := 2 * n
	if sources[0].sides == bothSides {
		length = n // rows and columns are the same
	}
	sums := scratch.Make[uint64](work, length)
	rows, cols := sums[:n], sums[length-n:]
	for _, s := range sources {
		if s.sides == 1<<Upper {
			s.addHashes(cols, rows)
		} else {
			s.addHashes(rows, cols)
		}
	}
	c.Allreduce(comm.Bytes(sums), comm.SumInt)
	for j := range rows {
		own := splitmix.Hash(uint64(j))
		rows[j] = splitmix.Hash(rows[j]+own) + cols[j] + own
	}
	return rows
}

// addHashes adds, for each entry off the diagonal, the hash of either end to the sum of the other.
func (s source) addHashes(majorSums, minorSums []uint64) {
	for line, count := 0, 0; line < s.Count(); line += count {
		first := s.major(line)
		hashes, sum := splitmix.Hash(uint64(first)), uint64(0)
		for count = 1; s.lineTo == nil && line+count < s.Count() && s.repeats(line+count); count++ {
			hashes += splitmix.Hash(uint64(first) + uint64(count))
		}
		for _, index := range s.Line(line) {
			minor := mapped(s.indexTo, index)
			hash := splitmix.Hash(uint64(minor))
			sum += hash
			minorSums[minor] += hashes
			if uint32(minor-first) < uint32(count) {
				majorSums[minor] -= hash
				minorSums[minor] -= hash
			}
		}
		for major := range majorSums[first:][:count] {
			majorSums[int(first)+major] += sum
		}
	}
}
