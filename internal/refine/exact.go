package refine

import (
	"math"

	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/dense/wide"
	"github.com/pselinv/pselinv/internal/numeric/scale"
	"github.com/pselinv/pselinv/internal/numeric/work"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
)

// residual is b − A x in the making: this rank's terms in double-double. The system's magnitude has their sizes.
type residual[T sparse.Scalar] struct {
	*System[T]
	sums dense.Array[T]
}

func (r residual[T]) clear() {
	r.sums.Clear()
	clear(r.magnitude)
}

// addProduct takes in sign times a matrix on A's pattern, or its conjugate, times x. The system says which way round.
func (r residual[T]) addProduct(sign float64, values []T, conjugate bool, x dense.Array[T]) {
	reals, width := work.Reals[T](), work.Reals[T]()*r.count
	high, low, xHigh, xLow := dense.Floats(r.sums.Data), dense.Floats(r.sums.Plane(1)), dense.Floats(x.Data), dense.Floats(x.Plane(1))
	negated := 0
	if conjugate {
		negated = 1
	}
	for line := range r.A.Count() {
		slots := values[r.A.Start[line]:]
		for e, at := range r.terms(line) {
			to, from := at.equation*width, at.unknown*width
			for part, value := range dense.Floats(slots[e:][:1]) {
				// Times i, the two parts of a number change places, and the new real part its sign; times −i, the other does.
				factors := [2]float64{sign * value, sign * value}
				if part == 1 {
					factors[negated] *= -1
				}
				for v := 0; v < width && value != 0; v++ {
					product := wide.Product(factors[v&1], xHigh[from+(v^part)])
					sum := wide.Sum(high[to+v], product.High)
					high[to+v] = sum.High
					low[to+v] += sum.Low + product.Low + factors[v&1]*xLow[from+(v^part)]
					r.magnitude[(to+v)/reals] += math.Abs(product.High)
				}
			}
		}
	}
}

// finish sums over the ranks, and leaves the rounded residuals ready for correct. Each rank's part is first split on a
// grid that all share, so that the leading parts add up exactly (Rump, Ogita and Oishi, "Accurate floating-point
// summation", 2008).
func (r residual[T]) finish() {
	comm.Sum(r.A.Comm, r.magnitude)
	high, low, total := dense.Floats(r.sums.Data), dense.Floats(r.sums.Plane(1)), dense.Floats(r.product)
	for i := 0; i < len(high) && r.A.Comm.Size() > 1; i++ {
		_, exponent := math.Frexp(r.magnitude[i/work.Reals[T]()])
		grid := math.Ldexp(4, exponent)
		leading := (grid + high[i]) - grid
		high[i], low[i] = leading, (high[i]-leading)+low[i]
	}
	comm.Sum(r.A.Comm, high)
	comm.Sum(r.A.Comm, low)
	for i := range total {
		total[i] = high[i] + low[i]
	}
}

// improve adds the factor's solution for the residuals to x, and leaves that correction in the system's own x.
func (r residual[T]) improve(x dense.Array[T], conjugate bool) {
	if conjugate {
		dense.Conjugate(r.product)
	}
	r.correct()
	clear(r.x)
	if r.keepCorrection(); conjugate {
		dense.Conjugate(r.x)
	}
	for i := range r.x {
		x.SetNumber(i, x.Number(i).Add(dense.Plain(r.x).Number(i)))
	}
}

// normwise returns the largest backward error of any vector: its largest residual over its largest terms, as scaled.
func (r residual[T]) normwise() (worst float64) {
	misses, terms := make([]float64, r.count), make([]float64, r.count)
	for i, miss := range r.product {
		v, exponent := i%r.count, r.equations.exponents[i/r.count]
		misses[v], terms[v] = max(misses[v], scale.TimesTwoTo(dense.Abs1(miss), exponent)), max(terms[v], scale.TimesTwoTo(r.magnitude[i], exponent))
	}
	for v, miss := range misses {
		if miss != 0 {
			worst = max(worst, miss/terms[v])
		}
	}
	return worst
}
