package solver

import (
	"math"
	"slices"

	"github.com/pselinv/pselinv/internal/numeric/pivoting"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/verify"
)

// pivots is a way to choose them.
type pivots struct {
	rung      Rung
	symmetric bool
	threshold float64 // of partial pivoting
	// centred starts from the least-squares scaling, however balanced the matrix looks. That undoes D A D⁻¹ with a D that
	// grows slowly over many decades, as under a drift: the errors scale along with the inverse, but their estimate does not.
	centred bool
}

// ladder has each way slower and safer than the one before. Each is tried in double precision and then in double-double,
// which needs no new analysis, and also cures what pivots do not: the condition, and the growth of errors in the inversion.
var ladder = []pivots{
	{rung: Blocks, symmetric: true},
	{rung: Blocks},
	{rung: Matching, symmetric: true},
	{rung: Matching},
	{rung: Matching, centred: true},
	{rung: Threshold, threshold: 0.1},
	{rung: Threshold, threshold: 1},
	{rung: Threshold, threshold: 1, centred: true},
}

func (p *problem) permits(l pivots) bool {
	return (p.options.Symmetric || !l.symmetric) && (p.options.Rung == 0 || p.options.Rung == l.rung)
}

// level is a way to factor.
type level struct {
	pivots
	wide      bool
	inherited *pivoting.Choice // pivots chosen for earlier values
	imported  bool             // another solver's factor, which is in hand
	shift     float64          // of an inertia
}

// step is a level with what to do beyond the usual.
type step struct {
	level
	probe         bool // whatever the growth promises
	wideInversion bool // whatever the probe promises
	doubts        verify.Doubts
	lastResort    bool // it was put off once
}

// attempt is how a step went.
type attempt struct {
	step
	why      error   // it did not pass
	estimate float64 // of its error
	// conclusive says that why rests on evidence about the matrix, which no other step would change.
	conclusive bool
	again      *step // the same level could pass in this way
	putOff     bool  // the step promises little, and was not tried
	// poorPivots says that double-double is unlikely to make up for them.
	poorPivots bool
	asymmetry  float64 // of the values
}

func failed(why error) attempt { return attempt{why: why, estimate: math.Inf(1)} }

// climb tries step after step until one passes, and returns it. A step is skipped only if it would fail as an earlier
// one did, so the whole ladder passes whenever a pinned rung does.
func climb[T sparse.Scalar](m *matrix[T], queue []step, try func(step) (attempt, error)) (passed step, climbed bool, err error) {
	var attempts []attempt
	for len(queue) > 0 {
		s := queue[0]
		queue = queue[1:]
		followsUp := len(attempts) > 0 && attempts[len(attempts)-1].again != nil
		if !followsUp && (slices.ContainsFunc(attempts, s.repeats) || !m.suits(s)) {
			continue
		}
		a := attempt{putOff: s.wide && !s.lastResort && slices.ContainsFunc(attempts, s.hasPoorPivots)}
		if !a.putOff {
			a, err = try(s)
		}
		switch code := fault.CodeOf(err); {
		case code == fault.Singular && s.rung == Threshold, code == fault.Limit && len(attempts) > 0, code == fault.Memory && s.wide:
			a, err = failed(err), nil
		case err != nil:
			return s, false, err
		case a.putOff:
			queue = putOff(queue, s)
			continue
		case a.why == nil:
			return s, len(attempts) > 0, nil
		case a.conclusive:
			m.status.accuracy = a.estimate
			return s, false, a.why
		case a.again != nil:
			queue = slices.Insert(queue, 0, *a.again)
		}
		a.step = s
		attempts = append(attempts, a)
	}
	return step{}, false, m.failure(attempts)
}

// putOff moves a step behind all but those that factor on one rank.
func putOff(queue []step, s step) []step {
	s.lastResort = true
	at := slices.IndexFunc(queue, func(later step) bool { return later.rung == Threshold && s.rung < Threshold })
	if at < 0 {
		at = len(queue)
	}
	return slices.Insert(queue, at, s)
}

