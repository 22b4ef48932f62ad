package density

import (
	"hash/maphash"
	"math"
	"math/cmplx"
	"slices"

	"github.com/pselinv/pselinv/internal/solver"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/cast"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/splitmix"
)

// maxAsymmetry bounds ‖A − Aᴴ‖ / ‖A‖. It forgives rounding and a host's dropping of tiny entries.
const maxAsymmetry = 1e-6

// overlap is what has been established about a pencil's S. It lasts while the digest stays the same.
type overlap struct {
	digest   uint64
	surveyed bool
	realS    bool
	unit     float64 // 1 / the largest diagonal entry: the least that a filled orbital puts into DM
	// resolved is the number of eigenvalues that are clearly positive, or 0 until S is known to be positive definite.
	// A count may never take in the other levels.
	resolved int64
	loose    bool // a pole of this group has missed the usual tolerance
}

var digestSeed = maphash.MakeSeed()

// check makes sure that the pencils are finite and Hermitian.
func (s *System) check() error {
	if s.checked {
		return nil
	}
	err := comm.Agree(s.All, s.findDiagonal())
	for c := 0; c < len(s.pencils) && err == nil; c++ {
		err = s.checkPencil(&s.pencils[c])
	}
	s.checked = err == nil
	return err
}

func (s *System) checkPencil(p *pencil) error {
	realH, err := s.Survey("H", p.H, s.isComplex())
	if err = comm.Agree(s.All, err); err != nil {
		return err
	}
	if s.identity {
		p.overlap = overlap{realS: true, unit: 1, resolved: s.pattern.N, loose: p.loose}
	} else if digest := maphash.Bytes(digestSeed, comm.Bytes(p.S)); comm.Any(s.All, !p.surveyed || digest != p.digest) {
		p.overlap = overlap{digest: digest}
		p.realS, err = s.Survey("S", p.S, s.isComplex())
		if err = comm.Agree(s.All, err); err != nil {
			return err
		}
		most := 0.0
		for j := range s.diagonal {
			most = max(most, s.onDiagonal(p.S, j))
		}
		p.surveyed, p.unit = true, 1/largest(s.Group, most)[0]
	}
	p.isReal = realH && p.realS
	return nil
}

// onDiagonal returns the diagonal entry of local line j, whose duplicates add up.
func (s *System) onDiagonal(values []float64, j int) (total float64) {
	for slot := s.diagonal[j]; slot >= 0 && slot < s.rows.Start[j+1]; slot++ {
		if int(s.rows.Index[slot]) == s.rows.First+j {
			total += values[int(slot)*s.width]
		}
	}
	return total
}

func (s *System) findDiagonal() error {
	if s.diagonal == nil {
		if err := Resize(&s.arena, &s.diagonal, s.rows.Count()); err != nil {
			return err
		}
		for j := range s.diagonal {
			if s.diagonal[j] = int64(slices.Index(s.rows.Line(j), int32(s.rows.First+j))); s.diagonal[j] >= 0 {
				s.diagonal[j] += s.rows.Start[j]
			}
		}
	}
	switch j := slices.Index(s.diagonal, -1); {
	case j < 0:
		return nil
	case s.identity:
		return fault.New(fault.Pattern, "%s has no diagonal entry, which S = I needs; store a zero", s.pattern.Naming().Name(s.rows.First+j, sparse.AsLine))
	default:
		return fault.New(fault.Argument, "S is not positive definite: %s has no diagonal entry", s.pattern.Naming().Name(s.rows.First+j, sparse.AsLine))
	}
}

// Survey checks that values on the pattern are finite and Hermitian, in one pass with no transposition: for random
// x and y, yᵀAx − conj(xᵀAy) has the size of ‖A − Aᴴ‖. It is collective over one pole group.
func (s *System) Survey(name string, values []float64, isComplex bool) (isReal bool, err error) {
	width, property := 1, "symmetric"
	if isComplex {
		width, property = 2, "Hermitian"
	}
	var skew complex128
	var squares, imaginary float64
	for j := range s.rows.Count() {
		var along [2]lineSums
		for part := range width {
			along[part] = sumLine(s.rows.Line(j), values[int(s.rows.Start[j])*width:], part, width)
			squares += along[part].squares
		}
		if along[1].nonzero {
			imaginary++
		}
		x, y := probes(int64(s.rows.First + j))
		skew += complex(y*along[0].x-x*along[0].y, y*along[1].x+x*along[1].y)
	}
	sums := []complex128{skew, complex(squares, imaginary)}
	comm.Sum(s.Group, sums)
	switch norm, asymmetry := math.Sqrt(real(sums[1])), cmplx.Abs(sums[0]); {
	case !finite(norm):
		err = fault.New(fault.NotFinite, "%s holds a NaN, an Inf or a value above 1e150", name)
	case asymmetry > maxAsymmetry*norm:
		err = fault.New(fault.Argument, "%s is not %s (relative difference about %.0e); both triangles must be stored", name, property, asymmetry/norm)
	}
	return imag(sums[1]) == 0, comm.Agree(s.Group, err)
}

// lineSums are a line's products with the probes and with itself.
type lineSums struct {
	x, y, squares float64
	nonzero       bool
}

// sumLine reads the real or the imaginary parts of a line.
func sumLine(indices []int32, values []float64, part, width int) lineSums {
	var alongX, alongY, squares float64
	var bits uint64
	for k, index := range indices {
		x, y := probes(int64(index))
		value := values[k*width+part]
		alongX, alongY, squares, bits = alongX+x*value, alongY+y*value, squares+value*value, bits|math.Float64bits(value)
	}
	return lineSums{alongX, alongY, squares, bits<<1 != 0}
}

// probes returns two pseudo-random numbers of unit variance for a row.
func probes(row int64) (x, y float64) {
	bits := splitmix.Hash(uint64(row))
	const scale = 1.7320508 / (1 << 31)
	return float64(int32(bits)) * scale, float64(int32(bits>>32)) * scale
}

// definite returns the number of S's clearly positive eigenvalues, or an error if S is indefinite or singular.
// It is collective over one pole group.
func (s *System) definite(p *pencil) (int64, error) {
	counts, err := s.inertia(p.S)
	switch {
	case err != nil:
		return 0, err
	case counts.Negative > 0 || counts.Positive == 0:
		return 0, fault.New(fault.Argument, "S is not positive definite: %d of its eigenvalues are not positive", counts.Negative+counts.Zero)
	case counts.Zero == 0:
		return counts.Positive, nil
	}
	// The count cannot tell an eigenvalue of 1e-8 from zero, but an inversion can.
	a := s.scratch[:len(s.rows.Index)]
	if s.isComplex() {
		copy(a, cast.Slice[complex128](p.S))
	} else {
		for k, value := range p.S {
			a[k] = complex(value, 0)
		}
	}
	err = s.WithPlan(useFor(p.realS), func(plan *solver.Plan) error {
		return s.loosely(plan, func() error { return solver.Compute(plan, a, solver.Transposed, a) })
	})
	if code := fault.CodeOf(err); code == fault.Singular || code == fault.Inaccurate {
		err = fault.New(fault.Singular, "S is singular: %d of its eigenvalues are next to zero, so the basis is linearly dependent", counts.Zero)
	}
	return counts.Positive, err
}
