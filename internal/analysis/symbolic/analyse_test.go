package symbolic_test

import (
	"slices"
	"testing"

	"github.com/pselinv/pselinv/internal/analysis/adjacency"
	"github.com/pselinv/pselinv/internal/analysis/order"
	"github.com/pselinv/pselinv/internal/analysis/symbolic"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/offheap"
	"github.com/pselinv/pselinv/internal/testkit/local"
	"github.com/pselinv/pselinv/internal/testkit/patterntest"
)

func analysed(t *testing.T, c comm.Comm, k patterntest.Case) *symbolic.Analysis {
	t.Helper()
	a, err := k.Analyse(c)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

// structure returns R and C of every supernode, on every rank.
func structure(t *testing.T, c comm.Comm, a *symbolic.Analysis) (sides [2][][]int32) {
	t.Helper()
	var arena offheap.Arena
	defer arena.Free()
	for side := range sides {
		lists, err := a.Lists(&arena, symbolic.Side(side), func(_, _ int32) (first, step, count int) { return 0, 1, c.Size() })
		if err != nil {
			t.Fatal(err)
		}
		for k := range a.Nodes() {
			sides[side] = append(sides[side], slices.Clone(lists.Of(k)))
		}
	}
	return sides
}

func within(f *symbolic.Forest, k, root int32) bool {
	for k >= 0 && k < root {
		k = f.Parent[k]
	}
	return k == root
}

// The factor of a dense elimination, which fills whole supernodes, must lie within the structure.
func TestStructureHoldsTheFill(t *testing.T) {
	for seed := range 300 {
		k := patterntest.Draw(seed)
		local.Run(k.Ranks, uint64(seed), func(c comm.Comm) {
			a := analysed(t, c, k)
			sides, blocks := structure(t, c, a), [2][]symbolic.Block{}
			for side := range blocks {
				blocks[side] = a.Blocks(symbolic.Side(side), func(node int32) bool { return node%3 != 0 })
			}
			if c.Rank() != seed%c.Size() {
				return
			}
			checkPartition(t, seed, k, a.Forest)
			checkFill(t, seed, k, a.Forest, sides)
			for side := range blocks {
				checkCounts(t, seed, a.Forest, symbolic.Side(side), sides[side], blocks[side])
			}
			if (k.Symmetric || k.Symmetrise) && !a.Mirrored || a.Mirrored && !slices.EqualFunc(sides[0], sides[1], slices.Equal) {
				t.Errorf("seed %d: Mirrored is %v", seed, a.Mirrored)
			}
		})
	}
}

func checkPartition(t *testing.T, seed int, k patterntest.Case, f *symbolic.Forest) {
	t.Helper()
	for position, at := range slices.Sorted(slices.Values(f.ColAt)) {
		if node := f.NodeOf[position]; int(at) != position || at < f.First[node] || at >= f.First[node+1] {
			t.Fatalf("seed %d: position %d is missing, or in the wrong supernode", seed, position)
		}
	}
	widest := k.MaxWidth
	for i, j := range k.Pairs {
		if x, y := f.ColAt[i], f.ColAt[j]; f.NodeOf[x] != f.NodeOf[y] || x > y+1 {
			t.Fatalf("seed %d: the pair %d, %d is at %d and %d", seed, i, j, x, y)
		}
		widest = max(widest, 2)
	}
	for node, p := range f.Parent {
		if w := f.Width(int32(node)); w < 1 || w > widest || p >= 0 && (int(p) <= node || !within(f, int32(node+1), p)) {
			t.Fatalf("seed %d: supernode %d has the width %d and the parent %d", seed, node, w, p)
		}
	}
}

func checkFill(t *testing.T, seed int, k patterntest.Case, f *symbolic.Forest, sides [2][][]int32) {
	t.Helper()
	table := k.Table(f)
	for i, row := range table {
		for j := range row {
			row[j] = row[j] && f.Component[f.NodeOf[i]] == f.Component[f.NodeOf[j]]
		}
	}
	for node := range f.Nodes() {
		rows, cols := sides[symbolic.Lower][node], sides[symbolic.Upper][node]
		for later := f.First[node+1]; int(later) < len(table); later++ {
			for own := f.First[node]; own < f.First[node+1]; own++ {
				if table[later][own] && !slices.Contains(rows, later) || table[own][later] && !slices.Contains(cols, later) {
					t.Fatalf("seed %d: supernode %d lacks position %d", seed, node, later)
				}
			}
		}
		for _, i := range rows {
			for _, j := range cols {
				table[i][j] = true
			}
		}
	}
}

func checkCounts(t *testing.T, seed int, f *symbolic.Forest, side symbolic.Side, lists [][]int32, blocks []symbolic.Block) {
	t.Helper()
	var want []symbolic.Block
	for node := range f.Nodes() {
		if len(lists[node]) != int(f.Height[side][node]) || !slices.IsSorted(lists[node]) {
			t.Fatalf("seed %d: supernode %d has the height %d and the list %v", seed, node, f.Height[side][node], lists[node])
		}
		for _, position := range lists[node] {
			ancestor := f.NodeOf[position]
			if ancestor == node || !within(f, node, ancestor) {
				t.Fatalf("seed %d: %d is no ancestor of %d", seed, ancestor, node)
			}
			if last := len(want) - 1; last >= 0 && want[last].Node == node && want[last].Ancestor == ancestor {
				want[last].Count++
			} else if node%3 != 0 {
				want = append(want, symbolic.Block{Node: node, Ancestor: ancestor, Count: 1})
			}
		}
	}
	if !slices.Equal(blocks, want) {
		t.Fatalf("seed %d: blocks %v, want %v", seed, blocks, want)
	}
}

// In a fixed order with supernodes of one column, a symmetric structure has no entry beyond the fill.
func TestNarrowStructureIsExact(t *testing.T) {
	for seed := range 100 {
		k := patterntest.Draw(seed)
		k.MaxWidth, k.Pairs, k.Symmetrise, k.Method = 1, nil, true, order.Given
		a := analysed(t, comm.Self(), k)
		table := k.Table(a.Forest)
		for pivot, row := range table {
			height := int32(0)
			for i := pivot + 1; i < len(table); i++ {
				for j := pivot + 1; j < len(table) && row[i]; j++ {
					table[i][j] = table[i][j] || row[j]
				}
				if row[i] {
					height++
				}
			}
			if a.Height[symbolic.Lower][pivot] != height {
				t.Fatalf("seed %d: column %d has %d rows, want %d", seed, pivot, a.Height[symbolic.Lower][pivot], height)
			}
		}
	}
}

func TestTheForestDoesNotDependOnRanksOrThreads(t *testing.T) {
	for seed := range 100 {
		k := patterntest.Draw(seed)
		serial := k
		serial.Threads = 1
		want := analysed(t, comm.Self(), serial)
		local.Run(k.Ranks, uint64(seed), func(c comm.Comm) {
			if a := analysed(t, c, k); !slices.Equal(a.ColAt, want.ColAt) || !slices.Equal(a.First, want.First) || !slices.Equal(a.Parent, want.Parent) {
				t.Errorf("seed %d: rank %d of %d has another forest", seed, c.Rank(), c.Size())
			}
		})
	}
}

// A fixed order may be a pivot order, so that no entry may change sides of the diagonal.
func TestAFixedOrderKeepsItsTriangles(t *testing.T) {
	for seed := range 200 {
		k := patterntest.Draw(seed)
		if k.Method != order.Given {
			continue
		}
		k.Pairs, k.RowTo, k.Coupled = nil, nil, true
		at, place := analysed(t, comm.Self(), k).ColAt, adjacency.Inverse(nil, k.Sequence)
		for i, line := range k.Lines {
			for _, j := range line {
				if (place[i] < place[j]) != (at[i] < at[j]) {
					t.Fatalf("seed %d: columns %d and %d have changed places", seed, i, j)
				}
			}
		}
	}
}
