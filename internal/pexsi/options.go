package pexsi

import (
	"math"

	"github.com/pselinv/pselinv/internal/analysis/order"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
)

// Options has the memory layout of PPEXSIOptions; c_pexsi_interface.h describes the fields. Hosts leave those that
// a routine does not read unset, so each routine checks only its own.
type Options struct {
	Spin, Temperature, Gap, DeltaE                           float64
	NumPole, IsInertiaCount, MaxPEXSIIter                    int32
	MuMin0, MuMax0, Mu0                                      float64
	MuInertiaTolerance, MuInertiaExpansion, MuPEXSISafeGuard float64
	NumElectronPEXSITolerance                                float64
	MatrixType, IsSymbolicFactorize, IsConstructCommPattern  int32
	Solver, SymmetricStorage, Ordering, RowOrdering          int32
	NpSymbFact, Symmetric, Transpose                         int32
	Method, NPoints, Verbosity, IFlag                        int32
}

// DefaultOptions returns the defaults of PEXSI 2.0, but for muInertiaTolerance. ELSI reads that field itself: it counts
// eigenvalues only in a bracket wider than this, and draws a straight line through two points of what is left. At room
// temperature, 0.01 hartree puts them within a few kT of each other, where a line fits. DFTB+ has no way to set it.
func DefaultOptions() Options {
	return Options{
		Spin: 2, Temperature: 0.0019, DeltaE: 10,
		NumPole: 20, IsInertiaCount: 1, MaxPEXSIIter: 3,
		MuMin0: -10, MuMax0: 10,
		MuInertiaTolerance: 0.01, MuInertiaExpansion: 0.3, MuPEXSISafeGuard: 0.05, NumElectronPEXSITolerance: 1e-7,
		IsSymbolicFactorize: 1, IsConstructCommPattern: 1, NpSymbFact: 1, Symmetric: 1,
		Method: 3, NPoints: 2, Verbosity: 1,
	}
}

// orDefaults lets a rank whose options are a null pointer get as far as telling the others.
func orDefaults(o *Options) (*Options, error) {
	if o == nil {
		return new(DefaultOptions()), fault.New(fault.Argument, "options is a null pointer")
	}
	return o, nil
}

// orderings lists the methods by PEXSI's number. The last three need solver 1.
var orderings = []order.Method{order.Auto, order.Metis, order.AMD, order.Natural, order.AMD, order.Auto, order.Auto}

func (o *Options) ordering() (order.Method, error) {
	if o.Solver != 0 && o.Solver != 1 {
		return 0, unsupported("solver", o.Solver, "0 or 1")
	}
	if o.Ordering < 0 || o.Ordering > 3+3*o.Solver {
		return 0, unsupported("ordering", o.Ordering, "0 to 3, or with solver 1 up to 6")
	}
	return orderings[o.Ordering], nil
}

func unsupported(name string, value any, allowed string) error {
	return fault.New(fault.Argument, "options.%s is %v; it must be %s", name, value, allowed)
}

// check is the arguments of a call: the numbers that ranks must share, and the first fault among them.
type check struct {
	arguments []comm.Argument
	err       error
}

func (c *check) share(name string, number float64) float64 {
	if math.IsNaN(number) || math.IsInf(number, 0) {
		c.fail(fault.New(fault.Argument, "%s is %g", name, number))
	}
	c.arguments = append(c.arguments, comm.Float(name, number))
	return number
}

func (c *check) flag(name string, condition bool) bool {
	c.arguments = append(c.arguments, comm.Flag(name, condition))
	return condition
}

// option shares an option, and notes a fault unless it is valid.
func (c *check) option(name string, number float64, valid bool, allowed string) float64 {
	if !valid {
		c.fail(unsupported(name, number, allowed))
	}
	return c.share("options."+name, number)
}

func (c *check) fail(err error) {
	if c.err == nil {
		c.err = err
	}
}

func (c *check) positive(name string, number float64) float64 {
	return c.option(name, number, number > 0, "positive")
}

func (c *check) notNegative(name string, number float64) float64 {
	return c.option(name, number, number >= 0, "zero or more")
}

// target is the part of a rule that interpolation reads too.
func (c *check) target(o *Options, electrons float64) rule {
	return rule{
		Temperature: c.positive("temperature", o.Temperature),
		Electrons:   c.share("numElectronExact", electrons),
		Tolerance:   c.notNegative("numElectronPEXSITolerance", o.NumElectronPEXSITolerance),
	}
}

func (c *check) expansion(o *Options, electrons float64) rule {
	r := c.target(o, electrons)
	r.Poles, r.DeltaE = int(c.positive("numPole", float64(o.NumPole))), c.positive("deltaE", o.DeltaE)
	return r
}

// contourRule ignores spin and method, as PEXSI does: hosts make up for the spin of 2.
func (c *check) contourRule(o *Options, electrons float64) rule {
	r := c.expansion(o, electrons)
	r.Spin, r.Gap = 2, c.notNegative("gap", o.Gap)
	c.fail(r.validate())
	return r
}

// methodRule reads the method for its accuracy alone, since a rational fit reaches any with the fewest poles.
func (c *check) methodRule(o *Options, electrons float64) rule {
	r := c.expansion(o, electrons)
	r.Method = int(c.option("method", float64(o.Method), o.Method >= 1 && o.Method <= 3, "1, 2 or 3"))
	r.Spin = c.positive("spin", o.Spin)
	c.fail(r.validate())
	return r
}

// maxPoints keeps a garbled nPoints from being allocated.
const maxPoints = 1 << 20

func (c *check) points(o *Options) int {
	return int(c.option("nPoints", float64(o.NPoints), o.NPoints >= 1 && o.NPoints <= maxPoints, "from 1 to 2^20"))
}

func (c *check) bracket(o *Options) Bracket {
	return Bracket{Low: c.share("options.muMin0", o.MuMin0), High: c.option("muMax0", o.MuMax0, o.MuMax0 >= o.MuMin0, "at least muMin0")}
}
