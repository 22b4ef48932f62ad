package solve

import (
	"cmp"
	"slices"

	"github.com/pselinv/pselinv/internal/analysis/layout"
	"github.com/pselinv/pselinv/internal/analysis/schedule"
	"github.com/pselinv/pselinv/internal/analysis/symbolic"
	"github.com/pselinv/pselinv/internal/numeric/store"
	"github.com/pselinv/pselinv/internal/sys/comm"
)

// group is a set of ranks that exchange a shared supernode's rows of the vectors with the owner of its diagonal block.
type group int32

const groups = 4

// holders have a part of the supernode's own panel on a side.
func holders(side symbolic.Side) group { return group(side) }

// readers have a descendant's panel on a side, with positions in the supernode.
func readers(side symbolic.Side) group { return 2 + group(side) }

// branch is this rank's place in the tree of one group of one supernode.
type branch struct {
	node, parent int32 // the parent is -1 on the owner
	children     []int32
}

// level is this rank's part in the shared supernodes of one depth. None of them depends on another.
type level struct {
	nodes    []int32          // those of which it holds a block
	branches [groups][]branch // by ascending supernode, on all ranks
}

// Plan is one rank's way through a solve. It serves both scalar types and both transpositions.
type Plan struct {
	c       comm.Comm
	store   *store.Map
	levels  []level // from the roots down
	scratch int     // rows

	awaited  []int // receives, for each branch of the exchange at hand
	inFlight int
	finished []int
}

// member says that a rank belongs to a group; in the owner's answer, that it is a neighbour in the group's tree.
type member struct {
	node    int32
	group   group
	rank    int32
	isChild bool
}

// New plans the solves on a factor that keeps all its off-diagonal blocks. It is collective.
func New(c comm.Comm, m *store.Map, tree schedule.Tree) *Plan {
	p := &Plan{c: c, store: m}
	depth := make([]int32, m.Nodes())
	for k := m.Nodes() - 1; k >= 0; k-- {
		rows := max(len(m.Held(k, lower)), len(m.Held(k, upper)))
		p.scratch = max(p.scratch, rows, m.Width(k))
		if m.SubtreeRank[k] != layout.Shared {
			continue
		}
		if parent := m.Parent[k]; parent >= 0 {
			depth[k] = depth[parent] + 1
		}
		if int(depth[k]) == len(p.levels) {
			p.levels = append(p.levels, level{})
		}
		if l := &p.levels[depth[k]]; rows > 0 || m.Owns(k) {
			l.nodes = append(l.nodes, k)
		}
	}
	for _, link := range p.link(p.enrol(), tree) {
		branches := &p.levels[depth[link.node]].branches[link.group]
		if len(*branches) == 0 || (*branches)[len(*branches)-1].node != link.node {
			*branches = append(*branches, branch{node: link.node, parent: -1})
		}
		if b := &(*branches)[len(*branches)-1]; link.isChild {
			b.children = append(b.children, link.rank)
		} else {
			b.parent = link.rank
		}
	}
	p.sizeExchanges()
	return p
}

// enrol tells the owners which of their groups this rank is in, and returns the other members of its own.
func (p *Plan) enrol() []member {
	m, rank := p.store, int32(p.c.Rank())
	parts, joined := make([][]member, p.c.Size()), make([][groups]bool, m.Nodes())
	join := func(k int32, g group) {
		if owner := m.Owner(k, k); owner != rank && !joined[k][g] {
			parts[owner], joined[k][g] = append(parts[owner], member{node: k, group: g, rank: rank}), true
		}
	}
	for k := range m.Nodes() {
		for side := lower; side <= upper; side++ {
			for rows := m.Held(k, side); len(rows) > 0; {
				ancestor := m.NodeOf[rows[0]]
				join(k, holders(side))
				join(ancestor, readers(side))
				count, _ := slices.BinarySearch(rows, m.First[ancestor+1])
				rows = rows[count:]
			}
		}
	}
	return deliverSorted(p.c, parts)
}

// link builds the trees of the groups that this rank owns, and returns its neighbours in all trees.
func (p *Plan) link(members []member, tree schedule.Tree) []member {
	parts, owner := make([][]member, p.c.Size()), int32(p.c.Rank())
	for len(members) > 0 {
		k, g := members[0].node, members[0].group
		var others []int32
		for ; len(members) > 0 && members[0].node == k && members[0].group == g; members = members[1:] {
			others = append(others, members[0].rank)
		}
		for _, rank := range others {
			parent := tree.Parent(rank, owner, others, uint64(k)*groups+uint64(g))
			parts[rank] = append(parts[rank], member{k, g, parent, false})
			parts[parent] = append(parts[parent], member{k, g, rank, true})
		}
	}
	return deliverSorted(p.c, parts)
}

func deliverSorted(c comm.Comm, parts [][]member) []member {
	arrived, _ := comm.Deliver(c, parts)
	slices.SortFunc(arrived, func(x, y member) int {
		return cmp.Or(cmp.Compare(x.node, y.node), cmp.Compare(x.group, y.group), cmp.Compare(x.rank, y.rank))
	})
	return arrived
}

func (p *Plan) sizeExchanges() {
	most := 0
	for _, l := range p.levels {
		for _, branches := range l.branches {
			rows := 0
			for _, b := range branches {
				rows += len(b.children) * p.store.Width(b.node)
			}
			most, p.scratch = max(most, len(branches)), max(p.scratch, rows)
		}
	}
	p.awaited = make([]int, most)
}

// ScratchRows returns how many rows of the vectors' width each thread of a solve needs as scratch.
func (p *Plan) ScratchRows() int { return p.scratch }
