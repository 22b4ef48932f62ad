package symbolic

import (
	"slices"
	"testing"

	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/splitmix"
)

func TestWhichRowsAreGrouped(t *testing.T) {
	const atoms, orbitals, n = 40, 9, 360
	near := func(a, b, reach, ring int) bool { return min((a-b+ring)%ring, (b-a+ring)%ring) <= reach }
	blocks := func(i, j int) bool { return near(i/orbitals, j/orbitals, 5, atoms) }
	holed := func(i, j int) bool {
		return blocks(i, j) && (i == j || splitmix.Hash(uint64(min(i, j)*n+max(i, j)))%50 != 0)
	}
	cases := []struct {
		name     string
		has      func(i, j int) bool
		triangle bool
		from, to int // the vertices
	}{
		{"equal rows", blocks, false, atoms, atoms},
		{"equal rows in a triangle", blocks, true, atoms, atoms},
		{"equal rows far apart", func(i, j int) bool { return near(i%atoms, j%atoms, 5, atoms) }, false, atoms, atoms},
		{"rows with holes", holed, false, atoms, atoms * 5 / 4},
		{"rows with holes in a triangle", holed, true, atoms, 3 * atoms},
		{"a wide stencil", func(i, j int) bool { return near(i/20, j/20, 3, 18) && near(i%20, j%20, 3, 20) }, false, n, n},
		{"a chain with dense rows", func(i, j int) bool { return max(i, j) >= n-60 || near(i, j, 1, n) }, false, n - 60, n - 50},
	}
	for _, c := range cases {
		rows := rowsOf(n, func(i, j int) bool { return c.has(i, j) && (!c.triangle || i <= j) })
		config := Config{Matrix: []sparse.Positions{{Rows: rows}}, MaxWidth: 240}
		if c.triangle {
			config.Matrix = append(config.Matrix, sparse.Positions{Rows: rows, Flipped: true})
		}
		g := compress(comm.Self(), &config)
		if len(g.weight) < c.from || len(g.weight) > c.to || c.to == atoms && slices.Max(g.weight) != orbitals {
			t.Errorf("%s: %d vertices, want %d to %d", c.name, len(g.weight), c.from, c.to)
		}
	}
}

func TestASampleCountsDistinctKeys(t *testing.T) {
	keys := make([]uint64, 200_000)
	for _, copies := range []int{1, 2, 13} {
		for i := range keys {
			keys[i] = splitmix.Hash(uint64(i / copies))
		}
		if got, want := countDistinct(nil, keys, leastSampled), len(keys)/copies; got < want-want/50 || got > want+want/50 {
			t.Errorf("%d distinct keys, want %d", got, want)
		}
	}
}
