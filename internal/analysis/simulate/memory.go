package simulate

import (
	"github.com/pselinv/pselinv/internal/analysis/layout"
	"github.com/pselinv/pselinv/internal/analysis/schedule"
	"github.com/pselinv/pselinv/internal/analysis/symbolic"
	"github.com/pselinv/pselinv/internal/dense"
)

// The bytes that a plan holds beside numbers.
const (
	bytesPerRow       = 80 // of the whole matrix: the scaling, and the check's random vectors
	bytesPerRowThread = 24 // the check's sums
	bytesPerNode      = 144
	bytesPerIndex     = 4 // of the matrix, and of a panel's row
	bytesPerPosition  = 8 // of a side or a strip: its part of the index maps
	bytesPerRun       = 16
	roundingBytes     = 1 << 20 // of allocations to whole pages
)

// memory fills in the ranks' bytes. The factor and the windows are exact, and the index maps are estimates.
func (c *costs) memory(entries int64, windows []int, ranks []Rank) {
	factor, contribution, positions := make([]int64, len(ranks)), make([]int64, len(ranks)), make([]int64, len(ranks))
	held := make([]int64, len(ranks)) // rows of the panels of shared supernodes
	onLine := [2][]int64{make([]int64, c.Rows), make([]int64, c.Cols)}
	scratch, subtrees := make([]int, len(ranks)), make([]int, len(ranks))
	for k, rank := range c.SubtreeRank {
		k := int32(k)
		if rank == layout.Shared {
			c.addShared(k, factor, held)
		} else {
			factor[rank] += int64(c.Entries(c.Shape(k)))
			positions[rank] += int64(c.Height[symbolic.Lower][k]) + int64(c.Height[symbolic.Upper][k])
			scratch[rank] = max(scratch[rank], schedule.Scratch(c.Forest, k))
		}
		if c.Outlines[k] == nil {
			continue
		}
		if rank != layout.Shared {
			contribution[rank] += int64(c.Touched(c.Shape(k)))
		}
		for side, strips := range c.Outlines[k] {
			for _, strip := range strips {
				onLine[side][strip.Line] += int64(strip.Height)
			}
		}
	}
	for _, subtree := range c.Subtrees {
		subtrees[c.SubtreeRank[subtree.Root]]++
	}
	everywhere := c.everywhere(entries)
	for i := range ranks {
		buffer, lines := max(windows[i], scratch[i]*min(c.threads, subtrees[i])), c.Lines(i)
		listed := positions[i] + onLine[symbolic.Lower][lines[symbolic.Lower]] + onLine[symbolic.Upper][lines[symbolic.Upper]]
		ranks[i].FactorBytes = factor[i] * c.size
		ranks[i].Bytes = everywhere + (factor[i]+contribution[i]+int64(buffer))*c.size + listed*bytesPerPosition + (positions[i]+held[i])*bytesPerIndex
	}
}

// addShared adds the entries and the rows of a shared supernode to those of their ranks.
func (c *costs) addShared(k int32, factor, held []int64) {
	w, row, col := int64(c.Width(k)), c.Line[symbolic.Lower][k], c.Line[symbolic.Upper][k]
	factor[c.Rank(row, col)] += w * w
	for _, strip := range c.Outlines[k][symbolic.Lower] {
		factor[c.Rank(strip.Line, col)] += w * int64(strip.Height)
		held[c.Rank(strip.Line, col)] += int64(strip.Height)
	}
	if !c.Symmetric {
		for _, strip := range c.Outlines[k][symbolic.Upper] {
			factor[c.Rank(row, strip.Line)] += w * int64(strip.Height)
			held[c.Rank(row, strip.Line)] += int64(strip.Height)
		}
	}
}

// everywhere returns the bytes that all ranks hold alike, if the matrix is split evenly. They include a copy of its values.
func (c *costs) everywhere(entries int64) int64 {
	ranks := int64(c.Ranks())
	bytes := dense.WorkspaceBytes(c.threads)
	if ranks > 1 && c.threads == 1 {
		bytes *= 2
	}
	bytes += roundingBytes + int64(len(c.ColAt))*int64(bytesPerRow+bytesPerRowThread*c.threads) + int64(c.Nodes())*bytesPerNode
	routes := 2 - 1/float64(ranks) // a run that travels is listed at both ends
	if c.Symmetric {
		routes *= 2
	}
	return bytes + (entries*(bytesPerIndex+c.size)+int64(routes*c.runs(entries)*bytesPerRun))/ranks
}

// runs estimates the stretches of the matrix's entries that are neighbours in the factor too.
func (c *costs) runs(entries int64) float64 {
	neighbours := 0
	for j := 1; j < len(c.ColAt); j++ {
		if c.ColAt[j] == c.ColAt[j-1]+1 && c.NodeOf[c.ColAt[j]] == c.NodeOf[c.ColAt[j-1]] {
			neighbours++
		}
	}
	return float64(entries) * (1 - float64(neighbours)/float64(len(c.ColAt)))
}
