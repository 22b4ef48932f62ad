package eigen

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/sparse"
)

// planted is a pencil whose solution is known: H = Mᴴ·Λ·M and S = Mᴴ·M, so that the states are the columns of M⁻¹.
type planted struct {
	levels    []float64
	m, states [][]complex128 // m by columns, and M⁻¹ by rows
}

// plant builds M from layers of rotations between random pairs, and of scalings unless S is to be the identity.
// Every level comes three times.
func plant(n, layers int, isComplex, identity bool, seed uint64) planted {
	random := rand.New(rand.NewPCG(seed, 0))
	p := planted{make([]float64, n), make([][]complex128, n), make([][]complex128, n)}
	for i := range n {
		p.levels[i] = float64(i/3*3)/float64(n)*4 - 1
		p.m[i], p.states[i] = make([]complex128, n), make([]complex128, n)
		p.m[i][i], p.states[i][i] = 1, 1
	}
	for range layers {
		order := random.Perm(n)
		for k := 1; k < n; k += 2 {
			a, b := order[k-1], order[k]
			sin, cos := math.Sincos(0.3 + random.Float64())
			c, s, scale := complex(cos, 0), complex(sin, 0), complex(1, 0)
			if isComplex {
				s *= cmplx.Rect(1, 6*random.Float64())
			}
			if !identity {
				scale = complex(0.7+0.6*random.Float64(), 0)
			}
			for i := range n {
				p.m[a][i], p.m[b][i] = scale*(c*p.m[a][i]+s*p.m[b][i]), c*p.m[b][i]-cmplx.Conj(s)*p.m[a][i]
				p.states[a][i], p.states[b][i] = (c*p.states[a][i]+cmplx.Conj(s)*p.states[b][i])/scale, c*p.states[b][i]-s*p.states[a][i]
			}
		}
	}
	return p
}

// weighted returns Σ weights[k]·x[k]·dense.Conj(y[k]).
func weighted(weights []float64, x, y []complex128) (sum complex128) {
	for k, weight := range weights {
		sum += complex(weight, 0) * x[k] * cmplx.Conj(y[k])
	}
	return sum
}

func (p planted) weights(weight func(float64) float64) []float64 {
	weights, _ := weigh(p.levels, weight)
	return weights
}

func scalarOf[T sparse.Scalar](z complex128) T {
	value := make([]T, 1)
	copy(dense.Floats(value), []float64{real(z), imag(z)})
	return value[0]
}

// shareOf returns the rows from first up to last. Their indices fall, and the diagonal is split over two slots.
func shareOf[T sparse.Scalar](p planted, first, last int, oneTriangle bool) (*sparse.Rows, Pencil[T]) {
	n, ones := len(p.levels), p.weights(func(float64) float64 { return 1 })
	rows := &sparse.Rows{N: n, First: first, Start: []int64{0}}
	var pencil Pencil[T]
	for i := first; i < last; i++ {
		for j := n - 1; j >= 0 && (j >= i || !oneTriangle); j-- {
			h, s := weighted(p.levels, p.m[j], p.m[i]), weighted(ones, p.m[j], p.m[i])
			parts := []complex128{1}
			if i == j {
				parts = []complex128{0.25, 0.75}
			} else if h == 0 && s == 0 {
				continue
			}
			for _, part := range parts {
				rows.Index = append(rows.Index, int32(j))
				pencil.H, pencil.S = append(pencil.H, scalarOf[T](part*h)), append(pencil.S, scalarOf[T](part*s))
			}
		}
		rows.Start = append(rows.Start, int64(len(rows.Index)))
	}
	return rows, pencil
}
