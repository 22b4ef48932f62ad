package poles

import (
	"math"
	"slices"
)

// Floor is the error near which rounding takes over. A smaller allowance counts as Floor, except far above μ.
const Floor = 1e-13

// Problem asks for an expansion with shifts in the upper half plane.
type Problem struct {
	Mu, Temperature float64
	// No level lies below Low, nor within GapBelow below Mu or GapAbove above it.
	Low, GapBelow, GapAbove float64
	// Allowed returns the errors that a level at an energy may have. One of 1 or more is no limit.
	Allowed func(energy float64) Errors
	// Restraint damps the weights 10^Restraint times more than usual. Shifts that lie close together can otherwise get
	// large weights of opposite sign, which magnify the rounding errors in their inverses.
	Restraint int
	// Model, if not nil, stands in for the exact functions.
	Model *Model
}

// Model is an expansion for some μ, whose own errors a fit is to repeat at another. Its shifts must be the first known ones.
type Model struct {
	Expansion
	Mu float64
}

// Moved returns the model's expansion for another μ: the same rule on other shifts.
func (m *Model) Moved(mu, temperature float64) Expansion {
	return rule{m.terms(m.Mu, m.Mu, temperature), m.Error}.scaled(mu, temperature)
}

// Solution is an expansion with its errors, on a grid that follows their every swing.
type Solution struct {
	Expansion
	Misfit   float64 // the largest ratio of an error to its allowance
	Energies []float64
	Errors   []Errors
}

// target returns the functions to fit. With a model they are the change from its μ to the problem's.
func (p Problem) target() func(x float64) [3]float64 {
	if p.Model == nil {
		return func(x float64) [3]float64 { return exactly(x).list() }
	}
	terms, move := p.Model.terms(p.Model.Mu, p.Model.Mu, p.Temperature), (p.Mu-p.Model.Mu)/p.Temperature
	return func(x float64) [3]float64 {
		now, before := valuesAt(terms, x), valuesAt(terms, x+move)
		return [3]float64{now[0] - before[0], now[1] - before[1], now[2] - before[2]}
	}
}

// relative returns shifts as poles in x.
func (p Problem) relative(shifts []complex128) []complex128 {
	poles := make([]complex128, len(shifts))
	for l, z := range shifts {
		poles[l] = complex((real(z)-p.Mu)/p.Temperature, imag(z)/p.Temperature)
	}
	return poles
}

// Fit returns the best expansion on the known shifts and so many extra ones, which follow them. There is at least one in all.
func (p Problem) Fit(known []complex128, extra int) Solution { return p.fit(known, extra, nil) }

// fit tries several starts until one passes. The first grows the extra shifts from a seed of no more than that many.
func (p Problem) fit(known []complex128, extra int, seed []complex128) Solution {
	t, count, fixed := p.Temperature, len(known)+extra, p.relative(known)
	d := newDomain((p.Mu-p.Low)/t, p.GapBelow/t, p.GapAbove/t)
	table := p.tabulate(d, d.samples(2, count, fixed))
	grown := func() *fit {
		f, candidates := newFit(table, slices.Concat(fixed, p.relative(seed))), d.zolotarev(2*count+1)
		for len(f.poles) < count {
			f = f.grown(candidates)
		}
		return f
	}
	inside := func() *fit { return newFit(table, d.start(fixed, extra)) }
	between := func() *fit { return newFit(table, d.interleaved(fixed, extra)) }
	starts := []func() *fit{inside}
	switch {
	case len(seed) == extra:
		starts = []func() *fit{grown, inside, between}[:min(1+2*extra, 3)]
	case len(known) > 0:
		starts = []func() *fit{inside, between, grown}
	case len(seed) > 0:
		starts = []func() *fit{inside, grown}
	}
	var best *fit
	for _, start := range starts {
		if f := start().improved(len(known)); best == nil || f.misfit < best.misfit {
			best = f
		}
		if best.misfit <= 0.8 {
			break
		}
	}

	var s Solution
	r, target := rule{terms: best.terms()}, p.target()
	for _, x := range slices.Concat(d.samples(8, count, best.poles), d.edges()) {
		energy, errors := p.Mu+t*x, distance(valuesAt(r.terms, x), target(x))
		s.Energies, s.Errors, r.worst = append(s.Energies, energy), append(s.Errors, errors), r.worst.Max(errors)
		for g, allowed := range p.Allowed(energy).list() {
			if table.goals[g].guides {
				s.Misfit = max(s.Misfit, errors.list()[g]/max(allowed, d.floor(x)))
			}
		}
	}
	if p.Model != nil {
		r.worst = p.Model.Error
		for l, base := range p.Model.terms(p.Model.Mu, p.Mu, t) {
			for g, w := range base.weights {
				r.terms[l].weights[g] += w
			}
		}
	}
	s.Expansion = r.scaled(p.Mu, t)
	copy(s.Shifts, known)
	return s
}

// gainPerPole is about what one more pole takes off the logarithm of the misfit.
const gainPerPole = 1.6

// Replan is Cheapest with at least one extra shift, given those that an earlier plan still had to add. It keeps them
// if they pass with little to spare, which is far cheaper than a search.
func (p Problem) Replan(known, planned []complex128, most int) Solution {
	const few = 6 // so near the end, a search is quick and each pole counts
	if len(planned) > few && len(planned) <= most {
		if s := p.Fit(slices.Concat(known, planned), 0); s.Misfit <= 1 && s.Misfit > 0.15 {
			return s
		}
	}
	return p.search(known, 1, len(planned), most, planned[:min(len(planned), most)])
}

// Cheapest returns the expansion that passes with the fewest extra shifts, from least to most. If none does, it
// returns the best that it met. The search starts from guess.
func (p Problem) Cheapest(known []complex128, least, guess, most int) Solution {
	return p.search(known, least, guess, most, nil)
}

// search seeds each fit with the extra shifts of the latest failure.
func (p Problem) search(known []complex128, least, guess, most int, seed []complex128) Solution {
	const mostFutile = 4
	var best Solution
	// Fewer than least are known to fail, and more than most are not needed.
	for extra, futile := min(max(guess, least), most), 0; least <= most && futile < mostFutile; {
		if len(seed) > extra {
			seed = nil
		}
		s := p.fit(known, extra, seed)
		move := int(math.Ceil(math.Log(s.Misfit) / gainPerPole))
		if s.Misfit <= 1 {
			if best, most = s, extra-1; s.Misfit > 0.6 {
				break
			}
		} else {
			if futile++; best.Shifts == nil || s.Misfit < 0.8*best.Misfit {
				best, futile = s, 0
			}
			least, move, seed = extra+1, min(move, 4+extra/2), s.Shifts[len(known):]
		}
		extra = min(max(extra+move, least), most)
	}
	return best
}
