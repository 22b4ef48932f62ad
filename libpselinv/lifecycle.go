package main

// #include "bridge.h"
import "C"

import (
	"unsafe"

	"github.com/pselinv/pselinv/internal/solver"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/host"
	"github.com/pselinv/pselinv/internal/sys/mpi"
)

//export pselinvGoCreate
func pselinvGoCreate(handle unsafe.Pointer, token *C.uintptr_t) C.int {
	return createPlan(token, func() (comm.Comm, error) { return mpi.FromC(handle) })
}

//export pselinvGoCreateFortran
func pselinvGoCreateFortran(handle C.int, token *C.uintptr_t) C.int {
	return createPlan(token, func() (comm.Comm, error) { return mpi.FromFortran(int(handle)) })
}

func createPlan(token *C.uintptr_t, duplicate func() (comm.Comm, error)) C.int {
	setOptional(token, 0)
	return statusOf(func() error {
		c, err := duplicate()
		if err != nil {
			return err
		}
		a := arguments{call: "pselinv_create"}
		a.require(unsafe.Pointer(token), "plan")
		if err := a.agree(c); err != nil {
			c.Free()
			return err
		}
		*token = newPlan(c).issueToken()
		return nil
	})
}

//export pselinvGoDestroy
func pselinvGoDestroy(token C.uintptr_t) C.int {
	if token == 0 {
		return C.PSELINV_SUCCESS
	}
	return localCall(token, func(p *plan) error {
		plansByToken.Delete(token)
		p.destroy()
		return nil
	})
}

//export pselinvGoAnalyse
func pselinvGoAnalyse(token C.uintptr_t, pattern, extra *C.pselinv_pattern, options *C.pselinv_options) C.int {
	return collectiveCall(token, func(p *plan) error {
		a := &arguments{call: "pselinv_analyse"}
		ofA := a.pattern(pattern, "pattern")
		var ofExtra *sparse.Pattern
		if extra != nil {
			ofExtra = new(a.pattern(extra, "extra"))
		}
		return p.analyse(a, ofA, ofExtra, a.options(options, ofA.N))
	})
}

func (p *plan) analyse(a *arguments, pattern sparse.Pattern, extra *sparse.Pattern, options solver.Options) error {
	return p.withThreads(a, &options.Threads, func() error {
		err := p.Analyse(pattern, extra, options)
		if err == nil {
			p.closeEngine()
		}
		return err
	})
}

// withThreads turns a wish for threads into this rank's share, and keeps that for later calls if the analysis succeeds.
func (p *plan) withThreads(a *arguments, threads *int, analyse func() error) error {
	return a.then(p, func() error {
		*threads = host.Threads(p.comm, *threads)
		defer host.Enter(*threads)()
		err := analyse()
		if err == nil {
			p.threads = *threads
		}
		return err
	})
}

//export pselinvGoSetTolerance
func pselinvGoSetTolerance(token C.uintptr_t, tolerance C.double) C.int {
	return collectiveCall(token, func(p *plan) error {
		a := arguments{call: "pselinv_set_tolerance"}
		return a.then(p, func() error { return p.SetTolerance(float64(tolerance)) })
	})
}

//export pselinvGoEntries
func pselinvGoEntries(token C.uintptr_t, selection C.int, entries *C.int64_t) C.int {
	return localCall(token, func(p *plan) error {
		a := arguments{call: "pselinv_entries"}
		if which := a.selection(selection); a.require(unsafe.Pointer(entries), "entries") && a.err == nil {
			if *entries = C.int64_t(p.Entries(which)); p.densityN > 0 && which == solver.Transposed {
				*entries = C.int64_t(p.engine.Entries())
			}
		}
		return a.err
	})
}

//export pselinvGoRelease
func pselinvGoRelease(token C.uintptr_t) C.int {
	return localCall(token, func(p *plan) error {
		p.Release()
		return nil
	})
}

//export pselinvGoAgree
func pselinvGoAgree(token C.uintptr_t, status C.int, message *C.char) C.int {
	return collectiveCall(token, func(p *plan) error {
		a := arguments{call: "pselinv_agree"}
		var mine error
		if status < C.PSELINV_SUCCESS || status > C.PSELINV_ERROR_INTERRUPTED {
			a.fail(fault.Argument, "%d is not a status", status)
		} else if status != C.PSELINV_SUCCESS {
			mine = fault.New(fault.Code(status), "%s", C.GoString(message))
		}
		return a.then(p, func() error { return comm.Agree(p.comm, mine) })
	})
}

//export pselinvGoInterrupt
func pselinvGoInterrupt(token C.uintptr_t) C.int {
	return statusOf(func() error {
		p, err := planOf(token)
		if err == nil {
			p.Interrupt()
			p.engine.Interrupt()
		}
		return err
	})
}

//export pselinvGoGetStats
func pselinvGoGetStats(token C.uintptr_t, stats *C.pselinv_stats) C.int {
	return localCall(token, func(p *plan) error {
		a := arguments{call: "pselinv_get_stats"}
		known := p.Stats()
		if p.densityN > 0 {
			known = solver.Stats{N: p.densityN, Threads: p.threads}
		}
		if sized(&a, stats, "stats") {
			*stats = statsOf(known)
		}
		return a.err
	})
}
