package simd

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

// Best returns the highest level that this processor has.
func Best() Level {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return Go
	case cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ:
		return AVX512
	default:
		return AVX2
	}
}

// Multiply computes the product.
func (l Level) Multiply(form Form, p *Product) {
	switch {
	case l == AVX512 && form == Real:
		multiplyRealAVX512(p)
	case l == AVX512 && form == Complex:
		multiplyComplexAVX512(p)
	case l == AVX512 && form == WideReal:
		multiplyWideRealAVX512(p)
	case l == AVX512 && form == WideComplex:
		multiplyWideComplexAVX512(p)
	case l == AVX512:
		multiplyComplex3AVX512(p)
	case l == AVX2 && form == Real:
		multiplyRealAVX2(p)
	case l == AVX2 && form == WideReal:
		multiplyWideRealAVX2(p)
	case l == AVX2 && form == WideComplex:
		multiplyWideComplexAVX2(p)
	case l == AVX2:
		multiplyComplexAVX2(p)
	default:
		multiplyGo(form, p)
	}
}

// Pack lays a B out in the form's tiles.
func (l Level) Pack(form Form, p *Packing) {
	switch {
	case l == AVX512 && form == Complex3:
		packComplex3AVX512(p)
	case l == AVX512:
		packRealAVX512(p)
	case l == AVX2:
		packRealAVX2(p)
	default:
		packGo(p)
	}
}

// Move moves entries between rows, which are not empty, and a packed matrix whose rows are step apart.
func (l Level) Move(way Way, rows *Rows, packed unsafe.Pointer, step int) {
	switch {
	case l == AVX512 && way == Gather:
		gatherAVX512(rows, packed, step)
	case l == AVX512 && way == Scatter:
		scatterAVX512(rows, packed, step)
	case l == AVX512:
		addAVX512(rows, packed, step)
	case l == AVX2 && way == Gather:
		gatherAVX2(rows, packed, step)
	case l == AVX2 && way == Scatter:
		scatterAVX2(rows, packed, step)
	case l == AVX2:
		addAVX2(rows, packed, step)
	default:
		moveGo(way, rows, packed, step)
	}
}

// Transpose transposes real entries, or complex ones in any other form.
func (l Level) Transpose(form Form, t *Transposition) {
	switch {
	case l == Go || t.Rows < 4 || t.Cols < 4:
		transposeAnyGo(form, t)
	case form == Real:
		transposeRealAVX2(t)
	default:
		transposeComplexAVX2(t)
	}
}

// Separate turns each 16 floats of x, which is not empty, into a vector of real parts and one of
// imaginary parts, in the order that Complex3 expects. It needs AVX512.
func Separate(x []float64) { separateAVX512(&x[0], len(x)) }

// PackB copies TileCols rows of Bᵀ into one tile of the planes. It needs AVX2.
func PackB(to *Planes, from *Strip) { packBPlanar(to, from) }

// Run packs a strip into A, multiplies it, and writes the product to C. It needs AVX2.
func (p *StripProduct) Run(a *Strip) {
	packAPlanar(&p.A, a)
	multiplyPlanar(p)
	writePlanar(p)
}

// Run does the inversion. It needs AVX512.
func (e *Exchange) Run() { exchangeAVX512(e) }

// Eliminate does the step on real entries, or complex ones in any other form.
func (l Level) Eliminate(form Form, e *Elimination) {
	switch {
	case l == Go:
		eliminateGo(form, e)
	case form == Real:
		eliminateRealAVX2(e)
	default:
		eliminateComplexAVX2(e)
	}
}

// Largest returns the largest magnitude in x: NaN if there is one, and 0 if x is empty.
func (l Level) Largest(x []float64) (size float64) {
	if l == Go || len(x) < 12 {
		return largestGo(x)
	}
	largestAVX2(&x[0], len(x), &size)
	return size
}

// Reflect sets x -= (v·x)·v. The two have one length, which is not 0.
func (l Level) Reflect(x, v []float64) {
	if l == Go {
		reflectGo(x, v)
		return
	}
	reflectAVX2(&x[0], &v[0], len(x))
}

// Prefetch asks the cache for a range that is not empty.
func Prefetch(from unsafe.Pointer, bytes int) { prefetchRange(from, bytes) }

// PrefetchAt asks it for base + size·offset, for a positive count of offsets. No address can fault.
func PrefetchAt(base unsafe.Pointer, size int, offsets *int, count int) {
	prefetchEach(base, size, offsets, count)
}
