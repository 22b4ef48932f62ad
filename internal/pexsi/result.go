package pexsi

import (
	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/density"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/cast"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

// result is the matrices at one μ, or a combination of several.
type result struct {
	density.Summary
	valid, isComplex bool
	values           []float64 // the three matrices
	occupationError  float64
}

func (r *result) matrices() density.Matrices[float64] {
	n := len(r.values) / 3
	return density.Matrices[float64]{DM: r.values[:n], EDM: r.values[n : 2*n], FDM: r.values[2*n:]}
}

// fields lists the scalars, all of which interpolate like the matrices.
func (r *result) fields() []*float64 {
	return []*float64{&r.Mu, &r.Electrons, &r.Slope, &r.BandEnergy, &r.OverlapEnergy, &r.GrandPotential}
}

// combine replaces r by own·r + theirs·other.
func (r *result) combine(own, theirs float64, other *result) {
	for k, value := range other.values {
		r.values[k] = own*r.values[k] + theirs*value
	}
	otherFields := other.fields()
	for i, field := range r.fields() {
		*field = float64(own**field) + float64(theirs**otherFields[i]) // unfused, so that all ranks round alike
	}
}

// scale multiplies DM and EDM, and leaves FDM.
func (r *result) scale(factor float64) {
	for k := range 2 * len(r.values) / 3 {
		r.values[k] *= factor
	}
	r.Electrons, r.BandEnergy, r.OverlapEnergy = factor*r.Electrons, factor*r.BandEnergy, factor*r.OverlapEnergy
}

func (p *Plan) dropSpare() {
	offheap.Release(&p.loaded.arena, p.spare.values)
	p.spare = result{}
}

// Energies are totalEnergyH, totalEnergyS and totalFreeEnergy.
type Energies [3]float64

// Retrieve serves every PPEXSIRetrieve*. It is local, and the matrices stay the plan's.
func Retrieve[T sparse.Scalar](p *Plan) (density.Matrices[T], Energies, error) {
	switch {
	case !p.result.valid:
		return density.Matrices[T]{}, Energies{}, fault.New(fault.Sequence, "there is no density matrix: none was computed, or the latest attempt failed")
	case dense.IsComplex[T]() != p.result.isComplex:
		return density.Matrices[T]{}, Energies{}, fault.New(fault.Sequence, "the density matrix is %s", typeName(p.result.isComplex))
	}
	m := p.result.matrices()
	return density.Matrices[T]{DM: cast.Slice[T](m.DM), EDM: cast.Slice[T](m.EDM), FDM: cast.Slice[T](m.FDM)},
		Energies{p.result.BandEnergy, p.result.OverlapEnergy, p.freeEnergy}, nil
}
