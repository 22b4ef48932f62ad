package factor

import (
	"math/cmplx"

	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/numeric/store"
	"github.com/pselinv/pselinv/internal/sys/comm"
)

// Notes are what a rank notes about each supernode. They start as zeros.
type Notes struct {
	Pivots []dense.Pivots // of the diagonal blocks that it owns
	Sizes  []Sizes
}

// Sizes are the largest entries of a supernode's matrices, which its rounding errors are proportional to.
type Sizes struct {
	Block, Inverse float64 // D and V
	// Operand has the two outer factors of the update's terms: E and B in the fast way, left and right in the stable one.
	Operand    [2]float64
	Multiplier [2]float64 // L̂ and Û
}

// Term returns the largest term of the update. The fast way multiplies by the whole of D⁻¹, however much of that cancels.
func (s *Sizes) Term(stable bool) float64 {
	if stable {
		return s.Operand[lower] * s.Operand[upper]
	}
	return s.Operand[lower] * s.Inverse * s.Operand[upper]
}

// Summary describes a factorisation.
type Summary struct {
	LogAbs   float64    // log |det|
	Phase    complex128 // det / |det|
	Failed   int64      // the first position that had no pivot, or -1
	Negative int64      // eigenvalues; only for an inertia
}

// Summarise joins the pivots of all ranks, in a fixed order, and gives each rank the sizes of all. It is collective.
func (n Notes) Summarise(c comm.Comm, m *store.Map) Summary {
	c.Allreduce(comm.Bytes(n.Sizes), comm.MaxFloat)
	mine := Summary{Phase: 1, Failed: -1}
	for k := range m.Nodes() {
		if m.Symmetric {
			n.Sizes[k].Multiplier[upper] = n.Sizes[k].Multiplier[lower]
		}
		if p := &n.Pivots[k]; m.Owns(k) {
			part := Summary{p.LogAbs, p.Phase, -1, int64(p.Negative)}
			if p.Failed >= 0 {
				part.Failed = int64(m.First[k]) + int64(p.Failed)
			}
			mine.join(part)
		}
	}
	all := Summary{Phase: 1, Failed: -1}
	for _, part := range comm.Each(c, mine) {
		all.join(part)
	}
	all.Phase /= complex(cmplx.Abs(all.Phase), 0)
	return all
}

func (s *Summary) join(part Summary) {
	s.LogAbs += part.LogAbs
	s.Phase *= part.Phase
	s.Negative += part.Negative
	if part.Failed >= 0 && (s.Failed < 0 || part.Failed < s.Failed) {
		s.Failed = part.Failed
	}
}
