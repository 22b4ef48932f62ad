package main

// #include "bridge.h"
import "C"

import (
	"cmp"
	"unsafe"

	"github.com/pselinv/pselinv/internal/analysis/order"
	"github.com/pselinv/pselinv/internal/analysis/schedule"
	"github.com/pselinv/pselinv/internal/solver"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/fault"
)

// pattern checks what is needed to view the arrays safely. The solver checks their contents.
func (a *arguments) pattern(pointer *C.pselinv_pattern, name string) sparse.Pattern {
	given := readStruct(a, pointer, name)
	a.oneOf(given.pointer_bits, name+".pointer_bits", 0, 32, 64)
	a.oneOf(given.index_bits, name+".index_bits", 0, 32, 64)
	a.oneOf(given.base, name+".base", 0, 1)
	a.oneOf(given.format, name+".format", C.PSELINV_CSR, C.PSELINV_CSC)
	a.oneOf(given.triangle, name+".triangle", C.PSELINV_TRIANGLE_BOTH, C.PSELINV_TRIANGLE_LOWER, C.PSELINV_TRIANGLE_UPPER)
	p := sparse.Pattern{
		N: int64(given.n), First: int64(given.first), Count: int64(given.count),
		Base: int(given.base), ByColumn: given.format == C.PSELINV_CSC, Triangle: sparse.Triangle(given.triangle),
	}
	if a.err != nil || p.Count <= 0 || p.Count > min(p.N, maxElements) {
		return p
	}
	p.Pointers = a.integers(given.pointers, p.Count+1, cmp.Or(given.pointer_bits, given.index_bits), name+".pointers")
	if a.err != nil {
		return p
	}
	if entries := p.Pointers.At(int(p.Count)) - int64(p.Base); entries > 0 && entries <= maxElements {
		p.Indices = a.integers(given.indices, entries, given.index_bits, name+".indices")
	}
	return p
}

func (a *arguments) integers(pointer unsafe.Pointer, length int64, bits C.int, name string) sparse.Integers {
	if bits == 64 {
		return sparse.Integers{Wide: hostArray[int64](a, pointer, int(length), name)}
	}
	return sparse.Integers{Narrow: hostArray[int32](a, pointer, int(length), name)}
}

// options converts the options of an n × n problem.
func (a *arguments) options(pointer *C.pselinv_options, n int64) solver.Options {
	if pointer == nil {
		return solver.Options{}
	}
	given := readStruct(a, pointer, "options")
	if given.threads < 0 {
		a.fail(fault.Argument, "options.threads is %d, but must not be negative", given.threads)
	}
	o := solver.Options{
		Symmetric: given.symmetric != 0, Complex: given.complex_values != 0, Prepare: solver.Selection(given.prepare),
		Ordering: order.Method(given.ordering), GridRows: int(given.grid_rows), GridCols: int(given.grid_cols),
		Tree: schedule.Tree(given.tree), PlainLayout: given.plain_layout != 0, MaxWidth: int(given.max_width),
		Threads: int(given.threads), Tolerance: float64(given.tolerance), Rung: solver.Rung(given.rung),
		Deterministic: given.deterministic != 0, MemoryLimit: int64(given.memory_limit),
		ExpectedCalls: int(given.expected_calls), KeepFactor: given.keep_factor != 0,
	}
	if o.Ordering == order.Given && n > 0 && n <= maxElements {
		o.Permutation = hostArray[int64](a, unsafe.Pointer(given.permutation), int(n), "options.permutation")
	}
	if progress, context := given.progress, C.uintptr_t(uintptr(given.progress_context)); progress != nil {
		o.Progress = func(phase string, done float64) {
			name := append([]byte(phase), 0)
			C.pselinv_bridge_progress(progress, (*C.char)(unsafe.Pointer(&name[0])), C.double(done), context)
		}
	}
	return o
}

func (a *arguments) selection(value C.int) solver.Selection {
	a.oneOf(value, "selection", C.PSELINV_SELECT_TRANSPOSED, C.PSELINV_SELECT_INVERSE, C.PSELINV_SELECT_DIAGONAL, C.PSELINV_SELECT_EXTRA)
	if a.err != nil {
		return solver.Transposed
	}
	return solver.Selection(value)
}

func statsOf(s solver.Stats) C.pselinv_stats {
	ours := C.pselinv_stats{
		size: C.sizeof_pselinv_stats, n: C.int64_t(s.N), entries: C.int64_t(s.Entries),
		factor_entries: C.int64_t(s.FactorEntries), supernodes: C.int64_t(s.Supernodes),
		analyses: C.int64_t(s.Analyses), factorings: C.int64_t(s.Factorings), accuracy: C.double(s.Accuracy),
		factor_flops: C.double(s.FactorFlops), invert_flops: C.double(s.InvertFlops),
		analyse_seconds: C.double(s.AnalyseSeconds), factor_seconds: C.double(s.FactorSeconds),
		invert_seconds: C.double(s.InvertSeconds), transfer_seconds: C.double(s.TransferSeconds),
		check_seconds: C.double(s.CheckSeconds), solve_seconds: C.double(s.SolveSeconds),
		predicted_bytes: C.int64_t(s.PredictedBytes), peak_bytes: C.int64_t(s.PeakBytes),
		bytes_sent: C.int64_t(s.BytesSent), bytes_received: C.int64_t(s.BytesReceived),
		messages_sent: C.int64_t(s.MessagesSent), messages_received: C.int64_t(s.MessagesReceived),
		grid_rows: C.int(s.GridRows), grid_cols: C.int(s.GridCols), threads: C.int(s.Threads), rung: C.int(s.Rung),
		refinements: C.int64_t(s.Refinements), precision: C.int(s.Precision),
	}
	if s.Symmetric {
		ours.symmetric = 1
	}
	if s.Imported {
		ours.imported = 1
	}
	return ours
}
