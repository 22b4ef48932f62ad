package order

import (
	"slices"
	"sync"
	"testing"

	"github.com/pselinv/pselinv/internal/generate"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/testkit/graphtest"
)

// productSeconds is about right for a complex LU factorisation.
const productSeconds = 4e-10

var usual = Effort{SecondsPerProduct: productSeconds}

// dissected returns the sequence of one recipe, which splits every piece that is no leaf.
func dissected(t *testing.T, g Graph, r recipe, threads int) []int32 {
	s := newSearch(g, Effort{Threads: threads, SecondsPerProduct: 1})
	defer s.free()
	s.findCore(s.worker(0))
	if err := s.try([]recipe{r}); err != nil {
		t.Fatal(err)
	}
	return s.best[0].sequence
}

func TestFillTakesEveryShape(t *testing.T) {
	const many = 100_000
	shapes := map[string]struct {
		g      Graph
		noFill bool
	}{
		"zero value": {Graph{}, true},
		"empty":      {graphtest.FromLists(nil), true},
		"edgeless":   {undirected(50, 0, nil), true},
		"pairs":      {undirected(2*many, many, func(k int) (int, int) { return k, k + many }), true},
		"star":       {undirected(many, many, func(k int) (int, int) { return 0, k }), true},
		"path":       {undirected(5000, 4999, func(k int) (int, int) { return k, k + 1 }), true},
		"complete":   {undirected(40, 1600, func(k int) (int, int) { return k / 40, k % 40 }), false},
		"bipartite":  {undirected(300, 20000, func(k int) (int, int) { return k % 100, 100 + k/100 }), false},
		"almost":     {randomGraph(graphtest.Seeded(1), 150, 50000, 3), false},
		"bordered": {undirected(4000, 16000, func(k int) (int, int) {
			return k % 4000, []int{7, 99, (k + 1) % 4000, (k + 60) % 4000}[k/4000]
		}), false},
	}
	for name, shape := range shapes {
		t.Run(name, func(t *testing.T) {
			for _, method := range []Method{Metis, AMD, Auto} {
				sequence := graphtest.Must(Fill(shape.g, method, usual))(t)
				graphtest.WantPermutation(t, sequence, shape.g.Size())
				if cost := Cost(shape.g, sequence); shape.noFill && cost != float64(len(shape.g.Index)/2) {
					t.Errorf("method %d fills a forest: cost %g", method, cost)
				}
			}
		})
	}
}

func TestEveryRecipeGivesAPermutation(t *testing.T) {
	for seed := range 150 {
		r := graphtest.Seeded(seed)
		n := smallestDissected + r.IntN(200)
		g := randomGraph(r, n, 8+r.IntN(n<<r.IntN(5)), 1<<r.IntN(8))
		d := further(n, seed)
		d.leaf, d.waves, d.banded = 2+seed%20, r.IntN(2) == 0, r.IntN(3) == 0
		sequence := dissected(t, g, d, 1+seed%4)
		graphtest.WantPermutation(t, sequence, n)
		graphtest.WantPermutation(t, anneal(g, sequence, 2000, 0.2, seed), n)
	}
}

func wantSeparator(t *testing.T, g Graph, s split) {
	t.Helper()
	if width := s.weights[between]; width == 0 || width > g.TotalWeight()/2 || s.weights != weigh(g, s.sides).weights {
		t.Errorf("parts of weights %d in %d", s.weights, g.TotalWeight())
	}
	for v, own := range s.sides {
		if own == left && slices.ContainsFunc(g.Neighbours(int32(v)), func(u int32) bool { return s.sides[u] == right }) {
			t.Fatalf("vertex %d touches the other side", v)
		}
	}
}

func TestSeparatorsSeparate(t *testing.T) {
	g := atomGraph(t, generate.Sheet(20, 14))
	total := g.TotalWeight()
	m := multilevel{nil, graphtest.Seeded(1), usualLimit, total}
	for _, s := range []split{waveSplit(nil, g, spread(nil, g, 0, total, usualLimit), total, usualLimit),
		m.separate(level{Graph: g}, g.Size()/2), weigh(g, graphtest.Must(metisSides(g, 1, 200))(t))} {
		wantSeparator(t, g, s)
	}
}

