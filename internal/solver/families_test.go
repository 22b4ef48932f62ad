package solver_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
)

// family draws textbook matrices with a condition below 1e14.
type family struct {
	name     string
	definite bool
	draw     func(r draws) *problem
}

type draws struct{ *rand.Rand }

func (r draws) decades(low, high float64) float64 { return math.Pow(10, low+(high-low)*r.Float64()) }

func (r draws) between(low, high int) int { return low + r.IntN(high-low+1) }

// box returns the matrix with a weight on each bond of a box, and its conjugate on the way back.
func box(isComplex bool, weight func(i, j int) complex128, sides ...int) *problem {
	n := 1
	for _, side := range sides {
		n *= side
	}
	m, stride := newProblem(n, isComplex), 1
	for _, side := range sides {
		for i := range n {
			if j := i + stride; i/stride%side < side-1 {
				if value := weight(i, j); value != 0 {
					m.set(i, j, value)
					m.set(j, i, cmplx.Conj(value))
				}
			}
		}
		stride *= side
	}
	return m
}

func hopping(_, _ int) complex128 { return -1 }

// plus adds to the diagonal.
func (m *problem) plus(diagonal func(i int) complex128) *problem {
	for i := range m.n {
		m.set(i, i, m.at(i, i)+diagonal(i))
	}
	return m
}

func (m *problem) shifted(z complex128) *problem { return m.plus(func(int) complex128 { return z }) }

// laplacian makes the rows sum to zero.
func (m *problem) laplacian() *problem {
	return m.plus(func(i int) (sum complex128) {
		for _, value := range m.a[i*m.n:][:m.n] {
			sum -= value
		}
		return sum
	})
}

// gram returns factor·mᵀ m, exactly symmetric.
func (m *problem) gram(factor float64) *problem {
	g := newProblem(m.n, false)
	for k := range m.n {
		var stored []int
		for j, value := range m.a[k*m.n:][:m.n] {
			if value != 0 {
				stored = append(stored, j)
			}
		}
		for _, i := range stored {
			for _, j := range stored {
				g.set(i, j, g.at(i, j)+m.at(k, i)*m.at(k, j)*complex(factor, 0))
			}
		}
	}
	return g
}

// saddle returns [upper·I G; Gᵀ lower·I], where G is the gradient on a square without its first point.
func saddle(side int, upper, lower float64) *problem {
	bonds := 2 * side * (side - 1)
	m, bond := newProblem(bonds+side*side-1, false), 0
	box(false, func(i, j int) complex128 {
		for sign, point := range map[complex128]int{-1: i, 1: j} {
			if point > 0 {
				m.set(bond, bonds+point-1, sign)
				m.set(bonds+point-1, bond, sign)
			}
		}
		bond++
		return 0
	}, side, side)
	return m.plus(func(i int) complex128 { return complex(map[bool]float64{true: upper, false: lower}[i < bonds], 0) })
}

var families = []family{
	{"band centre", false, func(r draws) *problem {
		side := 2*r.between(3, 6) + 1
		return box(true, hopping, side, side).shifted(complex(0, -r.decades(-9, -2)))
	}},
	{"cubic band centre", false, func(r draws) *problem {
		return box(true, hopping, 5, r.between(4, 5), 5).shifted(complex(0, -r.decades(-9, -2)))
	}},
	{"random flux", false, func(r draws) *problem {
		phase := func(_, _ int) complex128 { return cmplx.Rect(1, 2*math.Pi*r.Float64()) }
		return box(true, phase, r.between(6, 12), 11).shifted(complex(0, -r.decades(-9, -2)))
	}},
	{"broken bonds", false, func(r draws) *problem {
		return box(true, func(_, _ int) complex128 { return complex(float64(min(r.IntN(6), 1)), 0) }, 12, 12).shifted(complex(0, -r.decades(-9, -2)))
	}},
	{"dimerised chain", false, func(r draws) *problem {
		weak := complex(0.6+0.3*r.Float64(), 0)
		bond := func(i, _ int) complex128 { return []complex128{weak, 1}[i%2] }
		return box(true, bond, 2*r.between(20, 80)).shifted(complex(0, -r.decades(-11, -6)))
	}},
	{"weak disorder", false, func(r draws) *problem {
		side, strength := r.between(5, 15), r.decades(-5, -1)
		return box(false, hopping, side, side).plus(func(int) complex128 { return complex(strength*r.NormFloat64(), 0) })
	}},
	{"Helmholtz", false, func(r draws) *problem {
		return box(false, hopping, r.between(8, 18), 16).shifted(complex(8*r.Float64()-4, 0))
	}},
	{"convection", false, func(r draws) *problem {
		side := r.between(6, 14)
		m, viscosity := box(false, hopping, side, side), complex(r.decades(-7, -2), 0)
		for at, value := range m.a {
			m.a[at] = value * (viscosity + complex(math.Copysign(1, float64(at/m.n-at%m.n)), 0))
		}
		return m.shifted(4 * viscosity)
	}},
	{"least squares", false, func(r draws) *problem {
		weight := r.decades(-7, -2)
		return saddle(r.between(5, 9), weight, -weight)
	}},
	{"saddle point in unlike units", false, func(r draws) *problem {
		m := saddle(r.between(4, 8), 1, 0)
		for i := range m.n {
			unit := complex(r.decades(-3, 3), 0)
			for j := range m.n {
				m.a[i*m.n+j] *= unit
				m.a[j*m.n+i] *= unit
			}
		}
		return m
	}},
	{"second-order random walk", true, func(r draws) *problem {
		second := box(false, hopping, r.between(20, 500)).shifted(2)
		clear(second.a[:second.n])
		clear(second.a[second.n*(second.n-1):])
		return second.gram(r.decades(0, 0.5)).shifted(complex(r.decades(-11, -6), 0))
	}},
	{"Matérn field", true, func(r draws) *problem {
		return box(false, hopping, r.between(12, 22), 20).laplacian().shifted(complex(r.decades(-5.5, -3), 0)).gram(r.decades(-3, 3))
	}},
	{"weighted graph", true, func(r draws) *problem {
		weight := func(_, _ int) complex128 { return complex(-r.decades(-3, 3), 0) }
		return box(false, weight, 7, 8, r.between(4, 8)).laplacian().shifted(complex(r.decades(-9, -5), 0))
	}},
	{"intercept", true, func(r draws) *problem {
		m, precision := newProblem(r.between(300, 600), false), complex(r.decades(4, 8), 0)
		for i := 1; i < m.n; i++ {
			m.set(0, i, precision)
			m.set(i, 0, precision)
			m.set(0, 0, m.at(0, 0)+precision)
			m.set(i, i, precision+1)
		}
		return m
	}},
	{"Gaussian process", true, func(r draws) *problem {
		m, length := newProblem(r.between(100, 300), false), r.decades(0.5, 2)
		for at := range m.a {
			m.set(at/m.n, at%m.n, complex(math.Exp(-math.Pow(float64(at/m.n-at%m.n)/length, 2)), 0))
		}
		return m.shifted(complex(r.decades(-10, -5), 0))
	}},
	{"variances of unlike sizes", true, func(r draws) *problem {
		cut := func(i, _ int) complex128 { return []complex128{-1, -1e-9}[i/150%2*(1-min(i%150, 1))] }
		small := r.decades(-11, -7)
		return box(false, cut, 300).laplacian().plus(func(i int) complex128 { return complex([]float64{small, 1}[i/151], 0) })
	}},
}

func (m *problem) isSymmetric() bool {
	for at, value := range m.a {
		if value != m.at(at%m.n, at/m.n) {
			return false
		}
	}
	return true
}
