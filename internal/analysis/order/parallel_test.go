//go:build ptscotch && !nompi

package order

import (
	"slices"
	"testing"

	"github.com/pselinv/pselinv/internal/generate"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/testkit/graphtest"
	"github.com/pselinv/pselinv/internal/testkit/mpitest"
)

func TestParallel(t *testing.T) {
	mpitest.Run(t, 4, func(c comm.Comm) {
		for _, g := range []Graph{
			gridGraph(t, 14, 14, 14), atomGraph(t, generate.Sheet(20, 20)), gridGraph(t, 2), undirected(9, 0, nil),
			undirected(30, 1, func(int) (int, int) { return 0, 1 }),
		} {
			// The shares are not in rank order, and one is empty.
			share := [][2]int{{2, 3}, {0, 0}, {0, 1}, {1, 2}}[c.Rank()]
			first, end := share[0]*g.Size()/3, share[1]*g.Size()/3
			local := Graph{Index: g.Index[g.Start[first]:g.Start[end]], Weight: g.Weight[first:end]}
			for _, start := range g.Start[first : end+1] {
				local.Start = append(local.Start, start-g.Start[first])
			}
			sequence := graphtest.Must(Parallel(c, first, local))(t)
			graphtest.WantPermutation(t, sequence, g.Size())
			if again := comm.Broadcast(c, graphtest.Must(Parallel(c, first, local))(t), 0); !slices.Equal(sequence, again) {
				t.Error("the sequence differs between ranks or calls")
			}
			if cost, bound := Cost(g, sequence), 1.5*Cost(g, graphtest.Must(Fill(g, AMD, Effort{}))(t)); cost > bound {
				t.Errorf("cost %g, above %g", cost, bound)
			}
		}
	})
}
