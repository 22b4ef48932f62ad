// Package fermi computes density matrices, energies and the chemical potential of a pencil (H, S) from pole sums.
package fermi

import (
	"github.com/pselinv/pselinv/internal/comm"
	"github.com/pselinv/pselinv/internal/fault"
	"github.com/pselinv/pselinv/internal/solver"
	"github.com/pselinv/pselinv/internal/sparse"
)

// Request describes a density matrix. The zero value of every field but the first two is its default.
type Request struct {
	Electrons   float64
	Temperature float64 // k_B·T, in the unit of H
	Spin        float64 // the occupancy of a full state; 2 by default
	// FixedMu evaluates at Mu and leaves Electrons unread.
	FixedMu bool
	Mu      float64

	Tolerance float64 // on the electron count; 1e-8 by default
	Poles     int     // 0 takes as many as the tolerance needs

	// RanksPerPole divides the ranks into groups that share out the poles; 0 makes one group.
	// Only the first group holds the matrices and gets the result.
	RanksPerPole int
	Solver       solver.Options // Symmetric, Complex and Prepare are unread
	// Progress is called with a phase (range, count, poles) and the part of it done.
	Progress func(phase string, done float64)
}

// Matrices are the density matrix, the energy density matrix and the free-energy density matrix, in the slots of H.
type Matrices[T sparse.Scalar] struct{ DM, EDM, FDM []T }

// Summary holds the scalars of a density matrix.
type Summary struct {
	Mu, Electrons  float64
	Slope          float64 // dN/dμ
	BandEnergy     float64 // Tr[H·DM]
	OverlapEnergy  float64 // Tr[S·EDM], which equals it up to the expansion's error
	GrandPotential float64 // Tr[S·FDM]
}

// FreeEnergy returns the band energy minus the temperature times the entropy.
func (s Summary) FreeEnergy() float64 { return s.GrandPotential + s.Mu*s.Electrons }

// Report is what Density found, the same on every rank.
type Report struct {
	Summary
	Lowest, Highest float64 // bounds on the spectrum
	Poles           int
	PoleError       float64 // the largest error in an occupation
	Evaluations     int     // pole sums
	Counts          int     // inertia counts
	Warnings        []string
}

// Density finds the spectral range, the pole count and μ, and fills those matrices of out that are not nil.
// H and S are real symmetric or complex Hermitian, with both triangles on one pattern. If identity is set, S = I, s is
// unread and the pattern holds the whole diagonal. It is collective.
func Density[T sparse.Scalar](c comm.Comm, pattern sparse.Pattern, h, s []T, identity bool, request Request, out Matrices[T]) (Report, error) {
	return Report{}, fault.New(fault.Internal, "the density driver has not landed")
}