func TestFillBeatsPlainDissection(t *testing.T) {
	cases := map[string]struct {
		g     Graph
		ratio float64
	}{
		"stencil":   {gridGraph(t, 24, 24, 24), 0.8},
		"wire":      {atomGraph(t, generate.Chain(120)), 0.9},
		"long wire": {atomGraph(t, generate.Chain(1500)), 0.9},
		"bulk":      {atomGraph(t, generate.Bulk(8)), 0.97},
	}
	for name, c := range cases {
		plain := Cost(c.g, dissected(t, c.g, recipe{seed: 1, limit: 0.6, leaf: 120, metis: true}, 1))
		if cost := Cost(c.g, graphtest.Must(Fill(c.g, Metis, usual))(t)); cost > c.ratio*plain {
			t.Errorf("%s: %.3f times the cost of METIS's separators, want %g", name, cost/plain, c.ratio)
		}
	}
}

func TestAutoDissectsOnlyWhereTheCallsRepayIt(t *testing.T) {
	plane, cube := gridGraph(t, 100, 100), gridGraph(t, 24, 24, 24)
	for _, c := range []struct {
		g        Graph
		calls    int
		dissects bool
	}{{plane, 1, false}, {plane, 1000, true}, {cube, 1, true}} {
		byDegree := graphtest.Must(Fill(c.g, AMD, usual))(t)
		sequence := graphtest.Must(Fill(c.g, Auto, Effort{Calls: c.calls, SecondsPerProduct: productSeconds}))(t)
		if ratio := Cost(c.g, sequence) / Cost(c.g, byDegree); c.dissects && ratio > 0.8 || !c.dissects && !slices.Equal(sequence, byDegree) {
			t.Errorf("%d vertices and %d calls: %.2f times the cost of minimum degree", c.g.Size(), c.calls, ratio)
		}
	}
}

func TestMultilevelSeparatorsRivalMetis(t *testing.T) {
	mesh := graphtest.Must(generate.Mesh(120))(t)
	g := fromRows(mesh.Pattern(0, mesh.N), 1)
	r := recipe{seed: 1, limit: usualLimit, leaf: usualLeaf, tries: 1}
	own := Cost(g, dissected(t, g, r, 2))
	if r.metis = true; own > Cost(g, dissected(t, g, r, 1)) {
		t.Errorf("%.3f times the cost of METIS's separators", own/Cost(g, dissected(t, g, r, 1)))
	}
}

func TestMoreRanksGetAShorterCriticalPath(t *testing.T) {
	g := atomGraph(t, generate.Chain(100))
	e := eliminate(nil, g, graphtest.Must(Fill(g, Metis, Effort{Parts: 4, SecondsPerProduct: productSeconds}))(t))
	if share := e.criticalPath() / e.cost(); share > 0.25 {
		t.Errorf("the critical path has %.2f of the work", share)
	}
}

func TestManyRanksGetAShallowTree(t *testing.T) {
	g := atomGraph(t, generate.Chain(300))
	rowsOnPath := func(ranks int) float64 {
		return eliminate(nil, g, graphtest.Must(Fill(g, Metis, Effort{Ranks: ranks, SecondsPerProduct: productSeconds}))(t)).longestPath(1)
	}
	if few, many := rowsOnPath(1), rowsOnPath(1000); many > few/2 {
		t.Errorf("%g rows on the longest path for one rank, and %g for many", few, many)
	}
}

func TestFillIsRepeatableUnderThreads(t *testing.T) {
	g := randomGraph(graphtest.Seeded(3), 600, 1500, 5)
	before := slices.Clone(g.Index)
	want := graphtest.Must(Fill(g, Metis, Effort{Threads: 1, Calls: 1000, SecondsPerProduct: productSeconds}))(t)
	var plans sync.WaitGroup
	for threads := range 4 {
		plans.Go(func() {
			if got, err := Fill(g, Metis, Effort{Threads: threads + 1, Calls: 1000, SecondsPerProduct: productSeconds}); err != nil || !slices.Equal(got, want) {
				t.Errorf("%d threads give another sequence (error %v)", threads+1, err)
			}
		})
	}
	plans.Wait()
	if !slices.Equal(g.Index, before) {
		t.Error("the graph changed")
	}
}

func TestParallelNeedsMPI(t *testing.T) {
	if _, err := Parallel(comm.Self(), 0, gridGraph(t, 3, 3)); HasParallel(comm.Self()) || fault.CodeOf(err) != fault.Limit {
		t.Errorf("error %v", err)
	}
}
