//go:build !amd64

package simd

import "unsafe"

// Best returns the highest level that this processor has.
func Best() Level { return Go }

// Multiply computes the product.
func (Level) Multiply(form Form, p *Product) { multiplyGo(form, p) }

// Pack lays a B out in the form's tiles.
func (Level) Pack(_ Form, p *Packing) { packGo(p) }

// Move moves entries between rows, which are not empty, and a packed matrix whose rows are step apart.
func (Level) Move(way Way, rows *Rows, packed unsafe.Pointer, step int) {
	moveGo(way, rows, packed, step)
}

// Transpose transposes real entries, or complex ones in any other form.
func (Level) Transpose(form Form, t *Transposition) { transposeAnyGo(form, t) }

// Separate serves Complex3, which no level has on this architecture.
func Separate([]float64) { panic("simd: Separate needs AVX-512") }

// PackB serves Planar, which no level has on this architecture.
func PackB(*Planes, *Strip) { panic("simd: PackB needs AVX2") }

// Run needs a level that this architecture does not have.
func (*StripProduct) Run(*Strip) { panic("simd: StripProduct needs AVX2") }

// Run needs a level that this architecture does not have.
func (*Exchange) Run() { panic("simd: Exchange needs AVX-512") }

// Eliminate does the step on real entries, or complex ones in any other form.
func (Level) Eliminate(form Form, e *Elimination) { eliminateGo(form, e) }

// Largest returns the largest magnitude in x: NaN if there is one, and 0 if x is empty.
func (Level) Largest(x []float64) float64 { return largestGo(x) }

// Reflect sets x -= (v·x)·v. The two have one length, which is not 0.
func (Level) Reflect(x, v []float64) { reflectGo(x, v) }

// Prefetch does nothing on this architecture.
func Prefetch(unsafe.Pointer, int) {}

// PrefetchAt does nothing on this architecture.
func PrefetchAt(unsafe.Pointer, int, *int, int) {}
