package verify

import (
	"math"

	"github.com/pselinv/pselinv/internal/analysis/symbolic"
	"github.com/pselinv/pselinv/internal/numeric"
	"github.com/pselinv/pselinv/internal/numeric/work"
	"github.com/pselinv/pselinv/internal/refine"
	"github.com/pselinv/pselinv/internal/sparse"
)

const lower, upper = symbolic.Lower, symbolic.Upper

// Evidence is what a factor shows about the errors of all that is made from it.
type Evidence[T sparse.Scalar] struct {
	Factor *numeric.Numeric[T]

	entry    float64 // bounds those of the scaled matrix
	backward float64 // the error of one of the factor's terms, relative to the term
	growth   growth
	probe    probe
	nearness *Nearness
	measured map[sparse.Selection]map[int][]refine.Truth[T]
}

// growth has the largest of each figure over all supernodes.
type growth struct {
	// gain is by how much X[K,K] = D⁻ᵀ + L̂ᵀ X[R,C] Ûᵀ multiplies an error in X, or one in L̂ or Û.
	gain float64
	// schur is an entry of a Schur complement, over those of the matrix; inverse is one of a D⁻¹.
	schur, inverse float64
	// coupling is a term in a sandwich's upper right block, over the same term in A's.
	coupling float64
	// reach is |Û⁻¹ g| |L̂⁻ᵀ g| for random signs g: how far the descendants of a supernode carry its errors. It is 0 if unknown.
	reach float64
}

// Examine starts the evidence on a factor. backward is the error of one that came from elsewhere, or else 0. It is local.
func Examine[T sparse.Scalar](f *numeric.Numeric[T], backward float64) *Evidence[T] {
	e := &Evidence[T]{Factor: f, entry: math.Ldexp(1, f.Scaling.Highest+1), backward: max(backward, roundingOf(f.Wide))}
	if f.Asymmetry > RoundingAsymmetry {
		e.backward = max(e.backward, f.Asymmetry)
	}
	var gain, schur, inverse float64
	for _, s := range f.Sizes() {
		ofL, ofU := max(1, s.Multiplier[lower]), max(1, s.Multiplier[upper])
		gain = max(gain, ofL*ofU, s.Inverse*max(ofL*s.Operand[upper], ofU*s.Operand[lower]))
		schur, inverse = max(schur, s.Block, s.Operand[lower], s.Operand[upper]), max(inverse, s.Inverse)
	}
	e.growth = growth{gain: gain, schur: max(1, schur/e.entry), inverse: inverse}
	if f.Sandwich {
		e.growth.coupling = f.LargestB / e.entry
		for k, z := range f.CouplingSizes() {
			s := &f.Sizes()[k]
			e.growth.coupling = max(e.growth.coupling, z.Inverse/s.Inverse,
				z.Multiplier[lower]/max(1, s.Multiplier[lower]), z.Multiplier[upper]/max(1, s.Multiplier[upper]))
		}
	}
	return e
}

func roundingOf(wide bool) float64 {
	if wide {
		return wideRounding
	}
	return rounding
}

// byGrowth bounds the error of an inverse with some largest entry, relative to that. For a definite matrix the bound also
// holds for each variance by itself.
//
// Errors reach far only where a part of the matrix is nearly singular. Mostly that shows in its Schur complement or in
// the inverse, and the reach is within schur² times the condition. But a symmetry can hide it from all selected entries,
// as with the edge states of a dimerised chain. A⁻¹ is then larger elsewhere by the reach, and acts twice on an error.
func (e *Evidence[T]) byGrowth(largest float64) float64 {
	g := &e.growth
	hidden := max(1, g.reach/(usualReach*g.gain))
	return finite(growthMargin * e.backward * g.gain * g.schur * g.schur * max(1, largest*e.entry) * hidden * hidden)
}

// Promising reports whether the growth is likely to prove an inverse, with no probe.
func (e *Evidence[T]) Promising(tolerance float64) (promising bool, err error) {
	within := func() bool { return e.byGrowth(e.growth.inverse) <= promise*min(tolerance, firstOrder) }
	if e.Factor.Wide || !within() {
		return false, nil
	}
	if e.growth.reach == 0 {
		e.growth.reach, err = e.findReach()
	}
	return within(), err
}

// Nearness is how near a matrix has been shown to lie to a singular one.
type Nearness struct {
	Distance float64 // a relative change in its values
	Line     int     // that takes the largest part in the dependence
}

// Singular reports whether the matrix is singular to working precision.
func (n Nearness) Singular() bool { return n.Distance <= lastDigits }

// Nearness seeks evidence that the matrix is singular.
func (e *Evidence[T]) Nearness() (Nearness, error) {
	if e.nearness == nil {
		defer work.Timed(&e.Factor.Space.CheckSeconds)()
		distance, line, err := refine.DistanceToSingular(e.Factor)
		if err != nil {
			return Nearness{Distance: math.Inf(1)}, err
		}
		e.nearness = &Nearness{finite(distance), line}
	}
	return *e.nearness, nil
}

// Measure finds the true entries of the lines in doubt.
func (e *Evidence[T]) Measure(doubts Doubts) (err error) {
	defer work.Timed(&e.Factor.Space.CheckSeconds)()
	e.measured = map[sparse.Selection]map[int][]refine.Truth[T]{}
	for which := range sparse.AllSelections.Each {
		if lines := doubts[which]; len(lines) > 0 && err == nil {
			e.measured[which], err = refine.Lines(e.Factor, positionsOf(e.Factor, which), lines)
		}
	}
	return err
}

// positionsOf returns where a result holds a selection.
func positionsOf[T sparse.Scalar](f *numeric.Numeric[T], which sparse.Selection) sparse.Positions {
	positions := f.A.Positions(which)
	if f.Sandwich {
		positions.Flipped = positions.Flipped || which == sparse.Inverse // Y of a stored triangle need not be symmetric
	} else {
		positions.Flipped = positions.Flipped && !f.Symmetric
	}
	return positions
}
