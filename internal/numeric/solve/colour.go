package solve

import (
	"slices"

	"github.com/pselinv/pselinv/internal/dense"
)

// Colour turns white noise into vectors with the covariance A⁻¹ = L̂⁻ᵀ D⁻¹ L̂⁻¹, where A is symmetric: it multiplies by
// the Cholesky factor of each block of D⁻¹, and substitutes back. The vectors lie as for Run. It reports whether all
// blocks here were positive definite, and is collective.
func Colour(p *Plan, work Work[float64]) (definite bool) {
	r := run[float64]{Plan: p, Work: work}
	var room []float64
	definite = true
	for k := int32(0); k < r.Nodes() && definite; k++ {
		if !r.Owns(k) {
			continue
		}
		own, width := r.rowsOf(k), r.Width(k)
		room = slices.Grow(room[:0], own.Planes()*width*width)[:own.Planes()*width*width]
		root, white := dense.InPlanes(room, own.Planes()).Packed(width, width), r.Scratch.Packed(width, own.Cols)
		definite = dense.Cholesky(r.Team, root, r.Diagonal(k))
		dense.Copy(white, own)
		dense.Mul(r.Team, dense.Set, own, root, true, white, false)
	}
	r.backward(lower)
	return definite
}
