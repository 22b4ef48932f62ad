package store

import (
	"cmp"

	"github.com/pselinv/pselinv/internal/analysis/layout"
	"github.com/pselinv/pselinv/internal/analysis/scratch"
	"github.com/pselinv/pselinv/internal/analysis/symbolic"
	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/sys/offheap"
	"github.com/pselinv/pselinv/internal/sys/workers"
)

// ViewKind picks one of a supernode's views of its ancestors.
type ViewKind int

// The views.
const (
	LookAhead    ViewKind = iota // R × C in the nearest ancestor held here
	Trailing                     // the rest of R × C that is here; all of it, for a supernode that needs no other rank
	Contribution                 // a subtree's contribution block, rank after rank; on the root of the subtree
	Ancestors                    // this rank's part of what that block stands for
	viewKinds
)

// Reach returns Trailing or LookAhead.
func Reach(trailing bool) ViewKind {
	if trailing {
		return Trailing
	}
	return LookAhead
}

// View returns one of supernode k's views.
func (m *Map) View(k int32, kind ViewKind) dense.View {
	n := &m.nodes[k]
	s := &m.sections[n.section]
	return dense.View{Patches: s.patches[n.views[kind]:n.views[kind+1]], Index: s.index}
}

// sectionPositions is about the length of all R and C in a section. Its views are then a few megabytes.
const sectionPositions = 1 << 18

// section has the views of the supernodes from first up to end. One worker builds it in its buffers, in one pass.
// The index starts with 0, 1, 2, ..., up to the height of any panel here, which serves every list that is one run.
type section struct {
	first, end int32
	patches    []dense.Patch
	index      []int32
}

type viewBuilder struct {
	*Map
	section
	work         scratch.Stack
	root         int32              // of the local subtree at hand
	contribution map[[2]int32]frame // of that subtree, by ancestor and side
}

func (m *Map) buildViews(arena *offheap.Arena, lookAhead []int32, threads int) error {
	positions, tallest := sectionPositions, int32(0)
	for k := range m.Nodes() {
		if positions >= sectionPositions {
			m.sections, positions = append(m.sections, section{first: k}), 0
		}
		m.nodes[k].section, m.sections[len(m.sections)-1].end = int32(len(m.sections)-1), k+1
		for side, all := range m.sides(k) {
			positions += len(all) + len(m.strips(k)[side])
			tallest = max(tallest, int32(m.Width(k)+max(len(all), len(m.strips(k)[side]))))
		}
	}
	builders, failures := make([]viewBuilder, max(threads, 1)), make([]error, len(m.sections))
	defer func() {
		for i := range builders {
			builders[i].work.Free()
		}
	}()
	workers.Each(threads, len(m.sections), func(worker, part int) {
		b, s := &builders[worker], &m.sections[part]
		b.build(m, s, tallest, lookAhead)
		if s.patches, failures[part] = keep(arena, b.patches); failures[part] == nil {
			s.index, failures[part] = keep(arena, b.index)
		}
	})
	return cmp.Or(failures...)
}

func keep[E any](arena *offheap.Arena, s []E) ([]E, error) {
	kept, err := offheap.Make[E](arena, len(s))
	copy(kept, s)
	return kept, err
}

func (b *viewBuilder) build(m *Map, s *section, tallest int32, lookAhead []int32) {
	b.Map, b.root, b.patches, b.index = m, -1, b.patches[:0], b.index[:0]
	for i := range tallest {
		b.index = append(b.index, i)
	}
	for k := s.first; k < s.end; k++ {
		local, shared := b.SubtreeRank[k] == b.rank, b.SubtreeRank[k] == layout.Shared
		if local && k > b.root {
			b.enterSubtree(k)
		}
		b.nodes[k].lists[0] = int32(len(b.index))
		for kind := range viewKinds {
			b.nodes[k].views[kind] = int32(len(b.patches))
			switch {
			case shared && kind <= Trailing:
				b.eachBlock(b.strips(k), func(part block) {
					if (part.ancestor == lookAhead[k]) == (kind == LookAhead) {
						b.addPatch(part, false)
					}
				})
			case kind == Trailing && local:
				b.addView(b.sides(k), true)
			case kind == Contribution && local && b.Outlines[k] != nil:
				b.addContribution(k)
			case kind == Ancestors && !shared:
				b.addView(b.strips(k), false)
			}
		}
		b.nodes[k].views[viewKinds], b.nodes[k].lists[1] = int32(len(b.patches)), int32(len(b.index))
	}
}

// enterSubtree finds the contribution block of the local subtree that holds k.
func (b *viewBuilder) enterSubtree(k int32) {
	for b.root = k; b.Parent[b.root] >= 0 && b.SubtreeRank[b.Parent[b.root]] != layout.Shared; {
		b.root = b.Parent[b.root]
	}
	if b.Outlines[b.root] != nil {
		b.contribution = map[[2]int32]frame{}
		b.eachContributionPanel(b.root, func(ancestor int32, side symbolic.Side, f frame) { b.contribution[[2]int32{ancestor, int32(side)}] = f })
	}
}

// addContribution lists, for each rank in turn, the same blocks as that rank's Ancestors view.
func (b *viewBuilder) addContribution(root int32) {
	var strips [2][][]int32
	for side, positions := range b.sides(root) {
		strips[side] = make([][]int32, max(b.Rows, b.Cols))
		for _, position := range positions {
			line := b.Line[side][b.NodeOf[position]]
			strips[side][line] = append(strips[side][line], position)
		}
	}
	for _, rows := range strips[lower] {
		for _, cols := range strips[upper] {
			b.addView([2][]int32{rows, cols}, true)
		}
	}
}

func (b *viewBuilder) addView(sides [2][]int32, inSubtree bool) {
	b.eachBlock(sides, func(part block) { b.addPatch(part, inSubtree) })
}

func (b *viewBuilder) addPatch(part block, inSubtree bool) {
	var f frame
	if inSubtree && b.SubtreeRank[part.ancestor] == layout.Shared {
		f = b.contribution[[2]int32{part.ancestor, int32(part.side)}]
	} else {
		f = b.frame(part.ancestor, part.side)
	}
	patch := dense.Patch{
		Offset: f.offset, Stride: int32(f.stride),
		Rows: int32(len(part.rows)), RowStart: int32(part.rowStart), Cols: int32(len(part.cols)), ColStart: int32(part.colStart),
		Flipped: part.side == upper, Diagonal: b.Symmetric && part.rows[0] == part.cols[0],
	}
	f.relativeRows(b.newList(len(part.rows)), part.rows)
	patch.RowsAt = b.placeList(len(part.rows))
	f.relativeCols(b.newList(len(part.cols)), part.cols)
	patch.ColsAt = b.placeList(len(part.cols))
	b.patches = append(scratch.Grow(&b.work, b.patches, 1), patch)
}

// newList returns room at the end of the index.
func (b *viewBuilder) newList(length int) []int32 {
	at := len(b.index)
	b.index = scratch.Grow(&b.work, b.index, length)[:at+length]
	return b.index[at:]
}

// placeList returns where the index holds the newest list, which it drops if that is a run.
func (b *viewBuilder) placeList(length int) int {
	at := len(b.index) - length
	if first, last := b.index[at], b.index[at+length-1]; int(last-first) == length-1 {
		b.index = b.index[:at]
		return int(first)
	}
	return at
}
