package static

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pselinv/pselinv/internal/sparse"
)

const (
	// Smooth errors leave small residuals, so the iteration must go far below one bit.
	centreResidual = 1e-5
	// centreWork bounds the entries visited over all iterations.
	centreWork = 2e9
)

// Centre is Curtis and Reid's scaling: the exponents of two, for the rows and then the columns, that bring the
// logarithms of a's nonzero magnitudes nearest to 0 in the least-squares sense. Unlike a scaling by largest entries,
// it gives one scaled matrix however the rows and columns of a were scaled before.
func Centre(a sparse.CSR[float64]) []float64 {
	n := a.N
	each := func(visit func(row, col int, value float64)) {
		for i := range n {
			for e := a.Start[i]; e < a.Start[i+1]; e++ {
				if a.Values[e] != 0 {
					visit(i, n+int(a.Index[e]), a.Values[e])
				}
			}
		}
	}
	vector := func() []float64 { return make([]float64, 2*n) }
	exponents, residual, counts, direction, image, scaled := vector(), vector(), vector(), vector(), vector(), vector()
	each(func(row, col int, value float64) {
		log := math.Log2(math.Abs(value))
		residual[row] -= log
		residual[col] -= log
		counts[row]++
		counts[col]++
	})
	for i, count := range counts {
		counts[i] = max(count, 1)
	}
	// Conjugate gradients on the normal equations, preconditioned by their diagonal.
	previous := math.Inf(1)
	for range max(50, min(4*n, int(centreWork/float64(len(a.Index)+4*n)))) {
		floats.DivTo(scaled, residual, counts)
		if floats.Norm(scaled, math.Inf(1)) <= centreResidual {
			break
		}
		size := floats.Dot(residual, scaled)
		floats.AddScaledTo(direction, scaled, size/previous, direction)
		clear(image)
		each(func(row, col int, _ float64) {
			sum := direction[row] + direction[col]
			image[row] += sum
			image[col] += sum
		})
		step := size / floats.Dot(direction, image)
		floats.AddScaled(exponents, step, direction)
		floats.AddScaled(residual, -step, image)
		previous = size
	}
	return exponents
}
