package density

import "github.com/pselinv/pselinv/internal/sys/cast"

// The passes over the local entries.

// chunk is the length of a partial sum. Summing in two stages keeps a trace over millions of entries accurate,
// and a chunk of a matrix stays in the cache while all poles are added to it.
const chunk = 1024

// shiftReal returns H − shift·S in the scratch space.
func (s *System) shiftReal(p *pencil, shift float64) []float64 {
	a := cast.Slice[float64](s.scratch)[:len(p.H)]
	if s.identity {
		copy(a, p.H)
		for _, slot := range s.diagonal {
			a[int(slot)*s.width] -= shift
		}
		return a
	}
	overlap := p.S[:len(a)]
	for k, h := range p.H {
		a[k] = h - shift*overlap[k]
	}
	return a
}

// shift returns H − z·S in the scratch space.
func (s *System) shift(p *pencil, z complex128) []complex128 {
	a := s.scratch
	switch {
	case s.identity && s.isComplex():
		copy(a, cast.Slice[complex128](p.H))
	case s.identity:
		for k, h := range p.H {
			a[k] = complex(h, 0)
		}
	case s.isComplex():
		overlap := cast.Slice[complex128](p.S)[:len(a)]
		for k, h := range cast.Slice[complex128](p.H) {
			a[k] = h - z*overlap[k]
		}
	default:
		overlap := p.S[:len(a)]
		for k, h := range p.H {
			a[k] = complex(h-real(z)*overlap[k], -imag(z)*overlap[k])
		}
	}
	if s.identity {
		for _, slot := range s.diagonal {
			a[slot] -= z
		}
	}
	return a
}

// resolvent is G = (H − zS)⁻¹ and Gᵀ on the half. They are one slice if G is symmetric.
type resolvent struct{ g, transposed []complex128 }

// term is a resolvent with its weight in DM, EDM and FDM.
type term struct {
	resolvent
	weights [3]complex128
}

// add adds (w·G − (w·G)ᴴ) / 2i for each term to those matrices that are not empty, which are folded.
func (s *System) add(sum Matrices[float64], terms []term) {
	for from := 0; from < s.half.length; from += chunk {
		to := min(from+chunk, s.half.length)
		for _, t := range terms {
			for which, matrix := range sum.List() {
				switch {
				case len(matrix) == 0:
				case s.isComplex():
					addHermitian(cast.Slice[complex128](matrix)[from:to], t.weights[which], t.g[from:to], t.transposed[from:to])
				default:
					addSymmetric(matrix[from:to], t.weights[which], t.g[from:to])
				}
			}
		}
	}
}

func addSymmetric(sum []float64, w complex128, g []complex128) {
	for k, entry := range g[:len(sum)] {
		sum[k] += real(w)*imag(entry) + imag(w)*real(entry)
	}
}

func addHermitian(sum []complex128, w complex128, g, transposed []complex128) {
	w, transposed = w/2, transposed[:len(sum)]
	for k, entry := range g[:len(sum)] {
		mirror := transposed[k]
		sum[k] += complex(real(w)*(imag(entry)+imag(mirror))+imag(w)*(real(entry)+real(mirror)),
			real(w)*(real(mirror)-real(entry))+imag(w)*(imag(entry)-imag(mirror)))
	}
}

// trace returns the local part of Tr[S·G].
func (s *System) trace(p *pencil, transposed []complex128) (total complex128) {
	if s.identity {
		for _, slot := range s.diagonal {
			total += transposed[slot]
		}
		return total
	}
	for from := 0; from < len(transposed); from += chunk {
		var part complex128
		g := transposed[from:min(from+chunk, len(transposed))]
		if s.isComplex() {
			for k, value := range cast.Slice[complex128](p.S)[from:][:len(g)] {
				part += value * g[k]
			}
		} else {
			for k, value := range p.S[from:][:len(g)] {
				part += complex(value*real(g[k]), value*imag(g[k]))
			}
		}
		total += part
	}
	return total
}

// Dot returns the local part of Tr[X·Y] for Hermitian matrices of either type.
func Dot(x, y []float64) (sum float64) {
	for from := 0; from < len(x); from += chunk {
		part := 0.0
		for k := from; k < min(from+chunk, len(x)); k++ {
			part += x[k] * y[k]
		}
		sum += part
	}
	return sum
}
