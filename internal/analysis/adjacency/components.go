package adjacency

// Components numbers the strongly connected components of a directed graph, whose weights are not read,
// by Tarjan, "Depth-first search and linear graph algorithms" (1972).
// An edge never leads to a component with a higher number.
func Components(g Graph) (component []int32, count int) {
	type frame struct {
		vertex, arrival int32
		edge            int64
	}
	var (
		path    []frame // Tarjan's recursion
		open    []int32 // visited, and not yet in a component
		visited int32
	)
	component = Unset(nil, g.Size())
	low := Unset(nil, g.Size())
	enter := func(v int32) {
		path, open = append(path, frame{v, visited, g.Start[v]}), append(open, v)
		low[v] = visited
		visited++
	}
	for root := range int32(g.Size()) {
		if low[root] == None {
			enter(root)
		}
		for len(path) > 0 {
			top := &path[len(path)-1]
			v := top.vertex
			if top.edge < g.Start[v+1] {
				u := g.Index[top.edge]
				if low[u] == None {
					enter(u) // the edge is read again on the way back
					continue
				}
				if component[u] == None {
					low[v] = min(low[v], low[u])
				}
				top.edge++
				continue
			}
			if low[v] == top.arrival {
				for component[v] == None {
					component[open[len(open)-1]], open = int32(count), open[:len(open)-1]
				}
				count++
			}
			path = path[:len(path)-1]
		}
	}
	return component, count
}
