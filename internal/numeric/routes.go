package numeric

import (
	"slices"

	"github.com/pselinv/pselinv/internal/numeric/route"
	"github.com/pselinv/pselinv/internal/numeric/scale"
	"github.com/pselinv/pselinv/internal/numeric/work"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
)

// frame says where a matrix's rows and its columns stand in the factor: each like A's rows, or like A's columns.
type frame [2]bool

const likeRows, likeCols = false, true

var frameOfA, frameOfAdjoint = frame{likeRows, likeCols}, frame{likeCols, likeRows}

// scaling returns the scaling of a matrix whose rows and columns stand in a frame.
func (f frame) scaling(s *scale.Scaling) *scale.Scaling {
	if s.Identity || f == frameOfA {
		return s
	}
	rows, cols := s.Sides(false)
	of := map[bool][]int32{likeRows: rows, likeCols: cols}
	return &scale.Scaling{Exponents: slices.Concat(of[f[0]], of[f[1]])}
}

type routeKey struct {
	sparse.Positions
	frame
}

// route returns the route of some positions, and plans it on first use.
func (s *Symbolic) route(positions sparse.Positions, f frame) (r *route.Route, err error) {
	if positions.Flipped = positions.Flipped && !s.Symmetric; s.RowTo == nil {
		f = frameOfA
	}
	key := routeKey{positions, f}
	if r = s.routes[key]; r != nil {
		return r, nil
	}
	m, layout, forest := *s.Map, *s.Map.Layout, *s.Map.Forest
	at := map[bool][]int32{likeRows: forest.RowAt, likeCols: forest.ColAt}
	m.Layout, layout.Forest, forest.RowAt, forest.ColAt = &layout, &forest, at[f[0]], at[f[1]]
	if r, err = route.New(s.A.Comm, &s.arena, &m, positions, s.settings.Threads); err == nil {
		s.routes[key] = r
	}
	return r, err
}

// planRoutes plans those that are sure to be used, so that the analysis can predict the memory.
func (s *Symbolic) planRoutes(selections sparse.Selection) error {
	all := s.A.Matrix()
	for which := range selections.Each {
		all = append(all, s.A.Positions(which))
	}
	for _, positions := range all {
		if _, err := s.route(positions, frameOfA); err != nil {
			return err
		}
	}
	return nil
}

// bufferEntries returns the length of the buffer that the sweeps and the routes take turns to use.
func (s *Symbolic) bufferEntries() int {
	entries := s.sweeper.BufferEntries()
	for _, r := range s.routes {
		entries = max(entries, r.BufferEntries())
	}
	return entries
}

// Entries are some positions of a matrix that lies in the panels.
type Entries[T sparse.Scalar] struct {
	sparse.Positions
	// Scaling takes the stored values to the true ones.
	Scaling *scale.Scaling

	route *route.Route
	ends  route.Ends[T]
}

// entries prepares a transfer, which must be over before the next is prepared.
func entries[T sparse.Scalar](s *Symbolic, space *work.Space, panels []T, positions sparse.Positions, f frame, scaling *scale.Scaling) (Entries[T], error) {
	r, err := s.route(positions, f)
	if err != nil {
		return Entries[T]{}, err
	}
	buffer, _, err := work.Reserve[T](space, &space.Messages, r.BufferEntries())
	return Entries[T]{positions, scaling, r, route.Ends[T]{Panels: panels, Buffer: buffer, Team: space.Team}}, comm.Agree(s.A.Comm, err)
}

// Sink takes the values of a batch of lines, on one of the workers.
type Sink[T sparse.Scalar] func(worker int, lines route.Lines, x []T)

// Each hands all values to sink, which may change them.
func (e *Entries[T]) Each(sink Sink[T]) {
	route.Fetch(e.route, e.ends, func(worker int, lines route.Lines, x []T) {
		if !e.Scaling.Identity {
			scale.Apply(e.Scaling, e.Positions, lines, x, x)
		}
		sink(worker, lines, x)
	})
}

// Slots returns the part of a pattern's values that belongs to some lines. It is local.
func Slots[T any](rows *sparse.Rows, lines route.Lines, values []T) []T {
	return values[rows.Start[lines.First]:rows.Start[lines.End]]
}
