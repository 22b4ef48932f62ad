package poles

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pselinv/pselinv/internal/dense"
)

// qr is a Householder factorisation for damped least squares. The problems are too small for LAPACK to gain,
// and a build may lack it.
type qr struct {
	columns  [][]float64 // R above the diagonal; the reflectors, of norm √2, on and below it
	diagonal []float64
}

// newQR factors the columns, which are of one length and are not changed. Each is stacked on damping times its norm,
// which holds at zero those unknowns that the data fix only to within that.
func newQR(columns [][]float64, damping float64) qr { return qr{}.continued(0, columns, damping) }

// continued is newQR for the first columns of q, whose factors it shares, followed by others.
func (q qr) continued(first int, columns [][]float64, damping float64) qr {
	q = qr{slices.Clone(q.columns[:first]), slices.Concat(q.diagonal[:first], make([]float64, len(columns)))}
	for _, original := range columns {
		j, column := len(q.columns), q.reflected(original)
		column[len(original)+j] = damping*math.Sqrt(floats.Dot(original, original)) + 1e-100
		v := column[j:]
		norm := math.Copysign(math.Sqrt(floats.Dot(v, v)), v[0])
		v[0] += norm
		floats.Scale(1/math.Sqrt(norm*v[0]), v)
		q.columns, q.diagonal[j] = append(q.columns, column), -norm
	}
	return q
}

// reflected returns Qᵀ times b padded with zeros.
func (q qr) reflected(b []float64) []float64 {
	out := make([]float64, len(b)+len(q.diagonal))
	copy(out, b)
	for j, column := range q.columns {
		end := len(b) + j + 1 // the reflector is zero below its row of the damping
		dense.Reflect(out[j:end], column[j:end])
	}
	return out
}

// unexplained returns the part of b that the columns cannot fit, in an orthonormal basis.
func (q qr) unexplained(b []float64) []float64 { return q.reflected(b)[len(q.diagonal):] }

// solve returns the combination of the columns that is nearest to b.
func (q qr) solve(b []float64) []float64 {
	x := q.reflected(b)[:len(q.diagonal)]
	for j := len(x) - 1; j >= 0; j-- {
		x[j] /= q.diagonal[j]
		floats.AddScaled(x[:j], -x[j], q.columns[j][:j])
	}
	return x
}
