package symbolic

import (
	"math/rand/v2"
	"testing"

	"github.com/pselinv/pselinv/internal/analysis/adjacency"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
)

func rowsOf(n int, has func(i, j int) bool) *sparse.Rows {
	rows := &sparse.Rows{N: n, Start: []int64{0}}
	for i := range n {
		for j := range n {
			if has(i, j) {
				rows.Index = append(rows.Index, int32(j))
			}
		}
		rows.Start = append(rows.Start, int64(len(rows.Index)))
	}
	return rows
}

func TestHeightsCountTheRowSubtrees(t *testing.T) {
	for seed := range 200 {
		r := rand.New(rand.NewPCG(uint64(seed), 0))
		n := 1 + r.IntN(50)
		rows, weight, place := rowsOf(n, func(_, _ int) bool { return r.IntN(n) == 0 }), make([]int32, n), adjacency.Identity(nil, n)
		for v := range weight {
			weight[v] = int32(1 + r.IntN(4))
		}
		r.Shuffle(n, func(i, j int) { place[i], place[j] = place[j], place[i] })
		g, err := quotient(comm.Self(), &Config{Matrix: []sparse.Positions{{Rows: rows}}}, grouping{weight: weight})
		if err != nil {
			t.Fatal(err)
		}
		tree := g.renumber(place, 1+seed%3).eliminationTree(comm.Self())
		want, counted := [2][]int64{make([]int64, n), make([]int64, n)}, map[[3]int32]bool{}
		for i := range n {
			for _, j := range rows.Line(i) {
				side, k, top := Lower, tree.place[place[j]], tree.place[place[i]]
				if k > top {
					side, k, top = Upper, top, k
				}
				for ; k != top; k = tree.parent[k] {
					if key := [3]int32{int32(side), k, top}; !counted[key] {
						counted[key] = true
						want[side][k] += int64(tree.weight[top])
					}
				}
			}
		}
		for k := range n {
			if tree.height[Lower][k] != want[Lower][k] || tree.height[Upper][k] != want[Upper][k] {
				t.Fatalf("seed %d: heights %v, want %v", seed, tree.height, want)
			}
		}
	}
}
