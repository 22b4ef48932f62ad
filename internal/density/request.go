package density

import (
	"cmp"

	"github.com/pselinv/pselinv/internal/density/poles"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
)

// Request describes a density matrix. The zero value of every field but the first two is its default.
type Request struct {
	Electrons   float64 // over all channels, under their weights
	Temperature float64 // k_B·T, in the unit of H
	Spin        float64 // the occupancy of a full state; 2 by default
	// FixedMu evaluates at Mu and leaves Electrons unread.
	FixedMu bool
	Mu      float64

	// Accuracy bounds the error of each matrix, relative to its largest entry. By default it is 1e-8.
	Accuracy float64
	// Lenient is for a caller who shows the warnings: a result that rounding keeps from the default accuracy, as under
	// an ill-conditioned S, comes with one in place of an error.
	Lenient bool
	// Tolerance bounds the error in the exact electron count at the returned μ. By default it is Accuracy times the count,
	// or 1e-8 without an Accuracy. Tr[S·DM] meets the count to rounding in any case.
	Tolerance float64
	Method    Method
	Poles     int // the most that may be used; 0 sets no limit, and any other number implies Method Poles
}

const (
	defaultAccuracy = 1e-8
	// loosestAccuracy is what rounding may leave of the default accuracy before the warning becomes an error.
	loosestAccuracy = 1e-3
)

func (r Request) spin() float64 { return cmp.Or(r.Spin, 2) }

func (r Request) accuracy() float64 { return cmp.Or(r.Accuracy, defaultAccuracy) }

// tolerance takes the number of electrons, which a fixed μ leaves to be found.
func (r Request) tolerance(electrons float64) float64 {
	return cmp.Or(r.Tolerance, r.Accuracy*max(electrons, 1), defaultAccuracy)
}

// checked returns the request less what is unread, and the arguments that all ranks must share.
func (r Request) checked() (_ Request, shared []comm.Argument, err error) {
	if r.FixedMu {
		r.Electrons = 0
	} else {
		r.Mu = 0
	}
	for _, field := range []struct {
		name    string
		value   float64
		valid   bool
		allowed string
	}{
		{"the electron count", r.Electrons, r.Electrons >= 0, "finite and not negative"},
		{"the temperature", r.Temperature, r.Temperature > 0, "positive and finite"},
		{"the occupancy of a full state", r.Spin, r.Spin >= 0, "positive and finite"},
		{"mu", r.Mu, true, "finite"},
		{"the accuracy", r.Accuracy, r.Accuracy >= 0 && r.Accuracy < 1, "between 0 and 1"},
		{"the tolerance on the electron count", r.Tolerance, r.Tolerance >= 0, "positive and finite"},
		{"the number of poles", float64(r.Poles), r.Poles >= 0 && r.Poles <= poles.MaxCount, "from 1 to 10000"},
		{"the method", float64(r.Method), r.Method >= Auto && r.Method <= Dense, "auto, poles or dense"},
		{"the number of poles", float64(r.Poles), r.Poles == 0 || r.Method != Dense, "left out on the dense route"},
	} {
		if shared = append(shared, comm.Float(field.name, field.value)); err == nil && !(field.valid && finite(field.value)) {
			err = fault.New(fault.Argument, "%s is %g; it must be %s", field.name, field.value, field.allowed)
		}
	}
	if r.Poles > 0 {
		r.Method = Poles
	}
	return r, append(shared, comm.Flag("whether mu is fixed", r.FixedMu)), err
}

// Matrices are the density matrix, the energy density matrix and the free-energy density matrix, in the slots of H.
type Matrices[T sparse.Scalar] struct{ DM, EDM, FDM []T }

// List returns the three in that order.
func (m Matrices[T]) List() [3][]T { return [3][]T{m.DM, m.EDM, m.FDM} }

// Summary holds the scalars of a density matrix.
type Summary struct {
	Mu, Electrons  float64
	Slope          float64 // dN/dμ; only as accurate as a search for μ needs it
	BandEnergy     float64 // Tr[H·DM]
	OverlapEnergy  float64 // Tr[S·EDM], which equals it up to the expansion's error
	GrandPotential float64 // Tr[S·FDM]
}

// FreeEnergy returns the band energy minus the temperature times the entropy.
func (s Summary) FreeEnergy() float64 { return s.GrandPotential + s.Mu*s.Electrons }

// EntropyTerm returns −T·S, which is the free energy minus the band energy.
func (s Summary) EntropyTerm() float64 { return s.FreeEnergy() - s.BandEnergy }

// add counts a level, or a pole's trace, so many times.
func (s *Summary) add(times float64, level poles.Level) {
	s.Electrons += times * level.DM
	s.Slope += times * level.DMu
	s.BandEnergy += times * level.EDM
	s.OverlapEnergy += times * level.EDM
	s.GrandPotential += times * level.FDM
}

// summarise takes Tr[S·(H − zS)⁻¹] at each of the expansion's shifts.
func summarise(e poles.Expansion, traces []complex128, mu, spin float64) Summary {
	s := Summary{Mu: mu}
	for l, t := range traces {
		s.add(spin, poles.Level{DM: imag(e.DM[l] * t), EDM: imag(e.EDM[l] * t), FDM: imag(e.FDM[l] * t), DMu: imag(e.DMu[l] * t)})
	}
	return s
}

// Findings are what a search for μ establishes.
type Findings struct {
	Summary
	Lowest, Highest float64 // bounds on the spectrum
	Error           float64 // an estimate from above of what Request.Accuracy bounds
	PoleError       float64 // the largest error in an occupation
}

// Report is what a step found. All but PeakBytes and RanksPerPole, which is the team's, is the same on every rank.
type Report struct {
	Findings
	Method             Method // Poles or Dense
	Poles              int
	Inversions, Counts int // for each channel; the test that S is positive definite is not among the inertia counts
	RanksPerPole       int
	PeakBytes          int64 // the most that the engine has held on this rank
	Warnings           []string
}
