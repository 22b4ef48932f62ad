package selinv

import (
	"github.com/pselinv/pselinv/internal/comm"
	"github.com/pselinv/pselinv/internal/symbolic"
)

// Sizes are the largest entries of a supernode's D⁻¹, of its L̂ and Û, and of its part of X.
type Sizes struct {
	pivot   float64
	operand [2]float64
	result  float64
}

// Cancellation estimates by how much the largest term of any X[K,K] = D⁻ᵀ + L̂ᵀ X[R,C] Ûᵀ exceeds the largest entry of X.
// Rounding errors grow by that factor. The parent's entries stand in for X[R,C]. It is collective.
func Cancellation(c comm.Comm, f *symbolic.Forest, sizes []Sizes) float64 {
	c.Allreduce(comm.Bytes(sizes), comm.MaxFloat)
	var term, entry float64
	for k, s := range sizes {
		term, entry = max(term, s.pivot), max(entry, s.result)
		if f.Symmetric {
			s.operand[upper] = s.operand[lower]
		}
		if p := f.Parent[k]; p >= 0 {
			term = max(term, s.operand[lower]*sizes[p].result*s.operand[upper])
		}
	}
	return term / entry
}
