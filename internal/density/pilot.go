package density

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/pselinv/pselinv/internal/density/poles"
)

// pilot is the scalar side of the search: from the evidence so far it places μ, and says where to invert next.
// It needs no other rank.
type pilot struct {
	Request
	states             int64   // levels in all channels
	capacity           float64 // the same, under the weights
	lightest, heaviest float64 // of the positive weights
	abreast            int     // the shifts that the pole groups invert at a time

	counted     levels  // of all teams
	low, high   float64 // bounds on the spectrum
	unbounded   bool    // S is so ill-conditioned that some levels may lie above high
	mu          float64
	uncertainty float64 // of μ, as the counts left it
	pinned      bool    // μ does not move

	prior    evidence // stands in until there is evidence
	priorGap [2]float64
	evidence evidence
	moments  *poles.Moments // of all levels, each with mass 1
	nodes    []poles.Node   // the quadrature of the weighted levels
	gap      [2]float64     // below μ and above, as far as it is proven

	restraint int            // of the weights
	fit       poles.Solution // for μ, on the shifts inverted so far
	errors    errors
	pressed   float64      // the excess of the errors over their limits, if the latest plan was under pressure
	planned   int          // the poles that the latest plan has in all
	waiting   []complex128 // those of them that are not yet inverted, less μ
}

// mostPoles is several times what the deepest spectrum needs.
const mostPoles = 240

// mostRestraint damps more than any fit can bear.
const mostRestraint = 6

// span returns the distance from μ to the lowest level, or the least that counts as one.
func (p *pilot) span() float64 { return max(math.Abs(p.mu-p.low), 10*p.Temperature) }

func (p *pilot) budget(v evidence) budget {
	b := budget{Request: p.Request, evidence: v, mu: p.mu, capacity: p.capacity, caution: 1, electrons: p.Electrons, depth: p.span() / 2}
	if b.top = max(p.high, p.mu+p.span()); p.unbounded {
		b.top += 100 * (p.high - p.low)
	}
	if b.share = b.shareLeft(p.errors); p.FixedMu {
		b.electrons = p.spin() * p.capacity / 8
	}
	// The quadrature from the first few poles may have no node below μ at all.
	if p.nodes != nil && p.errors.fit < 1 {
		s := summariseLevels(p.nodes, p.mu, p.Temperature, p.spin())
		if b.depth = max(-s.GrandPotential/max(s.Electrons, 1e-300), p.Temperature); p.FixedMu {
			b.electrons = s.Electrons
		}
	}
	return b
}

func (p *pilot) problem(b budget, gap [2]float64) poles.Problem {
	// A count may miss a level within its own rounding of the shift.
	return poles.Problem{Mu: p.mu, Temperature: p.Temperature, Low: p.low - p.span()/100, GapBelow: gap[0], GapAbove: gap[1],
		Allowed: b.allowance(), Restraint: p.restraint}
}

// gapAt returns the widest gap around an energy that the counts and the moments prove.
func (p *pilot) gapAt(energy float64) (gap [2]float64) {
	if p.moments != nil {
		gap[0], gap[1] = p.moments.Gap(energy)
	}
	// A count may miss a level within its own rounding of the shift.
	if first, last := p.counted.plateau(energy); first >= 0 {
		blur := 1e-6 * (p.high - p.low)
		gap = [2]float64{max(gap[0], energy-p.counted[first].shift-blur), max(gap[1], p.counted[last].shift-energy-blur)}
	}
	return gap
}

// refit fits the shifts at hand for the present μ. Where rounding takes much of the accuracy, it restrains the weights
// for as long as that helps.
func (p *pilot) refit() {
	p.gap = p.gapAt(p.mu)
	b := p.budget(p.evidence)
	problem := p.problem(b, p.gap)
	p.fit = problem.Fit(p.evidence.shifts(), 0)
	p.errors = b.errorsOf(p.fit)
	for p.errors.rounding > max(p.accuracy()/2, p.errors.fit) && problem.Restraint < mostRestraint {
		problem.Restraint++
		fit := problem.Fit(p.evidence.shifts(), 0)
		errors := b.errorsOf(fit)
		if errors.fit+errors.rounding >= p.errors.fit+p.errors.rounding {
			return
		}
		p.fit, p.errors, p.restraint = fit, errors, problem.Restraint
	}
}

// placeMu takes in new evidence, and leaves a fit for the μ that it returns.
func (p *pilot) placeMu() float64 {
	accuracy := 0.0
	for _, w := range p.evidence {
		accuracy = max(accuracy, w.accuracy)
	}
	p.moments = poles.NewMoments(p.mu, p.evidence.shifts(), p.evidence.traces(false), accuracy)
	p.nodes = poles.NewMoments(p.mu, p.evidence.shifts(), p.evidence.traces(true), accuracy).Quadrature()
	if p.pinned {
		p.refit()
		return p.mu
	}
	p.mu = p.estimate()
	p.polish()
	return p.mu
}

