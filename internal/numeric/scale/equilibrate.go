package scale

import (
	"math"
	"slices"

	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/numeric/route"
	"github.com/pselinv/pselinv/internal/numeric/work"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/cast"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
)

const (
	// A matrix stays unscaled while the largest entries of its rows and columns are within 2^LooseSpread of each
	// other and within 2^looseRange of 1. Otherwise they are brought within 2^tightSpread of 1.
	LooseSpread = 8
	looseRange  = 100
	tightSpread = 2
	mostPasses  = 24

	notFinite = 2047 // the biased exponent of NaN and Inf
	empty     = math.MinInt32
)

// Options say how to scale.
type Options struct {
	Start     []int32 // exponents, or nil
	Symmetric bool    // columns like rows
	Tight     bool    // also a matrix that is nearly balanced
	ZeroRows  bool    // are allowed
}

// Equilibrate returns a scaling whose exponents lie in the space, until the next call. It is collective.
func Equilibrate[T sparse.Scalar](a *sparse.Distributed, space *work.Space, values []T, how Options) (*Scaling, error) {
	defer work.Timed(&space.TransferSeconds)()
	s := &Scaling{Exponents: space.Exponents}
	clear(s.Exponents)
	copy(s.Exponents, how.Start)
	for pass := 0; ; pass++ {
		s.Identity = !slices.ContainsFunc(s.Exponents, func(exponent int32) bool { return exponent != 0 })
		largest, err := survey(a, space, s, values, how.Symmetric)
		if err != nil {
			return nil, err
		}
		for i, exponent := range largest {
			if exponent != empty {
				continue
			}
			if !how.ZeroRows {
				return nil, fault.New(fault.Singular, "the matrix is singular: %s has no nonzero entry", a.RowOrColumn(i))
			}
			largest[i] = 0
		}
		low, high := slices.Min(largest), slices.Max(largest)
		if pass == 0 {
			s.Spread = int(high - low)
		}
		loose := pass == 0 && !how.Tight && high-low <= LooseSpread && max(high, -low) <= looseRange
		if loose || max(high, -low) <= tightSpread || pass == mostPasses {
			s.Lowest, s.Highest = int(low), int(high)
			return s, nil
		}
		for i, exponent := range largest {
			s.Exponents[i] -= int32(exponent / 2)
		}
	}
}

// survey returns the exponent of the largest scaled entry of each row, and then of each column.
func survey[T sparse.Scalar](a *sparse.Distributed, space *work.Space, s *Scaling, values []T, symmetric bool) ([]int64, error) {
	n, workers, matrix := a.N, space.Team.Threads(), a.Matrix()
	if symmetric {
		matrix = matrix[:1] // the mirror image adds nothing to the larger of a row and its column
	}
	faults := make([]int, workers)
	space.Team.Run(func(worker int) {
		lines := route.Lines{First: a.Count() * worker / workers, End: a.Count() * (worker + 1) / workers}
		largest := work.Vector[int64](space, worker, 2*n)
		for i := range largest {
			largest[i] = empty
		}
		if symmetric && !a.Triangle && s.Identity {
			faults[worker] = surveyWholeLines(a.Rows, lines, values, largest)
			return
		}
		for _, positions := range matrix {
			faults[worker] = surveyLines(s, positions, lines, values, largest)
		}
	})
	var err error
	if line := slices.Min(faults); line < a.Count() {
		err = CheckFinite(a, values, "the value")
	}
	if err = comm.Agree(a.Comm, err); err != nil {
		return nil, err
	}
	largest := work.Vector[int64](space, 0, 2*n)
	for worker := 1; worker < workers; worker++ {
		for i, exponent := range work.Vector[int64](space, worker, 2*n) {
			largest[i] = max(largest[i], exponent)
		}
	}
	a.Comm.Allreduce(comm.Bytes(largest), comm.MaxInt)
	for i := 0; symmetric && i < n; i++ {
		largest[i] = max(largest[i], largest[n+i])
		largest[n+i] = largest[i]
	}
	return largest, nil
}

// CheckFinite returns an error that names the first NaN or Inf among this rank's values. It is local.
func CheckFinite[T sparse.Scalar](a *sparse.Distributed, values []T, what string) error {
	for line := range a.Count() {
		for e, value := range values[a.Start[line]:a.Start[line+1]] {
			if value-value != 0 {
				return fault.New(fault.NotFinite, "%s in %s, %s is NaN or Inf",
					what, a.Name(a.First+line, sparse.AsLine), a.Name(int(a.Line(line)[e]), sparse.AsIndex))
			}
		}
	}
	return nil
}

// surveyLines returns the first line that holds NaN or Inf, or the number of all local lines.
func surveyLines[T sparse.Scalar](s *Scaling, rows sparse.Positions, lines route.Lines, values []T, largest []int64) int {
	ofLine, ofIndex := s.Sides(rows.Flipped)
	inLine, inIndex := sides(largest, rows.Flipped)
	reals := work.Reals[T]()
	for line := lines.First; line < lines.End; line++ {
		i := rows.First + line
		parts := cast.Slice[uint64](values[rows.Start[line]:rows.Start[line+1]])
		own, highest, top := int64(ofLine[i])-exponentBias, inLine[i], uint64(0)
		for e, j := range rows.Line(line) {
			if bits := max(parts[reals*e]<<1, parts[reals*e+reals-1]<<1); bits != 0 {
				exponent := int64(bits>>53) + own + int64(ofIndex[j])
				top, highest, inIndex[j] = max(top, bits), max(highest, exponent), max(inIndex[j], exponent)
			}
		}
		if top>>53 == notFinite {
			return line
		}
		inLine[i] = highest
	}
	return rows.Count()
}

// surveyWholeLines is surveyLines for an unscaled symmetric matrix with both triangles, whose columns repeat its rows.
// Values that break that promise are found when they are loaded.
func surveyWholeLines[T sparse.Scalar](rows *sparse.Rows, lines route.Lines, values []T, largest []int64) int {
	for line := lines.First; line < lines.End; line++ {
		switch bits := math.Float64bits(dense.Largest(values[rows.Start[line]:rows.Start[line+1]])) << 1; {
		case bits>>53 == notFinite:
			return line
		case bits != 0:
			largest[rows.First+line] = int64(bits>>53) - exponentBias
		}
	}
	return rows.Count()
}
