package density

import (
	"fmt"
	"math"

	"github.com/pselinv/pselinv/internal/density/eigen"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/env"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/host"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

// Method is a route to the density matrix.
type Method int

// The methods.
const (
	Auto  Method = iota // the route that PSELINV_DENSITY_METHOD names, or else the one predicted to be faster
	Poles               // a sum of selected inverses
	Dense               // diagonalisation
)

var methodNames = [...]string{Auto: "auto", Poles: "poles", Dense: "dense"}

func (m Method) String() string { return methodNames[m] }

// ParseMethod is the inverse of String.
func ParseMethod(name string) (Method, error) {
	for m, known := range methodNames {
		if name == known {
			return Method(m), nil
		}
	}
	return Auto, fault.New(fault.Argument, "the method is %q; it must be auto, poles or dense", name)
}

const methodVariable = "PSELINV_DENSITY_METHOD"

// Pinned returns the route that the caller or the environment insists on, or Auto. The first rank's environment counts.
func Pinned(c comm.Comm, asked Method) (method Method, err error) {
	if asked != Auto {
		return asked, nil
	}
	if name := env.Get(methodVariable); name != "" && c.Rank() == 0 {
		if method, err = ParseMethod(name); err != nil {
			err = fmt.Errorf("%s: %w", methodVariable, err)
		}
	}
	if !eigen.Available {
		method = Poles
	}
	return DecideOne(c, func() Method { return method }), comm.Agree(c, err)
}

// Job describes a step, for the choice of its route.
type Job struct {
	Channels, Matrices int // the latter for each channel
	Complex, Identity  bool
	Filling            float64 // the part of the levels that is occupied
	Poles              int
}

// The speeds of one core of the kind that eigen.Predict is calibrated on, so that the two predictions compare.
const (
	poleFlops    = 90e9
	entrySeconds = 25e-9 // for each entry of a pole: shifting, moving, checking and summing it
	countsWorth  = 3     // the inertia counts of a step, in poles
	fitSeconds   = 2e-5  // times the cube of the poles, to place them
	parallelGain = 0.85  // the speed grows as this power of the cores in a pole group
)

// denseSeconds predicts the dense route on the first pole group. It is +Inf if that does not fit.
func (s *System) denseSeconds(job Job) float64 {
	n := int(s.pattern.N)
	cost := eigen.Predict(eigen.Problem{N: n, Entries: s.entries(), Occupied: int(job.Filling*float64(n)) + 1, Matrices: job.Matrices,
		Threads: s.Options.Threads, Complex: job.Complex, Identity: job.Identity})
	each := int64((job.Channels + s.Group.Size() - 1) / s.Group.Size())
	free := host.MemoryShare(s.All)
	if n > eigen.LargestN || float64(each*cost.KeptBytes) > s.KeptShare*float64(free) || each*cost.Bytes > min(free, room(&s.arena)) {
		return math.Inf(1)
	}
	return float64(each) * cost.Seconds
}

// poleSeconds predicts the pole route from the flops of one complex symmetric inversion.
func (s *System) poleSeconds(job Job, flops float64) float64 {
	seconds := flops/poleFlops + float64(s.entries())*entrySeconds
	if job.Complex {
		seconds *= 2
	}
	rounds := math.Ceil(float64((job.Poles+countsWorth)*job.Channels) / float64(s.Groups()))
	cores := float64(s.Group.Size() * max(s.Options.Threads, 1))
	return max(rounds, 2)*seconds/math.Pow(cores, parallelGain) + fitSeconds*math.Pow(float64(job.Poles), 3)
}

func (s *System) entries() int64 {
	return comm.ReduceInt(s.Group, int64(len(s.rows.Index)), comm.SumInt)
}

// leastFlops bounds an inversion's flops from below with no analysis: no column of the factor is shorter than the matrix's.
func (s *System) leastFlops() float64 {
	n := float64(s.pattern.N)
	length := float64(s.entries()) / n / 2
	return 12 * n * length * length
}

// flops analyses the pattern, and returns the flops of one complex symmetric inversion.
func (s *System) flops() (float64, error) {
	err := comm.Agree(s.All, s.analyse(symmetricUse))
	flops := s.symmetric.stats.FactorFlops + s.symmetric.stats.InvertFlops
	if !s.symmetric.options.Complex {
		flops *= 4
	}
	return flops, err
}

// Choose returns the route that is predicted to be faster for a system that serves both.
func (s *System) Choose(job Job) (Method, error) {
	return choose(s.All, job, s, func() (*System, error) { return s, nil })
}

// choose picks one route for all teams. It spares the analysis where even the least work of the poles loses.
func choose(world comm.Comm, job Job, forDense *System, forPoles func() (*System, error)) (Method, error) {
	least := forDense.poleSeconds(job, forDense.leastFlops())
	seconds := largest(world, forDense.denseSeconds(job), least)
	switch {
	case math.IsInf(seconds[0], 1):
		return Poles, nil
	case seconds[0] < seconds[1]:
		return Dense, nil
	}
	s, err := forPoles()
	flops := 0.0
	if err == nil {
		flops, err = s.flops()
	}
	if err = comm.Agree(world, err); err != nil {
		return Auto, err
	}
	if seconds[0] < largest(world, s.poleSeconds(job, flops))[0] {
		return Dense, nil
	}
	return Poles, nil
}

// room returns what the limits leave to an arena.
func room(arena *offheap.Arena) int64 {
	left := int64(math.MaxInt64)
	for ; arena != nil; arena = arena.Parent {
		if arena.Limit > 0 {
			left = min(left, arena.Limit-arena.Bytes())
		}
	}
	return left
}
