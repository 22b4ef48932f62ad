package fermi

import (
	"slices"

	"github.com/pselinv/pselinv/internal/comm"
	"github.com/pselinv/pselinv/internal/fault"
	"github.com/pselinv/pselinv/internal/poles"
)

// Rule says how to expand the occupations.
type Rule struct {
	Contour                  bool // asks for the pruned contour rule, the only one to read Gap; otherwise a rational fit
	Poles                    int
	Spin                     float64
	Temperature, Gap, DeltaE float64
	Electrons, Tolerance     float64 // the count that is sought, and the error allowed in it
}

const (
	// Occupations that are off by more than this, and by more than the tolerance allows, get a warning.
	warningError = 1e-6
	// A contour rule at least this accurate cannot be told from a better rational fit, which needs far fewer poles.
	// A coarser one is kept, since hosts' reference values include its error.
	replaceableError = 1e-9
	// roundingError is what arithmetic alone may leave in an occupation.
	roundingError = 1e-12
)

func (r Rule) spec(mu float64) poles.Spec {
	return poles.Spec{Count: r.Poles, Temperature: r.Temperature, Gap: r.Gap, DeltaE: r.DeltaE, Mu: mu}
}

// Validate checks what poles does not, and then what it does. It is local.
func (r Rule) Validate() error {
	switch {
	case !(r.Spin > 0):
		return fault.New(fault.Argument, "the spin factor is %g; it must be positive", r.Spin)
	case !(r.Tolerance >= 0):
		return fault.New(fault.Argument, "the tolerance on the electron count is %g; it must not be negative", r.Tolerance)
	}
	_, err := poles.Contour(r.spec(0))
	return err
}

func (r Rule) expand(mu float64) (poles.Expansion, error) {
	if r.Contour {
		contour, err := poles.Pruned(r.spec(mu), r.Tolerance, r.Electrons)
		if err != nil || contour.Error > replaceableError {
			return contour, err
		}
		// With a gap, the contour rule can be the better one.
		if fit, err := poles.Rational(r.spec(mu)); err == nil && fit.Error <= max(contour.Error, poles.Floor) {
			return fit, nil
		}
		return contour, nil
	}
	return poles.Rational(r.spec(mu))
}

// expandOnce has one rank of a point group expand for all, since unlike processors may arrive at different fits.
func (s *System) expandOnce(rule Rule, mu float64, team comm.Comm) (e poles.Expansion, err error) {
	if team.Rank() == 0 && s.Group.Rank() == 0 {
		e, err = rule.expand(mu)
	}
	if err = comm.Agree(s.All, err); err != nil {
		return e, err
	}
	packed := slices.Concat(e.Shifts, e.DM, e.EDM, e.FDM, e.DMu, []complex128{complex(e.Error, 0)})
	packed = comm.Broadcast(s.Group, comm.Broadcast(team, packed, 0), 0)
	count := len(packed) / 5
	for i, list := range []*[]complex128{&e.Shifts, &e.DM, &e.EDM, &e.FDM, &e.DMu} {
		*list = packed[i*count : (i+1)*count]
	}
	e.Error = real(packed[5*count])
	return e, nil
}

// cover holds a rule's promises against the spectrum, for every point group's μ, and corrects those that are false.
// Levels far above μ need no cover: every expansion tends to zero there, as the occupation does.
func (s *System) cover(rule Rule, mu float64) (Rule, error) {
	extremes := []float64{mu, -mu}
	s.across.Allreduce(comm.Bytes(extremes), comm.MaxFloat)
	highest, lowest := extremes[0], -extremes[1]

	promised := rule.DeltaE
	for growth := 1.25; ; growth *= growth {
		counts, err := s.Count(highest - rule.DeltaE)
		if err != nil {
			return rule, err
		}
		if counts[0] == 0 {
			break
		}
		if rule.DeltaE *= growth; rule.DeltaE > poles.MaxRatio*rule.Temperature {
			return rule, fault.New(fault.Argument, "the spectrum reaches too far below mu = %g for any expansion", highest)
		}
	}
	if rule.DeltaE > promised {
		s.observer.Warn("there are states more than deltaE = %g below mu = %g; using deltaE = %g", promised, highest, rule.DeltaE)
	}
	if rule.Gap > 0 {
		counts, err := s.Count(lowest-rule.Gap, highest+rule.Gap)
		if err != nil {
			return rule, err
		}
		if counts[0] != counts[1] {
			s.observer.Warn("there are states within gap = %g of mu = %g; using gap = 0", rule.Gap, highest)
			rule.Gap = 0
		}
	}
	return rule, nil
}

// noise bounds the error in an electron count that comes from an expansion with the given error.
func (s *System) noise(rule Rule, occupationError float64) float64 {
	return rule.Spin * float64(s.n) * max(occupationError, roundingError)
}
