package density

import (
	"cmp"
	"math"
	"slices"

	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/density/poles"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/cast"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

// step is the arguments of a Step, as real numbers.
type step struct {
	*Engine
	Request
	job    Job
	values []Values
	out    []Matrices[float64]
	wanted [][3]bool
}

// Step finds μ and fills the matrices of the team's channels. A result that misses the accuracy or the electron count is an error.
func Step[T sparse.Scalar](e *Engine, request Request, channels []Channel[T]) (report Report, err error) {
	s := step{Engine: e, job: Job{Channels: len(channels), Complex: dense.IsComplex[T]()}}
	for _, c := range channels {
		s.values = append(s.values, Values{cast.Slice[float64](c.H), cast.Slice[float64](c.S), c.Weight})
		s.out = append(s.out, Matrices[float64]{cast.Slice[float64](c.DM), cast.Slice[float64](c.EDM), cast.Slice[float64](c.FDM)})
		s.job.Identity = s.job.Identity || c.Identity
	}
	if slices.ContainsFunc(channels, func(c Channel[T]) bool { return c.Identity != s.job.Identity }) {
		err = fault.New(fault.Argument, "S is the identity in some channels only")
	}
	defer fault.Recover(&err)
	e.stop.asked.Store(false)
	e.collector.warnings = nil
	if err = s.agree(request, err); err != nil {
		return Report{}, err
	}
	if report, err = s.run(); err != nil {
		for _, matrices := range s.out {
			for _, matrix := range matrices.List() {
				for k := range matrix {
					matrix[k] = math.NaN()
				}
			}
		}
		return Report{}, err
	}
	report.PeakBytes, report.Warnings = e.arena.Peak(), e.collector.warnings
	return report, nil
}

func (s *step) width() int {
	if s.job.Complex {
		return 2
	}
	return 1
}

// agree checks the arguments, and finds out which matrices are wanted.
func (s *step) agree(request Request, err error) error {
	request, shared, invalid := request.checked()
	s.Request, err = request, cmp.Or(err, invalid)
	switch {
	case s.whole == nil:
		err = fault.New(fault.Sequence, "there is no pattern: analyse one first")
	case len(s.values) == 0:
		err = fault.New(fault.Argument, "a step needs at least one channel")
	}
	if err = comm.Agree(s.world, err, shared...); err != nil {
		return err
	}
	length := s.Entries() * s.width()
	shared = []comm.Argument{comm.Int("the number of channels", len(s.values)), comm.Flag("the scalar type", s.job.Complex),
		comm.Flag("whether S is the identity", s.job.Identity)}
	for c, v := range s.values {
		shared = append(shared, comm.Float("a channel's weight", v.Weight))
		if !(v.Weight >= 0 && finite(v.Weight)) {
			err = fault.New(fault.Argument, "the weight of a channel is %g; it must be finite and not negative", v.Weight)
		} else if len(v.H) != length || !s.job.Identity && len(v.S) != length {
			err = fault.New(fault.Argument, "H or S lacks one value for each of the %d local entries", s.Entries())
		} else if s.job.Identity {
			s.values[c].S = nil
		}
	}
	if err = comm.Agree(s.team, err, shared...); err == nil {
		err = s.findWanted(length)
	}
	return comm.Agree(s.world, err)
}

func (s *step) findWanted(length int) (err error) {
	given := make([]int64, 3*len(s.out))
	for c, matrices := range s.out {
		for which, matrix := range matrices.List() {
			given[3*c+which] = int64(len(matrix))
		}
	}
	s.team.Allreduce(comm.Bytes(given), comm.MaxInt)
	s.wanted = make([][3]bool, len(s.out))
	for c, matrices := range s.out {
		count := 0
		for which, matrix := range matrices.List() {
			if s.wanted[c][which] = given[3*c+which] > 0; !s.wanted[c][which] {
				continue
			}
			if count++; len(matrix) != length {
				err = fault.New(fault.Argument, "an output lacks one slot for each of the %d local entries", s.Entries())
			}
		}
		s.job.Matrices = max(s.job.Matrices, count)
	}
	return err
}

func (s *step) run() (Report, error) {
	method, err := Pinned(s.world, s.Method)
	if err != nil {
		return Report{}, err
	}
	s.whole.SetValues(s.job.Complex, s.job.Identity, s.values...)
	defer s.whole.Forget()
	q, err := s.whole.newSearch(s.world, s.Request, nil)
	if err != nil {
		return Report{}, err
	}
	chosen := method
	if method == Auto {
		if chosen, err = s.choose(q.capacity); err != nil {
			return Report{}, err
		}
	}
	if chosen == Dense {
		// The prediction of memory may have been too kind.
		if report, err := s.diagonalise(q); method == Dense || fault.CodeOf(err) != fault.Memory {
			return report, err
		}
		s.whole.dropSpectra()
	}
	return s.sumPoles()
}

// typicalDepth is the depth of a valence band at room temperature, in units of T. The poles grow only as its logarithm.
const typicalDepth = 1000

func (s *step) choose(capacity float64) (Method, error) {
	s.job.Filling, s.job.Poles = s.Electrons/s.spin()/capacity, poles.Count(typicalDepth, s.tolerance(s.Electrons)/capacity)
	if s.FixedMu {
		s.job.Filling = 0.5
	}
	return choose(s.world, s.job, s.whole.System, func() (*System, error) {
		l, err := s.forPoles(s.job)
		if err != nil {
			return nil, err
		}
		return l.System, nil
	})
}

func (s *step) diagonalise(q *search) (Report, error) {
	if err := comm.Agree(s.world, s.whole.Diagonalise()); err != nil {
		return Report{}, err
	}
	found, weigh := q.solve()
	if err := s.judge(found.Error); err != nil {
		return Report{}, err
	}
	err := comm.Agree(s.world, s.whole.Apply(weigh, s.spin(), s.out))
	return Report{Findings: found, Method: Dense, RanksPerPole: s.team.Size()}, err
}

func (s *step) sumPoles() (report Report, err error) {
	l, err := s.forPoles(s.job)
	out, copies := s.out, offheap.Arena{Parent: &s.arena}
	defer copies.Free()
	if err == nil && l.spread != nil {
		defer l.Forget()
		out, err = s.spreadValues(l, &copies)
	}
	if err = comm.Agree(s.world, err); err != nil {
		return report, err
	}
	// The scalars need the occupations as accurate as DM does.
	judged := slices.Clone(s.wanted)
	for c := range judged {
		judged[c][0] = true
	}
	l.Inversions, l.Counts = 0, 0
	q, err := l.newSearch(s.world, s.Request, judged)
	if err != nil {
		return report, err
	}
	expansion, found, err := q.run(&s.hints)
	if err == nil {
		err = s.judgePoles(q, found)
	}
	if err == nil && s.job.Matrices > 0 {
		err = l.Sum(expansion, s.spin(), out)
	}
	if err = comm.Agree(s.world, err); err != nil {
		s.hints = Hints{}
		return report, err
	}
	for c := 0; c < len(out) && l.spread != nil; c++ {
		for which, matrix := range out[c].List() {
			if s.wanted[c][which] {
				l.spread.back(comm.Bytes(matrix), comm.Bytes(s.out[c].List()[which]), 8*s.width())
			}
		}
	}
	s.collector.Progress("poles", 1)
	work := largest(s.world, float64(l.Inversions), float64(l.Counts))
	return Report{Findings: found, Method: Poles, Poles: len(expansion.Shifts), Inversions: int(work[0]), Counts: int(work[1]),
		RanksPerPole: l.Group.Size()}, nil
}

// spreadValues gives each pole group a copy of the pencils, and returns the places for its sums.
func (s *step) spreadValues(l *layout, arena *offheap.Arena) (out []Matrices[float64], err error) {
	take := func(wanted bool) (array []float64) {
		if wanted && err == nil {
			array, err = offheap.Make[float64](arena, l.spread.entries()*s.width())
		}
		return array
	}
	var values []Values
	for c, v := range s.values {
		values = append(values, Values{take(true), take(!s.job.Identity), v.Weight})
		out = append(out, Matrices[float64]{take(s.wanted[c][0]), take(s.wanted[c][1]), take(s.wanted[c][2])})
	}
	if err = comm.Agree(s.team, err); err != nil {
		return nil, err
	}
	for c, v := range s.values {
		if l.spread.out(comm.Bytes(v.H), comm.Bytes(values[c].H), 8*s.width()); !s.job.Identity {
			l.spread.out(comm.Bytes(v.S), comm.Bytes(values[c].S), 8*s.width())
		}
	}
	l.SetValues(s.job.Complex, s.job.Identity, values...)
	return out, nil
}

// judgePoles returns an error that says why the search fell short, if it did.
func (s *step) judgePoles(q *search, found Findings) (err error) {
	if s.world.Rank() == 0 && len(q.evidence) > 0 {
		b, count := q.budget(q.evidence), math.Abs(q.errors.lack)+q.errors.noise
		limited := len(q.evidence) == s.Poles && q.fit.Misfit > 1
		switch tolerance := s.tolerance(b.electrons); {
		case limited && (q.errors.fit > s.accuracy() || count > tolerance):
			err = fault.New(fault.Inaccurate, "%d poles are too few: they may leave %.0e in the matrices, where the accuracy is %g, and %.0e in the electron count, where the tolerance is %g",
				s.Poles, found.Error, s.accuracy(), count, tolerance)
		case math.Abs(q.errors.lack) > max(tolerance, 2*q.errors.noise, q.errors.rounding) || s.Tolerance > 0 && math.Abs(q.errors.lack) > tolerance:
			err = fault.New(fault.Inaccurate, "the electron count is %.0e off, and the tolerance is %g: rounding allows no better at this temperature",
				math.Abs(q.errors.lack), tolerance)
		}
	}
	if err = comm.Agree(s.world, err); err != nil {
		return err
	}
	return s.judge(found.Error)
}

// judge takes the estimate for a result that only rounding can have spoilt.
func (s *step) judge(estimate float64) error {
	const cause = "S is ill-conditioned, or the temperature very low"
	switch {
	case estimate <= s.accuracy():
		return nil
	case s.Lenient && s.Accuracy == 0 && estimate <= loosestAccuracy:
		s.collector.Warn("the matrices may be accurate only to %.0e: %s", estimate, cause)
		return nil
	}
	return fault.New(fault.Inaccurate, "rounding may leave an error of %.0e in the matrices, and the accuracy is %g: %s, or the accuracy too strict", estimate, s.accuracy(), cause)
}
