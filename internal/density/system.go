package density

import (
	"math"
	"sync/atomic"

	"github.com/pselinv/pselinv/internal/solver"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

// System is pencils on one pattern, of which every pole group holds a copy. Unless it says otherwise, a method is
// collective over all ranks, takes the same arguments on all, and returns the same result or error on all.
type System struct {
	*Ranks
	// Options steer analyses still to be made. Symmetric, Complex and Prepare are unread.
	Options solver.Options
	// KeptShare is the part of the rank's free memory that inverses or eigenvectors may take, to be used again.
	KeptShare float64
	// Inversions and Counts tally the shifts at which each pencil was inverted, or its inertia counted.
	Inversions, Counts int

	observer Observer
	stop     *interrupter
	arena    offheap.Arena // holds all that goes when the pattern changes

	pattern            sparse.Pattern // its Checked rows are the owner's
	rows               *sparse.Rows
	diagonal           []int64      // the slot of each local diagonal entry, or −1
	scratch            []complex128 // a shifted matrix
	half               *half        // nil until the first inversion
	symmetric, general analysis

	width    int // real numbers to a value
	identity bool
	pencils  []pencil
	checked  bool // the pencils are finite and Hermitian

	levels  levels
	store   store
	spectra *spectra // nil unless diagonalised
}

// Values are a rank's slots of one pencil. S is unread if it is the identity.
type Values struct {
	H, S   []float64
	Weight float64
}

// pencil is Values, and what is known of them.
type pencil struct {
	Values
	overlap
	isReal   bool      // H and S have no imaginary parts
	inverses []inverse // one for each of the store's shifts
}

// Observer hears of a system's work. Every rank gets the same warnings.
type Observer interface {
	// Warn reports that a result may be less accurate than asked for, or that an argument was overruled.
	Warn(format string, args ...any)
	// Note reports a step, at level 1, or a detail, at level 2.
	Note(level int, format string, args ...any)
	// Progress reports the part of a phase that is done.
	Progress(phase string, done float64)
}

// New returns an empty system, whose memory counts in parent. It is local.
func New(ranks *Ranks, parent *offheap.Arena, observer Observer) *System {
	return &System{Ranks: ranks, observer: observer, stop: new(interrupter), arena: offheap.Arena{Parent: parent}}
}

// Close frees everything but the ranks. It is local.
func (s *System) Close() {
	s.Forget()
	s.symmetric.close()
	s.general.close()
	s.arena.Free()
	s.rows, s.diagonal, s.scratch, s.half, s.pencils = nil, nil, nil, nil, nil
}

// SetPattern starts afresh on a pattern whose Checked rows outlive their use here. It is local.
func (s *System) SetPattern(pattern sparse.Pattern) {
	s.Close()
	s.pattern, s.rows = pattern, pattern.Checked
}

// SetValues borrows the pencils until the next call of it or of Forget. It is local.
func (s *System) SetValues(isComplex, identity bool, values ...Values) {
	s.Forget()
	width := 1
	if isComplex {
		width = 2
	}
	if width != s.width || identity != s.identity || len(values) != len(s.pencils) {
		s.width, s.identity, s.pencils = width, identity, make([]pencil, len(values))
	}
	for c, v := range values {
		s.pencils[c].Values = v
	}
}

// Forget drops the pencils and all that followed from H. What is known of S stays, since a self-consistent loop
// does not change it. It is local.
func (s *System) Forget() {
	s.DropInverses()
	s.dropSpectra()
	s.checked, s.levels = false, nil
	for c := range s.pencils {
		s.pencils[c].Values = Values{}
	}
}

func (s *System) isComplex() bool { return s.width == 2 }

// interrupter carries a request to stop from any goroutine to the running call.
type interrupter struct {
	asked   atomic.Bool
	running atomic.Pointer[solver.Plan]
}

func (i *interrupter) interrupt() {
	i.asked.Store(true)
	if plan := i.running.Load(); plan != nil {
		plan.Interrupt()
	}
}

// agree returns fault.Interrupted on all ranks if any of them was asked to stop.
func (i *interrupter) agree(c comm.Comm) error {
	if comm.Any(c, i.asked.Load()) {
		return fault.New(fault.Interrupted, "the call was interrupted")
	}
	return nil
}

// Resize gives *buffer n elements, keeping it if it has them. It is local.
func Resize[E any](arena *offheap.Arena, buffer *[]E, n int) (err error) {
	if len(*buffer) != n {
		offheap.Release(arena, *buffer)
		*buffer, err = offheap.Make[E](arena, n)
	}
	return err
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// largest returns each value's maximum over the ranks.
func largest(c comm.Comm, values ...float64) []float64 {
	c.Allreduce(comm.Bytes(values), comm.MaxFloat)
	return values
}
