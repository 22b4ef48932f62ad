package density

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/density/poles"
	"github.com/pselinv/pselinv/internal/solver"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
)

// An ill-conditioned S puts the usual tolerance out of any inverse's reach. The error then lies along the basis's near
// dependences, where it hardly touches the count or the energies, so a caller who set no tolerance gets the looser one.
// What the inverses reach enters the result's error estimate either way.
const usualTolerance, looseTolerance = 1e-8, 1e-4

// Invert inverts every pencil at those shifts that are new, and keeps the inverses that there is room for.
func (s *System) Invert(shifts []complex128) error {
	return s.process(poles.Expansion{Shifts: shifts}, 0, nil)
}

// Sum sets each pencil's matrices, where they are not empty, to spin times the expansion's sum, on all pole groups.
// It inverts at those shifts whose inverses are not at hand.
func (s *System) Sum(e poles.Expansion, spin float64, out []Matrices[float64]) error {
	for _, matrices := range out {
		for _, matrix := range matrices.List() {
			clear(matrix)
		}
	}
	if err := s.process(e, spin, out); err != nil {
		return err
	}
	for _, matrices := range out {
		for _, matrix := range matrices.List() {
			if len(matrix) > 0 {
				comm.Sum(s.Across, matrix[:s.half.length*s.width])
				s.half.unfold(matrix, s.width)
			}
		}
	}
	return nil
}

// task is a pencil and a shift of the store.
type task struct {
	pencil, shift int
	isNew         bool
	weights       [3]complex128
}

func (s *System) process(e poles.Expansion, spin float64, out []Matrices[float64]) (err error) {
	if err = s.openStore(); err != nil {
		return err
	}
	known := len(s.store.shifts)
	var tasks []task
	kept := make([][]term, len(s.pencils))
	for l, z := range e.Shifts {
		at := s.store.place(z, s.pencils, s.Groups())
		t := task{shift: at, isNew: at >= known}
		if out != nil {
			t.weights = [3]complex128{complex(spin, 0) * e.DM[l], complex(spin, 0) * e.EDM[l], complex(spin, 0) * e.FDM[l]}
		}
		for t.pencil = range s.pencils {
			switch inverse := s.pencils[t.pencil].inverses[at]; {
			case inverse.group != s.Across.Rank():
			case inverse.kept:
				kept[t.pencil] = append(kept[t.pencil], term{inverse.resolvent, t.weights})
			case t.isNew || out != nil:
				tasks = append(tasks, t)
			}
		}
	}
	for c, matrices := range out {
		s.add(matrices, kept[c])
	}
	for i := 0; i < len(tasks) && err == nil; i++ {
		s.store.progress(i, len(tasks))
		err = s.run(tasks[i], out)
	}
	if err = comm.Agree(s.All, err); err != nil {
		s.DropInverses()
		return err
	}
	done := comm.ReduceInt(s.Across, int64(len(tasks)), comm.SumInt)
	s.Inversions += (int(done) + len(s.pencils) - 1) / len(s.pencils)
	s.shareFacts(known)
	return nil
}

// run is collective over one pole group.
func (s *System) run(t task, out []Matrices[float64]) error {
	p, z := &s.pencils[t.pencil], s.store.shifts[t.shift]
	inverse := &p.inverses[t.shift]
	err := s.WithPlan(useFor(p.isReal), func(plan *solver.Plan) (err error) {
		// Here the kept inverses give way to it.
		if err = comm.Agree(s.Group, Resize(&s.store.diagonals, &inverse.diagonal, len(s.diagonal))); err != nil {
			return err
		}
		invert := func() error { return s.invert(plan, p, z) }
		if !p.loose {
			err = invert()
			code := fault.CodeOf(err) // Limit stands in for Inaccurate where the matrix is too large for the higher rungs
			p.loose = s.Options.Tolerance == 0 && (code == fault.Inaccurate || code == fault.Limit)
		}
		if p.loose {
			err = s.loosely(plan, invert)
		}
		if t.isNew {
			inverse.accuracy = plan.Stats().Expected
		}
		return err
	})
	if err != nil {
		return fmt.Errorf("inverting H - z S at z = %.6g: %w", z, err)
	}
	if t.isNew {
		s.noteFacts(p, inverse)
	}
	if found := s.keep(p, inverse); out != nil {
		s.add(out[t.pencil], []term{{found, t.weights}})
	}
	return nil
}

// noteFacts takes this rank's facts from the latest inverse.
func (s *System) noteFacts(p *pencil, inverse *inverse) {
	transposed := s.store.whole
	inverse.trace, inverse.largest = s.trace(p, transposed), dense.Largest(transposed)
	for j := range inverse.diagonal {
		inverse.diagonal[j] = transposed[s.diagonal[j]]
		inverse.peak = max(inverse.peak, imag(inverse.diagonal[j]))
	}
}

func useFor(isReal bool) Use {
	if isReal {
		return symmetricUse
	}
	return hermitianUse
}

// loosely does work under the loose tolerance.
func (s *System) loosely(plan *solver.Plan, work func() error) error {
	if err := plan.SetTolerance(looseTolerance); err != nil {
		return err
	}
	return cmp.Or(work(), plan.SetTolerance(s.Options.Tolerance))
}

// invert leaves Gᵀ in the store, and for a complex pencil G in place of the shifted matrix.
func (s *System) invert(plan *solver.Plan, p *pencil, z complex128) error {
	// The accuracy check writes the transpose on its way.
	a := s.shift(p, z)
	if err := solver.Compute(plan, a, solver.Transposed, s.store.whole); err != nil {
		return err
	}
	if p.isReal {
		// After LU the two triangles differ a little, and the trace must be that of the one that is kept.
		if !plan.Stats().Symmetric {
			s.half.symmetrise(s.store.whole)
		}
		return nil
	}
	// An analysis that the host made for the transpose alone may lack the inverse. Computing it extends the analysis for good.
	err := solver.Get(plan, solver.Inverse, a)
	if fault.CodeOf(err) == fault.Sequence {
		err = solver.Compute(plan, a, solver.Inverse, a)
	}
	return err
}

// Summarise returns the scalars of an expansion for μ, summed over the pencils under their weights. All its shifts
// have been inverted. It is local.
func (s *System) Summarise(e poles.Expansion, mu, spin float64) Summary {
	traces := make([]complex128, len(e.Shifts))
	for l, z := range e.Shifts {
		at := slices.Index(s.store.shifts, z)
		for _, p := range s.pencils {
			traces[l] += complex(p.Weight, 0) * p.inverses[at].trace
		}
	}
	return summarise(e, traces, mu, spin)
}

// Rounding estimates the error of the eigenvectors' sums or of the worst inverse, relative to the largest entry, and
// reports whether it is within the tolerance. It is local.
func (s *System) Rounding() (estimate float64, passed bool) {
	if s.spectra != nil {
		estimate = 0x1p-52 * (s.spectra.condition + math.Sqrt(float64(s.pattern.N)))
	}
	for _, p := range s.pencils {
		for _, inverse := range p.inverses {
			estimate = max(estimate, inverse.accuracy)
		}
	}
	return estimate, estimate <= cmp.Or(s.Options.Tolerance, usualTolerance)
}
