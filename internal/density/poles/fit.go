package poles

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// table is a problem at its samples.
type table struct {
	samples []float64
	axis    []float64 // the samples, and points on the rest of the real axis
	goals   [3]goal   // the occupation, the entropy and the slope
}

// goal is a function to fit. Its rows are divided by the allowed error, so a residual of 1 just passes.
type goal struct {
	scale, target []float64
	damping       float64
	guides        bool // its errors are limited, so it has a say on the poles
}

// mostGain is about how far the weights may magnify the rounding errors in the inverses.
const mostGain = 3000

func (p Problem) tabulate(d domain, samples []float64) *table {
	t := &table{samples: samples, axis: slices.Concat(samples, d.outside())}
	target := p.target()
	for _, x := range samples {
		values := target(x)
		for g, allowed := range p.Allowed(p.Mu + p.Temperature*x).list() {
			goal, scale := &t.goals[g], 1/min(max(allowed, d.floor(x)), 1)
			goal.scale, goal.target = append(goal.scale, scale), append(goal.target, scale*values[g])
			goal.guides = goal.guides || allowed < 1
		}
	}
	for g := range t.goals {
		t.goals[g].damping = min(max(1/(floats.Max(t.goals[g].scale)*mostGain), 2e-16), 1e-10) * math.Pow10(p.Restraint)
	}
	return t
}

// fit is the least-squares solution for the weights of given poles.
//
// The imaginary parts of the weights are made to sum to zero. A sum r(x) then falls as 1/x², so that
// x·r(x) is a sum over the same poles with no constant term, which would stand for S⁻¹.
type fit struct {
	*table
	poles  []complex128
	basis  [][]float64 // the shares of the weights Im z and i·Im z, pole by pole
	anchor int         // the pole whose weight balances the others
	curves [3]curve    // of the goals that guide
	misfit float64     // their largest residual
}

// curve is a goal's solution, with its values in the goal's scale.
type curve struct {
	factors qr
	weights []complex128
	fitted  []float64
}

func newFit(t *table, poles []complex128) *fit { return (&fit{table: t}).with(poles) }

// with returns the fit for other poles. The work on those that both lists begin with is not done again.
func (f *fit) with(poles []complex128) *fit {
	next, shared := &fit{table: f.table, poles: poles}, 0
	for shared < min(len(poles), len(f.poles)) && poles[shared] == f.poles[shared] {
		shared++
	}
	next.basis = slices.Clone(f.basis[:2*shared])
	for _, z := range poles[shared:] {
		even, odd := make([]float64, len(f.samples)), make([]float64, len(f.samples))
		for i, x := range f.samples {
			dx, dy := x-real(z), imag(z)
			scale := dy / (dx*dx + dy*dy)
			even[i], odd[i] = dy*scale, dx*scale
		}
		next.basis = append(next.basis, even, odd)
	}
	for l, z := range poles {
		if imag(z) > imag(poles[next.anchor]) {
			next.anchor = l
		}
	}
	if next.anchor != f.anchor || next.anchor >= shared {
		shared = 0
	}
	for g, goal := range f.goals {
		if goal.guides {
			next.curves[g] = next.approximate(goal, f.curves[g].factors, shared)
			next.misfit = max(next.misfit, floats.Distance(next.curves[g].fitted, goal.target, math.Inf(1)))
		}
	}
	return next
}

// approximate takes factors that already hold the columns of so many poles.
func (f *fit) approximate(goal goal, factors qr, shared int) curve {
	var columns [][]float64
	for j := 2 * shared; j < len(f.basis); j++ {
		column := slices.Clone(f.basis[j])
		if j%2 == 1 { // The anchor's own column becomes zero, and so does its unknown.
			floats.AddScaled(column, -imag(f.poles[j/2])/imag(f.poles[f.anchor]), f.basis[2*f.anchor+1])
		}
		floats.Mul(column, goal.scale)
		columns = append(columns, column)
	}
	c := curve{factors: factors.continued(2*shared, columns, goal.damping), fitted: make([]float64, len(f.samples))}
	c.weights = weightsOf(c.factors.solve(goal.target), f.poles)
	imbalance := 0.0
	for _, w := range c.weights {
		imbalance += imag(w)
	}
	c.weights[f.anchor] -= complex(0, imbalance)
	for l, w := range c.weights {
		floats.AddScaled(c.fitted, real(w)/imag(f.poles[l]), f.basis[2*l])
		floats.AddScaled(c.fitted, imag(w)/imag(f.poles[l]), f.basis[2*l+1])
	}
	floats.Mul(c.fitted, goal.scale)
	return c
}

// weightsOf turns coefficients of the basis into one weight for each pole.
func weightsOf(coefficients []float64, poles []complex128) []complex128 {
	weights := make([]complex128, len(poles))
	for l, z := range poles {
		weights[l] = complex(coefficients[2*l]*imag(z), coefficients[2*l+1]*imag(z))
	}
	return weights
}

// improved returns the best fit on the way from f, as the poles from fixed on move.
func (f *fit) improved(fixed int) *fit {
	const passes, mostIdle = 14, 3
	best, settled := f, false
	for pass, idle := 0, 0; pass < passes && idle < mostIdle && fixed < len(f.poles) && best.misfit > 0.25; pass++ {
		poles, fullStep := f.relocate(fixed, settled)
		// A pole on the real axis would make its inverse singular.
		if slices.ContainsFunc(poles[fixed:], func(z complex128) bool { return !(imag(z) > max(1, 0.02*math.Abs(real(z)))) }) {
			break
		}
		f, settled = f.with(poles), settled || fullStep
		if idle++; f.misfit < 0.9*best.misfit || !settled {
			idle = 0
		}
		if f.misfit < best.misfit {
			best = f
		}
	}
	return best
}

// grown returns a fit with one more pole: the candidate that is far from the others, as Leja's points are, and near large errors.
func (f *fit) grown(candidates []complex128) *fit {
	best, highest := 0i, -1.0
	for _, z := range candidates {
		score := 0.0
		for g, c := range f.curves {
			for i, fitted := range c.fitted {
				score = max(score, math.Abs(fitted-f.goals[g].target[i])*imag(z)*share(1, z, f.samples[i]))
			}
		}
		for _, pole := range f.poles {
			score *= apart(z, pole)
		}
		if score > highest {
			best, highest = z, score
		}
	}
	return f.with(append(slices.Clip(f.poles), best))
}

func (f *fit) terms() []term {
	terms := make([]term, len(f.poles))
	for g, c := range f.curves {
		if !f.goals[g].guides {
			c = f.approximate(f.goals[g], qr{}, 0)
		}
		for l, z := range f.poles {
			terms[l].pole, terms[l].weights[g] = z, c.weights[l]
		}
	}
	return terms
}
