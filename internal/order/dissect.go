package order

import "math"

// maxDepth bounds the recursion where separators only chip pieces off.
const maxDepth = 100

// dissection is one recipe for nested dissection.
type dissection struct {
	seed      int
	imbalance int // see metisSides
	leaf      int // pieces of up to this many vertices are left to minimum degree
	waves     bool
	metis     bool
}

// sequence finds separators recursively, then orders by minimum degree with each separator after its two sides.
func (d dissection) sequence(g Graph) ([]int32, error) {
	stage := make([]int32, g.size())
	if err := d.dissect(g, identity(g.size()), stage, maxDepth); err != nil {
		return nil, err
	}
	var number [maxDepth + 2]int32
	for _, s := range stage {
		number[s+1] = 1
	}
	for s := range maxDepth {
		number[s+1] += number[s]
	}
	for v, s := range stage {
		stage[v] = number[s]
	}
	return minimumDegree(g, stage)
}

func (d dissection) dissect(g Graph, label, stage []int32, level int32) error {
	total := g.totalWeight()
	first := spread(g, 0, total)
	var part []int32
	count := 2
	if len(first.visit) < g.size() {
		part, count = Components(g)
	} else {
		best := split{score: math.Inf(1)}
		if d.waves {
			best = waveSplit(g, first, total)
		}
		if d.metis {
			sides, err := metisSides(g, d.seed, d.imbalance)
			if err != nil {
				return err
			}
			if s := rate(g, sides); s.score < best.score {
				best = s
			}
		}
		if math.IsInf(best.score, 1) {
			return nil
		}
		part = make([]int32, g.size())
		for v, s := range best.sides {
			if part[v] = int32(s); s == between {
				stage[label[v]] = level
			}
		}
		level--
	}
	members, start := group(part, count+1)
	local := unset(g.size())
	for k := range count {
		if vertices := members[start[k]:start[k+1]]; len(vertices) > d.leaf && level > 0 {
			sub := g.induced(vertices, local)
			for i, v := range vertices {
				vertices[i] = label[v]
			}
			if err := d.dissect(sub, vertices, stage, level); err != nil {
				return err
			}
		}
	}
	return nil
}
