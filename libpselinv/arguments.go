package main

// #include "bridge.h"
import "C"

import (
	"math"
	"slices"
	"unsafe"

	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/version"
)

// maxElements is more than any array holds, and few enough for its bytes to be counted.
const maxElements = math.MaxInt >> 16

// arguments converts the arguments of one call, and keeps the first fault among them.
type arguments struct {
	call string
	err  error
}

// typedCall names a call that comes in a real and a complex form.
func typedCall[T sparse.Scalar](stem string) *arguments {
	if dense.IsComplex[T]() {
		return &arguments{call: stem + "_complex"}
	}
	return &arguments{call: stem + "_real"}
}

// byScalar picks the instance of a generic function for a call's scalar type.
func byScalar[F any](scalar C.int, forReal, forComplex F) F {
	if scalar == C.BRIDGE_COMPLEX {
		return forComplex
	}
	return forReal
}

func (a *arguments) fail(code fault.Code, format string, values ...any) {
	if a.err == nil {
		a.err = fault.New(code, a.call+": "+format, values...)
	}
}

func (a *arguments) require(pointer unsafe.Pointer, name string) bool {
	if pointer == nil {
		a.fail(fault.Argument, "%s is a null pointer", name)
	}
	return pointer != nil
}

// hostArray views the caller's memory.
func hostArray[E any](a *arguments, pointer unsafe.Pointer, length int, name string) []E {
	if length == 0 || !a.require(pointer, name) {
		return nil
	}
	return unsafe.Slice((*E)(pointer), length)
}

// setOptional stores a result that the caller may not want.
func setOptional[E any](pointer *E, value E) {
	if pointer != nil {
		*pointer = value
	}
}

// sized reports whether a struct that starts with its size is there, and is that of this version's header.
func sized[S any](a *arguments, pointer *S, name string) bool {
	if !a.require(unsafe.Pointer(pointer), name) {
		return false
	}
	size, want := *(*uintptr)(unsafe.Pointer(pointer)), unsafe.Sizeof(*pointer)
	if size != want {
		a.fail(fault.Argument, "%s.size is %d, but the struct's size is %d: start from its _INIT macro, and compile with the header of version %s",
			name, size, want, version.Number)
	}
	return size == want
}

// readStruct copies a caller's struct. It is zero after a fault.
func readStruct[S any](a *arguments, pointer *S, name string) (given S) {
	if sized(a, pointer, name) {
		given = *pointer
	}
	return given
}

func (a *arguments) oneOf(value C.int, name string, allowed ...C.int) {
	if !slices.Contains(allowed, value) {
		a.fail(fault.Argument, "%s is %d, but must be one of %v", name, value, allowed)
	}
}
