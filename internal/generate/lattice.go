package generate

import (
	"math"
	"slices"

	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/splitmix"
)

// jitter is the furthest that an atom sits from its lattice point, along each side.
const jitter = 0.15

// Lattice is a periodic box with one atom near each point of a unit grid. Its matrices have the shape of a
// DFT problem in a local basis: a dense block for every pair of atoms within the cutoff.
type Lattice struct {
	Cells    []int
	Cutoff   float64
	Orbitals int  // rows per atom
	KPoint   bool // complex phases on the bonds
	// Ragged thins the blocks as a real basis does, so that the rows of an atom are nearly equal but all distinct:
	// the orbitals differ in range, and some couplings vanish.
	Ragged bool
	Seed   uint64
}

// Chain is a wire of 3 × 3 atoms across.
func Chain(length int) Lattice { return standard(2.4, length, 3, 3) }

// Sheet is a two-dimensional system.
func Sheet(length, width int) Lattice { return standard(3.6, length, width) }

// Bulk is a three-dimensional system.
func Bulk(side int) Lattice { return standard(2.35, side, side, side) }

// standard has the 13 orbitals of a double-zeta polarised basis.
func standard(cutoff float64, cells ...int) Lattice {
	return Lattice{Cells: cells, Cutoff: cutoff, Orbitals: 13, Seed: 1}
}

// rows checks the description and returns the number of rows.
func (l Lattice) rows() (int, error) {
	switch {
	case l.Orbitals < 1:
		return 0, fault.New(fault.Argument, "an atom has %d orbitals; it needs at least 1", l.Orbitals)
	case !(l.Cutoff >= 0) || math.IsInf(l.Cutoff, 0):
		return 0, fault.New(fault.Argument, "the cutoff is %g; it must be finite and not negative", l.Cutoff)
	}
	return countRows(l.Cells, l.Orbitals)
}

// Atoms returns the graph of atoms as a matrix: the pattern of the others, with one row for each atom.
// Atom a stands for the rows a·Orbitals to (a+1)·Orbitals − 1.
func (l Lattice) Atoms() (*sparse.Rows, error) {
	l.Orbitals, l.Ragged = 1, false
	m, err := l.Hamiltonian()
	if err != nil {
		return nil, err
	}
	return m.Pattern(0, m.N), nil
}

// couples reports whether the orbitals i and j, at a distance within the cutoff, have an entry in a ragged matrix.
func (l Lattice) couples(i, j int, distance float64) bool {
	const (
		spread    = 0.06 // the shortest range falls short of the longest by nearly this share
		vanishing = 24   // one coupling in so many
	)
	shortfall := spread * float64(i%l.Orbitals+j%l.Orbitals) / float64(2*l.Orbitals)
	return i == j || distance <= l.Cutoff*(1-shortfall) && splitmix.At(l.Seed, pair(i, j))%vanishing != 0
}

// pair is the same for (i, j) and (j, i).
func pair(i, j int) uint64 { return uint64(min(i, j))<<32 | uint64(max(i, j)) }

// bond leads to a neighbour, or from an atom to itself.
type bond struct {
	atom          int
	length, along float64 // along is the sum of the step's components
}

// bonds appends an atom's bonds, by ascending neighbour.
func (l Lattice) bonds(atom int, found []bond) []bond {
	var near [3][]int
	var sides [3]int
	rest := atom
	for axis := 2; axis >= 0; axis-- {
		sides[axis] = 1
		if axis < len(l.Cells) {
			sides[axis] = l.Cells[axis]
		}
		near[axis] = l.nearby(rest%sides[axis], sides[axis])
		rest /= sides[axis]
	}
	centre := l.position(atom)
	for _, x := range near[0] {
		for _, y := range near[1] {
			for _, z := range near[2] {
				other := (x*sides[1]+y)*sides[2] + z
				if b := l.bond(centre, other); b.length <= l.Cutoff {
					found = append(found, b)
				}
			}
		}
	}
	return found
}

// nearby returns, in order, the points of a periodic side whose atoms may lie within the cutoff of the one at a point.
func (l Lattice) nearby(at, side int) []int {
	reach := int(min(l.Cutoff+2*jitter, float64(side)))
	points := make([]int, min(2*reach+1, side))
	for k := range points {
		points[k] = (at - reach + k + side) % side
	}
	slices.Sort(points)
	return points
}

func (l Lattice) position(atom int) (at [3]float64) {
	bits := splitmix.At(l.Seed, uint64(atom))
	for axis := len(l.Cells) - 1; axis >= 0; axis-- {
		offset := float64(bits&(1<<21-1))/(1<<20) - 1
		at[axis] = float64(atom%l.Cells[axis]) + float64(jitter*offset)
		atom, bits = atom/l.Cells[axis], bits>>21
	}
	return at
}

// bond measures the step to the nearest image of an atom. Every operation is odd or even in the step, so both ends agree exactly.
func (l Lattice) bond(from [3]float64, atom int) bond {
	b, to := bond{atom: atom}, l.position(atom)
	for axis, side := range l.Cells {
		step := to[axis] - from[axis]
		step -= float64(side) * math.RoundToEven(step/float64(side))
		b.length += step * step
		b.along += step
	}
	b.length = math.Sqrt(b.length)
	return b
}