// estimate returns the μ that the quadrature points to. It is in the middle of the range over which the count is about
// right, and so in the middle of a gap.
func (p *pilot) estimate() float64 {
	_, resolution := p.evidence.nearest(p.mu)
	t, wanted := p.Temperature, p.Electrons/p.spin()
	occupation := func(distance float64) float64 { return poles.Exact(distance, 0, t).DM }
	coarse := resolution > 6*t
	if coarse { // each node stands for the levels around it
		occupation = func(distance float64) float64 { return min(max(0.5-distance/(1.5*resolution), 0), 1) }
	}
	low, high := p.low, p.high
	for _, l := range p.counted {
		if excess := l.weighted - wanted; excess < -1e-9*p.capacity {
			low = max(low, l.shift)
		} else if excess > 1e-9*p.capacity {
			high = min(high, l.shift)
		}
	}
	root := func(levels float64) float64 {
		return bisect(low-emptyDistance*t, high+emptyDistance*t, func(mu float64) (excess float64) {
			for _, node := range p.nodes {
				excess += node.Mass * occupation(node.Energy-mu)
			}
			return excess - levels
		})
	}
	slack := min(0.3*p.lightest, wanted/2, (p.capacity-wanted)/2)
	mu := (root(wanted-slack) + root(wanted+slack)) / 2
	mass := p.moments.MostMass(mu)
	if finer := 2*p.heaviest*mass + 1e-11*p.capacity; finer < slack {
		mu = (root(wanted-finer) + root(wanted+finer)) / 2
	}
	// Any μ well inside the same gap is as good.
	old, fresh := p.gapAt(p.mu), p.gapAt(mu)
	if margin := min(old[0], old[1]); margin > max(12*t, 0.7*min(fresh[0], fresh[1])) && p.mu-old[0] < mu && mu < p.mu+old[1] {
		return p.mu
	}
	// Counts, or the last step, may know better than a coarse quadrature.
	if coarse && math.Abs(mu-p.mu) <= resolution/2 && p.uncertainty <= resolution/4 {
		return p.mu
	}
	return mu
}

// bisect returns the point from low to high at which a rising function passes zero.
func bisect(low, high float64, f func(float64) float64) float64 {
	for {
		switch middle := low + (high-low)/2; {
		case !(low < middle && middle < high):
			return high
		case f(middle) < 0:
			low = middle
		default:
			high = middle
		}
	}
}

// polish moves μ for as long as the fit shows the count to be wrong. It takes Newton's steps, kept inside a bracket.
func (p *pilot) polish() {
	const mostSteps = 40
	low, high, reach := math.Inf(-1), math.Inf(1), p.Temperature
	for step := 0; ; step++ {
		p.refit()
		lack := p.errors.lack
		move := lack / summariseLevels(p.nodes, p.mu, p.Temperature, p.spin()).Slope
		// A short step does no harm even if the lack is only the fit's own error, and it spares the budget.
		harmless := step < 2 && math.Abs(move) < p.Temperature/4 && p.errors.noise < p.lightest
		if math.Abs(lack) <= p.errors.noise && !harmless || lack == 0 || step == mostSteps {
			return
		}
		if lack > 0 {
			low = p.mu
		} else {
			high = p.mu
		}
		reach *= 2
		next := p.mu + min(max(move, -reach), reach)
		if next == p.mu {
			return
		}
		if !(low < next && next < high) {
			next = (low + high) / 2
		}
		p.mu = next
	}
}

// nextPoles returns the shifts to invert next, or none if the fit is good enough or can get no better.
func (p *pilot) nextPoles() []complex128 {
	p.gap = p.gapAt(p.mu)
	basis, gap, pressure := p.evidence, p.gap, 1.0
	_, nearest := p.evidence.nearest(p.mu)
	if len(p.evidence) == 0 {
		basis, nearest, p.errors.fit = p.prior, 2*p.span(), 1
	} else if pressure = p.pressure(); pressure == 0 {
		return nil
	}
	// The last step's gap is trusted until poles come near enough to prove it.
	if nearest > min(p.priorGap[0], p.priorGap[1])/2 {
		gap = [2]float64{max(gap[0], 0.9*p.priorGap[0]), max(gap[1], 0.9*p.priorGap[1])}
	}
	fresh := p.plan(p.budget(basis.extended(p.mu, max(math.Pi*p.Temperature, min(gap[0], gap[1])))), gap, pressure)
	batch := p.batch(fresh, nearest)
	p.waiting = moved(slices.DeleteFunc(fresh, func(z complex128) bool { return slices.Contains(batch, z) }), -p.mu)
	return batch
}

