package store

import (
	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/layout"
	"github.com/pselinv/pselinv/internal/offheap"
	"github.com/pselinv/pselinv/internal/symbolic"
)

// ViewKind picks one of a supernode's views of its ancestors.
type ViewKind int

// The views.
const (
	Near     ViewKind = iota // R × C in the nearest ancestor held here
	Far                      // the rest of R × C that is here; all of it, for a supernode held whole
	Shadow                   // a subtree's shadow, rank after rank; on the root of the subtree
	Original                 // this rank's part of what that shadow stands for
	viewKinds
)

// Reach returns Far or Near.
func Reach(far bool) ViewKind {
	if far {
		return Far
	}
	return Near
}

// View returns one of supernode k's views.
func (m *Map) View(k int32, kind ViewKind) dense.View {
	views := &m.nodes[k].views
	return dense.View{Patches: m.patches[views[kind]:views[kind+1]], Index: m.index}
}

// viewBuilder runs twice: it counts, and then fills what was allocated.
type viewBuilder struct {
	*Map
	filling          bool
	patchEnd, listed int
	shadow           map[[2]int32]frame // of the subtree at hand, by ancestor and side
}

func (m *Map) buildViews(arena *offheap.Arena, near []int32) (err error) {
	// The index starts with 0, 1, 2, ..., which serves every list that is one run.
	longest := 0
	for k := range m.Nodes() {
		longest = max(longest, m.Width(k)+int(max(m.Height[lower][k], m.Height[upper][k])))
	}
	b := viewBuilder{Map: m, listed: longest, shadow: map[[2]int32]frame{}}
	b.addAll(near)
	if m.patches, err = offheap.Make[dense.Patch](arena, b.patchEnd); err != nil {
		return err
	}
	if m.index, err = offheap.Make[int32](arena, b.listed); err != nil {
		return err
	}
	for i := range longest {
		m.index[i] = int32(i)
	}
	b.filling, b.patchEnd, b.listed = true, 0, longest
	b.addAll(near)
	return nil
}

// addAll goes from the roots down, so that it meets a subtree's root before the rest of it.
func (b *viewBuilder) addAll(near []int32) {
	for k := b.Nodes() - 1; k >= 0; k-- {
		_, hasShadow := b.shadows[k]
		if hasShadow {
			clear(b.shadow)
			b.eachShadowPanel(k, func(ancestor int32, side symbolic.Side, f frame) { b.shadow[[2]int32{ancestor, int32(side)}] = f })
		}
		var strips [2][]int32
		if b.Outlines[k] != nil {
			strips = [2][]int32{b.strip[lower].Of(k), b.strip[upper].Of(k)}
		}
		shared := b.Home[k] == layout.Shared
		for kind := range viewKinds {
			b.nodes[k].views[kind] = b.patchEnd
			switch {
			case shared && kind <= Far:
				b.eachBlock(strips, func(part block) {
					if (part.ancestor == near[k]) == (kind == Near) {
						b.addPatch(part, false)
					}
				})
			case kind == Far && b.Home[k] == b.rank:
				b.addView(b.sides(k), true)
			case kind == Shadow && hasShadow:
				b.addShadow(k)
			case kind == Original && !shared:
				b.addView(strips, false)
			}
		}
		b.nodes[k].views[viewKinds] = b.patchEnd
	}
}

// addShadow lists, for each rank in turn, the same blocks as that rank's Original view.
func (b *viewBuilder) addShadow(root int32) {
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

func (b *viewBuilder) addView(sides [2][]int32, atHome bool) {
	b.eachBlock(sides, func(part block) { b.addPatch(part, atHome) })
}

func (b *viewBuilder) addPatch(part block, atHome bool) {
	var f frame
	if atHome && b.Home[part.ancestor] == layout.Shared {
		f = b.shadow[[2]int32{part.ancestor, int32(part.side)}]
	} else {
		f = b.frame(part.ancestor, part.side)
	}
	patch := dense.Patch{
		Offset: f.offset, Stride: int32(f.stride),
		RowsAt: b.addList(part.rows, f.row), Rows: int32(len(part.rows)), RowStart: int32(part.rowStart),
		ColsAt: b.addList(part.cols, f.col), Cols: int32(len(part.cols)), ColStart: int32(part.colStart),
		Flipped: part.side == upper, Diagonal: b.Symmetric && part.rows[0] == part.cols[0],
	}
	if b.filling {
		b.patches[b.patchEnd] = patch
	}
	b.patchEnd++
}

// addList returns where the index holds the places of the given positions.
func (b *viewBuilder) addList(positions []int32, place func(position int32, guess int) int) int {
	first := place(positions[0], 0)
	if last := len(positions) - 1; place(positions[last], first+last) == first+last {
		return first
	}
	at := b.listed
	b.listed += len(positions)
	if b.filling {
		next := first
		for i, position := range positions {
			next = place(position, next) + 1
			b.index[at+i] = int32(next - 1)
		}
	}
	return at
}
