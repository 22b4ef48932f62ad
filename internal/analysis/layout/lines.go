package layout

import (
	"slices"

	"github.com/pselinv/pselinv/internal/analysis/symbolic"
	"github.com/pselinv/pselinv/internal/sys/splitmix"
)

// jitter is the part of a supernode's own weight by which chance may sway its choice of line. If rows and columns
// chose alike, the ranks on the grid's diagonal would get the product of every excess.
const jitter = 0.1

// dealLines gives each shared supernode its grid row and column.
func (l *Layout) dealLines(blocks [2][]symbolic.Block) {
	var shared []int32
	for k, rank := range l.SubtreeRank {
		if rank == Shared {
			shared = append(shared, int32(k))
		}
	}
	for side, lines := range []int{l.Rows, l.Cols} {
		l.Line[side] = make([]int32, l.Nodes())
		if lines > 1 {
			l.balance(symbolic.Side(side), lines, shared, blocks[side])
		}
	}
}

// burden is what a shared supernode brings to its line on one side.
type burden struct {
	work, entries float64
	blocks        []symbolic.Block // of the shared supernodes that update it
}

func (l *Layout) burdens(side symbolic.Side, shared []int32, blocks []symbolic.Block) (each []burden, total burden) {
	each = make([]burden, l.Nodes())
	for _, b := range blocks {
		if l.SubtreeRank[b.Node] == Shared {
			ancestor, entries := &each[b.Ancestor], float64(b.Count)*float64(l.Width(b.Node))
			ancestor.blocks = append(ancestor.blocks, b)
			ancestor.entries += entries
			ancestor.work += entries * float64(l.Height[1-side][b.Node])
		}
	}
	for _, k := range shared {
		own := float64(l.Width(k)) * float64(l.Width(k)+int(l.Height[1-side][k]))
		each[k].entries += own
		each[k].work += own * float64(l.Width(k))
		total.work, total.entries = total.work+each[k].work, total.entries+each[k].entries
	}
	return each, total
}

// balance goes from the roots down, and puts each supernode on the line where it adds least to three sums of squares
// over the lines: of all work, of all storage, and of the work in each step. The last keeps them even at every moment.
func (l *Layout) balance(side symbolic.Side, lines int, shared []int32, blocks []symbolic.Block) {
	burdens, total := l.burdens(side, shared, blocks)
	heights := make([][]int32, l.Nodes()) // of each step's strips so far
	for _, k := range shared {
		heights[k] = make([]int32, lines)
	}
	loads, scores := make([]burden, lines), make([]float64, lines)
	for _, k := range slices.Backward(shared) {
		b := &burdens[k]
		byWork, byEntries := b.work/total.work, b.entries/total.entries*total.work/total.entries
		for line, load := range loads {
			scores[line] = byWork*load.work + byEntries*load.entries
		}
		own := byWork*b.work + byEntries*b.entries
		for _, block := range b.blocks {
			weight := float64(block.Count) * float64(l.Width(block.Node)) * float64(l.Height[1-side][block.Node]) / float64(l.Height[side][block.Node])
			own += weight * float64(block.Count)
			for line, height := range heights[block.Node] {
				scores[line] += weight * float64(height)
			}
		}
		for line := range scores {
			scores[line] += jitter * own * float64(splitmix.Hash(uint64(k)<<32+uint64(2*line)+uint64(side))>>11) / (1 << 53)
		}
		best := slices.Index(scores, slices.Min(scores))
		l.Line[side][k] = int32(best)
		loads[best].work += b.work
		loads[best].entries += b.entries
		for _, block := range b.blocks {
			heights[block.Node][best] += block.Count
		}
	}
}
