package route

import (
	"slices"

	"github.com/pselinv/pselinv/internal/analysis/scratch"
	"github.com/pselinv/pselinv/internal/analysis/symbolic"
	"github.com/pselinv/pselinv/internal/numeric/store"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/offheap"
	"github.com/pselinv/pselinv/internal/sys/workers"
)

const (
	// batchEntries keeps a batch's values in the cache between the steps that handle them.
	batchEntries = 1 << 13
	roundBatches = 16
	// The runs of so many batches are found at a time, and then copied to memory of just their size.
	stageBatches = 64
)

type builder struct {
	*Route
	store           *store.Map
	flipped         bool
	lineAt, indexAt []int32 // the positions of the pattern's lines, and of its indices
}

// New plans the route of a pattern's slots. It is collective.
func New(c comm.Comm, arena *offheap.Arena, m *store.Map, positions sparse.Positions, threads int) (*Route, error) {
	if m.MaxWidth > longest {
		return nil, fault.New(fault.Limit, "a supernode may have at most %d columns", longest)
	}
	r := &Route{c: c, rows: positions.Rows, threads: threads, send: make([][]byte, c.Size()), recv: make([][]byte, c.Size())}
	b := builder{r, m, positions.Flipped, m.RowAt, m.ColAt}
	if b.flipped {
		b.lineAt, b.indexAt = b.indexAt, b.lineAt
	}
	b.cutRounds()
	err := comm.Agree(c, b.findRuns(arena))
	if err == nil && c.Size() > 1 {
		err = b.planParcels(arena)
	}
	if err != nil {
		return nil, err
	}
	return r, nil
}

func (b *builder) cutRounds() {
	start := b.rows.Start
	for first, end := 0, 0; first < b.rows.Count(); first = end {
		for end = first + 1; end < b.rows.Count() && start[end+1]-start[first] <= batchEntries; {
			end++
		}
		b.batches = append(b.batches, batch{Lines: Lines{first, end}})
		b.chunk = max(b.chunk, int(start[end]-start[first]))
	}
	perRound := max(roundBatches, 2*b.threads)
	if b.c.Size() == 1 {
		perRound = len(b.batches) + 1
	}
	for batches := range slices.Chunk(b.batches, perRound) {
		b.rounds = append(b.rounds, round{batches: batches})
	}
	all := comm.ReduceInt(b.c, int64(len(b.rounds)), comm.MaxInt)
	b.rounds = append(b.rounds, make([]round, int(all)-len(b.rounds))...)
}

// findRuns sets the runs of all batches. One that another rank stores has that rank for its offset.
func (b *builder) findRuns(arena *offheap.Arena) error {
	var found [stageBatches][]run
	var room []run // a run for each slot of a stage
	var work scratch.Stack
	defer work.Free()
	for stage := range slices.Chunk(b.batches, stageBatches) {
		first := b.rows.Start[stage[0].First]
		room = scratch.Grow(&work, room, int(b.rows.Start[stage[len(stage)-1].End]-first))
		workers.Each(b.threads, len(stage), func(_, i int) {
			runs := room[:cap(room)][b.rows.Start[stage[i].First]-first:][:0]
			for line := stage[i].First; line < stage[i].End; line++ {
				runs = b.appendRuns(runs, line)
			}
			found[i] = runs
		})
		total := 0
		for i := range stage {
			total += len(found[i])
		}
		kept, err := offheap.Make[run](arena, total)
		if err != nil {
			return err
		}
		for i := range stage {
			length := copy(kept, found[i])
			stage[i].runs, kept = kept[:length], kept[length:]
		}
	}
	return nil
}

// segment is the part of a line that has the positions from first up to end, and is stored in one way.
type segment struct {
	first, end int32
	flags      run
	stride     int // 0 if it is not stored here
	origin     int // the offset of position p is origin + p·stride, or else of the row of p in a panel, plus origin
	searched   bool
}

func (b *builder) appendRuns(runs []run, line int) []run {
	m, indexAt, indices := b.store, b.indexAt, b.rows.Line(line)
	fixed := b.lineAt[b.rows.First+line]
	own, beyond := m.NodeOf[fixed], b.side(true)
	var s segment
	for next := 0; next < len(indices); {
		first := indexAt[indices[next]]
		if uint32(first-s.first) >= uint32(s.end-s.first) {
			b.findSegment(&s, fixed, own, first)
		}
		length, most := 1, min(len(indices)-next, int(s.end-first))
		for length < most && indexAt[indices[next+length]] == first+int32(length) {
			length++
		}
		at := s.origin + int(first)*s.stride
		if s.searched {
			at = s.origin + m.RowOffset(own, beyond, first)
		}
		runs, next = append(runs, newRun(at, s.stride, length, s.flags)), next+length
	}
	return runs
}

// side returns the panel that holds the entries of a line beyond its own supernode, or before it.
func (b *builder) side(beyond bool) symbolic.Side {
	if b.store.Symmetric || beyond == b.flipped {
		return symbolic.Lower
	}
	return symbolic.Upper
}

// findSegment sets s to the segment around a position, in the line at fixed, of the supernode own.
func (b *builder) findSegment(s *segment, fixed, own, position int32) {
	m := b.store
	node := m.NodeOf[position]
	*s = segment{first: m.First[node], end: m.First[node+1]}
	if m.Component[node] != m.Component[own] {
		return
	}
	isColumn := b.flipped // of the stored matrix
	if m.Symmetric {
		if b.flipped {
			s.cut(fixed, position)
			isColumn = position >= fixed
		} else {
			s.cut(fixed+1, position)
			isColumn = position > fixed
		}
		if isColumn != b.flipped {
			s.flags = mirrored
		}
	}
	if b.c.Size() > 1 {
		rank := m.Owner(own, node)
		if isColumn {
			rank = m.Owner(node, own)
		}
		if int(rank) != b.c.Rank() {
			s.origin, s.flags = int(rank), s.flags|inOutbox
			return
		}
	}
	switch width, inner := m.Width(own), int(fixed-m.First[own]); {
	case node < own:
		s.origin, s.stride = m.RowOffset(node, b.side(false), fixed)-int(m.First[node]), 1
	case node > own:
		s.origin, s.stride, s.searched = inner, width, true
	case isColumn:
		s.origin, s.stride = m.DiagonalOffset(own)+inner-int(m.First[own])*width, width
	default:
		s.origin, s.stride = m.DiagonalOffset(own)+inner*width-int(m.First[own]), 1
	}
}

// cut keeps the side of a boundary on which a position lies.
func (s *segment) cut(boundary, position int32) {
	if position < boundary {
		s.end = min(s.end, boundary)
	} else {
		s.first = max(s.first, boundary)
	}
}