// climb takes the factor in hand first, and then the ladder with what earlier values taught.
func (m *matrix[T]) climb(permitted func(pivots) bool, try func(step) (attempt, error)) error {
	queue := make([]step, 0, 2*len(ladder)+2)
	for _, p := range ladder {
		if m.permits(p) && permitted(p) {
			queue = append(queue, step{level: level{pivots: p}}, step{level: level{pivots: p, wide: true}})
		}
	}
	if queue = m.experience.advise(queue); m.evidence != nil && m.evidence.Factor.Intact() && permitted(m.factorStep.pivots) {
		queue = slices.Insert(queue, 0, m.factorStep)
	}
	passed, climbed, err := climb(m, queue, try)
	if err == nil {
		m.remember(passed, climbed)
	}
	return err
}

func anyPivots(pivots) bool { return true }

// suits reports whether a step can serve these values. LDLᵀ reads one triangle. If the other differs in its last digit,
// double-double would give the inverse of a neighbouring matrix, and that may be far from this one's.
func (m *matrix[T]) suits(s step) bool {
	return !s.symmetric || !s.wide || m.takenAsSymmetric || m.a.Triangle || sparse.Mirrored(m.a.Comm, m.a.Rows, m.values, false)
}

// repeats reports whether a step would fail as an earlier attempt did.
func (s step) repeats(a attempt) bool {
	switch {
	case a.imported || a.inherited != nil && a.inherited != s.inherited || a.shift != s.shift:
		return false
	case a.symmetric && s.symmetric && a.asymmetry > verify.RoundingAsymmetry && a.rung != s.rung:
		return math.IsInf(a.estimate, 0)
	case a.wide != s.wide:
		return false
	}
	// LU of symmetric values would meet the same pivot blocks as LDLᵀ.
	return a.pivots == s.pivots || a.rung == Blocks && s.rung == Blocks && a.symmetric && a.asymmetry <= verify.RoundingAsymmetry
}

func (s step) hasPoorPivots(a attempt) bool {
	return a.poorPivots && a.rung == s.rung && a.threshold == s.threshold && a.centred == s.centred &&
		(a.symmetric == s.symmetric || s.rung == Blocks) && a.inherited == s.inherited
}

// failure explains the best of the attempts, none of which passed.
func (p *problem) failure(attempts []attempt) error {
	best, obstacle := attempts[0], error(nil)
	for _, a := range attempts {
		if code := fault.CodeOf(a.why); code == fault.Limit || code == fault.Memory {
			obstacle = a.why
		} else if a.estimate <= best.estimate {
			best = a
		}
	}
	switch p.status.accuracy = best.estimate; {
	case obstacle != nil:
		return fault.New(fault.CodeOf(obstacle), "%v; more precision or pivoting might help, but %v", best.why, obstacle)
	case fault.CodeOf(best.why) == fault.Argument:
		return best.why
	case p.options.Rung != 0 && p.options.Rung < Threshold:
		return fault.New(fault.Inaccurate, "%v on the pinned rung %d: let the ladder choose the rung", best.why, p.options.Rung)
	case best.estimate < 1:
		return fault.New(fault.Inaccurate, "%v: a larger tolerance accepts this result", best.why)
	}
	return fault.New(fault.CodeOf(best.why), "%v, with any pivots and in double-double too: the matrix may be singular, or its entries too far apart in size", best.why)
}

// missed is an attempt that has reached only some accuracy.
func (p *problem) missed(what string, estimate float64) attempt {
	return attempt{why: inaccurate(what, estimate, p.options.Tolerance), estimate: estimate}
}

func inaccurate(what string, estimate, tolerance float64) error {
	if !(estimate < 1) {
		return fault.New(fault.Inaccurate, "rounding errors swamp %s", what)
	}
	return fault.New(fault.Inaccurate, "%s is accurate only to %.1e, and the tolerance is %.1e", what, estimate, tolerance)
}

// singular ends a climb.
func (p *problem) singular(near verify.Nearness) attempt {
	a := failed(fault.New(fault.Singular, "the matrix is numerically singular: %s depends on the others. "+
		"Remove the dependent rows and columns, or add a small shift to the diagonal", p.a.Name(near.Line, sparse.AsLine)))
	a.conclusive = true
	return a
}
