package main

// #include "bridge.h"
import "C"

import (
	"unsafe"

	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/numeric/imported"
	"github.com/pselinv/pselinv/internal/solver"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/fault"
)

//export pselinvGoImport
func pselinvGoImport(token C.uintptr_t, scalar C.int, values unsafe.Pointer, factors *C.pselinv_factors) C.int {
	return collectiveCall(token, func(p *plan) error {
		return byScalar(scalar, importAs[float64], importAs[complex128])(p, values, factors)
	})
}

func importAs[T sparse.Scalar](p *plan, values unsafe.Pointer, factors *C.pselinv_factors) error {
	a := typedCall[T]("pselinv_import")
	matrix, given := selected[T](a, p, solver.Transposed, values, "values"), importedFactors[T](a, factors, int(p.Stats().N))
	return a.then(p, func() error { return p.noteType(dense.IsComplex[T](), solver.Import(p.Plan, matrix, given)) })
}

// importedFactors checks what is needed to view the arrays safely. The solver checks their contents.
func importedFactors[T sparse.Scalar](a *arguments, pointer *C.pselinv_factors, n int) *imported.Factors[T] {
	given := readStruct(a, pointer, "factors")
	a.oneOf(given.index_bits, "factors.index_bits", 0, 32, 64)
	if given.count < 0 || given.count > maxElements {
		a.fail(fault.Argument, "factors.count is %d, which is out of range", given.count)
		return nil
	}
	blocks := hostArray[C.pselinv_block](a, unsafe.Pointer(given.blocks), int(given.count), "factors.blocks")
	for i := 0; i < len(blocks) && a.err == nil; i++ {
		b := &blocks[i]
		if length, ok := blockExtent(b); !ok || length > 0 && b.values == nil {
			a.fail(fault.Argument, "factors.blocks[%d] has %d x %d entries at a stride of %d, and its values at %p", i, b.rows, b.cols, b.stride, b.values)
		}
	}
	span := func(first, count C.int64_t, list unsafe.Pointer) imported.Span {
		if given.index_bits == 64 {
			return imported.Span{First: int64(first), Count: int(count), List: sparse.Integers{Wide: optionalArray[int64](list, int(count))}}
		}
		return imported.Span{First: int64(first), Count: int(count), List: sparse.Integers{Narrow: optionalArray[int32](list, int(count))}}
	}
	return &imported.Factors[T]{
		Base:     int(given.base),
		RowAt:    sparse.Integers{Wide: optionalArray[int64](unsafe.Pointer(given.row_positions), n)},
		ColAt:    sparse.Integers{Wide: optionalArray[int64](unsafe.Pointer(given.col_positions), n)},
		RowScale: optionalArray[float64](unsafe.Pointer(given.row_scales), n),
		ColScale: optionalArray[float64](unsafe.Pointer(given.col_scales), n),
		Blocks:   len(blocks),
		Block: func(i int) imported.Block[T] {
			b := &blocks[i]
			length, _ := blockExtent(b)
			if length == 0 {
				return imported.Block[T]{}
			}
			return imported.Block[T]{
				Rows: span(b.first_row, b.rows, b.row_indices), Cols: span(b.first_col, b.cols, b.col_indices),
				Values: optionalArray[T](b.values, length), Stride: int(b.stride),
			}
		},
	}
}

func blockExtent(b *C.pselinv_block) (int, bool) {
	return strided{b.values, b.stride}.extent(int64(b.rows), int64(b.cols))
}

// optionalArray views memory that the caller may leave out.
func optionalArray[E any](pointer unsafe.Pointer, length int) []E {
	if pointer == nil {
		return nil
	}
	return unsafe.Slice((*E)(pointer), length)
}
