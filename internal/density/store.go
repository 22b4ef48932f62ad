package density

import (
	"slices"

	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/host"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

// store holds the inverses of the present pencils, so that none is computed twice while μ moves.
type store struct {
	isOpen    bool
	shifts    []complex128 // in the upper half plane; the same on all ranks
	kept      offheap.Arena
	diagonals offheap.Arena
	whole     []complex128 // the latest inverse's transpose, on all slots
	onTask    func(done float64)
}

// inverse is one pencil's inverse at one shift. One pole group computes it, and holds its arrays.
type inverse struct {
	facts
	group    int
	kept     bool // the resolvent is there; the same on all ranks of the group
	diagonal []complex128
	resolvent
}

// facts are what every rank knows of an inverse G.
type facts struct {
	trace    complex128 // Tr[S·G]
	peak     float64    // the largest Im Gᵢᵢ
	largest  float64    // of all entries
	accuracy float64    // the solver's error estimate, relative to that
}

// openStore sets the room for inverses, before the first one of the pencils.
func (s *System) openStore() error {
	if s.store.isOpen {
		return nil
	}
	err := s.check()
	if err == nil {
		err = s.countRound(nil)
	}
	if err == nil {
		err = comm.Agree(s.All, s.analyse(useFor(!slices.ContainsFunc(s.pencils, func(p pencil) bool { return !p.isReal }))))
	}
	if err == nil {
		err = comm.Agree(s.All, s.prepareFolding())
	}
	if err != nil {
		return err
	}
	free := host.MemoryShare(s.All) - max(s.symmetric.stats.PredictedBytes, s.general.stats.PredictedBytes)
	s.store.isOpen, s.store.kept.Limit = true, max(int64(s.KeptShare*float64(free)), 1)
	s.store.kept.Parent, s.store.diagonals.Parent = &s.arena, &s.arena
	return nil
}

// prepareFolding is local.
func (s *System) prepareFolding() (err error) {
	if s.half == nil {
		if s.half, err = newHalf(&s.arena, s.rows, s.scratch); err != nil {
			return err
		}
	}
	return Resize(&s.arena, &s.store.whole, len(s.rows.Index))
}

// place returns a shift's number. The inverses at a new one are dealt to the groups in turn.
func (st *store) place(z complex128, pencils []pencil, groups int) int {
	at := slices.Index(st.shifts, z)
	if at < 0 {
		at, st.shifts = len(st.shifts), append(st.shifts, z)
		for c := range pencils {
			pencils[c].inverses = append(pencils[c].inverses, inverse{group: (at*len(pencils) + c) % groups})
		}
	}
	return at
}

func (st *store) progress(done, all int) {
	if st.onTask != nil {
		st.onTask(float64(done) / float64(all))
	}
}

// keep folds the latest inverse, into memory of its own if there is room, and otherwise in place. It is collective over one pole group.
func (s *System) keep(p *pencil, inverse *inverse) resolvent {
	length := s.half.length
	found, copies := resolvent{s.scratch, s.store.whole}, 2
	if p.isReal {
		found.g, copies = found.transposed, 1
	}
	folded := found
	values, err := offheap.Make[complex128](&s.store.kept, copies*length)
	if inverse.kept = !comm.Any(s.Group, err != nil || s.store.kept.Limit == 1); inverse.kept {
		folded = resolvent{values[len(values)-length:], values[:length]}
		inverse.resolvent = folded
	} else {
		offheap.Release(&s.store.kept, values)
	}
	if s.half.fold(folded.transposed, found.transposed); !p.isReal {
		s.half.fold(folded.g, found.g)
	}
	return folded
}

// shareFacts tells all ranks of the inverses from a shift on, for which each rank has its own slots' facts.
func (s *System) shareFacts(from int) {
	var traces []complex128
	var maxima []float64
	for _, p := range s.pencils {
		for _, inverse := range p.inverses[from:] {
			traces, maxima = append(traces, inverse.trace), append(maxima, inverse.peak, inverse.largest, inverse.accuracy)
		}
	}
	comm.Sum(s.All, traces)
	largest(s.All, maxima...)
	for _, p := range s.pencils {
		for l := from; l < len(p.inverses); l++ {
			p.inverses[l].facts = facts{traces[0], maxima[0], maxima[1], maxima[2]}
			traces, maxima = traces[1:], maxima[3:]
		}
	}
}

// Shifts returns the shifts at which the pencils have been inverted, and those of them whose inverses are at hand.
func (s *System) Shifts() (inverted, kept []complex128) {
	missing := make([]int64, len(s.store.shifts))
	for _, p := range s.pencils {
		for l, inverse := range p.inverses {
			if inverse.group == s.Across.Rank() && !inverse.kept {
				missing[l]++
			}
		}
	}
	s.Across.Allreduce(comm.Bytes(missing), comm.SumInt)
	for l, z := range s.store.shifts {
		if missing[l] == 0 {
			kept = append(kept, z)
		}
	}
	return slices.Clip(s.store.shifts), kept
}

// HasRoom reports whether the inverses at so many more shifts can be kept.
func (s *System) HasRoom(shifts int) (bool, error) {
	if err := s.openStore(); err != nil {
		return false, err
	}
	each := (shifts*len(s.pencils) + s.Groups() - 1) / s.Groups()
	return !comm.Any(s.All, int64(each*s.half.length*s.width*16) > s.store.kept.Limit-s.store.kept.Bytes()), nil
}

// evict frees the kept inverses for good, and reports whether there were any. Their facts stay.
// It is local, and the same on all ranks of a pole group.
func (s *System) evict() (some bool) {
	for _, p := range s.pencils {
		for l := range p.inverses {
			some = some || p.inverses[l].kept
			p.inverses[l].kept, p.inverses[l].resolvent = false, resolvent{}
		}
	}
	s.store.kept.Free()
	s.store.kept.Limit = 1
	return some
}

// DropInverses frees the inverses, and forgets their shifts. It is local, and all ranks call it.
func (s *System) DropInverses() {
	s.evict()
	s.store.diagonals.Free()
	offheap.Release(&s.arena, s.store.whole)
	s.store.isOpen, s.store.shifts, s.store.whole = false, nil, nil
	for c := range s.pencils {
		s.pencils[c].inverses = nil
	}
}
