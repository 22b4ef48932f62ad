package order

/*
#include <amd.h>
#include <camd.h>
*/
import "C"

import (
	"math"

	"github.com/pselinv/pselinv/internal/analysis/scratch"
)

// denseDegree returns the degree above which a vertex is left to the end, since it would slow every step.
func denseDegree(g Graph) float64 {
	n := float64(g.Size())
	return 10 * max(math.Sqrt(n), float64(len(g.Index))/n)
}

// quotientGraph is the input that AMD and CAMD destroy: vertex v has the neighbours lists[start[v]:][:length[v]],
// and lists is free from used on. They allocate nothing, and so cannot fail.
type quotientGraph struct {
	start, length, lists []int32
	used                 int32
}

// newQuotientGraph leaves the elbow room that AMD advises.
func newQuotientGraph(work *scratch.Stack, vertices, edges int) quotientGraph {
	return quotientGraph{scratch.Make[int32](work, vertices), scratch.Make[int32](work, vertices),
		scratch.Make[int32](work, edges+edges/5+2*vertices), int32(edges)}
}

// eliminate fills sequence, and returns a close bound on the products of an LU factorisation, as if all weights were 1.
// With stages, lower stages go first; they are below the number of vertices.
func (q quotientGraph) eliminate(work *scratch.Stack, sequence, stage []int32, dense float64) float64 {
	n := len(sequence)
	vector := func() *C.int { return ints(scratch.Make[int32](work, n+1)) }
	control := [C.AMD_CONTROL]C.double{C.AMD_DENSE: C.double(dense / math.Sqrt(float64(n))), C.AMD_AGGRESSIVE: 1}
	var info [C.AMD_INFO]C.double // the two libraries share the layout of both
	if stage == nil {
		C.amd_2(C.int(n), ints(q.start), ints(q.lists), ints(q.length), C.int(len(q.lists)), C.int(q.used),
			vector(), vector(), ints(sequence), vector(), vector(), vector(), vector(), &control[0], &info[0])
	} else {
		C.camd_2(C.int(n), ints(q.start), ints(q.lists), ints(q.length), C.int(len(q.lists)), C.int(q.used),
			vector(), vector(), ints(sequence), vector(), vector(), vector(), vector(), &control[0], &info[0], ints(stage), vector())
	}
	return float64(info[C.AMD_NMULTSUBS_LU])
}

// minimumDegree fills sequence by Amestoy, Davis and Duff, "An approximate minimum degree ordering algorithm" (1996),
// which does not read the weights. It returns an estimate of the sequence's cost.
func minimumDegree(work *scratch.Stack, g Graph, sequence []int32) float64 {
	defer work.Release(work.Mark())
	q := newQuotientGraph(work, g.Size(), len(g.Index))
	copy(q.lists, g.Index)
	for v := range int32(g.Size()) {
		q.start[v], q.length[v] = int32(g.Start[v]), int32(g.Degree(v))
	}
	weight := float64(g.TotalWeight()) / float64(g.Size())
	return (q.eliminate(work, sequence, nil, denseDegree(g)) + float64(len(g.Index)/2)) * weight * weight * weight
}

// orderLeaf reorders some of g's vertices by minimum degree. Their other neighbours, the halo, count in the degrees and
// come later: see Pellegrini, Roman and Amestoy, "Hybridizing nested dissection and halo approximate minimum degree" (2000).
// The workspace local holds none for every vertex, before and after.
func orderLeaf(work *scratch.Stack, g Graph, vertices, local []int32) {
	defer work.Release(work.Mark())
	inner, edges := int32(len(vertices)), 0
	for i, v := range vertices {
		local[v] = int32(i)
		edges += g.Degree(v)
	}
	most := min(len(vertices)+edges, g.Size())
	label, degree := append(scratch.Make[int32](work, most)[:0], vertices...), scratch.Make[int32](work, most)
	index, haloEdges := scratch.Make[int32](work, edges)[:0], 0
	for _, v := range vertices {
		for _, u := range g.Neighbours(v) {
			if local[u] == none {
				local[u], label = int32(len(label)), append(label, u)
			}
			if index = append(index, local[u]); local[u] >= inner {
				degree[local[u]]++
				haloEdges++
			}
		}
	}
	q, stage := newQuotientGraph(work, len(label), edges+haloEdges), scratch.Make[int32](work, len(label))
	copy(q.lists, index)
	at := int32(0)
	for i, v := range label {
		if local[v], q.start[i] = none, at; int32(i) < inner {
			q.length[i] = int32(g.Degree(v))
			at += q.length[i]
		} else {
			stage[i], at = 1, at+degree[i]
		}
	}
	for i := range inner {
		for _, u := range index[q.start[i]:][:q.length[i]] {
			if u >= inner {
				q.lists[q.start[u]+q.length[u]] = i
				q.length[u]++
			}
		}
	}
	sequence := scratch.Make[int32](work, len(label))
	q.eliminate(work, sequence, stage, denseDegree(g))
	vertices = vertices[:0]
	for _, i := range sequence {
		if i < inner {
			vertices = append(vertices, label[i])
		}
	}
}
