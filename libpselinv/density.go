package main

// #include "bridge.h"
import "C"

import (
	"cmp"
	"fmt"
	"slices"
	"unsafe"

	"github.com/pselinv/pselinv/internal/density"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
)

//export pselinvGoDensityAnalyse
func pselinvGoDensityAnalyse(token C.uintptr_t, pattern *C.pselinv_pattern, options *C.pselinv_options, team, ranksPerPole C.int) C.int {
	return collectiveCall(token, func(p *plan) error {
		a := &arguments{call: "pselinv_density_analyse"}
		given := a.pattern(pattern, "pattern")
		settings := density.Options{Team: int(team), RanksPerPole: int(ranksPerPole), Solver: a.options(options, given.N)}
		settings.Progress, settings.Solver.Progress = settings.Solver.Progress, nil
		return p.withThreads(a, &settings.Solver.Threads, func() error {
			if err := p.engine.Analyse(given, settings); err != nil {
				p.closeEngine()
				return err
			}
			p.Close()
			p.densityN = given.N
			return nil
		})
	})
}

func (p *plan) closeEngine() {
	p.engine.Close()
	p.densityN = 0
}

//export pselinvGoDensity
func pselinvGoDensity(token C.uintptr_t, scalar C.int, request *C.pselinv_density_request, count C.int,
	channels *C.pselinv_density_channel, result *C.pselinv_density_result) C.int {
	return collectiveCall(token, func(p *plan) error {
		return byScalar(scalar, densityAs[float64], densityAs[complex128])(p, request, int(count), channels, result)
	})
}

func densityAs[T sparse.Scalar](p *plan, request *C.pselinv_density_request, count int, channels *C.pselinv_density_channel,
	result *C.pselinv_density_result) error {
	a := typedCall[T]("pselinv_density")
	if p.densityN == 0 {
		a.fail(fault.Sequence, "call pselinv_density_analyse first")
	}
	given := readStruct(a, request, "request")
	a.oneOf(given.method, "request.method", C.PSELINV_METHOD_AUTO, C.PSELINV_METHOD_POLES, C.PSELINV_METHOD_DENSE)
	list := channelsOf[T](a, channels, count, p.engine.Entries(), given.identity_overlap != 0)
	if result != nil {
		sized(a, result, "result")
	}
	return a.then(p, func() error {
		report, err := density.Step(p.engine, density.Request{
			Electrons: float64(given.electrons), Temperature: float64(given.temperature), Spin: float64(given.occupancy),
			FixedMu: given.fixed_mu != 0, Mu: float64(given.mu), Accuracy: float64(given.accuracy),
			Tolerance: float64(given.electron_tolerance), Method: density.Method(given.method), Poles: int(given.poles),
		}, list)
		if err == nil {
			setOptional(result, C.pselinv_density_result{
				size: C.sizeof_pselinv_density_result, mu: C.double(report.Mu), electrons: C.double(report.Electrons),
				band_energy: C.double(report.BandEnergy), entropy_term: C.double(report.EntropyTerm()), accuracy: C.double(report.Error),
				inversions: C.int64_t(report.Inversions), inertia_counts: C.int64_t(report.Counts),
				peak_bytes: C.int64_t(report.PeakBytes), method: C.int(report.Method), poles: C.int(report.Poles),
			})
		}
		return err
	})
}

func channelsOf[T sparse.Scalar](a *arguments, channels *C.pselinv_density_channel, count, slots int,
	identity bool) (list []density.Channel[T]) {
	if count < 1 {
		a.fail(fault.Argument, "count is %d, but must be at least 1", count)
		return nil
	}
	all := hostArray[C.pselinv_density_channel](a, unsafe.Pointer(channels), count, "channels")
	var arrays []namedArray
	for i := 0; i < count && a.err == nil; i++ {
		name := fmt.Sprintf("channels[%d]", i)
		given := readStruct(a, &all[i], name)
		view := func(pointer unsafe.Pointer, field string, output bool) []T {
			if output && pointer == nil {
				return nil
			}
			values := hostArray[T](a, pointer, slots, name+field)
			arrays = append(arrays, namedArray{name + field, comm.Bytes(values), output})
			return values
		}
		channel := density.Channel[T]{H: view(given.h, ".h", false), Identity: identity, Weight: float64(given.weight)}
		if !identity {
			channel.S = view(given.s, ".s", false)
		}
		channel.DM, channel.EDM, channel.FDM = view(given.dm, ".dm", true), view(given.edm, ".edm", true), view(given.fdm, ".fdm", true)
		list = append(list, channel)
	}
	a.separate(arrays)
	return list
}

type namedArray struct {
	name   string
	bytes  []byte
	output bool
}

func (n namedArray) start() uintptr { return uintptr(unsafe.Pointer(unsafe.SliceData(n.bytes))) }

// separate fails if an output overlaps another array. All have one length, so only neighbours need comparing.
func (a *arguments) separate(arrays []namedArray) {
	slices.SortStableFunc(arrays, func(x, y namedArray) int { return cmp.Compare(x.start(), y.start()) })
	for i := 1; i < len(arrays); i++ {
		if x, y := arrays[i-1], arrays[i]; (x.output || y.output) && y.start()-x.start() < uintptr(len(x.bytes)) {
			a.fail(fault.Argument, "%s overlaps %s", x.name, y.name)
		}
	}
}
