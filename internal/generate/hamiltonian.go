package generate

import (
	"math"
	"math/cmplx"

	"github.com/pselinv/pselinv/internal/sys/splitmix"
)

// Pole is the usual shift: inside the spectrum, and near the real axis.
const Pole = 0.1 + 0.05i

// Hamiltonian returns H, which is Hermitian, and real unless at a k-point. Its blocks decay with the bond's length.
func (l Lattice) Hamiltonian() (*Matrix, error) { return l.Shifted(0) }

// Shifted returns H − zI.
func (l Lattice) Shifted(z complex128) (*Matrix, error) {
	return l.matrix(1, func(noise float64) complex128 { return complex(0.2*noise, 0) - z }, 0.1, imag(z) != 0)
}

// Overlap returns S on the pattern of H. It is Hermitian, and positive definite because its diagonal dominates.
func (l Lattice) Overlap() (*Matrix, error) {
	if _, err := l.rows(); err != nil {
		return nil, err
	}
	// Along a side, a neighbour k points away is at least k − 2·jitter away, and a length is at least their sum / √sides.
	rate := 1 / math.Sqrt(float64(len(l.Cells)))
	perSide := 1 + 2*math.Exp(-rate*(1-2*jitter))/(1-math.Exp(-rate))
	rowSum := math.Pow(perSide, float64(len(l.Cells))) * float64(l.Orbitals) * noiseBound
	return l.matrix(2, func(float64) complex128 { return 1 }, 0.99/rowSum, false)
}

// matrix returns random Hermitian blocks of the given deviation, with a diagonal of its own. Each stream has other values.
func (l Lattice) matrix(stream uint64, diagonal func(noise float64) complex128, deviation float64, shiftedOffAxis bool) (*Matrix, error) {
	n, err := l.rows()
	if err != nil {
		return nil, err
	}
	seed := splitmix.At(^l.Seed, stream)
	m := &Matrix{N: n, Complex: l.KPoint || shiftedOffAxis, Symmetric: !l.KPoint, Hermitian: !shiftedOffAxis}
	m.cursor = func() rowMaker {
		blocks := blockRow{atom: -1}
		var index []int32
		var values []complex128
		return func(i int, withValues bool) ([]int32, []complex128) {
			blocks.moveTo(l, i/l.Orbitals, deviation)
			if !withValues && !l.Ragged {
				return blocks.index, nil
			}
			index, values = index[:0], values[:0]
			for k, column := range blocks.index {
				j := int(column)
				if l.Ragged && !l.couples(i, j, blocks.bonds[k/l.Orbitals].length) {
					continue
				}
				x := noise(splitmix.At(seed, pair(i, j)))
				if index = append(index, column); i != j {
					values = append(values, complex(x*real(blocks.scale[k]), x*imag(blocks.scale[k])))
				} else {
					values = append(values, diagonal(x))
				}
			}
			return index, values
		}
	}
	return m, nil
}

// blockRow is what the rows of one atom share.
type blockRow struct {
	atom  int
	bonds []bond
	index []int32
	scale []complex128
}

func (r *blockRow) moveTo(l Lattice, atom int, deviation float64) {
	if atom == r.atom {
		return
	}
	r.atom, r.bonds, r.index, r.scale = atom, l.bonds(atom, r.bonds[:0]), r.index[:0], r.scale[:0]
	for _, b := range r.bonds {
		scale := complex(deviation*math.Exp(-b.length), 0)
		if l.KPoint {
			scale = cmplx.Rect(real(scale), 0.4*b.along)
		}
		for orbital := range l.Orbitals {
			r.index, r.scale = append(r.index, int32(b.atom*l.Orbitals+orbital)), append(r.scale, scale)
		}
	}
}

// noiseBound is the largest magnitude of noise.
const noiseBound = 3.4642

// noise turns random bits into a bell-shaped value of mean 0 and deviation 1, which is never 0.
func noise(bits uint64) float64 {
	sum := bits&0xffff + bits>>16&0xffff + bits>>32&0xffff + bits>>48
	return (float64(sum) - 131069.5) * (1.7320508075688772 / 65536)
}