// pressure returns what the next plan must divide the allowance by, or 0 if the search is over. A fit inside its
// allowance can still fail, by the lack of electrons. If pressing it gains nothing, it has met the floor that rounding sets.
func (p *pilot) pressure() float64 {
	p.refit()
	excess, before := p.budget(p.evidence).excess(p.errors), p.pressed
	switch p.pressed = 0; {
	case excess <= 1:
		return 0
	case p.fit.Misfit > 1:
		return 1
	case p.fit.Misfit <= 0.3 || before > 0 && excess > 0.8*before:
		return 0
	}
	p.pressed = excess
	return 1.3 * excess / p.fit.Misfit
}

// plan returns all the shifts that are still to be inverted, as far as the budget tells. There are none if none would help.
func (p *pilot) plan(b budget, gap [2]float64, pressure float64) []complex128 {
	known := p.evidence.shifts()
	room := min(cmp.Or(p.Poles, mostPoles), mostPoles) - len(known)
	if room == 0 {
		return nil
	}
	guess := cmp.Or(p.planned, poles.Count(p.span()/p.Temperature, p.accuracy()/10)) - len(known)
	// Outer poles get some slack, since later evidence may ask more of them, and patching them takes whole poles.
	b.caution = max(min(float64(guess-p.abreast)/3, 2), pressure)
	var plan poles.Solution
	problem := p.problem(b, gap)
	if len(p.waiting) > 0 {
		plan = problem.Replan(known, moved(p.waiting, p.mu), room)
	} else {
		plan = problem.Cheapest(known, 1, guess, room)
	}
	futile := func() bool { return len(known) > 0 && plan.Misfit > 1 && plan.Misfit > 0.8*b.caution*p.fit.Misfit }
	if futile() { // Poles that lie too far apart gain nothing until all the spaces between them are filled.
		plan = problem.Cheapest(known, 1, len(known)/2, min(len(known)/2+1, room))
	}
	// Where giving up would fail the step and rounding is not to blame, a whole new set of poles is the last resort.
	if futile() && p.errors.rounding < p.accuracy() && p.errors.fit+p.errors.rounding > p.accuracy() {
		if fresh := problem.Cheapest(nil, 1, len(known), room); fresh.Misfit <= 1 {
			plan = problem.Fit(slices.Concat(known, fresh.Shifts), 0)
		}
	}
	if futile() {
		return nil
	}
	p.planned = len(plan.Shifts)
	return slices.DeleteFunc(plan.Shifts[len(known):], func(z complex128) bool { return slices.Contains(known, z) })
}

func moved(shifts []complex128, by float64) (result []complex128) {
	for _, z := range shifts {
		result = append(result, z+complex(by, 0))
	}
	return result
}

// batch picks the planned shifts to invert now: those a little nearer to μ than the nearest so far, and enough more to
// keep all groups busy. Shifts further out patch the fit, and wait until the inner ones have shown that it needs them.
func (p *pilot) batch(planned []complex128, nearest float64) []complex128 {
	const descent, farAbove = 3, 30
	distance := func(z complex128) float64 { return cmplx.Abs(z - complex(p.mu, 0)) }
	shifts := slices.SortedFunc(slices.Values(planned), func(a, b complex128) int { return cmp.Compare(distance(b), distance(a)) })
	patches := slices.IndexFunc(shifts, func(z complex128) bool { return distance(z) < 0.9*nearest })
	if len(p.evidence) == 0 { // the plan rests on a guess, so it commits to as little as it can
		// The others say little about levels far above them, and would have to allow for the worst.
		if above := p.high - p.mu; above > farAbove*p.span() && p.Poles == 0 {
			shifts = slices.Insert(shifts, 0, complex(p.mu, above/3))
		}
		return shifts[:min(p.abreast, len(shifts))]
	}
	if patches < 0 {
		return shifts
	}
	shifts = slices.Concat(shifts[patches:], shifts[:patches])
	count, inner := 1, len(shifts)-patches
	for count < len(shifts) && (count%p.abreast != 0 || count < inner && distance(shifts[count]) >= nearest/descent) {
		count++
	}
	return shifts[:count]
}

// conclude scales the fit to the electron count, which changes it by less than its error.
func (p *pilot) conclude() Findings {
	if !p.FixedMu {
		factor := complex(p.Electrons/(p.Electrons-p.errors.lack), 0)
		for l := range p.fit.Shifts {
			p.fit.DM[l] *= factor
			p.fit.EDM[l] *= factor
		}
	}
	return Findings{summarise(p.fit.Expansion, p.evidence.traces(true), p.mu, p.spin()),
		p.low, p.high, p.errors.fit + p.errors.rounding, p.fit.Error.Occupation}
}
