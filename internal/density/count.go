package density

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/pselinv/pselinv/internal/solver"
	"github.com/pselinv/pselinv/internal/sys/cast"
	"github.com/pselinv/pselinv/internal/sys/comm"
)

// level is a shift with the number of eigenvalues below it, in all pencils.
type level struct {
	shift    float64
	below    int64
	weighted float64 // the same, under the pencils' weights
}

// levels are counts, by ascending shift.
type levels []level

func (l levels) find(shift float64) (int, bool) {
	return slices.BinarySearchFunc(l, shift, func(known level, shift float64) int { return cmp.Compare(known.shift, shift) })
}

func (l *levels) add(found level) {
	if at, known := l.find(found.shift); !known {
		*l = slices.Insert(*l, at, found)
	}
}

// infer returns the count at a shift if those around it leave no choice. There are n levels in all.
func (l levels) infer(shift float64, n int64) (below level, known bool) {
	at, found := l.find(shift)
	if found {
		return l[at], true
	}
	most := n
	if at > 0 {
		below = l[at-1]
	}
	if at < len(l) {
		most = l[at].below
	}
	below.shift = shift
	return below, below.below >= most
}

// Count returns the number of eigenvalues below each of the finite shifts.
func (s *System) Count(shifts ...float64) ([]int64, error) {
	found, err := s.count(shifts)
	counts := make([]int64, len(found))
	for i, l := range found {
		counts[i] = l.below
	}
	return counts, err
}

// count has the pole groups take one shift each at a time, spread over those still open, so that shifts in a gap or
// outside the spectrum need no factorisation.
func (s *System) count(shifts []float64) ([]level, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	n := s.pattern.N * int64(len(s.pencils))
	open := slices.Compact(slices.Sorted(slices.Values(shifts)))
	for {
		open = slices.DeleteFunc(open, func(shift float64) bool {
			_, known := s.levels.infer(shift, n)
			return known
		})
		if len(open) == 0 {
			break
		}
		idle := s.Groups() - len(s.unproven())%s.Groups()
		round := make([]float64, min(len(open), (idle+len(s.pencils)-1)/len(s.pencils)))
		for g := range round {
			round[g] = open[(2*g+1)*len(open)/(2*len(round))]
		}
		if err := s.countRound(round); err != nil {
			return nil, err
		}
	}
	found := make([]level, len(shifts))
	for i, shift := range shifts {
		found[i], _ = s.levels.infer(shift, n)
	}
	return found, nil
}

// unproven lists the pencils whose S is not yet known to be positive definite.
func (s *System) unproven() (pencils []*pencil) {
	for c := range s.pencils {
		if s.pencils[c].resolved == 0 && s.spectra == nil {
			pencils = append(pencils, &s.pencils[c])
		}
	}
	return pencils
}

// countRound deals the counts of every pencil at every shift to the pole groups, after the tests of S that are due.
func (s *System) countRound(shifts []float64) (err error) {
	if s.spectra == nil {
		if err = comm.Agree(s.All, Resize(&s.arena, &s.scratch, len(s.rows.Index))); err != nil {
			return err
		}
		s.Counts += len(shifts)
	}
	unproven := s.unproven()
	counts := make([]int64, len(unproven)+len(shifts)*len(s.pencils))
	for task := s.Across.Rank(); task < len(counts) && err == nil; task += s.Groups() {
		if at := task - len(unproven); at < 0 {
			counts[task], err = s.definite(unproven[task])
		} else {
			counts[task], err = s.below(at%len(s.pencils), shifts[at/len(s.pencils)])
		}
	}
	if err = comm.Agree(s.All, err); err != nil {
		return err
	}
	s.Across.Allreduce(comm.Bytes(counts), comm.SumInt)
	for _, p := range unproven {
		p.resolved, counts = counts[0], counts[1:]
	}
	for _, shift := range shifts {
		found := level{shift: shift}
		for c, count := range counts[:len(s.pencils)] {
			found.below, found.weighted = found.below+count, found.weighted+s.pencils[c].Weight*float64(count)
		}
		counts = counts[len(s.pencils):]
		s.levels.add(found)
		s.observer.Note(2, "%d eigenvalues below %.10g", found.below, shift)
	}
	return nil
}

// below is collective over one pole group.
func (s *System) below(c int, shift float64) (int64, error) {
	if s.spectra != nil {
		count, _ := slices.BinarySearch(s.spectra.levels[c], shift)
		return int64(count), nil
	}
	counts, err := s.inertia(s.shiftReal(&s.pencils[c], shift))
	if err != nil {
		return 0, fmt.Errorf("counting eigenvalues below %g: %w", shift, err)
	}
	return counts.Negative, nil
}

// inertia is collective over one pole group.
func (s *System) inertia(values []float64) (counts solver.Counts, err error) {
	err = s.WithPlan(symmetricUse, func(plan *solver.Plan) (err error) {
		if s.isComplex() {
			counts, err = solver.Inertia(plan, cast.Slice[complex128](values), solver.Rough)
		} else {
			counts, err = solver.Inertia(plan, values, solver.Rough)
		}
		return err
	})
	return counts, err
}

// Guess returns an interval that is likely to hold the spectrum, for counts to confirm. Each line has the Rayleigh
// quotient of its orbital, and the orbital's residual says how far the levels spread around that.
func (s *System) Guess() (low, high float64, err error) {
	if err = s.check(); err != nil {
		return 0, 0, err
	}
	low, high = math.Inf(1), math.Inf(-1)
	for c := range s.pencils {
		for j := range s.diagonal {
			center, radius := s.disc(&s.pencils[c], j)
			if finite(center + radius) {
				low, high = min(low, center-radius), max(high, center+radius)
			}
		}
	}
	ends := largest(s.All, -low, high)
	if low, high = -ends[0], ends[1]; !(low <= high) {
		low, high = 0, 0 // S has no positive diagonal entry, and the first count will say so
	}
	// Irrational margins keep the ends, and points between them, off the levels of a model with round entries.
	width := cmp.Or(max(high-low, 1e-3*math.Abs(high)), 1)
	if s.identity {
		return low - width*math.SqrtPhi/64, high + width*math.Log2E/64, nil
	}
	// Nearly dependent orbitals make levels far above any one orbital's.
	return low - width*math.SqrtPhi/64, high + width*math.Pi, nil
}

func (s *System) disc(p *pencil, j int) (center, radius float64) {
	from, to := int(s.rows.Start[j])*s.width, int(s.rows.Start[j+1])*s.width
	center = s.onDiagonal(p.H, j)
	var sum, squares float64
	if s.identity {
		for _, h := range p.H[from:to] {
			sum, squares = sum+math.Abs(h), squares+h*h
		}
		// The first is Gershgorin's bound, which is loose for long lines.
		return center, min(sum-math.Abs(center), 3*math.Sqrt(max(squares-center*center, 0)))
	}
	norm := s.onDiagonal(p.S, j)
	center /= norm
	for k := from; k < to; k++ {
		residual := p.H[k] - center*p.S[k]
		squares += residual * residual
	}
	return center, math.Sqrt(squares) / norm
}
