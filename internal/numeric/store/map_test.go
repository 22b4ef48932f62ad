package store_test

import (
	"slices"
	"testing"

	"github.com/pselinv/pselinv/internal/analysis/layout"
	"github.com/pselinv/pselinv/internal/analysis/symbolic"
	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/numeric/store"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/offheap"
	"github.com/pselinv/pselinv/internal/testkit/local"
	"github.com/pselinv/pselinv/internal/testkit/patterntest"
)

type entry struct{ row, col int32 }

// holder is one rank's map, with the entry that its panels have at each offset.
type holder struct {
	*store.Map
	t       *testing.T
	rank    int32
	entries map[int]entry
}

// label writes each offset into the values, and reads it back through the panels.
func (h *holder) label() {
	p := store.Panels[float64]{Map: h.Map, Values: dense.Plain(make([]float64, h.Entries))}
	for offset := range p.Values.Data {
		p.Values.Data[offset] = float64(offset)
	}
	note := func(panel dense.Matrix[float64], i, j int, e entry) {
		offset := int(panel.Data[i*panel.Stride+j])
		located, _, _ := h.Locate(e.row, e.col)
		if _, taken := h.entries[offset]; taken || located != offset || h.Owner(h.NodeOf[e.row], h.NodeOf[e.col]) != h.rank {
			h.t.Fatalf("%v is at %d, where it does not belong; Locate says %d", e, offset, located)
		}
		h.entries[offset] = e
	}
	for k := range h.Nodes() {
		for j := range h.Width(k) {
			own := h.First[k] + int32(j)
			for i := 0; h.Owns(k) && i < h.Width(k); i++ {
				note(p.Diagonal(k), i, j, entry{h.First[k] + int32(i), own})
			}
			for i, row := range h.Held(k, symbolic.Lower) {
				note(p.Panel(k, symbolic.Lower), i, j, entry{row, own})
			}
			for i, col := range h.Held(k, symbolic.Upper) {
				note(p.Panel(k, symbolic.Upper), i, j, entry{own, col})
			}
		}
	}
}

// offsets returns what views map each entry of rows × cols to.
func (h *holder) offsets(rows, cols []int32, views ...dense.View) map[entry]int {
	found := map[entry]int{}
	for _, view := range views {
		for _, p := range view.Patches {
			for i, row := range view.Index[p.RowsAt:][:p.Rows] {
				for j, col := range view.Index[p.ColsAt:][:p.Cols] {
					down, across := int(p.RowStart)+i, int(p.ColStart)+j
					if p.Flipped {
						down, across = across, down
					}
					e := entry{rows[down], cols[across]}
					if _, twice := found[e]; twice {
						h.t.Fatalf("two patches hold %v", e)
					}
					found[e] = p.Offset + int(row)*int(p.Stride) + int(col)
				}
			}
		}
	}
	return found
}

// checkViews compares supernode k's views with R × C. contribution has the entries of contribution blocks seen so far.
func (h *holder) checkViews(k int32, sides [2][]int32, contribution map[int]entry) {
	views := []dense.View{h.View(k, store.LookAhead), h.View(k, store.Trailing)}
	isLocal := h.SubtreeRank[k] == h.rank
	if !isLocal {
		views = append(views, h.View(k, store.Ancestors))
		for side := range sides {
			sides[side] = slices.DeleteFunc(slices.Clone(sides[side]), func(position int32) bool {
				node := h.NodeOf[position]
				return h.Outlines[k] == nil || h.Line[side][node] != h.Lines(int(h.rank))[side]
			})
		}
	}
	found := h.offsets(sides[symbolic.Lower], sides[symbolic.Upper], views...)
	for _, row := range sides[symbolic.Lower] {
		for _, col := range sides[symbolic.Upper] {
			e, i, j := entry{row, col}, h.NodeOf[row], h.NodeOf[col]
			offset, reached := found[e]
			if reached == (h.Symmetric && i < j) {
				h.t.Fatalf("supernode %d: %v is reached: %v", k, e, reached)
			}
			held, inPanels := h.entries[offset]
			private := isLocal && h.SubtreeRank[min(i, j)] == layout.Shared
			if _, seen := contribution[offset]; reached && private && !seen {
				contribution[offset] = e
			}
			if private {
				held = contribution[offset]
			}
			if reached && (held != e || inPanels == private || offset >= h.Entries) {
				h.t.Fatalf("supernode %d reaches %v at %d, which holds %v", k, e, offset, held)
			}
		}
	}
}

func checkMap(t *testing.T, c comm.Comm, k patterntest.Case) {
	var arena offheap.Arena
	defer arena.Free()
	m, err := k.Map(c, &arena)
	if err != nil {
		t.Fatal(err)
	}
	a, err := k.Analyse(c)
	var lists [2]symbolic.Lists
	for side := 0; side < 2 && err == nil; side++ {
		lists[side], err = a.Lists(&arena, symbolic.Side(side), func(_, _ int32) (first, step, count int) { return 0, 1, c.Size() })
	}
	if err != nil {
		t.Fatal(err)
	}
	h, contribution := holder{m, t, int32(c.Rank()), map[int]entry{}}, map[int]entry{}
	h.label()
	if entries, _, _ := m.Totals(); comm.ReduceInt(c, int64(len(h.entries)), comm.SumInt) != entries {
		t.Fatalf("the ranks do not hold the factor's %d entries", entries)
	}
	for node := range m.Nodes() {
		h.checkViews(node, [2][]int32{lists[0].Of(node), lists[1].Of(node)}, contribution)
	}
}

func TestPanelsAndViewsAgreeOnEveryEntry(t *testing.T) {
	for seed := range 150 {
		k := patterntest.Draw(seed)
		local.Run(k.Ranks, uint64(seed), func(c comm.Comm) { checkMap(t, c, k) })
	}
}
