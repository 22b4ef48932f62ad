package solver

import (
	"math"

	"github.com/pselinv/pselinv/internal/comm"
	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/offheap"
	"github.com/pselinv/pselinv/internal/route"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/symbolic"
)

// drift is by how much a second inversion differs from the first on A's pattern, relative to the largest entry there.
type drift struct{ given, scaled float64 }

// repeat measures the rounding errors of the inverse in the panels. It inverts again with the values changed in their
// last bit, which makes every rounding fall differently, and leaves that inverse in the panels. It is collective.
func repeat[T sparse.Scalar](p *Plan, values []T, careful bool) (drift, error) {
	scratch := offheap.Arena{Parent: &p.arena}
	defer scratch.Free()
	before, err := offheap.Make[T](&scratch, len(p.rows.Index))
	if err = comm.Agree(p.c, err); err != nil {
		return drift{}, err
	}
	if err = deliver(p, Transposed, before); err != nil {
		return drift{}, err
	}
	if _, err = load(p, values, jittered); err != nil {
		return drift{}, err
	}
	if factorise[T](p, careful, false); p.summary.Failed >= 0 {
		return drift{math.Inf(1), math.Inf(1)}, nil
	}
	invert[T](p, careful)

	// The largest change and the largest entry, as given and then as scaled.
	largest := make([][4]float64, p.options.Threads)
	ofRow, ofCol := sides(p.scale.exponents, false)
	err = fetch(p, Transposed, func(lane int, lines route.Lines, x []T) {
		l, first := &largest[lane], valuesOf(p.rows, lines, before)
		for line := lines.First; line < lines.End; line++ {
			for _, j := range p.rows.Line(line) {
				change, entry := dense.Abs1(x[0]-first[0]), dense.Abs1(first[0])
				if math.IsNaN(change) {
					change = math.Inf(1)
				}
				exponent := -int(ofRow[p.rows.First+line] + ofCol[j])
				*l = [4]float64{max(l[0], change), max(l[1], entry), max(l[2], math.Ldexp(change, exponent)), max(l[3], math.Ldexp(entry, exponent))}
				x, first = x[1:], first[1:]
			}
		}
	})
	all := largest[0][:]
	for _, l := range largest {
		for i := range all {
			all[i] = max(all[i], l[i])
		}
	}
	p.c.Allreduce(comm.Bytes(all), comm.MaxFloat)
	return drift{all[0] / all[1], all[2] / all[3]}, err
}

// jitter moves the values of some lines up or down in their last bit, and keeps a symmetric matrix so.
func jitter[T sparse.Scalar](rows *sparse.Rows, lines route.Lines, values []T) {
	for line := lines.First; line < lines.End; line++ {
		own := symbolic.Mix(uint64(rows.First + line))
		for _, j := range rows.Line(line) {
			if symbolic.Mix(own+symbolic.Mix(uint64(j)))&1 == 0 {
				values[0] *= 1 + 2*rounding
			} else {
				values[0] *= 1 - rounding
			}
			values = values[1:]
		}
	}
}
