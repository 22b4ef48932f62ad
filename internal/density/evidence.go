package density

import (
	"math"
	"math/cmplx"

	"github.com/pselinv/pselinv/internal/density/poles"
	"github.com/pselinv/pselinv/internal/sys/cast"
	"github.com/pselinv/pselinv/internal/sys/comm"
)

// An expansion that errs by e(ε) leaves Σₖ e(εₖ)·cₖcₖᴴ in a matrix. By Cauchy and Schwarz no entry of that exceeds the
// largest Σₖ |e(εₖ)|·|cₖᵢ|², and the inverses at hand bound such sums: Im Gᵢᵢ(z) = Σₖ P(εₖ)·|cₖᵢ|² for the Poisson kernel
// P(ε) = Im 1/(ε − z). So if |e| stays below a mean of the kernels, each divided by its largest Im Gᵢᵢ, the error is at
// most 1. The traces bound the error in the electron count in the same way. Few states lie near μ, so the bound allows
// far larger errors there than a uniform one would, which saves several poles.

// witness is what the inverses at one shift show, over all channels.
type witness struct {
	shift           complex128
	weighted, plain complex128 // Tr[S·G], summed under the channels' weights and without them
	// For each wanted matrix, and relative to its largest entry: the largest Im Gᵢᵢ, and the error estimate for G's entries.
	peak, noise [3]float64
	accuracy    float64 // of G, relative to its own largest entry
}

// evidence is a witness for each shift.
type evidence []witness

func (v evidence) shifts() (shifts []complex128) {
	for _, w := range v {
		shifts = append(shifts, w.shift)
	}
	return shifts
}

func (v evidence) traces(weighted bool) (traces []complex128) {
	for _, w := range v {
		if traces = append(traces, w.plain); weighted {
			traces[len(traces)-1] = w.weighted
		}
	}
	return traces
}

// nearest returns the witness that is nearest to μ, and its distance.
func (v evidence) nearest(mu float64) (best witness, distance float64) {
	distance = math.Inf(1)
	for _, w := range v {
		if d := cmplx.Abs(w.shift - complex(mu, 0)); d < distance {
			best, distance = w, d
		}
	}
	return best, distance
}

// extended adds witnesses for poles still to come, down to a height, as if the density of states stayed the same.
func (v evidence) extended(mu, lowest float64) evidence {
	w, distance := v.nearest(mu)
	for height := distance / 2; height > lowest; height /= 2 {
		w.shift = complex(mu, height)
		v = append(v[:len(v):len(v)], w)
	}
	return v
}

// sensitivity returns what an error of 1 at an energy may do: to each matrix, relative to its largest entry, and to
// the weighted number of levels, of which there are capacity in all.
func (v evidence) sensitivity(energy, capacity float64) (matrices [3]float64, count float64) {
	for _, w := range v {
		distance, height := energy-real(w.shift), imag(w.shift)
		kernel := height / (distance*distance + height*height) / float64(len(v))
		for which, peak := range w.peak {
			matrices[which] += kernel / peak
		}
		count += kernel / imag(w.weighted)
	}
	return [3]float64{1 / matrices[0], 1 / matrices[1], 1 / matrices[2]}, 2 / (count + 1/capacity)
}

// gather returns the evidence of all teams, given the largest entries of each of this team's matrices.
func (q *search) gather() evidence {
	shifts := q.store.shifts
	sums, maxima := make([]complex128, 2*len(shifts)), make([]float64, 7*len(shifts))
	for c, p := range q.pencils {
		for l, inverse := range p.inverses {
			sums[2*l] += complex(p.Weight, 0) * inverse.trace
			sums[2*l+1] += inverse.trace
			m := maxima[7*l:]
			for which, size := range q.sizes[c] {
				if q.wanted[c][which] {
					m[which], m[3+which] = max(m[which], inverse.peak/size), max(m[3+which], inverse.accuracy*inverse.largest/size)
				}
			}
			m[6] = max(m[6], inverse.accuracy)
		}
	}
	q.total(cast.Slice[float64](sums))
	largest(q.world, maxima...)
	v := make(evidence, len(shifts))
	for l, z := range shifts {
		m := maxima[7*l:]
		v[l] = witness{z, sums[2*l], sums[2*l+1], [3]float64(m), [3]float64(m[3:]), m[6]}
	}
	return v
}

// A matrix whose largest entry is below this part of the natural size is judged as if it were that large. Without such
// a floor, no expansion could serve a band that is all but empty.
const leastSize = 1e-4

// floors returns the least sizes of DM, EDM and FDM, given the largest entry of DM.
func floors(size, spin, unit, mu, low, temperature float64) [3]float64 {
	size = max(size, leastSize*spin*unit)
	return [3]float64{size, size * max(temperature, 10*leastSize*max(math.Abs(mu), math.Abs(low))), size * temperature}
}

// measure finds the largest diagonal entries under an expansion on the store's shifts. DM and FDM are definite, so these
// are their largest entries; for EDM they are a lower bound. The error of a rough expansion, which is relative to the
// present sizes, can dwarf the entries. So the first guess stands as far as that error allows.
func (q *search) measure(e poles.Expansion, mu float64, estimate float64) {
	lines := len(q.diagonal)
	diagonals, maxima := make([]float64, 3*lines), make([]float64, 3*len(q.pencils))
	for c, p := range q.pencils {
		clear(diagonals)
		for l, inverse := range p.inverses {
			for which, weights := range [][]complex128{e.DM, e.EDM, e.FDM} {
				addSymmetric(diagonals[which*lines:][:len(inverse.diagonal)], weights[l], inverse.diagonal)
			}
		}
		comm.Sum(q.Across, diagonals)
		for k, entry := range diagonals {
			maxima[3*c+k/lines] = max(maxima[3*c+k/lines], q.spin()*math.Abs(entry))
		}
	}
	largest(q.Group, maxima...)
	for c, p := range q.pencils {
		for which, floor := range floors(maxima[3*c], q.spin(), p.unit, mu, q.low, q.Temperature) {
			measured, slack := max(maxima[3*c+which], floor), estimate*q.sizes[c][which]
			q.sizes[c][which] = min(max(q.guessSizes(p)[which], measured-slack), measured+slack)
		}
	}
}

// guessSizes returns the largest entries to expect of a pencil's matrices.
func (q *search) guessSizes(p pencil) [3]float64 {
	size := q.spin() * p.unit / 2
	if !q.FixedMu {
		size = min(size, max(3*q.Electrons/q.capacity, leastSize*q.spin())*p.unit)
	}
	return [3]float64{size, size * max(math.Abs(q.mu), math.Abs(q.low), q.Temperature) / 4, size * q.span() / 4}
}
