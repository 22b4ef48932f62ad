package poles

import "math"

// share is Im weight / (x − pole).
func share(weight, pole complex128, x float64) float64 {
	dx, dy := x-real(pole), imag(pole)
	return (imag(weight)*dx + real(weight)*dy) / (dx*dx + dy*dy)
}

// maxError returns the largest error in the occupation over the window. The error swings about four
// times per pole, faster near the ends; the samples follow it closely enough to miss under 5% of a peak.
func (w window) maxError(terms []term) float64 {
	samples := 200 + 24*min(len(terms), 400)
	from, to := math.Asinh(w.gap), math.Asinh(w.reach)
	worst := 0.0
	for i := range samples + 1 {
		distance := math.Sinh(from + (to-from)*(1-math.Cos(math.Pi*float64(i)/float64(samples)))/2)
		for _, x := range [2]float64{-distance, distance} {
			sum := 0.0
			for _, t := range terms {
				sum += share(t.occupation, t.pole, x)
			}
			worst = max(worst, math.Abs(sum-real(occupation(complex(x, 0)))))
		}
	}
	return worst
}
